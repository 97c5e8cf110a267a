/* Where the params are bad, where the formulas do not hold, and where no tail may end. */
#include "lower/zones.h"

#include "algebra/scalar.h"
#include "base/memory.h"
#include "reduce/limits.h"

#include <stdlib.h>

static void keep_zone(lowered *l, tg_zone own)
{
    for (const tg_zone *z = l->zones; z < l->zones + l->zone_count; z++)
        if (z->kind == own.kind && z->span == own.span && z->unless == own.unless)
            return;
    APPEND(l->zones, l->zone_count, own);
}

void add_zone(builder_state *b, tg_zone_kind kind, int span, int row_index)
{
    lowered *l = b->out;
    keep_zone(l, (tg_zone){kind, span, TG_NONE});
    for (int i = 0; i < l->forbidding_count && row_index != TG_NONE; i++)
        if (l->forbidding[i].row == row_index && l->forbidding[i].span == span)
            return;
    if (row_index != TG_NONE)
        APPEND(l->forbidding, l->forbidding_count, ((tg_forbidding){row_index, span}));
}

/* A param is finite once it has been read. */
static void demand_finite(lowered *l, int name, int span)
{
    const expr *e = name >= TG_FIRST_INPUT ? l->inputs[name - TG_FIRST_INPUT].formula : NULL;
    if (e && (e->kind != EXPR_PARAM || mentions_unlimited(l->source->unlimited, e)))
        keep_zone(l, (tg_zone){TG_UNDEFINED, span, name});
}

/* A coefficient may be undefined where its term is off. */
void demand_finite_inputs(builder_state *b)
{
    lowered *l = b->out;
    demand_finite(l, l->model.threshold, 0);
    demand_finite(l, l->model.offset, 0);
    for (int j = 0; j < b->r->row_count; j++) {
        demand_finite(l, l->bounds[j].low, 0);
        demand_finite(l, l->bounds[j].high, 0);
    }
    for (int i = 0; i < l->term_count; i++)
        demand_finite(l, l->terms[i].input, l->terms[i].span);
}

/* The mode's side is one point, which has no room for edges. */
static int span_on_side(builder_state *b, cell c)
{
    if (b->r->faced == MODE_SIDE)
        c = (cell){.low = cell_from(b->pool, b->r->threshold).low, .enabled = c.enabled};
    return add_span(b, &c);
}

void add_exclusions(builder_state *b)
{
    const exclusions *excluded = &b->r->excluded;
    EACH_SIDE (b->r, side) {
        for (int i = 0; i < excluded->undefined.count; i++)
            add_zone(b, TG_UNDEFINED, span_on_side(b, excluded->undefined.items[i]), TG_NONE);
        for (int i = 0; i < excluded->unknown.count; i++)
            add_zone(b, TG_UNKNOWN, span_on_side(b, excluded->unknown.items[i]), TG_NONE);
    }
}

const expr *holds_formula(expr_pool *pool, const expr *e, bool strictly)
{
    signum s = scalar_sign(pool, e);
    if (strictly ? sign_is_positive(s) : sign_is_nonnegative(s))
        return expr_integer(pool, 1);
    if (!e->has_param || (strictly ? sign_is_nonpositive(s) : sign_is_negative(s)))
        return expr_integer(pool, 0);
    return expr_call(pool, strictly ? EXPR_POSITIVE : EXPR_NONNEGATIVE, e);
}

const expr *is_zero_formula(expr_pool *pool, const expr *e)
{
    signum s = scalar_sign(pool, e);
    if (sign_is_nonzero(s) || sign_is_zero(s) || !e->has_param)
        return expr_integer(pool, sign_is_zero(s));
    return expr_call(pool, EXPR_NONNEGATIVE, expr_neg(pool, expr_call(pool, EXPR_ABS, e)));
}

/* A cell of sign * g, as a polynomial about one of its low edges. */
typedef struct {
    cell where;
    int origin;
    const expr *is_plain; /* the indicator that no coefficient is negative */
    const expr *first, *total;
} plain_cell;

typedef struct {
    plain_cell *items;
    int count;
} plain_cells;

/* Params decide which edge shows that the cell is never negative, so each gets a reading. Returns
 * the indicator that one of them shows it. */
