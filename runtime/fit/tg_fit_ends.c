/* The ends of a fitted table: the panel beside a singular point, the envelope far out, and the
 * leads from which the slack columns are made. */
#include "../curves/tg_panels.h"
#include "tg_programs.h"

TG_SHARED int tg_is_smooth_at(tg_instance *in, tg_program program, tg_number x)
{
    return tg_make_plain(tg_series_of(in, program, x, 0, 1), 1);
}

/* The expansion also holds where the panel overlaps the next. */
static tg_approach tg_beside(tg_number point, double unit, double width)
{
    return tg_approach_to(point, unit, 0.999 * fabs(unit) / width);
}

TG_SHARED double tg_singular_panel(tg_instance *in, const tg_fitting *f, tg_number point,
                                   double unit, double narrowest, tg_number *range)
{
    double best = 0;
    for (int halvings = 3; ldexp(fabs(unit), -halvings) >= narrowest;
         halvings += 3 + halvings / 8) {
        double width = ldexp(fabs(unit), -halvings);
        tg_approach to = tg_beside(point, unit, width);
        to.is_rough = 1;
        const tg_expansion *e = tg_expansion_of(in, f->table->program, &to);
        if (e && e->count > 0 && tg_trend_of(&e->term[0]) == TG_ABOVE &&
            tg_sure_sign(e->term[0].size) != 0)
            break;
        tg_number own = e ? tg_expansion_range(&to, e) : tg_make(NAN, 0, 0);
        if (!tg_is_finite(own) || (best > 0 && !(own.error < 1.01 * range->error)))
            continue;
        *range = own;
        best = width;
        if (own.error <= tg_larger(f->accuracy * fabs(own.value), 100 * f->end_floor))
            break;
    }
    return best;
}

/* ---- The leads. ---- */

static void tg_set_lead(tg_instance *in, const tg_table *table, tg_end end, const tg_growth *g,
                        tg_number value)
{
    tg_number *lead = &in->input[table->leads - TG_FIRST_INPUT + (int)end * TG_FITTED_LEAD];
    const tg_number none = tg_exact(0);
    lead[0] = g ? g->stretch_rate : none;
    lead[1] = g ? g->rate : none;
    lead[2] = g ? g->power : tg_exact(end == TG_NEAR_SIDE ? -TG_ORDER(in) : 0);
    lead[3] = tg_exact(g ? g->stretch : 0);
    lead[4] = tg_exact(g ? g->logs : 0);
    lead[5] = tg_exact(value.value);
    lead[6] = tg_exact(value.error);
}

TG_SHARED void tg_clear_leads(tg_instance *in, const tg_table *table)
{
    tg_set_lead(in, table, TG_FAR_SIDE, NULL, tg_exact(0));
    tg_set_lead(in, table, TG_NEAR_SIDE, NULL, tg_exact(0));
}

static int tg_first_term_leads(const tg_expansion *e)
{
    int leads = 1;
    for (int i = 1; i < e->count; i++)
        leads &= tg_compare_growths(&e->term[0].growth, &e->term[i].growth) == TG_ABOVE;
    return leads;
}

/* A value that no double holds only has to keep its sign and stay extreme. Without a leading term
 * the function may outgrow every row, with either sign. */
static void tg_set_far_lead(tg_instance *in, const tg_table *table, const tg_expansion *e)
{
    tg_asymptote lead;
    if (!e || !tg_first_term_leads(e)) {
        lead.growth.stretch_rate = lead.growth.rate = lead.growth.power = tg_exact(1e100);
        lead.growth.stretch = 1e100;
        lead.growth.logs = 0;
        tg_set_lead(in, table, TG_FAR_SIDE, &lead.growth, tg_make(0, 0, 1));
    } else if (e->count > 0) {
        lead = e->term[0];
        double shift = lead.shift.value + lead.growth.rate.value * tg_threshold_of(in, table).value;
        double scale = exp(tg_smaller(tg_larger(shift, -400), 400));
        tg_set_lead(in, table, TG_FAR_SIDE, &lead.growth, tg_times(lead.size, tg_exact(scale)));
    }
}

TG_SHARED int tg_fit_envelope(tg_instance *in, const tg_table *table, double from, int is_rough)
{
    tg_fitted *fitted = tg_fitted_of(in, table);
    tg_approach to = tg_approach_to(tg_exact(0), 0, from);
    to.is_rough = is_rough;
    double blur = to.blur = in->programs.effort == 0 ? 0.25 : 0.02;
    const tg_expansion *e = tg_expansion_of(in, table->program, &to);
    fitted->envelope_from = e ? from : INFINITY;
    fitted->envelope_count = e ? e->count : 0;
    for (int i = 0; i < fitted->envelope_count; i++) {
        const tg_asymptote *a = &e->term[i];
        double doubt = tg_radius(a->shift) + 2 * DBL_EPSILON * fabs(a->shift.value);
        tg_number size =
            tg_times(a->size, doubt < 0.5 ? tg_make(1, 0, 2 * doubt) : tg_make(0.5, 0, 0.5));
        tg_monomial own = {a->growth, size.value, size.error,
                           a->shift.value + (doubt < 0.5 ? 0 : 1.001 * doubt)};
        fitted->envelope[i] = own;
    }
    if (e && to.has_blurred) {
        to.blur = 0;
        const tg_expansion *exact = tg_expansion_of(in, table->program, &to);
        to.blur = blur;
        e = exact ? exact : tg_expansion_of(in, table->program, &to);
    }
    tg_set_far_lead(in, table, e);
    return e != NULL;
}

/* Only the second effort goes deep, since that may use up the panels. */
static double tg_narrowest_start(const tg_instance *in, double unit)
{
    return tg_larger(ldexp(unit, in->programs.effort == 1 ? -130 : -70),
                     ldexp(1, -700 / (TG_ORDER(in) + 3)));
}

