/* Numbers computed from the params. Each carries a second double and a bound on its error, so
 * that c - a keeps its digits when both are large, and so that ties can be told from near ties.
 * An undefined result is NaN. libm is trusted to within 4 units in the last place. */
#ifndef TG_NUMBER_H
#define TG_NUMBER_H

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||     \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "The bounds are safe only under IEEE arithmetic: compile without -ffast-math and its parts."
#endif
#if FLT_RADIX != 2 || DBL_MANT_DIG != 53 || DBL_MAX_EXP != 1024
#error "The bounds are safe only with a 64-bit IEEE double."
#endif
#if defined(FLT_EVAL_METHOD) && (FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0)
#error "The bounds are safe only without excess precision: on x86, use -msse2 -mfpmath=sse."
#endif
/* Fails to compile under -fsingle-precision-constant. */
typedef char tg_constants_must_be_doubles[sizeof(0.1) == sizeof(double) ? 1 : -1];

#ifdef __GNUC__
#define TG_MAYBE_UNUSED __attribute__((unused))
#else
#define TG_MAYBE_UNUSED
#endif
#define TG_INLINE static inline TG_MAYBE_UNUSED

#define TG_ROUNDOFF (0.5 * DBL_EPSILON)
#define TG_LIBM_ERROR (4 * DBL_EPSILON)
#define TG_TINY 1e-305 /* covers any one underflow, even where denormals are flushed */

/* The true number lies within `error` of value + rest. */
typedef struct {
    double value, rest, error;
} tg_number;

TG_INLINE double tg_larger(double a, double b)
{
    return a > b ? a : b;
}

TG_INLINE double tg_smaller(double a, double b)
{
    return a < b ? a : b;
}

TG_INLINE tg_number tg_make(double value, double rest, double error)
{
    tg_number n;
    n.value = value;
    n.rest = rest;
    n.error = error;
    return n;
}

TG_INLINE tg_number tg_exact(double value)
{
    return tg_make(value, 0, 0);
}

/* How far the true number may lie from `value`. */
TG_INLINE double tg_radius(tg_number a)
{
    return fabs(a.rest) + a.error;
}

TG_INLINE int tg_is_finite(tg_number a)
{
    return fabs(a.value) + a.error <= DBL_MAX;
}

TG_INLINE int tg_is_zero(tg_number a)
{
    return a.value == 0 && a.error == 0;
}

/* Numbers that cannot be told apart count as equal. */
TG_INLINE int tg_compare(tg_number a, tg_number b)
{
    double gap = (a.value - b.value) + (a.rest - b.rest);
    double doubt = a.error + b.error;
    return (gap > doubt) - (gap < -doubt);
}

TG_INLINE int tg_sign(tg_number a)
{
    return tg_compare(a, tg_exact(0));
}

/* a + b with no error at all (Knuth's two-sum). */
TG_INLINE tg_number tg_split_sum(double a, double b, double error)
{
    double sum = a + b;
    double part = sum - a;
    return tg_make(sum, (a - (sum - part)) + (b - part), error);
}

TG_INLINE tg_number tg_neg(tg_number a)
{
    return tg_make(-a.value, -a.rest, a.error);
}

TG_INLINE tg_number tg_add(tg_number a, tg_number b)
{
    tg_number sum = tg_split_sum(a.value, b.value, a.error + b.error);
    double rests = fabs(a.rest) + fabs(b.rest);
    if (rests == 0)
        return sum;
    return tg_split_sum(sum.value, sum.rest + (a.rest + b.rest),
                        sum.error + 2 * DBL_EPSILON * (rests + fabs(sum.rest)));
}

TG_INLINE tg_number tg_sub(tg_number a, tg_number b)
{
    return tg_add(a, tg_neg(b));
}

