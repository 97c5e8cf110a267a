/* Numbers computed from the params. Each carries a second double and a bound on its error, so
 * that c - a keeps its digits when both are large. Two numbers are equal only where that is
 * certain. An undefined result is NaN. */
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

/* The true number lies within `error` of value + rest. A positive `grain` says that it is a
 * fraction whose denominator is at most 1/grain, so that it is 0 if it is smaller than the grain.
 * A negative one names a number or its negative, so it tells them apart only where the sign is
 * certain. 0 says nothing. */
typedef struct {
    double value, rest, error, grain;
} tg_number;

typedef enum { TG_BELOW, TG_SAME, TG_ABOVE, TG_IN_DOUBT } tg_order;

TG_INLINE double tg_larger(double a, double b)
{
    return a > b ? a : b;
}

TG_INLINE double tg_smaller(double a, double b)
{
    return a < b ? a : b;
}

TG_INLINE uint64_t tg_bits_of(double a)
{
    uint64_t bits;
    memcpy(&bits, &a, sizeof bits);
    return bits;
}

TG_INLINE double tg_from_bits(uint64_t bits)
{
    double a;
    memcpy(&a, &bits, sizeof a);
    return a;
}

/* 2^n, for n from -1022 to 1023. */
TG_INLINE double tg_power_of_two(int n)
{
    return tg_from_bits((uint64_t)(1023 + n) << 52);
}

TG_INLINE tg_number tg_constant(double value, double rest, double error, double grain)
{
    tg_number n;
    n.value = value;
    n.rest = rest;
    n.error = error;
    n.grain = grain;
    return n;
}

TG_INLINE tg_number tg_make(double value, double rest, double error)
{
    return tg_constant(value, rest, error, 0);
}

/* The grain of a double is its lowest bit. */
TG_INLINE tg_number tg_exact(double value)
{
    double size = fabs(value);
    uint64_t bits = tg_bits_of(size);
    double lowest = bits << 12 ? size - tg_from_bits(bits & (bits - 1)) : size;
    return tg_constant(value, 0, 0, size > 0 && lowest < 1 ? lowest : 1);
}

/* How far the true number may lie from `value`. */
TG_INLINE double tg_radius(tg_number a)
{
    return fabs(a.rest) + a.error;
}

TG_INLINE double tg_round_up(tg_number a)
{
    return a.rest + a.error > 0 ? nextafter(a.value + a.error, INFINITY) : a.value;
}

TG_INLINE int tg_is_finite(tg_number a)
{
    return fabs(a.value) + a.error <= DBL_MAX;
}

TG_INLINE int tg_is_zero(tg_number a)
{
    return a.value == 0 && a.error == 0;
}

/* Of a sum or a product. */
TG_INLINE double tg_joint_grain(tg_number a, tg_number b)
{
    return tg_larger(a.grain, 0) * tg_larger(b.grain, 0) * (1 - 1e-9);
}

TG_INLINE tg_order tg_compare(tg_number a, tg_number b)
{
    double gap = (a.value - b.value) + (a.rest - b.rest);
    double doubt = 1.001 * (a.error + b.error);
    if (a.value != b.value)
        doubt += DBL_EPSILON * (fabs(a.rest) + fabs(b.rest));
    if (fabs(gap) > doubt)
        return gap > 0 ? TG_ABOVE : TG_BELOW;
    int is_named_alike = a.grain < 0 && a.grain == b.grain && fabs(a.value) > doubt;
    int is_same = gap == 0 && (doubt == 0 || is_named_alike);
    is_same |= fabs(gap) <= doubt && 2 * doubt < tg_joint_grain(a, b);
    return is_same ? TG_SAME : TG_IN_DOUBT;
}

TG_INLINE tg_order tg_sign(tg_number a)
{
    return tg_compare(a, tg_exact(0));
}

/* a + b with no error at all (Knuth's two-sum). */
TG_INLINE tg_number tg_split_sum(double a, double b, double error, double grain)
{
    double sum = a + b;
    double part = sum - a;
    return tg_constant(sum, (a - (sum - part)) + (b - part), error, grain);
}

TG_INLINE tg_number tg_neg(tg_number a)
{
    return tg_constant(-a.value, -a.rest, a.error, a.grain);
}

TG_INLINE tg_number tg_abs(tg_number a)
{
    return a.value < 0 ? tg_neg(a) : a;
}

TG_INLINE tg_number tg_add(tg_number a, tg_number b)
{
    tg_number sum = tg_split_sum(a.value, b.value, a.error + b.error, tg_joint_grain(a, b));
    double rests = fabs(a.rest) + fabs(b.rest);
    if (rests + sum.error == 0)
        return sum;
    sum = tg_split_sum(sum.value, sum.rest + (a.rest + b.rest),
                       sum.error + 2 * DBL_EPSILON * (rests + fabs(sum.rest)), sum.grain);
    return fabs(sum.value) <= sum.error && tg_compare(a, tg_neg(b)) == TG_SAME ? tg_exact(0) : sum;
}

