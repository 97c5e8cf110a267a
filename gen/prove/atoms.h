/* The search's worst case, as the runtime would report it. */
#ifndef PROVE_ATOMS_H
#define PROVE_ATOMS_H

#include "prove/optimum.h"

void atoms_report(tail_pool *p, const optimum *o, solver_answer *answer);

#endif
