/* Take the intervals in the order of their starts. Of those before one interval, some one reaches
 * furthest. Past its end comes first a gap and then what the interval adds, and either may be
 * empty. So each pair of intervals gives two cells, which are on where the params make the first
 * that furthest one. */
#include "reduce/unions.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <stdlib.h>

/* A place between points: just below `at`, or just above it. Without `at`, that infinity. */
typedef struct {
    const expr *at;
    bool is_above;
} border;

typedef struct {
    border start, end;
    const expr *enabled; /* its cell's: where that is 0, the edges may have no value */
    const expr *is_on;   /* and not empty */
    const expr *rank;    /* of its end: a whole number, whose comparisons are never in doubt */
} interval;

typedef struct {
    interval *items;
    int count;
} interval_list;

/* The indicator that a lies below b. */
static const expr *precedes(expr_pool *pool, border a, border b, bool wins_tie)
{
    bool holds_at_zero = a.is_above == b.is_above ? wins_tie : b.is_above;
    if (!a.at || !b.at)
        return expr_integer(pool, a.at ? b.is_above : b.at ? !a.is_above : holds_at_zero);
    const expr *distance = expr_simplify(pool, expr_sub(pool, b.at, a.at));
    signum sign = scalar_sign(pool, distance);
    if (!distance->has_param)
        sign = sign_of(sign_demand(pool, sign));
    if (holds_at_zero ? sign_is_nonnegative(sign) : sign_is_positive(sign))
        return expr_integer(pool, 1);
    if (holds_at_zero ? sign_is_negative(sign) : sign_is_nonpositive(sign))
        return expr_integer(pool, 0);
    return expr_call(pool, holds_at_zero ? EXPR_NONNEGATIVE : EXPR_POSITIVE, distance);
}

/* For a whole number that is never negative. */
static const expr *is_zero(expr_pool *pool, const expr *count)
{
    return expr_call(pool, EXPR_NONNEGATIVE, expr_neg(pool, count));
}

typedef struct {
    border items[CELL_EDGES];
    int count;
} border_set;

/* The edges that are not those of the whole, or else the infinity of that side. */
static border_set own_borders(const edge_set *edges, const edge_set *whole, bool is_low)
{
    border_set own = {.items = {{NULL, !is_low}}};
    for (const edge *e = edges->items; e < edges->items + edges->count; e++) {
        bool is_own = true;
        for (int i = 0; i < whole->count; i++)
            is_own &= e->at != whole->items[i].at || e->closed != whole->items[i].closed;
        if (is_own)
            own.items[own.count++] = (border){e->at, e->closed != is_low};
    }
    own.count += own.count == 0;
    return own;
}

static const expr *binds(expr_pool *pool, const border_set *set, int which, bool is_low)
{
    const expr *holds = expr_integer(pool, 1);
    for (int i = 0; i < set->count; i++)
        if (i != which)
            holds = expr_mul(pool, holds,
                             precedes(pool, set->items[is_low ? i : which],
                                      set->items[is_low ? which : i], i < which));
    return holds;
}

/* One for each pair of the cell's edges that may bind. */
static void add_intervals(expr_pool *pool, const cell *c, const cell *within, interval_list *all)
{
    border_set starts = own_borders(&c->low, &within->low, true),
               ends = own_borders(&c->high, &within->high, false);
    for (int i = 0; i < starts.count; i++)
        for (int j = 0; j < ends.count; j++) {
            interval own = {starts.items[i], ends.items[j],
                            .enabled = expr_mul(pool, c->enabled, c->value)};
            own.is_on = expr_mul(pool, own.enabled, precedes(pool, own.start, own.end, false));
            own.is_on = expr_mul(pool, own.is_on, binds(pool, &starts, i, true));
            own.is_on = expr_mul(pool, own.is_on, binds(pool, &ends, j, false));
            if (!expr_is(own.is_on, 0))
                APPEND(all->items, all->count, own);
        }
}

/* Narrows the cell to what lies above the border, or below it. False if nothing is left. */
static bool keep_side(splitter *s, cell *c, border b, bool above)
{
    return b.at ? cell_restrict(s, c, (edge){b.at, b.is_above != above}, above)
                : b.is_above != above;
}

/* The gap before an interval, and the interval, as far as they lie past `reached`. */
static void add_parts(splitter *s, const interval *own, border reached, cell within, cell_list *out)
{
    if (expr_is(within.enabled, 0))
        return;
    cell gap = within, added = within;
    if (keep_side(s, &gap, own->start, false) && keep_side(s, &gap, reached, true))
        cell_append(s, out, gap, expr_integer(s->pool, 0));
    if (keep_side(s, &added, own->start, true) && keep_side(s, &added, own->end, false) &&
        keep_side(s, &added, reached, true))
        cell_append(s, out, added, expr_integer(s->pool, 1));
}

/* 1 more than the number of intervals that end before interval j. */
static const expr *rank_of_end(expr_pool *pool, interval_list all, int j)
{
    const expr *rank = expr_integer(pool, 1);
    for (int i = 0; i < all.count; i++)
        rank = expr_add(pool, rank,
                        expr_mul(pool, all.items[i].enabled,
                                 precedes(pool, all.items[i].end, all.items[j].end, i < j)));
    return rank;
}

/* The rank of interval j if it starts before interval k, and else 0. */
static const expr *rank_before(expr_pool *pool, interval_list all, int j, int k)
{
    const interval *other = &all.items[j];
    const expr *is_earlier = precedes(pool, other->start, all.items[k].start, j < k);
    return expr_mul(pool, expr_mul(pool, other->is_on, is_earlier), other->rank);
}

static void add_parts_of(splitter *s, interval_list all, int k, cell within, cell_list *out)
{
    expr_pool *pool = s->pool;
    const interval *own = &all.items[k];
    const expr *is_on = expr_mul(pool, within.enabled, own->is_on);
    const expr *highest = expr_integer(pool, 0);
    for (int j = 0; j < all.count; j++)
        highest = expr_apply(pool, EXPR_MAX, highest, rank_before(pool, all, j, k));
    within.enabled = expr_mul(pool, is_on, is_zero(pool, highest));
    add_parts(s, own, (border){NULL, false}, within, out);
    for (int j = 0; j < all.count && !pool->failure.failed; j++) {
        const expr *rank = rank_before(pool, all, j, k);
        const expr *is_highest = is_zero(pool, expr_sub(pool, highest, rank));
        within.enabled =
            expr_mul(pool, is_on, expr_mul(pool, expr_call(pool, EXPR_POSITIVE, rank), is_highest));
        add_parts(s, own, all.items[j].end, within, out);
    }
}

void split_by_union(splitter *s, const cell_list *members, cell within, cell_list *out)
{
    expr_pool *pool = s->pool;
    interval_list all = {0};
    for (const cell *c = members->items; c < members->items + members->count; c++)
        add_intervals(pool, c, &within, &all);
    /* The last gap lies before this one. */
    interval last = {.start = {NULL, true}, .end = {NULL, true}};
    last.is_on = last.enabled = expr_integer(pool, 1);
    APPEND(all.items, all.count, last);
    for (int j = 0; j < all.count; j++)
        all.items[j].rank = rank_of_end(pool, all, j);
    for (int k = 0; k < all.count && !pool->failure.failed; k++)
        add_parts_of(s, all, k, within, out);
    free(all.items);
}
