/* Reads a delimited file row by row, in constant memory. docs/files.md lists the forms.
 *
 *     while (table_next(t, &row, f))
 *         if (row.fault.failed || !table_number(t, column, &number, &row.fault))
 *             ... report the row, and go on ...
 *     if (f->failed) ... the file could not be read to its end ...
 *
 * The column of a failure's place is that of the table, so give failure_print no text. */
#ifndef TABLE_TABLE_H
#define TABLE_TABLE_H

#include "table/layout.h"

typedef struct table table;

typedef struct {
    long line;
    failure fault; /* a quote left open, or the wrong number of cells */
} table_row;

/* NULL on failure. */
table *table_open(const char *path, const table_hints *hints, failure *f);
table *table_open_memory(const char *bytes, size_t length, const table_hints *hints, failure *f);
void table_close(table *t);

/* The header's names, the title rows and the delimiter. */
const layout *table_layout(const table *t);

/* Moves to the next row of data. False at the end, or on a failure to read. */
bool table_next(table *t, table_row *row, failure *f);
skipped_rows table_skipped(const table *t); /* so far */

/* A cell of the current row, trimmed and unquoted. It lasts until the next row. */
const char *table_text(const table *t, int column);

/* The same cell with the file's own bytes, which need not be UTF-8, and its spaces within quotes.
 */
const char *table_saved_text(const table *t, int column);

/* The same cell as an exact decimal. Fails, with the cause, unless it is one number for certain. */
bool table_number(table *t, int column, numeral *out, failure *f);

#endif
