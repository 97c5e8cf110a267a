/* What zones.c and confined.c share. */
#ifndef LOWER_ZONES_H
#define LOWER_ZONES_H

#include "lower/builder.h"

/* I(e >= 0), or I(e > 0), as a number where the params' ranges decide it. */
const expr *holds_formula(expr_pool *pool, const expr *e, bool strictly);

/* Where the indicator `condition` is 1, no tail may end in the cell. With a shape none may end past
 * it either, since it would have passed through. */
void forbid(builder_state *b, cell c, const expr *condition, int row_index);

void add_confined_zones(builder_state *b);

#endif
