/* Splitting a cell by the sign of a smooth function. */
#ifndef REDUCE_SIGNS_H
#define REDUCE_SIGNS_H

#include "reduce/cells.h"

/* Appends cells that make up `within`, with value 1 where e >= 0 (e > 0 if strict), else 0. Each
 * zero of e is an edge. At a point where e has no value, its limit counts. */
void signs_split(splitter *s, const expr *e, bool strict, cell within, cell_list *out);

/* The same for a caller that needs only to know which side of a zero it is on. Without params, no
 * zero is a cell of its own: a limit taken there must use the formula of a neighbour. */
void signs_split_sides(splitter *s, const expr *e, cell within, cell_list *out);

#endif
