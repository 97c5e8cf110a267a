/* How a table is laid out, as judged from its first rows. */
#ifndef TABLE_LAYOUT_H
#define TABLE_LAYOUT_H

#include "base/failure.h"
#include "table/numeral.h"
#include "table/skipped.h"

#include <stddef.h>

/* What the user has said of a file. It need only last until the table is open. */
typedef struct {
    decimal_mark mark;        /* overrules the file, unless it is unknown */
    const char *const *names; /* of the columns that will be asked for */
    int name_count;
    const char *const *missing; /* more words for a missing value */
    int missing_count;
} table_hints;

bool hints_is_filled(const table_hints *hints, const char *text); /* neither empty nor missing */

typedef struct {
    char *name;        /* "" where the file gives none */
    char *saved_name;  /* with the file's own bytes */
    bool numeric;      /* at least half of its filled cells are numbers */
    bool filled;       /* some cell is neither empty nor NA */
    decimal_mark mark; /* unknown until a cell shows it */
    bool mixed_marks;
    bool implies_point; /* 1.234 has a decimal point, unless another cell shows otherwise */
} layout_column;

typedef struct {
    char delimiter;
    skipped_rows above;      /* the body */
    long header_line;        /* 0 where there is no header */
    long body_line;          /* the first line after the titles, the header and its units */
    size_t body_start;       /* the same in bytes */
    bool starts_with_values; /* the first column has numbers or dates, and not labels */
    bool marked_labels;      /* its labels start as comments do */
    layout_column *columns;
    int column_count;
} layout;

/* `whole` says that the bytes are all of the file. Clear the layout whatever the outcome. */
bool layout_detect(layout *l, const char *bytes, size_t length, bool whole,
                   const table_hints *hints, failure *f);
void layout_clear(layout *l);

#endif
