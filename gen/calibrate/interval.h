/* Two-sided confidence intervals for a probability and for a mean. Each misses with probability
 * `alpha`, half on either side. */
#ifndef CALIBRATE_INTERVAL_H
#define CALIBRATE_INTERVAL_H

#include <stddef.h>

typedef struct {
    double estimate, low, high;
} interval;

interval interval_negated(interval i);

/* The z with P(|Z| > z) = alpha for a standard normal Z. */
double interval_normal_factor(double alpha);

/* Clopper and Pearson's interval, which holds for every count. */
interval interval_of_probability(size_t hits, size_t trials, double alpha);

/* Its upper end alone, which misses with a probability `miss` of less than 1/2. */
double interval_upper_limit(size_t hits, size_t trials, double miss);

typedef struct {
    size_t count;
    double mean, standard_error;
    double skewness;   /* of the mean, so that of one term over sqrt(count) */
    double largest[2]; /* the largest term's share of the sums of |g| and of g^2 */
} mean_summary;

/* Of `count` terms: those given, and zeros for the rest. */
mean_summary mean_summarize(const double *terms, size_t given, size_t count);

/* The normal interval, widened on the side to which the terms are skewed. */
interval interval_of_mean(const mean_summary *m, double alpha);

#endif
