#include "table/table.h"

#include "base/memory.h"
#include "read/text.h"
#include "table/record.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { BUFFER_BYTES = 3 * RECORD_BYTES, LISTED_COLUMNS = 12 };

struct table {
    text_stream *stream;
    char buffer[BUFFER_BYTES];
    size_t start, end;
    bool drained;
    bool within_long_line;
    layout layout;
    int least_cells; /* a row may leave off cells at its end, but not numbers */
    record row;
    long line, next_line, empty_rows;
};

static bool refill(table *t, failure *f)
{
    if (t->drained || t->end - t->start > RECORD_BYTES)
        return true;
    memmove(t->buffer, t->buffer + t->start, t->end - t->start);
    t->end -= t->start;
    t->start = 0;
    while (!t->drained && t->end <= 2 * (size_t)RECORD_BYTES) {
        size_t length = text_read(t->stream, t->buffer + t->end, BUFFER_BYTES - t->end, f);
        t->end += length;
        t->drained = length == 0;
    }
    return !f->failed;
}

static table *open_stream(text_stream *stream, decimal_mark mark, failure *f)
{
    if (!stream)
        return NULL;
    table *t = memory_zeroed(1, sizeof *t);
    t->stream = stream;
    record_init(&t->row);
    if (!refill(t, f) || !layout_detect(&t->layout, t->buffer, t->end, t->drained, mark, f)) {
        table_close(t);
        return NULL;
    }
    t->start = t->layout.body_start;
    t->next_line = t->layout.body_line;
    for (int c = 0; c < t->layout.column_count; c++)
        if (t->layout.columns[c].numeric)
            t->least_cells = c + 1;
    return t;
}

table *table_open(const char *path, decimal_mark mark, failure *f)
{
    return open_stream(text_open(path, f), mark, f);
}

table *table_open_memory(const char *bytes, size_t length, decimal_mark mark, failure *f)
{
    return open_stream(text_open_memory(bytes, length), mark, f);
}

void table_close(table *t)
{
    if (!t)
        return;
    text_close(t->stream);
    record_clear(&t->row);
    layout_clear(&t->layout);
    free(t);
}

const layout *table_layout(const table *t)
{
    return &t->layout;
}

/* The next character that counts in a name, with the capitals of ASCII and Latin-1 lowered. */
static int next_letter(const unsigned char **c)
{
    while (**c && (isspace(**c) || **c == '_' || (**c == 0xC2 && (*c)[1] == 0xA0)))
        *c += **c == 0xC2 ? 2 : 1;
    if (**c == 0xC3 && (*c)[1]) {
        *c += 2;
        return 0x100 | (*c)[-1] | 0x20;
    }
    return **c ? tolower(*(*c)++) : 0;
}

static bool same_name(const char *a, const char *b)
{
    const unsigned char *left = (const unsigned char *)a;
    const unsigned char *right = (const unsigned char *)b;
    for (;;) {
        int letter = next_letter(&left);
        if (letter != next_letter(&right))
            return false;
        if (!letter)
            return true;
    }
}

static int fail_listing(const layout *l, bool numeric_only, char *cause, failure *f)
{
    builder list;
    FILE *out = builder_open(&list);
    int listed = 0;
    for (int c = 0; c < l->column_count && listed <= LISTED_COLUMNS; c++) {
        if (numeric_only && !l->columns[c].numeric)
            continue;
        fputs(listed ? ", " : "", out);
        if (listed++ == LISTED_COLUMNS)
            fputs("...", out);
        else if (*l->columns[c].name)
            fprintf(out, "%d \"%.40s\"", c + 1, l->columns[c].name);
        else
            fprintf(out, "%d (no name)", c + 1);
    }
    char *names = builder_close(&list);
    fail(f, NOWHERE, "%s: %s", cause, names);
    free(names);
    free(cause);
    return -1;
}

int table_only_numbers(const table *t, int besides, failure *f)
{
    const layout *l = &t->layout;
    int found = -1;
    for (int c = 0; c < l->column_count; c++) {
        if (c == besides)
            continue;
        if (l->columns[c].numeric && found >= 0)
            return fail_listing(
                l, true, memory_string("several columns hold numbers; choose with --column"), f);
        found = l->columns[c].numeric ? c : found;
    }
    if (found >= 0 || l->column_count == 1)
        return found >= 0 ? found : 0;
    return fail_listing(
        l, false,
        memory_format("no %scolumn holds numbers; the columns are", besides < 0 ? "" : "other "),
        f);
}

