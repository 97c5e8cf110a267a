/* One column of a table, as observations. */
#ifndef CALIBRATE_SAMPLE_H
#define CALIBRATE_SAMPLE_H

#include "base/failure.h"
#include "table/numeral.h"

#include <stddef.h>

typedef struct {
    const char *column; /* a name, or a number from 1; NULL for the only column of numbers */
    decimal_mark mark;  /* the option --decimal; unknown lets the file show it */
} sample_options;

typedef struct {
    double *values; /* finite, and in rising order */
    size_t count;   /* at least 1 */
    char *column;   /* its name, or NULL */
    int column_number;
    long empty_cells, missing_cells, empty_rows;
    int title_rows;
    bool headerless;
} sample;

/* Every cell of the column is read, or counted as empty or NA; anything else is a failure, whose
 * place is in the data file. Clear the sample whatever the outcome. */
bool sample_read(sample *s, const char *path, sample_options options, failure *f);
bool sample_parse(sample *s, const char *bytes, size_t length, sample_options options, failure *f);

/* Copies one or more finite values. */
void sample_from_values(sample *s, const double *values, size_t count);
void sample_clear(sample *s);

void sample_sort(double *values, size_t count); /* into rising order */

size_t sample_count_below(const sample *s, double x);   /* values < x */
size_t sample_count_through(const sample *s, double x); /* values <= x */

/* The least observation with at least this share of the sample at or below it. */
double sample_quantile(const sample *s, double level);

/* Says what was read and what was left out, in one sentence that the caller frees. */
char *sample_describe(const sample *s);

#endif
