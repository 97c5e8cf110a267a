/* The first rows of a file, split at one delimiter, and where the data start among them. */
#ifndef TABLE_GRID_H
#define TABLE_GRID_H

#include "table/layout.h"

typedef struct {
    const char *bytes;
    size_t start, length;
    long line;
} excerpt;

/* A row that is not empty. */
typedef struct {
    char **cells, **saved; /* as in a record */
    int count, used;
    long line, next_line;
    size_t end, indent;
    bool has_number;
    bool is_one_number; /* it has several cells, though the line as a whole is a number */
    bool is_quoted;     /* its first cell is */
    bool is_comment;    /* or a rule */
    bool is_data;       /* it has something in a column of numbers, and no text in one */
} grid_row;

typedef struct {
    const table_hints *hints;
    grid_row *rows;
    bool *numeric; /* for each of `width` columns */
    int count;
    int width; /* the commonest among the rows with numbers */
    int votes; /* rows that the delimiter splits and that then hold a number */
    int one_number_rows;
    int first_data;
    int header;      /* -1 for none */
    int below_units; /* the first row after the header and its rows of units */
    char delimiter;
    bool marked_labels; /* every row of data starts as a comment does */
    bool has_row_names; /* in the first column, which has no name */
} grid;

grid grid_read(excerpt text, char delimiter, const table_hints *hints);
void grid_clear(grid *g);

const char *grid_cell(const grid_row *r, int column); /* "" past the end */
int grid_count_values(const grid_row *r);

/* Whether at least half of the column's filled cells pass the test, from that row on. */
bool grid_mostly(const grid *g, int column, int from, bool (*test)(const char *));

/* Whether the first cells of the data mostly rise by 1, as those of an index or of years do. */
bool grid_counts_up(const grid *g);

#endif
