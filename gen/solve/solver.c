#include "solve/solver.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "curves/tg_rough.h"
#include "reduce/crossings.h"
#include "solve/glpk_guard.h"
#include "solve/placed_inputs.h"

#include <stddef.h>
#include <stdlib.h>

#define CURVE_ARRAYS(X, in) TG_CURVES_ARRAYS(X, in) TG_MIX_ARRAYS(X, in)
#define INSTANCE_ARRAYS(X, in)                                                                     \
    TG_INSTANCE_ARRAYS(X, in) CURVE_ARRAYS(X, in) TG_PROGRAMS_ARRAYS(X, in)
#define SEARCH_ARRAYS(X, w)                                                                        \
    TG_OWN_ARRAYS(X, w)                                                                            \
    TG_ROWS_ARRAYS(X, w)                                                                           \
    TG_ENDS_ARRAYS(X, w)                                                                           \
    TG_MASTER_ARRAYS(X, w)                                                                         \
    TG_CANDIDATE_ARRAYS(X, w)                                                                      \
    TG_NEWTON_ARRAYS(X, w)                                                                         \
    TG_PREDICTOR_ARRAYS(X, w)                                                                      \
    TG_MARGIN_ARRAYS(X, w)                                                                         \
    TG_SCRATCH_ARRAYS(X, w)                                                                        \
    TG_RISK_ARRAYS(X, w)

void solver_move(solver *to, const solver *from, const lowered *l)
{
    *to = *from;
    to->problem = l;
    to->instance.model = to->work.model = &l->model;
    to->instance.work = &to->work.work;
    to->work.in = to->ledger.instance = &to->instance;
    to->work.ledger = &to->ledger;
    to->work.best_bound = &to->ledger.bound;
}

void solver_init(solver *s, const lowered *l)
{
    solver_move(s, &(solver){.instance.host = placing_new(l)}, l);
    tg_workspace *w = &s->work;
#define ALLOCATE_IN_INSTANCE(part, type, name, count)                                              \
    s->instance.part name = memory_zeroed((size_t)(count), sizeof(type));
#define ALLOCATE_IN_SEARCH(part, type, name, count)                                                \
    w->part name = memory_zeroed((size_t)(count), sizeof(type));
    INSTANCE_ARRAYS(ALLOCATE_IN_INSTANCE, w)
    SEARCH_ARRAYS(ALLOCATE_IN_SEARCH, w)
    s->answer.multipliers = memory_zeroed((size_t)TG_ROWS(w), sizeof(double));
    s->answer.dual = memory_zeroed((size_t)TG_ROWS(w), sizeof(double));
    s->answer.atoms = memory_zeroed((size_t)TG_ATOMS_FOR(TG_ROWS(w)), sizeof(tg_atom));
}

