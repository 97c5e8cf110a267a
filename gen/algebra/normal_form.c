#include "algebra/normal_form.h"

#include "algebra/algebraic.h"
#include "algebra/ball.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { GUESS_BITS = 256, GUESS_HEIGHT = 64, TRIAL_PRIMES = 1000, MOST_ARGUMENTS = 40 };
enum { MOST_STEPS = 50 };

/* The short rational that e seems to be, or NULL. */
static const expr *guess_rational(expr_pool *pool, const expr *e)
{
    const expr *guess = NULL;
    arb_t value;
    arf_t end;
    fmpq_t ends[2], simplest;
    arb_init(value);
    arf_init(end);
    fmpq_init(simplest);
    expr_ball(value, e, NULL, GUESS_BITS);
    arb_add_error_2exp_si(value, -GUESS_BITS);
    bool is_sharp = arb_is_finite(value) &&
                    arf_cmpabs_2exp_si(arb_midref(value), GUESS_HEIGHT) < 0 &&
                    mag_cmp_2exp_si(arb_radref(value), -2 * GUESS_HEIGHT - 16) < 0;
    for (int i = 0; i < 2; i++) {
        fmpq_init(ends[i]);
        (i ? arb_get_ubound_arf : arb_get_lbound_arf)(end, value, GUESS_BITS);
        if (is_sharp)
            arf_get_fmpq(ends[i], end);
    }
    fmpq_simplest_between(simplest, ends[0], ends[1]);
    if (is_sharp && fmpq_height_bits(simplest) <= GUESS_HEIGHT)
        guess = expr_rational(pool, simplest);
    arb_clear(value);
    arf_clear(end);
    fmpq_clear(ends[0]);
    fmpq_clear(ends[1]);
    fmpq_clear(simplest);
    return guess;
}

/* 1 or -1. A sign that a ball does not show ends the attempt. */
static const expr *direction_of(identity_search *s, const expr *e)
{
    arb_t value;
    arb_init(value);
    expr_ball(value, e, NULL, 4 * GUESS_BITS);
    int sign = arb_is_finite(value) ? arb_sgn_nonzero(value) : 0;
    arb_clear(value);
    if (sign == 0)
        fail(&s->pool.failure, NOWHERE, "a sign is in doubt");
    return expr_integer(&s->pool, sign);
}

/* The rational q for which e is proved to be q * unit, or NULL. */
static const expr *ratio_to(identity_search *s, const expr *e, const expr *unit)
{
    expr_pool *pool = &s->pool;
    const expr *q = guess_rational(pool, expr_div(pool, e, unit));
    return q && identity_vanishes(s, expr_sub(pool, e, expr_mul(pool, q, unit))) ? q : NULL;
}

/* A simplified constant as a rational multiple of 1, pi or an earlier argument, if it is one. */
static const expr *recognized(identity_search *s, const expr *e)
{
    expr_pool *pool = &s->pool;
    if (e->kind == EXPR_NUMBER)
        return e;
    for (int i = -2; i < s->arguments.count; i++) {
        const expr *unit = i == -2   ? expr_integer(pool, 1)
                           : i == -1 ? expr_pi(pool)
                                     : s->arguments.items[i];
        const expr *q = expr_same(e, unit) ? expr_integer(pool, 1) : ratio_to(s, e, unit);
        if (q)
            return expr_mul(pool, q, unit);
    }
    if (s->arguments.count < MOST_ARGUMENTS)
        APPEND(s->arguments.items, s->arguments.count, e);
    return e;
}

static const expr *log_of_whole(expr_pool *pool, const fmpz_t n)
{
    const expr *sum = expr_integer(pool, 0);
    fmpz_factor_t factors;
    fmpq_t factor;
    fmpz_factor_init(factors);
    fmpq_init(factor);
    fmpz *rest = fmpq_numref(factor);
    fmpz_abs(rest, n);
    for (ulong p = 2; p < TRIAL_PRIMES; p = n_nextprime(p, 1)) {
        const expr *prime = expr_integer(pool, (long)p);
        slong count = fmpz_remove(rest, rest, fmpq_numref(prime->number));
        sum = expr_add(pool, sum,
                       expr_mul(pool, expr_integer(pool, count), expr_call(pool, EXPR_LOG, prime)));
    }
    if (fmpz_abs_fits_ui(rest))
        fmpz_factor(factors, rest);
    else
        _fmpz_factor_append(factors, rest, 1);
    for (slong i = 0; i < factors->num; i++) {
        fmpz_set(rest, factors->p + i);
        sum = expr_add(pool, sum,
                       expr_mul(pool, expr_integer(pool, (long)factors->exp[i]),
                                expr_call(pool, EXPR_LOG, expr_rational(pool, factor))));
    }
    fmpz_factor_clear(factors);
    fmpq_clear(factor);
    return sum;
}

