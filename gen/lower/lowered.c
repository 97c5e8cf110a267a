#include "lower/lowered.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "lower/small_rate.h"
#include "lower/tabulate.h"
#include "reduce/domain.h"
#include "reduce/partition.h"
#include "tg_workspace.h"

#include <stdlib.h>

enum { HARMLESS_DEGREE = 4 };
#define LIMIT_COEFFICIENTS 2e7
#define LARGEST_LOG 200.0

/* Adds e if all of it has closed forms. */
static bool add_closed(builder_state *b, const expr *e)
{
    form_list forms = {0};
    bool closed = expr_is(closed_forms(b->pool, e, &forms), 0);
    b->note = (term_note){e, false};
    zone past_small_rates = {closed ? add_small_rate_zone(b, &forms) : NULL, NULL};
    for (int i = 0; closed && i < forms.count; i++)
        add_form(b, &forms.items[i],
                 forms.items[i].kind == FORM_POWER ? WHOLE_CELL : past_small_rates, false);
    free(forms.items);
    return closed;
}

/* Splits a product into the params that merely scale it, and the rest. */
static const expr *take_scale(expr_pool *pool, const expr *e, const expr **rest)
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

static void add_cell(builder_state *b, const cell *c)
{
    expr_pool *pool = b->pool;
    const expr *e = c->value, *rest;
    polynomial p;
    b->cell = c;
    if (cell_is_point(pool, c) && c->low.count == 1) {
        const expr *point = c->low.items[0].at;
        const expr *value = e->has_param || point->has_param ? expr_substitute(pool, e, point, NULL)
                                                             : domain_value_at(pool, e, point, 1);
        e = value ? value : e;
    }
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

static void add_row(builder_state *b, int j)
{
    const row *w = &b->r->rows[j];
    cell tail = cell_from(b->pool, b->r->threshold);
    b->row = j;
    b->pool->at = w->at;
    b->cell = &tail;
    b->note = (term_note){NULL, false};
    if (j < b->r->row_count) {
        b->out->rows[j] = (tg_row){add_number(b, w->low), add_number(b, w->high), w->infinite};
        add_snap(b, w->low && w->high && w->high->has_param ? w->low : NULL);
        add_snap(b, w->low && w->low->has_param ? w->high : NULL);
    }
    if (w->point) {
        tg_term term = {.kind = TG_DENSITY, .degree = density_power(b->r, w), .shape = TG_NONE};
        term.origin = add_cut(b, w->point);
        term.coefficients = add_number(b, expr_integer(b->pool, density_sign(w)));
        add_term(b, term, WHOLE_CELL);
    }
    for (int i = 0; i < w->cells.count && !b->pool->failure.failed; i++)
        add_cell(b, &w->cells.items[i]);
    b->cell = NULL;
}

/* The most pieces that a term can be on: one for each cut that may fall within its guards. */
static int pieces_of(const lowered *l, const double *positions, const tg_term *term)
{
    double low = -INFINITY, high = INFINITY;
    for (int i = 0; i < term->guard_count; i++) {
        const tg_guard *guard = &l->guards[term->guards + i];
        if (guard->relation == TG_IF_PAST || guard->relation == TG_IF_FROM)
            low = fmax(low, positions[guard->subject]);
        else if (guard->relation != TG_IF_SET)
            high = fmin(high, positions[guard->subject]);
    }
    int cuts = 0;
    for (int c = 0; c < l->cut_count; c++)
        cuts +=
            !(positions[c] < low - 1e-14 * fabs(low) || positions[c] > high + 1e-14 * fabs(high));
    return TG_PIECES_FOR(l->model.size.order, cuts);
}

static void measure(lowered *l)
{
    tg_sizes *size = &l->model.size;
    double *positions = memory_zeroed((size_t)l->cut_count, sizeof *positions);
    for (int c = 0; c < l->cut_count; c++)
        positions[c] = l->cut_formulas[c]->has_param ? NAN : expr_approximate(l->cut_formulas[c]);
    size->degree = size->order;
    for (int i = 0; i < l->term_count; i++) {
        const tg_term *term = &l->terms[i];
        if (term->kind == TG_DENSITY)
            continue;
        if (term->kind != TG_POWER)
            size->degree = FLINT_MAX(size->degree, size->order + term->degree);
        int kernels = term->kind == TG_POLYNOMIAL ? 0 : (term->degree + 1) * (term->logs + 1);
        size->monomials += kernels;
        size->kernels += kernels ? kernels * pieces_of(l, positions, term) : 0;
    }
    size->monomials += size->kernels ? TG_CELL_FOR(size->order, size->degree, 1) : 0;
    size->cuts = l->cut_count;
    size->inputs = l->input_count;
    free(positions);
    if ((double)size->cuts * (size->degree + 1) * (size->rows + 1) + 20.0 * size->kernels >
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
    m->size = (tg_sizes){.order = r->order, .rows = r->row_count, .risk = r->level != NULL};
    m->threshold = add_number(b, r->threshold);
    m->mass_row = r->mass_row;
    m->mass_bound = add_number(b, r->mass_bound);
    m->level = add_number(b, r->level);
    m->risk_input =
        r->level ? add_number(b, expr_param(b->pool, r->problem->param_count)) - TG_FIRST_INPUT
                 : TG_NONE;
    m->sense = r->problem->sense;
    m->weight = r->weight;
    m->constants = l->constants;
    m->cuts = l->cuts;
    m->guards = l->guards;
    m->terms = l->terms;
    m->term_count = l->term_count;
    m->rows = l->rows;
    l->floor = r->splitter.used_floor ? r->splitter.floor : NULL;
    l->tabulated_all = b->options.tabulate_all;
    measure(l);
}

static void lower_once(builder_state *b)
{
    *b->out =
        (lowered){.source = b->r, .rows = memory_zeroed((size_t)b->r->row_count, sizeof(tg_row))};
    b->note = (term_note){NULL, false};
    b->pool->at = b->r->problem->threshold_at;
    add_cut(b, b->r->threshold);
    for (int j = 0; j <= b->r->row_count && !b->pool->failure.failed; j++)
        add_row(b, j);
}

bool lower(lowered *l, reduction *r, lowering_options options)
{
    builder_state b = {.out = l, .r = r, .pool = &r->pool, .options = options, .horizon = INFINITY};
    lower_once(&b);
    /* Cuts that only serve accuracy must not lie where a growing exponential is out of range. */
    b.horizon = ceil(fmax(LARGEST_LOG / b.top_rate, fmax(options.reach, b.latest_from)));
    if (b.far_end && b.horizon < expr_approximate(b.far_end))
        b.far_end = expr_double(&r->pool, b.horizon);
    b.ends_at_far = b.far_end != NULL;
    if (b.far_end)
        b.horizon = expr_approximate(b.far_end);
    if (((b.far_end && b.passed_far_end) || b.farthest_cut > b.horizon) &&
        !r->pool.failure.failed) {
        lowered_clear(l);
        lower_once(&b);
    }
    b.note.tabulated = false;
    describe(&b);
    return !r->pool.failure.failed;
}

void lowered_clear(lowered *l)
{
    free(l->constants);
    free(l->constant_formulas);
    free(l->inputs);
    free(l->cuts);
    free(l->cut_formulas);
    free(l->guards);
    free(l->terms);
    free(l->notes);
    free(l->rows);
    free(l->snaps);
    *l = (lowered){0};
}
