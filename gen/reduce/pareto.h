/* The rows of an index allow more tails than the index does, so a problem may be bounded or
 * infeasible though they put no limit on it. Only a tail that has the index itself shows more. */
#ifndef REDUCE_PARETO_H
#define REDUCE_PARETO_H

#include "reduce/reduction.h"

/* For a problem with an index: a formula in the params that is 1 only where a tail with a Pareto
 * end of that index meets the file's own constraints and makes the objective infinite. Its 0 says
 * nothing. In a concrete reduction it is a number. */
const expr *pareto_shows_unbounded(reduction *r);

#endif