/* log |e|, taken apart as far as the product is written out. */
static const expr *log_of_product(identity_search *s, const expr *e)
{
    expr_pool *pool = &s->pool;
    if (e->kind == EXPR_NUMBER && !expr_is(e, 0))
        return expr_sub(pool, log_of_whole(pool, fmpq_numref(e->number)),
                        log_of_whole(pool, fmpq_denref(e->number)));
    if (e->kind == EXPR_MUL)
        return expr_add(pool, log_of_product(s, e->left), log_of_product(s, e->right));
    if (e->kind == EXPR_POW)
        return expr_mul(pool, e->right, log_of_product(s, e->left));
    if (e->kind == EXPR_EXP)
        return e->left;
    const expr *known = recognized(s, e);
    if (!expr_same(known, e))
        return log_of_product(s, known);
    return expr_call(pool, EXPR_LOG, expr_mul(pool, direction_of(s, e), e));
}

static const expr *log_of(identity_search *s, const expr *e)
{
    return log_of_product(s, expr_factored(&s->pool, e));
}

const expr *normal_logarithm(expr_pool *pool, const expr *term, const expr **share)
{
    bool is_scaled = term->kind == EXPR_MUL && term->left->kind == EXPR_NUMBER;
    *share = is_scaled ? term->left : expr_integer(pool, 1);
    term = is_scaled ? term->right : term;
    return term->kind == EXPR_LOG ? term->left : NULL;
}

/* A whole power times one between 0 and 1, so that the first can be multiplied out. */
static const expr *rational_power(expr_pool *pool, const expr *base, const expr *exponent)
{
    fmpq_t floor;
    fmpq_init(floor);
    fmpz_fdiv_q(fmpq_numref(floor), fmpq_numref(exponent->number), fmpq_denref(exponent->number));
    const expr *whole = expr_rational(pool, floor);
    fmpq_clear(floor);
    return expr_mul(pool, expr_pow(pool, base, whole),
                    expr_pow(pool, base, expr_sub(pool, exponent, whole)));
}

static const expr *exp_of(identity_search *s, const expr *e)
{
    expr_pool *pool = &s->pool;
    expr_list terms = expr_operands(expr_simplify(pool, e), EXPR_ADD);
    const expr *product = expr_integer(pool, 1), *rest = expr_integer(pool, 0), *share;
    for (int i = 0; i < terms.count; i++) {
        const expr *base = normal_logarithm(pool, terms.items[i], &share);
        if (base)
            product = expr_mul(pool, product, rational_power(pool, base, share));
        else
            rest = expr_add(pool, rest, terms.items[i]);
    }
    free(terms.items);
    const expr *factor = expr_call(pool, EXPR_EXP, recognized(s, expr_simplify(pool, rest)));
    const expr *q = expr_find(rest, EXPR_LOG) && !expr_find(rest, EXPR_ROOT)
                        ? guess_rational(pool, factor)
                        : NULL;
    if (q && fmpq_sgn(q->number) > 0 &&
        identity_vanishes(s, expr_sub(pool, rest, expr_call(pool, EXPR_LOG, q))))
        factor = q;
    return expr_mul(pool, product, factor);
}

static const expr *power_of(identity_search *s, const expr *base, const expr *exponent)
{
    expr_pool *pool = &s->pool;
    exponent = recognized(s, expr_simplify(pool, exponent));
    if (expr_is_integer(exponent) ||
        (exponent->kind == EXPR_NUMBER && algebraic_is_written(pool, base)) ||
        !expr_is(direction_of(s, base), 1))
        return expr_pow(pool, base, exponent);
    return exp_of(s, expr_mul(pool, exponent, log_of(s, base)));
}

const expr *normal_wave(identity_search *s, expr_kind kind, const expr *argument)
{
    expr_pool *pool = &s->pool;
    expr_list terms = expr_operands(expr_simplify(pool, argument), EXPR_ADD);
    const expr *turn = expr_integer(pool, 0), *rest = turn;
    for (int i = 0; i < terms.count; i++) {
        const expr **part = algebraic_share_of_pi(pool, terms.items[i]) ? &turn : &rest;
        *part = expr_add(pool, *part, terms.items[i]);
    }
    free(terms.items);
    if (expr_is(rest, 0))
        return expr_call(pool, kind, turn);
    const expr *direction = direction_of(s, rest);
    rest = expr_mul(pool, direction, rest);
    const expr *sine = expr_mul(pool, direction, expr_call(pool, EXPR_SIN, rest));
    const expr *slope = kind == EXPR_SIN ? expr_call(pool, EXPR_COS, turn)
                                         : expr_neg(pool, expr_call(pool, EXPR_SIN, turn));
    return expr_add(pool,
                    expr_mul(pool, expr_call(pool, kind, turn), expr_call(pool, EXPR_COS, rest)),
                    expr_mul(pool, slope, sine));
}

