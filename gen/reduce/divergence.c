#include "reduce/divergence.h"

#include "algebra/scalar.h"
#include "reduce/exclusions.h"

/* Indicators of what a formula tends to. At most one is 1. */
typedef struct {
    const expr *zero, *infinity;
} extremes;

/* Whether e has a value at every x, which the formula gives as it stands. */
static bool is_total(expr_pool *pool, const expr *e)
{
    if (!e || !e->has_x)
        return true;
    bool may_fail = e->kind == EXPR_LOG ||
                    (e->kind == EXPR_POW &&
                     (e->right->has_x ? e->left->has_x : !scalar_is_positive(pool, e->right)));
    return !may_fail && is_total(pool, e->left) && is_total(pool, e->right);
}

static const expr *either(expr_pool *pool, const expr *a, const expr *b)
{
    return expr_call(pool, EXPR_POSITIVE, expr_add(pool, a, b));
}

static extremes extremes_at(expr_pool *pool, const expr *e, const expr *point)
{
    const expr *no = expr_integer(pool, 0), *yes = expr_integer(pool, 1);
    if (is_total(pool, e))
        return (extremes){scalar_vanishes(pool, expr_substitute(pool, e, point, NULL)), no};
    bool is_left_total = is_total(pool, e->left);
    const expr *total = is_left_total ? e->left : e->right;
    if ((e->kind == EXPR_ADD || e->kind == EXPR_MUL) && is_total(pool, total)) {
        extremes other = extremes_at(pool, is_left_total ? e->right : e->left, point);
        if (e->kind == EXPR_ADD)
            return (extremes){no, other.infinity};
        const expr *counts = expr_sub(pool, yes, extremes_at(pool, total, point).zero);
        return (extremes){other.zero,
                          expr_mul(pool, expr_call(pool, EXPR_POSITIVE, counts), other.infinity)};
    }
    if (e->kind != EXPR_ABS && e->kind != EXPR_LOG && (e->kind != EXPR_POW || e->right->has_x))
        return (extremes){no, no};
    extremes inner = extremes_at(pool, e->left, point);
    if (e->kind != EXPR_POW)
        return e->kind == EXPR_ABS ? inner
                                   : (extremes){no, either(pool, inner.zero, inner.infinity)};
    const expr *rises = expr_call(pool, EXPR_POSITIVE, e->right);
    const expr *falls = expr_call(pool, EXPR_POSITIVE, expr_neg(pool, e->right));
    return (extremes){
        either(pool, expr_mul(pool, rises, inner.zero), expr_mul(pool, falls, inner.infinity)),
        either(pool, expr_mul(pool, falls, inner.zero), expr_mul(pool, rises, inner.infinity))};
}

const expr *diverges_at(expr_pool *pool, const expr *g, const expr *point)
{
    return extremes_at(pool, g, point).infinity;
}
