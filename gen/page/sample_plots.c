#include "page/sample_plots.h"

#include "base/memory.h"
#include "calibrate/density.h"
#include "page/html.h"
#include "page/plot.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_BARS = 40, DENSITY_POINTS = 70, POINTS = 240, REPLICATES = 300, FEWEST_EXCESSES = 5 };

typedef struct {
    double x[POINTS], y[POINTS], low[POINTS], high[POINTS];
    int count;
} curve;

static void add_point(curve *c, double x, interval y)
{
    c->x[c->count] = x;
    c->y[c->count] = y.estimate;
    c->low[c->count] = y.low;
    c->high[c->count++] = y.high;
}

/* An axis for the observations in [low, high], stretched where a long tail would crush the rest. */
static axis value_axis(const sample *s, double low, double high)
{
    double spread = sample_quantile(s, 0.75) - sample_quantile(s, 0.25);
    axis a = {.label = "x", .low = low, .high = high};
    if (high - low > 10 * spread && low > 0 && high > 10 * low) {
        a.label = "x (log scale)";
        a.scale = AXIS_LOG;
    } else if (high - low > 20 * spread && spread > 0 && low <= 0) {
        a.label = "x (log scale away from 0)";
        a.scale = AXIS_SIGNED_LOG;
        a.unit = spread;
    }
    return a;
}

static axis with_margin(axis a)
{
    axis_fit(&a, a.low, a.high, 0.015);
    return a;
}

static plot_series threshold_marker(const double *threshold)
{
    return (plot_series){"suggested threshold", PLOT_MARKER, PLOT_ORANGE, true, 1, .x = threshold};
}

static void plot_histogram(FILE *out, const sample *s, axis x, double threshold)
{
    curve bars = {.count = (int)fmin(MOST_BARS, ceil(2 * cbrt((double)s->count)))};
    size_t passed = 0;
    for (int i = 0; i < bars.count; i++) {
        bars.x[i] = axis_value(&x, (double)i / bars.count);
        bars.high[i] = axis_value(&x, (i + 1.0) / bars.count);
        size_t through = i + 1 < bars.count ? sample_count_below(s, bars.high[i]) : s->count;
        bars.y[i] = (double)(through - passed) / (double)s->count / (bars.high[i] - bars.x[i]);
        passed = through;
    }
    plot_series series[] = {
        {NULL, PLOT_BARS, PLOT_BLUE, false, bars.count, bars.x, bars.y, bars.high},
        threshold_marker(&threshold)};
    axis y = {.label = "density"};
    if (x.scale != AXIS_LINEAR)
        y = (axis){.label = "density (log scale)", .scale = AXIS_LOG};
    plot_write_facing(out, &(plot){"Histogram", NULL, with_margin(x), y, series, 2, true},
                      s->negated);
}

/* Steps through every count near the start, and geometrically from there to `last`. */
static size_t next_count(size_t count, size_t last)
{
    size_t next = (size_t)ceil((double)count * pow((double)last, 1.0 / (POINTS - 2)));
    next = next > count ? next : count + 1;
    return count < last && next > last ? last : next;
}

static void plot_survival(FILE *out, const sample *s, axis x, double threshold)
{
    curve c = {0};
    for (size_t top = 1; top <= s->count && c.count < POINTS; top = next_count(top, s->count)) {
        double value = s->values[s->count - top];
        double share = (double)(s->count - sample_count_below(s, value)) / (double)s->count;
        add_point(&c, value, (interval){.estimate = share});
    }
    plot_series series[] = {{NULL, PLOT_POINTS, PLOT_BLUE, false, c.count, c.x, c.y, NULL},
                            threshold_marker(&threshold)};
    axis y = {.label = "share (log scale)", .scale = AXIS_LOG};
    const char *title =
        s->negated ? "Share of observations at or below x" : "Share of observations at or above x";
    plot_write_facing(out, &(plot){title, NULL, with_margin(x), y, series, 2, true}, s->negated);
}