/* The top 26 bits. Masking, unlike Veltkamp's split, survives fused multiply-add. */
TG_INLINE double tg_head(double a)
{
    uint64_t bits;
    memcpy(&bits, &a, sizeof bits);
    bits &= ~(uint64_t)0x7FFFFFF;
    memcpy(&a, &bits, sizeof bits);
    return a;
}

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
    if (fabs(product) < 1e-270 && !tg_is_zero(a) && !tg_is_zero(b))
        error += TG_TINY;
    return tg_split_sum(product, rest, error);
}

/* A product whose first factor is an indicator, which hides an undefined second one. */
TG_INLINE tg_number tg_gate(tg_number on, tg_number a)
{
    return tg_is_zero(on) ? on : tg_mul(on, a);
}

/* The same where both factors are indicators. */
TG_INLINE tg_number tg_gate_either(tg_number a, tg_number b)
{
    return tg_is_zero(b) ? b : tg_gate(a, b);
}

TG_INLINE tg_number tg_div(tg_number a, tg_number b)
{
    double least = fabs(b.value) - tg_radius(b);
    if (!(least > 0))
        return tg_exact(NAN);
    double quotient = a.value / b.value;
    tg_number left = tg_sub(a, tg_mul(tg_exact(quotient), b));
    double rest = left.value / b.value;
    return tg_split_sum(quotient, rest,
                        1.001 * (tg_radius(left) + fabs(rest) * tg_radius(b)) / least +
                            DBL_EPSILON * fabs(rest) +
                            (fabs(quotient) < 1e-270 && !tg_is_zero(a) ? TG_TINY : 0));
}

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
    double least = a.value - tg_radius(a);
    if (!(least > 0))
        return tg_exact(NAN);
    return tg_add(
        tg_computed(log(a.value), 1 / least, tg_make(0, 0, a.error + 1e-15 * fabs(a.rest))),
        tg_exact(a.rest / a.value));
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

TG_INLINE tg_number tg_abs(tg_number a)
{
    return a.value < 0 ? tg_neg(a) : a;
}

TG_INLINE tg_number tg_max(tg_number a, tg_number b)
{
    if (isnan(a.value) || isnan(b.value))
        return tg_exact(NAN);
    int order = tg_compare(a, b);
    return order > 0 ? a : order < 0 ? b : tg_make(a.value, a.rest, a.error + 2 * b.error);
}

TG_INLINE tg_number tg_min(tg_number a, tg_number b)
{
    return tg_neg(tg_max(tg_neg(a), tg_neg(b)));
}

TG_INLINE tg_number tg_positive(tg_number a)
{
    return isnan(a.value) ? a : tg_exact(tg_sign(a) > 0);
}

TG_INLINE tg_number tg_nonnegative(tg_number a)
{
    return isnan(a.value) ? a : tg_exact(tg_sign(a) >= 0);
}

TG_INLINE int tg_is_whole(tg_number a)
{
    return fabs(a.value) < 1e9 && tg_compare(a, tg_exact(floor(a.value + 0.5))) == 0;
}

TG_INLINE tg_number tg_pow(tg_number base, tg_number exponent)
{
    if (isnan(base.value) || isnan(exponent.value))
        return tg_exact(NAN);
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
    if (tg_sign(base) == 0 && exponent.value > 0)
        return tg_make(0, 0, pow(3 * base.error, exponent.value));
    return tg_exp(tg_mul(exponent, tg_log(base)));
}

/* A param that is the nearest double of one of the problem's constants counts as that constant. */
TG_INLINE tg_number tg_snap(double given, const tg_number *constants, int count)
{
    for (int i = 0; i < count; i++)
        if (fabs(given) == constants[i].value)
            return given < 0 ? tg_neg(constants[i]) : constants[i];
    return tg_exact(given);
}

/* Whether `a` lies above `b`, or on it where that is allowed. */
TG_INLINE int tg_is_above(tg_number a, tg_number b, int or_equal)
{
    return tg_is_finite(a) && tg_is_finite(b) && tg_compare(a, b) + or_equal > 0;
}

#endif
