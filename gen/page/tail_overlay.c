#include "page/tail_overlay.h"

#include "page/html.h"

#include <math.h>

/* What the rows allow for P(x > t) between two neighbouring points of theirs. */
static void limits_between(const band *b, double from, double to, double *low, double *high)
{
    *low = 0;
    *high = 1;
    for (const band_row *r = b->rows; r < b->rows + b->count; r++) {
        if (r->is_upper && r->point <= from)
            *high = fmin(*high, r->limit);
        if (!r->is_upper && r->point >= to)
            *low = fmax(*low, r->limit);
    }
}

plot_series overlay_band(tail_overlay *o, const band *b, const axis *x, int sign)
{
    double points[2 * BAND_RANKS + 2] = {b->request.threshold};
    for (int i = 0; i < b->count; i++)
        points[i + 1] = b->rows[i].point;
    sample_sort(points, (size_t)b->count + 1);
    points[b->count + 1] = fmax(points[b->count], sign > 0 ? x->high : -x->low);
    int count = 0;
    for (int i = 0; i <= b->count; i++)
        for (int end = 0; end < 2 && points[i] < points[i + 1]; end++, count++) {
            o->step_x[count] = sign * points[i + end];
            limits_between(b, points[i], points[i + 1], &o->low[count], &o->high[count]);
        }
    return (plot_series){"band", PLOT_BAND, PLOT_BLUE, false, count, o->step_x, o->low, o->high};
}

plot_series overlay_fit(tail_overlay *o, const pareto_fit *fit, const axis *x, int sign)
{
    double start = axis_position(x, sign * fit->threshold), end = sign > 0;
    for (int i = 0; i < OVERLAY_POINTS; i++) {
        o->fit_x[i] = axis_value(x, start + (end - start) * i / (OVERLAY_POINTS - 1));
        o->fit[i] = pareto_fit_survival(fit, sign * o->fit_x[i]);
    }
    return (plot_series){"generalized Pareto fit (no bound)",
                         PLOT_LINE,
                         PLOT_PURPLE,
                         true,
                         OVERLAY_POINTS,
                         o->fit_x,
                         o->fit,
                         NULL};
}

void overlay_describe_fit(FILE *out, const pareto_fit *fit)
{
    if (fit->count)
        html_element(out, "p class=\"note\"",
                     "The generalized Pareto curve is a fit to %zu excesses, with shape %.3g and "
                     "scale %.4g. It is there for comparison: it is no bound, and the truth may "
                     "lie above it.",
                     fit->count, fit->shape, fit->scale);
}
