/* Where the rows of a batch come from: a table, or the points of a sweep. */
#ifndef BATCH_ROW_SOURCE_H
#define BATCH_ROW_SOURCE_H

#include "cli/input.h"
#include "table/table.h"

typedef struct {
    const char *name;
    int param; /* -1 for a column that is only copied */
    int index; /* in the table */
} batch_column;

typedef struct {
    batch_column *columns;
    int column_count;
    table *table;           /* NULL for a sweep */
    const expr *low, *high; /* of a sweep */
    long points, given;
    failure failure; /* the table could not be read to its end */
} row_source;

typedef struct {
    long number;    /* its line in the table, or its place in the sweep from 1 */
    char **cells;   /* by column: an exact decimal for a param, else the text as it was */
    failure *fault; /* NULL for a sound row */
} batch_row;

/* Prints its own errors. Close the source whatever the outcome. */
bool rows_open(row_source *s, input *in);
void rows_close(row_source *s);

bool rows_next(row_source *s, batch_row *out); /* false at the end */
void rows_release(const row_source *s, batch_row *given);

/* Sets the params of a sound row. Any thread may call it. */
bool rows_apply(const row_source *s, batch_row *given, expr_pool *pool, const expr **settings,
                failure *f);

#endif
