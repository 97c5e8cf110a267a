/* Orders of growth, and a test that a sum of such monomials stays non-negative for good. */
#include "tg_internal.h"

enum { TG_GAP_TERMS = 5 };

/* log(a/b) is the sum of size * X^exponent, with log X at exponent 0 and log log X at -1. */
typedef struct {
    double size, exponent;
} tg_gap;

static double tg_number_gap(tg_number a, tg_number b)
{
    return tg_compare(a, b) == 0 ? 0 : (a.value - b.value) + (a.rest - b.rest);
}

static int tg_insert_gap(tg_gap *gaps, int count, double size, double exponent)
{
    if (size == 0)
        return count;
    int at = count;
    for (; at > 0 && gaps[at - 1].exponent < exponent; at--)
        gaps[at] = gaps[at - 1];
    gaps[at].size = size;
    gaps[at].exponent = exponent;
    return count + 1;
}

/* Lists the terms of log(a/b), the fastest first. */
static int tg_list_gaps(const tg_growth *a, const tg_growth *b, tg_gap *gaps)
{
    int count = tg_insert_gap(gaps, 0, tg_number_gap(a->rate, b->rate), 1);
    count = tg_insert_gap(gaps, count, tg_number_gap(a->power, b->power), 0);
    count = tg_insert_gap(gaps, count, a->logs - b->logs, -1);
    if (a->stretch == b->stretch)
        return tg_insert_gap(gaps, count, a->stretch_rate - b->stretch_rate, a->stretch);
    count = tg_insert_gap(gaps, count, a->stretch_rate, a->stretch);
    return tg_insert_gap(gaps, count, -b->stretch_rate, b->stretch);
}

TG_SHARED int tg_growth_compare(const tg_growth *a, const tg_growth *b)
{
    tg_gap gaps[TG_GAP_TERMS];
    return tg_list_gaps(a, b, gaps) == 0 ? 0 : gaps[0].size > 0 ? 1 : -1;
}

TG_SHARED tg_growth tg_power_growth(tg_number power, double logs)
{
    tg_growth growth;
    growth.stretch = growth.stretch_rate = 0;
    growth.rate = tg_exact(0);
    growth.power = power;
    growth.logs = logs;
    return growth;
}

/* Adds to w->monomial, which is kept with the fastest first and like terms together. */
TG_SHARED tg_monomial *tg_add_monomial(tg_workspace *w, const tg_growth *growth, double value,
                                       double error)
{
    int at = 0, order = 1;
    while (at < w->state.monomial_count &&
           (order = tg_growth_compare(growth, &w->monomial[at].growth)) < 0)
        at++;
    tg_monomial *m = &w->monomial[at];
    if (order != 0) {
        memmove(m + 1, m, sizeof *m * (size_t)(w->state.monomial_count++ - at));
        m->growth = *growth;
        m->value = m->error = m->swing = m->peak = 0;
    }
    m->value += value;
    m->error += error + DBL_EPSILON * (fabs(value) + fabs(m->value));
    return m;
}

/* A lower bound on log(a/b) at X = from, if a/b never falls from there on; otherwise NaN. */
static double tg_log_lead(const tg_growth *a, const tg_growth *b, tg_from from)
{
    tg_gap gaps[TG_GAP_TERMS];
    int count = tg_list_gaps(a, b, gaps);
    double lead = 0, slope = 0;
    for (int i = 0; i < count; i++) {
        double exponent = gaps[i].exponent, value, rise;
        if (exponent < 0 && !(from.log >= 0.5))
            return NAN;
        if (exponent > 0) {
            value = gaps[i].size * (exponent == 1 ? from.x : pow(from.x, exponent));
            rise = exponent * value;
        } else {
            value = gaps[i].size * log(exponent == 0 ? from.x : from.log);
            rise = exponent == 0 ? gaps[i].size : gaps[i].size / from.log;
        }
        lead += value - 1e-11 * fabs(value);
        slope += rise - 1e-11 * fabs(rise);
        if (!(slope >= 0))
            return NAN;
    }
    return lead;
}

/* Abel's summation: if each monomial gains on the next from `from` on, and every partial sum is
 * non-negative at `from`, then the whole sum is non-negative for all X >= from. */
static int tg_partial_sums_hold(const tg_workspace *w, tg_from from)
{
    const tg_growth *last = NULL;
    double credit = 0; /* the partial sum, as a multiple of the last monomial */
    for (int i = 0; i < w->state.monomial_count; i++) {
        const tg_monomial *m = &w->monomial[i];
        double least = m->value - m->error - m->swing;
        if (least == 0)
            continue;
        if (last) {
            double lead = tg_log_lead(last, &m->growth, from);
            if (isnan(lead) && least > 0)
                continue;
            if (isnan(lead))
                return 0;
            credit = exp(tg_smaller(log(credit) + lead, 690)) * (1 - 1e-9);
        }
        credit += least;
        if (!(credit > 0 && credit <= DBL_MAX))
            return 0;
        last = &m->growth;
    }
    return 1;
}

/* The first monomial pays for every negative one. This needs no order among those, which matters
 * where one, such as X exp(-X/1e9), falls behind the next only very late. */
static int tg_lead_pays_all(const tg_workspace *w, tg_from from)
{
    const tg_monomial *lead = &w->monomial[0];
    double credit = lead->value - lead->error - lead->swing;
    for (int i = 1; i < w->state.monomial_count && credit > 0; i++) {
        const tg_monomial *m = &w->monomial[i];
        double least = m->value - m->error - m->swing;
        if (!(least >= 0))
            credit -=
                1.001 * exp(log(-least) - tg_log_lead(&lead->growth, &m->growth, from)) + TG_TINY;
    }
    return credit > 0 && credit <= DBL_MAX;
}

TG_SHARED int tg_sum_stays_positive(const tg_workspace *w, tg_from from)
{
    return tg_partial_sums_hold(w, from) || tg_lead_pays_all(w, from);
}
