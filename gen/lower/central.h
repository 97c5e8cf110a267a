/* Raw moments of a concentrated law are nearly dependent, wherever the lengths start. Taking
 * multiples of the equality rows off them leaves central moments, and the same problem. */
#ifndef LOWER_CENTRAL_H
#define LOWER_CENTRAL_H

#include "reduce/reduction.h"

/* `factor` times row `from`, as that stood by then, was taken off `row`. */
typedef struct {
    int row, from;
    const expr *factor;
} blend;

typedef struct {
    blend *items; /* in the order of taking; the caller frees them */
    int count;
} blend_list;

/* Rewrites functions and bounds, if a mean that is `spreads` from 0 makes it pay. The rows must be
 * split again. */
blend_list centre_moments(reduction *r, const expr *mean, double spreads);

#endif
