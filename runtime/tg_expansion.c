/* A program's function for all X >= from, as a few terms on the scale of growth. Every number in a
 * term may vary with X within its error, which is how remainders are stated. A count of TG_NONE
 * says that there is no expansion, or none from so early an X. */
#include "tg_programs.h"

#define TG_FIRST_NAME 1e9 /* past those of the generator's irrational constants */

static tg_asymptote tg_constant_term(tg_number size)
{
    tg_asymptote a;
    a.growth.stretch_rate = a.growth.rate = a.growth.power = a.shift = tg_exact(0);
    a.growth.stretch = a.growth.logs = 0;
    a.size = size;
    return a;
}

static tg_asymptote tg_power_term(tg_number size, double power, double logs)
{
    tg_asymptote a = tg_constant_term(size);
    a.growth.power = tg_exact(power);
    a.growth.logs = logs;
    return a;
}

/* Adding 0 and multiplying by 1 keep a number's name, by which it may cancel later. */

static tg_number tg_named_sum(tg_number a, tg_number b)
{
    return tg_is_zero(a) ? b : tg_is_zero(b) ? a : tg_add(a, b);
}

static tg_number tg_named_product(tg_number a, tg_number b)
{
    if (tg_is_zero(a) || tg_is_zero(b))
        return tg_exact(0);
    if (tg_is_exactly(tg_abs(a), 1))
        return a.value > 0 ? b : tg_neg(b);
    if (tg_is_exactly(tg_abs(b), 1))
        return b.value > 0 ? a : tg_neg(a);
    return tg_mul(a, b);
}

/* So that exp(x/s) cancels against itself. A short fraction is known well enough without. */
static void tg_name_exponents(const tg_approach *to, tg_growth *g)
{
    tg_number *const all[] = {&g->stretch_rate, &g->rate, &g->power};
    for (int i = 0; i < 3; i++)
        if (all[i]->error > 0 && all[i]->grain >= 0 && all[i]->grain < 1e-10)
            all[i]->grain = -(TG_FIRST_NAME + 3.0 * to->name + i);
}

/* The number times something between 0 and 1. */
static tg_number tg_up_to(tg_number a)
{
    return tg_times(a, tg_make(0.5, 0, 0.5));
}

/* The power of the logarithm has to be a double. Since log(X) > 1, a higher one bounds it. */
static void tg_set_logs(tg_asymptote *a, tg_number logs)
{
    a->growth.logs = logs.value;
    if (tg_radius(logs) != 0) {
        a->growth.logs += 2 * tg_radius(logs) + 1e-9 * fabs(logs.value);
        a->size = tg_up_to(a->size);
    }
}

TG_SHARED tg_number tg_coefficient_of(const tg_asymptote *a)
{
    return tg_is_zero(a->shift) ? a->size : tg_mul(a->size, tg_exp(a->shift));
}

static void tg_fold_shift(tg_asymptote *a)
{
    if (fabs(a->shift.value) < 100 && a->shift.error < 0.1) {
        a->size = tg_coefficient_of(a);
        a->shift = tg_exact(0);
    }
}

TG_SHARED tg_order tg_trend_of(const tg_asymptote *a)
{
    tg_asymptote one = tg_constant_term(a->size);
    return tg_compare_growths(&a->growth, &one.growth);
}

/* A bound on the logarithm of b over a, without their sizes; NaN unless that never rises. */
static double tg_log_ratio(const tg_approach *to, const tg_asymptote *b, const tg_asymptote *a)
{
    double lead = tg_log_lead(&a->growth, &b->growth, to->from, to->log_from, to->log_from);
    double shift = b->shift.value - a->shift.value;
    return shift - lead + tg_radius(a->shift) + tg_radius(b->shift) +
           4 * DBL_EPSILON * (fabs(shift) + fabs(lead));
}

