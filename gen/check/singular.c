#include "check/singular.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"

#include <math.h>

enum { ZONE_TERMS = 8 };

/* With X = 1/t, the integral of X^r log(X)^n dt from 0 is X^(r-1)/(1 - r) times the sum over j of
 * n!/(n - j)! log(X)^(n-j)/(1 - r)^j. False unless every r is below 1. */
static bool integrate_from_zero(expander *x, asymptotic *a)
{
    expr_pool *pool = x->pool;
    const expr *one = expr_integer(pool, 1);
    growth distance = growth_of(pool, -1, 0);
    asymptotic sum = {.count = 0}, part;
    for (int i = 0; i < a->count + a->has_rest; i++) {
        growth g = growth_product(pool, i < a->count ? &a->terms[i].growth : &a->rest, &distance);
        if (g.part_count > 0 || !expr_is_count(g.logs, LIMIT_LOG_POWER) ||
            !scalar_is_negative(pool, g.power))
            return false;
        const expr *inverse = expr_div(pool, one, expr_neg(pool, g.power));
        if (i == a->count) {
            asymptotic_bound(x, &part, &a->rest_size, &g);
            asymptotic_scale(x, &part, &part, inverse);
            asymptotic_add(x, &sum, &sum, &part);
            continue;
        }
        const expr *c = expr_mul(pool, a->terms[i].coefficient, inverse);
        for (slong n = *fmpq_numref(g.logs->number); n >= 0; n--) {
            g.logs = expr_integer(pool, n);
            asymptotic_monomial(x, &part, c, &g);
            asymptotic_add(x, &sum, &sum, &part);
            c = expr_mul(pool, c, expr_mul(pool, g.logs, inverse));
        }
    }
    *a = sum;
    asymptotic_plain_rest(x, a);
    return x->status == EXPANSION_FINE;
}

/* At X = from, for an expansion without waves. */
static void value_at_edge(arb_t value, const expander *x, const asymptotic *a, slong prec)
{
    arb_t term, c;
    arb_init(term);
    arb_init(c);
    arb_zero(value);
    for (int i = 0; i < a->count + a->has_rest; i++) {
        growth_value(term, i < a->count ? &a->terms[i].growth : &a->rest, x->from, prec);
        arb_zero(c);
        if (i < a->count)
            expr_ball(c, a->terms[i].coefficient, NULL, prec);
        else
            arb_add_error_mag(c, &a->rest_size);
        arb_addmul(value, c, term, prec);
    }
    arb_clear(term);
    arb_clear(c);
}

/* Whether the integral, `own` plus the polynomial of the walk's jets, is >= 0 in the zone. */
static bool zone_is_nonnegative(const walk *w, expander *x, asymptotic own)
{
    arf_t least;
    arf_init(least);
    for (slong k = 0; k < w->jets->length; k++) {
        asymptotic term;
        growth g = growth_of(x->pool, -k, 0);
        arb_get_lbound_arf(least, w->jets->coeffs + k, w->subject->prec);
        asymptotic_monomial(x, &term, expr_dyadic(x->pool, least), &g);
        asymptotic_add(x, &own, &own, &term);
    }
    arf_clear(least);
    return asymptotic_stays_positive(x, &own, false);
}

static bool is_accurate_at_edge(const walk *w, const expander *x, const asymptotic *a)
{
    arb_t value;
    arb_init(value);
    value_at_edge(value, x, a, w->subject->prec);
    bool accurate = arb_rel_accuracy_bits(value) >= w->subject->accuracy ||
                    mag_cmp_2exp_si(arb_radref(value), -6 * w->subject->accuracy) < 0 ||
                    arf_cmpabs_2exp_si(arb_midref(x->from), 4 * w->subject->accuracy) > 0;
    arb_clear(value);
    return accurate;
}

/* Moves the walk to the zone's edge, if all goes well with this expansion. */
static bool cross(walk *w, expander *x, asymptotic *a, bool nonnegative)
{
    slong order = w->subject->reduction.order, prec = w->subject->prec;
    arb_t value, factorial;
    arb_poly_t gained;
    arb_init(value);
    arb_init(factorial);
    arb_poly_init(gained);
    bool fine = order == 0 || is_accurate_at_edge(w, x, a);
    for (slong k = order - 1; fine && k >= 0; k--) {
        fine = integrate_from_zero(x, a);
        value_at_edge(value, x, a, prec);
        arb_fac_ui(factorial, (ulong)k, prec);
        arb_div(value, value, factorial, prec);
        arb_poly_set_coeff_arb(gained, k, value);
    }
    fine = fine && (!nonnegative || zone_is_nonnegative(w, x, *a));
    if (fine) {
        arb_inv(value, x->from, prec); /* exact: `from` is a power of two */
        arf_set(w->at, arb_midref(value));
        arf_mul_2exp_si(w->step, w->at, -2);
        arb_poly_taylor_shift(w->jets, w->jets, value, prec);
        arb_poly_add(w->jets, w->jets, gained, prec);
    }
    arb_clear(value);
    arb_clear(factorial);
    arb_poly_clear(gained);
    return fine;
}

