/* What is known of a sign, or of a comparison of a with b as the sign of a - b.
 *
 * It is a struct so that it cannot be compared or multiplied like a number. As in Arb, a predicate
 * says yes only when that is certain, and its no never means the opposite. */
#ifndef ALGEBRA_SIGN_H
#define ALGEBRA_SIGN_H

#include "algebra/expr.h"

typedef struct {
    bool not_negative, not_zero, not_positive;
} signum;

#define SIGN_UNKNOWN ((signum){false, false, false})

static inline signum sign_of(long number)
{
    return (signum){number >= 0, number != 0, number <= 0};
}

static inline bool sign_is_positive(signum s)
{
    return s.not_negative && s.not_zero;
}

static inline bool sign_is_negative(signum s)
{
    return s.not_positive && s.not_zero;
}

static inline bool sign_is_zero(signum s)
{
    return s.not_negative && s.not_positive;
}

static inline bool sign_is_nonnegative(signum s)
{
    return s.not_negative;
}

static inline bool sign_is_nonpositive(signum s)
{
    return s.not_positive;
}

static inline bool sign_is_nonzero(signum s)
{
    return s.not_zero;
}

static inline bool sign_is_known(signum s)
{
    return s.not_negative + s.not_zero + s.not_positive == 2;
}

/* These two take the sign of `number`. */
static inline bool sign_is(signum s, long number)
{
    return number > 0 ? sign_is_positive(s) : number < 0 ? sign_is_negative(s) : sign_is_zero(s);
}

static inline bool sign_is_not(signum s, long number)
{
    return number > 0 ? s.not_positive : number < 0 ? s.not_negative : s.not_zero;
}

signum sign_product(signum a, signum b);
signum sign_sum(signum a, signum b);

/* -1, 0 or 1. If the sign is not known, this fails in the pool and the result means nothing. */
int sign_demand(expr_pool *pool, signum s);

#endif
