/* Solving one row of a batch: warm from the last row where that works, else on its own. */
#ifndef BATCH_ROW_SOLVER_H
#define BATCH_ROW_SOLVER_H

#include "batch/row_source.h"
#include "prove/proof.h"

/* A row in the hands of one thread. */
typedef struct {
    const batch_row *row;
    const expr **settings; /* by param; NULL entries for the defaults */
    failure failure;       /* set from the start if the row itself is bad */
    FILE *results, *errors;

    /* The rest is the batch's own. */
    solver_options solving;
    bool proves;
    const family *for_all_rows; /* NULL where each row is reduced on its own */
    solver *warm;
    expr_pool pool;
    tg_status status;
    bool watches_below; /* look for an objective that is not zero below the threshold */
    bool reaches_below; /* and found one */
} row_task;

/* It must not move. */
typedef struct {
    const reduction *reduction;
    const reduction *concrete; /* good for which rows forbid an atom at the threshold */
    const solver *solver;
    const expr **values; /* of every param */
    const proof *proof;  /* NULL if none was sought */
    reduction beside_warm;
    solution own;
    proof own_proof;
} row_answer;

/* `p` is the batch's problem, unless the job says that rows restate it. A failure goes to the task.
 * Clear the answer whatever the outcome. */
bool row_answer_init(row_answer *a, row_task *task, const problem *p);
void row_answer_clear(row_answer *a);

#endif
