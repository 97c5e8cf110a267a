/* If the observations are independent, those above a level fall on a random subset of the rows,
 * whatever the law and its ties. So the number of short gaps between them has a known law. */
#include "calibrate/clusters.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { FEWEST_EXCEEDANCES = 8, LEVELS = 3, REACHES = 2 };

static const double false_alarm = 2e-3; /* shared by all the tests */
static const double harmless_index = 0.85;

typedef struct {
    double *items; /* from one exceedance to the next, in rows */
    size_t count;
    double rows;
} gap_list;

/* Also a file that is sorted within a few groups, or but for a few rows. */
static bool is_sorted(const sample *s)
{
    size_t rises = 0, falls = 0;
    for (size_t i = 1; i < s->count; i++) {
        rises += s->series[i] > s->series[i - 1];
        falls += s->series[i] < s->series[i - 1];
    }
    return 20 * rises <= falls || 20 * falls <= rises;
}

static gap_list gaps_above(const sample *s, const filler_list *ignored, double level)
{
    gap_list gaps = {0};
    double latest = 0;
    for (size_t i = 0; i < s->count; i++) {
        if (ties_is_filler(ignored, s->series[i]))
            continue;
        gaps.rows++;
        if (s->series[i] <= level)
            continue;
        if (latest)
            APPEND(gaps.items, gaps.count, gaps.rows - latest);
        latest = gaps.rows;
    }
    return gaps;
}

static double log_choose(double n, double k)
{
    return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1);
}

/* The share of gaps longer than `reach`, for independent observations. */
static double share_apart(const gap_list *gaps, double reach)
{
    return pow(1 - (double)(gaps->count + 1) / gaps->rows, reach);
}

/* The chance that just k gaps are up to `reach`. For neighbours that is the exact law of the number
 * of runs. Else it is the binomial law, which is wider than the truth as the gaps have a fixed sum.
 */
static double chance_of_close(const gap_list *gaps, double reach, double k)
{
    double count = (double)gaps->count, apart = share_apart(gaps, reach);
    if (reach == 1)
        return exp(log_choose(count, k) + log_choose(gaps->rows - count, count + 1 - k) -
                   log_choose(gaps->rows, count + 1));
    return exp(log_choose(count, k) + k * log1p(-apart) + (count - k) * log(apart));
}

static bool are_too_many(const gap_list *gaps, double reach, size_t close)
{
    if ((double)close <= (double)gaps->count * (1 - share_apart(gaps, reach)))
        return false;
    double chance = 0, term = 1;
    for (size_t k = close; k <= gaps->count && term > 1e-9 * chance; k++) {
        term = chance_of_close(gaps, reach, (double)k);
        chance += term;
    }
    return chance < false_alarm / (LEVELS * REACHES);
}

/* Ferro and Segers' intervals estimator (2003), which needs no length for a cluster. */
static double intervals_estimate(const gap_list *gaps)
{
    double sum = 0, products = 0;
    for (size_t i = 0; i < gaps->count; i++) {
        sum += gaps->items[i] - 1;
        products += (gaps->items[i] - 1) * (gaps->items[i] - 2);
    }
    return products > 0 ? 2 * sum * sum / ((double)gaps->count * products) : 1;
}

/* The extremal index, if there are clearly too many gaps up to `reach`; else 1. It is the lesser
 * of that estimate and the runs estimate, which is taken relative to what chance gives. */
static double index_within(const gap_list *gaps, double reach)
{
    size_t close = 0;
    for (size_t i = 0; i < gaps->count; i++)
        close += gaps->items[i] <= reach;
    if (!are_too_many(gaps, reach, close))
        return 1;
    double runs = (1 - (double)close / (double)(gaps->count + 1)) / share_apart(gaps, reach);
    return fmin(fmin(runs, intervals_estimate(gaps)), 1);
}

static double index_above(const sample *s, const filler_list *ignored, double level)
{
    gap_list gaps = gaps_above(s, ignored, level);
    double index = 1, mean_gap = gaps.rows / (double)(gaps.count + 1);
    if (gaps.count + 1 >= FEWEST_EXCEEDANCES && mean_gap >= 2)
        index = fmin(index_within(&gaps, 1), index_within(&gaps, fmax(2, round(mean_gap / 3))));
    free(gaps.items);
    return index;
}

clustering clusters_find(const sample *s, const filler_list *ignored)
{
    static const double shares[LEVELS] = {0.02, 0.08, 0.2};
    sample core = ties_without_outer_codes(s);
    if (!s->series || is_sorted(s))
        return (clustering){false, 1};
    double least = 1;
    for (int i = 0; i < LEVELS; i++)
        least = fmin(least, index_above(s, ignored, sample_quantile(&core, 1 - shares[i])));
    return least < harmless_index ? (clustering){true, least} : (clustering){false, 1};
}
