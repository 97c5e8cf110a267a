/* The constant is brought to a sum of algebraic numbers times other factors. It is 0 if the numbers
 * that share their other factors cancel, or if it is a multiple of something that is known to be.
 */
#include "algebra/identity.h"

#include "algebra/algebraic.h"
#include "algebra/ball.h"
#include "algebra/normal_form.h"
#include "algebra/simplify.h"

#include <stdlib.h>

enum { MOST_STEPS = 200, MOST_SIZE = 4000, SCREEN_BITS = 256, ROUNDS = 2 };

static bool take_step(identity_search *s, const expr *e)
{
    return s->steps_left-- > 0 && e->size <= MOST_SIZE && !s->pool.failure.failed;
}

static bool may_vanish(const expr *e)
{
    arb_t value;
    arb_init(value);
    expr_ball(value, e, NULL, SCREEN_BITS);
    bool may = arb_contains_zero(value);
    arb_clear(value);
    return may;
}

static const expr *first_divisor(expr_pool *pool, const expr *e)
{
    if (e->kind == EXPR_ADD || e->kind == EXPR_MUL) {
        const expr *found = first_divisor(pool, e->left);
        return found ? found : first_divisor(pool, e->right);
    }
    bool divides = e->kind == EXPR_POW && e->right->kind == EXPR_NUMBER &&
                   fmpq_sgn(e->right->number) < 0 && !algebraic_is_written(pool, e);
    return divides ? e->left : NULL;
}

/* A simplified sum times one of its divisors, which cancels wherever it divides. */
static const expr *times_divisor(expr_pool *pool, const expr *e, const expr *divisor)
{
    if (e->kind == EXPR_ADD)
        return expr_add(pool, times_divisor(pool, e->left, divisor),
                        times_divisor(pool, e->right, divisor));
    expr_list factors = expr_operands(e, EXPR_MUL);
    const expr *product = expr_integer(pool, 1), *exponent = product;
    for (int i = 0; i < factors.count; i++) {
        const expr *f = factors.items[i];
        if (f->kind == EXPR_POW && expr_same(f->left, divisor))
            exponent = expr_add(pool, exponent, f->right);
        else
            product = expr_mul(pool, product, f);
    }
    free(factors.items);
    return expr_mul(pool, product, expr_pow(pool, divisor, exponent));
}

/* Divides a product by a sine or cosine that is not algebraic, and returns that; or NULL. */
static const expr *take_wave(expr_pool *pool, expr_list *factors)
{
    for (int i = 0; i < factors->count; i++) {
        const expr *f = factors->items[i];
        bool repeats = f->kind == EXPR_POW && expr_is_count(f->right, LIMIT_DEGREE);
        const expr *wave = repeats ? f->left : f, *one = expr_integer(pool, 1);
        if ((wave->kind != EXPR_SIN && wave->kind != EXPR_COS) || algebraic_is_written(pool, wave))
            continue;
        factors->items[i] = repeats ? expr_pow(pool, wave, expr_sub(pool, f->right, one)) : one;
        return wave;
    }
    return NULL;
}

static const expr *wave_product(identity_search *s, const expr *a, const expr *b)
{
    expr_pool *pool = &s->pool;
    if (a->kind == EXPR_COS && b->kind == EXPR_SIN)
        return wave_product(s, b, a);
    expr_kind kind = a->kind == b->kind ? EXPR_COS : EXPR_SIN;
    const expr *slow = normal_wave(s, kind, expr_sub(pool, a->left, b->left));
    const expr *fast = normal_wave(s, kind, expr_add(pool, a->left, b->left));
    return expr_mul(pool, expr_fraction(pool, 1, 2),
                    (b->kind == EXPR_SIN ? expr_sub : expr_add)(pool, slow, fast));
}

