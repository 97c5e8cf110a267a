#include "reduce/domain.h"

#include "algebra/ball.h"
#include "algebra/expand.h"
#include "algebra/kernel.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "reduce/charted.h"
#include "reduce/signs.h"

#include <math.h>
#include <stdlib.h>

enum { END_TERMS = 4, END_BITS = 512 };

/* Every cell edge here is a constant. */
static double cell_start(const expr_pool *pool, const cell *c)
{
    return expr_users_x(pool, expr_approximate(c->low.items[0].at));
}

static void refuse_negative(splitter *s, const expr *node, const cell *c)
{
    const char *what = node->kind == EXPR_LOG ? "the argument of this logarithm is not positive"
                                              : "the base of this root or power is negative";
    double start = cell_start(s->pool, c);
    if (c->high.count == 0) {
        fail(&s->pool->failure, node->at,
             "undefined on the tail: %s for x %s %.10g; switch it off there with a factor I(...)",
             what, expr_users_way(s->pool, 1), start);
        return;
    }
    double end = expr_users_x(s->pool, expr_approximate(c->high.items[0].at));
    fail(&s->pool->failure, node->at,
         "undefined on the tail: %s for x between %.10g and %.10g; %s the threshold, or switch it "
         "off there with a factor I(...)",
         what, fmin(start, end), fmax(start, end), s->pool->is_mirrored ? "lower" : "raise");
}

/* For a cell inside which e has no isolated zero, so that one point speaks for all. */
static bool vanishes_throughout(expr_pool *pool, const expr *e, const cell *c)
{
    if (cell_is_point(pool, c))
        return false;
    const expr *low = c->low.items[0].at, *inside = expr_add(pool, low, expr_integer(pool, 1));
    if (c->high.count > 0)
        inside =
            expr_mul(pool, expr_fraction(pool, 1, 2), expr_add(pool, low, c->high.items[0].at));
    /* A limit that only this test meets must not refuse the problem. */
    expr_pool scratch = {0};
    signum sign = scalar_sign(&scratch, expr_substitute(&scratch, e, inside, NULL));
    if (!sign_is_known(sign)) {
        expander x;
        scratch.failure = (failure){0};
        expander_init(&x, &scratch, END_TERMS);
        sign = expand_sign(&x, e, (approach){low, 1});
        expander_clear(&x);
    }
    bool vanishes = sign_is_zero(sign) && !scratch.failure.failed;
    expr_pool_clear(&scratch);
    return vanishes;
}

/* Splits at the zeros of the argument of a logarithm, a root or a divisor. */
static void split_at_zeros(splitter *s, const expr *node, cell_list *cells)
{
    expr_pool *pool = s->pool;
    bool allows_negative =
        node->kind == EXPR_POW && expr_is_integer(kernel_exponent(pool, node->right));
    bool allows_zero = node->kind == EXPR_POW && scalar_is_positive(pool, node->right);
    if (node->kind == EXPR_POW && node->right->has_x)
        allows_zero = false;
    if (allows_negative && allows_zero)
        return;
    pool->at = node->at;
    if (!allows_zero && expr_is(expr_simplify(pool, node->left), 0))
        fail(&pool->failure, node->at, "undefined on the tail: this is taken of zero for every x");
    cell_list finer = {0};
    for (int i = 0; i < cells->count; i++) {
        cell c = cells->items[i];
        if (!allows_negative && s->has_other_side && cell_is_point(pool, &c) &&
            sign_at_point(pool, node->left, &c, true) < 0)
            c.from_below = !c.from_below;
        signs_split_sides(s, node->left, c, &finer);
    }
    for (int i = 0; i < finer.count; i++)
        if (!allows_negative && expr_is(finer.items[i].value, 0))
            refuse_negative(s, node, &finer.items[i]);
        else if (!allows_zero && vanishes_throughout(pool, node->left, &finer.items[i]))
            fail(&pool->failure, node->at,
                 "undefined on the tail: this is taken of zero just %s x = %.10g",
                 expr_users_way(pool, 1), cell_start(pool, &finer.items[i]));
    free(cells->items);
    *cells = finer;
}

static void visit(splitter *s, const expr *e, cell_list *cells)
{
    if (!e || s->pool->failure.failed)
        return;
    if (!e->has_x) {
        scalar_check(s->pool, e, s->pool->at);
        return;
    }
    visit(s, e->left, cells);
    visit(s, e->right, cells);
    if (e->kind == EXPR_LOG || e->kind == EXPR_POW)
        split_at_zeros(s, e, cells);
}

void domain_split(splitter *s, cell c, cell_list *out)
{
    cell_list cells = {0};
    cell_append(s, &cells, c, c.value);
    visit(s, c.value, &cells);
    for (int i = 0; i < cells.count; i++)
        cell_append(s, out, cells.items[i], c.value);
    free(cells.items);
}

bool domain_is_smooth_at(const expr *e, const expr *point)
{
    arb_t x;
    arb_poly_t series;
    arb_init(x);
    arb_poly_init(series);
    expr_ball(x, point, NULL, END_BITS);
    expr_series(series, e, x, 2, END_BITS);
    bool smooth = _arb_vec_is_finite(series->coeffs, series->length);
    arb_clear(x);
    arb_poly_clear(series);
    return smooth;
}

