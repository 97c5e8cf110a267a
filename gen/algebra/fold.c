#include "algebra/fold.h"

#include "algebra/ball.h"
#include "base/limits.h"

#include <stdlib.h>

enum { LARGEST_FACTORIAL = 200, LONGEST_KEPT_EXPONENT = 64 };

static const expr switched_off = {.kind = EXPR_NUMBER, .number = {{0, 1}}, .depth = 1, .size = 1};

bool fold_is_switched_off(const expr *e)
{
    return e == &switched_off;
}

const expr *fold_refuse_size(expr_pool *pool)
{
    fail(&pool->failure, pool->at, "this number needs more than the limit of %d bits",
         LIMIT_NUMBER_BITS);
    return expr_integer(pool, 0);
}

/* A high power of a fraction, as (1 + k x)^(-1/k) has at a tiny k, is left for Arb. */
static bool is_compounding(const fmpq_t base, const fmpz_t exponent)
{
    return !fmpz_is_one(fmpq_denref(base)) && fmpz_bits(exponent) <= LONGEST_KEPT_EXPONENT;
}

/* base^exponent where that is rational, else NULL. */
static const expr *fold_power(expr_pool *pool, const fmpq_t base, const fmpq_t exponent)
{
    const fmpz *top = fmpq_numref(exponent);
    const fmpz *bottom = fmpq_denref(exponent);
    if (fmpq_is_zero(base))
        return fmpz_sgn(top) > 0 ? expr_integer(pool, 0) : NULL;
    if (fmpz_cmp_ui(bottom, 64) > 0 || (fmpq_sgn(base) < 0 && !fmpz_is_one(bottom)))
        return NULL;
    fmpq_t root;
    fmpq_t back;
    fmpq_init(root);
    fmpq_init(back);
    fmpz_root(fmpq_numref(root), fmpq_numref(base), *bottom);
    fmpz_root(fmpq_denref(root), fmpq_denref(base), *bottom);
    fmpq_pow_si(back, root, *bottom);
    const expr *power = NULL;
    if (fmpq_equal(back, base)) {
        if (fmpz_bits(top) > 30 ||
            (double)labs(*top) * ((double)fmpq_height_bits(root) - 1) > LIMIT_NUMBER_BITS) {
            power = is_compounding(root, top) ? NULL : fold_refuse_size(pool);
        } else {
            fmpq_pow_si(back, root, *top);
            power = expr_rational(pool, back);
        }
    }
    fmpq_clear(root);
    fmpq_clear(back);
    return power;
}

static const expr *fold_numbers(expr_pool *pool, expr_kind kind, const expr *a, const expr *b)
{
    fmpq_t value;
    switch (kind) {
    case EXPR_ADD:
    case EXPR_MUL:
        fmpq_init(value);
        (kind == EXPR_ADD ? fmpq_add : fmpq_mul)(value, a->number, b->number);
        a = expr_rational(pool, value);
        fmpq_clear(value);
        return a;
    case EXPR_POW:
        return fold_power(pool, a->number, b->number);
    default:
        return (fmpq_cmp(a->number, b->number) < 0) == (kind == EXPR_MIN) ? a : b;
    }
}

static const expr *fold_gamma(expr_pool *pool, const expr *a)
{
    if (!expr_is_count(a, LARGEST_FACTORIAL) || expr_is(a, 0))
        return NULL;
    fmpq_t value;
    fmpq_init(value);
    fmpz_fac_ui(fmpq_numref(value), fmpz_get_ui(fmpq_numref(a->number)) - 1);
    const expr *factorial = expr_rational(pool, value);
    fmpq_clear(value);
    return factorial;
}