void sample_plot_distribution(FILE *out, const sample *s, double threshold)
{
    axis x = value_axis(s, s->values[0], s->values[s->count - 1]);
    fputs("<div class=\"grid\">\n", out);
    plot_histogram(out, s, x, threshold);
    plot_survival(out, s, x, threshold);
    fputs("</div>\n", out);
}

/* The sign is what matters in a derivative, so keep it legible where the band is narrowest. */
static axis density_axis(const curve *c, int derivative)
{
    static const char *const labels[][2] = {{"f(x)", "f(x), log scale"},
                                            {"f\u2032(x)", "f\u2032(x), log scale away from 0"},
                                            {"f\u2033(x)", "f\u2033(x), log scale away from 0"}};
    double least = INFINITY;
    double most = 0;
    for (int i = 0; i < c->count; i++) {
        least = fmin(least, fmax(fabs(c->low[i]), fabs(c->high[i])));
        most = fmax(most, fmax(fabs(c->low[i]), fabs(c->high[i])));
    }
    if (most < 20 * least)
        return (axis){.label = labels[derivative][0]};
    if (derivative)
        return (axis){labels[derivative][1], AXIS_SIGNED_LOG, .unit = least / 2};
    return (axis){labels[0][1], AXIS_LOG, .low = least / 5, .high = 1.5 * most};
}

static void plot_derivative(FILE *out, const sample *s, axis x, int derivative, double threshold,
                            uint64_t seed)
{
    const char *const titles[] = {"Density",
                                  s->negated
                                      ? "Slope of the density: above 0 where it is increasing"
                                      : "Slope of the density: below 0 where it is decreasing",
                                  "Curvature of the density: above 0 where it is convex"};
    const double zero = 0;
    curve c = {0};
    for (int i = 0; i < DENSITY_POINTS; i++) {
        random_source source = {seed};
        double at = fmax(x.low, axis_value(&x, i / (DENSITY_POINTS - 1.0)));
        density_request request = {at, derivative, s->values[0], 0.05, REPLICATES};
        density_estimate d;
        if (!density_estimate_at(&d, s, request, &source))
            continue;
        add_point(&c, at,
                  s->negated && derivative == 1 ? interval_negated(d.interval) : d.interval);
    }
    plot_series series[] = {
        {"95% bootstrap band", PLOT_BAND, PLOT_BLUE, false, c.count, c.x, c.low, c.high},
        {"estimate", PLOT_LINE, PLOT_BLUE, false, c.count, c.x, c.y, NULL},
        threshold_marker(&threshold),
        {NULL, PLOT_LEVEL, PLOT_GREY, false, 1, .y = &zero}};
    plot_write_facing(out,
                      &(plot){titles[derivative], NULL, with_margin(x),
                              density_axis(&c, derivative), series, 4, false},
                      s->negated);
}

void sample_plot_density(FILE *out, const sample *s, double threshold, uint64_t seed)
{
    double low = fmin(threshold, sample_quantile(s, 0.25));
    double high = s->count > DENSITY_FEWEST + 1 ? s->values[s->count - DENSITY_FEWEST - 2] : low;
    if (s->count < 3 * (size_t)DENSITY_FEWEST || high <= low) {
        html_element(out, "p class=\"warning\"",
                     "There are too few different observations to estimate the density.");
        return;
    }
    html_element(out, "p",
                 "Choose a threshold beyond which the slope stays %s zero, and for a convex "
                 "shape the curvature above zero. Where a band holds zero, the data do not tell. "
                 "The curves run from the %s quartile to where about %d observations remain, "
                 "and each band holds point by point.",
                 s->negated ? "above" : "below", s->negated ? "upper" : "lower", DENSITY_FEWEST);
    for (int derivative = 0; derivative <= 2; derivative++)
        plot_derivative(out, s, value_axis(s, low, high), derivative, threshold, seed);
}

