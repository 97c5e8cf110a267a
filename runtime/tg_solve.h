/* The runtime's entry point. The caller first fills w->given.param, and those of w->given.input
 * that the params alone decide. */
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

/* Takes the options. With searches, the caller does this before them, since they count as work. */
TG_SHARED void tg_begin_work(tg_workspace *w, const tg_options *options);

/* Whatever the status, the bound is on the safe side; it is infinite or NaN if there is none. */
TG_SHARED tg_status tg_solve(tg_workspace *w, const tg_options *options, tg_answer *answer);

/* The generator calls these two itself, wherever no param changes what they give. */

TG_SHARED tg_scale tg_scale_row(const tg_number *low, const tg_number *high); /* NULL where open */

#if TG_HAS(LEADS)
/* The trends go by end, then row. `level` gets that of the slack column at each end. */
TG_SHARED void tg_settle_ends(int count, int ends, const tg_row *rows, const tg_trend *trends,
                              int *dropped, int *level, tg_outlook *outlook);
#endif

#if TG_HAS(SIDES)
TG_SHARED void tg_mirror_atom(tg_atom *atom); /* the same atom in -x */
#endif

#if TG_HAS(RISK)
/* P(x - a > t) under the atoms of an answer. */
TG_SHARED double tg_survival(int order, const tg_atom *atoms, int count, double t);
#endif

#endif