TG_INLINE tg_number tg_sub(tg_number a, tg_number b)
{
    return tg_add(a, tg_neg(b));
}

/* The top 26 bits. Masking, unlike Veltkamp's split, survives fused multiply-add. */
TG_INLINE double tg_head(double a)
{
    return tg_from_bits(tg_bits_of(a) & ~(uint64_t)0x7FFFFFF);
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
    return tg_split_sum(product, rest, error, tg_joint_grain(a, b));
}

TG_INLINE tg_number tg_div(tg_number a, tg_number b)
{
    double least = fabs(b.value) - tg_radius(b);
    if (!(least > 0))
        return tg_make(NAN, 0, 0);
    double quotient = a.value / b.value;
    tg_number left = tg_sub(a, tg_mul(tg_make(quotient, 0, 0), b));
    double rest = left.value / b.value;
    return tg_split_sum(quotient, rest,
                        1.001 * (tg_radius(left) + fabs(rest) * tg_radius(b)) / least +
                            DBL_EPSILON * fabs(rest) +
                            (fabs(quotient) < 1e-270 && !tg_is_zero(a) ? TG_TINY : 0),
                        tg_joint_grain(a, b) / (fabs(b.value) + tg_radius(b)));
}

/* These two round to one double, which is enough for a coefficient. */
TG_INLINE tg_number tg_plus(tg_number a, tg_number b)
{
    double sum = a.value + b.value;
    return tg_make(sum, 0, tg_radius(a) + tg_radius(b) + TG_ROUNDOFF * fabs(sum));
}

TG_INLINE tg_number tg_times(tg_number a, tg_number b)
{
    double product = a.value * b.value, a_size = fabs(a.value) + tg_radius(a);
    double error = 1.001 * (tg_radius(a) * fabs(b.value) + tg_radius(b) * a_size);
    if (fabs(product) < 1e-270 && a_size != 0 && !tg_is_zero(b))
        error += TG_TINY;
    return tg_make(product, 0, error + TG_ROUNDOFF * fabs(product));
}

/* A product whose first factor is an indicator, which hides an undefined second one. */
TG_INLINE tg_number tg_gate(tg_number on, tg_number a)
{
    return tg_is_zero(on) ? on : on.value == 1 && on.error == 0 ? a : tg_times(on, a);
}

/* The same where both factors are indicators. */
TG_INLINE tg_number tg_gate_either(tg_number a, tg_number b)
{
    return tg_is_zero(b) ? b : tg_gate(a, b);
}

TG_INLINE tg_number tg_max(tg_number a, tg_number b)
{
    if (isnan(a.value) || isnan(b.value))
        return tg_make(NAN, 0, 0);
    tg_order order = tg_compare(a, b);
    if (order == TG_IN_DOUBT)
        return tg_make(a.value, a.rest, 3 * (a.error + b.error) + 4 * DBL_EPSILON * fabs(a.rest));
    return order == TG_BELOW ? b : a;
}

TG_INLINE tg_number tg_min(tg_number a, tg_number b)
{
    return tg_neg(tg_max(tg_neg(a), tg_neg(b)));
}

/* An indicator is exactly 0 or 1, or else 1/2 +- 1/2. */
TG_INLINE tg_number tg_indicator(tg_number a, int holds_at_zero)
{
    tg_order sign = tg_sign(a);
    if (sign == TG_IN_DOUBT)
        return isnan(a.value) ? a : tg_make(0.5, 0, 0.5);
    return tg_exact(sign == TG_ABOVE || (sign == TG_SAME && holds_at_zero));
}

TG_INLINE tg_number tg_positive(tg_number a)
{
    return tg_indicator(a, 0);
}

TG_INLINE tg_number tg_nonnegative(tg_number a)
{
    return tg_indicator(a, 1);
}

/* A param that is the nearest double of one of the problem's constants counts as that constant. */
TG_INLINE tg_number tg_snap(double given, const tg_number *constants, int count)
{
    for (int i = 0; i < count; i++)
        if (fabs(given) == constants[i].value)
            return given < 0 ? tg_neg(constants[i]) : constants[i];
    return tg_exact(given);
}

/* Whether `a` is certain to lie above `b`, or on it where that is allowed. */
TG_INLINE int tg_is_above(tg_number a, tg_number b, int or_equal)
{
    double gap = a.value - b.value;
    if (gap > 2 * (tg_radius(a) + tg_radius(b)) && gap <= DBL_MAX)
        return 1;
    tg_order order = tg_compare(a, b);
    return tg_is_finite(a) && tg_is_finite(b) &&
           (order == TG_ABOVE || (or_equal && order == TG_SAME));
}

#endif
