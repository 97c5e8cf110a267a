/* Reading a sample from a table. */
#include "calibrate/sample.h"

#include "base/memory.h"
#include "table/columns.h"
#include "table/table.h"
#include "table/wording.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { FEWEST_FOR_TOTAL = 10, MOST_COUNTED = 20000000 };

typedef struct {
    double value;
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
        return &s->skipped.empty_cells;
    if ((*text < '0' || *text > '9') && numeral_is_missing(text))
        return &s->skipped.missing_cells;
    return is_filler_text(&r->options, text) ? &s->skipped.filler_cells : NULL;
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
    const char *label = table_text(r->table, 0);
    if (table_layout(r->table)->starts_with_values && wording_mentions_statistic(label))
        return fail(f, at, "the row \"%.40s\" looks like a total or a summary of others; remove it",
                    label);
    bool is_total = wording_is_summary(label);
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
        s->skipped.filler_cells++;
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
    r->counts_column = counts ? columns_find(l, counts, f) : -1;
    if (f->failed)
        return false;
    r->column = r->options.column ? columns_find(l, r->options.column, f)
                                  : columns_only_numbers(l, r->counts_column, f);
    if (r->column < 0)
        return false;
    if (r->column == r->counts_column)
        return fail(f, NOWHERE, "column %d cannot hold both the values and their counts",
                    r->column + 1);
    const char *name = l->columns[r->column].name;
    s->column = *name ? memory_string(name) : NULL;
    s->counts = counts ? memory_string(counts) : NULL;
    s->column_number = r->column + 1;
    s->headerless = l->header_line == 0;
    return true;
}

static int compare_frequencies(const void *a, const void *b)
{
    const frequency *left = a, *right = b;
    return (left->value > right->value) - (left->value < right->value);
}

static void spell_out_counts(sample *s, reader *r)
{
    qsort(r->frequencies, r->frequency_count, sizeof *r->frequencies, compare_frequencies);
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
    skipped_rows cells = s->skipped;
    s->skipped = table_skipped(r->table);
    s->skipped.empty_cells = cells.empty_cells;
    s->skipped.missing_cells = cells.missing_cells;
    s->skipped.filler_cells = cells.filler_cells;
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
                    r->column + 1, s->skipped.empty_cells,
                    s->skipped.missing_cells + s->skipped.filler_cells);
    if (r->frequencies)
        spell_out_counts(s, r);
    else
        sample_sort_series(s);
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

static table_hints hints_of(const sample_options *options, const char *names[2])
{
    table_hints hints = {options->mark, names, 0, options->missing, options->missing_count};
    if (options->column)
        names[hints.name_count++] = options->column;
    if (options->counts)
        names[hints.name_count++] = options->counts;
    return hints;
}

bool sample_read(sample *s, const char *path, sample_options options, failure *f)
{
    const char *names[2];
    table_hints hints = hints_of(&options, names);
    return read_and_close(s, table_open(path, &hints, f), options, f);
}

bool sample_parse(sample *s, const char *bytes, size_t length, sample_options options, failure *f)
{
    const char *names[2];
    table_hints hints = hints_of(&options, names);
    return read_and_close(s, table_open_memory(bytes, length, &hints, f), options, f);
}
