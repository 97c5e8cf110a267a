/* Solving every row of a source on several threads, in order and in constant memory. */
#ifndef BATCH_BATCH_H
#define BATCH_BATCH_H

#include "batch/row_solver.h"

typedef struct {
    row_source *source;
    const problem *problem;
    const expr *const *settings; /* for the params that the rows leave alone */
    solver_options solving;
    bool proves;
    bool restates; /* each row has a problem of its own */
    int threads;   /* at most; 0 for one on each core */

    /* Solves a row by row_answer_init, and prints to the task's streams. Any thread may call it. */
    void (*answer)(const void *context, row_task *task);
    /* Called at most once, if a row's objective is not zero below the threshold. */
    void (*note_below)(const void *context);
    const void *context;
} batch_job;

/* Passes what the rows print to standard output and standard error, and stops early if that fails.
 * Returns a bit for each tg_status that some row had. */
unsigned batch_run(const batch_job *job);

#endif
