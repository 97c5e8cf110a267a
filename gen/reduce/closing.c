#include "reduce/closing.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "reduce/signs.h"
#include "reduce/suspects.h"

#include <stdlib.h>

enum { SAMPLE_BITS = 64, FEW_SAMPLED_PIECES = 16 };

/* A density's row counts as its sign past its point. It is only ever summed alone. */
static const expr *row_on_piece(reduction *r, int j, const row_piece *p)
{
    const row *w = piece_row(r, p, j);
    if (!w->point)
        return p->values[j];
    bool is_past = scalar_demand_order(&r->pool, p->low, w->point) >= 0;
    return expr_integer(&r->pool, is_past ? density_sign(w) : 0);
}

const expr *sum_on_piece(reduction *r, const confinement *c, const row_piece *p)
{
    const expr *sum = expr_integer(&r->pool, 0);
    for (const row_share *own = c->shares; own < c->shares + c->count; own++)
        sum =
            expr_add(&r->pool, sum, expr_mul(&r->pool, own->weight, row_on_piece(r, own->row, p)));
    return sum;
}

/* At a share of the piece's width; in the last piece, at a distance that grows with the share. */
static bool is_negative_at(reduction *r, const confinement *c, const row_piece *p, double share)
{
    arb_ptr x = _arb_vec_init(4), sum = x + 1, weight = x + 2, value = x + 3;
    expr_ball(x, p->low, NULL, SAMPLE_BITS);
    arb_set_d(weight, p->high ? share : share / (1 - share));
    arb_one(value);
    if (p->high) {
        expr_ball(value, p->high, NULL, SAMPLE_BITS);
        arb_sub(value, value, x, SAMPLE_BITS);
    }
    arb_addmul(x, weight, value, SAMPLE_BITS);
    for (const row_share *own = c->shares; own < c->shares + c->count; own++) {
        expr_ball(weight, own->weight, NULL, SAMPLE_BITS);
        expr_ball(value, row_on_piece(r, own->row, p), x, SAMPLE_BITS);
        arb_addmul(sum, weight, value, SAMPLE_BITS);
    }
    bool is_negative = arb_is_negative(sum);
    _arb_vec_clear(x, 4);
    return is_negative;
}

/* Nearly every sum that is tried fails this cheap test, and most at one end or the other. */
static bool is_seen_negative(const partition *t, reduction *r, const confinement *c)
{
    static const double shares[] = {0.53, 1e-6, 1 - 1e-6, 0.21, 0.83, 0.97, 0.999};
    size_t count = t->count <= FEW_SAMPLED_PIECES ? sizeof shares / sizeof *shares : 1;
    for (size_t k = 0; k < count; k++)
        for (int i = 0; i < t->count; i++) {
            const row_piece *p = &t->pieces[i % 2 ? t->count - 1 - i / 2 : i / 2];
            if (!p->closed && is_negative_at(r, c, p, shares[k]))
                return true;
        }
    return false;
}

static sum_kind kind_by_coefficients(expr_pool *pool, const expr *sum, const row_piece *p)
{
    polynomial g;
    if (!expr_polynomial(pool, sum, p->low, &g))
        return SUM_UNKNOWN;
    signum sign = sign_of(0);
    for (int k = 0; k <= g.degree; k++)
        sign = sign_sum(sign, scalar_sign(pool, g.coefficients[k]));
    return sign_is_positive(sign) ? SUM_POSITIVE : sign_is_zero(sign) ? SUM_ZERO : SUM_UNKNOWN;
}

static sum_kind kind_by_zeros(reduction *r, const expr *sum, const row_piece *p, expr_list *zeros)
{
    expr_pool *pool = &r->pool;
    splitter s = {.pool = pool, .keeps_points = r->order == 0, .checks_domain = true};
    cell inside = cell_from(pool, p->low);
    cell_list parts = {0};
    inside.low.items[0].closed = false;
    if (p->high)
        cell_restrict(&s, &inside, (edge){p->high, false}, false);
    signs_split(&s, sum, true, inside, &parts);
    sum_kind kind = parts.count > 0 ? SUM_POSITIVE : SUM_UNKNOWN;
    for (int i = 0; i < parts.count; i++) {
        const cell *part = &parts.items[i];
        if (expr_is(part->value, 1))
            continue;
        if (cell_is_point(pool, part))
            APPEND(zeros->items, zeros->count, part->low.items[0].at);
        else
            kind = SUM_UNKNOWN;
    }
    free(parts.items);
    return kind;
}

/* Two calls at one price leave no mass past the first, and then no tail has that price. Quotes are
 * rounded, though, so mass is let escape where the rows cancel far out, as the closure allows. */
