#include "check/decimal.h"

#include "algebra/ball.h"

#include <math.h>
#include <stdlib.h>

const expr *decimal_rounded(expr_pool *pool, const arb_t value, slong digits)
{
    if (!arf_is_normal(arb_midref(value)))
        return expr_integer(pool, 0);
    slong binary = arf_abs_bound_lt_2exp_si(arb_midref(value));
    if (FLINT_ABS(binary) > 40000)
        return expr_dyadic(pool, arb_midref(value));
    slong shift = digits - (slong)ceil((double)binary * 0.30102999566398);
    const expr *scale = expr_pow_si(pool, expr_integer(pool, 10), shift);
    arb_t scaled;
    fmpq_t whole;
    arb_init(scaled);
    fmpq_init(whole);
    expr_ball(scaled, scale, NULL, 4 * digits + 64);
    arb_mul_arf(scaled, scaled, arb_midref(value), 4 * digits + 64);
    arf_get_fmpz(fmpq_numref(whole), arb_midref(scaled), ARF_RND_NEAR);
    const expr *rounded = expr_div(pool, expr_rational(pool, whole), scale);
    arb_clear(scaled);
    fmpq_clear(whole);
    return rounded;
}

const expr *decimal_near(expr_pool *pool, double value)
{
    arb_t ball;
    arb_init(ball);
    arb_set_d(ball, value);
    const expr *decimal = decimal_rounded(pool, ball, 15);
    if (expr_approximate(decimal) != value)
        decimal = decimal_rounded(pool, ball, 18);
    arb_clear(ball);
    return decimal;
}

double double_beyond(const expr *value, int side)
{
    arb_t ball;
    arb_init(ball);
    expr_ball(ball, value, NULL, 512);
    (side > 0 ? arb_get_ubound_arf : arb_get_lbound_arf)(arb_midref(ball), ball, 512);
    double result = arf_get_d(arb_midref(ball), side > 0 ? ARF_RND_CEIL : ARF_RND_FLOOR);
    arb_clear(ball);
    return result;
}

const expr *decimal_beyond(expr_pool *pool, const expr *value, int side)
{
    double near = double_beyond(value, side);
    const expr *decimal = decimal_near(pool, near);
    if (side * double_beyond(expr_sub(pool, decimal, value), -side) >= 0)
        return decimal;
    return decimal_near(pool, nextafter(near, side * (double)INFINITY));
}
