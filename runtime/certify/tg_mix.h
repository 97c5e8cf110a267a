/* A lower bound on the dual function, sum of dual[j] * row j, as a polynomial on each piece. It is
 * held as its derivatives at the piece's start. The rows' terms give those from the D-th on, and
 * the first D are carried over from the piece before, which is what integrates them. Terms that
 * never end are added up apart, and carried over whole. */
#ifndef TG_MIX_H
#define TG_MIX_H

#include "tg_instance.h"

#define TG_MIXED(in, piece) (&(in)->mixed[2 * (piece) * (TG_SIZE(in, DEGREE) + 1)])
#define TG_LASTING(in, piece) (TG_MIXED(in, piece) + TG_SIZE(in, DEGREE) + 1)

/* The powers of such a length lie within 2^330 of 1. */
TG_SHORT int tg_is_plain_length(const tg_instance *in, double length)
{
    double most = (tg_double){.bits = (uint64_t)(1023 + 330 / TG_SIZE(in, CELL)) << 52}.value;
    return length <= most && length * most >= 1;
}

/* Gives `sum` the exponent of the larger, and returns `part` in that. Underflows go down. */
static TG_RARE TG_MAYBE_UNUSED double tg_align(tg_wide *sum, tg_wide part)
{
    int of_sum, of_part;
    double a = frexp(sum->value, &of_sum), b = frexp(part.value, &of_part);
    of_sum += sum->exponent;
    of_part += part.exponent;
    sum->exponent = a != 0 && (b == 0 || of_sum > of_part) ? of_sum : of_part;
    sum->value = a != 0 ? ldexp(a, of_sum - sum->exponent) - TG_TINY : 0;
    return b != 0 ? ldexp(b, of_part - sum->exponent) - TG_TINY : 0;
}

/* For a rounded sum s, s - 2u|s| is at most the double below s, and so below the true sum. A tie in
 * VaR needs exact sums to stay so: they are those from which either part leaves the other. */
TG_HOT void tg_add_down(tg_wide *sum, tg_wide part)
{
    double b = sum->exponent == part.exponent ? part.value : tg_align(sum, part);
    double a = sum->value, s = a + b;
    int is_exact = TG_HAS(RISK) && s - a == b && s - b == a;
    sum->value = is_exact ? s : s - (DBL_EPSILON * fabs(s) + TG_TINY);
}

/* Adds the derivatives `lowest` to `highest` at t = 0 of c (d + t)^power/power!. The true c lies
 * within most - |c| of c, and that stays so as both are multiplied up. A step charges 16u: 2 for
 * the distance, twice 3 for the roundings of c, 6 for those of `most`, and 2 for subtracting. */
TG_HOT void tg_add_monomial_at(const tg_instance *in, tg_wide *derivatives, tg_wide c, double most,
                               int power, tg_distance d, int lowest, int highest)
{
    int binary = 0;
    if (power > lowest && d.value > 0 && !tg_is_plain_length(in, d.value)) {
        d.value = frexp(d.value, &binary);
        d.doubt = ldexp(d.doubt, -binary);
    }
    double farthest = (d.value + d.doubt) * (1 + 16 * TG_ROUNDOFF);
    TG_FOR_POWERS (int k = power; k >= lowest; k--) {
        if (k <= highest)
            tg_add_down(&derivatives[k], (tg_wide){c.value - (most - fabs(c.value)), c.exponent});
        if (d.value == 0)
            break;
        c = (tg_wide){c.value * (d.value * (1.0 / (power - k + 1))), c.exponent + binary};
        most = most * (farthest * (1.0 / (power - k + 1))) + TG_TINY;
    }
}

/* Adds dual[row] c v^power/power!, where v is the distance into the span. A power below D is a
 * jump in that derivative at the start of the span. 10u are charged: twice 1 for the product, 6
 * for `most`, and 2 for subtracting. Whole heights stay exact. */
TG_HOT void tg_mix_term(tg_instance *in, int row_index, int span, int power, tg_number c)
{
    double y = in->dual[row_index];
    double most = fabs(y) * (fabs(c.value) + tg_radius(c)) * (1 + 10 * TG_ROUNDOFF) + TG_TINY;
    int first = in->extent[span].first, end = in->extent[span].end, order = TG_SIZE(in, ORDER);
    tg_wide product = {y * c.value, 0};
    if (y == 0 || tg_is_zero(c) || end == 0)
        return;
    if (TG_HAS(RISK) && tg_radius(c) == 0 && tg_head(c.value) == c.value && tg_head(y) == y)
        most = most > 2 * TG_TINY ? fabs(product.value) : most;
    if (power < order || end == in->side_start[TG_MODEL(in)->spans[span].side + 1])
        tg_add_monomial_at(in, power < order ? TG_MIXED(in, first) : TG_LASTING(in, first), product,
                           most, power, (tg_distance){0, 0}, power, power);
    else
        for (int p = first; p < end; p++)
            tg_add_monomial_at(in, TG_MIXED(in, p), product, most, power, tg_between(in, first, p),
                               order, power);
}

/* Completes a piece, once the one before it is complete. */
TG_HOT void tg_carry_over(tg_instance *in, int p)
{
    int order = TG_SIZE(in, ORDER), degree = TG_SIZE(in, DEGREE);
    tg_wide *mixed = TG_MIXED(in, p), *lasting = TG_LASTING(in, p);
    if (p > in->side_start[tg_side_of_cut(in, in->piece[p].cut)]) {
        tg_distance d = {in->piece[p - 1].width, in->piece[p - 1].doubt};
        TG_FOR_POWERS (int k = 0; k <= degree; k++) {
            tg_wide whole = TG_MIXED(in, p - 1)[k], part = TG_LASTING(in, p - 1)[k];
            if (order > 0 && whole.value != 0)
                tg_add_monomial_at(in, mixed, whole, fabs(whole.value), k, d, 0, order - 1);
            if (k >= order && part.value != 0)
                tg_add_monomial_at(in, lasting, part, fabs(part.value), k, d, order, k);
        }
    }
    TG_FOR_POWERS (int k = order; k <= degree; k++)
        if (mixed[k].value == 0)
            mixed[k] = lasting[k];
        else if (lasting[k].value != 0)
            tg_add_down(&mixed[k], lasting[k]);
}

#endif
