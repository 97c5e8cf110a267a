/* Parametric estimates of a tail. They are hints and comparisons: no bound rests on them. */
#ifndef CALIBRATE_TAIL_FIT_H
#define CALIBRATE_TAIL_FIT_H

#include "calibrate/flaws.h"

/* Hill's estimator of the tail index, with limits that each hold 95% of the time on a Pareto tail.
 */
typedef struct {
    size_t count; /* of the largest observations; 0 if there is no estimate */
    double estimate, low, high;
} hill_estimate;

/* Observations at the cap count as "at least". */
hill_estimate hill_at(const sample *s, const flaws *f, size_t count);

/* From about the square root of the sample's size, with `low` rounded down to two digits. */
hill_estimate hill_hint(const sample *s, const flaws *f);

/* The sentence that offers it, with its caution. NULL without an estimate; the caller frees it. */
char *hill_describe(hill_estimate h);

/* A generalized Pareto law for the excesses over a threshold. */
typedef struct {
    size_t count; /* of the excesses; 0 if there is no fit */
    double threshold, share;
    double shape, scale;
} pareto_fit;

/* There is none for capped data, or for few different excesses. */
pareto_fit pareto_fit_above(const sample *s, double threshold);
double pareto_fit_survival(const pareto_fit *fit, double x);

#endif
