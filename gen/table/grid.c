#include "table/grid.h"

#include "base/memory.h"
#include "read/text.h"
#include "table/header.h"
#include "table/record.h"
#include "table/wording.h"

#include <stdlib.h>
#include <string.h>

enum { SEEN_ROWS = 4000, FEWEST_TO_COUNT = 4 };

const char *grid_cell(const grid_row *r, int column)
{
    return column < r->count ? r->cells[column] : "";
}

int grid_count_values(const grid_row *r)
{
    int values = 0;
    for (int c = 0; c < r->used; c++)
        values += wording_is_value(r->cells[c]);
    return values;
}

static bool line_is_number(const char *bytes, size_t length)
{
    char line[TEXT_MENDED_GROWTH * NUMERAL_SIZE];
    if (length >= NUMERAL_SIZE)
        return false;
    line[text_mend(bytes, length, line)] = 0;
    return numeral_is_number(numeral_trim(line));
}

static void add_row(grid *g, const record *source, grid_row r)
{
    r.count = source->count;
    r.used = source->used;
    r.cells = memory_zeroed((size_t)r.count, sizeof(char *));
    r.saved = memory_zeroed((size_t)r.count, sizeof(char *));
    for (int i = 0; i < r.count; i++) {
        r.cells[i] = memory_string(source->cells[i]);
        r.saved[i] = memory_string(source->saved[i]);
        r.has_number = r.has_number || numeral_is_number(r.cells[i]);
    }
    r.is_comment = source->look == LOOKS_REMARK || (source->look == LOOKS_TAGGED && !r.has_number);
    g->votes += !r.is_comment && r.has_number && (r.count > 1 || g->delimiter == NO_DELIMITER);
    g->one_number_rows += r.is_one_number;
    APPEND(g->rows, g->count, r);
}

/* If only comments hold numbers, they are rows with labels such as "# 12". */
static void settle_comments(grid *g)
{
    for (int i = 0; i < g->count; i++)
        if (g->rows[i].has_number && !g->rows[i].is_comment)
            return;
    for (int i = 0; i < g->count && !record_is_blank(g->delimiter); i++) {
        g->marked_labels = g->marked_labels || g->rows[i].has_number;
        g->rows[i].is_comment = g->rows[i].is_comment && !g->rows[i].has_number;
    }
}

static int commonest_width(const grid *g)
{
    int *tally = memory_zeroed(RECORD_BYTES + 2, sizeof *tally);
    int best = 0;
    for (int i = 0; i < g->count; i++) {
        int width = g->rows[i].used;
        tally[width] += g->rows[i].has_number && !g->rows[i].is_comment ? SEEN_ROWS : 1;
        if (tally[width] > tally[best] || (tally[width] == tally[best] && width > best))
            best = width;
    }
    free(tally);
    return best;
}

bool grid_mostly(const grid *g, int column, int from, bool (*test)(const char *))
{
    int passed = 0;
    int filled = 0;
    for (int i = from; i < g->count; i++) {
        const char *text = g->rows[i].is_comment ? "" : grid_cell(&g->rows[i], column);
        filled += hints_is_filled(g->hints, text);
        passed += *text && test(text);
    }
    return passed > 0 && 2 * passed >= filled;
}

bool grid_counts_up(const grid *g)
{
    int steps = 0, rows = 0;
    double previous = 0;
    for (int i = 0; i < g->count; i++) {
        const grid_row *r = &g->rows[i];
        if (!r->is_data)
            continue;
        double value = strtod(r->cells[0], NULL);
        steps += rows++ && value == previous + 1;
        previous = value;
    }
    return steps >= FEWEST_TO_COUNT && 4 * steps >= 3 * (rows - 1);
}

static bool is_data(const grid *g, const grid_row *r)
{
    const char *first = r->cells[0];
    if (r->is_comment ||
        (hints_is_filled(g->hints, first) && (*first == '#' || first[strlen(first) - 1] == ':')))
        return false;
    bool any = false;
    for (int c = 0; c < g->width && c < r->count; c++) {
        const char *text = r->cells[c];
        if (g->numeric[c] && hints_is_filled(g->hints, text) && !numeral_is_number(text))
            return false;
        any = any || (g->numeric[c] && *text);
    }
    return any;
}

static void find_body(grid *g)
{
    int first_number = 0;
    while (first_number < g->count &&
           (!g->rows[first_number].has_number || g->rows[first_number].is_comment))
        first_number++;
    g->width = commonest_width(g);
    g->numeric = memory_zeroed((size_t)g->width, sizeof *g->numeric);
    for (int c = 0; c < g->width; c++)
        g->numeric[c] = grid_mostly(g, c, first_number, numeral_is_number);
    g->first_data = g->count > 0;
    for (int i = g->count - 1; i >= 0; i--) {
        g->rows[i].is_data = is_data(g, &g->rows[i]);
        g->first_data = g->rows[i].is_data ? i : g->first_data;
    }
}

grid grid_read(excerpt text, char delimiter, const table_hints *hints)
{
    grid g = {.delimiter = delimiter, .hints = hints};
    bool may_join = delimiter == ',' || record_is_blank(delimiter);
    record split;
    record_init(&split);
    while (text.start < text.length && g.count < SEEN_ROWS) {
        const char *start = text.bytes + text.start;
        size_t length = record_split(&split, start, text.length - text.start, delimiter);
        grid_row r = {.line = text.line, .next_line = text.line + split.lines};
        r.end = text.start += length;
        r.is_one_number = may_join && split.count > 1 && line_is_number(start, length);
        r.is_quoted = *start == '"';
        while (r.indent < length && start[r.indent] == ' ')
            r.indent++;
        text.line = r.next_line;
        if (split.used)
            add_row(&g, &split, r);
    }
    record_clear(&split);
    settle_comments(&g);
    find_body(&g);
    header_find(&g);
    return g;
}

void grid_clear(grid *g)
{
    for (int i = 0; i < g->count; i++) {
        grid_row *r = &g->rows[i];
        for (int c = 0; c < r->count; c++) {
            free(r->cells[c]);
            free(r->saved[c]);
        }
        free(r->cells);
        free(r->saved);
    }
    free(g->rows);
    free(g->numeric);
}
