/* The safe side: weak duality, with the dual function proved non-negative on every side.
 */
#ifndef CHECK_DUAL_H
#define CHECK_DUAL_H

#include "check/reduced_problem.h"

/* Where a dual function could not be shown to be >= 0, as lengths. */
typedef struct {
    bool is_known;
    double from, to;
    int side;
} dual_flaw;

/* Given an exact multiplier for each row, proves sum y_j G_j >= H under every extreme tail that
 * the problem allows (>= 0 without the objective), and returns B(y). NULL on failure.
 * `flaw` may be NULL. */
const expr *dual_bound(subject *s, const expr *const *multipliers, bool with_objective,
                       dual_flaw *flaw, failure *f);

#endif
