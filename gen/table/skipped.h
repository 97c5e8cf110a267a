/* What a reader has passed over, and how to say so. */
#ifndef TABLE_SKIPPED_H
#define TABLE_SKIPPED_H

typedef struct {
    long empty_cells, missing_cells, filler_cells;
    long empty, titles, units, comments, footer, totals;
} skipped_rows;

/* As in "2 NA cells, 1 title row", or "" for nothing. The caller frees it. */
char *skipped_describe(const skipped_rows *s);

#endif
