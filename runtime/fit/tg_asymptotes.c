/* The arithmetic of expansions: their terms, sums and products. */
#include "tg_asymptotes.h"

#define TG_FIRST_NAME 1e9 /* past those of the generator's irrational constants */

TG_SHARED tg_asymptote tg_constant_term(tg_number size)
{
    tg_asymptote a;
    a.growth.stretch_rate = a.growth.rate = a.growth.power = a.shift = tg_exact(0);
    a.growth.stretch = a.growth.stretch_rest = a.growth.logs = 0;
    a.size = size;
    return a;
}

TG_SHARED tg_asymptote tg_power_term(tg_number size, double power, double logs)
{
    tg_asymptote a = tg_constant_term(size);
    a.growth.power = tg_exact(power);
    a.growth.logs = logs;
    return a;
}

/* Adding 0 and multiplying by 1 keep a number's name, by which it may cancel later. */

TG_SHARED tg_number tg_named_sum(tg_number a, tg_number b)
{
    return tg_is_zero(a) ? b : tg_is_zero(b) ? a : tg_add(a, b);
}

TG_SHARED tg_number tg_named_product(tg_number a, tg_number b)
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
TG_SHARED void tg_name_exponents(const tg_approach *to, tg_growth *g)
{
    tg_number *const all[] = {&g->stretch_rate, &g->rate, &g->power};
    for (int i = 0; i < 3; i++)
        if (all[i]->error > 0 && all[i]->grain >= 0 && all[i]->grain < 1e-10)
            all[i]->grain = -(TG_FIRST_NAME + 3.0 * to->name + i);
}

/* The number times something between 0 and 1. */
TG_SHARED tg_number tg_up_to(tg_number a)
{
    return tg_times(a, tg_make(0.5, 0, 0.5));
}

/* The power of the logarithm has to be a double. Since log(X) > 1, a higher one bounds it. */
TG_SHARED void tg_set_logs(tg_asymptote *a, tg_number logs)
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

TG_SHARED void tg_fold_shift(tg_asymptote *a)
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
TG_SHARED double tg_log_ratio(const tg_approach *to, const tg_asymptote *b, const tg_asymptote *a)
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

TG_SHARED void tg_insert_term(const tg_approach *to, tg_expansion *e, tg_asymptote a)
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

TG_SHARED void tg_set_term(const tg_approach *to, tg_expansion *e, tg_asymptote a)
{
    e->count = 0;
    tg_insert_term(to, e, a);
}

TG_SHARED tg_asymptote tg_term_product(const tg_asymptote *a, const tg_asymptote *b)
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
    p.growth.stretch_rest = g->stretch != 0 ? g->stretch_rest : h->stretch_rest;
    tg_set_logs(&p, tg_split_sum(g->logs, h->logs, 0, 0));
    tg_fold_shift(&p);
    if (g->stretch != 0 && h->stretch != 0 &&
        (g->stretch != h->stretch || g->stretch_rest != h->stretch_rest))
        p.size = tg_make(NAN, 0, 0);
    return p;
}

/* Adds a times the terms of b from `first` on. */
TG_SHARED void tg_add_products(const tg_approach *to, tg_expansion *out, const tg_asymptote *a,
                               const tg_expansion *b, int first)
{
    for (int i = first; i < b->count; i++)
        tg_insert_term(to, out, tg_term_product(a, &b->term[i]));
    out->count = b->count == TG_NONE ? TG_NONE : out->count;
}

/* An exact 0 hides the other factor, as an indicator must. */
TG_SHARED void tg_expand_product(const tg_approach *to, tg_expansion *out, const tg_expansion *a,
                                 const tg_expansion *b)
{
    out->count = a->count == TG_NONE && b->count != 0 ? TG_NONE : 0;
    for (int i = 0; i < a->count; i++)
        tg_add_products(to, out, &a->term[i], b, 0);
}

/* The whole expansion as one term. Its size is NaN if the first term does not lead yet. */
TG_SHARED tg_asymptote tg_collapse(const tg_approach *to, const tg_expansion *e)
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