/* The innermost part of e that is not smooth at the point. */
static const expr *culprit(const expr *e, const expr *point)
{
    if (e->left && e->left->has_x && !domain_is_smooth_at(e->left, point))
        return culprit(e->left, point);
    if (e->right && e->right->has_x && !domain_is_smooth_at(e->right, point))
        return culprit(e->right, point);
    return e;
}

/* The limit, if the expansion shows a finite one. */
static const expr *limit_of(expr_pool *pool, const asymptotic *a)
{
    bool has_constant = a->count > 0 && asymptotic_is_steady(&a->terms[0]) &&
                        growth_sign(pool, &a->terms[0].growth) == 0;
    if ((a->count > has_constant && growth_sign(pool, &a->terms[has_constant].growth) >= 0) ||
        (a->has_rest && growth_sign(pool, &a->rest) >= 0))
        return NULL;
    return has_constant ? a->terms[0].coefficient : expr_integer(pool, 0);
}

const expr *domain_value_at(expr_pool *pool, const expr *e, const expr *point, int side)
{
    const expr *value = scalar_settled(pool, expr_substitute(pool, e, point, NULL));
    if (value)
        return value;
    expander x;
    asymptotic a;
    expander_init(&x, pool, END_TERMS);
    bool expanded = expand_somewhere(&x, &a, e, (approach){point, side});
    expander_clear(&x);
    return expanded ? limit_of(pool, &a) : NULL;
}

void domain_fix_point(expr_pool *pool, cell *c)
{
    if (!cell_is_fixed(c) || c->value->has_param || !c->value->has_x || !cell_is_point(pool, c))
        return;
    int side = c->from_below ? -1 : 1;
    const expr *point = c->low.items[0].at, *value = domain_value_at(pool, c->value, point, side);
    value = value ? value : domain_value_at(pool, c->value, point, -side);
    c->value = value ? value : c->value;
}

bool domain_lacks_value_at(expr_pool *pool, const expr *e, const expr *point, int side)
{
    if (domain_is_smooth_at(e, point))
        return false;
    expander x;
    asymptotic a;
    expander_init(&x, pool, END_TERMS);
    bool expanded = expand_somewhere(&x, &a, e, (approach){point, side}), lacks = false;
    expander_clear(&x);
    for (int i = 0; expanded && i < a.count; i++) {
        const asymptotic_term *term = &a.terms[i];
        lacks |= growth_sign(pool, &term->growth) >= asymptotic_is_steady(term) &&
                 (!a.has_rest || growth_compare(pool, &term->growth, &a.rest) > 0);
    }
    return lacks && !pool->failure.failed;
}

static void check_end(splitter *s, const expr *e, approach toward, bool needs_limit)
{
    expr_pool *pool = s->pool;
    if (pool->failure.failed || domain_is_smooth_at(e, toward.point))
        return;
    place at = culprit(e, toward.point)->at;
    double point = expr_users_x(pool, expr_approximate(toward.point));
    expander x;
    asymptotic a;
    expander_init(&x, pool, END_TERMS);
    bool expanded = expand_somewhere(&x, &a, e, toward);
    expander_clear(&x);
    growth pole = growth_of(pool, 1, 0);
    const growth *size = !expanded    ? NULL
                         : a.count    ? &a.terms[0].growth
                         : a.has_rest ? &a.rest
                                      : NULL;
    bool is_mild =
        !size || (growth_beats_powers(size) ? growth_sign(pool, size) < 0
                                            : scalar_less(pool, size->power, pole.power));
    if (expanded && !is_mild && a.count > 0 && growth_compare(pool, size, &pole) >= 0)
        fail(&pool->failure, at, "not integrable near x = %.10g, which lies in the tail", point);
    else if (!expanded || !is_mild)
        fail(&pool->failure, at, "could not decide whether this is integrable near x = %.10g",
             point);
    else if (needs_limit && !limit_of(pool, &a))
        fail(&pool->failure, at,
             "undefined at x = %.10g, where the tail may have an atom; give a shape such as "
             "'shape decreasing', or switch it off around that point",
             point);
}

void domain_check_ends(splitter *s, const cell *c, const expr *threshold)
{
    expr_pool *pool = s->pool;
    const expr *low = c->low.items[0].at;
    bool at_threshold = scalar_demand_order(pool, low, threshold) == 0;
    bool is_point = cell_is_point(pool, c);
    int side = is_point && c->from_below ? -1 : 1;
    if (is_point && !at_threshold && c->value->has_x)
        check_end(s, c->value, (approach){low, side}, true);
    bool needs_decision = is_point || (s->keeps_points && at_threshold && c->low.items[0].closed);
    if (needs_decision && !domain_value_at(pool, c->value, low, 1) &&
        !(at_threshold && domain_lacks_value_at(pool, c->value, low, side)))
        fail(&pool->failure, culprit(c->value, low)->at,
             "could not decide whether this has a value at x = %.10g, where the tail may have an "
             "atom; give a shape such as 'shape decreasing', or switch it off at that point",
             cell_start(pool, c));
    if (is_point)
        return;
    check_end(s, c->value, (approach){low, 1}, s->keeps_points && !at_threshold);
    if (c->high.count > 0)
        check_end(s, c->value, (approach){c->high.items[0].at, -1}, s->keeps_points);
}
