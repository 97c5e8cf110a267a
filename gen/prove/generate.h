/* Column generation in high precision.
 *
 * Every tail gets a bonus in proportion to its size, small enough to cost the bound twelve digits
 * down. The prices then leave the dual function that much above 0, which balls can prove. */
#ifndef PROVE_GENERATE_H
#define PROVE_GENERATE_H

#include "prove/pool.h"

typedef enum {
    ON_THE_POOL,  /* the best mixture of the tails in hand */
    OF_ALL_TAILS, /* ... and of as many more as it takes */
    ANY_MIXTURE   /* the first feasible one, with more tails as needed */
} generation_goal;

/* None of them is proved. */
typedef enum { FOUND_MIXTURE, FOUND_INFEASIBLE, FOUND_NOTHING } generation_outcome;

generation_outcome generate_columns(tail_pool *p, generation_goal goal);

/* The objective under the present mixture, and B(y) at the present prices. */
void generated_value(const tail_pool *p, arb_t value);
void generated_bound(const tail_pool *p, arb_t bound);

/* The size of the objective under ordinary tails, against which a value counts as 0. Tails far from
 * the mass inflate it, so it is at most 1. */
void objective_scale(const tail_pool *p, arf_t scale);

/* The prices, for the rows as written. */
void generated_multipliers(tail_pool *p, const expr **multipliers);

/* Those of the same basis without the bonus, each as the simplest fraction nearby. They can prove
 * a tie, where the dual function is 0 on whole pieces. */
void plain_multipliers(tail_pool *p, const expr **multipliers);

/* Whether these have a B(y) no higher than the present prices do. */
bool multipliers_beat_prices(const tail_pool *p, const expr *const *multipliers);

#endif
