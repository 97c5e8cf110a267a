/* One column of a table, as observations. */
#ifndef CALIBRATE_SAMPLE_H
#define CALIBRATE_SAMPLE_H

#include "base/failure.h"
#include "table/numeral.h"
#include "table/skipped.h"

#include <stddef.h>

typedef struct {
    const char *column;   /* a name, or a number from 1; NULL for the only column of numbers */
    decimal_mark mark;    /* the option --decimal; unknown lets the file show it */
    const char *counts;   /* the column of frequencies, or NULL */
    const char **missing; /* fillers to skip; -999 also matches -999.0 */
    int missing_count;
    bool lower; /* the lower tail is wanted, so every value is negated */
} sample_options;

typedef struct {
    double *values; /* finite, and in rising order */
    size_t count;   /* at least 1 */
    double *series; /* the same in the file's order; NULL if they came as counts */
    bool negated;   /* the file has the opposite of each value */
    char *column;   /* its name, or NULL */
    char *counts;   /* the same for the column of frequencies */
    int column_number;
    skipped_rows skipped;
    bool headerless;
} sample;

/* Every cell of the column is read, or counted as empty, NA or a filler; anything else is a
 * failure, whose place is in the data file. Clear the sample whatever the outcome. */
bool sample_read(sample *s, const char *path, sample_options options, failure *f);
bool sample_parse(sample *s, const char *bytes, size_t length, sample_options options, failure *f);

/* Copies one or more finite values. */
void sample_from_values(sample *s, const double *values, size_t count);
void sample_clear(sample *s);

/* The same observations, negated or as in the file, with no order and no names. */
void sample_copy_facing(sample *copy, const sample *s, bool negated);

void sample_sort(double *values, size_t count); /* into rising order */
void sample_sort_series(sample *s);             /* makes the values from the series */

double sample_as_written(const sample *s, double x); /* x as the file has it */

size_t sample_count_below(const sample *s, double x);   /* values < x */
size_t sample_count_through(const sample *s, double x); /* values <= x */

/* The least observation with at least this share of the sample at or below it. */
double sample_quantile(const sample *s, double level);
double sample_written_quantile(const sample *s, double level); /* of the values as in the file */

/* Says what was read and what was left out, in one sentence that the caller frees. */
char *sample_describe(const sample *s);

#endif