static const expr *read_plainly(expr_pool *pool, const cell *c, int sign, plain_cells *readings)
{
    const expr *one = expr_integer(pool, 1), *none_does = one;
    const expr *g = expr_mul(pool, expr_integer(pool, sign), c->value);
    polynomial p;
    for (int i = 0; i < c->low.count && expr_polynomial(pool, g, c->low.items[i].at, &p); i++) {
        plain_cell own = {*c, i, one, p.coefficients[0], expr_integer(pool, 0)};
        for (int k = 0; k <= p.degree; k++) {
            own.is_plain =
                expr_mul(pool, own.is_plain, holds_formula(pool, p.coefficients[k], false));
            own.total = expr_add(pool, own.total, p.coefficients[k]);
        }
        if (!expr_is(own.is_plain, 0))
            APPEND(readings->items, readings->count, own);
        if (expr_is(own.is_plain, 1))
            return one;
        none_does = expr_mul(pool, none_does, expr_sub(pool, one, own.is_plain));
    }
    return expr_is(none_does, 1) ? expr_integer(pool, 0)
                                 : expr_call(pool, EXPR_POSITIVE, expr_sub(pool, one, none_does));
}

static bool lies_past(expr_pool *pool, const cell *c, const expr *point)
{
    for (int i = 0; point && i < c->low.count; i++)
        if (scalar_less(pool, point, c->low.items[i].at) ||
            (!c->low.items[i].closed && scalar_equal(pool, point, c->low.items[i].at)))
            return true;
    return false;
}

void forbid(builder_state *b, cell c, const expr *condition, int row_index)
{
    c.enabled = expr_mul(b->pool, condition, c.enabled);
    if (expr_is(c.enabled, 0))
        return;
    add_zone(b, TG_FORBIDDEN, span_on_side(b, c), row_index);
    if (b->r->order > 0 && c.high.count > 0 && b->r->faced != MODE_SIDE)
        add_zone(b, TG_FORBIDDEN, add_span_after(b, &c), row_index);
}

static cell_list cells_of_row(builder_state *b, const row *w)
{
    cell_list cells = {0};
    for (int i = 0; i < w->cells.count; i++)
        APPEND(cells.items, cells.count, w->cells.items[i]);
    if (w->point) {
        cell c = cell_from(b->pool, b->r->threshold);
        c.value = expr_integer(b->pool, density_sign(w));
        c.enabled = w->enabled;
        cell_restrict(&b->r->splitter, &c, (edge){w->point, true}, true);
        APPEND(cells.items, cells.count, c);
    }
    return cells;
}

/* The indicator that sign * row j is never negative on the side that is faced, short of `limit`. */
static const expr *read_side(builder_state *b, int j, int sign, const expr *limit,
                             plain_cells *readings)
{
    const expr *keeps_sign = expr_integer(b->pool, 1);
    cell_list cells = cells_of_row(b, &b->r->rows[j]);
    for (int i = 0; i < cells.count && !expr_is(keeps_sign, 0); i++) {
        if (!lies_past(b->pool, &cells.items[i], limit))
            keeps_sign = expr_mul(b->pool, keeps_sign,
                                  read_plainly(b->pool, &cells.items[i], sign, readings));
    }
    free(cells.items);
    return keeps_sign;
}

/* An x past which no tail may end, if the forbidden cell gives one; else `limit`. */
static const expr *limit_after(const cell *c, const expr *condition, const expr *limit)
{
    bool is_final =
        expr_is(condition, 1) && expr_is(c->enabled, 1) && c->low.count == 1 && c->high.count == 0;
    return is_final ? c->low.items[0].at : limit;
}

static void forbid_readings(builder_state *b, int j, const plain_cells *readings, const expr *binds,
                            const expr **limit)
{
    expr_pool *pool = b->pool;
    for (int i = 0; i < readings->count && !expr_is(binds, 0); i++) {
        const plain_cell *plain = &readings->items[i];
        cell inside = plain->where;
        const expr *applies = expr_mul(pool, binds, plain->is_plain);
        const expr *at_start = holds_formula(pool, plain->first, true);
        const expr *within = expr_mul(pool, applies, holds_formula(pool, plain->total, true));
        inside.low.items[plain->origin].closed &= expr_is(at_start, 1);
        forbid(b, inside, within, j);
        if (at_start->has_param && b->r->order == 0)
            forbid(b, plain->where, expr_mul(pool, applies, at_start), j);
        *limit = limit_after(&inside, within, *limit);
    }
}

/* A row that is never negative and is bounded by 0, such as P(x > b) = 0, forbids every tail that
 * makes it positive. No finite multiplier could say that. `farthest` has, by side, an x past which
 * no tail may end, or NULL, and is lowered if this row gives one. */
