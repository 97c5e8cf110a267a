/* A stretch of the tail that is clearly fuller than the one just before it, as no falling density
 * allows. A band is too coarse to show a narrow one. */
#ifndef CALIBRATE_BUMPS_H
#define CALIBRATE_BUMPS_H

#include "calibrate/sample.h"

typedef struct {
    bool found;
    double from, to; /* of both stretches together */
} bump;

/* The clearest beyond the threshold. A pile at a cap is none. */
bump bumps_find(const sample *s, double threshold);

#endif
