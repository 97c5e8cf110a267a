/* The tail is a multiple of the density x^(-alpha-1) past the index's point, continued back to the
 * threshold by its Taylor polynomial of degree D - 1. That has the shape and the index. It is
 * bounded, so only the far end decides whether a function has a finite mean under it. */
#include "reduce/pareto.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <stdlib.h>

/* Far out, coefficient exp(rate x) x^power, times a positive number and a whole power of log(x). */
typedef struct {
    const expr *enabled;
    const expr *is_known; /* to have that form */
    const expr *coefficient, *rate, *power;
} far_term;

typedef struct {
    far_term *items;
    int count;
} far_terms;

/* 1 where a > b, or with `or_equal` a >= b, is certain. */
static const expr *exceeds(expr_pool *pool, const expr *a, const expr *b, bool or_equal)
{
    signum order = scalar_compare(pool, a, b);
    if (or_equal ? sign_is_nonnegative(order) : sign_is_positive(order))
        return expr_integer(pool, 1);
    if (or_equal ? sign_is_negative(order) : sign_is_nonpositive(order))
        return expr_integer(pool, 0);
    const expr *excess = expr_simplify(pool, expr_sub(pool, a, b));
    return excess->has_param ? expr_call(pool, or_equal ? EXPR_NONNEGATIVE : EXPR_POSITIVE, excess)
                             : expr_integer(pool, 0);
}

static const expr *is_positive(expr_pool *pool, const expr *a)
{
    return exceeds(pool, a, expr_integer(pool, 0), false);
}

static const expr *either(expr_pool *pool, const expr *a, const expr *b)
{
    return expr_is(a, 1) || expr_is(b, 1) ? expr_integer(pool, 1)
                                          : is_positive(pool, expr_add(pool, a, b));
}

static const expr *outgrows(expr_pool *pool, far_term a, far_term b, bool or_ties)
{
    return either(pool, exceeds(pool, a.rate, b.rate, false),
                  expr_mul(pool, exceeds(pool, a.rate, b.rate, true),
                           exceeds(pool, a.power, b.power, or_ties)));
}

/* Reads powers of a rising polynomial and of its logarithm, and the exponential of a line. */
static bool multiply(expr_pool *pool, far_term *t, const expr *factor)
{
    if (!factor->has_x) {
        t->coefficient = expr_mul(pool, t->coefficient, factor);
        return true;
    }
    const expr *base = factor->kind == EXPR_POW ? factor->left : factor;
    const expr *exponent = factor->kind == EXPR_POW ? factor->right : expr_integer(pool, 1);
    bool is_log = base->kind == EXPR_LOG, is_exp = base->kind == EXPR_EXP;
    polynomial p;
    if (exponent->has_x || !expr_polynomial(pool, is_log || is_exp ? base->left : base, NULL, &p) ||
        p.degree == 0)
        return false;
    const expr *lead = p.coefficients[p.degree];
    if (is_exp) {
        t->rate = expr_add(pool, t->rate, expr_mul(pool, exponent, lead));
        return p.degree == 1;
    }
    t->is_known = expr_mul(pool, t->is_known, is_positive(pool, lead));
    if (is_log)
        return expr_is_count(exponent, LIMIT_DEGREE);
    t->power = expr_add(pool, t->power, expr_mul(pool, exponent, expr_integer(pool, p.degree)));
    return true;
}

static far_terms far_terms_of(expr_pool *pool, const row *w)
{
    const expr *zero = expr_integer(pool, 0), *one = expr_integer(pool, 1);
    far_terms all = {0};
    for (const cell *c = w->cells.items; c < w->cells.items + w->cells.count; c++) {
        if (c->high.count > 0)
            continue;
        expr_list terms = expr_operands(expr_simplify(pool, c->value), EXPR_ADD);
        for (int i = 0; i < terms.count; i++) {
            far_term t = {c->enabled, one, one, zero, zero};
            expr_list factors = expr_operands(terms.items[i], EXPR_MUL);
            for (int k = 0; k < factors.count; k++)
                if (!multiply(pool, &t, factors.items[k]))
                    t.is_known = zero;
            APPEND(all.items, all.count, t);
            free(factors.items);
        }
        free(terms.items);
    }
    return all;
}

