#include "calibrate/tail_fit.h"

#include "base/digits.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { FEWEST_FOR_HILL = 5, FEWEST_FOR_HINT = 20, FEWEST_FOR_FIT = 10, MOST_FITTED = 2000 };
enum { MOST_CANDIDATES = 80 };

/* Wilson and Hilferty's quantile of a Gamma(count) variable over its mean, at the normal score z.
 */
static double gamma_ratio(double count, double z)
{
    return pow(1 - 1 / (9 * count) + z / (3 * sqrt(count)), 3);
}

hill_estimate hill_at(const sample *s, const flaws *f, size_t count)
{
    if (count >= s->count || count < f->cap_count + FEWEST_FOR_HILL)
        return (hill_estimate){0};
    /* Ties at the base would add to the count and nothing to the sum. */
    double next = s->values[s->count - count - 1], base = next + flaws_step_at(f, next) / 2;
    size_t first = sample_count_through(s, base);
    double sum = 0, exact = (double)(s->count - first) - (double)f->cap_count;
    if (!(base > 0) || exact < FEWEST_FOR_HILL)
        return (hill_estimate){0};
    for (size_t i = first; i < s->count; i++)
        sum += log1p((s->values[i] - base) / base);
    double estimate = exact / sum;
    if (!isnormal(estimate))
        return (hill_estimate){0};
    return (hill_estimate){s->count - first, estimate, estimate * gamma_ratio(exact, -1.645),
                           estimate * gamma_ratio(exact, 1.645)};
}

hill_estimate hill_hint(const sample *s, const flaws *f)
{
    size_t count = f->cap_count + (size_t)fmax(FEWEST_FOR_HINT, round(sqrt((double)s->count)));
    hill_estimate h = hill_at(s, f, count < s->count / 2 ? count : s->count / 2);
    char *low = digits_rounded(h.low, 2, -1);
    h.low = strtod(low, NULL);
    free(low);
    return h;
}

char *hill_describe(hill_estimate h)
{
    if (!h.count)
        return NULL;
    return memory_format(
        "Hill's estimator on the %zu most extreme observations puts the index at %.3g, with a "
        "lower 95%% limit of %g. That is only a hint: unless the tail is exactly Pareto it is "
        "often too high, and then so low a bound is wrong.",
        h.count, h.estimate, h.low);
}

/* The mean of log(1 + theta y), which is the likeliest shape where shape/scale is theta. */
static double shape_at(const double *excesses, int count, double theta)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += log1p(theta * excesses[i]);
    return sum / count;
}

/* Zhang and Stephens' estimator (2009): the mean of a grid of thetas, weighted by their profile
 * likelihood. Unlike the maximum, it always exists. The excesses rise, to 1. */
static double likely_theta(const double *excesses, int count)
{
    int candidates = (int)fmin(MOST_CANDIDATES, 20 + sqrt(count));
    double thetas[MOST_CANDIDATES], likelihoods[MOST_CANDIDATES], best = -INFINITY;
    for (int j = 0; j < candidates; j++) {
        thetas[j] = (sqrt(candidates / (j + 0.5)) - 1) / (3 * excesses[count / 4]) - 1;
        double shape = shape_at(excesses, count, thetas[j]);
        likelihoods[j] = count * (log(thetas[j] / shape) - shape - 1);
        best = fmax(best, likelihoods[j]);
    }
    double sum = 0, weights = 0;
    for (int j = 0; j < candidates; j++) {
        double weight = isnan(likelihoods[j]) ? 0 : exp(likelihoods[j] - best);
        sum += weight * thetas[j];
        weights += weight;
    }
    return sum / weights;
}

pareto_fit pareto_fit_above(const sample *s, double threshold)
{
    size_t first = sample_count_through(s, threshold), all = s->count - first;
    double largest = s->values[s->count - 1] - threshold, excesses[MOST_FITTED];
    if (all < FEWEST_FOR_FIT || s->values[first + all / 4] == s->values[s->count - 1] ||
        flaws_find(s).cap_count)
        return (pareto_fit){0};
    int count = all < MOST_FITTED ? (int)all : MOST_FITTED;
    for (int i = 0; i < count; i++)
        excesses[i] =
            (s->values[first + (2 * (size_t)i + 1) * all / (2 * (size_t)count)] - threshold) /
            largest;
    excesses[count - 1] = 1;
    double theta = likely_theta(excesses, count), shape = shape_at(excesses, count, theta);
    pareto_fit fit = {all, threshold, (double)all / (double)s->count, shape,
                      largest * shape / theta};
    return isnormal(fit.shape) && isnormal(fit.scale) ? fit : (pareto_fit){0};
}

double pareto_fit_survival(const pareto_fit *fit, double x)
{
    double reach = fit->shape * (x - fit->threshold) / fit->scale;
    return reach > -1 ? fit->share * exp(-log1p(reach) / fit->shape) : 0;
}
