/* Conditions on the params. An indicator is exactly 0 or 1, or else 1/2 +- 1/2. */
#ifndef TG_INDICATORS_H
#define TG_INDICATORS_H

#include "tg_operations.h"

TG_INLINE tg_order tg_sign(tg_number a)
{
    return tg_compare(a, tg_exact(0));
}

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

/* A product whose first factor is an indicator, which hides an undefined second one. */
TG_INLINE tg_number tg_gate(tg_number on, tg_number a)
{
    return tg_is_zero(on) ? on : on.value == 1 && on.error == 0 ? a : tg_mul(on, a);
}

/* The same where both factors are indicators. */
TG_INLINE tg_number tg_gate_either(tg_number a, tg_number b)
{
    return tg_is_zero(b) ? b : tg_gate(a, b);
}

#endif
