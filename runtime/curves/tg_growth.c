/* Comparing orders of growth. */
#include "tg_curves.h"

enum { TG_GAP_TERMS = 5 };

/* log(a/b) is the sum of size * X^exponent. A negative exponent gives log(X)^-exponent instead, and
 * 0 gives log log X. */
typedef struct {
    double size, error, exponent;
} tg_gap;

TG_HOT int tg_is_slower(double exponent, double other)
{
    return exponent > 0 || other > 0 ? exponent < other : exponent > other;
}

TG_SHARED tg_growth tg_read_growth(const tg_instance *in, const tg_growth_term *term)
{
    const tg_number *numbers = tg_numbers(in, term->numbers);
    tg_growth growth;
    growth.stretch_rate = numbers[0];
    growth.rate = numbers[1];
    growth.power = numbers[2];
    growth.stretch = term->stretch;
    growth.logs = term->logs;
    /* The generator keeps its own stretches apart, but not from those that params make. */
    growth.stretch_rest = TG_HAS(FITS) && 1024 * term->stretch != floor(1024 * term->stretch);
    if (TG_HAS(FITS) && term->stretch == TG_FITTED_STRETCH) {
        growth.stretch = numbers[3].value;
        growth.logs = numbers[4].value;
    }
    return growth;
}

TG_HOT int tg_insert_gap(tg_gap *gaps, int count, const tg_number *a, const tg_number *b,
                         double exponent)
{
    double size = (a->value - b->value) + (a->rest - b->rest), error = a->error + b->error;
    if (size == 0 && error == 0)
        return count;
    if (fabs(size) <= 2 * error && tg_compare(*a, *b) == TG_SAME)
        return count;
    int at = count;
    for (; at > 0 && tg_is_slower(gaps[at - 1].exponent, exponent); at--)
        gaps[at] = gaps[at - 1];
    gaps[at].size = size;
    gaps[at].error = 2 * error + 1e-11 * fabs(size);
    gaps[at].exponent = exponent;
    return count + 1;
}

/* Lists the terms of log(a/b), the fastest first. */
static int tg_list_gaps(const tg_growth *a, const tg_growth *b, tg_gap *gaps)
{
    const tg_number none = {0, 0, 0, 1}, logs = {a->logs - b->logs, 0, 0, 0};
    int count = tg_insert_gap(gaps, 0, &a->rate, &b->rate, 1);
    count = tg_insert_gap(gaps, count, &a->power, &b->power, -1);
    if (a->logs != b->logs)
        count = tg_insert_gap(gaps, count, &logs, &none, 0);
    if (TG_HAS(PROGRAM) && a->stretch == b->stretch && a->stretch != 0 &&
        a->stretch_rest != b->stretch_rest) {
        const tg_number unknown = {0, 0, 1e300, 0};
        return tg_insert_gap(gaps, count, &unknown, &none, a->stretch);
    }
    if (a->stretch == b->stretch)
        return a->stretch == 0
                   ? count
                   : tg_insert_gap(gaps, count, &a->stretch_rate, &b->stretch_rate, a->stretch);
    count = tg_insert_gap(gaps, count, &a->stretch_rate, &none, a->stretch);
    return tg_insert_gap(gaps, count, &none, &b->stretch_rate, b->stretch);
}

TG_SHARED tg_order tg_compare_growths(const tg_growth *a, const tg_growth *b)
{
    tg_gap gaps[TG_GAP_TERMS];
    if (tg_list_gaps(a, b, gaps) == 0)
        return TG_SAME;
    return gaps[0].size > gaps[0].error    ? TG_ABOVE
           : gaps[0].size < -gaps[0].error ? TG_BELOW
                                           : TG_IN_DOUBT;
}

/* A lower bound on log(a/b) at X = from, if a/b never falls from there on; otherwise NaN. Where the
 * two differ in a logarithm, that must be at least 1/2, and inside an exponential it has no lift.
 */
TG_SHARED double tg_log_lead(const tg_growth *a, const tg_growth *b, double from, double log_from,
                             double lifted_log)
{
    tg_gap gaps[TG_GAP_TERMS];
    int count = tg_list_gaps(a, b, gaps);
    double lead = 0, slope = 0;
    double room = INFINITY; /* the last X^s gains on log(X)^n from here on if n is at most this */
    int may_dip = 0, is_ordered = 1;
    for (int i = 0; i < count; i++) {
        double exponent = gaps[i].exponent, value = log_from, rise = 1;
        if (exponent <= 0 && exponent != -1 &&
            !(lifted_log >= 0.5 && (exponent == 0 || lifted_log == log_from)))
            return NAN;
        if (exponent > 0) {
            value = exponent == 1 ? from : exp(exponent * log_from);
            rise = exponent * value;
            room = exponent * log_from;
        } else if (exponent == 0) {
            value = log(lifted_log);
            rise = 1 / lifted_log;
        } else if (exponent != -1) {
            value = exp(-exponent * log(log_from));
            rise = -exponent * value / log_from;
            is_ordered &= -exponent - 1 < 0.999 * room;
        }
        may_dip |= gaps[i].size < gaps[i].error;
        lead += gaps[i].size * value - gaps[i].error * fabs(value);
        slope += (gaps[i].size - gaps[i].error) * rise;
        if (!(slope >= 0) || (may_dip && !is_ordered))
            return NAN;
    }
    return lead;
}
