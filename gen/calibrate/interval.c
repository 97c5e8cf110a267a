#include "calibrate/interval.h"

#include "base/numbers.h"

#if __FLINT_RELEASE >= 30000
#include <flint/arb_hypgeom.h>
#else
#include <arb_hypgeom.h>
#endif

#include <math.h>

interval interval_negated(interval i)
{
    return (interval){-i.estimate, -i.high, -i.low};
}

double interval_normal_factor(double alpha)
{
    arb_t z;
    arb_init(z);
    arb_set_d(z, alpha);
    arb_hypgeom_erfcinv(z, z, 64);
    double factor = M_SQRT2 * arf_get_d(arb_midref(z), ARF_RND_UP);
    arb_clear(z);
    return factor;
}

static double log_choose(size_t n, size_t k)
{
    int sign;
    return lgamma_r((double)n + 1, &sign) - lgamma_r((double)k + 1, &sign) -
           lgamma_r((double)(n - k) + 1, &sign);
}

/* P(Binomial(n, p) <= k) for p >= k/n, where the terms fall away within O(sqrt(n)) steps. Arb's
 * incomplete beta function is the same number, but needs O(n) steps; the tests compare them. */
static double binomial_tail(size_t k, size_t n, double p)
{
    double term = exp(log_choose(n, k) + (double)k * log(p) + (double)(n - k) * log1p(-p));
    double sum = term;
    for (size_t j = k; j > 0 && term > 1e-17 * sum; j--) {
        term *= (double)j * (1 - p) / ((double)(n - j + 1) * p);
        sum += term;
    }
    return sum;
}

double interval_upper_limit(size_t hits, size_t trials, double miss)
{
    double level = miss * (1 - 1e-6); /* room for rounding in the sum */
    double low = (double)hits / (double)trials;
    double high = 1;
    while (high - low > 1e-15) {
        double middle = (low + high) / 2;
        if (binomial_tail(hits, trials, middle) > level)
            low = middle;
        else
            high = middle;
    }
    return high;
}

interval interval_of_probability(size_t hits, size_t trials, double alpha)
{
    return (interval){.estimate = (double)hits / (double)trials,
                      .low = 1 - interval_upper_limit(trials - hits, trials, alpha / 2),
                      .high = interval_upper_limit(hits, trials, alpha / 2)};
}

mean_summary mean_summarize(const double *terms, size_t given, size_t count)
{
    mean_summary m = {.count = count};
    double scale = 0; /* dividing by it keeps the cubes finite */
    for (size_t i = 0; i < given; i++)
        scale = fmax(scale, fabs(terms[i]));
    if (scale == 0)
        return m;
    double n = (double)count;
    double sum = 0;
    double sizes = 0;
    double squares = 0;
    for (size_t i = 0; i < given; i++) {
        double term = terms[i] / scale;
        sum += term;
        sizes += fabs(term);
        squares += term * term;
    }
    double mean = sum / n;
    double second = (double)(count - given) * mean * mean;
    double third = -second * mean;
    for (size_t i = 0; i < given; i++) {
        double deviation = terms[i] / scale - mean;
        second += deviation * deviation;
        third += deviation * deviation * deviation;
    }
    m.mean = scale * mean;
    m.largest[0] = 1 / sizes;
    m.largest[1] = 1 / squares;
    if (second > 0) {
        m.standard_error = scale * sqrt(second / (n * (n - 1)));
        m.skewness = third / pow(second, 1.5);
    }
    return m;
}

/* Hall (1992) removes the skewness s of the studentized mean T by the rising cubic
 * T + s T^2 / 3 + s^2 T^3 / 27 + s / 6. This is the -T at which that equals -z. */
static double hall_factor(double z, double s)
{
    return s < 1e-6 ? z : 3 * (1 - cbrt(1 - s * (z + s / 6))) / s;
}

interval interval_of_mean(const mean_summary *m, double alpha)
{
    double z = interval_normal_factor(alpha);
    double wide = fmax(z, hall_factor(z, fabs(m->skewness)));
    return (interval){.estimate = m->mean,
                      .low = m->mean - (m->skewness < 0 ? wide : z) * m->standard_error,
                      .high = m->mean + (m->skewness > 0 ? wide : z) * m->standard_error};
}
