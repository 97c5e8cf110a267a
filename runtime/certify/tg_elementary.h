/* Elementary functions of a tg_number. libm is trusted to within 4 units in the last place, and
 * its erf and erfc to within 16. docs/embedding.md has the whole list. */
#ifndef TG_ELEMENTARY_H
#define TG_ELEMENTARY_H

#include "tg_indicators.h"

#define TG_LIBM_ERROR (4 * DBL_EPSILON)

/* A result of libm, given a bound on the function's slope across the argument's radius. */
TG_INLINE tg_number tg_computed(double value, double slope, tg_number argument)
{
    double radius = tg_radius(argument);
    double underflow = value == 0 && tg_is_zero(argument) && radius == 0 ? 0 : TG_TINY;
    return tg_make(value, 0,
                   TG_LIBM_ERROR * fabs(value) + (radius > 0 ? 1.001 * slope * radius : 0) +
                       underflow);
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

/* The x87 instructions reduce an angle with 66 bits of pi, so near its multiples their result is
 * right only for a slightly different angle. */
TG_INLINE tg_number tg_angle(tg_number a)
{
    return tg_make(a.value, a.rest, a.error + 0x1p-61 * fabs(a.value));
}

TG_INLINE tg_number tg_sin(tg_number a)
{
    return tg_computed(sin(a.value), 1, tg_angle(a));
}

TG_INLINE tg_number tg_cos(tg_number a)
{
    double half = sin(0.5 * a.value);
    if (!(fabs(a.value) < 0.25))
        return tg_computed(cos(a.value), 1, tg_angle(a));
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

/* An upper bound on the slope of erf across the argument's radius. */
TG_INLINE double tg_erf_slope(tg_number a)
{
    double nearest = tg_larger(fabs(a.value) - tg_radius(a), 0);
    return 1.13 * exp(-nearest * nearest);
}

/* Each of these keeps the digits of its distance from the limit that it is near. */
TG_INLINE tg_number tg_erfc(tg_number a)
{
    tg_number tail = tg_computed(erfc(fabs(a.value)), tg_erf_slope(a), a);
    tail.error += 3 * TG_LIBM_ERROR * tail.value + TG_TINY;
    return a.value < 0 ? tg_sub(tg_exact(2), tail) : tail;
}

TG_INLINE tg_number tg_erf(tg_number a)
{
    if (fabs(a.value) > 0.5)
        return tg_sub(tg_exact(1), tg_erfc(a));
    tg_number result = tg_computed(erf(a.value), tg_erf_slope(a), a);
    result.error += 3 * TG_LIBM_ERROR * fabs(result.value) + (tg_is_zero(a) ? 0 : TG_TINY);
    return result;
}

TG_INLINE tg_number tg_phi(tg_number a)
{
    tg_number z = tg_mul(a, tg_make(0.70710678118654757, -4.8336466567264567e-17, 1e-32));
    if (!(fabs(z.value) > 0.5))
        return tg_add(tg_exact(0.5), tg_mul(tg_exact(0.5), tg_erf(z)));
    tg_number tail = tg_mul(tg_exact(0.5), tg_erfc(tg_abs(z)));
    return z.value < 0 ? tail : tg_sub(tg_exact(1), tail);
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
    return tg_split_sum(root.value, rest,
                        1.001 * (tg_radius(left) + rest * rest) / root.value +
                            DBL_EPSILON * fabs(rest) + TG_TINY,
                        0);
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
        return tg_make(0, 0, base.error > 0 ? pow(3 * base.error, exponent.value) + TG_TINY : 0);
    return tg_exp(tg_mul(exponent, tg_log(base)));
}

/* Stirling's series, once gamma(z + 1) = z gamma(z) has moved z past 16; the first term that it
 * leaves out bounds its error. libm's tgamma is too uneven to rely on. */
TG_INLINE tg_number tg_gamma(tg_number z)
{
    static const double terms[][2] = {{-691, 360360}, {1, 1188}, {-1, 1680},
                                      {1, 1260},      {-1, 360}, {1, 12}};
    tg_number product = tg_exact(1), sum = tg_exact(0);
    if (!(fabs(z.value) < 172))
        return tg_make(NAN, 0, 0);
    if (z.value > 0.5 && tg_is_whole(z)) {
        for (int n = 2; n < z.value - 0.5; n++)
            product = tg_mul(product, tg_exact(n));
        return product;
    }
    for (; z.value < 16; z = tg_add(z, tg_exact(1)))
        product = tg_mul(product, z);
    for (size_t i = 0; i < sizeof terms / sizeof *terms; i++)
        sum =
            tg_add(tg_div(sum, tg_mul(z, z)), tg_div(tg_exact(terms[i][0]), tg_exact(terms[i][1])));
    sum = tg_add(tg_div(sum, z),
                 tg_make(0.91893853320467278, 0, 1e-16)); /* log(2 pi)/2, and that term */
    sum = tg_add(tg_sub(sum, z), tg_mul(tg_sub(z, tg_exact(0.5)), tg_log(z)));
    return z.error < 0.01 ? tg_div(tg_exp(sum), product) : tg_make(NAN, 0, 0);
}

#endif
