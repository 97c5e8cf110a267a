/* The leading term of one row at one end. */
#ifndef REDUCE_TREND_H
#define REDUCE_TREND_H

#include "reduce/limits.h"

/* The reduction must face the side of that end. */
trend trend_of(reduction *r, const row_piece *p, int j, tail_end end);

/* The error for a function whose expansion failed at infinity. */
bool refuse_growth(expr_pool *pool, place at);

#endif
