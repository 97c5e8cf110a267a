/* Distributions to draw samples from. Each density but BUMP's is convex past its 80% quantile. */
#ifndef BENCH_DISTRIBUTION_H
#define BENCH_DISTRIBUTION_H

typedef struct {
    const char *name;
    double (*exceeded_with)(double probability); /* at a uniform probability, a draw */
} distribution;

extern const distribution LOGNORMAL, PARETO, PAPER, HEAVY_PARETO, FAR_COMPONENT, BUMP;

#endif