bool singular_cross_start(walk *w, const expr *before, bool nonnegative, failure *f)
{
    expander x;
    asymptotic a;
    bool crossed = false;
    expander_init(&x, &w->subject->reduction.pool, ZONE_TERMS);
    expander_fit(&x, w->piece->low, before ? before : w->piece->high);
    while (!crossed && expand_integrable(&x, &a, w->f, (approach){w->piece->low, 1})) {
        crossed = cross(w, &x, &a, nonnegative);
        expander_advance(&x); /* two steps at a time, since each try is costly */
        if (!crossed && !expander_advance(&x))
            break;
    }
    expander_clear(&x);
    return crossed || fail(f, NOWHERE, "could not %s just past x = %.10g",
                           nonnegative ? "show that the dual function is >= 0" : "integrate",
                           walk_position(w, 0));
}

/* Leaves in `a` a pure-power bound on what end_value must cover, apart from `constant`. */
static bool bound_beside_end(walk *w, expander *x, asymptotic *a, const expr **constant)
{
    bool has_shape = w->subject->reduction.order > 0;
    while (expand_integrable(x, a, w->f, (approach){w->piece->high, -1})) {
        bool keeps = !has_shape && a->count > 0 && growth_sign(x->pool, &a->terms[0].growth) == 0;
        *constant = keeps ? a->terms[0].coefficient : expr_integer(x->pool, 0);
        asymptotic_envelope(x, a, a, keeps);
        asymptotic_plain_rest(x, a);
        if (x->status == EXPANSION_FINE)
            return (!has_shape || integrate_from_zero(x, a)) &&
                   (!a->has_rest || scalar_is_negative(x->pool, a->rest.power));
        if (!expander_advance(x))
            break;
    }
    return false;
}

static void stop_at_edge(walk *w, const expander *x)
{
    arb_t point;
    arb_init(point);
    arb_inv(point, x->from, w->subject->prec);
    arb_sub(point, w->length, point, ARF_PREC_EXACT);
    arb_get_ubound_arf(w->stop, point, ARF_PREC_EXACT);
    arb_clear(point);
}

/* Without a shape only the sign matters, and a cusp may keep it where a bound on its size cannot.
 */
static bool plan_end_by_sign(walk *w)
{
    expander x;
    expander_init(&x, &w->subject->reduction.pool, ZONE_TERMS);
    expander_fit(&x, w->piece->low, w->piece->high);
    bool holds = sign_is_nonnegative(expand_sign(&x, w->f, (approach){w->piece->high, -1})) &&
                 arf_cmpabs_2exp_si(arb_midref(x.from), SINGULAR_BITS / 2) < 0;
    if (holds) {
        arb_zero(w->end_value);
        stop_at_edge(w, &x);
    }
    expander_clear(&x);
    return holds;
}

bool singular_plan_end(walk *w, failure *f)
{
    if (w->subject->reduction.order == 0 && plan_end_by_sign(w))
        return true;
    expander x;
    asymptotic a;
    const expr *constant;
    expander_init(&x, &w->subject->reduction.pool, ZONE_TERMS);
    expander_fit(&x, w->piece->low, w->piece->high);
    bool bounded = bound_beside_end(w, &x, &a, &constant);
    if (bounded) {
        double decay = a.has_rest ? -expr_approximate(a.rest.power) : INFINITY;
        arb_mul_2exp_si(x.from, x.from,
                        (slong)fmin((double)w->subject->accuracy / decay, SINGULAR_BITS / 2.0));
        arb_t part;
        arb_init(part);
        value_at_edge(w->end_value, &x, &a, w->subject->prec);
        expr_ball(part, constant, NULL, w->subject->prec);
        arb_add(w->end_value, w->end_value, part, w->subject->prec);
        stop_at_edge(w, &x);
        arb_clear(part);
    }
    expander_clear(&x);
    return bounded ||
           fail(f, NOWHERE, "could not bound the functions just short of x = %.10g",
                piece_users_x(&w->subject->reduction, w->piece, expr_approximate(w->piece->high)));
}
