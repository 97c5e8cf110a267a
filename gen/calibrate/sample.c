#include "calibrate/sample.h"

#include "base/memory.h"
#include "table/table.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { FEWEST_FOR_TOTAL = 10, MOST_COUNTED = 20000000 };

typedef struct {
    double value; /* first, so that these sort as doubles do */
    size_t count;
} frequency;

typedef struct {
    table *table;
    sample_options options;
    int column, counts_column; /* the latter is -1 without counts */
    double *fillers;           /* options.missing, as numbers */
    frequency *frequencies;
    size_t frequency_count;
    const char *unit;
    double sum;
    place total_at; /* of the latest value, if it looks like a total */
} reader;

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

static bool is_filler_text(const sample_options *options, const char *text)
{
    for (int i = 0; i < options->missing_count; i++)
        if (strcasecmp(text, options->missing[i]) == 0)
            return true;
    return false;
}

static bool is_filler_value(const reader *r, double value)
{
    for (int i = 0; i < r->options.missing_count; i++)
        if (value == r->fillers[i])
            return true;
    return false;
}

/* NaN for a word. The file's decimal mark has no say on the command line. */
static double filler_value(const char *text)
{
    numeral number;
    decimal_mark mark = numeral_classify(text) == FORM_COMMA ? DECIMAL_COMMA : DECIMAL_POINT;
    return numeral_read(text, mark, &number) ? strtod(number.plain, NULL) : NAN;
}

/* Where to count a cell that holds no observation, or NULL. */
static long *tally_of_gap(sample *s, const reader *r, const char *text)
{
    if (!*text)
        return &s->empty_cells;
    if ((*text < '0' || *text > '9') && numeral_is_missing(text))
        return &s->missing_cells;
    return is_filler_text(&r->options, text) ? &s->filler_cells : NULL;
}

static bool read_frequency(const sample *s, const reader *r, int line, size_t *count, failure *f)
{
    place at = {line, r->counts_column + 1};
    numeral number;
    if (!table_number(r->table, r->counts_column, &number, f))
        return false;
    double value = strtod(number.plain, NULL);
    if (number.unit || value < 0 || value != floor(value) ||
        is_filler_text(&r->options, table_text(r->table, r->counts_column)))
        return fail(f, at, "\"%s\" is no count: --counts needs whole numbers of observations",
                    table_text(r->table, r->counts_column));
    if (value > (double)(MOST_COUNTED - s->count))
        return fail(f, at, "the counts pass the limit of %d observations", MOST_COUNTED);
    *count = (size_t)value;
    return true;
}

static bool is_sum(double value, double sum, size_t terms)
{
    return terms >= FEWEST_FOR_TOTAL && fabs(value - sum) < 1e-7 * fabs(value);
}

static bool add_value(sample *s, reader *r, double value, place at, failure *f)
{
    bool is_total = is_total_label(table_text(r->table, 0));
    double oriented = (s->negated ? -value : value) + 0.0; /* the sum turns -0 into 0 */
    if (r->counts_column < 0) {
        is_total = is_total || is_sum(value, r->sum, s->count);
        APPEND(s->series, s->count, oriented);
    } else {
        frequency next = {oriented, 0};
        if (!read_frequency(s, r, at.line, &next.count, f))
            return false;
        APPEND(r->frequencies, r->frequency_count, next);
        s->count += next.count;
    }
    r->total_at = is_total ? at : NOWHERE;
    r->sum += value;
    return true;
}

static bool add_row(sample *s, reader *r, int line, failure *f)
{
    place at = {line, r->column + 1};
    const char *text = table_text(r->table, r->column);
    long *gaps = tally_of_gap(s, r, text);
    if (gaps) {
        ++*gaps;
        return true;
    }
    numeral number;
    if (!table_number(r->table, r->column, &number, f))
        return false;
    errno = 0;
    double value = strtod(number.plain, NULL);
    if (is_filler_value(r, value)) {
        s->filler_cells++;
        return true;
    }
    if (errno == ERANGE || fabs(value) > 1e300)
        return fail(f, at, "\"%s\" is too %s to compute with", text,
                    fabs(value) > 1 ? "large" : "small");
    if (number.unit && r->unit && number.unit != r->unit)
        return fail(f, at, "\"%s\" is in %s, and earlier cells are in %s", text, number.unit,
                    r->unit);
    r->unit = number.unit ? number.unit : r->unit;
    return add_value(s, r, value, at, f);
}

