#include "check/far_tail.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"

enum { FAR_TERMS = 8, MOST_WAVES = 60, LOCAL_BITS = 6 };

/* Adds the `times`-th derivative of c x^r, or of that times a wave. */
static void add_derivative(expander *x, asymptotic *sum, asymptotic_term term, int times)
{
    expr_pool *pool = x->pool;
    growth lower = growth_of(pool, -1, 0);
    asymptotic a = {.count = 0};
    asymptotic_collect(x, &a, &term, 1);
    for (int n = 0; n < times; n++) {
        asymptotic_term terms[2 * ASYMPTOTIC_TERMS];
        for (int i = 0; i < a.count; i++) {
            asymptotic_term t = a.terms[i];
            terms[2 * i] = (asymptotic_term){growth_product(pool, &t.growth, &lower),
                                             expr_mul(pool, t.coefficient, t.growth.power),
                                             t.frequency, t.sine};
            t.coefficient =
                expr_mul(pool, t.coefficient, t.sine ? t.frequency : expr_neg(pool, t.frequency));
            t.sine = !t.sine;
            terms[2 * i + 1] = t;
        }
        asymptotic_collect(x, &a, terms, 2 * a.count);
    }
    if (a.has_rest) /* a remainder has no derivative */
        expander_stop(x, EXPANSION_BEYOND);
    asymptotic_add(x, sum, sum, &a);
}

static const asymptotic_term *find_lasting_wave(expr_pool *pool, const asymptotic *a)
{
    for (int i = 0; i < a->count; i++) {
        const growth *g = &a->terms[i].growth;
        if (!asymptotic_is_steady(&a->terms[i]) && g->part_count == 0 && expr_is(g->logs, 0) &&
            sign_is_nonnegative(scalar_sign(pool, g->power)))
            return &a->terms[i];
    }
    return NULL;
}

/* A wave such as sin(x) may keep the function changing sign while its integral stays positive.
 * Take v = c x^r wave(x), whose D-th derivative leads with that wave, and split off v + |c| x^r,
 * which is never negative. */
static void split_off_wave(far_test *t, asymptotic_term v, int order)
{
    expr_pool *pool = t->expander.pool;
    const expr *x = expr_x(pool);
    for (int n = 0; n < order; n++) {
        v.coefficient =
            expr_div(pool, v.coefficient, v.sine ? expr_neg(pool, v.frequency) : v.frequency);
        v.sine = !v.sine;
    }
    v.coefficient = expr_simplify(pool, v.coefficient);
    const expr *size =
        expr_mul(pool, expr_integer(pool, scalar_demand_sign(pool, v.coefficient)), v.coefficient);
    const expr *wave =
        expr_call(pool, v.sine ? EXPR_SIN : EXPR_COS, expr_mul(pool, v.frequency, x));
    t->waves = expr_add(pool, t->waves,
                        expr_mul(pool, expr_pow(pool, x, v.growth.power),
                                 expr_add(pool, size, expr_mul(pool, v.coefficient, wave))));
    v.coefficient = expr_neg(pool, v.coefficient);
    add_derivative(&t->expander, &t->rest, v, order);
    add_derivative(&t->expander, &t->rest,
                   (asymptotic_term){v.growth, expr_neg(pool, size), expr_integer(pool, 0), false},
                   order);
}

/* The D-th derivative of the integral, in X. */
static const expr *choose_variable(far_test *t, const walk *w, bool is_local)
{
    expr_pool *pool = &w->subject->reduction.pool;
    t->start = is_local ? expr_integer(pool, 0) : w->piece->low;
    t->zoom = is_local ? LOCAL_BITS - arf_abs_bound_lt_2exp_si(w->at) : 0;
    if (!is_local)
        return w->f;
    const expr *unit = expr_pow_si(pool, expr_integer(pool, 2), -t->zoom);
    return expr_mul(pool, expr_pow_si(pool, unit, w->subject->reduction.order),
                    expr_substitute(pool, w->shifted, expr_mul(pool, unit, expr_x(pool)), NULL));
}

void far_test_init(far_test *t, const walk *w, bool is_local)
{
    expr_pool *pool = &w->subject->reduction.pool;
    int order = w->subject->reduction.order;
    expander *x = &t->expander;
    const expr *derivative = choose_variable(t, w, is_local);
    t->is_ready = false;
    arf_init(t->from);
    expander_init(x, pool, FAR_TERMS + (int)(w->subject->terms - 24) / 4);
    while (expand_somewhere(x, &t->rest, derivative, AT_INFINITY)) {
        int terms = x->max_terms;
        const asymptotic_term *wave;
        t->waves = expr_integer(pool, 0);
        x->max_terms = ASYMPTOTIC_TERMS;
        for (int n = 0; order > 0 && n < MOST_WAVES && (wave = find_lasting_wave(pool, &t->rest));
             n++)
            split_off_wave(t, *wave, order);
        x->max_terms = terms;
        arf_set(t->from, arb_midref(x->from));
        t->is_ready = x->status == EXPANSION_FINE;
        if (t->is_ready || !expander_advance(x))
            break;
    }
}

void far_test_clear(far_test *t)
{
    expander_clear(&t->expander);
    arf_clear(t->from);
}

bool far_test_passes(far_test *t, const walk *w)
{
    if (!t->is_ready)
        return false;
    slong prec = w->subject->prec, order = w->subject->reduction.order;
    arb_t x, term;
    arb_poly_t jets;
    arb_init(x);
    arb_init(term);
    arb_poly_init(jets);
    expr_ball(x, t->start, NULL, prec);
    arb_set_arf(term, w->at);
    arb_mul_2exp_si(term, term, t->zoom);
    arb_add(x, x, term, prec);
    arb_get_lbound_arf(arb_midref(t->expander.from), x, prec);
    bool passes = arb_is_finite(x) && arf_cmp(arb_midref(t->expander.from), t->from) >= 0;
    if (passes && order > 0)
        expr_series(jets, t->waves, x, order, prec);
    for (slong k = 0; passes && k < order; k++) {
        arb_poly_get_coeff_arb(term, w->jets, k);
        arb_mul_2exp_si(term, term, -k * t->zoom);
        passes = k < jets->length ? arb_ge(term, jets->coeffs + k) : arb_is_nonnegative(term);
    }
    passes = passes && asymptotic_stays_positive(&t->expander, &t->rest, false);
    arb_clear(x);
    arb_clear(term);
    arb_poly_clear(jets);
    return passes;
}
