/* One try at a proof: it hands witnesses to the checker, and notes what they proved. */
#ifndef PROVE_ATTEMPT_H
#define PROVE_ATTEMPT_H

#include "check/dual.h"
#include "prove/optimum.h"
#include "prove/proof.h"

#define ONLY_SAFE "the bound is proved safe, but not that it is the optimum"

typedef struct {
    proof out;
    const problem *problem;
    const expr *const *values;
    tg_status status;
    expr_pool pool;
    bool records;
    json_t *limits, *dual, *mixture;
    json_t *sides[2]; /* the claim's lower and upper */
} attempt;

void attempt_init(attempt *a, const problem *p, const expr *const *values, tg_status status,
                  bool with_certificate);

/* Ends the attempt, and gives its outcome to the caller. */
proof attempt_close(attempt *a, bool proved);

/* The safe side, or infeasibility. For VaR and ES, `cut` is that of the subject. */
bool attempt_dual(attempt *a, subject *s, const expr *const *y, const expr *cut, dual_flaw *flaw);

/* The other side if it comes to `least` or more, or unboundedness. */
bool attempt_mixture(attempt *a, tail_pool *p, const optimum *o, double least);

#endif