static void forbid_by_row(builder_state *b, int j, int sign, const expr **farthest)
{
    expr_pool *pool = b->pool;
    const row *w = &b->r->rows[j];
    const expr *bound = sign > 0 ? w->high : w->low, *keeps_sign = expr_integer(pool, 1);
    plain_cells readings[MOST_SIDES] = {{0}};
    EACH_SIDE (b->r, side)
        keeps_sign =
            expr_mul(pool, keeps_sign, read_side(b, j, sign, farthest[side], &readings[side]));
    if (expr_is(keeps_sign, 1) && b->out->rows[j].sign == 0)
        b->out->rows[j].sign = (signed char)sign;
    const expr *binds =
        bound ? expr_mul(pool, is_zero_formula(pool, bound), keeps_sign) : expr_integer(pool, 0);
    EACH_SIDE (b->r, side) {
        forbid_readings(b, j, &readings[side], binds, &farthest[side]);
        free(readings[side].items);
    }
}

/* What the support leaves out, and a threshold at which some function has no value. */
static void forbid_outside(builder_state *b, const expr **limit)
{
    const cell_list *cells = &b->r->sides[b->r->faced].outside.cells;
    for (int i = 0; i < cells->count; i++) {
        const cell *c = &cells->items[i];
        const expr *is_out = holds_formula(b->pool, c->value, true);
        forbid(b, *c, is_out, TG_NONE);
        *limit = limit_after(c, is_out, *limit);
    }
    cell threshold = cell_from(b->pool, b->r->threshold);
    threshold.high = threshold.low;
    for (int j = 0; j <= b->r->row_count; j++)
        if (b->r->rows[j].no_value_at_threshold)
            add_zone(b, TG_FORBIDDEN, span_on_side(b, threshold), TG_NONE);
        else if (b->r->rows[j].diverges)
            forbid(b, threshold, b->r->rows[j].diverges, TG_NONE);
}

void add_forbidden_zones(builder_state *b)
{
    const expr *farthest[MOST_SIDES] = {NULL};
    EACH_SIDE (b->r, side)
        forbid_outside(b, &farthest[side]);
    for (int pass = 0; pass == 0 || (pass == 1 && (farthest[UPPER_SIDE] || farthest[LOWER_SIDE]));
         pass++)
        for (int j = 0; j < b->r->row_count; j++) {
            b->pool->at = b->r->rows[j].at;
            if (b->out->rows[j].sign == 0)
                forbid_by_row(b, j, 1, farthest);
            if (b->out->rows[j].sign == 0)
                forbid_by_row(b, j, -1, farthest);
        }
    add_confined_zones(b);
}

/* Whether the span is certain to cover an end (positive), certain not to (negative), or neither. */
static signum covers_end(builder_state *b, int index, tg_end end)
{
    const lowered *l = b->out;
    const tg_span *span = &l->spans[index];
    bool is_certain = span->enabled == TG_NONE && span->follows == TG_NONE;
    int side = end_side((tail_end)end);
    bool is_far = end_is_far((tail_end)end);
    if (l->spans[index].side != side || (span->follows != TG_NONE && !is_far))
        return sign_of(-1);
    for (int i = 0; i < span->edge_count; i++) {
        tg_edge e = l->edges[span->edges + i];
        bool is_low = e.relation == TG_FROM || e.relation == TG_PAST;
        signum past =
            is_far ? sign_of(-1)
                   : scalar_compare(b->pool, l->cut_formulas[e.cut], b->r->sides[side].threshold);
        if (is_low ? sign_is_positive(past) : sign_is_nonpositive(past))
            return sign_of(-1);
        is_certain &= is_low ? sign_is_nonpositive(past) : sign_is_positive(past);
    }
    return is_certain ? sign_of(1) : SIGN_UNKNOWN;
}

openness ends_left_open(builder_state *b)
{
    openness result = {{true, true, true, true}, bounds_may_open(b->r)};
    for (int end = 0; end < 2 * tail_count(b->r); end++) {
        bool in_doubt = false;
        for (int z = 0; z < b->out->zone_count; z++) {
            const tg_zone *own = &b->out->zones[z];
            signum covers =
                own->kind == TG_FORBIDDEN ? covers_end(b, own->span, (tg_end)end) : sign_of(-1);
            result.open[end] &= !sign_is_positive(covers);
            in_doubt |= !sign_is_known(covers);
        }
        result.may_change |= in_doubt && result.open[end];
    }
    return result;
}
