/* The runtime, run in this process on a lowered problem. One solver serves one thread, and starts
 * each run warm from the last; several may share a lowered problem. */
#ifndef SOLVE_SOLVER_H
#define SOLVE_SOLVER_H

#include "certify/tg_ledger.h"
#include "lower/lowered.h"
#include "search/tg_search.h"

typedef struct {
    bool use_glpk;
    tg_options runtime;
} solver_options;

/* As the result of an emitted solver. There are TG_ATOMS_FOR(rows) atoms. */
typedef struct {
    double bound, gap;
    double *multipliers; /* the rate at which the bound moves with each row's active side */
    double *dual;        /* the vector that passed the global check, for the maximized row */
    tg_atom *atoms;
    int atom_count;
    double cut; /* for VaR and ES: the length t - a at which `dual` holds */
    long work;
} solver_answer;

typedef struct {
    const lowered *problem;
    tg_instance instance;
    tg_ledger ledger;
    tg_workspace work;
    tg_status status;
    solver_answer answer; /* its arrays go by the rows of the reduction */
} solver;

void solver_init(solver *s, const lowered *l);
void solver_clear(solver *s);

/* `values` holds a constant for every param that the lowered problem left symbolic, as bind_params
 * gives them; it may be NULL if there are none. */
tg_status solver_run(solver *s, const expr *const *values, solver_options options);

/* What an emitted solver's NAME_certify gives. */
double solver_certify(solver *s, const expr *const *values, const double *dual, double cut);

/* Lays the problem out at these params and this cut, as a run would before it searches. */
bool solver_set_up(solver *s, const expr *const *values, double cut);

/* For a solver that has been copied by assignment, or whose problem has. */
void solver_move(solver *to, const solver *from, const lowered *l);

/* The bytes that a fixed-size workspace needs, on any machine with 8-byte doubles and a long of
 * at most 8 bytes. */
size_t solver_workspace_bytes(const tg_model *model);

/* "optimal", "infeasible", "unbounded", "inexact" or "bad parameter". */
const char *status_name(tg_status status);

#endif