int table_find_column(const table *t, const char *name, failure *f)
{
    const layout *l = &t->layout;
    for (int exact = 1; exact >= 0; exact--) {
        int found = -1;
        for (int c = 0; c < l->column_count; c++) {
            const char *other = l->columns[c].name;
            if (!*other || !(exact ? strcmp(other, name) == 0 : same_name(other, name)))
                continue;
            if (found >= 0) {
                fail(f, NOWHERE, "columns %d and %d are both called \"%.60s\"; give its number",
                     found + 1, c + 1, name);
                return -1;
            }
            found = c;
        }
        if (found >= 0)
            return found;
    }
    char *end;
    long number = strtol(name, &end, 10);
    if (!*end && number >= 1 && number <= l->column_count)
        return (int)number - 1;
    return fail_listing(l, false,
                        memory_format("there is no column \"%.60s\"; the columns are", name), f);
}

static place place_of(const table *t, int column)
{
    return (place){t->line < INT_MAX ? (int)t->line : INT_MAX, column + 1};
}

static void check_row(const table *t, failure *fault)
{
    const record *r = &t->row;
    int width = t->layout.column_count;
    if (r->fault == RECORD_OPEN_QUOTE)
        fail(fault, place_of(t, 0), "a quote on this line is not closed");
    else if (r->fault == RECORD_TOO_LONG)
        fail(fault, place_of(t, 0), "this line passes the limit of %d bytes", RECORD_BYTES);
    else if (r->used > width)
        fail(fault, place_of(t, width), "this row has %d cells and the table has %d column%s%s",
             r->used, width, width == 1 ? "" : "s",
             t->layout.delimiter == ',' ? "; a cell with a comma in it needs quotes" : "");
    else if (r->count < t->least_cells)
        fail(fault, place_of(t, r->count),
             "this row, starting \"%.40s\", has only %d of the table's %d columns",
             record_cell(r, 0), r->count, width);
}

static void skip_rest_of_line(table *t)
{
    const char *end = memchr(t->buffer + t->start, '\n', t->end - t->start);
    t->start = end ? (size_t)(end + 1 - t->buffer) : t->end;
    t->within_long_line = !end;
    t->next_line += end != NULL;
}

bool table_next(table *t, table_row *row, failure *f)
{
    while (refill(t, f) && t->start < t->end) {
        if (t->within_long_line) {
            skip_rest_of_line(t);
            continue;
        }
        t->start +=
            record_split(&t->row, t->buffer + t->start, t->end - t->start, t->layout.delimiter);
        row->line = t->line = t->next_line;
        t->next_line += t->row.lines;
        t->within_long_line = t->row.lines == 0;
        if (t->row.used || t->row.fault != RECORD_SOUND) {
            row->fault.failed = false;
            check_row(t, &row->fault);
            return true;
        }
        t->empty_rows++;
    }
    return false;
}

long table_empty_rows(const table *t)
{
    return t->empty_rows;
}

const char *table_text(const table *t, int column)
{
    return record_cell(&t->row, column);
}

static bool fail_ambiguous(const char *text, bool mixed, place at, failure *f)
{
    numeral point;
    numeral comma;
    numeral_read(text, DECIMAL_POINT, &point);
    numeral_read(text, DECIMAL_COMMA, &comma);
    return fail(f, at,
                "\"%s\" is ambiguous: %s with a decimal point, %s with a decimal comma, and %s; "
                "give --decimal point or --decimal comma",
                text, point.plain, comma.plain,
                mixed ? "the column has both" : "no other cell shows which is meant");
}

bool table_number(table *t, int column, numeral *out, failure *f)
{
    const char *text = table_text(t, column);
    layout_column *about = &t->layout.columns[column];
    place at = place_of(t, column);
    if (about->mark != DECIMAL_UNKNOWN && !about->mixed_marks &&
        numeral_read(text, about->mark, out))
        return true;
    numeral_form form = numeral_classify(text);
    if (form == FORM_NONE && *text && t->layout.header_line && t->line == t->layout.body_line)
        return fail(f, at, "\"%.60s\" is not a number (line %ld was taken as the header)", text,
                    t->layout.header_line);
    if (form == FORM_NONE)
        return *text ? fail(f, at, "\"%.60s\" is not a number", text)
                     : fail(f, at, "this cell is empty");
    if (about->mark == DECIMAL_UNKNOWN && (form == FORM_POINT || form == FORM_COMMA))
        about->mark = form == FORM_POINT ? DECIMAL_POINT : DECIMAL_COMMA;
    /* Commas between the cells are evidence of a decimal point. */
    bool implied = !about->mixed_marks && t->layout.delimiter == ',' && strchr(text, '.');
    if (form == FORM_AMBIGUOUS && !implied)
        return fail_ambiguous(text, about->mixed_marks, at, f);
    if (form == FORM_AMBIGUOUS)
        about->mark = DECIMAL_POINT;
    return numeral_read(text, about->mark, out) ||
           fail(f, at, "\"%s\" does not fit the decimal %s of this column", text,
                about->mark == DECIMAL_COMMA ? "comma" : "point");
}
