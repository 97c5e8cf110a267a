/* The union of intervals whose order params decide. */
#ifndef REDUCE_UNIONS_H
#define REDUCE_UNIONS_H

#include "reduce/cells.h"

/* Parts `within` into cells of value 1, where any of the given cells is not 0, and of value 0. The
 * given ones lie within it, and their values are products of indicators of params. For n of them
 * there are about 2 n^2 parts, with no edges but theirs. */
void split_by_union(splitter *s, const cell_list *members, cell within, cell_list *out);

#endif
