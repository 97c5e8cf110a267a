/* Finding a column. Each gives its index, or -1 on failure. */
#ifndef TABLE_COLUMNS_H
#define TABLE_COLUMNS_H

#include "table/layout.h"

/* By its name, in any case and spacing, or its number from 1. */
int columns_find(const layout *l, const char *name, failure *f);

/* The only column of numbers besides one, which may be -1. */
int columns_only_numbers(const layout *l, int besides, failure *f);

#endif
