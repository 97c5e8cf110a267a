/* The size that each row is likely to have under a feasible tail. */
#ifndef PROVE_UNITS_H
#define PROVE_UNITS_H

#include "check/reduced_problem.h"
#include "prove/simplex.h"

/* By row, as powers of two; the caller frees them. `tails` has columns that are not yet scaled. */
slong *units_choose(const subject *s, const variable *tails, int count);

#endif
