/* The zones of the rows that confine the mass, beyond the plain ones of zones.c. They are looked
 * for at the params' defaults. Where params stand in the rows, each sum is then split by its sign
 * again, and its zones are on for the params at which it confines. */
#include "lower/zones.h"

#include "algebra/scalar.h"
#include "base/memory.h"
#include "reduce/closing.h"
#include "reduce/suspects.h"

#include <stdlib.h>

enum { MOST_LEVELS = 4 };
#define LARGE_VALUE 1e12

typedef struct {
    builder_state *b;
    reduction *usual; /* at the defaults */
    partition pieces; /* of that */
    cell window;      /* at any params, no tail may end outside it */
} confiner;

/* The reduction at the defaults is gone before the model is. */
static const expr *copied(expr_pool *pool, const expr *e)
{
    if (!e->left)
        return e->kind == EXPR_NUMBER ? expr_rational(pool, e->number)
               : e->kind == EXPR_PI   ? expr_pi(pool)
                                      : expr_x(pool);
    const expr *left = copied(pool, e->left);
    if (e->kind == EXPR_ROOT)
        return expr_root(pool, left, e->number, e->right->number);
    return expr_apply(pool, e->kind, left, e->right ? copied(pool, e->right) : NULL);
}

static void forbid_closed_pieces(builder_state *b, const partition *t)
{
    for (int i = 0, start = 0; i < t->count; i++) {
        const piece *first = &t->pieces[start], *last = &t->pieces[i];
        if (last->closed && i + 1 < t->count && last[1].closed &&
            last[1].closed_by == last->closed_by)
            continue;
        start = i + 1;
        if (!last->closed)
            continue;
        cell c = cell_from(b->pool, copied(b->pool, first->low));
        c.low.items[0].closed = first->is_point;
        if (last->high)
            c.high = (edge_set){{{copied(b->pool, last->high), last->is_point}}, 1};
        add_zone(b, TG_FORBIDDEN, add_span(b, &c), last->closed_by < 0 ? TG_NONE : last->closed_by);
    }
}

/* The indicator that a cell is on, is not 0, and holds some x. */
static const expr *occupied(builder_state *b, const cell *c, const expr *value)
{
    const expr *all = expr_mul(b->pool, c->enabled, value);
    for (const edge *low = c->low.items; low < c->low.items + c->low.count; low++)
        for (const edge *high = c->high.items; high < c->high.items + c->high.count; high++) {
            bool is_strict = b->r->order > 0 || !low->closed || !high->closed;
            const expr *width = expr_simplify(b->pool, expr_sub(b->pool, high->at, low->at));
            all = expr_mul(b->pool, all, holds_formula(b->pool, width, is_strict));
        }
    return all;
}

/* Gives the cells in which the sum is positive, and the indicator that it is nowhere negative. */
static const expr *split_sum(confiner *k, const expr *sum, cell_list *positive)
{
    builder_state *b = k->b;
    expr_pool *pool = b->pool;
    const expr *one = expr_integer(pool, 1), *holds = one;
    exclusions doubts = {0};
    cell_list negative = {0};
    splitter s = b->r->splitter;
    s.excluded = &doubts;
    unlimited_cells(&s, b->r->unlimited, expr_call(pool, EXPR_POSITIVE, expr_neg(pool, sum)),
                    k->window, &negative);
    unlimited_cells(&s, b->r->unlimited, expr_call(pool, EXPR_POSITIVE, sum), k->window, positive);
    for (int i = 0; i < negative.count + doubts.unknown.count; i++) {
        const cell *c =
            i < negative.count ? &negative.items[i] : &doubts.unknown.items[i - negative.count];
        const expr *spoils = occupied(b, c, i < negative.count ? c->value : one);
        holds = expr_mul(pool, holds, holds_formula(pool, expr_sub(pool, one, spoils), true));
    }
    if (pool->failure.failed) /* then the zones are only missed, which is safe */
        holds = expr_integer(pool, 0);
    pool->failure = (failure){0};
    b->r->splitter.used_floor |= s.used_floor && !expr_is(holds, 0);
    free(negative.items);
    free(doubts.undefined.items);
    free(doubts.unknown.items);
    return holds;
}

static bool has_edge(expr_pool *pool, const edge_set *edges, edge e)
{
    for (int i = 0; i < edges->count; i++)
        if (edges->items[i].closed == e.closed && scalar_equal(pool, edges->items[i].at, e.at))
            return true;
    return false;
}

