#include "calibrate/density.h"

#include "base/limits.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
    BINS = 200,
    SPARE_DEGREES = 2, /* beyond the derivative, to fit the curvature that would be bias */
    TERMS = LIMIT_ORDER + SPARE_DEGREES + 1
};

/* Positions are u = (x - at) / bandwidth, from `left` in [-1, 0] up to 1. */
typedef struct {
    double bandwidth, left;
    double counts[BINS];
    double kernel[BINS];
} window;

/* A polynomial, as its values at the bins and its coefficients in u. */
typedef struct {
    double values[BINS];
    double coefficients[TERMS + 1];
} polynomial;

static double bin_width(const window *w)
{
    return (1 - w->left) / BINS;
}

static double bin_middle(const window *w, int bin)
{
    return w->left + (bin + 0.5) * bin_width(w);
}

/* The scale is the median excess over the point, which the body of the sample does not touch. The
 * window shrinks faster than least squared error asks, so that bias fades beside the noise. */
static void place_window(window *w, const sample *s, density_request r, size_t above)
{
    double scale = s->values[s->count - (above + 1) / 2] - r.at;
    int degree = r.derivative + SPARE_DEGREES;
    w->bandwidth = 2 * scale * pow((double)above / 100, -1.0 / (2 * degree + 1));
    /* A heavy tail steepens fast to the left, so take no more observations there than above. */
    size_t first = s->count > 2 * above ? s->count - 2 * above : 0;
    double start = fmax(r.floor, fmin(r.at, s->values[first]));
    w->left = fmax(-1, (start - r.at) / w->bandwidth);
}

/* Returns whether ties are so common that rounding moves the estimate as much as chance does. */
static bool fill_bins(window *w, const sample *s, double at)
{
    size_t first = sample_count_through(s, at + w->left * w->bandwidth);
    size_t passed = first;
    for (int bin = 0; bin < BINS; bin++) {
        double edge = at + (w->left + (bin + 1) * bin_width(w)) * w->bandwidth;
        size_t through = sample_count_through(s, edge);
        w->counts[bin] = (double)(through - passed);
        passed = through;
    }
    double count = (double)(passed - first);
    double enough = fmin(count / 2, 5 * sqrt(count));
    int distinct = 0;
    for (size_t i = first; i < passed && distinct < enough; distinct++)
        i = sample_count_through(s, s->values[i]);
    return distinct < enough;
}

/* The sum over orthonormal polynomials p of weight(u) p(u) [u^derivative]p, by their three-term
 * recurrence. Its integral against a polynomial density is that density's coefficient. */
static void build_kernel(window *w, int derivative)
{
    double weight[BINS];
    polynomial older = {0};
    polynomial current = {.coefficients = {1}};
    for (int bin = 0; bin < BINS; bin++) {
        double u = bin_middle(w, bin);
        weight[bin] = (1 - u * u) * (1 - u * u);
        current.values[bin] = 1;
        w->kernel[bin] = 0;
    }
    double older_norm = 1;
    for (int degree = 0; degree <= derivative + SPARE_DEGREES; degree++) {
        double norm = 0;
        double centre = 0;
        for (int bin = 0; bin < BINS; bin++) {
            double mass = weight[bin] * current.values[bin] * current.values[bin] * bin_width(w);
            norm += mass;
            centre += mass * bin_middle(w, bin);
        }
        centre /= norm;
        polynomial next;
        for (int bin = 0; bin < BINS; bin++) {
            double value = current.values[bin];
            w->kernel[bin] += weight[bin] * value * current.coefficients[derivative] / norm;
            next.values[bin] =
                (bin_middle(w, bin) - centre) * value - norm / older_norm * older.values[bin];
        }
        for (int j = 0; j <= TERMS; j++)
            next.coefficients[j] = (j ? current.coefficients[j - 1] : 0) -
                                   centre * current.coefficients[j] -
                                   norm / older_norm * older.coefficients[j];
        older = current;
        older_norm = norm;
        current = next;
    }
}

typedef struct {
    double sum, error;
} kernel_sum;

/* With a source, each bin's count is drawn afresh: the Poisson form of the bootstrap. */
static kernel_sum sum_kernel(const window *w, random_source *source)
{
    double sum = 0;
    double variance = 0;
    double peak = 0;
    for (int bin = 0; bin < BINS; bin++) {
        double count = w->counts[bin];
        double square = w->kernel[bin] * w->kernel[bin];
        if (source && count > 0)
            count = random_poisson(source, count);
        sum += count * w->kernel[bin];
        variance += count * square;
        peak = square > peak ? square : peak;
    }
    /* Allowing for one more observation at the kernel's peak keeps a sparse window honest. */
    return (kernel_sum){sum, sqrt(variance + peak)};
}

/* The studentized bootstrap interval, or the normal one on a side where that is wider. */
static interval bootstrap(const window *w, kernel_sum seen, density_request r,
                          random_source *source)
{
    double *pivots = memory_zeroed((size_t)r.replicates, sizeof *pivots);
    for (int i = 0; i < r.replicates; i++) {
        kernel_sum drawn = sum_kernel(w, source);
        pivots[i] = (drawn.sum - seen.sum) / drawn.error;
    }
    sample_sort(pivots, (size_t)r.replicates);
    int cut = (int)(r.alpha / 2 * r.replicates);
    double z = interval_normal_factor(r.alpha);
    interval result = {.estimate = seen.sum,
                       .low = seen.sum - fmax(z, pivots[r.replicates - 1 - cut]) * seen.error,
                       .high = seen.sum + fmax(z, -pivots[cut]) * seen.error};
    free(pivots);
    return result;
}

bool density_estimate_at(density_estimate *out, const sample *s, density_request request,
                         random_source *source)
{
    size_t above = s->count - sample_count_through(s, request.at);
    if (above < DENSITY_FEWEST)
        return false;
    window w;
    place_window(&w, s, request, above);
    double unit = 1 / ((double)s->count * w.bandwidth);
    for (int k = 1; k <= request.derivative; k++)
        unit *= k / w.bandwidth;
    if (!isnormal(unit))
        return false;
    out->coarse = fill_bins(&w, s, request.at);
    build_kernel(&w, request.derivative);
    kernel_sum seen = sum_kernel(&w, NULL);
    interval sums = bootstrap(&w, seen, request, source);
    double least = request.derivative ? -INFINITY : 0;
    out->interval = (interval){.estimate = fmax(least, unit * sums.estimate),
                               .low = fmax(least, unit * sums.low),
                               .high = unit * fmax(sums.high, least + seen.error)};
    out->standard_error = unit * seen.error;
    out->bandwidth = w.bandwidth;
    return isfinite(out->interval.low) && isfinite(out->interval.high);
}
