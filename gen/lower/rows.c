/* A row's bounds, and each of its cells as terms, kernels or a table. */
#include "lower/builder.h"

#include "algebra/scalar.h"
#include "lower/fits.h"
#include "lower/small_rate.h"
#include "lower/tabulate.h"
#include "reduce/antiderivative.h"
#include "reduce/domain.h"
#include "reduce/partition.h"
#include "reduce/sides.h"
#include "search/tg_search.h"

#include <stdlib.h>

enum { HARMLESS_DEGREE = 4, STEP_BITS = 10 };

/* Adds e if all of it has closed forms. */
static bool add_closed(builder_state *b, const expr *e)
{
    form_list forms = {0};
    bool closed = expr_is(closed_forms(b->pool, e, &forms), 0);
    int powers = 0;
    for (int i = 0; i < forms.count; i++)
        powers += forms.items[i].kind == FORM_POWER;
    b->may_cancel_at_zero = powers > 1 && e->has_param;
    zone past_small_rates = {closed ? add_small_rate_zone(b, &forms) : NULL, NULL};
    for (int i = 0; closed && i < forms.count; i++)
        add_form(b, &forms.items[i],
                 forms.items[i].kind == FORM_POWER ? WHOLE_CELL : past_small_rates, false);
    free(forms.items);
    return closed;
}

const expr *take_scale(expr_pool *pool, const expr *e, const expr **rest)
{
    expr_list factors = expr_operands(e, EXPR_MUL);
    const expr *scale = *rest = expr_integer(pool, 1);
    for (int i = 0; i < factors.count; i++) {
        const expr **side = factors.items[i]->has_param && !factors.items[i]->has_x ? &scale : rest;
        *side = expr_mul(pool, *side, factors.items[i]);
    }
    free(factors.items);
    return scale;
}

static void add_scaled_table(builder_state *b, const expr *scale, const expr *f)
{
    b->factor = expr_is(scale, 1) ? NULL : scale;
    tabulate(b, f);
    b->factor = NULL;
}

/* Terms that share a scale share a table, so that whatever cancels among them does so in Arb. */
static void add_by_scale(builder_state *b, const expr *e)
{
    expr_pool *pool = b->pool;
    expr_list terms = expr_operands(expr_simplify(pool, e), EXPR_ADD);
    const expr *closed = expr_integer(pool, 0);
    for (int i = 0; i < terms.count; i++) {
        const expr *sum, *other;
        const expr *scale = terms.items[i] ? take_scale(pool, terms.items[i], &sum) : NULL;
        for (int j = i + 1; scale && !sum->has_param && j < terms.count; j++)
            if (terms.items[j] && expr_same(scale, take_scale(pool, terms.items[j], &other)) &&
                !other->has_param) {
                sum = expr_add(pool, sum, other);
                terms.items[j] = NULL;
            }
        form_list forms = {0};
        if (scale && expr_is(closed_forms(pool, sum, &forms), 0))
            closed = expr_add(pool, closed, expr_mul(pool, scale, sum));
        else if (scale)
            add_scaled_table(b, scale, sum);
        free(forms.items);
    }
    add_closed(b, closed);
    free(terms.items);
}

static void add_function(builder_state *b, const cell *c)
{
    expr_pool *pool = b->pool;
    const expr *e = c->value, *rest;
    polynomial p;
    b->cell = c;
    bool is_watched = b->options.tabulate_all || b->r->splitter.checks_domain;
    bool may_cancel = is_watched && !e->has_param &&
                      !(expr_polynomial(pool, e, NULL, &p) && p.degree <= HARMLESS_DEGREE);
    if (!(may_cancel && b->options.tabulate_all) && add_closed(b, e)) {
        b->out->may_cancel |= may_cancel;
        return;
    }
    const expr *scale = take_scale(pool, e, &rest);
    if (rest->has_param)
        add_by_scale(b, e);
    else
        add_scaled_table(b, scale, expr_is(scale, 1) ? e : rest);
}

/* Without a shape, an end at which the formula fails has its limit for a value. */
static void take_off_end(builder_state *b, cell *c, bool is_low)
{
    edge_set *own = is_low ? &c->low : &c->high;
    for (int i = 0; i < own->count; i++) {
        const expr *at = own->items[i].at;
        cell point = *c;
        if (!own->items[i].closed || at->has_param || domain_is_smooth_at(c->value, at))
            continue;
        const expr *value = domain_value_at(b->pool, c->value, at, is_low ? 1 : -1);
        if (value && cell_restrict(&b->r->splitter, &point, (edge){at, true}, !is_low))
            add_polynomial(b, value, &point, false);
        own->items[i].closed = !value;
    }
}

static void add_cell(builder_state *b, cell c)
{
    if (cell_is_point(b->pool, &c) && c.low.count == 1) {
        const expr *point = c.low.items[0].at;
        if (c.value->has_param || point->has_param)
            c.value = expr_substitute(b->pool, expr_simplify(b->pool, c.value), point, NULL);
        else
            domain_fix_point(b->pool, &c);
    } else if (b->r->order == 0 && c.value->has_x && !c.value->has_param) {
        take_off_end(b, &c, true);
        take_off_end(b, &c, false);
    }
    cell_parts parts = part_for_fitting(b, &c);
    if (!expr_is(parts.fitted.enabled, 0))
        add_fitted_table(b, &parts.fitted);
    if (!expr_is(parts.direct.enabled, 0))
        add_function(b, &parts.direct);
    b->cell = NULL;
}

