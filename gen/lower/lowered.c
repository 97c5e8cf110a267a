#include "lower/lowered.h"

#include "base/memory.h"
#include "lower/builder.h"
#include "lower/programs.h"
#include "reduce/pareto.h"
#include "search/tg_search.h"

#include <stdlib.h>

#define LIMIT_COEFFICIENTS 2e7
#define LARGEST_LOG 200.0

enum { FEW_ROWS = 12 };

/* A param as it is given is either read as one of the problem's constants or plainly differs. */
static bool may_tie(const lowered *l)
{
    int first_moving = l->model.size[TG_SIZE_SORTED_CUTS];
    if (l->cut_count != first_moving + 1)
        return l->cut_count > first_moving;
    return l->cut_formulas[first_moving]->kind != EXPR_PARAM || l->source->level ||
           l->source->splitter.checks_domain;
}

/* A bound of 0 that the row's sign keeps it to does not count. */
static bool may_be_lopsided(const lowered *l, int j)
{
    const tg_row *own = &l->rows[j];
    tg_bounds bounds = l->bounds[j];
    if (bounds.low == TG_NONE || bounds.high == TG_NONE || bounds.low == bounds.high)
        return false;
    int idle = own->sign > 0 ? bounds.low : bounds.high;
    if (own->sign != 0 && idle < TG_FIRST_INPUT && own->sign * l->constants[idle].value <= 0)
        return false;
    double low = fabs(own->scale.low), high = fabs(own->scale.high);
    return own->scale.unit == 0 || fmin(low, high) * TG_LOPSIDED < fmax(low, high);
}

/* Whether an answer may rest on a vanishing mass at an end, as tg_has_room_to_escape sees it. */
static bool may_need_room(const lowered *l)
{
    bool may = l->guide.outlook.unbounded_at != TG_NONE || l->guide.outlook.needs_room != 0;
    for (int end = 0; end < 2 * tail_count(l->source); end++) {
        int j = l->ends[end].dominant;
        may |= j != TG_NONE && j != l->guide.mass_row && l->bounds[j].low == l->bounds[j].high;
    }
    return may;
}

/* What a solver that lacks it need not ship the code for. */
static void count_hard_cases(lowered *l)
{
    int *size = l->model.size;
    for (int j = 0; j < l->source->row_count; j++) {
        tg_scale scale = l->rows[j].scale;
        size[TG_SIZE_MOVING_ROWS] += scale.unit == 0;
        size[TG_SIZE_CONDITIONS] += scale.unit == 0 && l->bounds[j].low != TG_NONE &&
                                    l->bounds[j].high != TG_NONE &&
                                    l->bounds[j].low != l->bounds[j].high;
        l->rows[j].may_be_lopsided = may_be_lopsided(l, j);
        size[TG_SIZE_UNSIZED_ROWS] += l->rows[j].may_be_lopsided ||
                                      tg_is_unitless(scale.low, scale.high) ||
                                      (l->source->side_count > 1 && l->rows[j].sign == 0);
        size[TG_SIZE_UNSIGNED_ROWS] += l->rows[j].sign == 0;
        size[TG_SIZE_STEPS] +=
            l->model.goal == TG_GOAL_VAR && l->rows[j].is_step && j != l->guide.mass_row;
    }
    int objective_terms = 0;
    for (int i = 0; i < l->term_count; i++) {
        size[TG_SIZE_MOVING_ROWS] += l->terms[i].input != TG_NONE;
        objective_terms += l->terms[i].row == l->source->row_count;
    }
    size[TG_SIZE_CANCELS] = objective_terms > 1 || l->kernel_count + l->table_count > 0;
    size[TG_SIZE_TIES] = may_tie(l);
    size[TG_SIZE_ESCAPES] =
        l->lead_count > 0 || l->source->level || l->guide.outlook.contradicted || may_need_room(l);
    size[TG_SIZE_DROPS] = size[TG_SIZE_ESCAPES];
    for (int j = 0; j < l->source->row_count; j++)
        size[TG_SIZE_DROPS] |= l->redundant[j] != 0;
}

/* One upper tail, and if it has VaR or ES, they are maximized. */
static bool is_plain(const reduction *r)
{
    return r->side_count == 1 && r->direction > 0 && (!r->level || r->problem->sense > 0);
}

