/* One panel of a fitted table: a series of the function, integrated, in the form of tg_table. */
#include "../curves/tg_panels.h"
#include "tg_programs.h"

enum { TG_PANEL_TRIES = 400 };

/* Takes the function as a polynomial about the left edge, with a bound on its error. */
static int tg_store_panel(tg_instance *in, tg_fitting *f, double right, const double *c, int degree,
                          double error)
{
    int order = TG_ORDER(in), top = f->table->degree;
    if (f->fitted->panel_count >= f->room)
        return 0;
    double *stored = (double *)tg_panel_at(in, f->table, f->fitted->panel_count);
    double *own = stored + 1, *own_error = stored + top + 2, total = 0;
    double next[TG_MAX_ORDER + TG_SERIES_DEGREE + 1] = {0},
                                                  next_error[TG_MAX_ORDER + TG_SERIES_DEGREE + 1] =
                                                      {0};
    double share = tg_inverse_factorial(order), width = right - f->at;
    for (int k = 0; k < order; k++) {
        next[k] = own[k] = f->carried[k];
        next_error[k] = own_error[k] = f->carried_error[k];
    }
    own_error[order] = 1.001 * share * error + TG_TINY;
    for (int k = 0; k + order <= top; k++) {
        next[k + order] = own[k + order] = k <= degree ? share * c[k] : 0;
        next_error[k + order] = k == 0 ? own_error[order] : 0;
        share *= (k + 1) * tg_reciprocal(k + 1 + order);
        total += fabs(own[k + order]);
    }
    if (order > 0)
        tg_shift_with_error(next, next_error, order + degree, order, width, DBL_EPSILON * width);
    for (int k = 0; k < order; k++) {
        f->carried[k] = next[k];
        f->carried_error[k] = next_error[k] + TG_TINY;
        total += fabs(next[k]) + next_error[k];
    }
    if (!(total + error <= DBL_MAX))
        return 0;
    stored[0] = f->at;
    stored[tg_panel_size(in, f->table)] = f->at = right;
    f->fitted->panel_count++;
    return 1;
}

TG_SHARED int tg_store_flat_panel(tg_instance *in, tg_fitting *f, double right, tg_number value)
{
    return tg_store_panel(in, f, right, &value.value, 0,
                          tg_radius(value) + (TG_ORDER(in) + 2) * DBL_EPSILON * fabs(value.value));
}

/* The series has its left edge at s = -lead, and s runs over at most 2 from there. So every
 * rounding, here and in the integration, is a share of the series at s = 3. */
static int tg_store_series(tg_instance *in, tg_fitting *f, double right, tg_series *s, double lead,
                           double radius)
{
    double *c = s->c, spread = 0, lost = 0, power = 1, reach = 1, inverse = 1 / radius;
    for (int k = s->degree; k >= 1; k--)
        spread = 3.001 * (spread + fabs(c[k]));
    c[0] = s->centre.value;
    double noise = (6 * s->degree + TG_ORDER(in) + 4) * TG_ROUNDOFF * spread +
                   (s->degree + TG_ORDER(in) + 4) * TG_ROUNDOFF * fabs(c[0]);
    tg_shift(c, s->degree, s->degree, -lead);
    for (int k = 0; k <= s->degree; k++, power *= inverse, reach *= 2.001) {
        int underflows = fabs(c[k] * power) < 1e-280;
        lost += underflows ? fabs(c[k]) * reach : 0;
        c[k] = underflows ? 0 : c[k] * power;
    }
    return tg_store_panel(in, f, right, c, s->degree, s->error + noise + lost);
}

/* So that the powers of the width stay in range once it is integrated. May be below 1. */
TG_HOT int tg_degree_for(const tg_instance *in, double radius)
{
    (void)in;
    return (int)tg_smaller(TG_SERIES_DEGREE, 880 / (fabs(logb(radius)) + 2) - TG_ORDER(in));
}

/* Rounding does not count against a panel, since a narrower one would have as much. */
TG_SHARED int tg_fit_panel(tg_instance *in, tg_fitting *f, double limit)
{
    for (int tries = 0; tries < TG_PANEL_TRIES; tries++) {
        double right = f->at + 1.15 * f->step < limit ? f->at + f->step : limit;
        double half = 0.5 * (right - f->at), middle = f->at + half;
        double radius = half * (1 + 4 * TG_PANEL_OVERLAP) + 2 * DBL_EPSILON * right;
        int degree = tg_degree_for(in, radius);
        if (!(half > 1e-8 * f->at) || degree < 1 || !tg_spend_work(in))
            return 0;
        tg_series *s =
            tg_series_of(in, f->table->program, tg_add(f->start, tg_exact(middle)), radius, degree);
        if (!tg_make_plain(s, degree)) {
            f->step = tries < 4 ? half : 0.25 * half;
            continue;
        }
        double size = fabs(s->centre.value) + 0.1 * s->size;
        double floor = f->at < 1e-6 * f->length ? f->end_floor : f->floor;
        double allowed = tg_larger(tg_larger(f->accuracy * size, floor), s->error - s->shortfall);
        double ratio = allowed / s->shortfall, growth = 8;
        if (ratio < 1e15)
            growth = tg_larger(0.93 * pow(ratio, tg_reciprocal(degree + 1)), 0.4);
        if (!(s->shortfall <= allowed)) {
            f->step = 2 * half * (isnan(ratio) ? 0.4 : tg_smaller(growth, tries < 2 ? 0.85 : 0.6));
            continue;
        }
        /* A width that was just right keeps pace with a function on a logarithmic scale. */
        double trend = f->last_width > 0 ? 2 * half * growth / f->last_width : 1;
        f->last_width = 2 * half * growth;
        f->step = f->last_width * tg_smaller(tg_larger(trend, 0.7), tries > 0 ? 1 : 2.5);
        if (s->degree == 0 && tries == 0)
            f->step = tg_larger(f->step, 6 * half);
        f->first_size = f->first_size > 0 ? f->first_size : tg_larger(size, 1e-30);
        f->last_size = size;
        return tg_store_series(in, f, right, s, (middle - f->at) / radius, radius);
    }
    return 0;
}
