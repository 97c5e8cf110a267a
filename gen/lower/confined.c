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
    reduction *usual;         /* at the defaults */
    partition pieces;         /* of that */
    cell windows[MOST_SIDES]; /* at any params, no tail may end outside that of its side */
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
        const row_piece *first = &t->pieces[start], *last = &t->pieces[i];
        if (last->closed && i + 1 < t->count && last[1].closed && last[1].side == last->side &&
            last[1].closed_by == last->closed_by)
            continue;
        start = i + 1;
        if (!last->closed)
            continue;
        reduction_face(b->r, last->side);
        cell c = cell_from(b->pool, copied(b->pool, first->low));
        c.low.items[0].closed = first->is_point;
        if (last->high && last->side != MODE_SIDE)
            c.high = (edge_set){{{copied(b->pool, last->high), last->is_point}}, 1};
        add_zone(b, TG_FORBIDDEN, add_span(b, &c), last->closed_by < 0 ? TG_NONE : last->closed_by);
    }
    reduction_face(b->r, 0);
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
    cell window = k->windows[b->r->faced];
    sum = expr_facing(pool, sum, b->r->direction);
    s.excluded = &doubts;
    s.adds_no_search = true; /* a zone is not worth one more in every solve */
    unlimited_cells(&s, b->r->unlimited, expr_call(pool, EXPR_POSITIVE, expr_neg(pool, sum)),
                    window, &negative);
    unlimited_cells(&s, b->r->unlimited, expr_call(pool, EXPR_POSITIVE, sum), window, positive);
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

/* The same for the mass at a mode. */
static const expr *weigh_mode(confiner *k, const confinement *c, cell_list *positive)
{
    builder_state *b = k->b;
    const expr *sum = expr_integer(b->pool, 0);
    for (const row_share *own = c->shares; own < c->shares + c->count; own++)
        sum = expr_add(b->pool, sum,
                       expr_mul(b->pool, own->weight, b->r->rows[own->row].cells.items[0].value));
    cell_append(&b->r->splitter, positive, k->windows[MODE_SIDE],
                holds_formula(b->pool, sum, true));
    return holds_formula(b->pool, sum, false);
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
    cell *window = &k->windows[k->b->r->faced];
    const edge_set *own = at_low_end ? &window->low : &window->high;
    bool reaches_end = expr_is(c->enabled, 1) && (s->keeps_points || !at_low_end);
    for (int i = 0; i < outer->count; i++)
        reaches_end &= has_edge(s->pool, own, outer->items[i]);
    int first = 0;
    while (first + 1 < inner->count &&
           has_edge(s->pool, at_low_end ? &window->high : &window->low, inner->items[first]))
        first++;
    for (int i = first + 1; i < inner->count; i++)
        reaches_end &=
            has_edge(s->pool, at_low_end ? &window->high : &window->low, inner->items[i]);
    if (reaches_end && inner->count > 0 && own->count < CELL_EDGES / 2)
        cell_restrict(s, window, (edge){inner->items[first].at, !inner->items[first].closed},
                      at_low_end);
}

static void forbid_positive(confiner *k, cell_list *positive, const expr *binds, int row_index)
{
    expr_pool *pool = k->b->pool;
    for (cell *own = positive->items; own < positive->items + positive->count; own++) {
        own->enabled = expr_mul(pool, binds, expr_mul(pool, own->enabled, own->value));
        forbid(k->b, *own, expr_integer(pool, 1), row_index);
    }
    for (int i = 0; i < positive->count; i++) {
        narrow_window(k, &positive->items[i], true);
        narrow_window(k, &positive->items[positive->count - 1 - i], false);
    }
}

