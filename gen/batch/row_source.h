/* Where the rows of a batch come from: a table, or the points of a sweep. */
#ifndef BATCH_ROW_SOURCE_H
#define BATCH_ROW_SOURCE_H

#include "read/problem.h"
#include "table/table.h"

/* Of a param's cells. */
typedef struct {
    double all, since_total;
} running_sum;

typedef struct {
    const char *name;
    int param; /* -1 for a column that is only copied */
    int index; /* in the table */
    running_sum sum;
} batch_column;

typedef struct {
    batch_column *columns;
    int column_count;
    table *table;           /* NULL for a sweep */
    const expr *low, *high; /* of a sweep */
    long points, given;
    bool keeps_bytes;
    bool always_labelled; /* every row so far had text to copy */
    long totals;          /* rows of them, which are left out */
    long doubtful_line;   /* of the first row that is called a total and is kept, or 0 */
    failure failure;      /* the table could not be read to its end */
} row_source;

typedef struct {
    long number;    /* its line in the table, or its place in the sweep from 1 */
    char **cells;   /* by column: an exact decimal for a param, else the text as it was */
    failure *fault; /* NULL for a sound row */
} batch_row;

typedef struct {
    decimal_mark mark;
    const char *const *kept; /* columns to copy, though they might be params misspelt */
    int kept_count;
    bool keeps_bytes; /* copied text is to stay in the file's code page, and not become UTF-8 */
} table_options;

/* The problem must have a param. Close the source whatever the outcome. `settings` tells which
 * params are set already, and `pool` takes the ends of the sweep. */
bool row_source_open_table(row_source *s, const char *path, table_options options, const problem *p,
                           const expr *const *settings, failure *f);
bool row_source_open_sweep(row_source *s, const char *sweep, const problem *p, expr_pool *pool,
                           failure *f);
void row_source_close(row_source *s);

bool row_source_next(row_source *s, batch_row *out); /* false at the end */

/* Says which lines of a table, below its titles, were left out; "" for none. The caller frees it.
 */
char *row_source_skipped(const row_source *s);
void row_source_release(const row_source *s, batch_row *given);

/* Sets the params of a row, or fails with its fault. Any thread may call it. */
bool row_source_apply(const row_source *s, batch_row *given, expr_pool *pool, const expr **settings,
                      failure *f);

#endif
