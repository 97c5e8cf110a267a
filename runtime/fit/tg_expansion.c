/* A program's function for all X >= from, as a few terms on the scale of growth. */
#include "tg_asymptotes.h"

/* A ball about 0 that holds terms which all fall, and 0 itself. */
static tg_number tg_reach_of(const tg_approach *to, const tg_expansion *falling)
{
    return tg_make(0, 0, tg_magnitude(tg_expansion_range(to, falling)));
}

/* The size is left to the caller. */
static tg_asymptote tg_term_power(const tg_asymptote *a, tg_number size, tg_number exponent)
{
    tg_asymptote p = *a;
    p.size = size;
    p.shift = tg_named_product(a->shift, exponent);
    p.growth.rate = tg_named_product(a->growth.rate, exponent);
    p.growth.power = tg_named_product(a->growth.power, exponent);
    p.growth.stretch_rate = tg_named_product(a->growth.stretch_rate, exponent);
    tg_set_logs(&p, tg_named_product(tg_exact(a->growth.logs), exponent));
    return p;
}

/* Writes e as its first term times 1 + rest, and returns a ball about 0 that holds the rest. */
static tg_number tg_factor_out_lead(const tg_approach *to, const tg_expansion *e,
                                    tg_expansion *rest)
{
    tg_asymptote inverse =
        tg_term_power(&e->term[0], tg_div(tg_exact(1), e->term[0].size), tg_exact(-1));
    rest->count = 0;
    tg_add_products(to, rest, &inverse, e, 1);
    tg_number reach = tg_reach_of(to, rest);
    return reach.error <= 0.25 ? reach : tg_make(NAN, 0, NAN);
}

/* lead * (1 + slope * rest), which is the mean value theorem if the slope is a ball. X^l is
 * 1 + l log(X) X^max(l, 0) times something between 0 and 1. */
static void tg_set_first_order(tg_approach *to, tg_expansion *out, tg_asymptote lead,
                               tg_number slope, const tg_expansion *rest)
{
    tg_growth *g = &lead.growth;
    tg_expansion leads = {.count = 0};
    tg_fold_shift(&lead);
    tg_name_exponents(to, g);
    if (tg_sure_sign(g->power) != 0 && fabs(g->power.value) * to->log_from < to->blur &&
        tg_is_zero(g->rate) && g->stretch == 0 && g->logs == 0) {
        tg_asymptote drift = lead;
        drift.size = tg_up_to(tg_mul(lead.size, g->power));
        drift.growth.logs = 1;
        drift.growth.power = g->power.value > 0 ? g->power : tg_exact(0);
        tg_insert_term(to, &leads, drift);
        g->power = tg_exact(0);
        to->has_blurred = 1;
    }
    tg_insert_term(to, &leads, lead);
    *out = leads;
    for (int i = 0; i < leads.count; i++) {
        leads.term[i].size = tg_mul(leads.term[i].size, slope);
        tg_add_products(to, out, &leads.term[i], rest, 0);
    }
}

/* Where all the terms are positive and the first does not lead yet, the one that does bounds the
 * sum from below. Returns its index, or TG_NONE. */
static int tg_early_lead(const tg_approach *to, const tg_expansion *e)
{
    tg_expansion rest;
    int lead = 0;
    if (!to->is_rough || e->count < 2 || tg_is_finite(tg_factor_out_lead(to, e, &rest)))
        return TG_NONE;
    for (int i = 0; i < e->count; i++) {
        const tg_asymptote *a = &e->term[i], *b = &e->term[lead];
        if (tg_sure_sign(a->size) <= 0)
            return TG_NONE;
        lead = !(tg_log_ratio(to, a, b) < log(b->size.value) - log(a->size.value)) ? i : lead;
    }
    return lead;
}

