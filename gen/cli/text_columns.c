#include "cli/text_columns.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* A longer cell pushes its own line out, and not the whole column. */
enum { MOST_COLUMNS = 8, WIDEST = 56, SPACING = 3 };

void text_columns_print(FILE *out, char *lines)
{
    int widths[MOST_COLUMNS] = {0};
    for (int printing = 0; printing < 2; printing++) {
        int column = 0;
        int padding = 2;
        for (const char *cell = lines; *cell;) {
            int length = (int)strcspn(cell, "\t\n");
            bool ends_line = cell[length] != '\t';
            if (!ends_line && length > widths[column] && length <= WIDEST)
                widths[column] = length;
            if (printing && length)
                fprintf(out, "%*s%.*s", padding, "", length, cell);
            if (printing && ends_line)
                fputc('\n', out);
            padding = length ? 0 : padding;
            padding += SPACING + (length < widths[column] ? widths[column] - length : 0);
            padding = ends_line ? 2 : padding;
            column = ends_line ? 0 : column + (column + 1 < MOST_COLUMNS);
            cell += length + (cell[length] != 0);
        }
    }
    free(lines);
}