/* Turns one product of two waves in each term into a sum. Returns e itself if there is none. */
static const expr *with_fewer_waves(identity_search *s, const expr *e)
{
    expr_pool *pool = &s->pool;
    if (e->kind == EXPR_ADD) {
        const expr *left = with_fewer_waves(s, e->left), *right = with_fewer_waves(s, e->right);
        return left == e->left && right == e->right ? e : expr_add(pool, left, right);
    }
    expr_list factors = expr_operands(e, EXPR_MUL);
    const expr *first = take_wave(pool, &factors), *second = take_wave(pool, &factors);
    if (first && second) {
        e = wave_product(s, first, second);
        for (int i = 0; i < factors.count; i++)
            e = expr_mul(pool, e, factors.items[i]);
    }
    free(factors.items);
    return e;
}

/* A simplified sum that is 0 exactly if e is. */
static const expr *numerator_of(identity_search *s, const expr *e)
{
    expr_pool *pool = &s->pool;
    for (int round = 0; round < ROUNDS && take_step(s, e); round++) {
        e = expr_simplify(pool, normal_form(s, e));
        for (const expr *divisor; (divisor = first_divisor(pool, e)) && take_step(s, e);)
            e = expr_simplify(pool, times_divisor(pool, e, divisor));
        for (const expr *next; (next = with_fewer_waves(s, e)) != e && take_step(s, next);)
            e = expr_simplify(pool, next);
    }
    return e;
}

/* Returns the factors of a term that are not algebraic, and leaves the others in *term. */
static const expr *take_transcendental(expr_pool *pool, const expr **term)
{
    expr_list factors = expr_operands(*term, EXPR_MUL);
    const expr *others = *term = expr_integer(pool, 1);
    for (int i = 0; i < factors.count; i++) {
        const expr **part = algebraic_is_written(pool, factors.items[i]) ? term : &others;
        *part = expr_mul(pool, *part, factors.items[i]);
    }
    free(factors.items);
    return expr_simplify(pool, others);
}

static bool like_terms_cancel(expr_pool *pool, const expr *e)
{
    expr_list terms = expr_operands(e, EXPR_ADD), others = expr_operands(e, EXPR_ADD);
    for (int i = 0; i < terms.count; i++)
        others.items[i] = take_transcendental(pool, &terms.items[i]);
    bool cancel = true;
    for (int i = 0; i < terms.count && cancel; i++) {
        const expr *sum = terms.items[i];
        for (int j = i + 1; sum && j < terms.count; j++)
            if (terms.items[j] && expr_same(others.items[i], others.items[j])) {
                sum = expr_add(pool, sum, terms.items[j]);
                terms.items[j] = NULL;
            }
        cancel = !sum || (may_vanish(sum) && algebraic_is_zero(pool, sum));
    }
    free(terms.items);
    free(others.items);
    return cancel;
}

/* For a sum e with a term q log(b), exp(e/q) - 1, which is 0 exactly if e is; else NULL. */
static const expr *without_logarithms(expr_pool *pool, const expr *e)
{
    expr_list terms = expr_operands(e, EXPR_ADD);
    const expr *unit = NULL, *share;
    bool is_short = true;
    for (int i = 0; i < terms.count; i++)
        if (normal_logarithm(pool, terms.items[i], &share)) {
            unit = unit ? unit : share;
            is_short &= fmpq_height_bits(expr_div(pool, share, unit)->number) < 10;
        }
    free(terms.items);
    if (!unit || expr_is(unit, 0) || !is_short)
        return NULL;
    return expr_sub(pool, expr_call(pool, EXPR_EXP, expr_div(pool, e, unit)),
                    expr_integer(pool, 1));
}

static bool vanishes_when_raised(identity_search *s, const expr *e)
{
    const expr *raised = without_logarithms(&s->pool, e);
    return raised && identity_vanishes(s, raised);
}

static const expr *first_square_root(expr_pool *pool, const expr *e)
{
    if (e->kind == EXPR_ADD || e->kind == EXPR_MUL) {
        const expr *found = first_square_root(pool, e->left);
        return found ? found : first_square_root(pool, e->right);
    }
    bool is_root = e->kind == EXPR_POW && expr_same(e->right, expr_fraction(pool, 1, 2));
    return is_root && !algebraic_is_written(pool, e) ? e : NULL;
}

