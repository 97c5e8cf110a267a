#include "batch/row_solver.h"

#include "algebra/ball.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const batch_plan *plan;
    block *block;
    FILE *results, *errors;
    solver warm;
    expr_pool pool;                  /* of the current row */
    const expr **settings, **values; /* likewise */
} block_run;

static void record(block_run *run, const batch_row *given, tg_status status, double bound)
{
    const batch_plan *plan = run->plan;
    run->block->status = exit_worse(run->block->status, exit_for(status));
    if (plan->points) {
        const expr *value = run->settings[plan->listing.source->columns[0].param];
        plan->points[given->number - 1] = (sweep_point){expr_approximate(value), status, bound};
    }
}

static void watch_below(block_run *run, const result *r)
{
    if (!run->block->watches_below || run->block->reaches_below)
        return;
    const problem *p = r->reduction->problem;
    reduction at_row = {.problem = p,
                        .values = (const expr **)r->values,
                        .threshold = expr_substitute(&run->pool, p->threshold, NULL, r->values)};
    run->block->reaches_below = objective_reaches_below(&at_row);
}

static void deliver(block_run *run, const batch_row *given, const result *r)
{
    listing_print_result(run->results, run->plan->listing, given, r);
    record(run, given, r->solver->status, result_bound(r));
    watch_below(run, r);
}

/* False leaves the row to its own reduction, which may do better, or can say what is wrong. */
static bool solve_warm(block_run *run, const batch_row *given)
{
    const input *in = run->plan->input;
    if (!bind_params(&run->pool, in->problem, run->settings, run->values))
        return false;
    tg_status status = solver_run(&run->warm, run->values, in->request->solving);
    if (status == TG_BAD_PARAMETER || status == TG_INEXACT)
        return false;
    deliver(run, given,
            &(result){.reduction = run->plan->for_all_rows->source,
                      .solver = &run->warm,
                      .values = run->values,
                      .calibration = in->calibration});
    return true;
}

static void solve_alone(block_run *run, const batch_row *given, const problem *p,
                        const calibration *c, failure *f)
{
    const request *r = run->plan->input->request;
    solution s;
    if (solution_init(&s, p, run->settings, r->solving, f)) {
        result answer = result_of(&s);
        answer.calibration = c;
        proof proved;
        if (!r->no_proof) {
            proof_init(&proved, &s, false);
            answer.proof = &proved;
        }
        deliver(run, given, &answer);
        if (answer.proof)
            proof_clear(&proved);
    }
    solution_clear(&s);
}

static void solve_row(block_run *run, const batch_row *given, failure *f)
{
    const input *in = run->plan->input;
    if (run->plan->recalibrates) {
        calibrated own;
        if (calibrated_init(&own, in, run->settings, f))
            solve_alone(run, given, &own.problem, &own.calibration, f);
        calibrated_clear(&own);
    } else if (!run->plan->for_all_rows || !solve_warm(run, given)) {
        solve_alone(run, given, in->problem, in->calibration, f);
    }
}

/* The row's own fault has a place in the table, and any other in the problem. */
static void refuse(block_run *run, const batch_row *given, const failure *f)
{
    const input *in = run->plan->input;
    const row_source *source = run->plan->listing.source;
    if (source->table)
        fprintf(run->errors, "%s:%ld:%d: error: %s", shown_path(in->request->batch), given->number,
                given->fault ? f->at.column : 1, f->message);
    else
        fprintf(run->errors, "tailgen: error: at %s = %s: %s", source->columns[0].name,
                given->cells[0], f->message);
    if (!given->fault && f->at.line > 0)
        fprintf(run->errors, " (%s:%d:%d)", shown_path(in->path), f->at.line, f->at.column);
    fputc('\n', run->errors);
    listing_print_fault(run->results, run->plan->listing, given, f->message);
    record(run, given, TG_BAD_PARAMETER, NAN);
}

void block_solve(block *b, const batch_plan *plan)
{
    size_t params = (size_t)plan->input->problem->param_count;
    builder results, errors;
    block_run run = {.plan = plan,
                     .block = b,
                     .results = builder_open(&results),
                     .errors = builder_open(&errors),
                     .settings = memory_zeroed(params + 1, sizeof(const expr *)),
                     .values = memory_zeroed(params + 1, sizeof(const expr *))};
    if (plan->for_all_rows)
        solver_init(&run.warm, plan->for_all_rows);
    for (int i = 0; i < b->count; i++) {
        batch_row *given = &b->rows[i];
        failure f = {0};
        run.pool = (expr_pool){0};
        memcpy(run.settings, plan->input->settings, params * sizeof(const expr *));
        if (!given->fault && rows_apply(plan->listing.source, given, &run.pool, run.settings, &f))
            solve_row(&run, given, &f);
        if (given->fault || f.failed)
            refuse(&run, given, given->fault ? given->fault : &f);
        expr_pool_clear(&run.pool);
    }
    solver_clear(&run.warm);
    free(run.settings);
    free(run.values);
    b->results = builder_close(&results);
    b->errors = builder_close(&errors);
}
