/* What multipliers and mixtures prove. Values are those of the maximized objective, so they are
 * negated for a problem that minimizes. Each function fails unless its result is certain. */
#ifndef CHECK_CLAIM_H
#define CHECK_CLAIM_H

#include "check/dual.h"
#include "check/measure.h"

/* The optimum is at most the result. */
const expr *claim_upper(subject *s, const expr *const *multipliers, dual_flaw *flaw, failure *f);

/* Some tail is feasible, and the optimum is at least the result. For ES, the subject must watch
 * its cut. */
const expr *claim_lower(subject *s, const measure *m, failure *f);

bool claim_infeasible(subject *s, const expr *const *multipliers, dual_flaw *flaw, failure *f);
bool claim_unbounded(subject *s, const measure *m, failure *f);

/* False where no mixture could show that, since it need not have the problem's index. */
bool may_claim_unbounded(subject *s);

#endif
