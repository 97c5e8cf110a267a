#include "table/table.h"

#include "base/memory.h"
#include "read/text.h"
#include "table/aside.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { BUFFER_BYTES = 3 * RECORD_BYTES };

struct table {
    text_stream *stream;
    char buffer[BUFFER_BYTES];
    size_t start, end;
    bool drained;
    bool within_long_line;
    layout layout;
    int least_cells; /* a row may leave off cells at its end, but not numbers */
    record row;
    long line, next_line;
    skipped_rows skipped;
    int latest_gaps; /* a bit for each of the last two rows that an empty one stood above */
    long data_line;  /* no footer starts above this line */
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

static table *open_stream(text_stream *stream, const table_hints *hints, failure *f)
{
    if (!stream)
        return NULL;
    table *t = memory_zeroed(1, sizeof *t);
    t->stream = stream;
    text_keep_stray_bytes(stream);
    record_init(&t->row);
    if (!refill(t, f) || !layout_detect(&t->layout, t->buffer, t->end, t->drained, hints, f)) {
        table_close(t);
        return NULL;
    }
    t->skipped = t->layout.above;
    t->start = t->layout.body_start;
    t->next_line = t->layout.body_line;
    for (int c = 0; c < t->layout.column_count; c++)
        if (t->layout.columns[c].numeric)
            t->least_cells = c + 1;
    return t;
}

table *table_open(const char *path, const table_hints *hints, failure *f)
{
    return open_stream(text_open(path, f), hints, f);
}

table *table_open_memory(const char *bytes, size_t length, const table_hints *hints, failure *f)
{
    return open_stream(text_open_memory(bytes, length), hints, f);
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

static place place_of(const table *t, int column)
{
    return (place){t->line < INT_MAX ? (int)t->line : INT_MAX, column + 1};
}

/* Between blanks, an empty cell moves the later ones left, which shows if text lands on numbers. */
static bool may_be_shifted(const table *t)
{
    const layout *l = &t->layout;
    if (!record_is_blank(l->delimiter) || t->row.count >= l->column_count)
        return false;
    for (int c = 0; c < t->row.count; c++)
        if (l->columns[c].numeric && !numeral_is_number(t->row.cells[c]) &&
            !numeral_is_missing(t->row.cells[c]))
            return true;
    return false;
}

static const char *remedy_for_long_row(char delimiter)
{
    if (record_is_blank(delimiter))
        return "; a cell with a space in it needs quotes";
    return delimiter == ',' ? "; a cell with a comma in it needs quotes" : "";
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
             r->used, width, width == 1 ? "" : "s", remedy_for_long_row(t->layout.delimiter));
    else if (r->count < t->least_cells || may_be_shifted(t))
        fail(fault, place_of(t, r->count),
             "this row, starting \"%.40s\", has only %d of the table's %d columns%s",
             record_cell(r, 0), r->count, width,
             record_is_blank(t->layout.delimiter) ? "; between spaces, an empty cell needs NA"
                                                  : "");
}

static void skip_rest_of_line(table *t)
{
    const char *end = memchr(t->buffer + t->start, '\n', t->end - t->start);
    t->start = end ? (size_t)(end + 1 - t->buffer) : t->end;
    t->within_long_line = !end;
    t->next_line += end != NULL;
}

/* Passes the rest of the file if the current row starts its footer. */
static bool skip_footer(table *t)
{
    bool is_set_off = t->latest_gaps == 1;
    if (!t->drained || t->line < t->data_line ||
        !aside_may_start_footer(&t->layout, &t->row, is_set_off))
        return false;
    record ahead;
    record_init(&ahead);
    long rows = 1, line = t->next_line;
    bool is_footer = true;
    for (size_t at = t->start; at < t->end && is_footer; line += ahead.lines) {
        at += record_split(&ahead, t->buffer + at, t->end - at, t->layout.delimiter);
        is_footer = aside_may_continue_footer(&t->layout, &ahead);
        rows += ahead.used || ahead.fault != RECORD_SOUND;
        t->data_line = line;
    }
    record_clear(&ahead);
    if (is_footer) {
        t->skipped.footer = rows;
        t->start = t->end;
    }
    return is_footer;
}

bool table_next(table *t, table_row *row, failure *f)
{
    t->latest_gaps = (t->latest_gaps & 1) << 1;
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
        if (aside_is_comment(&t->layout, &t->row)) {
            t->skipped.comments++;
        } else if (!t->row.used && t->row.fault == RECORD_SOUND) {
            t->skipped.empty++;
            t->latest_gaps |= 1;
        } else if (!skip_footer(t)) {
            row->fault.failed = false;
            check_row(t, &row->fault);
            return true;
        }
    }
    return false;
}

skipped_rows table_skipped(const table *t)
{
    return t->skipped;
}

const char *table_text(const table *t, int column)
{
    return record_cell(&t->row, column);
}

const char *table_saved_text(const table *t, int column)
{
    return column < t->row.count ? t->row.saved[column] : "";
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
    bool implied = !about->mixed_marks && about->implies_point && strchr(text, '.');
    if (form == FORM_AMBIGUOUS && !implied)
        return fail_ambiguous(text, about->mixed_marks, at, f);
    if (form == FORM_AMBIGUOUS)
        about->mark = DECIMAL_POINT;
    return numeral_read(text, about->mark, out) ||
           fail(f, at, "\"%s\" does not fit the decimal %s of this column", text,
                about->mark == DECIMAL_COMMA ? "comma" : "point");
}
