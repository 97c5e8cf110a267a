/* Polynomials are halved until Descartes' rule of signs counts 0 or 1. Arb's own root finder has
 * no budget, and can take minutes to part two close roots. */
#include "algebra/isolate.h"

#include "algebra/ball.h"
#include "base/limits.h"
#include "base/memory.h"

#include <stdlib.h>

/* Most later uses of a root ask for fewer bits, and so need not refine it again. */
enum { BRACKET_BITS = 576, SLOPE_BITS = 128 };

static const expr *root_within(expr_pool *pool, const expr *function, const arf_t middle,
                               const arf_t radius)
{
    return expr_root(pool, function, expr_dyadic(pool, middle)->number,
                     expr_dyadic(pool, radius)->number);
}

static slong depth_of(const arf_t middle, const arf_t radius)
{
    if (arf_is_zero(middle))
        return 0;
    return FLINT_MAX(0, arf_abs_bound_lt_2exp_si(middle) - arf_abs_bound_lt_2exp_si(radius));
}

const expr *isolate_bracketed(expr_pool *pool, const expr *function, const arf_t middle,
                              const arf_t radius)
{
    const expr *root = root_within(pool, function, middle, radius);
    slong prec = BRACKET_BITS + depth_of(middle, radius);
    arb_t ball;
    arf_t narrow, reach;
    arb_init(ball);
    arf_init(narrow);
    arf_init(reach);
    expr_ball(ball, root, NULL, prec);
    arb_set_round(ball, ball, prec);
    /* With room on both sides, an equal constant can be shown to lie inside. */
    arf_set_mag(narrow, arb_radref(ball));
    arf_mul_2exp_si(narrow, narrow, 2);
    arf_sub(reach, arb_midref(ball), middle, ARF_PREC_EXACT, ARF_RND_DOWN);
    arf_abs(reach, reach);
    arf_add(reach, reach, narrow, MAG_BITS, ARF_RND_UP);
    if (arb_is_finite(ball) && arb_rel_accuracy_bits(ball) > 0 && !arf_is_zero(narrow) &&
        arf_cmp(reach, radius) <= 0)
        root = root_within(pool, function, arb_midref(ball), narrow);
    arb_clear(ball);
    arf_clear(narrow);
    arf_clear(reach);
    return root;
}

typedef struct {
    expr_pool *pool;
    const fmpz_poly_struct *p;
    const expr *function;
    expr_list *roots;
    double work;
} isolation;

static bool spend(isolation *s, double additions, slong bits)
{
    s->work += additions * (1 + (double)bits / FLINT_BITS);
    return !s->pool->failure.failed &&
           (s->work <= LIMIT_ROOT_WORK ||
            fail(&s->pool->failure, s->pool->at,
                 "could not part the zeros of this polynomial within the limit of %d steps; some "
                 "lie too close together",
                 LIMIT_ROOT_WORK));
}

/* Never 0, since the polynomial has no rational root. */
static int sign_at(const fmpz_poly_t p, const arf_t x)
{
    arb_t point, value;
    arb_init(point);
    arb_init(value);
    arb_set_arf(point, x);
    for (slong prec = 2 * SLOPE_BITS; arb_contains_zero(value); prec *= 2)
        arb_fmpz_poly_evaluate_arb(value, p, point, prec);
    int sign = arb_sgn_nonzero(value);
    arb_clear(point);
    arb_clear(value);
    return sign;
}

/* Halves the bracket of one root until a ball of the slope shows it to be monotone. */
static void add_root(isolation *s, arf_t middle, arf_t radius)
{
    fmpz_poly_t derivative;
    arb_t bracket, slope;
    fmpz_poly_init(derivative);
    arb_init(bracket);
    arb_init(slope);
    fmpz_poly_derivative(derivative, s->p);
    arf_add(arb_midref(bracket), middle, radius, ARF_PREC_EXACT, ARF_RND_DOWN);
    int above = sign_at(s->p, arb_midref(bracket));
    for (int step = 1; arb_rel_accuracy_bits(slope) < 16 || arb_contains_zero(slope); step++) {
        slong prec = SLOPE_BITS + depth_of(middle, radius);
        if (!spend(s, (double)s->p->length, prec))
            break;
        arf_mul_2exp_si(radius, radius, -1);
        (sign_at(s->p, middle) == above ? arf_sub : arf_add)(middle, middle, radius, ARF_PREC_EXACT,
                                                             ARF_RND_DOWN);
        arb_set_arf(bracket, middle);
        arb_add_error_arf(bracket, radius);
        if (step % 8 == 0)
            arb_fmpz_poly_evaluate_arb(slope, derivative, bracket, prec);
    }
    if (!s->pool->failure.failed)
        APPEND(s->roots->items, s->roots->count,
               isolate_bracketed(s->pool, s->function, middle, radius));
    fmpz_poly_clear(derivative);
    arb_clear(bracket);
    arb_clear(slope);
}

