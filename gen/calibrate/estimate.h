/* The confidence interval for one `Q from data`, with the doubts that the sample raises. */
#ifndef CALIBRATE_ESTIMATE_H
#define CALIBRATE_ESTIMATE_H

#include "calibrate/flaws.h"
#include "calibrate/interval.h"
#include "calibrate/random.h"
#include "calibrate/sample.h"
#include "read/problem.h"

enum { FEWEST_FOR_PROBABILITY = 5, FEWEST_FOR_MEAN = 10 }; /* exceedances */

typedef enum { METHOD_CLOPPER_PEARSON, METHOD_NORMAL, METHOD_KERNEL } estimate_method;

typedef struct {
    const sample *sample;
    double threshold;
    double alpha;
    const flaws *flaws;
    random_source source;
} estimator;

typedef struct {
    interval interval;
    estimate_method method;
    size_t support;   /* observations in the event, with g not zero, or above the t of f(t) */
    double bandwidth; /* of a kernel estimate */
    char *warning;    /* NULL for none; the caller frees it */
} estimate;

/* `argument` is that of the quantity, with values in place of its params, and mirrored if the
 * sample is negated. The interval is for the quantity as written. */
bool estimate_quantity(estimate *out, estimator *e, const quantity *q, const expr *argument,
                       failure *f);

const char *estimate_method_name(estimate_method method);

#endif
