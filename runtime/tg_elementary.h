/* Elementary functions of a tg_number. libm is trusted to within 4 units in the last place. */
#ifndef TG_ELEMENTARY_H
#define TG_ELEMENTARY_H

#include "tg_number.h"

/* A result of libm, given a bound on the function's slope across the argument's radius. */
TG_INLINE tg_number tg_computed(double value, double slope, tg_number argument)
{
    double radius = tg_radius(argument);
    return tg_make(value, 0,
                   TG_LIBM_ERROR * fabs(value) + (radius > 0 ? 1.001 * slope * radius : 0));
}

TG_INLINE tg_number tg_exp(tg_number a)
{
    if (fabs(a.value) + a.error < 0.25) /* so that exp(a) - 1 keeps its digits */
        return tg_add(tg_exact(1), tg_computed(expm1(a.value), 1.3, a));
    tg_number result = tg_computed(exp(a.value), exp(a.value + tg_radius(a)), a);
    result.error += TG_TINY;
    return result;
}

TG_INLINE tg_number tg_log(tg_number a)
{
    if (tg_compare(a, tg_exact(1)) == TG_SAME)
        return tg_exact(0);
    double least = a.value - tg_radius(a);
    if (!(least > 0))
        return tg_make(NAN, 0, 0);
    return tg_add(
        tg_computed(log(a.value), 1 / least, tg_make(0, 0, a.error + 1e-15 * fabs(a.rest))),
        tg_make(a.rest / a.value, 0, 0));
}

TG_INLINE tg_number tg_sin(tg_number a)
{
    return tg_computed(sin(a.value), 1, a);
}

TG_INLINE tg_number tg_cos(tg_number a)
{
    double half = sin(0.5 * a.value);
    if (!(fabs(a.value) < 0.25))
        return tg_computed(cos(a.value), 1, a);
    tg_number drop = tg_computed(2 * half * half, fabs(a.value) + tg_radius(a), a);
    drop.error *= 3;
    return tg_sub(tg_exact(1), drop);
}

TG_INLINE tg_number tg_atan(tg_number a)
{
    return tg_computed(atan(a.value), 1, a);
}

TG_INLINE tg_number tg_sinh(tg_number a)
{
    return tg_computed(sinh(a.value), cosh(fabs(a.value) + tg_radius(a)), a);
}

TG_INLINE tg_number tg_cosh(tg_number a)
{
    return tg_computed(cosh(a.value), cosh(fabs(a.value) + tg_radius(a)), a);
}

TG_INLINE tg_number tg_tanh(tg_number a)
{
    return tg_computed(tanh(a.value), 1, a);
}

TG_INLINE int tg_is_whole(tg_number a)
{
    return fabs(a.value) < 1e9 && tg_compare(a, tg_exact(floor(a.value + 0.5))) == TG_SAME;
}

/* One Newton step gives the second double. A perfect square keeps its exact root. */
TG_INLINE tg_number tg_sqrt(tg_number a)
{
    if (tg_sign(a) != TG_ABOVE)
        return tg_make(tg_sign(a) == TG_BELOW || isnan(a.value) ? NAN : 0, 0, sqrt(3 * a.error));
    tg_number root = tg_exact(sqrt(a.value)), left = tg_sub(a, tg_mul(root, root));
    if (tg_is_zero(left))
        return root;
    double rest = left.value / (2 * root.value);
    return tg_split_sum(
        root.value, rest,
        1.001 * (tg_radius(left) + rest * rest) / root.value + DBL_EPSILON * fabs(rest), 0);
}

TG_INLINE tg_number tg_pow(tg_number base, tg_number exponent)
{
    if (isnan(base.value) || isnan(exponent.value))
        return tg_make(NAN, 0, 0);
    if (tg_is_whole(exponent)) {
        tg_number power = tg_exact(1);
        for (long n = (long)floor(fabs(exponent.value) + 0.5); n > 0; n /= 2) {
            if (n % 2)
                power = tg_mul(power, base);
            if (n > 1)
                base = tg_mul(base, base);
        }
        return exponent.value < -0.5 ? tg_div(tg_exact(1), power) : power;
    }
    tg_order sign = tg_sign(base);
    if ((sign == TG_SAME || sign == TG_IN_DOUBT) && tg_sign(exponent) == TG_ABOVE)
        return tg_make(0, 0, pow(3 * base.error, exponent.value));
    return tg_exp(tg_mul(exponent, tg_log(base)));
}

#endif
