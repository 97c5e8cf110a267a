#include "batch/row_solver.h"

#include "algebra/ball.h"
#include "base/memory.h"

#include <limits.h>
#include <stdlib.h>

enum { QUICK_BITS = 64 };

static bool is_defined_everywhere(const expr *e)
{
    if (!e)
        return true;
    if (e->kind == EXPR_LOG || (e->kind == EXPR_POW && !expr_is_count(e->right, ULONG_MAX)))
        return false;
    return is_defined_everywhere(e->left) && is_defined_everywhere(e->right);
}

/* Whether a row of the reduction at the defaults is sure to treat the threshold alike here. */
static bool is_as_at_defaults(const row *w, expr_pool *pool, const problem *p,
                              const expr *const *values)
{
    const quantity *q = w->quantity;
    if (!q || q->kind != QUANTITY_MEAN || !(q->argument->has_param || p->threshold->has_param) ||
        is_defined_everywhere(q->argument))
        return true;
    if (w->no_value_at_threshold || p->has_mode)
        return false;
    arb_t threshold, value;
    arb_init(threshold);
    arb_init(value);
    expr_ball(threshold, expr_substitute(pool, p->threshold, NULL, values), NULL, QUICK_BITS);
    expr_ball(value, expr_substitute(pool, q->argument, NULL, values), threshold, QUICK_BITS);
    bool is_finite = arb_is_finite(value);
    arb_clear(threshold);
    arb_clear(value);
    return is_finite;
}

/* Only a concrete reduction tells whether an atom may lie at the threshold. */
static bool settle_threshold(row_answer *a, row_task *task, const problem *p)
{
    a->concrete = &task->for_all_rows->at_defaults.reduction;
    for (int j = 0; (p->order == 0 || p->has_mode) && j <= a->concrete->row_count; j++)
        if (!is_as_at_defaults(&a->concrete->rows[j], &task->pool, p, a->values)) {
            a->concrete = &a->beside_warm;
            return reduce_concrete(&a->beside_warm, p, (binding){.values = a->values});
        }
    return true;
}

/* False leaves the row to its own reduction, which may do better, or can say what is wrong. */
static bool solve_warm(row_answer *a, row_task *task, const problem *p)
{
    if (!task->for_all_rows || !bind_params(&task->pool, p, task->settings, a->values))
        return false;
    tg_status status = solver_run(task->warm, a->values, task->solving);
    a->reduction = &task->for_all_rows->reduction;
    a->solver = task->warm;
    return status != TG_BAD_PARAMETER && status != TG_INEXACT &&
           !rounding_may_hide_a_row(a->solver, a->reduction, false) && settle_threshold(a, task, p);
}

static bool solve_alone(row_answer *a, row_task *task, const problem *p)
{
    if (!solution_init(&a->own, p, task->settings, task->solving, &task->failure))
        return false;
    a->reduction = a->concrete = &a->own.reduction;
    a->solver = &a->own.solver;
    for (int i = 0; i < p->param_count; i++)
        a->values[i] = a->reduction->values[i];
    if (task->proves) {
        proof_init(&a->own_proof, &a->own, false);
        a->proof = &a->own_proof;
    } else {
        solution_finish(&a->own);
    }
    return true;
}

bool row_answer_init(row_answer *a, row_task *task, const problem *p)
{
    *a = (row_answer){.values = memory_zeroed((size_t)p->param_count, sizeof(const expr *))};
    if (!solve_warm(a, task, p) && !solve_alone(a, task, p))
        return false;
    task->status = a->solver->status;
    task->reaches_below = task->watches_below && objective_reaches_outside(p, a->values);
    return true;
}

void row_answer_clear(row_answer *a)
{
    if (a->proof)
        proof_clear(&a->own_proof);
    reduction_clear(&a->beside_warm);
    solution_clear(&a->own);
    free(a->values);
}
