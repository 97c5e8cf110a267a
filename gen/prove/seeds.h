/* Where a search starts: near an earlier answer, however poor, and on a spread of other tails. */
#ifndef PROVE_SEEDS_H
#define PROVE_SEEDS_H

#include "prove/pool.h"
#include "solve/solver.h"

/* With `is_thorough` the spread is fit for pricing; without, it only gives the answer room. */
void pool_init_near(tail_pool *p, subject *s, const solver_answer *hint, int level,
                    bool is_thorough);

/* A length on the scale of the problem. */
double typical_length(subject *s, const solver_answer *hint);

#endif
