/* Polynomials, integrated about the start of their span and carried on past its end. */
#include "lower/builder.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "reduce/antiderivative.h"

#include <stdlib.h>

enum { SIZE_BITS = 128, LARGEST_EXPONENT = 800 };
#define EXTREME_WIDTH 1e15

static void append_term(builder_state *b, int span, tg_term term, const expr *coefficient)
{
    if (expr_is(coefficient, 0))
        return;
    term.row = b->row;
    term.coefficient = add_number(b, coefficient);
    APPEND(b->terms, b->term_count, ((loose_term){span, term}));
}

/* The power of two to take out of a constant that no double holds, or 0. */
static int excess_exponent(const expr *e)
{
    arb_t value;
    arb_init(value);
    if (!e->has_param)
        expr_ball(value, e, NULL, SIZE_BITS);
    slong size = arb_is_finite(value) && !arb_contains_zero(value)
                     ? arf_abs_bound_lt_2exp_si(arb_midref(value))
                     : 0;
    arb_clear(value);
    return FLINT_ABS(size) > LARGEST_EXPONENT && FLINT_ABS(size) < LIMIT_NUMBER_BITS / 2 ? (int)size
                                                                                         : 0;
}

void add_term(builder_state *b, int span, int power, const expr *coefficient)
{
    append_term(
        b, span,
        (tg_term){.power = power, .dimension = b->r->faced == MODE_SIDE ? 0 : power - b->r->order},
        coefficient);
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

/* Writes a polynomial in the distance into the cell. Returns the point that it was first written
 * about, from which the start may be any distance if params decide which edge binds. */
const expr *expand_at_start(builder_state *b, const expr *g, const cell *c, polynomial *p)
{
    const expr *origin = best_origin(b, g, c, p);
    const expr *excess = p->degree > 0 ? start_past(b, c, origin) : expr_integer(b->pool, 0);
    for (int k = 0; k < p->degree && !expr_is(excess, 0); k++) {
        const expr *sum = expr_integer(b->pool, 0);
        for (int n = p->degree; n >= k; n--)
            sum = expr_add(b->pool, expr_mul(b->pool, sum, excess),
                           expr_mul(b->pool, binomial(b->pool, n, k), p->coefficients[n]));
        p->coefficients[k] = sum;
    }
    return origin;
}

/* Past the end, the integral goes on as its Taylor polynomial there. `integral[k]` goes with
 * v^(k + D). A width that moves is counted in yards, so that its powers stay in range. */
static void carry_on(builder_state *b, const polynomial *integral, const cell *c, bool as_error)
{
    expr_pool *pool = b->pool;
    int order = b->r->order, after = add_span_after(b, c);
    const expr *width = fixed_width(b, c), *lift = expr_integer(pool, 1);
    bool varies = false;
    for (int k = 0; k <= integral->degree; k++)
        varies |= integral->coefficients[k]->has_param;
    if (width && varies && fabs(log(expr_approximate(width))) > log(EXTREME_WIDTH))
        width = NULL;
    const expr *in_yards = width ? width : symbol_for(b, SYMBOL_WIDTH_IN_YARDS, add_span(b, c), 0);
    for (int m = order - 1; m >= 0; m--) {
        const expr *sum = expr_integer(pool, 0);
        for (int k = integral->degree; k >= 0; k--) {
            if (k < integral->degree)
                sum = expr_mul(pool, sum,
                               width ? width : symbol_for(b, SYMBOL_WIDTH, add_span(b, c), 0));
            sum = expr_add(pool, sum,
                           expr_mul(pool, binomial(pool, k + order, m), integral->coefficients[k]));
        }
        lift = expr_mul(pool, lift, in_yards);
        sum = expr_mul(pool, lift, sum);
        tg_term term = {
            .power = m, .dimension = width ? m - order : 0, .exponent = excess_exponent(sum)};
        sum = expr_mul(pool, sum, expr_pow_si(pool, expr_integer(pool, 2), -term.exponent));
        b->out->model.is_extreme |= term.exponent != 0;
        append_term(b, after, term, as_error ? error_of_size(b, sum) : sum);
    }
}

void add_polynomial(builder_state *b, const expr *g, const cell *c, bool as_error)
{
    expr_pool *pool = b->pool;
    polynomial p = {0, {g}};
    int order = b->r->order;
    expand_at_start(b, g, c, &p);
    if (p.degree == 0 && expr_is(p.coefficients[0], 0))
        return;
    int span = add_span(b, c);
    for (int k = 0; k <= p.degree; k++) {
        const expr *own = expr_mul(pool, integrated_power(pool, k, order), p.coefficients[k]);
        own = b->factor ? expr_mul(pool, b->factor, own) : own;
        if (is_placed(b, own)) /* so that it is worked out once */
            own = symbol_for(b, SYMBOL_NUMBER, TG_NONE, add_number(b, own));
        p.coefficients[k] = own;
        add_term(b, span, k + order, as_error ? error_of_size(b, own) : own);
    }
    if (c->high.count > 0 && order > 0)
        carry_on(b, &p, c, as_error);
}

/* Where a span that starts at a sorted cut and never ends comes among those; else TG_NONE. */
static int sorted_start(const lowered *l, int span)
{
    const tg_span *s = &l->spans[span];
    if (s->enabled != TG_NONE || s->follows != TG_NONE || s->edge_count > 1)
        return TG_NONE;
    tg_edge only = s->edge_count ? l->edges[s->edges] : (tg_edge){TG_FROM, 0};
    bool is_sorted = only.cut < l->model.size[TG_SIZE_SORTED_CUTS] && only.relation <= TG_PAST;
    return is_sorted ? 2 * only.cut + (only.relation == TG_PAST) : TG_NONE;
}

typedef struct {
    unsigned start; /* TG_NONE goes last */
    int serial;
    loose_term own;
} keyed_term;

static int by_span(const void *first, const void *second)
{
    const keyed_term *a = first, *b = second;
    if (a->start != b->start)
        return a->start < b->start ? -1 : 1;
    return a->own.span != b->own.span ? a->own.span - b->own.span : a->serial - b->serial;
}

void gather_terms(builder_state *b)
{
    lowered *l = b->out;
    keyed_term *keyed = memory_zeroed((size_t)b->term_count, sizeof *keyed);
    for (int i = 0; i < b->term_count; i++)
        keyed[i] = (keyed_term){(unsigned)sorted_start(l, b->terms[i].span), i, b->terms[i]};
    qsort(keyed, (size_t)b->term_count, sizeof *keyed, by_span);
    for (int i = 0; i < b->term_count; i++) {
        if (i == 0 || keyed[i].own.span != keyed[i - 1].own.span) {
            APPEND(l->sums, l->sum_count, ((tg_sum){keyed[i].own.span, i, 0, 0}));
            l->model.size[TG_SIZE_SORTED_SUMS] += keyed[i].start != (unsigned)TG_NONE;
        }
        tg_sum *sum = &l->sums[l->sum_count - 1];
        sum->term_count++;
        sum->degree = FLINT_MAX(sum->degree, keyed[i].own.term.power);
        APPEND(l->terms, l->term_count, keyed[i].own.term);
    }
    free(keyed);
}