static const expr *fold_call(expr_pool *pool, expr_kind kind, const expr *a)
{
    int sign = fmpq_sgn(a->number);
    switch (kind) {
    case EXPR_ABS:
        return sign < 0 ? expr_neg(pool, a) : a;
    case EXPR_POSITIVE:
        return sign > 0 ? expr_integer(pool, 1) : &switched_off;
    case EXPR_NONNEGATIVE:
        return sign >= 0 ? expr_integer(pool, 1) : &switched_off;
    case EXPR_LOG:
        return expr_is(a, 1) ? expr_integer(pool, 0) : NULL;
    case EXPR_EXP:
    case EXPR_COS:
    case EXPR_COSH:
    case EXPR_ERFC:
        return sign ? NULL : expr_integer(pool, 1);
    case EXPR_PHI:
        return sign ? NULL : expr_fraction(pool, 1, 2);
    case EXPR_GAMMA:
        return fold_gamma(pool, a);
    case EXPR_QUANTILE:
        return NULL;
    default:
        return sign ? NULL : a;
    }
}

/* Whether every constant in e is certain to be defined, so that dropping e loses no 1/0. */
static bool may_be_dropped(const expr *e)
{
    if (!e || !e->has_doubtful_constant)
        return true;
    return expr_is_constant(e) ? expr_has_finite_ball(e)
                               : may_be_dropped(e->left) && may_be_dropped(e->right);
}

static bool annihilates(const expr *factor, const expr *other)
{
    return factor == &switched_off || (expr_is(factor, 0) && may_be_dropped(other));
}

static const expr *fold_indicator(expr_pool *pool, expr_kind kind, const expr *a)
{
    arb_t value;
    arb_init(value);
    expr_ball(value, a, NULL, 64);
    int sign = arb_is_finite(value) ? arb_sgn_nonzero(value) : 0;
    arb_clear(value);
    return sign == 0 ? NULL : fold_call(pool, kind, expr_integer(pool, sign));
}

/* c - c Phi(g) is c Phi(-g), and c - c erf(g) is c erfc(g), which keep their digits far out. */
static const expr *fold_complement(expr_pool *pool, const expr *c, const expr *term)
{
    bool is_scaled = term->kind == EXPR_MUL && term->left->kind == EXPR_NUMBER;
    const expr *f = is_scaled ? term->right : term;
    if (c->kind != EXPR_NUMBER || (f->kind != EXPR_PHI && f->kind != EXPR_ERF) ||
        !expr_is(expr_add(pool, c, is_scaled ? term->left : expr_integer(pool, 1)), 0))
        return NULL;
    return expr_mul(pool, c,
                    f->kind == EXPR_PHI ? expr_call(pool, EXPR_PHI, expr_neg(pool, f->left))
                                        : expr_call(pool, EXPR_ERFC, f->left));
}

const expr *fold_operation(expr_pool *pool, expr_kind kind, const expr *a, const expr *b)
{
    if (kind != EXPR_MUL) {
        a = a == &switched_off ? expr_integer(pool, 0) : a;
        b = b == &switched_off ? expr_integer(pool, 0) : b;
    }
    if (!b && a->kind == EXPR_NUMBER)
        return fold_call(pool, kind, a);
    if (!b)
        return (kind == EXPR_POSITIVE || kind == EXPR_NONNEGATIVE) && expr_is_constant(a)
                   ? fold_indicator(pool, kind, a)
                   : NULL;
    if (kind == EXPR_ADD && (expr_is(a, 0) || expr_is(b, 0)))
        return expr_is(a, 0) ? b : a;
    if (kind == EXPR_ADD && (a->kind == EXPR_NUMBER) != (b->kind == EXPR_NUMBER))
        return a->kind == EXPR_NUMBER ? fold_complement(pool, a, b) : fold_complement(pool, b, a);
    if (kind == EXPR_MUL && (annihilates(a, b) || expr_is(b, 1)))
        return a;
    if (kind == EXPR_MUL && (annihilates(b, a) || expr_is(a, 1)))
        return b;
    if (kind == EXPR_POW && expr_is(b, 0) && may_be_dropped(a))
        return expr_integer(pool, 1);
    if (kind == EXPR_POW && (expr_is(b, 1) || (expr_is(a, 1) && b->kind == EXPR_NUMBER)))
        return a;
    return a->kind == EXPR_NUMBER && b->kind == EXPR_NUMBER ? fold_numbers(pool, kind, a, b) : NULL;
}
