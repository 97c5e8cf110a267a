#include "lower/lowered.h"

#include "base/memory.h"
#include "lower/builder.h"
#include "lower/programs.h"
#include "tg_workspace.h"

#include <stdlib.h>

#define LIMIT_COEFFICIENTS 2e7
#define LARGEST_LOG 200.0

static bool is_zero_or_absent(double bound)
{
    return bound == 0 || isinf(bound);
}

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
static bool may_be_lopsided(const lowered *l, const tg_row *own)
{
    if (own->low == TG_NONE || own->high == TG_NONE || own->low == own->high)
        return false;
    int idle = own->sign > 0 ? own->low : own->high;
    if (own->sign != 0 && idle < TG_FIRST_INPUT && own->sign * l->constants[idle].value <= 0)
        return false;
    double low = fabs(own->scale.low), high = fabs(own->scale.high);
    return own->scale.unit == 0 || fmin(low, high) * TG_LOPSIDED < fmax(low, high);
}

/* What a solver that lacks it need not ship the code for. */
static void count_hard_cases(lowered *l)
{
    int *size = l->model.size;
    for (int j = 0; j < l->source->row_count; j++) {
        tg_scale scale = l->rows[j].scale;
        size[TG_SIZE_MOVING_ROWS] += scale.unit == 0;
        l->rows[j].may_be_lopsided = may_be_lopsided(l, &l->rows[j]);
        size[TG_SIZE_LOPSIDED_ROWS] += l->rows[j].may_be_lopsided;
        size[TG_SIZE_UNITLESS_ROWS] +=
            is_zero_or_absent(scale.low) && is_zero_or_absent(scale.high);
        size[TG_SIZE_UNSIGNED_ROWS] += l->rows[j].sign == 0;
        size[TG_SIZE_STEPS] +=
            l->model.goal == TG_GOAL_VAR && l->rows[j].is_step && j != l->model.mass_row;
    }
    for (int s = 0; s < l->span_count; s++)
        size[TG_SIZE_GATED_SPANS] +=
            l->spans[s].enabled != TG_NONE || l->spans[s].follows != TG_NONE;
    int objective_terms = 0;
    for (int i = 0; i < l->term_count; i++) {
        size[TG_SIZE_MOVING_TERMS] += l->terms[i].coefficient >= TG_FIRST_INPUT;
        objective_terms += l->terms[i].row == l->source->row_count;
    }
    size[TG_SIZE_CANCELS] = objective_terms > 1 || l->kernel_count + l->table_count > 0;
    size[TG_SIZE_TIES] = may_tie(l);
    size[TG_SIZE_ESCAPES] =
        l->lead_count > 0 || l->source->level || l->model.outlook.unbounded_at != TG_NONE;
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
    size[TG_SIZE_SUMS] = l->sum_count;
    size[TG_SIZE_DEGREE] = degree;
    size[TG_SIZE_CELL] = cell_degree + 1;
    size[TG_SIZE_INPUTS] = l->input_count;
    size[TG_SIZE_ZONES] = l->zone_count;
    size[TG_SIZE_KERNELS] = l->kernel_count;
    size[TG_SIZE_TABLES] = l->table_count;
    size[TG_SIZE_SEARCHES] = l->search_count;
    size[TG_SIZE_LEADS] = l->lead_count;
    size[TG_SIZE_GROWTHS] = l->growth_count;
    size[TG_SIZE_SIDES] = l->source->direction < 0;
    size[TG_SIZE_OFFSET] = l->source->offset != NULL;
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
    m->offset = add_number(b, r->offset);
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
    m->steps = l->steps;
    m->searches = l->searches;
    m->zones = l->zones;
    m->rows = l->rows;
    m->redundant = l->redundant;
    m->lambda[TG_FAR_SIDE] = l->ends[TG_FAR_SIDE].lambdas;
    m->lambda[TG_NEAR_SIDE] = l->ends[TG_NEAR_SIDE].lambdas;
    m->leads = l->leads;
    m->growths = l->growths;
    l->tabulated_all = b->options.tabulate_all;
    measure(l);
    count_hard_cases(l);
}

static void add_rows(builder_state *b)
{
    lowered *l = b->out;
    int params = b->r->problem->param_count;
    cell tail = cell_from(b->pool, b->r->threshold);
    *l = (lowered){.source = b->r,
                   .rows = memory_zeroed((size_t)b->r->row_count, sizeof(tg_row)),
                   .first_symbol = params + 1,
                   .model.seam_input = TG_NONE,
                   .model.risk_input = b->r->level ? TG_INPUT(0) : TG_NONE};
    if (b->r->level)
        APPEND(l->inputs, l->input_count, ((input_formula){expr_param(b->pool, params), NULL}));
    b->term_count = b->snaps.count = 0;
    b->pool->at = b->r->problem->threshold_at;
    add_searches(b);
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
                            l->steps,
                            l->step_formulas,
                            l->searches,
                            l->search_turns,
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
