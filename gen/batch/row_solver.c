#include "batch/row_solver.h"

#include "base/memory.h"

#include <stdlib.h>

/* False leaves the row to its own reduction, which may do better, or can say what is wrong. */
static bool solve_warm(row_answer *a, row_task *task, const problem *p)
{
    if (!task->for_all_rows || !bind_params(&task->pool, p, task->settings, a->values))
        return false;
    tg_status status = solver_run(task->warm, a->values, task->solving);
    a->reduction = &task->for_all_rows->reduction;
    a->solver = task->warm;
    return status != TG_BAD_PARAMETER && status != TG_INEXACT;
}

static bool solve_alone(row_answer *a, row_task *task, const problem *p)
{
    if (!solution_init(&a->own, p, task->settings, task->solving, &task->failure))
        return false;
    a->reduction = &a->own.reduction;
    a->solver = &a->own.solver;
    for (int i = 0; i < p->param_count; i++)
        a->values[i] = a->reduction->values[i];
    if (task->proves) {
        proof_init(&a->own_proof, &a->own, false);
        a->proof = &a->own_proof;
    }
    return true;
}

static bool reaches_below(const row_answer *a, expr_pool *pool, const problem *p)
{
    reduction at_row = {.problem = p,
                        .values = a->values,
                        .threshold = expr_substitute(pool, p->threshold, NULL, a->values)};
    return objective_reaches_below(&at_row);
}

bool row_answer_init(row_answer *a, row_task *task, const problem *p)
{
    *a = (row_answer){.values = memory_zeroed((size_t)p->param_count, sizeof(const expr *))};
    if (!solve_warm(a, task, p) && !solve_alone(a, task, p))
        return false;
    task->status = a->solver->status;
    task->reaches_below = task->watches_below && reaches_below(a, &task->pool, p);
    return true;
}

void row_answer_clear(row_answer *a)
{
    if (a->proof)
        proof_clear(&a->own_proof);
    solution_clear(&a->own);
    free(a->values);
}
