#include "algebra/scalar.h"

#include "algebra/ball.h"
#include "algebra/simplify.h"

enum { QUICK_BITS = 128, LAST_BITS = 4096 };

static signum ball_sign(const expr *e, slong prec, bool *is_tiny)
{
    arb_t value;
    arb_init(value);
    expr_ball(value, e, NULL, prec);
    bool is_clear = arb_is_finite(value) && !arb_contains_zero(value);
    signum sign = is_clear ? sign_of(arb_sgn_nonzero(value)) : SIGN_UNKNOWN;
    *is_tiny = !is_clear && arb_is_finite(value) &&
               mag_cmp_2exp_si(arb_radref(value), -LAST_BITS / 4) <= 0;
    arb_clear(value);
    return sign;
}

/* The strict sign that the params' ranges give, if any. */
static signum structural_sign(expr_pool *pool, const expr *e)
{
    if (!e->has_param)
        return scalar_sign(pool, e);
    if (e->kind == EXPR_PARAM)
        return pool->param_signs && pool->param_signs[e->index]
                   ? sign_of(pool->param_signs[e->index])
                   : SIGN_UNKNOWN;
    if (e->kind == EXPR_EXP || e->kind == EXPR_COSH)
        return sign_of(1);
    if (e->kind > EXPR_POW)
        return SIGN_UNKNOWN;
    signum left = structural_sign(pool, e->left);
    if (e->kind == EXPR_POW)
        return sign_is_positive(left) ? left : SIGN_UNKNOWN;
    return (e->kind == EXPR_MUL ? sign_product : sign_sum)(left, structural_sign(pool, e->right));
}

/* Whether e is the function that defines one of its own roots, taken at that root. */
static bool vanishes_by_definition(expr_pool *pool, const expr *e)
{
    const expr *root = expr_find(e, EXPR_ROOT);
    if (!root)
        return false;
    const expr *zero = expr_substitute(pool, root->left, root, NULL);
    return expr_is(expr_simplify(pool, expr_sub(pool, e, zero)), 0) ||
           expr_is(expr_simplify(pool, expr_add(pool, e, zero)), 0);
}

signum scalar_sign(expr_pool *pool, const expr *e)
{
    if (pool->failure.failed)
        return SIGN_UNKNOWN;
    if (e->kind == EXPR_NUMBER)
        return sign_of(fmpq_sgn(e->number));
    bool is_tiny;
    signum sign = e->has_param ? SIGN_UNKNOWN : ball_sign(e, QUICK_BITS, &is_tiny);
    if (sign_is_known(sign))
        return sign;
    e = expr_simplify(pool, e);
    if (e->kind == EXPR_NUMBER)
        return scalar_sign(pool, e);
    if (e->has_param)
        return structural_sign(pool, e);
    if (vanishes_by_definition(pool, e))
        return sign_of(0);
    sign = ball_sign(e, LAST_BITS, &is_tiny);
    pool->assumed_zero |= is_tiny;
    return is_tiny ? sign_of(0) : sign;
}

/* Two brackets of one function that overlap hold the same root if it is monotone on both. */
static bool same_root(expr_pool *pool, const expr *a, const expr *b)
{
    if (a->kind != EXPR_ROOT || b->kind != EXPR_ROOT ||
        !(expr_same(a->left, b->left) ||
          expr_is(expr_simplify(pool, expr_add(pool, a->left, b->left)), 0)))
        return false;
    fmpq_t distance, reach;
    fmpq_init(distance);
    fmpq_init(reach);
    fmpq_sub(distance, a->number, b->number);
    fmpq_abs(distance, distance);
    fmpq_add(reach, a->right->number, b->right->number);
    bool overlap = fmpq_cmp(distance, reach) < 0;
    fmpq_clear(distance);
    fmpq_clear(reach);
    return overlap;
}

signum scalar_compare(expr_pool *pool, const expr *a, const expr *b)
{
    if (a->kind == EXPR_NUMBER && b->kind == EXPR_NUMBER)
        return sign_of(fmpq_cmp(a->number, b->number));
    return expr_same(a, b) || same_root(pool, a, b) ? sign_of(0)
                                                    : scalar_sign(pool, expr_sub(pool, a, b));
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

static const char *undefined_because(expr_pool *pool, const expr *e)
{
    if (e->kind == EXPR_LOG && sign_is_nonpositive(scalar_sign(pool, e->left)))
        return "this takes the logarithm of a number that is not positive";
    if (e->kind != EXPR_POW)
        return NULL;
    signum base = scalar_sign(pool, e->left);
    if (sign_is_zero(base) && scalar_is_negative(pool, e->right))
        return "this divides by zero";
    if (sign_is_negative(base) && !expr_is_integer(e->right))
        return "this takes a root or a fractional power of a negative number";
    return NULL;
}

static bool check_parts(expr_pool *pool, const expr *e, place fallback)
{
    if (!e || !e->left || e->kind == EXPR_ROOT)
        return true;
    if (e->kind == EXPR_MUL && ((expr_is_indicator(e->left) && scalar_is_zero(pool, e->left)) ||
                                (expr_is_indicator(e->right) && scalar_is_zero(pool, e->right))))
        return true;
    if (!check_parts(pool, e->left, fallback) || !check_parts(pool, e->right, fallback))
        return false;
    const char *cause = undefined_because(pool, e);
    return !cause || fail(&pool->failure, e->at.line ? e->at : fallback, "%s", cause);
}

bool scalar_check(expr_pool *pool, const expr *e, place fallback)
{
    if (e->kind == EXPR_NUMBER || pool->failure.failed)
        return !pool->failure.failed;
    arb_t value;
    arb_init(value);
    expr_ball(value, e, NULL, QUICK_BITS);
    if (!arb_is_finite(value) && check_parts(pool, e, fallback))
        expr_ball(value, expr_simplify(pool, e), NULL, LAST_BITS);
    bool finite = arb_is_finite(value) &&
                  arf_cmpabs_2exp_si(arb_midref(value), LIMIT_NUMBER_BITS) < 0 &&
                  mag_cmp_2exp_si(arb_radref(value), LIMIT_NUMBER_BITS) < 0;
    arb_clear(value);
    return (finite && !pool->failure.failed) ||
           fail(&pool->failure, e->at.line ? e->at : fallback,
                "this number needs more than the limit of %d bits", LIMIT_NUMBER_BITS);
}
