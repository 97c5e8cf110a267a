#include "calibrate/sample.h"

#include "base/memory.h"
#include "table/table.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { FEWEST_FOR_TOTAL = 10 };

typedef struct {
    const char *unit;
    double sum;
    place total_at; /* of the latest value, if it looks like a total */
} column_state;

static int compare_doubles(const void *a, const void *b)
{
    double left = *(const double *)a;
    double right = *(const double *)b;
    return (left > right) - (left < right);
}

void sample_sort(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_doubles);
}

static bool is_total_label(const char *text)
{
    static const char *const words[] = {"total", "totals", "grand total", "sum", "average", "mean"};
    size_t length = strcspn(text, ":");
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (length == strlen(words[i]) && strncasecmp(text, words[i], length) == 0)
            return true;
    return false;
}

static bool add_cell(sample *s, table *t, column_state *state, place at, failure *f)
{
    const char *text = table_text(t, at.column - 1);
    if (!*text || ((*text < '0' || *text > '9') && numeral_is_missing(text))) {
        ++*(*text ? &s->missing_cells : &s->empty_cells);
        return true;
    }
    numeral number;
    if (!table_number(t, at.column - 1, &number, f))
        return false;
    if (number.unit && state->unit && number.unit != state->unit)
        return fail(f, at, "\"%s\" is in %s, and earlier cells are in %s", text, number.unit,
                    state->unit);
    state->unit = number.unit ? number.unit : state->unit;
    errno = 0;
    double value = strtod(number.plain, NULL) + 0.0; /* the sum turns -0 into 0 */
    if (errno == ERANGE || fabs(value) > 1e300)
        return fail(f, at, "\"%s\" is too %s to compute with", text,
                    fabs(value) > 1 ? "large" : "small");
    bool is_sum = s->count >= FEWEST_FOR_TOTAL && fabs(value - state->sum) < 1e-7 * fabs(value);
    state->total_at = is_sum || is_total_label(table_text(t, 0)) ? at : NOWHERE;
    state->sum += value;
    APPEND(s->values, s->count, value);
    return true;
}

static bool read_column(sample *s, table *t, const char *name, failure *f)
{
    int column = table_find_column(t, name, f);
    if (column < 0)
        return false;
    const layout *l = table_layout(t);
    s->column = *l->columns[column].name ? memory_string(l->columns[column].name) : NULL;
    s->column_number = column + 1;
    s->title_rows = l->title_rows;
    s->headerless = l->header_line == 0;
    column_state state = {0};
    table_row row;
    while (table_next(t, &row, f)) {
        if (row.fault.failed)
            return fail(f, row.fault.at, "%s", row.fault.message);
        if (!add_cell(s, t, &state, (place){(int)row.line, column + 1}, f))
            return false;
    }
    s->empty_rows = table_empty_rows(t);
    if (f->failed)
        return false;
    if (state.total_at.line)
        return fail(f, state.total_at,
                    "the last row looks like a total of the others; remove it, or move it up if "
                    "it is an observation");
    if (s->count == 0)
        return fail(f, NOWHERE, "column %d holds no numbers (%ld empty and %ld NA cells)",
                    column + 1, s->empty_cells, s->missing_cells);
    sample_sort(s->values, s->count);
    return true;
}

static bool read_and_close(sample *s, table *t, const char *column, failure *f)
{
    *s = (sample){0};
    bool done = t && read_column(s, t, column, f);
    table_close(t);
    return done;
}

bool sample_read(sample *s, const char *path, sample_options options, failure *f)
{
    return read_and_close(s, table_open(path, options.mark, f), options.column, f);
}

bool sample_parse(sample *s, const char *bytes, size_t length, sample_options options, failure *f)
{
    return read_and_close(s, table_open_memory(bytes, length, options.mark, f), options.column, f);
}

void sample_from_values(sample *s, const double *values, size_t count)
{
    *s = (sample){
        .values = memory_resized(NULL, count, sizeof *values), .count = count, .column_number = 1};
    memcpy(s->values, values, count * sizeof *values);
    sample_sort(s->values, count);
}

void sample_clear(sample *s)
{
    free(s->values);
    free(s->column);
    *s = (sample){0};
}

size_t sample_count_below(const sample *s, double x)
{
    size_t low = 0;
    size_t high = s->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (s->values[middle] < x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t sample_count_through(const sample *s, double x)
{
    return sample_count_below(s, nextafter(x, INFINITY));
}

double sample_quantile(const sample *s, double level)
{
    /* The factor keeps 0.07 * 100, which rounds to just over 7, at rank 7. */
    double rank = ceil(level * (double)s->count * (1 - 4 * DBL_EPSILON));
    return s->values[(size_t)fmin(fmax(rank, 1), (double)s->count) - 1];
}

static void list_skipped(FILE *out, long count, const char *what, bool *any)
{
    if (count)
        fprintf(out, "%s %ld %s%s", *any ? "," : "; skipped", count, what, count == 1 ? "" : "s");
    *any = *any || count;
}

char *sample_describe(const sample *s)
{
    builder text;
    FILE *out = builder_open(&text);
    fprintf(out, "%zu observation%s from column ", s->count, s->count == 1 ? "" : "s");
    if (s->column)
        fprintf(out, "\"%s\"", s->column);
    else
        fprintf(out, "%d%s", s->column_number, s->headerless ? " (no header row)" : "");
    bool any = false;
    list_skipped(out, s->empty_cells, "empty cell", &any);
    list_skipped(out, s->missing_cells, "NA cell", &any);
    list_skipped(out, s->empty_rows, "empty row", &any);
    list_skipped(out, s->title_rows, "title row", &any);
    fputc('.', out);
    return builder_close(&text);
}
