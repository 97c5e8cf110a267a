/* Where a function without params is defined, and whether it is integrable. */
#ifndef REDUCE_DOMAIN_H
#define REDUCE_DOMAIN_H

#include "reduce/cells.h"

/* Appends the cell, split so that its value is smooth inside each part. Fails if it is undefined
 * anywhere but at single points. */
void domain_split(splitter *s, cell c, cell_list *out);

/* Fails unless the value is integrable at the ends of the cell. Without a shape it must also be
 * bounded there, except at the threshold. */
void domain_check_ends(splitter *s, const cell *c, const expr *threshold);

/* If the cell is a fixed point, and its formula has a value or a limit there, it gets that. */
void domain_fix_point(expr_pool *pool, cell *c);

/* Whether e is certain to be smooth across a point. */
bool domain_is_smooth_at(const expr *e, const expr *point);

/* Whether e is certain to have no finite limit at the point, from that side. */
bool domain_lacks_value_at(expr_pool *pool, const expr *e, const expr *point, int side);

/* The value of e at a point, or its limit from `side` if the formula fails there. NULL if there is
 * none, and also if none could be found. */
const expr *domain_value_at(expr_pool *pool, const expr *e, const expr *point, int side);

#endif
