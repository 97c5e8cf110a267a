/* A threshold, a shape and a first problem file, suggested from a sample. */
#ifndef CALIBRATE_ADVICE_H
#define CALIBRATE_ADVICE_H

#include "calibrate/sample.h"

#include <stdint.h>

typedef struct {
    double threshold;
    size_t exceedances;
    int order;     /* of the shape: 0, 1 or 2 */
    char *reason;  /* a paragraph */
    char *problem; /* calibrates on this sample */
} advice;

void advice_make(advice *a, const sample *s, uint64_t seed);
void advice_clear(advice *a);

const char *advice_shape_name(int order);

#endif
