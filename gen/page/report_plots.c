#include "page/report_plots.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "page/html.h"
#include "page/plot.h"
#include "page/report_dual.h"
#include "page/tail_overlay.h"

#include <stdlib.h>

enum { GRID = 400, MOST_BARS = 16, MOST_DATA_POINTS = 200, MOST_SWEEP_POINTS = 1000 };

#define DEPTH 50.0 /* how far a log axis reaches below the lightest part of the distribution */

/* The stretch of the tail that the figures show, and the points at which curves are drawn. A length
 * is x less the threshold. */
typedef struct {
    const report_input *in;
    const solver_answer *answer;
    int order;
    double threshold;
    int facing;        /* -1 where the chance of falling below x is shown */
    size_t first, end; /* of the observations in the tail */
    axis x;
    double *lengths, *positions, *values;
    int count;
} view;

static bool is_ordinary(const tg_atom *atom)
{
    return atom->kind != TG_ESCAPING && atom->kind != TG_SPIKE;
}

static size_t exceedances(const view *v)
{
    return v->end - v->first;
}

static void include(double length, double *least, double *most)
{
    if (length > 0 && length < 1e300) {
        *least = fmin(*least, length);
        *most = fmax(*most, length);
    }
}

static void take_in(double x, double *low, double *high)
{
    if (fabs(x) < 1e300) {
        *low = fmin(*low, x);
        *high = fmax(*high, x);
    }
}

/* Holds the atoms, the cuts of the objective and the data. It is chosen as for an upper tail. */
static axis tail_axis(const view *v)
{
    const reduction *r = &v->in->solution->reduction;
    const cell_list *cells = &r->rows[r->row_count].cells;
    double a = r->direction * v->threshold, least = INFINITY, most = 0;
    bool has_index = r->problem->index.alpha; /* whose atoms go on almost without end */
    for (int i = 0; i < v->answer->atom_count && !has_index; i++)
        include(fabs(v->answer->atoms[i].length), &least, &most);
    for (int i = 0; i < cells->count && !r->level; i++)
        include(expr_approximate(cells->items[i].low.items[0].at) - a, &least, &most);
    if (r->level)
        include(r->direction * v->answer->bound - a, &least, &most);
    if (exceedances(v) > 0)
        include(r->direction * v->in->sample->values[r->direction > 0 ? v->end - 1 : 0] - a, &least,
                &most);
    if (most == 0)
        least = most = fmax(fabs(a), 1);
    most *= has_index ? 3 : 1;
    axis x = {.label = "x"};
    if (a > 0 && most > 10 * a && least > a / 30)
        x = (axis){"x (log scale)", r->direction > 0 ? AXIS_LOG : AXIS_SIGNED_LOG, .unit = a / 30};
    else if (most > 30 * least && most > 10 * fabs(a))
        x = (axis){"x (log scale away from 0)", AXIS_SIGNED_LOG, .unit = fmax(least, most * 1e-30)};
    axis_fit(&x, a, a + (x.scale == AXIS_LINEAR ? 1.5 : 2) * most, 0);
    x.low = axis_value(&x, -0.025); /* room for an atom at the threshold */
    return r->direction > 0 ? x : (axis){x.label, x.scale, -x.high, -x.low, x.unit};
}

/* The same for a distribution that leaves its threshold both ways. */
static axis line_axis(const view *v)
{
    const reduction *r = &v->in->solution->reduction;
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < v->answer->atom_count; i++)
        take_in(v->answer->atoms[i].x, &low, &high);
    for (const tail_side *own = r->sides; own < r->sides + tail_count(r) && !r->level; own++)
        for (int i = 1; i < own->rows[r->row_count].cells.count; i++)
            take_in(own->direction *
                        expr_approximate(own->rows[r->row_count].cells.items[i].low.items[0].at),
                    &low, &high);
    take_in(r->level ? v->answer->bound : NAN, &low, &high);
    take_in(r->order > 0 ? v->threshold : NAN, &low, &high);
    for (int i = 0; i < 2 && exceedances(v) > 0; i++)
        take_in(v->in->sample->values[i ? v->end - 1 : 0], &low, &high);
    axis x = {.label = "x"};
    axis_fit(&x, low, high, 0.25);
    return x;
}