static void measure(lowered *l)
{
    int *size = l->model.size, order = l->source->order, degree = order, envelope = 0;
    for (int i = 0; i < l->term_count; i++)
        degree = FLINT_MAX(degree, l->terms[i].power);
    for (int i = 0; i < l->kernel_count; i++) {
        int own = l->kernels[i].order + 1;
        if (l->kernels[i].zero == TG_NONE) /* a flattened wave joins the polynomial */
            degree = FLINT_MAX(degree, own - 1);
        size[TG_SIZE_MIXED] += own;
        size[TG_SIZE_MONOMIALS] += l->kernels[i].zero == TG_NONE ? own : own * (own + 1) / 2;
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
    size[TG_SIZE_PIECES] = (order == 0 ? 2 : 1) * l->cut_count;
    size[TG_SIZE_DEGREE] = degree;
    size[TG_SIZE_CELL] = cell_degree + 1;
    size[TG_SIZE_INPUTS] = l->input_count;
    size[TG_SIZE_ZONES] = size[TG_SIZE_CONDITIONS] = l->zone_count;
    size[TG_SIZE_GOAL] = l->source->level || l->source->offset;
    size[TG_SIZE_MANY_ROWS] = l->source->row_count > FEW_ROWS;
    size[TG_SIZE_FORBIDDING_ZONES] = l->forbidding_count;
    size[TG_SIZE_CURVES] = l->kernel_count + l->table_count;
    size[TG_SIZE_KERNELS] = l->kernel_count;
    size[TG_SIZE_TABLES] = l->table_count;
    size[TG_SIZE_SEARCHES] = l->search_count;
    size[TG_SIZE_LEADS] = l->lead_count;
    size[TG_SIZE_GROWTHS] = l->growth_count;
    size[TG_SIZE_SIDES] = l->source->side_count;
    size[TG_SIZE_ORIENTED] = !is_plain(l->source);
    size[TG_SIZE_RISK] = l->source->level != NULL;
    size[TG_SIZE_PARAMS] = l->source->splitter.checks_domain ? 0 : l->source->problem->param_count;
    if ((double)l->cut_count * (degree + 1) * (l->source->row_count + 1) + 20.0 * l->kernel_count >
        LIMIT_COEFFICIENTS)
        fail(&l->source->pool.failure, NOWHERE,
             "the problem has too many pieces for its number of constraints and its degree");
}

/* The least cut of VaR and ES, counted from where the sides part. */
static const expr *least_cut(builder_state *b)
{
    reduction *r = b->r;
    const expr *floor = r->level ? risk_floor(r) : NULL;
    const expr *start = expr_mul(b->pool, expr_integer(b->pool, r->problem->sense), r->pivot);
    return floor ? expr_simplify(b->pool, expr_sub(b->pool, floor, start)) : NULL;
}

static void point_at_arrays(lowered *l)
{
    tg_model *m = &l->model;
    tg_guide *g = &l->guide;
    m->guide = g;
    m->constants = l->constants;
    m->cuts = l->cuts;
    m->edges = l->edges;
    m->spans = l->spans;
    m->zones = l->zones;
    m->bounds = l->bounds;
    m->terms = l->terms;
    m->term_count = l->term_count;
    m->kernels = l->kernels;
    m->tables = l->tables;
    m->panels = l->panels;
    m->envelopes = l->envelopes;
    m->steps = l->steps;
    m->searches = l->searches;
    g->rows = l->rows;
    g->forbidding = l->forbidding;
    g->blends = l->blends;
    g->redundant = l->redundant;
    for (int end = 0; end < TG_MOST_ENDS; end++)
        g->lambda[end] = l->ends[end].lambdas;
    g->leads = l->leads;
    g->growths = l->growths;
}

static void describe(builder_state *b)
{
    lowered *l = b->out;
    const reduction *r = b->r;
    tg_model *m = &l->model;
    tg_guide *g = &l->guide;
    quantity_kind kind = r->problem->objective.kind;
    m->goal = kind == QUANTITY_VAR ? TG_GOAL_VAR : kind == QUANTITY_ES ? TG_GOAL_ES : TG_GOAL_MEAN;
    m->sense = r->problem->sense;
    m->direction = r->problem->direction;
    m->threshold = add_number(b, r->threshold);
    m->offset = add_number(b, r->offset);
    m->level = add_number(b, r->level);
    m->floor = add_number(b, least_cut(b));
    g->mass_row = r->mass_row;
    g->mass_bound = add_number(b, r->mass_bound);
    g->weight = r->weight;
    g->origin = add_number(b, r->origin);
    g->unbounded_holds =
        add_number(b, problem_is_relaxed(r->problem) ? pareto_shows_unbounded(b->r) : NULL);
    l->tabulated_all = b->options.tabulate_all;
    demand_finite_inputs(b);
    point_at_arrays(l);
    measure(l);
    g->param_count = m->size[TG_SIZE_PARAMS];
    count_hard_cases(l);
}

static void add_side(builder_state *b)
{
    cell tail = cell_from(b->pool, b->r->threshold);
    b->pool->at = b->r->problem->threshold_at;
    add_cut(b, b->r->threshold, b->r->order <= 1 ? TG_KINK : TG_JOINT);
    add_span(b, &tail);
    b->joints = choose_joints(b->r, &b->basis->orthogonal);
    for (int j = 0; j <= b->r->row_count && !b->pool->failure.failed; j++)
        add_row(b, j);
}

static void add_rows(builder_state *b)
{
    lowered *l = b->out;
    int params = b->r->problem->param_count;
    *l = (lowered){.source = b->r,
                   .bounds = memory_zeroed((size_t)b->r->row_count, sizeof(tg_bounds)),
                   .rows = memory_zeroed((size_t)b->r->row_count, sizeof(tg_row)),
                   .first_symbol = params + 1,
                   .model.seam_input = TG_NONE};
    if (b->r->level) {
        APPEND(l->inputs, l->input_count, ((input_formula){expr_param(b->pool, params), NULL}));
        const expr *opposite = expr_simplify(b->pool, expr_neg(b->pool, l->inputs[0].formula));
        APPEND(l->inputs, l->input_count, ((input_formula){opposite, NULL}));
    }
    b->snaps.count = 0;
    b->pool->at = b->r->problem->threshold_at;
    add_searches(b);
    EACH_SIDE (b->r, side)
        add_side(b);
}

static void add_blends(builder_state *b)
{
    lowered *l = b->out;
    for (int i = 0; i < b->basis->blend_count; i++) {
        blend own = b->basis->blends[i];
        APPEND(l->blends, l->blend_count,
               ((tg_blend){own.row, own.from, add_number(b, own.factor)}));
    }
    l->model.size[TG_SIZE_BLENDS] = l->blend_count;
}

static bool lower_as_it_is(lowered *l, reduction *r, lowering_options options,
                           const row_basis *basis)
{
    builder_state b = {.out = l,
                       .r = r,
                       .pool = &r->pool,
                       .options = options,
                       .basis = basis,
                       .horizon = INFINITY};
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
        add_blends(&b);
    }
    if (!r->pool.failure.failed) {
        EACH_SIDE (r, side)
            if (r->splitter.used_floor && side != MODE_SIDE)
                l->floors[side] = r->splitter.floor;
        choose_snaps(&b);
        sort_cuts(&b);
        describe(&b);
    }
    free(b.snaps.items);
    free(b.exact_doubles.items);
    return !r->pool.failure.failed;
}