TG_SHARED int tg_absorb(const tg_approach *to, tg_asymptote *into, const tg_asymptote *slower)
{
    double most = (1 + 1e-12) * exp(tg_log_ratio(to, slower, into)) + TG_TINY;
    into->size = tg_add(into->size, tg_up_to(tg_times(slower->size, tg_make(most, 0, 0))));
    return tg_is_finite(into->size);
}

static void tg_merge_terms(tg_asymptote *into, tg_asymptote other)
{
    if (other.shift.value > into->shift.value) {
        tg_asymptote larger = other;
        other = *into;
        *into = larger;
    }
    other.shift = tg_named_sum(other.shift, tg_neg(into->shift));
    into->size = tg_add(into->size, tg_coefficient_of(&other));
}

static int tg_is_finite_term(const tg_asymptote *a)
{
    return tg_is_finite(a->size) && tg_is_finite(a->shift) && tg_is_finite(a->growth.power) &&
           tg_is_finite(a->growth.rate) && tg_is_finite(a->growth.stretch_rate) &&
           isfinite(a->growth.logs);
}

static void tg_insert_term(const tg_approach *to, tg_expansion *e, tg_asymptote a)
{
    if (e->count == TG_NONE || tg_is_zero(a.size))
        return;
    int at = 0;
    tg_order order = TG_ABOVE;
    while (at < e->count &&
           (order = tg_compare_growths(&a.growth, &e->term[at].growth)) != TG_ABOVE &&
           order != TG_SAME)
        at++;
    if (order == TG_SAME) {
        tg_merge_terms(&e->term[at], a);
    } else {
        for (int i = e->count++; i > at; i--)
            e->term[i] = e->term[i - 1];
        e->term[at] = a;
    }
    if (!tg_is_finite_term(&e->term[at])) {
        e->count = TG_NONE;
    } else if (tg_is_zero(e->term[at].size)) {
        for (e->count--; at < e->count; at++)
            e->term[at] = e->term[at + 1];
    } else if (e->count > TG_EXPANSION_TERMS) {
        e->count--;
        if (!tg_absorb(to, &e->term[e->count - 1], &e->term[e->count]))
            e->count = TG_NONE;
    }
}

static void tg_set_term(const tg_approach *to, tg_expansion *e, tg_asymptote a)
{
    e->count = 0;
    tg_insert_term(to, e, a);
}

static tg_asymptote tg_term_product(const tg_asymptote *a, const tg_asymptote *b)
{
    const tg_growth *g = &a->growth, *h = &b->growth;
    tg_asymptote p;
    p.size = tg_named_product(a->size, b->size);
    p.shift = tg_named_sum(a->shift, b->shift);
    p.growth.rate = tg_named_sum(g->rate, h->rate);
    p.growth.power = tg_named_sum(g->power, h->power);
    p.growth.stretch_rate = tg_named_sum(g->stretch_rate, h->stretch_rate);
    p.growth.stretch = tg_is_zero(p.growth.stretch_rate) ? 0
                       : g->stretch != 0                 ? g->stretch
                                                         : h->stretch;
    tg_set_logs(&p, tg_split_sum(g->logs, h->logs, 0, 0));
    tg_fold_shift(&p);
    if (g->stretch != 0 && h->stretch != 0 && g->stretch != h->stretch)
        p.size = tg_make(NAN, 0, 0);
    return p;
}

/* Adds a times the terms of b from `first` on. */
static void tg_add_products(const tg_approach *to, tg_expansion *out, const tg_asymptote *a,
                            const tg_expansion *b, int first)
{
    for (int i = first; i < b->count; i++)
        tg_insert_term(to, out, tg_term_product(a, &b->term[i]));
    out->count = b->count == TG_NONE ? TG_NONE : out->count;
}

/* An exact 0 hides the other factor, as an indicator must. */
static void tg_expand_product(const tg_approach *to, tg_expansion *out, const tg_expansion *a,
                              const tg_expansion *b)
{
    out->count = a->count == TG_NONE && b->count != 0 ? TG_NONE : 0;
    for (int i = 0; i < a->count; i++)
        tg_add_products(to, out, &a->term[i], b, 0);
}

