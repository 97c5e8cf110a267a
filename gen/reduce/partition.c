#include "reduce/partition.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "reduce/closing.h"
#include "reduce/domain.h"

#include <stdlib.h>

int density_sign(const row *w)
{
    return w->derivative % 2 && w->direction > 0 ? -1 : 1;
}

int density_power(const reduction *r, const row *w)
{
    return r->order - 1 - w->derivative;
}

int partition_start(const partition *t, int side)
{
    int first = 0, end = side > 0 ? t->count : 0;
    while (first < end) {
        int middle = (first + end) / 2;
        if (t->pieces[middle].side < side)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

int partition_first(const partition *t, int side)
{
    int start = partition_start(t, side);
    return start + t->pieces[start].is_point;
}

int partition_last(const partition *t, int side)
{
    return partition_start(t, side + 1) - 1;
}

int partition_in_order(const partition *t, int i)
{
    int lower = partition_start(t, LOWER_SIDE), mode = partition_start(t, MODE_SIDE);
    if (i < mode - lower)
        return mode - 1 - i;
    return i < t->count - lower ? mode : i - (t->count - lower);
}

const row *piece_row(const reduction *r, const row_piece *p, int j)
{
    return &r->sides[p->side].rows[j];
}

const expr *piece_length(reduction *r, const row_piece *p, const expr *x)
{
    return expr_sub(&r->pool, x, r->sides[p->side].threshold);
}

double piece_users_x(const reduction *r, const row_piece *p, double x)
{
    return r->sides[p->side].direction < 0 ? 0 - x : x;
}

static void insert_cut(expr_pool *pool, expr_list *cuts, const expr *cut)
{
    int first = 0, end = cuts->count;
    while (first < end) {
        int middle = (first + end) / 2;
        pool->at = cut->at.line ? cut->at : pool->at;
        int order = scalar_demand_order(pool, cut, cuts->items[middle]);
        if (order == 0)
            return;
        *(order < 0 ? &end : &first) = middle + (order > 0);
    }
    APPEND(cuts->items, cuts->count, cut);
    for (int i = cuts->count - 1; i > first; i--)
        cuts->items[i] = cuts->items[i - 1];
    cuts->items[first] = cut;
}

/* Whether the cell ends before the piece does. */
static bool ends_before(expr_pool *pool, const cell *c, const row_piece *p)
{
    if (c->high.count == 0)
        return false;
    int order = scalar_demand_order(pool, c->high.items[0].at, p->low);
    return order < 0 || (order == 0 && !(p->is_point && c->high.items[0].closed));
}

static const expr *value_at_point(reduction *r, const row *w, const cell *c, row_piece *p)
{
    expr_pool *pool = &r->pool;
    if (w->no_value_at_threshold && p->low == r->threshold) {
        p->closed = true;
        return expr_integer(pool, 0);
    }
    int side = scalar_demand_order(pool, c->low.items[0].at, p->low) == 0 ? 1 : -1;
    const expr *value = domain_value_at(pool, c->value, p->low, side);
    if (!value)
        fail(&pool->failure, w->at, "could not decide the value of this at x = %.10g",
             expr_users_x(pool, expr_approximate(p->low)));
    return value ? value : expr_integer(pool, 0);
}

/* Sets `values`, by piece of the side that is faced, which are the last ones so far. */
static void read_row(partition *t, reduction *r, const row *w, const expr **values)
{
    const cell_list *cells = &w->cells;
    for (int i = partition_start(t, r->faced), at = 0; i < t->count; i++) {
        row_piece *p = &t->pieces[i];
        while (at + 1 < cells->count && ends_before(&r->pool, &cells->items[at], p))
            at++;
        values[i] = cells->count == 0 ? expr_integer(&r->pool, 0)
                    : p->is_point     ? value_at_point(r, w, &cells->items[at], p)
                                      : cells->items[at].value;
    }
}

static row_piece new_piece(const reduction *r, int side, const expr *low, const expr *high)
{
    return (row_piece){.low = low,
                       .high = high,
                       .values = memory_zeroed((size_t)r->row_count + 1, sizeof(const expr *)),
                       .is_point = low == high,
                       .side = side,
                       .closed_by = -1};
}

static void insert_cuts(expr_pool *pool, expr_list *cuts, const row *w)
{
    if (w->point)
        insert_cut(pool, cuts, w->point);
    for (int i = 0; i < w->cells.count; i++)
        insert_cut(pool, cuts, w->cells.items[i].low.items[0].at);
}

static void add_pieces(partition *t, reduction *r)
{
    expr_list cuts = {0};
    APPEND(cuts.items, cuts.count, r->threshold);
    for (int j = 0; j < t->rows; j++)
        insert_cuts(&r->pool, &cuts, &r->rows[j]);
    insert_cuts(&r->pool, &cuts, &r->sides[r->faced].outside);
    for (int i = 0; i < cuts.count; i++) {
        const expr *at = cuts.items[i], *next = i + 1 < cuts.count ? cuts.items[i + 1] : NULL;
        if (r->order == 0 || r->direction == 0)
            APPEND(t->pieces, t->count, new_piece(r, r->faced, at, at));
        if (r->direction != 0)
            APPEND(t->pieces, t->count, new_piece(r, r->faced, at, next));
    }
    free(cuts.items);
}

static void add_side(partition *t, reduction *r)
{
    int start = t->count;
    add_pieces(t, r);
    const expr **values = memory_zeroed((size_t)t->count, sizeof(const expr *));
    for (int j = 0; j < t->rows; j++) {
        read_row(t, r, &r->rows[j], values);
        for (int i = start; i < t->count; i++)
            t->pieces[i].values[j] = values[i];
    }
    t->pieces[start].closed |= r->rows[r->row_count].no_value_at_threshold;
    read_row(t, r, &r->sides[r->faced].outside, values);
    for (int i = start; i < t->count; i++) {
        t->pieces[i].is_outside = scalar_demand_sign(&r->pool, values[i]) != 0;
        t->pieces[i].closed |= t->pieces[i].is_outside;
    }
    free(values);
}

void partition_cut(partition *t, reduction *r, bool with_objective)
{
    *t = (partition){.rows = r->row_count + with_objective,
                     .forbids = memory_zeroed((size_t)r->row_count + 1, sizeof(bool)),
                     .pinned = memory_zeroed((size_t)r->row_count + 1, sizeof(int))};
    EACH_SIDE (r, side)
        add_side(t, r);
}

void partition_init(partition *t, reduction *r)
{
    partition_cut(t, r, true);
    close_confined(t, r);
}

void partition_open_point(partition *t, reduction *r, int side, const expr *x)
{
    int at = partition_last(t, side);
    while (at > partition_first(t, side) && scalar_demand_order(&r->pool, x, t->pieces[at].low) < 0)
        at -= 2;
    row_piece whole = t->pieces[at], point = new_piece(r, side, x, x),
              rest = new_piece(r, side, x, whole.high);
    rest.closed = whole.closed;
    rest.closed_by = whole.closed_by;
    for (int j = 0; j < t->rows; j++) {
        rest.values[j] = whole.values[j];
        point.values[j] = expr_substitute(&r->pool, whole.values[j], x, NULL);
    }
    APPEND(t->pieces, t->count, point);
    APPEND(t->pieces, t->count, rest);
    for (int i = t->count - 1; i > at + 2; i--)
        t->pieces[i] = t->pieces[i - 2];
    t->pieces[at].high = x;
    t->pieces[at + 1] = point;
    t->pieces[at + 2] = rest;
}

void partition_clear(partition *t)
{
    for (int i = 0; i < t->count; i++)
        free(t->pieces[i].values);
    free(t->pieces);
    free(t->forbids);
    free(t->pinned);
    confinement_list_clear(&t->confinements);
    *t = (partition){0};
}
