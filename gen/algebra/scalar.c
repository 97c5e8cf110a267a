#include "algebra/scalar.h"

#include "algebra/ball.h"
#include "algebra/simplify.h"

enum { QUICK_BITS = 128, LAST_BITS = 4096 };

/* 0 if the ball is finite and holds zero. */
static int ball_sign(const expr *e, slong prec, bool *is_wide)
{
    arb_t value;
    arb_init(value);
    expr_ball(value, e, NULL, prec);
    int sign = arb_is_finite(value) ? arb_sgn_nonzero(value) : SIGN_UNKNOWN;
    *is_wide = mag_cmp_2exp_si(arb_radref(value), -LAST_BITS / 4) > 0;
    arb_clear(value);
    return sign;
}

/* The strict sign that the params' ranges give, if any. */
static int structural_sign(expr_pool *pool, const expr *e)
{
    if (!e->has_param)
        return scalar_sign(pool, e);
    if (e->kind == EXPR_PARAM)
        return pool->param_signs && pool->param_signs[e->index] ? pool->param_signs[e->index]
                                                                : SIGN_UNKNOWN;
    if (e->kind == EXPR_EXP || e->kind == EXPR_COSH)
        return 1;
    if (e->kind > EXPR_POW)
        return SIGN_UNKNOWN;
    int left = structural_sign(pool, e->left);
    if (e->kind == EXPR_POW)
        return left == 1 ? 1 : SIGN_UNKNOWN;
    int right = left == SIGN_UNKNOWN ? left : structural_sign(pool, e->right);
    if (right == SIGN_UNKNOWN)
        return right;
    return e->kind == EXPR_MUL ? left * right : left == right ? left : SIGN_UNKNOWN;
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

int scalar_sign(expr_pool *pool, const expr *e)
{
    if (e->kind == EXPR_NUMBER)
        return fmpq_sgn(e->number);
    bool is_wide;
    int sign = e->has_param ? 0 : ball_sign(e, QUICK_BITS, &is_wide);
    if (sign == 1 || sign == -1)
        return sign;
    e = expr_simplify(pool, e);
    if (e->kind == EXPR_NUMBER)
        return fmpq_sgn(e->number);
    if (e->has_param)
        return structural_sign(pool, e);
    if (vanishes_by_definition(pool, e))
        return 0;
    sign = ball_sign(e, LAST_BITS, &is_wide);
    pool->assumed_zero |= sign == 0; /* a wide ball too: callers may take SIGN_UNKNOWN for a sign */
    return sign == 0 && is_wide ? SIGN_UNKNOWN : sign;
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

int scalar_compare(expr_pool *pool, const expr *a, const expr *b)
{
    if (a->kind == EXPR_NUMBER && b->kind == EXPR_NUMBER) {
        int order = fmpq_cmp(a->number, b->number);
        return (order > 0) - (order < 0);
    }
    return expr_same(a, b) || same_root(pool, a, b) ? 0 : scalar_sign(pool, expr_sub(pool, a, b));
}

static const char *undefined_because(expr_pool *pool, const expr *e)
{
    if (e->kind == EXPR_LOG && scalar_sign(pool, e->left) != 1)
        return "this takes the logarithm of a number that is not positive";
    if (e->kind != EXPR_POW)
        return NULL;
    int base = scalar_sign(pool, e->left);
    if (base == 0 && scalar_sign(pool, e->right) < 0)
        return "this divides by zero";
    if (base < 0 && !expr_is_integer(e->right))
        return "this takes a root or a fractional power of a negative number";
    return NULL;
}

static bool check_parts(expr_pool *pool, const expr *e, place fallback)
{
    if (!e || !e->left || e->kind == EXPR_ROOT)
        return true;
    if (e->kind == EXPR_MUL && ((expr_is_indicator(e->left) && scalar_sign(pool, e->left) == 0) ||
                                (expr_is_indicator(e->right) && scalar_sign(pool, e->right) == 0)))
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
