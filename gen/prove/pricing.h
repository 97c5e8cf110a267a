/* Finding tails that the pool's prices undervalue. It samples, so it can miss one; the checker then
 * says where to look. */
#ifndef PROVE_PRICING_H
#define PROVE_PRICING_H

#include "check/dual.h"
#include "prove/pool.h"

/* Adds such tails to the pool, and returns how many. */
int price_tails(tail_pool *p);

/* Adds tails where the checker stopped. False if none is new. */
bool add_tails_at_flaw(tail_pool *p, const dual_flaw *flaw);

#endif