/* The whole expansion as one term. Its size is NaN if the first term does not lead yet. */
static tg_asymptote tg_collapse(const tg_approach *to, const tg_expansion *e)
{
    if (e->count <= 0)
        return tg_constant_term(e->count == 0 ? tg_exact(0) : tg_make(NAN, 0, 0));
    tg_asymptote lead = e->term[0];
    for (int i = 1; i < e->count; i++)
        tg_absorb(to, &lead, &e->term[i]);
    return lead;
}

TG_SHARED int tg_expansion_sign(const tg_approach *to, const tg_expansion *e)
{
    return tg_sure_sign(tg_collapse(to, e).size);
}

TG_SHARED double tg_expansion_least(const tg_approach *to, const tg_expansion *e)
{
    tg_asymptote lead = tg_collapse(to, e), one = tg_constant_term(tg_exact(1));
    double least = 0.999 * (fabs(lead.size.value) - tg_radius(lead.size)) *
                   exp(-tg_log_ratio(to, &one, &lead));
    return least > 0 && least < 1e100 ? tg_sure_sign(lead.size) * least : 0;
}

TG_SHARED tg_number tg_expansion_range(const tg_approach *to, const tg_expansion *e)
{
    tg_asymptote sum = tg_constant_term(e->count == TG_NONE ? tg_make(NAN, 0, 0) : tg_exact(0));
    for (int i = 0; i < e->count; i++)
        if (tg_trend_of(&e->term[i]) == TG_SAME)
            sum.size = tg_add(sum.size, tg_coefficient_of(&e->term[i]));
        else
            tg_absorb(to, &sum, &e->term[i]);
    return sum.size;
}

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
    tg_insert_term(
        to, out,
        tg_power_term(g->stretch_rate, tg_larger(g->stretch, 0), tg_larger(-g->stretch, 0)));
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
    if (!tg_is_zero(g->rate) || g->stretch != 0 || tg_radius(g->power) != 0 ||
        (g->power.value != 0 && g->logs != 0))
        return 0;
    double stretch = g->power.value - g->logs;
    tg_number *own = stretch == 1    ? &into->rate
                     : stretch == -1 ? &into->power
                                     : &into->stretch_rate;
    if (!tg_is_zero(*own))
        return 0;
    *own = c;
    into->stretch = own == &into->stretch_rate ? stretch : into->stretch;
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

static void tg_expand_step(const tg_workspace *w, tg_approach *to, tg_expansion *out,
                           const tg_step *step)
{
    const tg_expansion *all = w->programs.expansion;
    switch (step->operation) {
    case TG_STEP_NUMBER:
        tg_set_term(to, out, tg_constant_term(*tg_numbers(w, step->first)));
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
        tg_expand_power(to, out, &all[step->first], *tg_numbers(w, step->second));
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

TG_SHARED const tg_expansion *tg_expansion_of(tg_workspace *w, tg_program program, tg_approach *to)
{
    tg_expansion *all = w->programs.expansion;
    if (!(to->from >= 4 && to->from <= DBL_MAX) || !tg_spend_work(w))
        return NULL;
    tg_set_term(to, &all[0], tg_constant_term(to->unit != 0 ? to->point : tg_exact(0)));
    tg_insert_term(
        to, &all[0],
        tg_power_term(tg_exact(to->unit != 0 ? to->unit : 1), to->unit != 0 ? -1 : 1, 0));
    for (int i = 1; i < program.step_count; i++) {
        to->name = program.steps + i;
        tg_expand_step(w, to, &all[i], &TG_MODEL(w)->steps[program.steps + i]);
    }
    return all[program.step_count - 1].count == TG_NONE ? NULL : &all[program.step_count - 1];
}