static void tg_expand_power(tg_approach *to, tg_expansion *out, const tg_expansion *e,
                            tg_number exponent)
{
    tg_expansion rest;
    int is_whole = tg_is_whole(exponent), sign = e->count > 0 ? tg_sure_sign(e->term[0].size) : 0;
    int early = tg_early_lead(to, e);
    out->count = TG_NONE;
    if (is_whole && exponent.value > -0.5 && exponent.value < 4.5) {
        tg_set_term(to, out, tg_constant_term(tg_exact(1)));
        for (int i = 0; i < exponent.value - 0.5; i++) {
            rest = *out;
            tg_expand_product(to, out, &rest, e);
        }
    } else if (early != TG_NONE && tg_sure_sign(exponent) < 0) {
        tg_asymptote least = e->term[early];
        least.shift = tg_named_sum(least.shift, tg_log(least.size));
        tg_set_term(to, out, tg_term_power(&least, tg_up_to(tg_exact(1)), exponent));
    } else if ((sign == 0 || early != TG_NONE) && tg_sure_sign(exponent) > 0) {
        tg_asymptote all = tg_collapse(to, e);
        all.shift = tg_add(all.shift, tg_log(tg_make(tg_magnitude(all.size) + TG_TINY, 0, 0)));
        tg_set_term(to, out, tg_term_power(&all, tg_make(0, 0, e->count != 0), exponent));
    } else if (sign > 0 || (sign < 0 && is_whole)) {
        tg_number base = tg_add(tg_exact(1), tg_factor_out_lead(to, e, &rest));
        tg_asymptote lead = e->term[0];
        int is_steep = !(fabs(exponent.value) * base.error < 1);
        int is_mild = is_whole && fabs(exponent.value) < 2.5;
        tg_number size = is_mild ? tg_pow(lead.size, exponent)
                                 : tg_exact(sign < 0 && tg_is_odd(exponent) ? -1 : 1);
        if (!is_mild)
            lead.shift = tg_named_sum(lead.shift, tg_log(tg_abs(lead.size)));
        if (is_steep) {
            lead.shift = tg_add(lead.shift, tg_log(base));
            rest.count = 0;
        }
        tg_set_first_order(to, out, tg_term_power(&lead, size, exponent),
                           tg_mul(exponent, tg_pow(base, tg_sub(exponent, tg_exact(1)))), &rest);
    }
}

/* log(1 + u) lies between 0 and u for u > 0, and log(log(X)) between 0 and sqrt(log(X)). */
static void tg_expand_log(const tg_approach *to, tg_expansion *out, const tg_expansion *e)
{
    tg_expansion rest;
    out->count = e->count > 0 ? 0 : TG_NONE;
    if (e->count <= 0)
        return;
    int early = tg_early_lead(to, e);
    if (early != TG_NONE && tg_trend_of(&e->term[early]) == TG_SAME) {
        tg_number constant = tg_coefficient_of(&e->term[early]);
        tg_asymptote share = tg_constant_term(tg_up_to(tg_div(tg_exact(1), constant)));
        tg_set_term(to, out, tg_constant_term(tg_log(constant)));
        for (int i = 0; i < e->count; i++)
            if (i != early)
                tg_insert_term(to, out, tg_term_product(&share, &e->term[i]));
        return;
    }
    const tg_asymptote *lead = &e->term[0];
    const tg_growth *g = &lead->growth;
    tg_asymptote slope = tg_constant_term(
        tg_div(tg_exact(1), tg_add(tg_exact(1), tg_factor_out_lead(to, e, &rest))));
    tg_insert_term(to, out, tg_power_term(g->rate, 1, 0));
    tg_asymptote stretched =
        tg_power_term(g->stretch_rate, tg_larger(g->stretch, 0), tg_larger(-g->stretch, 0));
    if (g->stretch != 0 && g->stretch_rest != 0)
        stretched.growth.power = tg_make(g->stretch, 0, DBL_EPSILON * g->stretch);
    tg_insert_term(to, out, stretched);
    tg_insert_term(to, out, tg_power_term(g->power, 0, 1));
    if (g->logs != 0)
        tg_insert_term(to, out, tg_power_term(tg_up_to(tg_exact(g->logs)), 0, 0.5));
    tg_insert_term(to, out, tg_constant_term(tg_named_sum(lead->shift, tg_log(lead->size))));
    tg_add_products(to, out, &slope, &rest, 0);
}

/* Sorts the terms: returns how many grow, or TG_NONE, and gives the constant and those that fall.
 */
static int tg_sort_terms(const tg_expansion *e, tg_number *constant, tg_expansion *falling)
{
    int growing = 0;
    *constant = tg_exact(0);
    falling->count = 0;
    for (int i = 0; i < e->count; i++) {
        tg_order trend = tg_trend_of(&e->term[i]);
        if (trend == TG_IN_DOUBT || (trend == TG_ABOVE && growing++ != i))
            return TG_NONE;
        if (trend == TG_SAME)
            *constant = tg_add(*constant, tg_coefficient_of(&e->term[i]));
        if (trend == TG_BELOW)
            falling->term[falling->count++] = e->term[i];
    }
    return e->count == TG_NONE ? TG_NONE : growing;
}

