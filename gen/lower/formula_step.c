#include "lower/formula_step.h"

#include "curves/tg_rough.h"

#define UNARY(function) ((operation){#function, function, NULL})
#define BINARY(function) ((operation){#function, NULL, function})

static bool is_negation(const expr *e)
{
    return e->kind == EXPR_MUL && (expr_is(e->left, -1) || expr_is(e->right, -1));
}

static const expr *negated(const expr *negation)
{
    return expr_is(negation->left, -1) ? negation->right : negation->left;
}

static bool is_inverse(const expr *e)
{
    return e->kind == EXPR_POW && expr_is(e->right, -1);
}

static formula_step product_step(const expr *e, bool is_placed)
{
    bool left_gates = expr_is_indicator(e->left), right_gates = expr_is_indicator(e->right);
    if (is_negation(e))
        return (formula_step){UNARY(tg_neg), negated(e), NULL};
    if (left_gates)
        return (formula_step){right_gates ? BINARY(tg_gate_either) : BINARY(tg_gate), e->left,
                              e->right};
    if (right_gates)
        return (formula_step){BINARY(tg_gate), e->right, e->left};
    if (is_inverse(e->right))
        return (formula_step){BINARY(tg_div), e->left, e->right->left};
    if (is_inverse(e->left))
        return (formula_step){BINARY(tg_div), e->right, e->left->left};
    return (formula_step){is_placed ? BINARY(tg_times) : BINARY(tg_mul), e->left, e->right};
}

static formula_step sum_step(const expr *e, bool is_placed)
{
    if (is_placed)
        return (formula_step){BINARY(tg_plus), e->left, e->right};
    if (is_negation(e->right))
        return (formula_step){BINARY(tg_sub), e->left, negated(e->right)};
    if (is_negation(e->left))
        return (formula_step){BINARY(tg_sub), e->right, negated(e->left)};
    return (formula_step){BINARY(tg_add), e->left, e->right};
}

formula_step formula_step_of(expr_pool *pool, const expr *e, bool is_placed)
{
    const operation functions[EXPR_ROOT + 1] = {
        [EXPR_POW] = BINARY(tg_pow),          [EXPR_EXP] = UNARY(tg_exp),
        [EXPR_LOG] = UNARY(tg_log),           [EXPR_SIN] = UNARY(tg_sin),
        [EXPR_COS] = UNARY(tg_cos),           [EXPR_ATAN] = UNARY(tg_atan),
        [EXPR_SINH] = UNARY(tg_sinh),         [EXPR_COSH] = UNARY(tg_cosh),
        [EXPR_TANH] = UNARY(tg_tanh),         [EXPR_ABS] = UNARY(tg_abs),
        [EXPR_ERF] = UNARY(tg_erf),           [EXPR_ERFC] = UNARY(tg_erfc),
        [EXPR_PHI] = UNARY(tg_phi),           [EXPR_GAMMA] = UNARY(tg_gamma),
        [EXPR_MIN] = BINARY(tg_min),          [EXPR_MAX] = BINARY(tg_max),
        [EXPR_POSITIVE] = UNARY(tg_positive), [EXPR_NONNEGATIVE] = UNARY(tg_nonnegative)};
    if (e->kind == EXPR_MUL)
        return product_step(e, is_placed);
    if (e->kind == EXPR_ADD)
        return sum_step(e, is_placed);
    if (is_inverse(e))
        return (formula_step){BINARY(tg_div), expr_integer(pool, 1), e->left};
    if (e->kind == EXPR_POW && expr_same(e->right, expr_fraction(pool, 1, 2)))
        return (formula_step){UNARY(tg_sqrt), e->left, NULL};
    if (functions[e->kind].name)
        return (formula_step){functions[e->kind], e->left, e->right};
    fail(&pool->failure, e->at,
         "an emitted solver cannot compute this from its params; make them const");
    return (formula_step){UNARY(tg_neg), expr_integer(pool, 0), NULL};
}

const placed_symbol *formula_symbol(const lowered *l, const expr *e)
{
    const placed_symbol *inner = e->kind == EXPR_POSITIVE ? formula_symbol(l, e->left) : NULL;
    if (inner)
        return inner->kind == SYMBOL_AT_THRESHOLD ? inner : NULL;
    return e->kind == EXPR_PARAM && e->index >= l->first_symbol
               ? &l->symbols[e->index - l->first_symbol]
               : NULL;
}
