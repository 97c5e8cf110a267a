/* Splitting a cell by the sign of a smooth function. */
#ifndef REDUCE_SIGNS_H
#define REDUCE_SIGNS_H

#include "reduce/cells.h"

/* Appends cells that make up `within`, with value 1 where e >= 0 (e > 0 if strict), else 0. Each
 * zero of e is an edge. */
void signs_split(splitter *s, const expr *e, bool strict, cell within, cell_list *out);

#endif
