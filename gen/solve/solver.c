#include "solve/solver.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "reduce/crossings.h"
#include "solve/glpk_guard.h"
#include "solve/placed_inputs.h"
#include "tg_formula.h"

#include <stddef.h>
#include <stdlib.h>

void solver_init(solver *s, const lowered *l)
{
    *s = (solver){
        .problem = l,
        .work = {.model = &l->model, .place_inputs = placing_run, .formulas = placing_new(l)}};
    tg_workspace *w = &s->work;
#define ALLOCATE(part, type, name, count)                                                          \
    w->part.name = memory_zeroed((size_t)(count), sizeof(type));
    TG_ARRAYS(ALLOCATE, w)
    s->answer.multipliers = memory_zeroed((size_t)TG_ROWS(w), sizeof(double));
    s->answer.dual = memory_zeroed((size_t)TG_ROWS(w), sizeof(double));
    s->answer.atoms = memory_zeroed((size_t)TG_ATOMS_FOR(TG_ROWS(w)), sizeof(tg_atom));
}

void solver_clear(solver *s)
{
#define RELEASE(part, type, name, count) free(s->work.part.name);
    TG_ARRAYS(RELEASE, _)
    placing_free((placing *)s->work.formulas);
    free(s->answer.multipliers);
    free(s->answer.dual);
    free(s->answer.atoms);
    *s = (solver){0};
}

static size_t array_bytes(int count, size_t item)
{
    return ((size_t)FLINT_MAX(count, 1) * item + 7) / 8 * 8;
}

/* Each array takes the place of its pointer, and has room for one item at least. */
size_t solver_workspace_bytes(const tg_model *model)
{
    const tg_workspace sized = {.model = model};
    size_t bytes = offsetof(tg_workspace, model) * (8 / sizeof(void *));
#define MEASURE(part, type, name, count) bytes += array_bytes(count, sizeof(type)) - 8;
#define LEAVE_OUT(part, type, name, count) bytes -= array_bytes(count, sizeof(type));
    TG_ARRAYS(MEASURE, &sized)
    if (model->size[TG_SIZE_KERNELS] + model->size[TG_SIZE_TABLES] == 0) {
        TG_CURVES_ARRAYS(LEAVE_OUT, &sized)
        TG_MIXED_CURVES_ARRAYS(LEAVE_OUT, &sized)
    }
    if (model->size[TG_SIZE_SIDES] == 0) {
        TG_SIDES_ARRAYS(LEAVE_OUT, &sized)
    }
    if (!TG_IS_PARTED(&sized))
        bytes -= (sizeof model->outlook.open + sizeof model->outlook.has_limit) / 2;
    if (model->size[TG_SIZE_RISK] == 0) {
        TG_RISK_ARRAYS(LEAVE_OUT, &sized)
    }
    if (model->size[TG_SIZE_PROGRAM] == 0) {
        TG_PROGRAMS_ARRAYS(LEAVE_OUT, &sized)
        bytes -= offsetof(tg_programs, series);
    }
    return bytes;
}

/* What a search finds is known only as the runtime's numbers. */
static tg_number evaluate(const lowered *l, expr_pool *pool, const expr *e,
                          const expr *const *values, const tg_number *found)
{
    if (l->search_count == 0 || !has_crossing(e)) {
        tg_number exact = lowered_number(l, pool, expr_substitute(pool, e, NULL, values));
        bool is_too_large = pool->failure.failed; /* which matters only if its part is on */
        pool->failure = (failure){0};
        return is_too_large ? tg_make(NAN, 0, 0) : exact;
    }
    if (crossing_index(e) >= 0)
        return found[crossing_index(e)];
    formula_step step = formula_step_of(pool, e, false);
    tg_number first = evaluate(l, pool, step.first, values, found);
    return step.second ? step.operation.binary(first, evaluate(l, pool, step.second, values, found))
                       : step.operation.unary(first);
}

/* Exactly, where an emitted solver would compute in doubles. */
static bool set_inputs(solver *s, const expr *const *values)
{
    const lowered *l = s->problem;
    expr_pool pool = {0};
    const search_list *searches = &l->source->searches;
    tg_number *found = memory_zeroed((size_t)searches->result_count, sizeof *found);
    for (int i = 0, next = 0; i < l->input_count; i++) {
        for (; next < l->search_count && l->search_turns[next] == i; next++)
            tg_find_crossings(&s->work, next, &found[searches->items[next].first]);
        if (lowered_reads_first(l, i))
            s->work.given.input[i] = evaluate(l, &pool, l->inputs[i].formula, values, found);
    }
    free(found);
    for (int i = 0; i < l->model.size[TG_SIZE_PARAMS]; i++)
        s->work.given.param[i] = values[i]->kind == EXPR_NUMBER ? fmpq_get_d(values[i]->number)
                                                                : expr_approximate(values[i]);
    bool fine = !pool.failure.failed;
    for (int side = 0; side < tail_count(l->source); side++)
        if (l->floors[side])
            fine &= scalar_at_most(
                &pool, l->floors[side],
                expr_substitute(&pool, l->source->sides[side].threshold, NULL, values));
    expr_pool_clear(&pool);
    return fine;
}

tg_status solver_run(solver *s, const expr *const *values, solver_options options)
{
    s->work.choose_basis = options.use_glpk ? guarded_glpk_basis : NULL;
    tg_begin_work(&s->work, &options.runtime);
    s->answer.bound = s->answer.gap = NAN;
    s->answer.atom_count = 0;
    s->status =
        set_inputs(s, values) ? tg_solve(&s->work, &options.runtime, &s->answer) : TG_BAD_PARAMETER;
    return s->status;
}

const char *status_name(tg_status status)
{
    static const char *const names[] = {[TG_OPTIMAL] = "optimal",
                                        [TG_INFEASIBLE] = "infeasible",
                                        [TG_UNBOUNDED] = "unbounded",
                                        [TG_INEXACT] = "inexact",
                                        [TG_BAD_PARAMETER] = "bad parameter"};
    return names[status];
}
