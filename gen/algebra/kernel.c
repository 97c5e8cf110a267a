#include "algebra/kernel.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static const expr *marked(expr_pool *pool, expr_kind kind, const expr *left, const expr *right)
{
    const expr *e = expr_apply(pool, kind, left, right);
    /* Only a node that was made just now is changed; folding returns older ones. */
    if (e->kind == kind && e->left == left && e->right == right)
        ((expr *)e)->canonical = true;
    return e;
}

/* sqrt(n/d) = (s/d) sqrt(n d/s^2), for the small square factors s^2. */
static const expr *tidy_square_root(expr_pool *pool, const fmpq_t radicand, const expr *half)
{
    fmpq_t inside, outside;
    fmpq_init(inside);
    fmpq_init(outside);
    fmpz *n = fmpq_numref(inside);
    fmpz_mul(n, fmpq_numref(radicand), fmpq_denref(radicand));
    fmpz_one(fmpq_numref(outside));
    fmpz_set(fmpq_denref(outside), fmpq_denref(radicand));
    for (ulong p = 2; p < 200 && fmpz_bits(n) < 1000; p++)
        while (fmpz_fdiv_ui(n, p * p) == 0) {
            fmpz_divexact_ui(n, n, p * p);
            fmpq_mul_ui(outside, outside, p);
        }
    const expr *result = expr_mul(pool, expr_rational(pool, outside),
                                  marked(pool, EXPR_POW, expr_rational(pool, inside), half));
    fmpq_clear(inside);
    fmpq_clear(outside);
    return result;
}

const expr *kernel_exponent(expr_pool *pool, const expr *exponent)
{
    exponent = expr_simplify(pool, exponent);
    if (!expr_is_constant(exponent) || !exponent->left)
        return exponent;
    double near = expr_approximate(exponent);
    const expr *whole = fabs(near) < 1e6 && near == round(near) ? expr_double(pool, near) : NULL;
    return whole && scalar_equal(pool, exponent, whole) ? whole : exponent;
}

static const expr *canonical_power(expr_pool *pool, const expr *base, const expr *exponent)
{
    /* The constructor keeps this power of an undefined base, which would come back here forever. */
    if (expr_is(exponent, 0))
        return expr_integer(pool, 1);
    if (base->kind == EXPR_EXP)
        return expr_call(pool, EXPR_EXP, expr_mul(pool, base->left, exponent));
    /* Not for a whole inner power, which allows a negative base: sqrt(x^2) is not x. */
    if (base->kind == EXPR_POW && base->right->kind == EXPR_NUMBER && !expr_is_integer(base->right))
        return expr_pow(pool, base->left, expr_mul(pool, base->right, exponent));
    if (exponent->has_x)
        return expr_call(pool, EXPR_EXP, expr_mul(pool, exponent, expr_call(pool, EXPR_LOG, base)));
    if (expr_is_integer(exponent)) {
        const fmpz *n = fmpq_numref(exponent->number);
        bool small = fmpz_bits(n) < 30 && labs(*n) <= LIMIT_DEGREE;
        if (small && *n >= 0)
            return expr_pow(pool, base, exponent);
        if (small && base->kind == EXPR_MUL)
            return expr_mul(pool, expr_pow(pool, base->left, exponent),
                            expr_pow(pool, base->right, exponent));
        if (base->kind == EXPR_POW)
            return expr_pow(pool, base->left, expr_mul(pool, base->right, exponent));
        if (base->has_x && fmpz_sgn(n) > 0)
            fail(&pool->failure, pool->at, "the degree in x passes the limit of %d", LIMIT_DEGREE);
    }
    if (base->kind == EXPR_NUMBER && fmpq_sgn(base->number) > 0 && exponent->kind == EXPR_NUMBER &&
        fmpz_equal_ui(fmpq_denref(exponent->number), 2) &&
        fmpz_bits(fmpq_numref(exponent->number)) < 8) {
        const expr *half = expr_fraction(pool, 1, 2);
        return expr_mul(pool, expr_pow(pool, base, expr_sub(pool, exponent, half)),
                        tidy_square_root(pool, base->number, half));
    }
    return marked(pool, EXPR_POW, base, exponent);
}

/* abs, min, max and I of a scalar whose sign is known. */
static const expr *decided_switch(expr_pool *pool, expr_kind kind, const expr *a, const expr *b)
{
    signum known = b ? scalar_compare(pool, a, b) : scalar_sign(pool, a);
    if (!sign_is_known(known))
        return marked(pool, kind, a, b);
    int sign = sign_demand(pool, known);
    if (kind == EXPR_ABS)
        return sign < 0 ? expr_neg(pool, a) : a;
    if (b)
        return (sign > 0) == (kind == EXPR_MAX) ? a : b;
    return expr_integer(pool, kind == EXPR_POSITIVE ? sign > 0 : sign >= 0);
}

