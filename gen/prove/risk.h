/* VaR and ES: a search over the cut t, each step a warm solve of S(t) = sup P(x > t) or
 * sup E[max(x - t, 0)]. Lengths are counted from the threshold. */
#ifndef PROVE_RISK_H
#define PROVE_RISK_H

#include "prove/optimum.h"

void risk_find_var(optimum *o, tail_pool *p, const solver_answer *hint, generation_goal goal);
void risk_find_es(optimum *o, tail_pool *p, const solver_answer *hint, generation_goal goal);

/* The cut at which the checker should look at a mixture with these weights. */
const expr *risk_witness_cut(const optimum *o, tail_pool *p, arb_srcptr weights);

#endif