static void shift_by_one(fmpz_poly_t out, const fmpz_poly_t q)
{
    fmpz_t one;
    fmpz_init_set_ui(one, 1);
    fmpz_poly_taylor_shift(out, q, one);
    fmpz_clear(one);
}

/* At least the number of roots in (0, 1), and equal to it if that gives 0 or 1. */
static int sign_changes(const fmpz_poly_t q)
{
    fmpz_poly_t mapped;
    fmpz_poly_init(mapped);
    fmpz_poly_reverse(mapped, q, q->length);
    shift_by_one(mapped, mapped);
    int changes = 0, last = 0;
    for (slong k = 0; k < mapped->length; k++) {
        int sign = fmpz_sgn(mapped->coeffs + k);
        changes += sign * last < 0;
        last = sign ? sign : last;
    }
    fmpz_poly_clear(mapped);
    return changes;
}

/* q(t) becomes a multiple of q(2^exponent t). */
static void stretch(fmpz_poly_t q, slong exponent)
{
    for (slong k = 0; k < q->length; k++)
        fmpz_mul_2exp(q->coeffs + k, q->coeffs + k,
                      (ulong)(exponent * (exponent > 0 ? k : k + 1 - q->length)));
    fmpz_poly_primitive_part(q, q);
}

/* q on (0, 1) is the polynomial on (low, low + 2^scale). Both q and low are used up. */
static void search(isolation *s, fmpz_poly_t q, arf_t low, slong scale)
{
    fmpz_poly_t right;
    arf_t middle, radius;
    fmpz_poly_init(right);
    arf_init(middle);
    arf_init(radius);
    while (spend(s, (double)(q->length * q->length), labs(fmpz_poly_max_bits(q)))) {
        int changes = sign_changes(q);
        arf_set_si_2exp_si(radius, 1, --scale);
        arf_add(middle, low, radius, ARF_PREC_EXACT, ARF_RND_DOWN);
        if (changes == 1)
            add_root(s, middle, radius);
        if (changes <= 1)
            break;
        stretch(q, -1);
        shift_by_one(right, q);
        search(s, right, middle, scale);
    }
    fmpz_poly_clear(right);
    arf_clear(middle);
    arf_clear(radius);
}

static const expr *as_function(expr_pool *pool, const fmpz_poly_t p)
{
    const expr *sum = expr_integer(pool, 0);
    fmpq_t c;
    fmpq_init(c);
    for (slong k = p->length - 1; k >= 0; k--) {
        fmpz_set(fmpq_numref(c), p->coeffs + k);
        sum = expr_add(pool, sum,
                       expr_mul(pool, expr_rational(pool, c), expr_pow_si(pool, expr_x(pool), k)));
    }
    fmpq_clear(c);
    return sum;
}

void isolate_real_roots(expr_pool *pool, const fmpz_poly_t p, expr_list *roots)
{
    isolation s = {pool, p, as_function(pool, p), roots, 0};
    fmpz_poly_t q;
    fmpz_t bound;
    arf_t low;
    fmpz_poly_init(q);
    fmpz_init(bound);
    arf_init(low);
    fmpz_poly_bound_roots(bound, p);
    slong scale = (slong)fmpz_bits(bound) + 1;
    fmpz_set_si(bound, -1);
    fmpz_mul_2exp(bound, bound, (ulong)scale);
    fmpz_poly_taylor_shift(q, p, bound);
    stretch(q, scale + 1);
    arf_set_fmpz(low, bound);
    search(&s, q, low, scale + 1);
    fmpz_poly_clear(q);
    fmpz_clear(bound);
    arf_clear(low);
}