static const expr *with_negated(expr_pool *pool, const expr *e, const expr *factor)
{
    if (e->kind != EXPR_ADD && e->kind != EXPR_MUL)
        return expr_same(e, factor) ? expr_neg(pool, e) : e;
    const expr *left = with_negated(pool, e->left, factor);
    return expr_apply(pool, e->kind, left, with_negated(pool, e->right, factor));
}

/* a + b sqrt(c) is 0 if a - b sqrt(c) is not, and their product is. */
static bool vanishes_when_squared(identity_search *s, const expr *e)
{
    expr_pool *pool = &s->pool;
    const expr *root = first_square_root(pool, e);
    const expr *conjugate = root ? with_negated(pool, e, root) : NULL;
    return conjugate && !may_vanish(conjugate) &&
           identity_vanishes(s, expr_simplify(pool, expr_mul(pool, e, conjugate)));
}

/* Whether e is `zero` times a ratio of one term of each. */
static bool is_multiple(expr_pool *pool, const expr *e, const expr *zero)
{
    expr_list terms = expr_operands(e, EXPR_ADD), own = expr_operands(zero, EXPR_ADD);
    bool found = false, may_be = terms.count == own.count && !may_vanish(own.items[0]);
    for (int i = 0; may_be && !found && i < FLINT_MIN(terms.count, LIMIT_DEGREE + 1); i++)
        found = expr_is(expr_simplify(pool, expr_sub(pool, expr_mul(pool, e, own.items[0]),
                                                     expr_mul(pool, zero, terms.items[i]))),
                        0);
    free(terms.items);
    free(own.items);
    return found;
}

static bool mentions(const expr *e, const expr *part)
{
    return e && (expr_same(e, part) || mentions(e->left, part) || mentions(e->right, part));
}

/* By the equation that defines a root: e restates it, or sets the root against a solution of it. */
static bool vanishes_by_root(identity_search *s, const expr *e, const expr *root)
{
    expr_pool *pool = &s->pool;
    if (!mentions(e, root))
        return false;
    for (int sign = -1; sign <= 1; sign += 2) {
        const expr *other =
            expr_simplify(pool, expr_add(pool, root, expr_mul(pool, expr_integer(pool, sign), e)));
        if (!mentions(other, root))
            return identity_is_root(s, root, other);
    }
    const expr *zero = numerator_of(s, expr_substitute(pool, root->left, root, NULL));
    const expr *raised = without_logarithms(pool, zero);
    return is_multiple(pool, e, zero) || (raised && is_multiple(pool, e, numerator_of(s, raised)));
}

bool identity_vanishes(identity_search *s, const expr *e)
{
    if (!may_vanish(e) || !take_step(s, e))
        return false;
    const expr *top = numerator_of(s, e);
    bool vanishes = expr_is(top, 0);
    for (int i = 0; i < s->roots.count && !vanishes; i++)
        vanishes = vanishes_by_root(s, top, s->roots.items[i]);
    vanishes = vanishes || like_terms_cancel(&s->pool, top) || vanishes_when_raised(s, top) ||
               vanishes_when_squared(s, top);
    return vanishes && !s->pool.failure.failed;
}

/* The function has one zero in the bracket, so a zero that lies there is that root. */
bool identity_is_root(identity_search *s, const expr *root, const expr *constant)
{
    expr_pool *pool = &s->pool;
    slong prec = SCREEN_BITS + (slong)fmpq_height_bits(root->right->number) +
                 (slong)fmpq_height_bits(root->number);
    arb_t distance, radius;
    arb_init(distance);
    arb_init(radius);
    const expr *offset = expr_sub(pool, constant, expr_rational(pool, root->number));
    expr_ball(distance, offset, NULL, prec);
    arb_abs(distance, distance);
    expr_ball(radius, root->right, NULL, prec);
    bool is_inside = arb_le(distance, radius);
    arb_clear(distance);
    arb_clear(radius);
    return is_inside && identity_vanishes(s, expr_substitute(pool, root->left, constant, NULL));
}

bool identity_is_zero(const expr *e)
{
    identity_search s = {.steps_left = MOST_STEPS};
    bool is_zero = identity_vanishes(&s, e);
    free(s.arguments.items);
    free(s.roots.items);
    expr_pool_clear(&s.pool);
    return is_zero;
}
