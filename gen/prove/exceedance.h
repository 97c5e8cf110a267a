/* What an extreme tail puts past the cut of VaR or ES, whichever side of the threshold each is on.
 */
#ifndef PROVE_EXCEEDANCE_H
#define PROVE_EXCEEDANCE_H

#include "base/numbers.h"

#include <stdbool.h>

typedef struct {
    int order;
    int sign; /* 1 if it leaves the threshold the way that the cut counts, else -1 */
    arb_srcptr length;
    bool counts_at_cut; /* for a point mass that lies just there */
} extreme_tail;

/* A_g(u) for g = I(x > cut), or with `is_excess` for max(x - cut, 0). */
void exceedance(arb_t out, extreme_tail tail, const arb_t cut, bool is_excess, slong prec);

#endif
