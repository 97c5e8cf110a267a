/* The tail is a multiple of the density x^(-alpha-1) past the index's point, continued back to the
 * threshold by its Taylor polynomial of degree D - 1. That has the shape and the index. It is
 * bounded, so only the far end decides whether a function has a finite mean under it.
 *
 * Where a little of that is not enough, a plain Pareto tail is weighed to fit the rows. */
#include "reduce/pareto.h"

#include "algebra/ball.h"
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

/* A Pareto law from `start` on, with some positive weight. If there is a `total`, an atom at the
 * threshold makes the mass up to that. */
typedef struct {
    expr_pool *pool;
    const expr *alpha, *threshold, *start, *total;
} blend;

static bool is_fixed(const cell *c)
{
    return cell_is_fixed(c) && expr_is(c->enabled, 1) && !c->value->has_param;
}

/* E[x^k; x > from] under the Pareto law, for k < alpha. */
static const expr *moment_past(blend b, int k, const expr *from)
{
    expr_pool *pool = b.pool;
    from =
        scalar_at_most(pool, from, b.start) ? b.start : expr_apply(pool, EXPR_MAX, from, b.start);
    const expr *chance = from == b.start ? expr_integer(pool, 1)
                                         : expr_pow(pool, expr_div(pool, b.start, from), b.alpha);
    const expr *share = expr_div(pool, b.alpha, expr_sub(pool, b.alpha, expr_integer(pool, k)));
    return expr_mul(pool, expr_mul(pool, share, chance), expr_pow_si(pool, from, k));
}

/* NULL unless the row is made of polynomials of a degree below alpha. */
static const expr *pareto_mean(blend b, const row *w)
{
    expr_pool *pool = b.pool;
    const expr *mean = expr_integer(pool, 0);
    for (const cell *c = w->cells.items; c < w->cells.items + w->cells.count; c++) {
        polynomial p;
        if (!is_fixed(c) || !expr_polynomial(pool, c->value, NULL, &p) ||
            !scalar_less(pool, expr_integer(pool, p.degree), b.alpha))
            return NULL;
        for (int k = 0; k <= p.degree; k++) {
            const expr *moment = moment_past(b, k, c->low.items[0].at);
            if (c->high.count > 0)
                moment = expr_sub(pool, moment, moment_past(b, k, c->high.items[0].at));
            mean = expr_add(pool, mean, expr_mul(pool, p.coefficients[k], moment));
        }
    }
    return mean;
}

/* NULL unless the row plainly has a value there. */
static const expr *value_at_threshold(blend b, const row *w)
{
    const expr *value = expr_integer(b.pool, 0);
    for (const cell *c = w->cells.items; c < w->cells.items + w->cells.count; c++) {
        if (!is_fixed(c))
            return NULL;
        edge low = c->low.items[0];
        if (!low.closed || scalar_less(b.pool, b.threshold, low.at))
            continue;
        if (!scalar_equal(b.pool, low.at, b.threshold))
            return NULL;
        value = expr_add(b.pool, value, expr_substitute(b.pool, c->value, b.threshold, NULL));
    }
    return !w->no_value_at_threshold && expr_has_finite_ball(value) ? value : NULL;
}

/* A row's mean is base + slope times the weight of the Pareto law. */
typedef struct {
    const expr *base, *slope;
} blended_mean;

static bool find_blended_mean(blend b, const row *w, blended_mean *mean)
{
    if (w->infinite || w->density_at || (w->low && w->low->has_param) ||
        (w->high && w->high->has_param))
        return false;
    const expr *at_atom = b.total ? value_at_threshold(b, w) : expr_integer(b.pool, 0);
    const expr *in_tail = pareto_mean(b, w);
    if (!at_atom || !in_tail)
        return false;
    *mean = (blended_mean){b.total ? expr_mul(b.pool, b.total, at_atom) : at_atom,
                           expr_sub(b.pool, in_tail, at_atom)};
    return true;
}

static bool is_own_constraint(const row *w)
{
    return !row_is_of_index(w) && (w->low || w->high || w->infinite);
}

/* Takes the largest weight that no row forbids, and then checks every row at it. */
static bool blend_fits(blend b, const reduction *r)
{
    expr_pool *pool = b.pool;
    const expr *weight = b.total ? b.total : expr_integer(pool, 1);
    for (int checks = 0; checks < 2; checks++)
        for (const row *w = r->rows; w < r->rows + r->row_count; w++) {
            blended_mean mean;
            if (!is_own_constraint(w))
                continue;
            if (!find_blended_mean(b, w, &mean))
                return false;
            const expr *value = expr_add(pool, mean.base, expr_mul(pool, mean.slope, weight));
            bool is_low = w->low && !scalar_at_most(pool, w->low, value),
                 is_high = w->high && !scalar_at_most(pool, value, w->high);
            if (!is_low && !is_high)
                continue;
            if (checks)
                return false;
            if (sign_is(scalar_sign(pool, mean.slope), is_high ? 1 : -1))
                weight = expr_div(pool, expr_sub(pool, is_high ? w->high : w->low, mean.base),
                                  mean.slope);
        }
    return scalar_is_positive(pool, weight) && (!b.total || scalar_at_most(pool, weight, b.total));
}

/* Only for numbers without params. The Pareto density has every shape if it starts at the
 * threshold. Neither it nor the atom may start past the index's point. */
static bool some_blend_fits(const reduction *r, const expr *alpha)
{
    const problem *p = r->problem;
    const row *mass = &r->rows[r->mass_row];
    expr_pool pool = {0};
    const expr *beyond = p->index.beyond
                             ? expr_mul(&pool, expr_integer(&pool, r->direction),
                                        expr_substitute(&pool, p->index.beyond, NULL, r->values))
                             : r->threshold;
    blend b = {&pool, alpha, r->threshold, r->order > 0 ? r->threshold : beyond, NULL};
    bool fits = false;
    if (!alpha->has_param && !beyond->has_param && !b.threshold->has_param &&
        scalar_at_most(&pool, b.threshold, beyond) && scalar_is_positive(&pool, b.start)) {
        bool allows_atom = r->order == 0 && !p->ends[r->direction < 0].is_open &&
                           value_at_threshold(b, &r->rows[r->row_count]);
        fits = blend_fits(b, r);
        for (int i = 0; i < 2 && allows_atom && !fits; i++) {
            b.total = i ? mass->low : mass->high;
            fits = b.total && !b.total->has_param && blend_fits(b, r);
        }
    }
    fits &= !pool.failure.failed;
    expr_pool_clear(&pool);
    return fits;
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
    if (expr_is(shows, 0) || some_blend_fits(r, critical.power))
        return shows;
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
