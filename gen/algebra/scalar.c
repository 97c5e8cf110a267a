#include "algebra/scalar.h"

#include "algebra/ball.h"
#include "algebra/identity.h"
#include "algebra/kernel.h"
#include "algebra/simplify.h"

#include <math.h>

enum { QUICK_BITS = 128, CAREFUL_BITS = 512 };

static signum ball_sign(const expr *e, slong prec)
{
    arb_t value;
    arb_init(value);
    expr_ball(value, e, NULL, prec);
    bool is_clear = arb_is_finite(value) && (arb_is_zero(value) || !arb_contains_zero(value));
    signum sign = is_clear ? sign_of(arb_sgn_nonzero(value)) : SIGN_UNKNOWN;
    arb_clear(value);
    return sign;
}

/* What the form of e and the params' ranges show, wherever e is defined. */
static signum structural_sign(expr_pool *pool, const expr *e)
{
    if (e->kind == EXPR_EXP || e->kind == EXPR_COSH || e->kind == EXPR_ERFC || e->kind == EXPR_PHI)
        return sign_of(1);
    signum sign = e->has_param ? SIGN_UNKNOWN : ball_sign(e, CAREFUL_BITS);
    if (e->kind == EXPR_PARAM && e->index >= 0 && pool->param_signs && pool->param_signs[e->index])
        sign = sign_of(pool->param_signs[e->index]);
    if (sign_is_known(sign) || !e->left || e->kind > EXPR_POW)
        return sign;
    signum left = structural_sign(pool, e->left);
    if (e->kind == EXPR_POW)
        return sign_is_positive(left) ? left : SIGN_UNKNOWN;
    return (e->kind == EXPR_MUL ? sign_product : sign_sum)(left, structural_sign(pool, e->right));
}

/* The simplifier cancels 1/0 like anything else, so e must be known to be defined. */
static signum sign_where_defined(expr_pool *pool, const expr *e)
{
    const expr *simple = expr_simplify(pool, e);
    if (pool->failure.failed)
        return SIGN_UNKNOWN;
    if (simple->kind == EXPR_NUMBER)
        return sign_of(fmpq_sgn(simple->number));
    signum sign = structural_sign(pool, simple);
    if (sign_is_known(sign) || simple->has_param)
        return sign;
    if (e->kind == EXPR_MUL && !e->has_param)
        return sign_product(sign_where_defined(pool, e->left), sign_where_defined(pool, e->right));
    return identity_is_zero(simple) ? sign_of(0) : ball_sign(simple, LIMIT_SIGN_BITS);
}

/* A constant in its settled form, or else why it has none. */
typedef struct {
    const expr *value;
    const char *cause;
    place at;
} settlement;

static const char *const UNDECIDED =
    "could not decide whether this is defined, since its argument could not be told from 0";

static settlement settle_power(expr_pool *pool, const expr *base, const expr *exponent, place at)
{
    signum sign = sign_where_defined(pool, base);
    if (sign_is_zero(sign)) {
        signum rise = sign_where_defined(pool, exponent);
        if (sign_is_positive(rise) || sign_is_zero(rise))
            return (settlement){expr_integer(pool, sign_is_zero(rise)), NULL, at};
        return (settlement){NULL, sign_is_negative(rise) ? "this divides by zero" : UNDECIDED, at};
    }
    exponent = kernel_exponent(pool, exponent);
    if (sign_is_positive(sign) ||
        (expr_is_integer(exponent) && (sign_is_nonzero(sign) || fmpq_sgn(exponent->number) >= 0)))
        return (settlement){expr_pow(pool, base, exponent), NULL, at};
    const char *negative = "this takes a root or a fractional power of a negative number";
    return (settlement){NULL, sign_is_negative(sign) ? negative : UNDECIDED, at};
}

static settlement settle_gamma(expr_pool *pool, const expr *argument, place at)
{
    double near = round(expr_approximate(argument));
    signum gap =
        isfinite(near)
            ? sign_where_defined(pool, expr_sub(pool, argument, expr_double(pool, fmin(near, 0))))
            : SIGN_UNKNOWN;
    if (sign_is_nonzero(gap))
        return (settlement){expr_call(pool, EXPR_GAMMA, argument), NULL, at};
    return (settlement){NULL,
                        sign_is_zero(gap) ? "gamma has no value at 0 or at a negative whole number"
                                          : "could not decide whether gamma has a value here",
                        at};
}

/* Settling keeps the factors of a product, and a hidden one leaves an indicator's zero. */
static bool is_switched_off(expr_pool *pool, const expr *e)
{
    if (e->kind == EXPR_MUL)
        return is_switched_off(pool, e->left) || is_switched_off(pool, e->right);
    return expr_is_indicator(e) && sign_is_zero(sign_where_defined(pool, e));
}

