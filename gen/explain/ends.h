/* What happens as u -> inf and u -> 0, at fixed params. Each returns a new reference. */
#ifndef EXPLAIN_ENDS_H
#define EXPLAIN_ENDS_H

#include "explain/notation.h"
#include "reduce/limits.h"

/* The leading terms, the redundant rows, M and the lambdas. `u` names the variable. */
json_t *explain_end(reduction *r, const limits *l, tail_end end, const char *u);

/* The rows that forbid a region, and the regions in which no extreme tail may end. */
json_t *explain_forbidden(const reduction *r, const partition *t);

#endif
