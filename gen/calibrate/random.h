/* Seeded random numbers (SplitMix64), for the bootstrap, tests and benchmarks. */
#ifndef CALIBRATE_RANDOM_H
#define CALIBRATE_RANDOM_H

#include <stdint.h>

/* Start one as `random_source source = {seed};`. Every seed is good. */
typedef struct {
    uint64_t state;
} random_source;

uint64_t random_bits(random_source *source);
double random_uniform(random_source *source); /* in (0, 1) */
double random_normal(random_source *source);

/* Exact for a mean up to 30. Beyond, an approximation with the right mean, variance and skew. */
double random_poisson(random_source *source, double mean);

#endif
