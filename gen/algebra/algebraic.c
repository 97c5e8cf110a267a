/* Write the number as U/L, with algebraic integers whose conjugates are at most u and l in size,
 * in a field of degree at most D. If U is not 0 its norm is at least 1, so |U/L| >= 1/(u^(D-1) l).
 * A ball that lies closer to 0 than that proves the number to be 0. */
#include "algebra/algebraic.h"

#include "algebra/ball.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_BIT_OPERATIONS = 1 << 25 };

const expr *algebraic_share_of_pi(expr_pool *pool, const expr *e)
{
    if (e->kind == EXPR_PI)
        return expr_integer(pool, 1);
    return e->kind == EXPR_MUL && e->left->kind == EXPR_NUMBER && e->right->kind == EXPR_PI
               ? e->left
               : NULL;
}

static bool is_whole_polynomial(expr_pool *pool, const expr *function, polynomial *p)
{
    bool is_whole = expr_polynomial(pool, function, NULL, p) && p->degree > 0;
    for (int k = 0; is_whole && k <= p->degree; k++)
        is_whole = expr_is_integer(p->coefficients[k]);
    return is_whole;
}

bool algebraic_is_written(expr_pool *pool, const expr *e)
{
    polynomial p;
    switch (e->kind) {
    case EXPR_NUMBER:
        return true;
    case EXPR_ADD:
    case EXPR_MUL:
        return algebraic_is_written(pool, e->left) && algebraic_is_written(pool, e->right);
    case EXPR_POW:
        return e->right->kind == EXPR_NUMBER && fmpq_height_bits(e->right->number) < 30 &&
               algebraic_is_written(pool, e->left);
    case EXPR_SIN:
    case EXPR_COS:
        return algebraic_share_of_pi(pool, e->left) != NULL;
    default:
        return e->kind == EXPR_ROOT && is_whole_polynomial(pool, e->left, &p);
    }
}

/* Upper bounds on the binary logarithms of u and l, never negative. */
typedef struct {
    double top, bottom;
} height;

/* A radical of `of`, or else `of` itself. It multiplies the degree of the field by at most this. */
typedef struct {
    const expr *of;
    double degree;
    bool is_radical;
} extension;

typedef struct {
    expr_pool *pool;
    extension *extensions;
    int count;
} tower;

static void adjoin(tower *t, extension e)
{
    for (int i = 0; i < t->count; i++)
        if (t->extensions[i].degree == e.degree && t->extensions[i].is_radical == e.is_radical &&
            expr_same(t->extensions[i].of, e.of))
            return;
    APPEND(t->extensions, t->count, e);
}

static double bits_of(const fmpz_t n)
{
    return fmpz_is_pm1(n) ? 0 : (double)fmpz_bits(n);
}

/* The leading coefficient times a root is an algebraic integer, within Cauchy's bound. */
static height root_height(tower *t, const expr *root)
{
    polynomial p;
    if (!is_whole_polynomial(t->pool, root->left, &p))
        return (height){INFINITY, INFINITY};
    height h = {0, bits_of(fmpq_numref(p.coefficients[p.degree]->number))};
    for (int k = 0; k <= p.degree; k++)
        h.top = fmax(h.top, 1 + bits_of(fmpq_numref(p.coefficients[k]->number)));
    adjoin(t, (extension){root, p.degree, false});
    return h;
}

/* The q-th root of U/L is that of U L^(q-1), over L. */
static height power_height(tower *t, const expr *base, height h, const fmpq_t exponent)
{
    double p = fmpz_get_d(fmpq_numref(exponent)), q = fmpz_get_d(fmpq_denref(exponent));
    adjoin(t, (extension){base, q, true});
    h.top = (h.top + (q - 1) * h.bottom) / q;
    return p > 0 ? (height){p * h.top, p * h.bottom} : (height){-p * h.bottom, -p * h.top};
}

static height height_of(tower *t, const expr *e)
{
    if (e->kind == EXPR_NUMBER)
        return (height){bits_of(fmpq_numref(e->number)), bits_of(fmpq_denref(e->number))};
    if (e->kind == EXPR_ROOT)
        return root_height(t, e);
    if (e->kind == EXPR_SIN || e->kind == EXPR_COS) {
        /* At p pi/q, twice either is an integer of the field of cos(pi/2q), of degree <= q. */
        const expr *share = algebraic_share_of_pi(t->pool, e->left);
        adjoin(t, (extension){expr_pi(t->pool), fmpz_get_d(fmpq_denref(share->number)), false});
        return (height){1, 1};
    }
    height a = height_of(t, e->left);
    if (e->kind == EXPR_POW)
        return power_height(t, e->left, a, e->right->number);
    height b = height_of(t, e->right);
    return (height){e->kind == EXPR_MUL ? a.top + b.top
                                        : 1 + fmax(a.top + b.bottom, b.top + a.bottom),
                    a.bottom + b.bottom};
}

bool algebraic_is_zero(expr_pool *pool, const expr *e)
{
    if (e->kind == EXPR_NUMBER)
        return expr_is(e, 0);
    tower t = {pool, NULL, 0};
    height h = height_of(&t, e);
    double degree = 1;
    for (int i = 0; i < t.count; i++)
        degree *= t.extensions[i].degree;
    free(t.extensions);
    double gap = 1.001 * ((degree - 1) * h.top + h.bottom) + 8; /* with room for rounding */
    double prec = gap + 2 * h.top + 128;
    if (!(prec <= LIMIT_ALGEBRAIC_BITS && prec * (double)e->size <= MOST_BIT_OPERATIONS))
        return false;
    arb_t value;
    mag_t size;
    arb_init(value);
    mag_init(size);
    expr_ball(value, e, NULL, (slong)prec);
    arb_get_mag(size, value);
    bool is_zero = arb_is_finite(value) && mag_cmp_2exp_si(size, -(slong)gap) < 0;
    arb_clear(value);
    mag_clear(size);
    return is_zero;
}