static void view_init(view *v, const report_input *in)
{
    const solution *s = in->solution;
    int direction = s->reduction.problem->direction;
    *v =
        (view){.in = in,
               .answer = &s->solver.answer,
               .order = s->reduction.order,
               .facing = s->reduction.level ? s->reduction.problem->sense : s->reduction.direction};
    v->threshold = expr_approximate(s->reduction.origin);
    if (in->sample) {
        v->first = direction > 0 ? sample_count_below(in->sample, v->threshold) : 0;
        v->end =
            direction >= 0 ? in->sample->count : sample_count_through(in->sample, v->threshold);
    }
    v->x = direction == 0 ? line_axis(v) : tail_axis(v);
    size_t room = GRID + 3 + 3 * (size_t)v->answer->atom_count;
    v->lengths = memory_zeroed(room, sizeof(double));
    v->positions = memory_zeroed(room, sizeof(double));
    v->values = memory_zeroed(room, sizeof(double));
    v->lengths[1] = 1e-9 * direction * (v->x.high - v->x.low);
    v->count = direction == 0 ? 0 : 2;
    for (int i = 0; i <= GRID; i++) {
        double length = axis_value(&v->x, (double)i / GRID) - v->threshold;
        if (direction * length > 0 || direction == 0)
            v->lengths[v->count++] = length;
    }
    /* Points on both sides of an atom keep the jumps upright. */
    for (int i = 0; i < v->answer->atom_count; i++)
        for (int side = -1; side <= 1 && is_ordinary(&v->answer->atoms[i]); side++)
            v->lengths[v->count++] =
                v->answer->atoms[i].length + side * 1e-9 *
                                                 (v->answer->atoms[i].length != 0 || direction != 0
                                                      ? v->answer->atoms[i].length
                                                      : v->x.high - v->x.low);
    sample_sort(v->lengths, (size_t)v->count);
    for (int i = 0; i < v->count; i++)
        v->positions[i] = v->threshold + v->lengths[i];
}

static void view_clear(view *v)
{
    free(v->lengths);
    free(v->positions);
    free(v->values);
}

static plot_series curve(const view *v, const char *label)
{
    return (plot_series){label,    PLOT_LINE,    PLOT_BLUE, false,
                         v->count, v->positions, v->values, NULL};
}

static const char *curve_name(const view *v)
{
    return v->in->solution->solver.status == TG_OPTIMAL ? "worst case" : "distribution found";
}

/* The density at t, over that at the threshold, under the extreme tail of this length. */
static double relative_density(int order, double length, double t)
{
    return t / length >= 0 && t / length <= 1 ? pow(1 - t / length, order - 1) : 0;
}

/* The share of that tail that lies at t or above. */
static double share_from(int order, double length, double t)
{
    if (t <= fmin(length, 0))
        return 1;
    if (t > fmax(length, 0))
        return 0;
    double beyond = pow(1 - t / length, order);
    return length > 0 ? beyond : 1 - beyond;
}

/* Fills in P(X >= x), its mirror image or the density, and returns a log axis that holds each part
 * of it. */
static axis evaluate_tail(view *v, bool density, const char *label)
{
    double low = INFINITY, high = 0;
    for (int i = 0; i < v->count; i++)
        v->values[i] = 0;
    for (int k = 0; k < v->answer->atom_count; k++) {
        const tg_atom *atom = &v->answer->atoms[k];
        if (density && (!is_ordinary(atom) || atom->length == 0))
            continue;
        double height = atom->probability * (density ? v->order / fabs(atom->length) : 1);
        if (!is_ordinary(atom) || (atom->x >= v->x.low && atom->x <= v->x.high))
            include(height, &low, &high);
        /* At a mode, the density is that just above it. */
        bool stops_short =
            density && atom->length < 0 && v->in->solution->reduction.problem->has_mode;
        for (int i = 0; i < v->count; i++) {
            if (stops_short && v->lengths[i] == 0)
                continue;
            v->values[i] +=
                height * (density ? relative_density(v->order, atom->length, v->lengths[i])
                                  : share_from(v->order, v->facing * atom->length,
                                               v->facing * v->lengths[i]));
            high = fmax(high, v->values[i]);
        }
    }
    bool ends_in_view = v->order > 0 && !v->in->solution->reduction.problem->index.alpha;
    return (axis){label, AXIS_LOG, high > 0 ? low / (ends_in_view ? DEPTH : 3) : 0.1,
                  high > 0 ? high : 1, 0};
}

static void widen(axis *y, const double *values, int count)
{
    for (int i = 0; i < count; i++)
        include(values[i], &y->low, &y->high);
    axis_fit(y, y->low, y->high, 0.06);
}

