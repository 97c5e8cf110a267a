/* The runtime, run in this process on a lowered problem. One solver serves one thread, and starts
 * each run warm from the last; several may share a lowered problem. */
#ifndef SOLVE_SOLVER_H
#define SOLVE_SOLVER_H

#include "lower/lowered.h"
#include "tg_solve.h"

typedef struct {
    bool use_glpk;
    tg_options runtime;
} solver_options;

typedef struct {
    const lowered *problem;
    tg_workspace work;
    tg_status status;
    tg_answer answer; /* its arrays go by the rows of the reduction */
} solver;

void solver_init(solver *s, const lowered *l);
void solver_clear(solver *s);

/* `values` holds a constant for every param that the lowered problem left symbolic, as bind_params
 * gives them; it may be NULL if there are none. */
tg_status solver_run(solver *s, const expr *const *values, solver_options options);

/* The bytes that a fixed-size workspace needs, on any machine with 8-byte doubles and a long of
 * at most 8 bytes. */
size_t solver_workspace_bytes(const tg_model *model);

/* "optimal", "infeasible", "unbounded", "inexact" or "bad parameter". */
const char *status_name(tg_status status);

#endif
