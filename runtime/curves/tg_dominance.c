/* A test that a sum of monomials stays non-negative for good. */
#include "tg_curves.h"

static void tg_shrink(double *value, double *error, double log_factor)
{
    double factor = exp(log_factor);
    *error = (*error + fabs(*value)) * (1e-12 * factor + TG_TINY) + *error * factor + TG_TINY;
    *value *= factor;
}

/* Keeps the fastest first, and adds up only those that are certain to grow alike. */
TG_SHARED void tg_add_monomial(tg_instance *in, const tg_growth *growth, double value, double error,
                               double log_factor)
{
    tg_monomial *m = in->mix.monomial, *end = m + in->mix.monomial_count;
    tg_order order = TG_ABOVE;
    while (m < end && (order = tg_compare_growths(growth, &m->growth)) != TG_ABOVE &&
           order != TG_SAME)
        m++;
    if (order != TG_SAME && in->mix.monomial_count == TG_SIZE(in, MONOMIALS)) {
        in->mix.monomial[0].value = NAN; /* so that the test fails */
        return;
    }
    if (order != TG_SAME) {
        for (; end > m; end--)
            end[0] = end[-1];
        in->mix.monomial_count++;
        m->growth = *growth;
        m->value = m->error = 0;
        m->log_factor = log_factor;
    }
    if (log_factor > m->log_factor)
        tg_shrink(&m->value, &m->error, m->log_factor - log_factor);
    else if (log_factor < m->log_factor)
        tg_shrink(&value, &error, log_factor - m->log_factor);
    m->log_factor = tg_larger(m->log_factor, log_factor);
    m->value += value;
    m->error += error + DBL_EPSILON * (fabs(value) + fabs(m->value));
}

TG_SHARED void tg_add_power(tg_instance *in, tg_number power, double logs, double value,
                            double error)
{
    tg_growth growth;
    growth.stretch_rate = growth.rate = tg_exact(0);
    growth.power = power;
    growth.stretch = 0;
    growth.logs = logs;
    tg_add_monomial(in, &growth, value, error, 0);
}

/* As tg_log_lead, with their factors. */
static double tg_lead_of(const tg_monomial *a, const tg_monomial *b, double from, double log_from,
                         double lifted_log)
{
    double between = a->log_factor - b->log_factor;
    return tg_log_lead(&a->growth, &b->growth, from, log_from, lifted_log) +
           (between - 8 * DBL_EPSILON * fabs(between));
}

/* What the summation below rests on: X is positive, and so is any logarithm of it. */
static int tg_monomials_are_positive(const tg_instance *in, double from, double lifted_log)
{
    int positive = from > 0;
    for (int i = 0; i < in->mix.monomial_count; i++)
        positive &= in->mix.monomial[i].growth.logs == 0 || lifted_log > 0;
    return positive;
}

/* Abel's summation: each monomial gains on the next from `from` on, so it is enough that every
 * partial sum is positive there, in units of the first. A negative one that is not yet falling
 * behind the one before it, such as X exp(-X/1e9), is charged to the first instead. */
TG_SHARED int tg_sum_stays_positive(const tg_instance *in, double from, double log_from,
                                    double lifted_log)
{
    const tg_monomial *first = NULL, *last = NULL;
    double sum = 0, lowest = INFINITY, charged = 0, log_unit = 0;
    int count = in->mix.monomial_count;
    if (!tg_monomials_are_positive(in, from, lifted_log))
        return 0;
    while (count > 0 && in->mix.monomial[count - 1].value >= in->mix.monomial[count - 1].error)
        count--;
    for (const tg_monomial *m = in->mix.monomial; m < in->mix.monomial + count; m++) {
        double least = m->value - m->error;
        if (least == 0)
            continue;
        double lead = last ? tg_lead_of(last, m, from, log_from, lifted_log) : 0;
        if (!isnan(lead)) {
            log_unit -= lead;
            double unit = last ? exp(log_unit) : 1;
            sum += least * (least > 0 ? (1 - 1e-9) * unit : (1 + 1e-9) * unit + TG_TINY) - TG_TINY;
            lowest = tg_smaller(lowest, sum);
            first = first ? first : m;
            last = m;
        } else if (first && !(least > 0)) {
            lead = tg_lead_of(first, m, from, log_from, lifted_log);
            charged -= least * (1.001 * exp(-lead) + TG_TINY) - TG_TINY;
        }
        if (!(lowest > charged && sum <= DBL_MAX))
            return 0;
    }
    return 1;
}
