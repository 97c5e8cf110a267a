#include "reduce/crossings.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "reduce/charted.h"
#include "reduce/exclusions.h"

#include <stdlib.h>

enum { USUAL_CROSSINGS = 4, MOST_POLES = 2 };

int crossing_index(const expr *e)
{
    return e->kind == EXPR_PARAM && e->index < 0 ? -1 - e->index : -1;
}

bool has_crossing(const expr *e)
{
    return e && e->has_param &&
           (crossing_index(e) >= 0 || has_crossing(e->left) || has_crossing(e->right));
}

const expr *binding_edge(expr_pool *pool, const edge_set *edges, bool is_low)
{
    const expr *at = NULL;
    for (int i = 0; i < edges->count; i++)
        at = at ? expr_apply(pool, is_low ? EXPR_MAX : EXPR_MIN, at, edges->items[i].at)
                : edges->items[i].at;
    return at;
}

/* Descartes' rule, on each side of 0 and at it. A wave gets all the room that there is. */
static int most_crossings(expr_pool *pool, const expr *e)
{
    polynomial p;
    if (!expr_polynomial(pool, e, NULL, &p))
        return expr_find(e, EXPR_SIN) || expr_find(e, EXPR_COS) ? LIMIT_CROSSINGS : USUAL_CROSSINGS;
    int terms = 0;
    for (int k = 0; k <= p.degree; k++)
        terms += !expr_is(p.coefficients[k], 0);
    return FLINT_MIN(FLINT_MIN(p.degree, 2 * terms - 1), LIMIT_CROSSINGS);
}

static kink_search search_for(splitter *s, const expr *e, const cell *within)
{
    search_list *all = s->searches;
    kink_search own = {e,
                       binding_edge(s->pool, &within->low, true),
                       binding_edge(s->pool, &within->high, false),
                       s->threshold,
                       all->result_count,
                       most_crossings(s->pool, e)};
    for (const kink_search *known = all->items; known < all->items + all->count; known++)
        if (expr_same(known->function, e) && expr_same(known->low, own.low) &&
            known->threshold == own.threshold &&
            (known->high && own.high ? expr_same(known->high, own.high) : known->high == own.high))
            return *known;
    if (s->adds_no_search) {
        refuse_param(s, e, "in a kink that has no formula");
        return own;
    }
    APPEND(all->items, all->count, own);
    all->result_count += own.crossings + 1;
    return own;
}

static void split_between_poles(splitter *s, const expr *e, bool strict, cell within,
                                cell_list *out)
{
    expr_pool *pool = s->pool;
    kink_search own = search_for(s, e, &within);
    const expr *places[LIMIT_CROSSINGS],
        *last_sign = expr_param(pool, -1 - own.first - own.crossings);
    int signs[LIMIT_CROSSINGS + 1];
    for (int i = 0; i < own.crossings; i++)
        places[i] = expr_param(pool, -1 - own.first - i);
    for (int sign = -1; sign <= 1; sign += 2) {
        cell c = within;
        c.enabled = expr_mul(
            pool, c.enabled,
            expr_call(pool, EXPR_POSITIVE, expr_mul(pool, expr_integer(pool, sign), last_sign)));
        for (int i = 0; i <= own.crossings; i++)
            signs[i] = (own.crossings - i) % 2 ? -sign : sign;
        split_by_chart(s, &(sign_chart){{places, own.crossings}, signs}, strict, c, out);
    }
    within.enabled = expr_mul(
        pool, within.enabled,
        expr_call(pool, EXPR_NONNEGATIVE, expr_neg(pool, expr_call(pool, EXPR_ABS, last_sign))));
    exclude_unknown(s, within, e);
}

/* The zeros of the linear divisors in e. */
static void list_poles(expr_pool *pool, const expr *e, expr_list *poles)
{
    polynomial p;
    if (!e || !e->has_x)
        return;
    list_poles(pool, e->left, poles);
    list_poles(pool, e->right, poles);
    if (e->kind == EXPR_POW && expr_is_integer(e->right) && scalar_is_negative(pool, e->right) &&
        expr_polynomial(pool, e->left, NULL, &p) && p.degree == 1 &&
        sign_is_nonzero(scalar_sign(pool, p.coefficients[1])))
        APPEND(poles->items, poles->count,
               expr_simplify(pool,
                             expr_neg(pool, expr_div(pool, p.coefficients[0], p.coefficients[1]))));
}

/* A search can start or end at a pole, but not pass one. The pole itself takes the sign above it.
 */
static void split_at_poles(splitter *s, const expr *e, bool strict, cell within, expr_list poles,
                           cell_list *out)
{
    if (poles.count == 0) {
        split_between_poles(s, e, strict, within, out);
        return;
    }
    for (int is_above = 0; is_above < 2; is_above++) {
        cell part = within;
        if (cell_restrict(s, &part, (edge){poles.items[0], is_above}, is_above))
            split_at_poles(s, e, strict, part, (expr_list){poles.items + 1, poles.count - 1}, out);
    }
}

void split_by_search(splitter *s, const expr *e, bool strict, cell within, cell_list *out)
{
    expr_list poles = {0};
    list_poles(s->pool, e, &poles);
    split_at_poles(s, e, strict, within,
                   (expr_list){poles.items, FLINT_MIN(poles.count, MOST_POLES)}, out);
    free(poles.items);
}