/* Multiplies the growth by the exponential of a term, if the scale has room for that. */
static int tg_take_exponent(tg_growth *into, const tg_asymptote *a)
{
    const tg_growth *g = &a->growth;
    tg_number c = tg_coefficient_of(a);
    /* A stretch is a double, or else a short fraction that is no whole number. */
    int is_known = tg_radius(g->power) == 0 || (g->power.grain > 1e-7 && g->power.error < 1e-25 &&
                                                g->power.rest != 0 && g->power.value != 1);
    if (!tg_is_zero(g->rate) || g->stretch != 0 || !is_known ||
        (g->power.value != 0 && g->logs != 0))
        return 0;
    double stretch = g->power.value - g->logs;
    tg_number *own = stretch == 1    ? &into->rate
                     : stretch == -1 ? &into->power
                                     : &into->stretch_rate;
    if (!tg_is_zero(*own))
        return 0;
    *own = c;
    if (own == &into->stretch_rate) {
        into->stretch = stretch;
        into->stretch_rest = g->power.rest;
    }
    return 1;
}

/* The exponential of a term that falls faster than log(X) stays below the power that it meets at
 * the start. */
static int tg_bound_decay(const tg_approach *to, tg_expansion *out, const tg_asymptote *exponent)
{
    tg_asymptote logarithm = tg_power_term(tg_exact(1), 0, 1);
    double lead = -tg_log_ratio(to, &logarithm, exponent);
    if (tg_sure_sign(exponent->size) >= 0 || isnan(lead))
        return 0;
    double power =
        0.999 * (exponent->size.value + tg_radius(exponent->size)) * exp(tg_smaller(lead, 600));
    tg_set_term(to, out, tg_power_term(tg_up_to(tg_exact(1)), tg_larger(power, -1e4), 0));
    return 1;
}

static void tg_expand_exp(tg_approach *to, tg_expansion *out, const tg_expansion *e)
{
    tg_expansion falling;
    tg_asymptote lead = tg_constant_term(tg_exact(1));
    int growing = tg_sort_terms(e, &lead.shift, &falling), fits = growing != TG_NONE;
    for (int i = 0; i < growing; i++)
        fits &= tg_take_exponent(&lead.growth, &e->term[i]);
    out->count = TG_NONE;
    if (growing > 0 && (!fits || lead.growth.stretch != 0)) {
        tg_asymptote all = tg_collapse(to, e);
        if (tg_bound_decay(to, out, &all))
            return;
    }
    tg_number reach = tg_reach_of(to, &falling);
    if (fits && reach.error <= 1)
        tg_set_first_order(to, out, lead, tg_exp(reach), &falling);
    else if (to->is_rough)
        tg_set_term(to, out,
                    tg_constant_term(tg_expansion_sign(to, e) < 0
                                         ? tg_up_to(tg_exact(1))
                                         : tg_exp(tg_expansion_range(to, e))));
}

/* Of a function that is smooth everywhere, where its argument has a limit. */
static void tg_expand_smooth(const tg_approach *to, tg_expansion *out, tg_operation function,
                             tg_number limit, const tg_expansion *falling)
{
    tg_number reach = tg_reach_of(to, falling), near = tg_add(limit, reach);
    tg_number square = tg_mul(near, near), value;
    tg_asymptote slope = tg_constant_term(near);
    if (function == TG_STEP_SIN || function == TG_STEP_COS) {
        value = function == TG_STEP_SIN ? tg_sin(limit) : tg_cos(limit);
        slope.size = function == TG_STEP_SIN ? tg_cos(near) : tg_neg(tg_sin(near));
    } else if (function == TG_STEP_ATAN) {
        value = tg_atan(limit);
        slope.size = tg_div(tg_exact(1), tg_add(tg_exact(1), square));
    } else {
        value = tg_fine_erfc(limit);
        slope.size = tg_mul(TG_ERFC_SLOPE, tg_exp(tg_neg(square)));
    }
    tg_set_term(to, out, tg_constant_term(reach.error <= 0.25 ? value : tg_make(NAN, 0, 0)));
    tg_add_products(to, out, &slope, falling, 0);
}

