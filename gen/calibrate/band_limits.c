/* The P(x > X_k) are the order statistics of n uniform draws. If N(p) counts those up to p, an
 * upper limit at rank k holds where N(high) >= k, and a lower one where N(low) < k. Given that
 * N(1) = n, the count is a Poisson process, so the chance that all hold follows by carrying its
 * distribution from limit to limit and striking out the counts that break each. */
#include "calibrate/band_limits.h"

#include "base/memory.h"
#include "calibrate/interval.h"

#include <math.h>
#include <stdlib.h>

/* Higher ranks lie so far apart that Bonferroni's bound loses little, and it costs no time. */
enum { MOST_CARRIED_RANK = 4096, ROUNDS = 6 };

typedef struct {
    double at;
    size_t rank;
    bool is_upper;
} barrier;

/* The chances of the counts from `first` on. What is cut off counts as a failure, which is safe. */
typedef struct {
    double *chances;
    size_t first, length;
} counts;

size_t band_depth(size_t observations)
{
    size_t third = (observations + 2) / 3, least = third < 30 ? third : 30;
    return observations / 5 > least ? observations / 5 : least;
}

static double log_poisson(double count, double mean)
{
    int sign;
    return (count > 0 ? count * log(mean) : 0) - mean - lgamma_r(count + 1, &sign);
}

static counts counts_around(double mean)
{
    double reach = 8 * sqrt(mean) + 16;
    counts c = {.first = (size_t)fmax(mean - reach, 0)};
    c.length = (size_t)(mean + reach) - c.first + 1;
    c.chances = memory_zeroed(c.length, sizeof *c.chances);
    return c;
}

/* Adds a Poisson count of mean `rise`, after which the mean is `total`. */
static void advance(counts *c, double rise, double total)
{
    counts step = counts_around(rise), next = counts_around(total);
    for (size_t j = 0; j < step.length; j++)
        step.chances[j] = exp(log_poisson((double)(step.first + j), rise));
    for (size_t i = 0; i < c->length; i++) {
        size_t least = c->first + i + step.first;
        for (size_t j = least < next.first ? next.first - least : 0;
             c->chances[i] > 0 && j < step.length && least + j < next.first + next.length; j++)
            next.chances[least + j - next.first] += c->chances[i] * step.chances[j];
    }
    free(step.chances);
    free(c->chances);
    *c = next;
}

static double chance_of_passing(const barrier *barriers, int count, size_t observations)
{
    double n = (double)observations, reached = 0, sum = 0;
    counts c = counts_around(0);
    c.chances[0] = 1;
    for (const barrier *b = barriers; b < barriers + count; b++) {
        advance(&c, n * (b->at - reached), n * b->at);
        reached = b->at;
        for (size_t i = 0; i < c.length; i++)
            if ((c.first + i >= b->rank) != b->is_upper)
                c.chances[i] = 0;
    }
    for (size_t i = 0; i < c.length && c.first + i <= observations; i++)
        sum += c.chances[i] *
               exp(log_poisson(n - (double)(c.first + i), n * (1 - reached)) - log_poisson(n, n));
    free(c.chances);
    return sum;
}

static int by_place(const void *left, const void *right)
{
    const barrier *a = left, *b = right;
    return (a->at > b->at) - (a->at < b->at);
}

static double chance_of_failing(const band_limits *l, size_t observations, bool two_sided)
{
    barrier barriers[2 * BAND_RANKS];
    int count = 0;
    double rest = 0;
    for (const rank_limits *r = l->items; r < l->items + l->count; r++) {
        if (r->rank > MOST_CARRIED_RANK) {
            rest += (1 + two_sided) * l->eta;
            continue;
        }
        barriers[count++] = (barrier){r->high, r->rank, true};
        if (two_sided)
            barriers[count++] = (barrier){r->low, r->rank, false};
    }
    qsort(barriers, (size_t)count, sizeof *barriers, by_place);
    double rounding = 1e-10 + 2e-14 * (double)observations; /* of logarithms near n log n */
    return 1 - chance_of_passing(barriers, count, observations) + rest + rounding;
}

/* The quantiles of Beta(k, n - k + 1) are Clopper and Pearson's limits for k and for k - 1 hits. */
static void set_limits(band_limits *l, size_t observations, double eta, bool two_sided)
{
    l->eta = eta;
    for (rank_limits *r = l->items; r < l->items + l->count; r++) {
        r->high = interval_upper_limit(r->rank - 1, observations, eta);
        r->low =
            two_sided ? 1 - interval_upper_limit(observations - r->rank, observations, eta) : 0;
    }
}

/* From Bonferroni's eta upward. The chance of failing is nearly proportional to eta, and concave,
 * so each round comes closer from below. */
band_limits band_limits_find(size_t observations, double alpha, bool two_sided)
{
    band_limits best = {0};
    double depth = (double)band_depth(observations);
    for (int i = 0; i < BAND_RANKS; i++) {
        size_t rank = (size_t)round(pow(depth, i / (BAND_RANKS - 1.0)));
        if (i == 0 || rank > best.items[best.count - 1].rank)
            best.items[best.count++].rank = rank;
    }
    set_limits(&best, observations, fmin(alpha / ((1 + two_sided) * best.count), 0.4), two_sided);
    double failing = chance_of_failing(&best, observations, two_sided);
    for (int round = 0; round < ROUNDS && failing < (1 - 2e-5) * alpha; round++) {
        band_limits trial = best;
        set_limits(&trial, observations, fmin((1 - 1e-5) * best.eta * alpha / failing, 0.4),
                   two_sided);
        failing = chance_of_failing(&trial, observations, two_sided);
        if (failing <= alpha)
            best = trial;
    }
    return best;
}

/* That limit is 1 - eta^(1/n), and eta hardly changes with n. */
double band_observations_needed(double chance, double alpha, bool two_sided)
{
    double needed = log(alpha / BAND_RANKS) / log1p(-chance);
    double eta = band_limits_find((size_t)fmin(fmax(needed, 1), 1e7), alpha, two_sided).eta;
    return ceil(log(eta) / log1p(-chance));
}
