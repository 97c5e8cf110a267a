#include "reduce/charted.h"

#include "algebra/ball.h"
#include "algebra/expand.h"
#include "algebra/scalar.h"
#include "reduce/crossings.h"
#include "reduce/domain.h"

#include <stdlib.h>

enum { BESIDE_TERMS = 4 };

void split_by_chart(splitter *s, const sign_chart *chart, bool strict, cell within, cell_list *out)
{
    const expr *const *roots = chart->roots.items;
    for (int i = 0; i <= chart->roots.count; i++) {
        bool here = holds(chart->signs[i], strict);
        bool is_last = i == chart->roots.count;
        bool next_takes_zero = !is_last && holds(chart->signs[i + 1], strict) == !strict;
        cell c = within;
        if ((i == 0 || cell_restrict(s, &c, (edge){roots[i - 1], here == !strict}, true)) &&
            (is_last ||
             cell_restrict(s, &c, (edge){roots[i], here == !strict && !next_takes_zero}, false)))
            cell_append(s, out, c, expr_integer(s->pool, here));
        c = within;
        if (!is_last && here == strict && !next_takes_zero &&
            cell_restrict(s, &c, (edge){roots[i], true}, true) &&
            cell_restrict(s, &c, (edge){roots[i], true}, false))
            cell_append(s, out, c, expr_integer(s->pool, !strict));
    }
}

static signum sign_beside(expr_pool *pool, const expr *e, approach toward)
{
    expander x;
    expander_init(&x, pool, BESIDE_TERMS);
    signum sign = expand_sign(&x, e, toward);
    expander_clear(&x);
    return sign;
}

int sign_at_point(expr_pool *pool, const expr *e, cell *point, bool looks_beside)
{
    const expr *at = point->low.items[0].at;
    bool vanishes = false;
    for (int tries = 0; tries < 2; tries++) {
        int side = point->from_below ? -1 : 1;
        const expr *value = domain_value_at(pool, e, at, side);
        int sign = value ? scalar_demand_sign(pool, value) : 0;
        if (sign != 0 || (value && !looks_beside))
            return sign;
        vanishes |= value != NULL;
        signum beside = sign_beside(pool, e, (approach){at, side});
        if (sign_is_known(beside) && (value || domain_lacks_value_at(pool, e, at, side)))
            return sign_demand(pool, beside);
        point->from_below = !point->from_below;
    }
    if (!vanishes)
        fail(&pool->failure, pool->at, "could not decide the sign of this at x = %.10g",
             expr_users_x(pool, expr_approximate(at)));
    return 0;
}

/* A chart says nothing of the two ends. Cuts off one that counts, if e or its limit is 0 there. */
static void judge_end(splitter *s, const expr *e, bool strict, cell *part, bool is_low,
                      cell_list *out)
{
    edge_set *edges = is_low ? &part->low : &part->high;
    if (!s->keeps_points || edges->count == 0 || !edges->items[0].closed)
        return;
    cell point = *part;
    point.low = point.high = *edges;
    point.from_below = !is_low;
    if (sign_at_point(s->pool, e, &point, false) != 0)
        return;
    edges->items[0].closed = false;
    cell_append(s, out, point, expr_integer(s->pool, !strict));
}

/* For a fixed cell inside which e is smooth. */
static void split_smooth(splitter *s, const expr *e, bool strict, cell part, cell_list *out)
{
    sign_chart chart = {0};
    cell_list last = {0};
    if (cell_is_point(s->pool, &part)) {
        bool here = holds(sign_at_point(s->pool, e, &part, false), strict);
        cell_append(s, out, part, expr_integer(s->pool, here));
    } else if (roots_of_function(s->pool, e, part.low.items[0].at,
                                 part.high.count ? part.high.items[0].at : NULL, &chart)) {
        judge_end(s, e, strict, &part, true, out);
        judge_end(s, e, strict, &part, false, &last);
        split_by_chart(s, &chart, strict, part, out);
    }
    if (last.count > 0)
        cell_append(s, out, last.items[0], last.items[0].value);
    free(last.items);
    sign_chart_clear(&chart);
}

/* The cell with its constant edges alone, and the floor if it has no constant start. */
static bool fixed_hull(splitter *s, const cell *c, cell *hull)
{
    const expr *low, *high;
    cell_hull(s, c, &low, &high);
    *hull = cell_from(s->pool, low);
    hull->from_below = c->from_below;
    for (int i = 0; i < c->low.count; i++)
        if (c->low.items[i].at == low)
            hull->low.items[0] = c->low.items[i];
    for (int i = 0; i < c->high.count; i++)
        if (c->high.items[i].at == high)
            return cell_restrict(s, hull, c->high.items[i], false);
    return true;
}

void split_numerically(splitter *s, const expr *e, bool strict, cell within, cell_list *out)
{
    cell hull;
    if (e->has_param && s->searches) {
        split_by_search(s, e, strict, within, out);
    } else if (e->has_param) {
        refuse_param(s, e, "in a kink that has no formula");
    } else if (s->checks_domain) {
        split_smooth(s, e, strict, within, out);
    } else if (fixed_hull(s, &within, &hull)) {
        splitter fixed = {.pool = s->pool,
                          .keeps_points = s->keeps_points,
                          .checks_domain = true,
                          .names = s->names};
        cell_list parts = {0}, signs = {0};
        place at = s->pool->at;
        hull.value = e;
        domain_split(&fixed, hull, &parts);
        s->pool->at = at;
        for (int i = 0; i < parts.count && !s->pool->failure.failed; i++)
            split_smooth(&fixed, e, strict, parts.items[i], &signs);
        for (int i = 0; i < signs.count; i++) {
            cell c = within, *part = &signs.items[i];
            part->low.count = i > 0; /* the floor is no cut */
            if (cell_intersect(s, &c, part))
                cell_append(s, out, c, part->value);
        }
        free(parts.items);
        free(signs.items);
    }
}