/* Takes a cell that is always forbidden off the window, if it lies at one end of that. */
static void narrow_window(confiner *k, const cell *c, bool at_low_end)
{
    splitter *s = &k->b->r->splitter;
    const edge_set *outer = at_low_end ? &c->low : &c->high,
                   *inner = at_low_end ? &c->high : &c->low;
    const edge_set *own = at_low_end ? &k->window.low : &k->window.high;
    bool reaches_end = expr_is(c->enabled, 1) && (s->keeps_points || !at_low_end);
    for (int i = 0; i < outer->count; i++)
        reaches_end &= has_edge(s->pool, own, outer->items[i]);
    int first = 0;
    while (first + 1 < inner->count &&
           has_edge(s->pool, at_low_end ? &k->window.high : &k->window.low, inner->items[first]))
        first++;
    for (int i = first + 1; i < inner->count; i++)
        reaches_end &=
            has_edge(s->pool, at_low_end ? &k->window.high : &k->window.low, inner->items[i]);
    if (reaches_end && inner->count > 0 && own->count < CELL_EDGES / 2)
        cell_restrict(s, &k->window, (edge){inner->items[first].at, !inner->items[first].closed},
                      at_low_end);
}

static void add_sum(confiner *k, const confinement *c)
{
    builder_state *b = k->b;
    expr_pool *pool = b->pool;
    const expr *bound = confinement_bound(b->r, c), *sum = expr_integer(pool, 0);
    if (!bound || pool->failure.failed)
        return;
    const expr *binds = is_zero_formula(pool, expr_simplify(pool, bound));
    for (const row_share *own = c->shares; own < c->shares + c->count; own++) {
        const row *w = &b->r->rows[own->row];
        const expr *size = expr_mul(pool, expr_integer(pool, own->side), own->weight);
        if (w->point)
            return;
        binds = expr_mul(pool, binds, holds_formula(pool, size, false));
        sum = expr_add(pool, sum,
                       w->quantity
                           ? expr_mul(pool, own->weight,
                                      expr_facing(pool, w->quantity->argument, b->r->direction))
                           : own->weight);
    }
    cell_list positive = {0};
    binds = expr_is(binds, 0) ? binds : expr_mul(pool, binds, split_sum(k, sum, &positive));
    for (cell *own = positive.items; own < positive.items + positive.count; own++) {
        own->enabled = expr_mul(pool, binds, expr_mul(pool, own->enabled, own->value));
        forbid(b, *own, expr_integer(pool, 1), c->count == 1 ? c->shares[0].row : TG_NONE);
    }
    for (int i = 0; i < positive.count; i++) {
        narrow_window(k, &positive.items[i], true);
        narrow_window(k, &positive.items[positive.count - 1 - i], false);
    }
    free(positive.items);
}

/* The same for a sum of the rows at the defaults. zones.c has seen to a row that is always plain.
 */
static void add_usual_sum(confiner *k, const confinement *c)
{
    const reduction *r = k->b->r;
    row_share *shares = memory_zeroed((size_t)c->count, sizeof *shares);
    for (int i = 0; i < c->count; i++) {
        const row_share *own = &c->shares[i];
        shares[i] = (row_share){own->row < r->problem->constraint_count ? own->row : r->mass_row,
                                own->side, copied(k->b->pool, own->weight)};
    }
    add_sum(k, &(confinement){shares, c->count, false});
    free(shares);
}

/* Zones cost an emitted solver room and time, so a sum that only other params would make confine is
 * kept if it leaves mass somewhere past the threshold, and closes more than steps short of the far
 * end, which the linear program empties by itself. */
static bool is_worth_watching(confiner *k, const confinement *at_defaults)
{
    const partition *t = &k->pieces;
    expr_list zeros = {0};
    sum_kind *kinds = sum_kinds(t, k->usual, at_defaults, &zeros);
    bool leaves = kinds && zeros.count > 0, matters = kinds && kinds[t->count - 1] == SUM_POSITIVE;
    for (int i = partition_first(t); kinds && i < t->count; i++) {
        leaves |= kinds[i] == SUM_ZERO && (i == 0 || k->usual->order == 0);
        matters |=
            kinds[i] == SUM_POSITIVE && sum_on_piece(k->usual, at_defaults, &t->pieces[i])->has_x;
    }
    free(kinds);
    free(zeros.items);
    return leaves && matters;
}