static const expr *atan_of(identity_search *s, const expr *e)
{
    expr_pool *pool = &s->pool;
    const expr *pi = expr_pi(pool);
    const expr *q = guess_rational(pool, expr_div(pool, expr_call(pool, EXPR_ATAN, e), pi));
    const expr *angle = q ? expr_mul(pool, q, pi) : NULL;
    if (angle &&
        identity_vanishes(s, expr_sub(pool, expr_call(pool, EXPR_SIN, angle),
                                      expr_mul(pool, e, expr_call(pool, EXPR_COS, angle)))))
        return angle;
    const expr *direction = direction_of(s, e);
    return expr_mul(pool, direction, expr_call(pool, EXPR_ATAN, expr_mul(pool, direction, e)));
}

static const expr *hyperbolic_of(identity_search *s, expr_kind kind, const expr *e)
{
    expr_pool *pool = &s->pool;
    const expr *rising = exp_of(s, e), *falling = exp_of(s, expr_neg(pool, e));
    const expr *sum = expr_add(pool, rising, falling);
    return expr_div(pool, kind == EXPR_COSH ? sum : expr_sub(pool, rising, falling),
                    kind == EXPR_TANH ? sum : expr_integer(pool, 2));
}

/* erf, erfc and Phi by erfc of a positive argument. */
static const expr *gaussian_of(identity_search *s, expr_kind kind, const expr *e)
{
    expr_pool *pool = &s->pool;
    const expr *one = expr_integer(pool, 1), *half = expr_fraction(pool, 1, 2);
    if (kind == EXPR_PHI)
        e = expr_mul(pool, expr_neg(pool, e), expr_sqrt(pool, half));
    e = recognized(s, expr_simplify(pool, e));
    const expr *direction = expr_is(e, 0) ? e : direction_of(s, e);
    const expr *tail = expr_call(pool, EXPR_ERFC, expr_mul(pool, direction, e));
    const expr *odd = expr_mul(pool, direction, expr_sub(pool, one, tail));
    return kind == EXPR_ERF
               ? odd
               : expr_mul(pool, kind == EXPR_PHI ? half : one, expr_sub(pool, one, odd));
}

/* Moves the argument into (0, 1], by gamma(e + 1) = e gamma(e). */
static const expr *gamma_of(identity_search *s, const expr *e)
{
    expr_pool *pool = &s->pool;
    const expr *factor = expr_integer(pool, 1);
    double steps = ceil(expr_approximate(e)) - 1;
    for (int n = fabs(steps) < MOST_STEPS ? (int)steps : 0; n != 0; n += n > 0 ? -1 : 1) {
        const expr *next = expr_add(pool, e, expr_integer(pool, n > 0 ? -1 : 1));
        factor = n > 0 ? expr_mul(pool, factor, next) : expr_div(pool, factor, e);
        e = next;
    }
    e = recognized(s, expr_simplify(pool, e));
    const expr *half = expr_fraction(pool, 1, 2);
    return expr_mul(pool, factor,
                    expr_same(e, half) ? power_of(s, expr_pi(pool), half)
                                       : expr_call(pool, EXPR_GAMMA, e));
}

static const expr *recognized_root(identity_search *s, const expr *root)
{
    for (int i = 0; i < s->roots.count; i++)
        if (expr_same(root, s->roots.items[i]))
            return root;
    for (int i = 0; i < s->roots.count; i++)
        if (identity_is_root(s, root, s->roots.items[i]))
            return s->roots.items[i];
    APPEND(s->roots.items, s->roots.count, root);
    return root;
}

const expr *normal_form(identity_search *s, const expr *e)
{
    expr_pool *pool = &s->pool;
    if (e->kind == EXPR_ROOT)
        return recognized_root(s, e);
    if (!e->left || e->kind >= EXPR_ABS || pool->failure.failed)
        return e;
    const expr *left = normal_form(s, e->left);
    if (e->kind == EXPR_POW)
        return power_of(s, left, normal_form(s, e->right));
    if (e->right)
        return expr_apply(pool, e->kind, left, normal_form(s, e->right));
    if (e->kind == EXPR_LOG || e->kind == EXPR_EXP)
        return (e->kind == EXPR_LOG ? log_of : exp_of)(s, left);
    if (e->kind >= EXPR_ERF)
        return e->kind == EXPR_GAMMA ? gamma_of(s, left) : gaussian_of(s, e->kind, left);
    left = recognized(s, expr_simplify(pool, left));
    if (e->kind == EXPR_SIN || e->kind == EXPR_COS)
        return normal_wave(s, e->kind, left);
    return e->kind == EXPR_ATAN ? atan_of(s, left) : hyperbolic_of(s, e->kind, left);
}