/* For a > 0, erfc(a) is at most exp(-a^2), and atan(a) is pi/2 - atan(1/a). */
static void tg_expand_bounded(tg_approach *to, tg_expansion *out, const tg_expansion *e,
                              tg_operation function)
{
    tg_expansion part, other;
    tg_number limit;
    int growing = tg_sort_terms(e, &limit, &part), sign = tg_expansion_sign(to, e);
    out->count = TG_NONE;
    if (growing == 0) {
        tg_expand_smooth(to, out, function, limit, &part);
    } else if (e->count != TG_NONE && (function == TG_STEP_SIN || function == TG_STEP_COS)) {
        tg_set_term(to, out, tg_constant_term(tg_make(0, 0, 1)));
    } else if (growing > 0 && sign != 0 && function == TG_STEP_ATAN) {
        tg_asymptote minus = tg_constant_term(tg_exact(-1));
        tg_expand_power(to, &part, e, tg_exact(-1));
        tg_expand_smooth(to, &other, function, tg_exact(0), &part);
        tg_set_term(to, out,
                    tg_constant_term(
                        tg_make(sign * 1.5707963267948966, sign * 6.123233995736766e-17, 1e-32)));
        tg_add_products(to, out, &minus, &other, 0);
    } else if (growing > 0 && sign != 0) {
        tg_asymptote all = tg_collapse(to, e), share = tg_constant_term(tg_up_to(tg_exact(sign)));
        double least = 0.999 * (fabs(all.size.value) - tg_radius(all.size));
        tg_set_term(to, &other, tg_term_power(&all, tg_make(-least * least, 0, 0), tg_exact(2)));
        tg_expand_exp(to, &part, &other);
        tg_set_term(to, out, tg_constant_term(tg_exact(1 - sign)));
        tg_add_products(to, out, &share, &part, 0);
    }
    if (to->is_rough && out->count == TG_NONE && e->count != TG_NONE)
        tg_set_term(to, out,
                    tg_constant_term(tg_make(function == TG_STEP_ERFC, 0,
                                             function == TG_STEP_ATAN ? 1.5708 : 1)));
}

static void tg_expand_step(const tg_instance *in, tg_approach *to, tg_expansion *out,
                           const tg_step *step)
{
    const tg_expansion *all = in->programs.expansion;
    switch (step->operation) {
    case TG_STEP_NUMBER:
        tg_set_term(to, out, tg_constant_term(*tg_numbers(in, step->first)));
        break;
    case TG_STEP_ADD:
        *out = all[step->first];
        for (int i = 0; i < all[step->second].count; i++)
            tg_insert_term(to, out, all[step->second].term[i]);
        out->count = all[step->second].count == TG_NONE ? TG_NONE : out->count;
        break;
    case TG_STEP_MULTIPLY:
        tg_expand_product(to, out, &all[step->first], &all[step->second]);
        break;
    case TG_STEP_POWER:
        tg_expand_power(to, out, &all[step->first], *tg_numbers(in, step->second));
        break;
    case TG_STEP_EXP:
        tg_expand_exp(to, out, &all[step->first]);
        break;
    case TG_STEP_LOG:
        tg_expand_log(to, out, &all[step->first]);
        break;
    default:
        tg_expand_bounded(to, out, &all[step->first], step->operation);
    }
}

TG_SHARED tg_approach tg_approach_to(tg_number point, double unit, double from)
{
    tg_approach to = {point, unit, from, log(from), 0, 0, 0, 0};
    return to;
}

TG_SHARED const tg_expansion *tg_expansion_of(tg_instance *in, tg_program program, tg_approach *to)
{
    tg_expansion *all = in->programs.expansion;
    if (!(to->from >= 4 && to->from <= DBL_MAX) || !tg_spend_work(in))
        return NULL;
    tg_set_term(to, &all[0], tg_constant_term(to->unit != 0 ? to->point : tg_exact(0)));
    tg_insert_term(
        to, &all[0],
        tg_power_term(tg_exact(to->unit != 0 ? to->unit : 1), to->unit != 0 ? -1 : 1, 0));
    for (int i = 1; i < program.step_count; i++) {
        to->name = program.steps + i;
        tg_expand_step(in, to, &all[i], &TG_MODEL(in)->steps[program.steps + i]);
    }
    return all[program.step_count - 1].count == TG_NONE ? NULL : &all[program.step_count - 1];
}
