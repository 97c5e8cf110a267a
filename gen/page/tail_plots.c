#include "page/tail_plots.h"

#include "page/html.h"
#include "page/tail_overlay.h"

#include <math.h>

enum { POINTS = 200 };

/* Steps through every count near the start, and geometrically from there to `last`. */
static size_t count_after(size_t count, size_t last)
{
    return (size_t)fmax((double)count + 1, (double)count * pow((double)last, 1.0 / (POINTS - 40)));
}

void tail_plot_band(FILE *out, const sample *s, double threshold)
{
    double x[POINTS], share[POINTS], largest = s->values[s->count - 1], n = (double)s->count;
    size_t all = s->count - sample_count_below(s, threshold);
    if (largest <= threshold) {
        html_element(out, "p class=\"warning\"", "No observation lies beyond the threshold.");
        return;
    }
    int points = 0, count = 0;
    for (size_t top = 1; top <= all && points < POINTS; top = count_after(top, all), points++) {
        x[points] = s->values[s->count - top];
        share[points] = 1 - (double)sample_count_below(s, x[points]) / n;
    }
    axis across = {.label = "x"};
    if (threshold > 0 && largest > 4 * threshold)
        across = (axis){.label = "x (log scale)", .scale = AXIS_LOG};
    axis_fit(&across, threshold, largest + 0.5 * (largest - threshold), 0.01);
    band b;
    band_make(&b, s, (band_request){0.05, threshold, true});
    pareto_fit fit = pareto_fit_above(s, threshold);
    tail_overlay o;
    plot_series series[3];
    series[count++] = overlay_band(&o, &b, &across, 1);
    series[count++] = (plot_series){"data", PLOT_POINTS, PLOT_GREY, false, points, x, share, NULL};
    if (fit.count)
        series[count++] = overlay_fit(&o, &fit, &across, 1);
    axis up = {s->negated ? "P(X \u2264 x), log scale" : "P(X \u2265 x), log scale", AXIS_LOG,
               0.1 / n, fmin(1, 2.5 * (double)all / n), 0};
    html_element(out, "p",
                 "With 95%% confidence the whole true curve lies within the band, whatever the "
                 "law. Past the last observation the band is level: the data say no more.");
    plot_write_facing(out, &(plot){"The tail and its band", NULL, across, up, series, count, false},
                      s->negated);
    overlay_describe_fit(out, &fit);
}

void tail_plot_hill(FILE *out, const sample *s, const flaws *f)
{
    double counts[POINTS], estimate[POINTS], low[POINTS], high[POINTS];
    size_t last = s->count < 300 ? s->count / 2 : band_depth(s->count);
    int points = 0;
    for (size_t top = 1; top <= last && points < POINTS; top = count_after(top, last)) {
        hill_estimate h = hill_at(s, f, top);
        counts[points] = (double)h.count;
        estimate[points] = h.estimate;
        low[points] = h.low;
        high[points] = h.high;
        points += h.count > 0;
    }
    if (points < 2) {
        html_element(out, "p class=\"warning\"",
                     "There are too few different %s observations to estimate a tail index.",
                     s->negated ? "negative" : "positive");
        return;
    }
    html_element(out, "p",
                 "Hill's estimate of the tail index, from ever more of the extreme observations. "
                 "It is level for a Pareto tail. A mean, and so an ES, is finite if the index is "
                 "above 1. What matters is its value beyond the left edge, which no sample shows.");
    const double zero = 0, one = 1;
    plot_series series[] = {
        {"95% limits, each way", PLOT_BAND, PLOT_BLUE, false, points, counts, low, high},
        {"estimate", PLOT_LINE, PLOT_BLUE, false, points, counts, estimate, NULL},
        {"index 1", PLOT_LEVEL, PLOT_ORANGE, true, 1, .y = &one},
        {NULL, PLOT_LEVEL, PLOT_GREY, false, 1, .y = &zero}};
    plot_write(out, &(plot){"Hill plot", NULL,
                            (axis){.label = "observations used (log scale)", .scale = AXIS_LOG},
                            (axis){.label = "tail index"}, series, 4, false});
}