static settlement settle(expr_pool *pool, const expr *e)
{
    if (!e || !e->has_doubtful_constant || expr_has_finite_ball(e))
        return (settlement){e, NULL, NOWHERE};
    settlement left = settle(pool, e->left), right = settle(pool, e->right);
    if (e->kind == EXPR_MUL && !left.value != !right.value &&
        is_switched_off(pool, left.value ? left.value : right.value))
        return (settlement){expr_call(pool, EXPR_POSITIVE, expr_integer(pool, 0)), NULL, e->at};
    if (!left.value || right.cause)
        return left.value ? right : left;
    if (e->kind == EXPR_POW && right.value)
        return settle_power(pool, left.value, right.value, e->at);
    if (e->kind == EXPR_GAMMA)
        return settle_gamma(pool, left.value, e->at);
    signum sign = e->kind == EXPR_LOG ? sign_where_defined(pool, left.value) : sign_of(1);
    if (sign_is_positive(sign))
        return (settlement){expr_apply(pool, e->kind, left.value, right.value), NULL, e->at};
    const char *cause = "this takes the logarithm of a number that is not positive";
    return (settlement){NULL, sign_is_nonpositive(sign) ? cause : UNDECIDED, e->at};
}

const expr *scalar_settled(expr_pool *pool, const expr *e)
{
    e = settle(pool, e).value;
    return pool->failure.failed ? NULL : e;
}

signum scalar_sign(expr_pool *pool, const expr *e)
{
    if (pool->failure.failed)
        return SIGN_UNKNOWN;
    if (e->kind == EXPR_NUMBER)
        return sign_of(fmpq_sgn(e->number));
    if (e->has_param)
        return sign_where_defined(pool, e);
    signum sign = ball_sign(e, QUICK_BITS);
    if (sign_is_known(sign))
        return sign;
    e = scalar_settled(pool, e);
    return e ? sign_where_defined(pool, e) : SIGN_UNKNOWN;
}

signum scalar_compare(expr_pool *pool, const expr *a, const expr *b)
{
    if (a->kind == EXPR_NUMBER && b->kind == EXPR_NUMBER)
        return sign_of(fmpq_cmp(a->number, b->number));
    if (expr_same(a, b) && (a->has_param || scalar_settled(pool, a)))
        return sign_of(0);
    return scalar_sign(pool, expr_sub(pool, a, b));
}

bool scalar_is_zero(expr_pool *pool, const expr *e)
{
    return sign_is_zero(scalar_sign(pool, e));
}

bool scalar_is_positive(expr_pool *pool, const expr *e)
{
    return sign_is_positive(scalar_sign(pool, e));
}

bool scalar_is_negative(expr_pool *pool, const expr *e)
{
    return sign_is_negative(scalar_sign(pool, e));
}

bool scalar_equal(expr_pool *pool, const expr *a, const expr *b)
{
    return sign_is_zero(scalar_compare(pool, a, b));
}

bool scalar_less(expr_pool *pool, const expr *a, const expr *b)
{
    return sign_is_negative(scalar_compare(pool, a, b));
}

bool scalar_at_most(expr_pool *pool, const expr *a, const expr *b)
{
    return sign_is_nonpositive(scalar_compare(pool, a, b));
}

int scalar_demand_sign(expr_pool *pool, const expr *e)
{
    return sign_demand(pool, scalar_sign(pool, e));
}

int scalar_demand_order(expr_pool *pool, const expr *a, const expr *b)
{
    return sign_demand(pool, scalar_compare(pool, a, b));
}

bool scalar_check(expr_pool *pool, const expr *e, place fallback)
{
    if (e->kind == EXPR_NUMBER || pool->failure.failed)
        return !pool->failure.failed;
    settlement settled = settle(pool, e);
    if (!settled.value)
        return fail(&pool->failure, settled.at.line ? settled.at : fallback, "%s", settled.cause);
    arb_t value;
    arb_init(value);
    expr_ball(value, settled.value, NULL, QUICK_BITS);
    if (!arb_is_finite(value))
        expr_ball(value, expr_simplify(pool, settled.value), NULL, LIMIT_SIGN_BITS);
    bool finite = arb_is_finite(value) &&
                  arf_cmpabs_2exp_si(arb_midref(value), LIMIT_NUMBER_BITS) < 0 &&
                  mag_cmp_2exp_si(arb_radref(value), LIMIT_NUMBER_BITS) < 0;
    arb_clear(value);
    return (finite && !pool->failure.failed) ||
           fail(&pool->failure, e->at.line ? e->at : fallback,
                "this number needs more than the limit of %d bits", LIMIT_NUMBER_BITS);
}