/* sin and cos at whole multiples of pi/2. */
static const expr *quarter_turn(expr_pool *pool, expr_kind kind, const expr *a)
{
    bool scaled = a->kind == EXPR_MUL && a->left->kind == EXPR_NUMBER && a->right->kind == EXPR_PI;
    if (!scaled && a->kind != EXPR_PI)
        return NULL;
    const expr *turns =
        expr_mul(pool, expr_integer(pool, 2), scaled ? a->left : expr_integer(pool, 1));
    if (!expr_is_integer(turns))
        return NULL;
    static const int sine[] = {0, 1, 0, -1};
    return expr_integer(
        pool, sine[(fmpz_fdiv_ui(fmpq_numref(turns->number), 4) + (kind == EXPR_COS)) % 4]);
}

static const expr *inverse_cancelled(expr_pool *pool, expr_kind kind, const expr *a)
{
    if ((kind == EXPR_EXP && a->kind == EXPR_LOG) || (kind == EXPR_LOG && a->kind == EXPR_EXP))
        return a->left;
    if (kind == EXPR_EXP && a->kind == EXPR_MUL && a->left->kind == EXPR_NUMBER &&
        a->right->kind == EXPR_LOG && a->right->left->kind == EXPR_NUMBER &&
        fmpq_height_bits(a->left->number) < 8)
        return expr_pow(pool, a->right->left, a->left);
    if (kind == EXPR_LOG && a->kind == EXPR_NUMBER && fmpq_sgn(a->number) > 0 &&
        fmpq_cmp_ui(a->number, 1) < 0)
        return expr_neg(pool, expr_call(pool, EXPR_LOG, expr_pow_si(pool, a, -1)));
    return kind == EXPR_SIN || kind == EXPR_COS ? quarter_turn(pool, kind, a) : NULL;
}

/* A divisor is taken apart before it is multiplied out, so that 1/(x + 1)^2 stays a power of
 * x + 1. NULL if e is no such divisor. */
static const expr *split_divisor(expr_pool *pool, const expr *e)
{
    const expr *base = e->left;
    if (e->kind != EXPR_POW || !base->has_x || !expr_is(e->right, -1))
        return NULL;
    if (base->kind == EXPR_POW)
        return expr_pow(pool, base->left, expr_neg(pool, base->right));
    return base->kind == EXPR_MUL
               ? expr_div(pool, expr_pow(pool, base->left, e->right), base->right)
               : NULL;
}

const expr *kernel_canonical(expr_pool *pool, const expr *e)
{
    const expr *parts = split_divisor(pool, e);
    if (parts)
        return parts;
    const expr *left = expr_simplify(pool, e->left);
    const expr *right = e->right ? expr_simplify(pool, e->right) : NULL;
    if (e->kind == EXPR_POW && right)
        return canonical_power(pool, left, kernel_exponent(pool, right));
    if (e->kind >= EXPR_ABS && !e->has_x)
        return decided_switch(pool, e->kind, left, right);
    const expr *cancelled = inverse_cancelled(pool, e->kind, left);
    return cancelled ? cancelled : marked(pool, e->kind, left, right);
}

typedef struct {
    const expr *base; /* NULL for e */
    const expr *exponent;
    const expr *whole; /* the factor itself, while nothing has been merged into it */
} power;

static power as_power(expr_pool *pool, const expr *kernel, slong n)
{
    power p = {kernel, expr_integer(pool, n), NULL};
    if (kernel->kind == EXPR_EXP || kernel->kind == EXPR_POW) {
        p.base = kernel->kind == EXPR_POW ? kernel->left : NULL;
        p.exponent = expr_mul(pool, p.exponent, p.base ? kernel->right : kernel->left);
        p.whole = n == 1 ? kernel : NULL;
    } else {
        p.whole = expr_pow(pool, kernel, p.exponent);
    }
    return p;
}

const expr *kernel_product(expr_pool *pool, const expr_list *kernels, const slong *powers,
                           bool *merged)
{
    power *factors = NULL;
    int count = 0;
    for (int i = 0; i < kernels->count; i++) {
        if (powers[i] == 0)
            continue;
        power p = as_power(pool, kernels->items[i], powers[i]);
        int at = 0;
        while (at < count && !(p.base && factors[at].base ? expr_same(p.base, factors[at].base)
                                                          : p.base == factors[at].base))
            at++;
        if (at == count) {
            APPEND(factors, count, p);
        } else {
            factors[at].exponent = expr_add(pool, factors[at].exponent, p.exponent);
            factors[at].whole = NULL;
        }
    }
    const expr *product = expr_integer(pool, 1);
    for (int i = 0; i < count; i++) {
        const power *p = &factors[i];
        *merged |= !p->whole;
        product = expr_mul(pool, product,
                           p->whole  ? p->whole
                           : p->base ? expr_pow(pool, p->base, p->exponent)
                                     : expr_call(pool, EXPR_EXP, p->exponent));
    }
    free(factors);
    return product;
}