static void plot_density(FILE *out, view *v)
{
    const sample *s = v->in->sample;
    double left[MOST_BARS], right[MOST_BARS], height[MOST_BARS];
    int direction = v->in->solution->reduction.problem->direction;
    double low = exceedances(v) == 0 || direction > 0 ? v->threshold : s->values[v->first];
    double high = exceedances(v) == 0 || direction < 0 ? v->threshold : s->values[v->end - 1];
    bool has_data = low < high;
    int bars = has_data ? (int)fmin(MOST_BARS, ceil(2 * cbrt((double)exceedances(v)))) : 0;
    size_t passed = v->first;
    for (int i = 0; i < bars; i++) {
        double start = axis_position(&v->x, low);
        double step = (axis_position(&v->x, high) - start) / bars;
        left[i] = axis_value(&v->x, start + i * step);
        right[i] = axis_value(&v->x, start + (i + 1) * step);
        size_t through = i + 1 < bars ? sample_count_below(s, right[i]) : v->end;
        height[i] = ((double)through - (double)passed) / (double)s->count / (right[i] - left[i]);
        passed = through;
    }
    axis y = evaluate_tail(v, true, "density (log scale)");
    widen(&y, height, bars);
    plot_series series[] = {{"data", PLOT_BARS, PLOT_GREY, false, bars, left, height, right},
                            curve(v, curve_name(v))};
    plot_write(out, &(plot){"Density", NULL, v->x, y, series + !has_data, 1 + has_data, !s});
}

static void plot_point_masses(FILE *out, view *v)
{
    size_t room = 4 * (size_t)v->answer->atom_count;
    double *x = memory_zeroed(room, sizeof *x), *height = memory_zeroed(room, sizeof *height);
    int count = v->answer->atom_count;
    /* The tips come first, then each stem as its foot, its tip and a break. */
    for (int i = 0; i < count; i++) {
        const tg_atom *atom = &v->answer->atoms[i];
        int stem = count + 3 * i;
        x[i] = x[stem] = x[stem + 1] = atom->kind == TG_ESCAPING ? NAN : atom->x;
        height[i] = height[stem + 1] = atom->probability;
        x[stem + 2] = NAN;
    }
    axis y = evaluate_tail(v, false, "probability (log scale)");
    widen(&y, NULL, 0);
    plot_series series[] = {
        {NULL, PLOT_LINE, PLOT_BLUE, false, 3 * count, x + count, height + count, NULL},
        {curve_name(v), PLOT_DOTS, PLOT_BLUE, false, count, x, height, NULL}};
    plot_write(out, &(plot){"Point masses", NULL, v->x, y, series, 2, !v->in->sample});
    free(x);
    free(height);
}

/* Takes each of the outermost observations, and ever fewer of the rest. */
static int data_survival(const view *v, double *x, double *share)
{
    const sample *s = v->in->sample;
    double total = (double)exceedances(v);
    int count = 0;
    for (size_t top = 1; top <= exceedances(v) && count < MOST_DATA_POINTS; count++) {
        x[count] = s->values[v->facing > 0 ? s->count - top : top - 1];
        size_t beyond = v->facing > 0 ? s->count - sample_count_below(s, x[count])
                                      : sample_count_through(s, x[count]);
        share[count] = (double)beyond / (double)s->count;
        top = (size_t)fmax((double)top + 1, pow(total, (count + 1.0) / (MOST_DATA_POINTS - 1)));
    }
    return count;
}

static void plot_survival(FILE *out, view *v)
{
    const reduction *r = &v->in->solution->reduction;
    double x[MOST_DATA_POINTS], share[MOST_DATA_POINTS];
    double chance = r->level ? 1 - expr_approximate(r->level) : NAN;
    int points = data_survival(v, x, share), count = 0;
    axis y = evaluate_tail(v, false,
                           v->facing > 0 ? "P(X \u2265 x), log scale" : "P(X \u2264 x), log scale");
    include(chance, &y.low, &y.high);
    widen(&y, share, points);
    plot_series series[6];
    tail_overlay overlay;
    const band *limits =
        v->in->calibration ? calibration_band(v->in->calibration, v->facing) : NULL;
    if (limits)
        series[count++] = overlay_band(
            &overlay, v->in->plausible ? &v->in->plausible->band : limits, &v->x, v->facing);
    if (v->in->fit.count)
        series[count++] = overlay_fit(&overlay, &v->in->fit, &v->x, v->facing);
    if (points > 0)
        series[count++] =
            (plot_series){"data", PLOT_POINTS, PLOT_GREY, false, points, x, share, NULL};
    series[count++] = curve(v, curve_name(v));
    if (r->level)
        series[count++] = (plot_series){v->facing > 0 ? "1 \u2212 level" : "level",
                                        PLOT_LEVEL,
                                        PLOT_GREEN,
                                        true,
                                        1,
                                        .y = &chance};
    if (r->level && isfinite(v->answer->bound))
        series[count++] = (plot_series){r->problem->objective.kind == QUANTITY_VAR ? "VaR" : "ES",
                                        PLOT_MARKER,
                                        PLOT_ORANGE,
                                        true,
                                        1,
                                        .x = &v->answer->bound};
    plot_write(out, &(plot){v->facing > 0 ? "Survival function" : "Distribution function", NULL,
                            v->x, y, series, count, !v->in->sample});
}

