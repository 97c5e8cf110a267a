/* The solver and the checker share one reduction, so a fault there would prove a false claim. This
 * sets the piecewise form against the problem as written. Anything short of agreement fails. */
#ifndef CHECK_CROSSCHECK_H
#define CHECK_CROSSCHECK_H

#include "check/reduced_problem.h"

/* The threshold and the bounds; and each row at each cut, on both sides of it, and inside each
 * piece. */
bool crosscheck_reduction(subject *s, failure *f);

/* Each row at a constant x that lies inside the piece. */
bool crosscheck_atom(subject *s, const row_piece *p, const expr *x, failure *f);

/* Sets s->is_torn. */
void crosscheck_find_torn_points(subject *s);

#endif
