/* Matching the columns of a batch's table to params. */
#ifndef BATCH_PARAM_COLUMNS_H
#define BATCH_PARAM_COLUMNS_H

#include "batch/row_source.h"

/* Fills s->columns from s->table. A column that names no param is copied to the results, but is
 * refused if it might be a param misspelt, whose default would then stand in silently. */
bool param_columns_match(row_source *s, table_options options, const problem *p,
                         const expr *const *settings, failure *f);

#endif
