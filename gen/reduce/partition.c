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

int partition_first(const partition *t)
{
    return t->pieces[0].is_point;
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
static bool ends_before(expr_pool *pool, const cell *c, const piece *p)
{
    if (c->high.count == 0)
        return false;
    int order = scalar_demand_order(pool, c->high.items[0].at, p->low);
    return order < 0 || (order == 0 && !(p->is_point && c->high.items[0].closed));
}

static const expr *value_at_point(reduction *r, const row *w, const cell *c, piece *p)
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

static void fill_row(partition *t, reduction *r, int j)
{
    const cell_list *cells = &r->rows[j].cells;
    for (int i = 0, at = 0; i < t->count; i++) {
        piece *p = &t->pieces[i];
        while (at + 1 < cells->count && ends_before(&r->pool, &cells->items[at], p))
            at++;
        p->values[j] = cells->count == 0 ? expr_integer(&r->pool, 0)
                       : p->is_point     ? value_at_point(r, &r->rows[j], &cells->items[at], p)
                                         : cells->items[at].value;
    }
}

static piece new_piece(const reduction *r, const expr *low, const expr *high)
{
    return (piece){.low = low,
                   .high = high,
                   .values = memory_zeroed((size_t)r->row_count + 1, sizeof(const expr *)),
                   .is_point = low == high,
                   .closed_by = -1};
}

void partition_cut(partition *t, reduction *r, bool with_objective)
{
    expr_list cuts = {0};
    *t = (partition){.rows = r->row_count + with_objective,
                     .forbids = memory_zeroed((size_t)r->row_count + 1, sizeof(bool)),
                     .pinned = memory_zeroed((size_t)r->row_count + 1, sizeof(int))};
    APPEND(cuts.items, cuts.count, r->threshold);
    for (int j = 0; j < t->rows; j++) {
        if (r->rows[j].point)
            insert_cut(&r->pool, &cuts, r->rows[j].point);
        for (int i = 0; i < r->rows[j].cells.count; i++)
            insert_cut(&r->pool, &cuts, r->rows[j].cells.items[i].low.items[0].at);
    }
    for (int i = 0; i < cuts.count; i++) {
        const expr *next = i + 1 < cuts.count ? cuts.items[i + 1] : NULL;
        if (r->order == 0)
            APPEND(t->pieces, t->count, new_piece(r, cuts.items[i], cuts.items[i]));
        APPEND(t->pieces, t->count, new_piece(r, cuts.items[i], next));
    }
    free(cuts.items);
    for (int j = 0; j < t->rows; j++)
        fill_row(t, r, j);
    t->pieces[0].closed |= r->rows[r->row_count].no_value_at_threshold;
}

void partition_init(partition *t, reduction *r)
{
    partition_cut(t, r, true);
    close_confined(t, r);
}

void partition_open_point(partition *t, reduction *r, const expr *x)
{
    int at = t->count - 1;
    while (at > 1 && scalar_demand_order(&r->pool, x, t->pieces[at].low) < 0)
        at -= 2;
    piece whole = t->pieces[at], point = new_piece(r, x, x), rest = new_piece(r, x, whole.high);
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
