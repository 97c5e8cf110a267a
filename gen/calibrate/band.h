/* The rows of `band from data`: limits on the chance of passing some of the observations. They hold
 * all at once, for any law and any size of sample. As in the sample, a lower tail is negated. */
#ifndef CALIBRATE_BAND_H
#define CALIBRATE_BAND_H

#include "calibrate/band_limits.h"
#include "calibrate/flaws.h"

/* P(x > point) <= limit, or else P(x >= point) >= limit. Both numbers are short decimals. */
typedef struct {
    size_t rank;
    double point, limit;
    bool is_upper;
    bool is_mass; /* an upper row from below the threshold, which limits P(x >= threshold) */
} band_row;

typedef struct {
    double alpha; /* the chance that some row fails */
    double threshold;
    bool two_sided;
} band_request;

typedef struct {
    band_request request;
    band_row rows[2 * BAND_RANKS]; /* the upper ones and then the lower, each by rising point */
    int count, upper_count;
    double eta;
    bool negated;
    double step;      /* of rounding, if it leaves ties in the tail; else 0 */
    size_t cap_count; /* observations that count only as "at least" */
} band;

void band_make(band *b, const sample *s, band_request request);

/* Where the upper row of that rank stands: at X_rank, moved outward past any rounding. */
double band_point(const sample *s, const flaws *f, size_t rank);

/* The least upper limit, which is all that the rows say past their last point; 1 without rows. */
double band_last_limit(const band *b);

/* The row as a constraint, in the file's own x. `threshold` spells the threshold. */
void band_print_row(FILE *out, const band *b, const band_row *r, const char *threshold);

#endif
