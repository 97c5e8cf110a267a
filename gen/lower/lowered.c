#include "lower/lowered.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "lower/small_rate.h"
#include "lower/tabulate.h"
#include "reduce/antiderivative.h"
#include "reduce/domain.h"
#include "reduce/partition.h"
#include "tg_solve.h"

#include <stdlib.h>

enum { HARMLESS_DEGREE = 4 };
#define LIMIT_COEFFICIENTS 2e7
#define LARGEST_LOG 200.0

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
        else if (scale && sum->has_param)
            refuse_param(&b->r->splitter, sum,
                         "inside a function that has no closed-form integral");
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
    bool may_cancel = b->options.tabulate_all && !e->has_param &&
                      !(expr_polynomial(pool, e, NULL, &p) && p.degree <= HARMLESS_DEGREE);
    if (!may_cancel && add_closed(b, e))
        return;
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
    add_function(b, &c);
    b->cell = NULL;
}

static void add_density(builder_state *b, const row *w)
{
    expr_pool *pool = b->pool;
    int power = density_power(b->r, w);
    cell tail = cell_from(pool, b->r->threshold), from = tail;
    add_cut(b, w->point, power <= 1 ? TG_KINK : TG_JOINT);
    cell_restrict(&b->r->splitter, &from, (edge){w->point, true}, true);
    add_term(b, add_span(b, &from), power,
             expr_mul(pool, expr_integer(pool, density_sign(w)), integrated_power(pool, 0, power)));
    if (scalar_at_most(pool, b->r->threshold, w->point))
        return;
    tail.enabled = expr_call(pool, EXPR_POSITIVE, expr_sub(pool, b->r->threshold, w->point));
    add_zone(b, TG_UNDEFINED, add_span(b, &tail), TG_NONE);
}

static void add_bounds(builder_state *b, const row *w, tg_row *out)
{
    *out = (tg_row){
        .low = add_number(b, w->low), .high = add_number(b, w->high), .infinite = w->infinite};
    note_snap(b, w->low && w->high && w->high->has_param ? w->low : NULL);
    note_snap(b, w->low && w->low->has_param ? w->high : NULL);
    bool crossed = w->low && w->high && !scalar_at_most(b->pool, w->low, w->high);
    if (out->low < TG_FIRST_INPUT && out->high < TG_FIRST_INPUT && !crossed)
        out->scale = tg_scale_row(w->low ? &b->out->constants[out->low] : NULL,
                                  w->high ? &b->out->constants[out->high] : NULL);
}

static void add_row(builder_state *b, int j)
{
    const row *w = &b->r->rows[j];
    b->row = j;
    b->pool->at = w->at;
    if (j < b->r->row_count)
        add_bounds(b, w, &b->out->rows[j]);
    if (w->point)
        add_density(b, w);
    for (int i = 0; i < w->cells.count && !b->pool->failure.failed; i++)
        add_cell(b, w->cells.items[i]);
}

static void measure(lowered *l)
{
    int *size = l->model.size, order = l->source->order, degree = order, envelope = 0;
    for (int i = 0; i < l->sum_count; i++)
        degree = FLINT_MAX(degree, l->sums[i].degree);
    for (int i = 0; i < l->kernel_count; i++) {
        int own = l->kernels[i].order + 1;
        if (l->kernels[i].zero == TG_NONE) /* a flattened wave joins the polynomial */
            degree = FLINT_MAX(degree, own - 1);
        size[TG_SIZE_MIXED] += own;
        size[TG_SIZE_MONOMIALS] += own;
    }
    int cell_degree = l->kernel_count > 0 ? FLINT_MAX(degree, order + TG_TAYLOR_TERMS) : degree;
    for (int i = 0; i < l->table_count; i++) {
        cell_degree = FLINT_MAX(cell_degree, l->tables[i].degree);
        envelope += l->tables[i].envelope_count;
    }
    size[TG_SIZE_MONOMIALS] +=
        l->kernel_count + l->table_count > 0 ? cell_degree + 1 + envelope : 0;
    size[TG_SIZE_ORDER] = order;
    size[TG_SIZE_ROWS] = l->source->row_count;
    size[TG_SIZE_CUTS] = l->cut_count;
    size[TG_SIZE_SPANS] = l->span_count;
    size[TG_SIZE_SUMS] = l->sum_count;
    size[TG_SIZE_DEGREE] = degree;
    size[TG_SIZE_CELL] = cell_degree + 1;
    size[TG_SIZE_INPUTS] = l->input_count;
    size[TG_SIZE_ZONES] = l->zone_count;
    size[TG_SIZE_KERNELS] = l->kernel_count;
    size[TG_SIZE_TABLES] = l->table_count;
    size[TG_SIZE_LEADS] = l->lead_count;
    size[TG_SIZE_GROWTHS] = l->growth_count;
    size[TG_SIZE_RISK] = l->source->level != NULL;
    size[TG_SIZE_PARAMS] = l->source->splitter.checks_domain ? 0 : l->source->problem->param_count;
    if ((double)l->cut_count * (degree + 1) * (l->source->row_count + 1) + 20.0 * l->kernel_count >
        LIMIT_COEFFICIENTS)
        fail(&l->source->pool.failure, NOWHERE,
             "the problem has too many pieces for its number of constraints and its degree");
}

