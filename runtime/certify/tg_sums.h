/* Sums of a tg_number, and the reading of params, for the solvers whose formulas use them. */
#ifndef TG_SUMS_H
#define TG_SUMS_H

#include "tg_number.h"

TG_INLINE double tg_round_up(tg_number a)
{
    double above = a.rest + a.error;
    return above > 0 ? nextafter(a.value + 1.001 * above, INFINITY) : a.value;
}

/* Whether `a` is certain to lie above `b`, or on it where that is allowed. */
TG_INLINE int tg_is_above(tg_number a, tg_number b, int or_equal)
{
    tg_order order = tg_compare(a, b);
    return tg_is_finite(a) && tg_is_finite(b) &&
           (order == TG_ABOVE || (or_equal && order == TG_SAME));
}

/* a + b with no error at all (Knuth's two-sum). */
TG_INLINE tg_number tg_split_sum(double a, double b, double error, double grain)
{
    double sum = a + b, part = sum - a;
    return (tg_number){sum, (a - (sum - part)) + (b - part), error, grain};
}

TG_INLINE tg_number tg_neg(tg_number a)
{
    return (tg_number){-a.value, -a.rest, a.error, a.grain};
}

/* Adding the three rests rounds twice, by u of their sizes each time; 4u is charged. */
TG_INLINE tg_number tg_add(tg_number a, tg_number b)
{
    tg_number sum = tg_split_sum(a.value, b.value, a.error + b.error, tg_joint_grain(a, b));
    double rests = fabs(a.rest) + fabs(b.rest);
    if (rests + sum.error == 0)
        return sum;
    sum = tg_split_sum(sum.value, sum.rest + (a.rest + b.rest),
                       sum.error + 2 * DBL_EPSILON * (rests + fabs(sum.rest)) + TG_TINY, sum.grain);
    return fabs(sum.value) <= sum.error && tg_compare(a, tg_neg(b)) == TG_SAME ? tg_exact(0) : sum;
}

TG_INLINE tg_number tg_sub(tg_number a, tg_number b)
{
    return tg_add(a, tg_neg(b));
}

/* A param that is the nearest double of one of the problem's constants counts as that constant. */
TG_INLINE tg_number tg_snap(double given, const tg_number *constants, int count)
{
    for (int i = 0; i < count; i++)
        if (fabs(given) == constants[i].value)
            return given < 0 ? tg_neg(constants[i]) : constants[i];
    return tg_exact(given);
}

#endif