static bool cancels_far_out(const partition *t, reduction *r, const confinement *c)
{
    const row_piece *last = &t->pieces[t->count - 1];
    polynomial sum, own;
    if (!expr_polynomial(&r->pool, sum_on_piece(r, c, last), NULL, &sum))
        return false;
    for (const row_share *s = c->shares; s < c->shares + c->count; s++)
        if (expr_polynomial(&r->pool, row_on_piece(r, s->row, last), NULL, &own) &&
            own.degree > sum.degree)
            return true;
    return false;
}

/* What the algebra cannot decide is no fault of the problem: the pieces just stay open. */
sum_kind *sum_kinds(const partition *t, reduction *r, const confinement *c, expr_list *zeros)
{
    expr_pool *pool = &r->pool;
    if (pool->failure.failed)
        return NULL;
    sum_kind *kinds = memory_zeroed((size_t)t->count, sizeof *kinds);
    bool holds = !is_seen_negative(t, r, c);
    for (int i = 0; holds && i < t->count; i++) {
        const row_piece *p = &t->pieces[i];
        const expr *sum = p->closed ? NULL : sum_on_piece(r, c, p);
        kinds[i] = sum ? kind_by_coefficients(pool, sum, p) : SUM_ZERO;
        if (kinds[i] == SUM_UNKNOWN && !c->is_plain && !p->is_point)
            kinds[i] = kind_by_zeros(r, sum, p, &zeros[p->side]);
        holds = kinds[i] != SUM_UNKNOWN && !pool->failure.failed;
    }
    if (holds && c->count > 1 && kinds[t->count - 1] == SUM_POSITIVE)
        holds = !cancels_far_out(t, r, c);
    pool->failure = (failure){0};
    if (holds)
        return kinds;
    free(kinds);
    return NULL;
}

/* With a shape, a tail that ends later has passed through the piece. */
static bool close_positive(partition *t, const reduction *r, const sum_kind *kinds, int by_row)
{
    int closed_on = -1; /* the side */
    for (int i = 0; i < t->count; i++) {
        row_piece *p = &t->pieces[i];
        if (p->closed || !(kinds[i] == SUM_POSITIVE || (closed_on == p->side && r->order > 0)))
            continue;
        p->closed = true;
        p->closed_by = by_row;
        closed_on = p->side;
    }
    return closed_on >= 0;
}

static void pin_rows(partition *t, reduction *r, const confinement *c)
{
    for (const row_share *own = c->shares; own < c->shares + c->count; own++)
        if (sign_is_nonzero(scalar_sign(&r->pool, own->weight)))
            t->pinned[own->row] = own->side;
}

static bool is_held_to_zero(reduction *r, const confinement *c)
{
    const expr *bound = confinement_bound(r, c);
    bool holds = bound && scalar_is_zero(&r->pool, bound);
    for (const row_share *own = c->shares; holds && own < c->shares + c->count; own++)
        holds = sign_is_not(scalar_sign(&r->pool, own->weight), -own->side);
    return holds;
}

/* Returns whether that closed anything. */
static bool apply(partition *t, reduction *r, const confinement *c)
{
    expr_list zeros[MOST_SIDES] = {{0}};
    sum_kind *kinds = is_held_to_zero(r, c) ? sum_kinds(t, r, c, zeros) : NULL;
    int alone = c->count == 1 ? c->shares[0].row : -1;
    bool closes = kinds && close_positive(t, r, kinds, alone);
    for (int side = 0; side < r->side_count; side++) {
        for (int i = 0; closes && i < zeros[side].count; i++)
            partition_open_point(t, r, side, zeros[side].items[i]);
        free(zeros[side].items);
    }
    if (closes && alone >= 0)
        t->forbids[alone] = true;
    if (kinds && alone < 0)
        pin_rows(t, r, c);
    if (closes) {
        confinement_append(&t->confinements, c->shares, c->count);
        t->confinements.items[t->confinements.count - 1].is_plain = c->is_plain;
    }
    free(kinds);
    return closes;
}

static bool close_by_single_rows(partition *t, reduction *r, bool plainly)
{
    bool closes = false;
    for (int j = 0; j < r->row_count; j++)
        for (int side = 1; side >= -1 && !t->forbids[j]; side -= 2) {
            row_share whole = {j, side, expr_integer(&r->pool, side)};
            closes |= apply(t, r, &(confinement){&whole, 1, plainly});
        }
    return closes;
}

void close_plainly(partition *t, reduction *r)
{
    while (close_by_single_rows(t, r, true))
        continue;
}

void close_confined(partition *t, reduction *r)
{
    close_plainly(t, r);
    for (bool closes = true; closes && !r->pool.failure.failed;) {
        closes = close_by_single_rows(t, r, false);
        confinement_list suspects = suspect_sums(t, r);
        for (int i = 0; i < suspects.count; i++)
            closes |= apply(t, r, &suspects.items[i]);
        confinement_list_clear(&suspects);
    }
}