void solver_clear(solver *s)
{
#define RELEASE_IN_INSTANCE(part, type, name, count) free(s->instance.part name);
#define RELEASE_IN_SEARCH(part, type, name, count) free(s->work.part name);
    INSTANCE_ARRAYS(RELEASE_IN_INSTANCE, _)
    SEARCH_ARRAYS(RELEASE_IN_SEARCH, _)
    placing_free(s->instance.host);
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
    bool has_programs = model->size[TG_SIZE_PROGRAM] > 0;
    bool has_curves = has_programs || model->size[TG_SIZE_CURVES] > 0;
    size_t bytes = offsetof(tg_workspace, model) + (has_programs ? offsetof(tg_instance, model)
                                                    : has_curves ? offsetof(tg_instance, programs)
                                                                 : offsetof(tg_instance, curves));
    bytes *= 8 / sizeof(void *);
#define MEASURE(part, type, name, count) bytes += array_bytes(count, sizeof(type)) - 8;
#define LEAVE_OUT(part, type, name, count) bytes -= array_bytes(count, sizeof(type));
    TG_INSTANCE_ARRAYS(MEASURE, &sized)
    SEARCH_ARRAYS(MEASURE, &sized)
    if (has_curves) {
        CURVE_ARRAYS(MEASURE, &sized)
    }
    if (has_programs) {
        TG_PROGRAMS_ARRAYS(MEASURE, &sized)
    }
    if (model->size[TG_SIZE_SIDES] == 1) /* which has half of the ends */
        bytes -= sizeof sized.ends.outlook.open / 2 + sizeof sized.ends.outlook.has_limit / 2;
    if (model->size[TG_SIZE_RISK] == 0) {
        TG_RISK_ARRAYS(LEAVE_OUT, &sized)
        bytes -= offsetof(tg_risk, atoms);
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
            tg_find_crossings(&s->instance, next, &found[searches->items[next].first]);
        if (lowered_reads_first(l, i))
            s->instance.input[i] = evaluate(l, &pool, l->inputs[i].formula, values, found);
    }
    free(found);
    for (int i = 0; i < l->model.size[TG_SIZE_PARAMS]; i++)
        s->work.param[i] = values[i]->kind == EXPR_NUMBER ? fmpq_get_d(values[i]->number)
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

static void open_ledger(solver *s, const expr *const *values, tg_options options, double *dual)
{
    s->work.work = (tg_work){0, options.max_work != 0 ? options.max_work : TG_DEFAULT_WORK};
    bool is_fine = options.tolerance >= 0 && options.tolerance < 1 && options.max_work >= 0 &&
                   set_inputs(s, values);
    tg_open_ledger(&s->ledger, &s->instance, dual, !is_fine);
    tg_refit(&s->ledger, 0, options.tolerance != 0 ? options.tolerance : TG_DEFAULT_TOLERANCE);
}

/* A proof takes the cut as a decimal, which may lie a rounding past it. */
static void allow_for_decimal_cut(solver_answer *answer, int sense, double tolerance)
{
    double margin = 4 * DBL_EPSILON * fabs(answer->cut);
    if (tg_head(answer->cut) == answer->cut || !(margin <= 0.05 * tolerance * fabs(answer->bound)))
        return;
    answer->bound += sense * margin;
    answer->gap += margin;
}

tg_status solver_run(solver *s, const expr *const *values, solver_options options)
{
    solver_answer *out = &s->answer;
    tg_answer answer = {.multipliers = out->multipliers, .atoms = out->atoms};
    double tolerance =
        options.runtime.tolerance > 0 ? options.runtime.tolerance : TG_DEFAULT_TOLERANCE;
    s->work.choose_basis = options.use_glpk ? guarded_glpk_basis : NULL;
    open_ledger(s, values, options.runtime, out->dual);
    s->work.needed_work = 0;
    if (!s->ledger.is_bad)
        tg_search(&s->work, tolerance, &answer);
    s->status = tg_conclude(&s->ledger, tolerance, answer.found, &out->bound, &out->gap);
    out->atom_count = answer.atom_count;
    out->cut = s->ledger.bound_cut;
    out->work = s->work.needed_work;
    tg_translate_result(&s->work, s->status, out->multipliers, out->dual, &out->atom_count,
                        &out->cut);
    allow_for_decimal_cut(out, s->problem->model.sense, tolerance);
    return s->status;
}

double solver_certify(solver *s, const expr *const *values, const double *dual, double cut)
{
    open_ledger(s, values, (tg_options){0}, NULL);
    tg_certify_users(&s->work, dual, cut);
    return s->problem->model.sense * s->ledger.bound;
}

bool solver_set_up(solver *s, const expr *const *values, double cut)
{
    open_ledger(s, values, (tg_options){0}, NULL);
    for (int j = 0; s->problem->model.size[TG_SIZE_UNSIZED_ROWS] > 0 && j < TG_ROWS(&s->work); j++)
        s->work.rows.resize[j] = 1;
    return tg_set_up(&s->work, tg_move_origin(&s->instance, cut, 0), 0) == TG_OPTIMAL;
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
