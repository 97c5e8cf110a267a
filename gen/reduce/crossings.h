/* Kinks that params move and no formula gives. The solver searches for them, and what it finds
 * stands in formulas as params with negative indices: result i is the param -1 - i. */
#ifndef REDUCE_CROSSINGS_H
#define REDUCE_CROSSINGS_H

#include "reduce/cells.h"

/* signs_split, for any smooth e with params. */
void split_by_search(splitter *s, const expr *e, bool strict, cell within, cell_list *out);

/* The index of the result that e is, or -1. */
int crossing_index(const expr *e);
bool has_crossing(const expr *e);

/* The one of several edges that binds, as a formula; NULL if there is none. */
const expr *binding_edge(expr_pool *pool, const edge_set *edges, bool is_low);

#endif