/* ---- A start at which the function is unbounded. ---- */

/* The term as size * X^power, with a power below 1. */
static int tg_as_power(const tg_approach *to, tg_asymptote *a)
{
    tg_growth *g = &a->growth;
    if (!tg_is_zero(g->rate) || g->stretch != 0 || g->logs != 0) {
        tg_asymptote other = *a;
        double power = tg_is_zero(g->rate) && g->stretch == 0 ? g->power.value : 0;
        g->stretch_rate = g->rate = a->size = a->shift = tg_exact(0);
        g->stretch = g->logs = 0;
        g->power = tg_exact(power + 0.25 * (1 - power));
        if (!tg_absorb(to, a, &other))
            return 0;
    }
    a->size = tg_coefficient_of(a);
    return tg_is_above(tg_exact(1), g->power, 0);
}

/* Adds the Taylor terms that powers of X = unit/v have gathered by v = width. Returns a bound on
 * the integral of their absolute values. */
static double tg_integrate_powers(const tg_instance *in, const tg_approach *to, tg_expansion e,
                                  double width, tg_number *taylor)
{
    double area = 0;
    (void)in;
    for (tg_asymptote *a = e.term; a < e.term + e.count; a++) {
        if (!tg_as_power(to, a))
            return NAN;
        tg_number own =
            tg_mul(a->size, tg_pow(tg_div(tg_exact(to->unit), tg_exact(width)), a->growth.power));
        for (int k = TG_ORDER(in) - 1; k >= 0; k--) {
            own = tg_div(tg_mul(own, tg_exact(width)),
                         tg_sub(tg_exact(TG_ORDER(in) - k), a->growth.power));
            taylor[k] = tg_add(taylor[k], tg_div(own, tg_exact(tg_factorial(k))));
            area += k == TG_ORDER(in) - 1 ? tg_magnitude(own) : 0;
        }
    }
    return area;
}

static void tg_set_singular_lead(tg_instance *in, const tg_fitting *f, const tg_approach *to,
                                 tg_asymptote lead)
{
    tg_number value =
        tg_mul(tg_coefficient_of(&lead), tg_pow(tg_exact(to->unit), lead.growth.power));
    for (int i = 1; i <= TG_ORDER(in); i++)
        value = tg_div(value, tg_sub(tg_exact(i), lead.growth.power));
    lead.growth.power = tg_sub(lead.growth.power, tg_exact(TG_ORDER(in)));
    tg_set_lead(in, f->table, TG_NEAR_SIDE, &lead.growth,
                tg_is_finite(value) ? value : tg_make(0, 0, 1));
}

/* The first panel holds the function's least size. On the other side its integral is only bounded,
 * by an error in the coefficient of v^(D-1). What it hands on to the next panel is accurate. */
static int tg_fit_unbounded_start(tg_instance *in, tg_fitting *f, double unit, int is_threshold)
{
    int order = TG_ORDER(in);
    for (int halvings = 20 + 15 * in->programs.effort;
         ldexp(unit, -halvings) >= tg_narrowest_start(in, unit); halvings += 5) {
        double width = ldexp(unit, -halvings);
        tg_number taylor[TG_MAX_ORDER + 1] = {{0, 0, 0, 0}};
        tg_approach to = tg_beside(f->start, unit, width);
        const tg_expansion *e = tg_expansion_of(in, f->table->program, &to);
        double area = e && e->count > 0 ? tg_integrate_powers(in, &to, *e, width, taylor) : NAN;
        if (!(area <= DBL_MAX) || tg_expansion_least(&to, e) == 0)
            continue;
        if (is_threshold)
            tg_set_singular_lead(in, f, &to, e->term[0]);
        double least = tg_expansion_least(&to, e);
        f->fitted->steep_sign = (least > 0) - (least < 0);
        if (order > 0)
            f->carried_error[order - 1] = 1.001 * area * tg_inverse_factorial(order - 1);
        if (!tg_store_flat_panel(in, f, width, tg_exact(least)))
            return 0;
        for (int k = 0; k < order; k++) {
            f->carried[k] = taylor[k].value;
            f->carried_error[k] = tg_radius(taylor[k]) + TG_TINY;
        }
        f->step = 0.5 * width;
        return 1;
    }
    return 0;
}

/* Fits the first panel. */
TG_SHARED int tg_fit_start(tg_instance *in, tg_fitting *f, double limit)
{
    int is_threshold =
        tg_covers(in, f->table->span, tg_first_piece(in, tg_side_of_table(in, f->table)));
    double unit = tg_smaller(f->length, limit);
    tg_series *s = tg_series_of(in, f->table->program, f->start, 0, 1);
    f->fitted->steep_sign = 0;
    int is_smooth = tg_make_plain(s, 1);
    tg_number value = tg_make(s->centre.value, 0, s->error);
    if (is_smooth) {
        f->step =
            0.25 * tg_smaller(unit, fabs(f->start.value) > 0 ? 2 * fabs(f->start.value) : unit);
        if (!tg_fit_panel(in, f, limit))
            return 0;
    } else {
        f->step = tg_singular_panel(in, f, f->start, unit, tg_narrowest_start(in, unit), &value);
        if (f->step == 0)
            return (is_threshold || TG_ORDER(in) > 0) &&
                   tg_fit_unbounded_start(in, f, unit, is_threshold);
        if (!tg_store_flat_panel(in, f, f->step, value))
            return 0;
    }
    if (is_threshold)
        tg_set_lead(in, f->table, TG_NEAR_SIDE, NULL,
                    tg_times(value, tg_exact(tg_inverse_factorial(TG_ORDER(in)))));
    return 1;
}
