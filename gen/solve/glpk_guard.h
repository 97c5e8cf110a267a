#ifndef SOLVE_GLPK_GUARD_H
#define SOLVE_GLPK_GUARD_H

#include "search/tg_workspace.h"

/* tg_glpk_basis, but silent, and with the basis left as it was where GLPK would abort. That takes
 * GLPK's hooks and may free all its problems, so it is not for a solver inside another program.
 * Any thread may call it: they take turns if GLPK needs that. */
void guarded_glpk_basis(tg_workspace *w);

/* Frees what GLPK keeps for this thread. */
void guarded_glpk_release(void);

#endif
