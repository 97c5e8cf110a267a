#include "calibrate/sample.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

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

void sample_sort_series(sample *s)
{
    s->values = memory_resized(NULL, s->count, sizeof *s->values);
    memcpy(s->values, s->series, s->count * sizeof *s->values);
    sample_sort(s->values, s->count);
}

void sample_from_values(sample *s, const double *values, size_t count)
{
    *s = (sample){
        .series = memory_resized(NULL, count, sizeof *values), .count = count, .column_number = 1};
    memcpy(s->series, values, count * sizeof *values);
    sample_sort_series(s);
}

void sample_clear(sample *s)
{
    free(s->values);
    free(s->series);
    free(s->column);
    free(s->counts);
    *s = (sample){0};
}

double sample_as_written(const sample *s, double x)
{
    return (s->negated ? -x : x) + 0.0;
}

void sample_copy_facing(sample *copy, const sample *s, bool negated)
{
    *copy = (sample){.values = memory_resized(NULL, s->count, sizeof *s->values),
                     .count = s->count,
                     .negated = negated};
    for (size_t i = 0; i < s->count; i++)
        copy->values[i] = negated == s->negated ? s->values[i] : 0 - s->values[s->count - 1 - i];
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

static size_t quantile_rank(const sample *s, double level)
{
    /* The factor keeps 0.07 * 100, which rounds to just over 7, at rank 7. */
    double rank = ceil(level * (double)s->count * (1 - 4 * DBL_EPSILON));
    return (size_t)fmin(fmax(rank, 1), (double)s->count);
}

double sample_quantile(const sample *s, double level)
{
    return s->values[quantile_rank(s, level) - 1];
}

double sample_written_quantile(const sample *s, double level)
{
    size_t rank = quantile_rank(s, level);
    return sample_as_written(s, s->values[s->negated ? s->count - rank : rank - 1]);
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
    char *skipped = skipped_describe(&s->skipped);
    fprintf(out, "%s%s.", *skipped ? "; skipped " : "", skipped);
    free(skipped);
    return builder_close(&text);
}