/* A row less one of its levels times the mass, as min(x, limit) is less the limit. */
static void watch_level(confiner *k, int j, int side, const expr *level)
{
    reduction *r = k->b->r;
    expr_pool *own = &k->usual->pool;
    const expr *weight = expr_mul(&r->pool, expr_integer(&r->pool, -side), level);
    const expr *usual = expr_substitute(own, weight, NULL, k->usual->values);
    int mass_side = scalar_is_negative(own, usual) ? -1 : 1, count = expr_is(level, 0) ? 1 : 2;
    row_share shares[] = {{j, side, expr_integer(&r->pool, side)},
                          {r->mass_row, mass_side, weight}};
    row_share at_defaults[] = {shares[0], {k->usual->mass_row, mass_side, usual}};
    const expr *bound = confinement_bound(r, &(confinement){shares, count, false});
    if (bound && (bound->has_param || scalar_is_zero(&r->pool, bound)) &&
        is_worth_watching(k, &(confinement){at_defaults, count, false}))
        add_sum(k, &(confinement){shares, count, false});
}

static void watch_other_params(confiner *k)
{
    const reduction *r = k->b->r;
    for (int j = 0; j < r->problem->constraint_count; j++)
        for (int side = -1; side <= 1 && j != r->mass_row && !r->rows[j].point; side += 2) {
            const cell_list *cells = &r->rows[j].cells;
            if (k->b->out->rows[j].sign == 0)
                watch_level(k, j, side, expr_integer(k->b->pool, 0));
            for (int i = 0, levels = 0; i < cells->count && levels < MOST_LEVELS; i++)
                if (!cells->items[i].value->has_x && ++levels)
                    watch_level(k, j, side, cells->items[i].value);
        }
    confinement_list last = {0};
    suspect_last_stretch(&k->pieces, k->usual, &last);
    if (last.count > 0 && is_worth_watching(k, last.items))
        add_usual_sum(k, last.items);
    confinement_list_clear(&last);
}

static bool params_move_rows(const problem *p)
{
    bool moves = p->threshold->has_param;
    for (const constraint *c = p->constraints; c < p->constraints + p->constraint_count; c++)
        moves |= c->quantity.argument->has_param || (c->low && c->low->has_param) ||
                 (c->high && c->high->has_param);
    return moves;
}

static void confine(confiner *k)
{
    builder_state *b = k->b;
    bool moves = k->usual != b->r && params_move_rows(b->r->problem), is_plain = true;
    partition closed;
    partition_cut(&closed, k->usual, false);
    close_confined(&closed, k->usual);
    for (int i = 0; i < closed.confinements.count; i++)
        is_plain &= closed.confinements.items[i].is_plain;
    if (k->usual->pool.failure.failed) {
        k->usual->pool.failure = (failure){0};
    } else if (moves) {
        for (int i = 0; i < closed.confinements.count; i++) {
            const confinement *c = &closed.confinements.items[i];
            if (!is_plain || b->out->rows[c->shares[0].row].sign == 0)
                add_usual_sum(k, c);
        }
        k->window = cell_from(b->pool, b->r->threshold);
        partition_cut(&k->pieces, k->usual, false);
        watch_other_params(k);
        partition_clear(&k->pieces);
    } else if (!is_plain || (k->usual == b->r && closed.confinements.count > 1)) {
        forbid_closed_pieces(b, &closed);
    }
    partition_clear(&closed);
}

/* An infinite default would hide its cut, so a large value stands in for it if it can. */
static bool reduce_at_defaults(reduction *usual, const problem *p, expr_pool *pool)
{
    const expr **values = memory_zeroed((size_t)p->param_count, sizeof(const expr *));
    for (int i = 0; i < p->param_count; i++)
        if (infinity_sign(p->params[i].value))
            values[i] = expr_double(pool, infinity_sign(p->params[i].value) * LARGE_VALUE);
    bool is_reduced = reduce_concrete(usual, p, (binding){.values = values});
    free(values);
    if (is_reduced)
        return true;
    reduction_clear(usual);
    return reduce_concrete(usual, p, (binding){0});
}

void add_confined_zones(builder_state *b)
{
    reduction at_defaults = {0};
    bool is_concrete = b->r->splitter.checks_domain;
    confiner k = {.b = b,
                  .usual = is_concrete ? b->r : &at_defaults,
                  .window = cell_from(b->pool, b->r->threshold)};
    if (!b->pool->failure.failed &&
        (is_concrete || reduce_at_defaults(&at_defaults, b->r->problem, b->pool)))
        confine(&k);
    reduction_clear(&at_defaults);
}