/* The part between each two joints is expanded about its own start. */
static void add_jointed_cell(builder_state *b, cell rest)
{
    bool is_left = true;
    b->is_jointed = true;
    for (int i = 0; i < b->joints.count && is_left; i++) {
        cell part = rest;
        if (cell_restrict(&b->r->splitter, &part, (edge){b->joints.items[i], false}, false))
            add_polynomial(b, part.value, &part, false);
        is_left = cell_restrict(&b->r->splitter, &rest, (edge){b->joints.items[i], true}, true);
    }
    if (is_left)
        add_polynomial(b, rest.value, &rest, false);
    b->is_jointed = false;
}

static void add_density(builder_state *b, const row *w)
{
    expr_pool *pool = b->pool;
    int power = density_power(b->r, w);
    cell tail = cell_from(pool, b->r->threshold), from = tail;
    add_cut(b, w->point, power <= 1 ? TG_KINK : TG_JOINT);
    cell_restrict(&b->r->splitter, &from, (edge){w->point, true}, true);
    from.enabled = w->enabled;
    add_term(b, add_span(b, &from), power, expr_integer(pool, density_sign(w)));
    if (b->r->problem->has_mode || scalar_at_most(pool, b->r->threshold, w->point))
        return;
    tail.enabled = expr_call(pool, EXPR_POSITIVE, expr_sub(pool, b->r->threshold, w->point));
    add_zone(b, TG_UNDEFINED, add_span(b, &tail), TG_NONE);
}

static void add_mass_at_mode(builder_state *b, const row *w)
{
    cell point = cell_from(b->pool, b->r->threshold);
    if (w->cells.count > 0)
        add_term(b, add_span(b, &point), 0, w->cells.items[0].value);
}

static bool is_step(const row *w)
{
    bool is_whole = !w->density_at;
    for (int i = 0; i < w->cells.count && is_whole; i++) {
        const expr *value = w->cells.items[i].value;
        is_whole = expr_is_integer(value) ? fmpq_height_bits(value->number) <= STEP_BITS
                                          : w->direction == 0 && (value->kind == EXPR_POSITIVE ||
                                                                  value->kind == EXPR_NONNEGATIVE);
    }
    return is_whole;
}

/* So that a param can put the level exactly at a known quantile, or the reverse. */
static void note_quantile_snaps(builder_state *b, const expr *bound)
{
    if (!bound || bound->has_param == b->r->level->has_param)
        return;
    const expr *fixed = bound->has_param ? b->r->level : bound;
    note_snap(b, fixed);
    note_snap(b, expr_sub(b->pool, expr_integer(b->pool, 1), fixed));
}

static void add_bounds(builder_state *b, const row *w, tg_row *out)
{
    signum order = w->low && w->high ? order_for_now(b->r, w->low, w->high) : sign_of(-1);
    /* Bounds may cross by less than doubles can show, so the solver gets two that plainly do. */
    bool crosses = sign_is_positive(order);
    int low = add_number(b, crosses ? expr_integer(b->pool, 1) : w->low);
    int high = add_number(b, crosses ? expr_integer(b->pool, 0) : w->high);
    b->out->bounds[b->row] = (tg_bounds){low, high, w->infinite};
    *out = (tg_row){.is_step = is_step(w), .link = w->source ? (float)w->source->index_link : 0};
    out->may_open =
        mentions_unlimited(b->r->unlimited, w->low) || mentions_unlimited(b->r->unlimited, w->high);
    out->sign = form_of_row(b->basis, b->row).sign;
    for (int side = 0; side < 2 && out->is_step && b->r->level; side++)
        note_quantile_snaps(b, side ? w->high : w->low);
    note_snap(b, w->low && w->high && w->high->has_param ? w->low : NULL);
    note_snap(b, w->low && w->low->has_param ? w->high : NULL);
    if (low < TG_FIRST_INPUT && high < TG_FIRST_INPUT && sign_is_nonpositive(order))
        out->scale = tg_scale_row(w->low ? &b->out->constants[low] : NULL,
                                  w->high ? &b->out->constants[high] : NULL);
}

void add_row(builder_state *b, int j)
{
    const row *w = &b->r->rows[j];
    b->row = j;
    b->pool->at = w->at;
    if (j < b->r->row_count && b->r->faced == 0)
        add_bounds(b, w, &b->out->rows[j]);
    else if (j < b->r->row_count && !is_step(w))
        b->out->rows[j].is_step = 0;
    if (b->r->faced == MODE_SIDE) {
        add_mass_at_mode(b, w);
        return;
    }
    if (w->point)
        add_density(b, w);
    bool has_joints = b->joints.count > 0 && form_of_row(b->basis, j).is_blended;
    for (int i = 0; i < w->cells.count && !b->pool->failure.failed; i++)
        (has_joints ? add_jointed_cell : add_cell)(b, w->cells.items[i]);
}
