/* The worst case as the search sees it, for any kind of objective. Nothing here is proved. */
#ifndef PROVE_OPTIMUM_H
#define PROVE_OPTIMUM_H

#include "prove/generate.h"
#include "prove/vertex.h"
#include "solve/solver.h"

typedef struct {
    tg_status status; /* TG_INEXACT if the search gave up */
    vertex parts[2];  /* the worst case is a mix of these; the second may be empty */
    arb_t share;      /* of the first */
    arb_t reached;    /* by it: the maximized objective, or for VaR and ES that less the base */
    const expr *cut;  /* for VaR and ES: where the pool's prices hold, less the threshold */
    const expr
        *below;  /* for VaR: a cut, from the base, past which the worst case has more than 1 - p */
    double rate; /* of the bound in B(y) */
    bool is_tie; /* only prices without a margin can prove the bound exactly */
} optimum;

void optimum_init(optimum *o);
void optimum_clear(optimum *o);

/* With ON_THE_POOL it seeks only a mixture that comes near the hint's bound. With OF_ALL_TAILS it
 * leaves the pool with the prices of the safe side. */
void optimum_find(optimum *o, tail_pool *p, const solver_answer *hint, generation_goal goal);

/* For its own files: runs the generation, and says in the status what became of it. */
bool optimum_generate(optimum *o, tail_pool *p, generation_goal goal);

#endif
