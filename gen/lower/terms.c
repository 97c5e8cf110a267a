/* Polynomials, integrated about the start of their span. The runtime carries them on past its end.
 */
#include "lower/builder.h"

#include "algebra/simplify.h"
#include "base/memory.h"
#include "reduce/antiderivative.h"

void add_term(builder_state *b, int span, int power, const expr *coefficient)
{
    lowered *l = b->out;
    lowered_term term = {b->row, span, power, TG_NONE, tg_exact(0)};
    if (expr_is(coefficient, 0))
        return;
    if (!coefficient->has_param) {
        term.constant = checked_constant(b, lower_constant(b->pool, coefficient));
    } else if ((term.input = add_number(b, coefficient)) < TG_FIRST_INPUT) {
        term.constant = l->constants[term.input];
        coefficient = l->constant_formulas[term.input];
        term.input = TG_NONE;
    }
    int at = l->term_count;
    APPEND(l->term_formulas, at, coefficient);
    APPEND(l->terms, l->term_count, term);
}

static const expr *binomial(expr_pool *pool, int n, int k)
{
    const expr *c = expr_integer(pool, 1);
    for (int i = 1; i <= k; i++)
        c = expr_mul(pool, c, expr_fraction(pool, n - k + i, (ulong)i));
    return c;
}

/* Of the points known to lie at or before the cell's start, the one about which g is simplest.
 * Expanding about any other would subtract large numbers. */
static const expr *best_origin(builder_state *b, const expr *g, const cell *c, polynomial *best)
{
    const expr *origin = NULL;
    long least = 0;
    for (int i = c->low.count - 1; i >= 0; i--) {
        polynomial p = {0, {g}};
        long cost = 0;
        expr_polynomial(b->pool, g, c->low.items[i].at, &p);
        for (int k = 0; k <= p.degree; k++)
            cost += p.coefficients[k]->has_param ? p.coefficients[k]->size : 0;
        if (!origin || cost < least) {
            least = cost;
            origin = c->low.items[i].at;
            *best = p;
        }
    }
    return origin;
}

/* Rewrites p about the point that lies `excess` further on. */
static void shift_polynomial(expr_pool *pool, polynomial *p, const expr *excess)
{
    for (int k = 0; k < p->degree && !expr_is(excess, 0); k++) {
        const expr *sum = expr_integer(pool, 0);
        for (int n = p->degree; n >= k; n--)
            sum = expr_add(pool, expr_mul(pool, sum, excess),
                           expr_mul(pool, binomial(pool, n, k), p->coefficients[n]));
        p->coefficients[k] = sum;
    }
}

/* Writes a polynomial in the distance into the cell. Returns the point that it was first written
 * about, from which the start may be any distance if params decide which edge binds. */
const expr *expand_at_start(builder_state *b, const expr *g, const cell *c, polynomial *p)
{
    const expr *origin = best_origin(b, g, c, p);
    if (p->degree > 0)
        shift_polynomial(b->pool, p, start_past(b, c, origin));
    return origin;
}

/* The cell starts at the last of its low edges. */
static const expr *distance_to_start(expr_pool *pool, const cell *c, const expr *origin)
{
    const expr *most = NULL;
    for (int i = 0; i < c->low.count; i++) {
        const expr *own = expr_simplify(pool, expr_sub(pool, c->low.items[i].at, origin));
        most = most ? expr_apply(pool, EXPR_MAX, most, own) : own;
    }
    return most;
}

void add_polynomial(builder_state *b, const expr *g, const cell *c, bool as_error)
{
    expr_pool *pool = b->pool;
    polynomial p = {0, {g}};
    const expr *origin = best_origin(b, g, c, &p);
    if (p.degree > 0)
        shift_polynomial(pool, &p, distance_to_start(pool, c, origin));
    for (int k = 0; k <= p.degree; k++) {
        const expr *own = expr_div(pool, p.coefficients[k], integrated_power(pool, 0, k));
        own = b->factor ? expr_mul(pool, b->factor, own) : own;
        if (!expr_is(own, 0))
            add_term(b, add_span(b, c), k + b->r->order, as_error ? error_of_size(b, own) : own);
    }
}
