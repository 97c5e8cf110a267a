/* Products, extremes and indicators of a tg_number, for the formulas in the params that use them.
 */
#ifndef TG_OPERATIONS_H
#define TG_OPERATIONS_H

#include "tg_sums.h"

TG_INLINE tg_number tg_make(double value, double rest, double error)
{
    return (tg_number){value, rest, error, 0};
}

/* Dekker's product; masking off the heads, unlike Veltkamp's split, survives fused multiply-add.
 * The parts of the rest are each under 2^-50 of the product, and round or are left out fewer than
 * 10 times, which is under 1e-30. They can underflow only if the product is under 1e-270,
 * or a factor is no exact double. */
TG_INLINE tg_number tg_mul(tg_number a, tg_number b)
{
    volatile double rounded = a.value * b.value;
    double product = rounded;
    double a_head = tg_head(a.value), a_tail = a.value - a_head;
    double b_head = tg_head(b.value), b_tail = b.value - b_head;
    double rest = (((a_head * b_head - product) + a_head * b_tail) + a_tail * b_head) +
                  a_tail * b_tail + (a.value * b.rest + a.rest * b.value);
    double error = 1.001 * (a.error * (fabs(b.value) + b.error) + b.error * fabs(a.value));
    if (a_tail != 0 || b_tail != 0 || a.rest != 0 || b.rest != 0)
        error += 1e-30 * fabs(product);
    if ((fabs(product) < 1e-270 || tg_radius(a) + tg_radius(b) > 0) && !tg_is_zero(a) &&
        !tg_is_zero(b))
        error += TG_TINY;
    return tg_split_sum(product, rest, error, tg_joint_grain(a, b));
}

/* a/b = quotient + (a - quotient b)/b, and the last division rounds by u. */
TG_INLINE tg_number tg_div(tg_number a, tg_number b)
{
    double least = fabs(b.value) - tg_radius(b), quotient = a.value / b.value;
    if (!(least > 0))
        return tg_make(NAN, 0, 0);
    tg_number left = tg_sub(a, tg_mul(tg_make(quotient, 0, 0), b));
    double rest = left.value / b.value;
    double error = 1.001 * (tg_radius(left) + fabs(rest) * tg_radius(b)) / least +
                   DBL_EPSILON * fabs(rest) + (tg_is_zero(left) ? 0 : TG_TINY);
    return tg_split_sum(quotient, rest, error,
                        tg_joint_grain(a, b) / (fabs(b.value) + tg_radius(b)));
}

/* Numbers whose order is in doubt differ by at most twice the doubt of tg_compare. */
TG_INLINE tg_number tg_max(tg_number a, tg_number b)
{
    tg_order order = tg_compare(a, b);
    if (order != TG_IN_DOUBT)
        return order == TG_BELOW ? b : a;
    double error = 3 * (a.error + b.error) + 4 * DBL_EPSILON * fabs(a.rest);
    return tg_make(isnan(b.value) ? NAN : a.value, a.rest, error);
}

TG_INLINE tg_number tg_min(tg_number a, tg_number b)
{
    return tg_neg(tg_max(tg_neg(a), tg_neg(b)));
}

TG_INLINE tg_number tg_abs(tg_number a)
{
    return a.value < 0 ? tg_neg(a) : a;
}

#endif
