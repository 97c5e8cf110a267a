#include "algebra/derivative.h"

static const expr *bell(expr_pool *pool, const expr *square, const expr *divisor)
{
    return expr_div(pool, expr_call(pool, EXPR_EXP, expr_neg(pool, square)),
                    expr_sqrt(pool, expr_mul(pool, divisor, expr_pi(pool))));
}

/* That of a function of one argument, at its argument. */
static const expr *outer_derivative(expr_pool *pool, const expr *e)
{
    const expr *u = e->left, *square = expr_pow_si(pool, u, 2), *two = expr_integer(pool, 2);
    switch (e->kind) {
    case EXPR_EXP:
        return e;
    case EXPR_LOG:
        return expr_pow_si(pool, u, -1);
    case EXPR_SIN:
        return expr_call(pool, EXPR_COS, u);
    case EXPR_COS:
        return expr_neg(pool, expr_call(pool, EXPR_SIN, u));
    case EXPR_ATAN:
        return expr_pow_si(pool, expr_add(pool, expr_integer(pool, 1), square), -1);
    case EXPR_SINH:
        return expr_call(pool, EXPR_COSH, u);
    case EXPR_COSH:
        return expr_call(pool, EXPR_SINH, u);
    case EXPR_TANH:
        return expr_pow_si(pool, expr_call(pool, EXPR_COSH, u), -2);
    case EXPR_ERF:
        return bell(pool, square, expr_fraction(pool, 1, 4));
    case EXPR_ERFC:
        return expr_neg(pool, bell(pool, square, expr_fraction(pool, 1, 4)));
    default:
        return bell(pool, expr_div(pool, square, two), two);
    }
}

/* `factor` times the derivative of e. A plain 0 would not hide a factor with no value. */
static const expr *chained(expr_pool *pool, const expr *factor, const expr *e)
{
    return e->has_x ? expr_mul(pool, factor, expr_derivative(pool, e)) : expr_integer(pool, 0);
}

const expr *expr_derivative(expr_pool *pool, const expr *e)
{
    const expr *a = e->left, *b = e->right;
    if (!e->has_x || e->kind == EXPR_X)
        return expr_integer(pool, e->has_x);
    if (e->kind == EXPR_ADD)
        return expr_add(pool, expr_derivative(pool, a), expr_derivative(pool, b));
    if (e->kind == EXPR_MUL)
        return expr_add(pool, chained(pool, b, a), chained(pool, a, b));
    if (e->kind != EXPR_POW)
        return chained(pool, outer_derivative(pool, e), a);
    if (b->has_x)
        return chained(pool, e, expr_mul(pool, b, expr_call(pool, EXPR_LOG, a)));
    const expr *lower = expr_pow(pool, a, expr_sub(pool, b, expr_integer(pool, 1)));
    return chained(pool, expr_mul(pool, b, lower), a);
}