/* The same reduction again, in another basis. It refers to the first. */
static reduction *copy_in_basis(reduction *r, row_basis *basis)
{
    reduction *copy = memory_zeroed(1, sizeof *copy);
    if (r->splitter.checks_domain
            ? reduce_concrete(copy, r->problem, (binding){.values = r->values})
            : reduce_symbolic(copy, r->problem, r->splitter.floor))
        change_basis(copy, basis);
    return copy;
}

/* A basis only serves accuracy, so whatever stands in its way is no fault of the problem. */
bool lower(lowered *l, reduction *r, lowering_options options)
{
    row_basis basis;
    if (choose_basis(r, &basis)) {
        reduction *copy = copy_in_basis(r, &basis);
        *l = (lowered){0};
        bool is_lowered = !copy->pool.failure.failed && copy->searches.count == 0 &&
                          lower_as_it_is(l, copy, options, &basis);
        row_basis_clear(&basis);
        l->rewritten = copy;
        if (is_lowered && !l->floors[UPPER_SIDE] && !l->floors[LOWER_SIDE])
            return true;
        lowered_clear(l);
    }
    return lower_as_it_is(l, r, options, &(row_basis){0});
}

bool lowered_reads_first(const lowered *l, int input)
{
    int cut_inputs = 2 * l->model.size[TG_SIZE_RISK];
    return input >= cut_inputs && l->inputs[input].formula && !l->inputs[input].placed;
}

void lowered_move(lowered *to, const lowered *from)
{
    *to = *from;
    point_at_arrays(to);
}

bool lowered_places_roughly(const lowered *l)
{
    return l->model.size[TG_SIZE_CURVES] > 0;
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
                            l->term_formulas,
                            l->kernels,
                            l->kernel_notes,
                            l->tables,
                            l->table_notes,
                            l->panels,
                            l->envelopes,
                            l->steps,
                            l->step_formulas,
                            l->searches,
                            l->search_turns,
                            l->zones,
                            l->rows,
                            l->blends,
                            l->redundant,
                            l->leads,
                            l->growths,
                            l->bounds,
                            l->forbidding};
    for (size_t i = 0; i < sizeof arrays / sizeof(void *); i++)
        free(arrays[i]);
    for (int end = 0; end < TG_MOST_ENDS; end++) {
        free(l->ends[end].formulas);
        free(l->ends[end].lambdas);
    }
    if (l->rewritten)
        reduction_clear(l->rewritten);
    free(l->rewritten);
    *l = (lowered){0};
}
