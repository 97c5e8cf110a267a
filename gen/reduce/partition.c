#include "reduce/partition.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "reduce/domain.h"

#include <stdlib.h>

int density_sign(const row *w)
{
    return w->derivative % 2 ? -1 : 1;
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
             expr_approximate(p->low));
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

/* The sign of sign * g inside the piece, if it is a polynomial whose coefficients show that. */
static signum plain_sign(reduction *r, const piece *p, int j, int sign)
{
    const row *w = &r->rows[j];
    polynomial g;
    if (w->point)
        return sign_of(
            scalar_demand_order(&r->pool, p->low, w->point) < 0 ? 0 : density_sign(w) * sign);
    if (!expr_polynomial(&r->pool, p->values[j], p->low, &g))
        return SIGN_UNKNOWN;
    signum sum = sign_of(0);
    for (int k = 0; k <= g.degree; k++)
        sum = sign_sum(sum, scalar_sign(&r->pool, g.coefficients[k]));
    return sign_product(sum, sign_of(sign));
}

/* A row that is never negative and is bounded by 0 must vanish under every tail of the mixture. */
static bool close_forbidden(partition *t, reduction *r, int j, const expr *bound, int sign)
{
    if (!bound || t->forbids[j] || !scalar_is_zero(&r->pool, bound))
        return false;
    for (int i = 0; i < t->count; i++) {
        signum own = t->pieces[i].closed ? sign_of(0) : plain_sign(r, &t->pieces[i], j, sign);
        if (!sign_is_positive(own) && !sign_is_zero(own))
            return false;
    }
    for (int i = 0; i < t->count; i++)
        if (!t->pieces[i].closed && ((t->forbids[j] && r->order > 0) ||
                                     sign_is_positive(plain_sign(r, &t->pieces[i], j, sign))))
            t->pieces[i].closed = t->forbids[j] = true;
    return t->forbids[j];
}

static void add_piece(partition *t, const reduction *r, const expr *low, const expr *high)
{
    piece p = {low, high, memory_zeroed((size_t)r->row_count + 1, sizeof(const expr *)),
               low == high, false};
    APPEND(t->pieces, t->count, p);
}

void partition_init(partition *t, reduction *r)
{
    expr_list cuts = {0};
    *t = (partition){.forbids = memory_zeroed((size_t)r->row_count + 1, sizeof(bool))};
    APPEND(cuts.items, cuts.count, r->threshold);
    for (int j = 0; j <= r->row_count; j++) {
        if (r->rows[j].point)
            insert_cut(&r->pool, &cuts, r->rows[j].point);
        for (int i = 0; i < r->rows[j].cells.count; i++)
            insert_cut(&r->pool, &cuts, r->rows[j].cells.items[i].low.items[0].at);
    }
    for (int i = 0; i < cuts.count; i++) {
        if (r->order == 0)
            add_piece(t, r, cuts.items[i], cuts.items[i]);
        add_piece(t, r, cuts.items[i], i + 1 < cuts.count ? cuts.items[i + 1] : NULL);
    }
    free(cuts.items);
    for (int j = 0; j <= r->row_count; j++)
        fill_row(t, r, j);
    for (bool changed = true; changed;) {
        changed = false;
        for (int j = 0; j < r->row_count; j++)
            changed |= close_forbidden(t, r, j, r->rows[j].high, 1) ||
                       close_forbidden(t, r, j, r->rows[j].low, -1);
    }
}

void partition_clear(partition *t)
{
    for (int i = 0; i < t->count; i++)
        free(t->pieces[i].values);
    free(t->pieces);
    free(t->forbids);
    *t = (partition){0};
}