static void describe(builder_state *b)
{
    lowered *l = b->out;
    const reduction *r = b->r;
    tg_model *m = &l->model;
    quantity_kind kind = r->problem->objective.kind;
    m->goal = kind == QUANTITY_VAR ? TG_GOAL_VAR : kind == QUANTITY_ES ? TG_GOAL_ES : TG_GOAL_MEAN;
    m->threshold = add_number(b, r->threshold);
    m->mass_row = r->mass_row;
    m->mass_bound = add_number(b, r->mass_bound);
    m->level = add_number(b, r->level);
    m->sense = r->problem->sense;
    m->weight = r->weight;
    m->constants = l->constants;
    m->cuts = l->cuts;
    m->edges = l->edges;
    m->spans = l->spans;
    m->terms = l->terms;
    m->sums = l->sums;
    m->kernels = l->kernels;
    m->tables = l->tables;
    m->panels = l->panels;
    m->envelopes = l->envelopes;
    m->zones = l->zones;
    m->rows = l->rows;
    m->redundant = l->redundant;
    m->lambda[TG_FAR_SIDE] = l->ends[TG_FAR_SIDE].lambdas;
    m->lambda[TG_NEAR_SIDE] = l->ends[TG_NEAR_SIDE].lambdas;
    m->leads = l->leads;
    m->growths = l->growths;
    l->tabulated_all = b->options.tabulate_all;
    measure(l);
}

static void add_rows(builder_state *b)
{
    lowered *l = b->out;
    int params = b->r->problem->param_count;
    cell tail = cell_from(b->pool, b->r->threshold);
    *l = (lowered){.source = b->r,
                   .rows = memory_zeroed((size_t)b->r->row_count, sizeof(tg_row)),
                   .first_symbol = params + 1,
                   .model.risk_input = b->r->level ? TG_INPUT(0) : TG_NONE};
    if (b->r->level)
        APPEND(l->inputs, l->input_count, ((input_formula){expr_param(b->pool, params), NULL}));
    b->term_count = b->snaps.count = 0;
    b->pool->at = b->r->problem->threshold_at;
    add_cut(b, b->r->threshold, b->r->order <= 1 ? TG_KINK : TG_JOINT);
    add_span(b, &tail);
    for (int j = 0; j <= b->r->row_count && !b->pool->failure.failed; j++)
        add_row(b, j);
}

bool lower(lowered *l, reduction *r, lowering_options options)
{
    builder_state b = {.out = l, .r = r, .pool = &r->pool, .options = options, .horizon = INFINITY};
    add_rows(&b);
    /* A cut that only serves accuracy must not lie where a growing exponential is out of range. */
    if (b.has_small_rates && b.top_rate > 0 && !r->pool.failure.failed) {
        b.horizon = ceil(fmax(LARGEST_LOG / b.top_rate, options.reach));
        lowered_clear(l);
        add_rows(&b);
    }
    if (!r->pool.failure.failed) {
        add_exclusions(&b);
        add_forbidden_zones(&b);
        add_limits(&b);
    }
    if (!r->pool.failure.failed) {
        l->floor = r->splitter.used_floor ? r->splitter.floor : NULL;
        choose_snaps(&b);
        sort_cuts(&b);
        gather_terms(&b);
        describe(&b);
    }
    free(b.terms);
    free(b.snaps.items);
    free(b.exact_doubles.items);
    return !r->pool.failure.failed;
}

int lowered_panel_count(const lowered *l, int row_index)
{
    int count = 0;
    for (int i = 0; i < l->table_count; i++)
        count +=
            row_index == TG_NONE || l->tables[i].row == row_index ? l->tables[i].panel_count : 0;
    return count;
}

void lowered_clear(lowered *l)
{
    void *const arrays[] = {l->constants,
                            l->constant_formulas,
                            l->inputs,
                            l->symbols,
                            l->irrationals.items,
                            l->snaps.items,
                            l->cuts,
                            l->cut_formulas,
                            l->edges,
                            l->spans,
                            l->terms,
                            l->sums,
                            l->kernels,
                            l->kernel_notes,
                            l->tables,
                            l->table_notes,
                            l->panels,
                            l->envelopes,
                            l->zones,
                            l->rows,
                            l->redundant,
                            l->leads,
                            l->growths,
                            l->ends[0].formulas,
                            l->ends[0].lambdas,
                            l->ends[1].formulas,
                            l->ends[1].lambdas};
    for (size_t i = 0; i < sizeof arrays / sizeof(void *); i++)
        free(arrays[i]);
    *l = (lowered){0};
}
