#include "table/layout.h"

#include "base/memory.h"
#include "table/delimiter.h"
#include "table/record.h"
#include "table/wording.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool hints_is_filled(const table_hints *hints, const char *text)
{
    for (int i = 0; i < hints->missing_count; i++)
        if (strcasecmp(text, hints->missing[i]) == 0 && !numeral_is_number(text))
            return false;
    return *text && !numeral_is_missing(text);
}

static char *name_from(const char *text, int column)
{
    return memory_string(column == 0 && strncmp(text, "# ", 2) == 0 ? text + 2 : text);
}

static void describe_column(layout_column *column, const grid *g, int index, int body)
{
    int forms[FORM_AMBIGUOUS + 1] = {0};
    bool has_hundreds = false;
    for (int i = body; i < g->count; i++) {
        const char *text = g->rows[i].is_comment ? "" : grid_cell(&g->rows[i], index);
        numeral_form form = numeral_classify(text);
        forms[form]++;
        has_hundreds |= form == FORM_EITHER && *text >= '1' && *text <= '9' && strlen(text) <= 3;
        column->filled = column->filled || hints_is_filled(g->hints, text);
    }
    column->name = name_from(g->header >= 0 ? g->rows[g->header].cells[index] : "", index);
    column->saved_name = name_from(g->header >= 0 ? g->rows[g->header].saved[index] : "", index);
    column->numeric = grid_mostly(g, index, body, numeral_is_number);
    /* Programs that align columns print fixed decimals, but 812 beside 1.234 suggests thousands. */
    column->implies_point = g->delimiter == ',' || (record_is_blank(g->delimiter) && !has_hundreds);
    column->mixed_marks = forms[FORM_POINT] && forms[FORM_COMMA];
    if (forms[FORM_POINT] || forms[FORM_COMMA])
        column->mark = forms[FORM_POINT] >= forms[FORM_COMMA] ? DECIMAL_POINT : DECIMAL_COMMA;
}

/* A column that does not show its mark takes the one that the other columns agree on. */
static void share_marks(layout *l, decimal_mark given)
{
    bool seen[DECIMAL_COMMA + 1] = {false};
    for (int c = 0; c < l->column_count; c++)
        seen[l->columns[c].mark] |= l->columns[c].numeric;
    for (int c = 0; c < l->column_count; c++) {
        layout_column *column = &l->columns[c];
        if (given != DECIMAL_UNKNOWN) {
            column->mark = given;
            column->mixed_marks = false;
        } else if (column->mark == DECIMAL_UNKNOWN && seen[DECIMAL_POINT] != seen[DECIMAL_COMMA]) {
            column->mark = seen[DECIMAL_POINT] ? DECIMAL_POINT : DECIMAL_COMMA;
        }
    }
}

/* Without a header, a row that holds a value is data, even if it is spoilt. */
static int count_titles(const grid *g)
{
    if (g->header >= 0)
        return g->header;
    int titles = 0;
    for (; titles < g->first_data; titles++) {
        const grid_row *r = &g->rows[titles];
        if (!r->is_comment &&
            (wording_is_value(r->cells[0]) || (r->used >= g->width && grid_count_values(r))))
            break;
    }
    return titles;
}

static void count_skipped(skipped_rows *skipped, const grid *g, int body)
{
    for (int i = 0; i < body; i++) {
        if (i == g->header)
            continue;
        if (g->rows[i].is_comment)
            skipped->comments++;
        else if (g->header >= 0 && i > g->header)
            skipped->units++;
        else
            skipped->titles++;
    }
}

static void describe(layout *l, const grid *g, excerpt text)
{
    int body = g->header >= 0 ? g->below_units : count_titles(g);
    count_skipped(&l->above, g, body);
    l->header_line = g->header >= 0 ? g->rows[g->header].line : 0;
    l->body_line = body ? g->rows[body - 1].next_line : text.line;
    l->body_start = body ? g->rows[body - 1].end : text.start;
    l->starts_with_values = grid_mostly(g, 0, body, wording_is_value);
    l->marked_labels = g->marked_labels;
    l->column_count = g->header >= 0 ? g->rows[g->header].used : g->width;
    l->columns = memory_zeroed((size_t)l->column_count, sizeof *l->columns);
    for (int c = 0; c < l->column_count; c++) {
        describe_column(&l->columns[c], g, c, body);
        if (c > 0 && l->columns[c].numeric && g->has_row_names)
            l->columns[0].numeric = false;
    }
    share_marks(l, g->hints->mark);
}

bool layout_detect(layout *l, const char *bytes, size_t length, bool whole,
                   const table_hints *hints, failure *f)
{
    *l = (layout){0};
    while (!whole && length && bytes[length - 1] != '\n')
        length--;
    excerpt text = {.bytes = bytes, .length = length, .line = 1};
    if (length >= 6 && strncasecmp(bytes, "sep=", 4) == 0 && bytes[5] == '\n' && bytes[4]) {
        l->delimiter = bytes[4]; /* Excel's hint */
        text.start = 6;
        text.line = 2;
    } else if ((l->delimiter = delimiter_choose(text, hints, f)) == 0) {
        return false;
    }
    grid g = grid_read(text, l->delimiter, hints);
    if (g.count)
        describe(l, &g, text);
    grid_clear(&g);
    return l->column_count > 0 ||
           fail(f, NOWHERE, whole ? "the file holds no table" : "the file starts with no table");
}

void layout_clear(layout *l)
{
    for (int c = 0; c < l->column_count; c++) {
        free(l->columns[c].name);
        free(l->columns[c].saved_name);
    }
    free(l->columns);
    *l = (layout){0};
}