/* Each side starts as the support leaves it. */
static void open_windows(confiner *k)
{
    reduction *r = k->b->r;
    EACH_SIDE (r, side) {
        const cell_list *outside = &r->sides[side].outside.cells;
        k->windows[side] = cell_from(&r->pool, r->threshold);
        for (int i = 0; i < 2 * outside->count && side != MODE_SIDE; i++)
            if (scalar_is_positive(&r->pool, outside->items[i / 2].value))
                narrow_window(k, &outside->items[i / 2], i % 2);
    }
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
        if (w->density_at)
            return;
        binds = expr_mul(pool, binds, holds_formula(pool, size, false));
        sum = expr_add(pool, sum, expr_mul(pool, own->weight, w->function));
    }
    cell_list positive[MOST_SIDES] = {{0}};
    EACH_SIDE (b->r, side)
        if (!expr_is(binds, 0))
            binds = expr_mul(pool, binds,
                             side == MODE_SIDE ? weigh_mode(k, c, &positive[side])
                                               : split_sum(k, sum, &positive[side]));
    EACH_SIDE (b->r, side) {
        forbid_positive(k, &positive[side], binds, c->count == 1 ? c->shares[0].row : TG_NONE);
        free(positive[side].items);
    }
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
    expr_list zeros[MOST_SIDES] = {{0}};
    sum_kind *kinds = sum_kinds(t, k->usual, at_defaults, zeros);
    bool leaves = false, matters = false;
    for (int i = 0; kinds && i < t->count; i++) {
        const row_piece *p = &t->pieces[i];
        int first = partition_first(t, p->side);
        if (i < first)
            continue;
        leaves |= zeros[p->side].count > 0 ||
                  (kinds[i] == SUM_ZERO && !p->is_outside && (i == first || k->usual->order == 0));
        matters |=
            kinds[i] == SUM_POSITIVE && (!p->high || sum_on_piece(k->usual, at_defaults, p)->has_x);
    }
    free(kinds);
    for (int side = 0; side < MOST_SIDES; side++)
        free(zeros[side].items);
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
        for (int side = -1; side <= 1 && j != r->mass_row && !r->rows[j].density_at; side += 2) {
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
    for (int end = 0; end < 2; end++)
        moves |= p->ends[end].at && p->ends[end].at->has_param;
    for (const constraint *c = p->constraints; c < p->constraints + p->constraint_count; c++)
        moves |= c->quantity.argument->has_param || (c->low && c->low->has_param) ||
                 (c->high && c->high->has_param);
    return moves;
}

/* An objective that has no value at the threshold at the defaults may have one at other params. */
static void forget_objective(reduction *usual)
{
    if (!usual->problem->objective.argument->has_param)
        return;
    EACH_SIDE (usual, side)
        usual->rows[usual->row_count].no_value_at_threshold = false;
}

static void confine(confiner *k)
{
    builder_state *b = k->b;
    bool is_concrete = b->r->splitter.checks_domain;
    bool moves = !is_concrete && params_move_rows(b->r->problem), is_plain = true;
    partition closed;
    if (!is_concrete)
        forget_objective(k->usual);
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
        open_windows(k);
        partition_cut(&k->pieces, k->usual, false);
        watch_other_params(k);
        partition_clear(&k->pieces);
    } else if (!is_plain || (is_concrete && closed.confinements.count > 1)) {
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

static bool part_alike(reduction *usual, const reduction *r)
{
    return r->pivot == r->origin ||
           reduction_part(usual, expr_substitute(&usual->pool, r->pivot, NULL, usual->values));
}

static bool reduce_as_written(reduction *usual, builder_state *b)
{
    const reduction *r = b->r;
    return (r->splitter.checks_domain
                ? reduce_concrete(usual, r->problem, (binding){.values = r->values})
                : reduce_at_defaults(usual, r->problem, b->pool)) &&
           part_alike(usual, r);
}

/* An orthogonal basis hides the sums that confine, and makes irrational bounds slow to compare. */
void add_confined_zones(builder_state *b)
{
    reduction as_written = {0};
    bool is_at_hand = b->r->splitter.checks_domain && b->basis->orthogonal.count == 0;
    confiner k = {.b = b, .usual = is_at_hand ? b->r : &as_written};
    open_windows(&k);
    if (!b->pool->failure.failed && (is_at_hand || reduce_as_written(&as_written, b)))
        confine(&k);
    reduction_clear(&as_written);
}
