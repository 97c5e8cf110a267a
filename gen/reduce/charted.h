/* The part of signs_split that works from a chart of zeros, or from the value at a point. */
#ifndef REDUCE_CHARTED_H
#define REDUCE_CHARTED_H

#include "algebra/roots.h"
#include "reduce/cells.h"

static inline bool holds(int sign, bool strict)
{
    return sign > 0 || (sign == 0 && !strict);
}

/* A zero joins a neighbour with the same truth value, or else is a cell of its own. */
void split_by_chart(splitter *s, const sign_chart *chart, bool strict, cell within, cell_list *out);

/* Searches for the zeros. Those that params move are left to the solver. */
void split_numerically(splitter *s, const expr *e, bool strict, cell within, cell_list *out);

/* The sign of e, or of its limit, at the fixed point that the cell is. With `looks_beside`, a zero
 * takes the sign next to it. Turns the cell to the other side if e is defined only there. Fails in
 * the pool unless that is decided. */
int sign_at_point(expr_pool *pool, const expr *e, cell *point, bool looks_beside);

#endif
