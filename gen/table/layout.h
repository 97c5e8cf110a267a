/* How a table is laid out, as judged from its first rows. */
#ifndef TABLE_LAYOUT_H
#define TABLE_LAYOUT_H

#include "base/failure.h"
#include "table/numeral.h"

#include <stddef.h>

typedef struct {
    char *name;        /* "" where the file gives none */
    bool numeric;      /* at least half of its filled cells are numbers */
    bool filled;       /* some cell is neither empty nor NA */
    decimal_mark mark; /* unknown until a cell shows it */
    bool mixed_marks;
} layout_column;

typedef struct {
    char delimiter;
    int title_rows;    /* rows with text that stand above the table */
    long header_line;  /* 0 where there is no header */
    long body_line;    /* the first line after the titles and the header */
    size_t body_start; /* the same in bytes */
    layout_column *columns;
    int column_count;
} layout;

/* `whole` says that the bytes are all of the file. A `mark` that is known overrules the file.
 * Clear the layout whatever the outcome. */
bool layout_detect(layout *l, const char *bytes, size_t length, bool whole, decimal_mark mark,
                   failure *f);
void layout_clear(layout *l);

#endif
