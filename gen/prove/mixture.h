/* From the search's worst case to a mixture that measure_check will accept. */
#ifndef PROVE_MIXTURE_H
#define PROVE_MIXTURE_H

#include "check/measure.h"
#include "prove/optimum.h"

/* Sites rank by kind, and above them all is probability that escapes. */
enum { RANK_OF_LIMITS = SITE_BELOW_CUT, RANK_ABOVE_ALL = SITE_KIND_COUNT + 1 };

/* Uses only sites below *rank, and lowers that to the highest that it did use. Sets *cut for VaR
 * and ES. The caller frees m->sites. The pool's prices are lost. */
bool mixture_find(tail_pool *p, const optimum *o, int *rank, measure *m, const expr **cut,
                  failure *f);

/* The first level of effort at which the checker can see the room in such a mixture. */
int mixture_level(const tail_pool *p);

/* Making that room costs each row and the objective about 2^-bits of its unit. */
slong mixture_room_bits(const tail_pool *p);

#endif
