/* The runtime's entry point. The caller fills w->input from the params first. */
#ifndef TG_SOLVE_H
#define TG_SOLVE_H

#include "tg_workspace.h"

/* The caller owns the arrays: one multiplier and dual for each row, and TG_ATOMS_FOR(rows) atoms.
 */
typedef struct {
    double bound, gap;
    double *multipliers; /* the rate at which the bound moves with each row's active side */
    double *dual;        /* the vector that passed the global check, for the maximized row */
    tg_atom *atoms;
    int atom_count;
    double cut; /* for VaR and ES: the length t - a at which `dual` holds */
    long work;
} tg_answer;

/* Whatever the status, the bound is on the safe side; it is infinite or NaN if there is none. */
TG_SHARED tg_status tg_solve(tg_workspace *w, const tg_options *options, tg_answer *answer);

/* P(x - a > t) under the atoms of an answer. */
TG_SHARED double tg_survival(int order, const tg_atom *atoms, int count, double t);

/* The master that uses GLPK, for state.find_basis. It exists only where tg_glpk.c is built. */
#if !defined(TG_FIXED_ROWS) || defined(TG_WITH_GLPK)
TG_SHARED void tg_glpk_basis(tg_workspace *w);
#endif

#endif
