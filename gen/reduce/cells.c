#include "reduce/cells.h"

#include "algebra/scalar.h"
#include "base/memory.h"

cell cell_from(expr_pool *pool, const expr *threshold)
{
    return (cell){.low = {{{threshold, true}}, 1}, .enabled = expr_integer(pool, 1)};
}

bool cell_is_point(expr_pool *pool, const cell *c)
{
    for (int i = 0; i < c->low.count; i++)
        for (int j = 0; j < c->high.count; j++)
            if (scalar_equal(pool, c->low.items[i].at, c->high.items[j].at))
                return true;
    return false;
}

bool cell_is_fixed(const cell *c)
{
    return c->low.count == 1 && !c->low.items[0].at->has_param &&
           (c->high.count == 0 || (c->high.count == 1 && !c->high.items[0].at->has_param));
}

/* Only params may leave the order of two cuts open. */
static signum cut_order(expr_pool *pool, const expr *a, const expr *b)
{
    signum order = scalar_compare(pool, a, b);
    return a->has_param || b->has_param ? order : sign_of(sign_demand(pool, order));
}

/* Positive if a is tighter than b, and negative if it is no tighter. */
static signum tightness(expr_pool *pool, edge a, edge b, bool is_low)
{
    signum order = is_low ? cut_order(pool, a.at, b.at) : cut_order(pool, b.at, a.at);
    return sign_is_zero(order) ? sign_of(!a.closed && b.closed ? 1 : -1) : order;
}

bool cell_restrict(splitter *s, cell *c, edge e, bool is_low)
{
    edge_set *own = is_low ? &c->low : &c->high;
    const edge_set *other = is_low ? &c->high : &c->low;
    bool meets_other = false;
    for (int i = 0; i < other->count; i++) {
        signum order = cut_order(s->pool, e.at, other->items[i].at);
        if (sign_is(order, is_low ? 1 : -1) ||
            (sign_is_zero(order) && !(s->keeps_points && e.closed && other->items[i].closed)))
            return false;
        meets_other |= sign_is_zero(order);
        /* What is left of a cell that ends at the threshold belongs to the other side's piece. */
        c->from_below |= !is_low && sign_is_zero(order) && s->has_other_side &&
                         other->items[i].at == s->threshold;
    }
    c->from_below |= is_low && meets_other && !cell_is_point(s->pool, c);
    edge_set kept = {.count = 0};
    for (int i = 0; i < own->count; i++) {
        signum order = tightness(s->pool, e, own->items[i], is_low);
        if (sign_is_negative(order))
            return true;
        if (!sign_is_positive(order))
            kept.items[kept.count++] = own->items[i];
    }
    if (kept.count == CELL_EDGES)
        return refuse_param(s, e.at, "in so many cuts of one term");
    kept.items[kept.count++] = e;
    *own = kept;
    return true;
}

bool cell_intersect(splitter *s, cell *c, const cell *other)
{
    bool is_left = true;
    for (int i = 0; is_left && i < other->low.count; i++)
        is_left = cell_restrict(s, c, other->low.items[i], true);
    for (int i = 0; is_left && i < other->high.count; i++)
        is_left = cell_restrict(s, c, other->high.items[i], false);
    return is_left;
}

void cell_append(splitter *s, cell_list *list, cell c, const expr *value)
{
    c.value = value;
    if (list->count >= LIMIT_PIECES)
        fail(&s->pool->failure, s->pool->at, "this function has more than the limit of %d pieces",
             LIMIT_PIECES);
    else
        APPEND(list->items, list->count, c);
}

static const expr *constant_edge(const edge_set *edges)
{
    for (int i = 0; i < edges->count; i++)
        if (!edges->items[i].at->has_param)
            return edges->items[i].at;
    return NULL;
}

void cell_hull(splitter *s, const cell *c, const expr **low, const expr **high)
{
    *low = constant_edge(&c->low);
    *high = constant_edge(&c->high);
    if (!*low) {
        *low = s->floor;
        s->used_floor = true;
    }
}

bool refuse_param(splitter *s, const expr *e, const char *where)
{
    const expr *found = expr_find(e, EXPR_PARAM);
    if (!found || found->index < 0)
        return fail(&s->pool->failure, s->pool->at, "could not order the cuts of this function");
    const char *name = s->names[found->index];
    return fail(&s->pool->failure, found->at,
                "a generated solver cannot keep the param '%s' %s; make it a const "
                "(const %s = ...), or use tailgen solve",
                name, where, name);
}
