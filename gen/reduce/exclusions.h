/* What symbolic params must not do for a function's cells to hold. With constants for params, the
 * same things are checked at once, by domain.h. Nothing happens unless s->excluded is set. */
#ifndef REDUCE_EXCLUSIONS_H
#define REDUCE_EXCLUSIONS_H

#include "reduce/cells.h"

/* Records where, within the cell, e has no value. e has no switch of x, and may be NULL. If it
 * `is_hidden`, it only decides a switch, so that nothing later will look at it. */
void exclude_undefined(splitter *s, cell within, const expr *e, bool is_hidden);

/* Records where the cell includes its right end and a divisor of g is 0 there. The value is then a
 * limit, and the cell may be that point alone, or other terms may take theirs from the right. */
void exclude_singular_points(splitter *s, cell c, const expr *g);

void exclude_unknown(splitter *s, cell c, const expr *cause);

/* The indicator that a scalar is 0. One that is in doubt stays, to be doubted again at run time. */
const expr *scalar_vanishes(expr_pool *pool, const expr *e);

/* `outer`, which may be NULL, times the factors of a product that are indicators of params. */
const expr *exclusion_guard(splitter *s, const expr *outer, const expr *product);

#endif
