/* Which of the rows above the data names the columns. */
#ifndef TABLE_HEADER_H
#define TABLE_HEADER_H

#include "table/grid.h"

/* Sets header, below_units and has_row_names. A header that lacks a cell over the row names, as R
 * writes it, gains an empty one. */
void header_find(grid *g);

/* How many of the names in the hints stand over numbers in this row. */
int header_count_wanted(const grid *g, const grid_row *r);

#endif
