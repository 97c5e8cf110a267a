/* Numbers computed from the params. Each carries a second double and a bound on its error, so
 * that c - a keeps its digits when both are large. An undefined result is NaN. A factor of 1.001
 * on an error covers the few roundings in working out that error. */
#ifndef TG_NUMBER_H
#define TG_NUMBER_H

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||     \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "The bounds are safe only under IEEE arithmetic: compile without -ffast-math and its parts."
#elif FLT_RADIX != 2 || DBL_MANT_DIG != 53 || DBL_MAX_EXP != 1024
#error "The bounds are safe only with a 64-bit IEEE double."
#elif defined(FLT_EVAL_METHOD) && (FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0)
#error "The bounds are safe only without excess precision: on x86, use -msse2 -mfpmath=sse."
#endif
/* Fails to compile under -fsingle-precision-constant. */
typedef char tg_constants_must_be_doubles[sizeof(0.1) == sizeof(double) ? 1 : -1];

#define TG_ROUNDOFF (0.5 * DBL_EPSILON) /* u: the relative error of one rounding */
#define TG_TINY 1e-305 /* 400 DBL_MIN: a few underflows, even where denormals are flushed */

#ifndef TG_FIXED_ROWS /* an emitted solver defines its sizes, and how to compile the runtime */
#include "../tg_hosted.h"
#endif

/* The true number lies within `error` of value + rest. A positive `grain` says that it is a
 * fraction whose denominator is at most 1/grain, so that it is 0 if it is smaller than the grain.
 * A negative one names a number or its negative, so it tells them apart only where the sign is
 * certain. 0 says nothing. */
typedef struct {
    double value, rest, error, grain;
} tg_number;

typedef enum { TG_BELOW, TG_SAME, TG_ABOVE, TG_IN_DOUBT } tg_order;

typedef union {
    double value;
    uint64_t bits;
} tg_double;

TG_SHORT double tg_larger(double a, double b)
{
    return a > b ? a : b;
}

TG_SHORT double tg_smaller(double a, double b)
{
    return a < b ? a : b;
}

/* The top 26 bits. Two such parts multiply exactly. */
TG_INLINE double tg_head(double a)
{
    return (tg_double){.bits = (tg_double){a}.bits & ~(uint64_t)0x7FFFFFF}.value;
}

/* The grain of a double is its lowest bit. */
TG_INLINE tg_number tg_exact(double value)
{
    double size = fabs(value);
    uint64_t bits = (tg_double){size}.bits;
    double lowest = bits << 12 ? size - (tg_double){.bits = bits & (bits - 1)}.value : size;
    return (tg_number){value, 0, 0, size > 0 && lowest < 1 ? lowest : 1};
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

/* Of a sum or a product. Any factor a little under 1 outweighs the two roundings. */
TG_INLINE double tg_joint_grain(tg_number a, tg_number b)
{
    return tg_larger(a.grain, 0) * tg_larger(b.grain, 0) * (1 - 1e-9);
}

/* Equal only where that is certain. The rests' difference rounds by u of their sizes, which can
 * matter only if the values differ. */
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

#endif