static curve mean_excesses(const sample *s)
{
    curve c = {0};
    double largest = s->values[s->count - 1];
    double range = largest - s->values[0];
    double mean = 0; /* Welford's update, in units of the range so that squares stay finite */
    double squares = 0;
    size_t wanted = FEWEST_EXCESSES;
    size_t last = s->count - 1 - s->count / 4; /* from the lower quartile on, as the density */
    for (size_t top = 1; top <= last && c.count < POINTS; top++) {
        double value = (s->values[s->count - top] - largest) / range;
        double step = value - mean;
        mean += step / (double)top;
        squares += step * (value - mean);
        double level = s->values[s->count - top - 1];
        if (top < wanted || level == s->values[s->count - top])
            continue;
        double excess = largest - level + range * mean;
        double error = 1.96 * range * sqrt(squares / (double)top / (double)(top - 1));
        add_point(&c, level, (interval){excess, fmax(0, excess - error), excess + error});
        wanted = next_count(top, last);
    }
    return c;
}

void sample_plot_mean_excess(FILE *out, const sample *s, double threshold)
{
    curve c = mean_excesses(s);
    if (c.count < 2) {
        html_element(out, "p class=\"warning\"",
                     "There are too few different observations to plot the mean excess.");
        return;
    }
    html_element(out, "p",
                 "The average distance from x of the observations %s x. It is level for an "
                 "exponential tail, grows in a straight line for a Pareto tail, and shrinks for a "
                 "light one. A steady trend beyond the threshold speaks for one kind of tail.",
                 s->negated ? "below" : "above");
    plot_series series[] = {
        {"95% normal band", PLOT_BAND, PLOT_BLUE, false, c.count, c.x, c.low, c.high},
        {"mean excess", PLOT_LINE, PLOT_BLUE, false, c.count, c.x, c.y, NULL},
        threshold_marker(&threshold)};
    plot_write_facing(out,
                      &(plot){s->negated ? "Mean excess below x" : "Mean excess over x", NULL,
                              (axis){.label = "x"}, (axis){.label = "mean excess"}, series, 3,
                              false},
                      s->negated);
}

static double *shuffled(const sample *s, uint64_t seed)
{
    random_source source = {seed};
    double *values = memory_zeroed(s->count, sizeof *values);
    for (size_t i = 0; i < s->count; i++) {
        size_t j = random_bits(&source) % (i + 1);
        values[i] = values[j];
        values[j] = s->values[i];
    }
    return values;
}

static curve running_ratios(const double *values, size_t count, double origin, double scale,
                            int power)
{
    curve c = {0};
    double largest = 0;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        double term = pow(fmax(0, values[i] - origin) / scale, power);
        largest = fmax(largest, term);
        sum += term;
        if ((i + 1) * POINTS >= ((size_t)c.count + 1) * count)
            add_point(&c, (double)i + 1, (interval){.estimate = largest / sum});
    }
    return c;
}

void sample_plot_maximum_to_sum(FILE *out, const sample *s, uint64_t seed,
                                double ratios[PLOTTED_MOMENTS])
{
    static const char *const labels[] = {"p = 1 (mean)", "p = 2 (variance)", "p = 3", "p = 4"};
    double *values = shuffled(s, seed);
    double largest = s->values[s->count - 1];
    /* Only the upper tail matters, so a long lower one must not count. */
    double median = sample_quantile(s, 0.5);
    double origin = s->values[0] >= 0 ? 0 : median < largest ? median : s->values[0];
    curve curves[PLOTTED_MOMENTS];
    plot_series series[PLOTTED_MOMENTS];
    for (int i = 0; i < PLOTTED_MOMENTS; i++) {
        const curve *c = &curves[i];
        curves[i] = running_ratios(values, s->count, origin, largest - origin, i + 1);
        series[i] = (plot_series){labels[i], PLOT_LINE, i, i % 2, c->count, c->x, c->y, NULL};
        ratios[i] = c->y[c->count - 1];
    }
    free(values);
    html_element(
        out, "p",
        "The largest p-th power of an excess %s %.6g, as a share of the sum of them all. It "
        "sinks to zero as the sample grows if and only if the moment of order p is finite.",
        s->negated ? "below" : "over", sample_as_written(s, origin));
    plot_write(out, &(plot){"Ratio of maximum to sum", NULL,
                            (axis){.label = "observations, in random order"},
                            (axis){.label = "maximum / sum", .low = 0, .high = 1.03}, series,
                            PLOTTED_MOMENTS, false});
}
