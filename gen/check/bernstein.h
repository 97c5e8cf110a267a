/* Proving a polynomial non-negative. */
#ifndef CHECK_BERNSTEIN_H
#define CHECK_BERNSTEIN_H

#include "base/numbers.h"

#include <stdbool.h>

typedef struct {
    double from, to;
    bool negative; /* it is certainly negative somewhere there, not merely in doubt */
    int splits;    /* how many halvings the attempt took, whatever its outcome */
} weak_interval;

/* Whether every polynomial in the ball p is >= 0 on [0, reach]; reach may be infinite. */
bool polynomial_is_nonnegative(const arb_poly_t p, const arf_t reach, slong prec,
                               weak_interval *weak);

#endif
