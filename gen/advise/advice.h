/* A threshold, a shape and a first problem file, suggested from a sample. */
#ifndef ADVISE_ADVICE_H
#define ADVISE_ADVICE_H

#include "calibrate/sample.h"

#include <stdint.h>

typedef struct {
    double threshold; /* negated if the sample is */
    size_t exceedances;
    int order;     /* of the shape: 0, 1 or 2 */
    char *reason;  /* a paragraph */
    char *problem; /* calibrates on this sample */
    /* From Hill's estimator, but at most the order of a moment that is in doubt; 0 for none. */
    double index;
} advice;

/* `doubtful_moment` is the least order that may be infinite, or 0. */
void advice_make(advice *a, const sample *s, int doubtful_moment, uint64_t seed);
void advice_clear(advice *a);

#endif
