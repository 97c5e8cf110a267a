/* Simultaneous limits on P(x > X_k), where X_1 >= X_2 >= ... are n independent observations. For a
 * continuous law that probability has the Beta(k, n - k + 1) distribution, whatever the law. */
#ifndef CALIBRATE_BAND_LIMITS_H
#define CALIBRATE_BAND_LIMITS_H

#include <stdbool.h>
#include <stddef.h>

enum { BAND_RANKS = 12 };

typedef struct {
    size_t rank;
    double low, high; /* low is 0 unless the band has two sides */
} rank_limits;

typedef struct {
    rank_limits items[BAND_RANKS]; /* by rising rank, from 1 to band_depth(n) */
    int count;
    double eta; /* the chance that any one limit fails */
} band_limits;

size_t band_depth(size_t observations);

/* The chance that some limit fails is at most `alpha`. */
band_limits band_limits_find(size_t observations, double alpha, bool two_sided);

/* About the fewest observations for which the upper limit at rank 1 is at most `chance`. */
double band_observations_needed(double chance, double alpha, bool two_sided);

#endif