void report_plot_distribution(FILE *out, const report_input *in)
{
    view v;
    view_init(&v, in);
    fputs(in->sample ? "<div>\n" : "<div class=\"grid\">\n", out);
    plot_survival(out, &v);
    overlay_describe_fit(out, &in->fit);
    (v.order > 0 ? plot_density : plot_point_masses)(out, &v);
    fputs("</div>\n", out);
    view_clear(&v);
}

void report_plot_dual(FILE *out, const report_input *in)
{
    view v;
    view_init(&v, in);
    size_t room = (size_t)v.answer->atom_count;
    double *x = memory_zeroed(room, sizeof *x), *touch = memory_zeroed(room, sizeof *touch);
    const double zero = 0;
    int atoms = 0;
    for (int i = 0; i < v.answer->atom_count; i++) {
        const tg_atom *atom = &v.answer->atoms[i];
        if (is_ordinary(atom))
            x[atoms++] = atom->length;
        else if (atom->kind == TG_SPIKE && atom->probability > 0)
            x[atoms++] = copysign(1e-9 * (v.x.high - v.x.low), atom->length);
    }
    report_dual_values(in->solution, v.lengths, v.count, v.values);
    report_dual_values(in->solution, x, atoms, touch);
    for (int i = 0; i < atoms; i++)
        x[i] += v.threshold;
    /* Without a least height, a function that is 0 throughout would show its rounding errors. */
    double top = 1e-6;
    for (int i = 0; i < v.count; i++)
        top = fmax(top, v.values[i]);
    axis y = {.label = "share of its terms", .low = -0.06 * top, .high = 1.06 * top};
    plot_series series[] = {{NULL, PLOT_LEVEL, PLOT_GREY, false, 1, .y = &zero},
                            curve(&v, "dual function"),
                            {"atoms", PLOT_DOTS, PLOT_ORANGE, false, atoms, x, touch, NULL}};
    plot_write(
        out, &(plot){v.order > 0 ? "Dual function, by where an extreme tail ends" : "Dual function",
                     NULL, v.x, y, series, atoms > 0 ? 3 : 2, false});
    free(x);
    free(touch);
    view_clear(&v);
}

static void note_sweep_gaps(FILE *out, const report_input *in, tg_status status)
{
    double low = INFINITY, high = -INFINITY;
    int count = 0;
    for (int i = 0; i < in->sweep_count; i++)
        if (in->sweep[i].status == status) {
            count++;
            low = fmin(low, in->sweep[i].value);
            high = fmax(high, in->sweep[i].value);
        }
    if (count > 0)
        html_element(out, "p class=\"warning\"",
                     "The status is \u201c%s\u201d at %d of %d points, with %s from %.6g to %.6g.",
                     status_name(status), count, in->sweep_count, in->sweep_param, low, high);
}

void report_plot_sweep(FILE *out, const report_input *in)
{
    int count = in->sweep_count < MOST_SWEEP_POINTS ? in->sweep_count : MOST_SWEEP_POINTS;
    double x[MOST_SWEEP_POINTS], bound[MOST_SWEEP_POINTS], loose[MOST_SWEEP_POINTS];
    double low = INFINITY, high = -INFINITY;
    bool has_loose = false;
    for (int i = 0; i < count; i++) {
        const sweep_point *p = &in->sweep[count > 1 ? i * (in->sweep_count - 1L) / (count - 1) : 0];
        bool has_bound = (p->status == TG_OPTIMAL || p->status == TG_INEXACT) && isfinite(p->bound);
        x[i] = p->value;
        bound[i] = has_bound ? p->bound : NAN;
        loose[i] = p->status == TG_INEXACT ? bound[i] : NAN;
        has_loose |= !isnan(loose[i]);
        low = fmin(low, bound[i]);
        high = fmax(high, bound[i]);
    }
    axis y = {.label = "bound"};
    if (low > 0 && high > 30 * low)
        y = (axis){.label = "bound (log scale)", .scale = AXIS_LOG};
    plot_series series[] = {
        {NULL, PLOT_LINE, PLOT_BLUE, false, count, x, bound, NULL},
        {NULL, PLOT_POINTS, PLOT_BLUE, false, count <= GRID / 4 ? count : 0, x, bound, NULL},
        {"inexact: safe, but perhaps loose", PLOT_POINTS, PLOT_ORANGE, false, count, x, loose,
         NULL}};
    if (low <= high)
        plot_write(out, &(plot){in->solution->reduction.problem->objective.text,
                                NULL,
                                {.label = in->sweep_param},
                                y,
                                series,
                                2 + has_loose,
                                false});
    if (count < in->sweep_count)
        html_element(out, "p class=\"note\"", "The plot takes %d of the %d points, evenly spaced.",
                     count, in->sweep_count);
    for (tg_status status = TG_INFEASIBLE; status <= TG_BAD_PARAMETER; status++)
        note_sweep_gaps(out, in, status);
}
