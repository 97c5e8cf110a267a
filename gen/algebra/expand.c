#include "algebra/expand.h"

#include "algebra/ball.h"
#include "algebra/compose.h"
#include "algebra/scalar.h"
#include "base/memory.h"

#include <stdlib.h>

enum { LAST_EXPONENT = 1000, GENTLE_EXPONENT = 48 };

static void expand_variable(expander *x, asymptotic *out, approach toward)
{
    growth g = growth_of(x->pool, toward.point ? -1 : 1, 0);
    asymptotic_monomial(x, out, expr_integer(x->pool, toward.point ? toward.side : 1), &g);
    if (toward.point) {
        asymptotic point;
        asymptotic_constant(x, &point, toward.point);
        asymptotic_add(x, out, out, &point);
    }
}

static void expand_tree(expander *x, asymptotic *out, const expr *e, approach toward)
{
    if (!e->has_x || x->status != EXPANSION_FINE) {
        asymptotic_constant(x, out, e);
        return;
    }
    if (e->kind == EXPR_X) {
        expand_variable(x, out, toward);
        return;
    }
    expand_tree(x, out, e->left, toward);
    asymptotic *right = NULL; /* on the heap, since trees can be deep */
    if (e->right && (e->kind != EXPR_POW || e->right->has_x)) {
        right = memory_resized(NULL, 1, sizeof *right);
        expand_tree(x, right, e->right, toward);
    }
    x->pool->at = e->at.line ? e->at : x->pool->at;
    if (x->status != EXPANSION_FINE || e->kind >= EXPR_GAMMA) {
        expander_stop(x, EXPANSION_BEYOND);
    } else if (e->kind == EXPR_ADD) {
        asymptotic_add(x, out, out, right);
    } else if (e->kind == EXPR_MUL) {
        asymptotic_mul(x, out, out, right);
    } else if (e->kind != EXPR_POW) {
        compose_function(x, out, e->kind);
    } else if (!right) {
        compose_power(x, out, e->right);
    } else {
        compose_function(x, out, EXPR_LOG);
        asymptotic_mul(x, out, out, right);
        compose_function(x, out, EXPR_EXP);
    }
    free(right);
}

/* Expands for the expander's present `from`, and resets its status first. */
static bool expand_at(expander *x, asymptotic *out, const expr *e, approach toward)
{
    place outer = x->pool->at;
    x->status = EXPANSION_FINE;
    expand_tree(x, out, e, toward);
    x->pool->at = outer;
    return x->status == EXPANSION_FINE;
}

bool expander_advance(expander *x)
{
    slong exponent = arf_abs_bound_lt_2exp_si(arb_midref(x->from));
    arb_mul_2exp_si(x->from, x->from, exponent < GENTLE_EXPONENT ? 2 : exponent / 4);
    return exponent < LAST_EXPONENT && !x->pool->failure.failed;
}

void expander_fit(expander *x, const expr *low, const expr *high)
{
    if (!high)
        return;
    const expr *width = expr_sub(x->pool, high, low);
    while (!scalar_less(x->pool, expr_integer(x->pool, 2),
                        expr_mul(x->pool, width, expr_dyadic(x->pool, arb_midref(x->from)))) &&
           expander_advance(x))
        ;
}

bool expand_somewhere(expander *x, asymptotic *out, const expr *e, approach toward)
{
    for (;;) {
        bool fine = expand_at(x, out, e, toward);
        bool vague = fine ? out->has_rest && out->count == 0 : x->status == EXPANSION_CANCELLED;
        if (vague && x->max_terms < ASYMPTOTIC_TERMS / 2)
            x->max_terms = FLINT_MIN(2 * x->max_terms, ASYMPTOTIC_TERMS / 2);
        else if (x->status != EXPANSION_TOO_EARLY || !expander_advance(x))
            return fine;
    }
}

static bool integrates_plainly(expr_pool *pool, const asymptotic_term *term)
{
    (void)pool;
    return asymptotic_is_power_log(term);
}

bool expand_integrable(expander *x, asymptotic *out, const expr *e, approach toward)
{
    while (expand_somewhere(x, out, e, toward)) {
        asymptotic_keep(x, out, integrates_plainly);
        asymptotic_plain_rest(x, out);
        if (x->status == EXPANSION_FINE)
            return true;
        if (!expander_advance(x))
            break;
    }
    return false;
}

signum expand_sign(expander *x, const expr *e, approach toward)
{
    asymptotic a;
    do {
        if (!expand_somewhere(x, &a, e, toward))
            break;
        if (a.count == 0 || !asymptotic_is_steady(&a.terms[0]))
            return a.count == 0 && !a.has_rest ? sign_of(0) : SIGN_UNKNOWN;
        int sign = scalar_demand_sign(x->pool, a.terms[0].coefficient);
        asymptotic_scale(x, &a, &a, expr_integer(x->pool, sign));
        if (asymptotic_stays_positive(x, &a, true))
            return sign_of(sign);
    } while (expander_advance(x));
    return SIGN_UNKNOWN;
}
