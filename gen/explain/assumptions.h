/* Which hypotheses of the paper's theorems are established at fixed params. Each function returns
 * a new reference. */
#ifndef EXPLAIN_ASSUMPTIONS_H
#define EXPLAIN_ASSUMPTIONS_H

#include "explain/notation.h"
#include "reduce/limits.h"

json_t *explain_assumptions(reduction *r, const partition *t, const limits *l);

/* For each E[g] = inf: what becomes of it, and the case of the paper's corollary. */
json_t *explain_infinite_rows(reduction *r, const limits *l);

#endif