static bool find_columns(sample *s, reader *r, failure *f)
{
    const layout *l = table_layout(r->table);
    const char *counts = r->options.counts;
    r->counts_column = counts ? table_find_column(r->table, counts, f) : -1;
    if (f->failed)
        return false;
    r->column = r->options.column ? table_find_column(r->table, r->options.column, f)
                                  : table_only_numbers(r->table, r->counts_column, f);
    if (r->column < 0)
        return false;
    if (r->column == r->counts_column)
        return fail(f, NOWHERE, "column %d cannot hold both the values and their counts",
                    r->column + 1);
    const char *name = l->columns[r->column].name;
    s->column = *name ? memory_string(name) : NULL;
    s->counts = counts ? memory_string(counts) : NULL;
    s->column_number = r->column + 1;
    s->title_rows = l->title_rows;
    s->headerless = l->header_line == 0;
    return true;
}

static void sort_series(sample *s)
{
    s->values = memory_resized(NULL, s->count, sizeof *s->values);
    memcpy(s->values, s->series, s->count * sizeof *s->values);
    sample_sort(s->values, s->count);
}

static void spell_out_counts(sample *s, reader *r)
{
    qsort(r->frequencies, r->frequency_count, sizeof *r->frequencies, compare_doubles);
    double *next = s->values = memory_resized(NULL, s->count, sizeof *s->values);
    for (size_t i = 0; i < r->frequency_count; i++)
        for (size_t k = 0; k < r->frequencies[i].count; k++)
            *next++ = r->frequencies[i].value;
}

static bool read_rows(sample *s, reader *r, failure *f)
{
    table_row row;
    while (table_next(r->table, &row, f)) {
        if (row.fault.failed)
            return fail(f, row.fault.at, "%s", row.fault.message);
        if (!add_row(s, r, (int)row.line, f))
            return false;
    }
    s->empty_rows = table_empty_rows(r->table);
    if (f->failed)
        return false;
    if (r->total_at.line)
        return fail(f, r->total_at,
                    "the last row looks like a total of the others; remove it, or move it up if "
                    "it is an observation");
    if (s->count == 0 && r->frequency_count)
        return fail(f, NOWHERE, "every count is 0");
    if (s->count == 0)
        return fail(f, NOWHERE, "column %d holds no numbers (%ld empty and %ld NA cells)",
                    r->column + 1, s->empty_cells, s->missing_cells + s->filler_cells);
    if (s->series)
        sort_series(s);
    else
        spell_out_counts(s, r);
    return true;
}

static bool read_and_close(sample *s, table *t, sample_options options, failure *f)
{
    *s = (sample){.negated = options.lower};
    reader r = {.table = t, .options = options};
    r.fillers = memory_zeroed((size_t)options.missing_count, sizeof *r.fillers);
    for (int i = 0; i < options.missing_count; i++)
        r.fillers[i] = filler_value(options.missing[i]);
    bool done = t && find_columns(s, &r, f) && read_rows(s, &r, f);
    free(r.fillers);
    free(r.frequencies);
    table_close(t);
    return done;
}

bool sample_read(sample *s, const char *path, sample_options options, failure *f)
{
    return read_and_close(s, table_open(path, options.mark, f), options, f);
}

bool sample_parse(sample *s, const char *bytes, size_t length, sample_options options, failure *f)
{
    return read_and_close(s, table_open_memory(bytes, length, options.mark, f), options, f);
}

void sample_from_values(sample *s, const double *values, size_t count)
{
    *s = (sample){
        .series = memory_resized(NULL, count, sizeof *values), .count = count, .column_number = 1};
    memcpy(s->series, values, count * sizeof *values);
    sort_series(s);
}

void sample_clear(sample *s)
{
    free(s->values);
    free(s->series);
    free(s->column);
    free(s->counts);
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
    if (s->counts)
        fprintf(out, ", as counted in column \"%s\"", s->counts);
    bool any = false;
    list_skipped(out, s->empty_cells, "empty cell", &any);
    list_skipped(out, s->missing_cells, "NA cell", &any);
    list_skipped(out, s->filler_cells, "filler", &any);
    list_skipped(out, s->empty_rows, "empty row", &any);
    list_skipped(out, s->title_rows, "title row", &any);
    fputc('.', out);
    return builder_close(&text);
}