static const expr *is_off_or(expr_pool *pool, far_term t, const expr *condition)
{
    return either(pool, expr_sub(pool, expr_integer(pool, 1), t.enabled),
                  expr_mul(pool, t.is_known, condition));
}

/* `critical` is x^alpha, the slowest power whose mean is infinite. */
static const expr *has_finite_mean(expr_pool *pool, const row *w, far_term critical)
{
    far_terms all = far_terms_of(pool, w);
    const expr *holds = expr_integer(pool, 1);
    for (const far_term *t = all.items; t < all.items + all.count; t++)
        holds = expr_mul(pool, holds, is_off_or(pool, *t, outgrows(pool, critical, *t, false)));
    free(all.items);
    return holds;
}

/* Some positive term has an infinite mean, and it outgrows all the negative ones. */
static const expr *has_infinite_mean(expr_pool *pool, const row *w, far_term critical)
{
    far_terms all = far_terms_of(pool, w);
    const expr *zero = expr_integer(pool, 0), *holds = zero;
    for (const far_term *t = all.items; t < all.items + all.count; t++) {
        const expr *leads = expr_mul(
            pool, expr_mul(pool, t->enabled, t->is_known),
            expr_mul(pool, is_positive(pool, t->coefficient), outgrows(pool, *t, critical, true)));
        for (const far_term *other = all.items; other < all.items + all.count; other++)
            if (other != t && !expr_is(leads, 0))
                leads =
                    expr_mul(pool, leads,
                             is_off_or(pool, *other,
                                       either(pool, exceeds(pool, other->coefficient, zero, true),
                                              outgrows(pool, *t, *other, false))));
        holds = either(pool, holds, leads);
    }
    free(all.items);
    return holds;
}

static bool is_never_negative(expr_pool *pool, const row *w)
{
    bool never = w->derivative == 0;
    for (const cell *c = w->cells.items; c < w->cells.items + w->cells.count; c++)
        never &= !c->value->has_x && scalar_is_positive(pool, c->value);
    return never;
}

/* Whether every multiple of the tail that is small enough meets the row. */
static const expr *admits_a_little(expr_pool *pool, const row *w, far_term critical)
{
    const expr *zero = expr_integer(pool, 0);
    const expr *admits = w->infinite ? zero : has_finite_mean(pool, w, critical);
    if (w->high)
        admits = expr_mul(pool, admits, is_positive(pool, w->high));
    if (w->low)
        admits = expr_mul(pool, admits, exceeds(pool, zero, w->low, is_never_negative(pool, w)));
    return admits;
}

/* With no other constraint, any positive mass that the row allows will do, unless the index holds
 * from before the threshold and so leaves less. */
static const expr *admits_some_mass(reduction *r)
{
    expr_pool *pool = &r->pool;
    const row *mass = &r->rows[r->mass_row];
    const expr *admits = is_positive(pool, mass->high), *beyond = r->problem->index.beyond;
    if (beyond) {
        beyond = expr_mul(pool, expr_integer(pool, r->direction),
                          expr_substitute(pool, beyond, NULL, r->values));
        admits = expr_mul(pool, admits, exceeds(pool, beyond, r->threshold, true));
    }
    return mass->low ? expr_mul(pool, admits, exceeds(pool, mass->high, mass->low, true)) : admits;
}

const expr *pareto_shows_unbounded(reduction *r)
{
    expr_pool *pool = &r->pool;
    const problem *p = r->problem;
    const expr *zero = expr_integer(pool, 0);
    if (r->side_count > 1 || r->direction != p->index.direction || r->ends[r->direction > 0])
        return zero;
    far_term critical = {.rate = zero,
                         .power = expr_substitute(pool, p->index.alpha, NULL, r->values)};
    const expr *shows = has_infinite_mean(pool, &r->rows[r->row_count], critical);
    bool has_only_mass = true;
    for (int j = 0; j < r->row_count && !expr_is(shows, 0); j++)
        if (j != r->mass_row && !row_is_of_index(&r->rows[j])) {
            has_only_mass = false;
            shows = expr_mul(pool, shows, admits_a_little(pool, &r->rows[j], critical));
        }
    const expr *admits = admits_a_little(pool, &r->rows[r->mass_row], critical);
    return expr_mul(pool, shows,
                    has_only_mass ? either(pool, admits, admits_some_mass(r)) : admits);
}
