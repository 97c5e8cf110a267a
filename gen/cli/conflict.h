/* Which constraints make a problem infeasible. */
#ifndef CLI_CONFLICT_H
#define CLI_CONFLICT_H

#include "solve/solution.h"

typedef struct {
    constraint *items; /* shallow copies; the caller frees only the array */
    int count;
    bool needs_index;     /* whose rows are not among the items */
    bool needs_objective; /* which forbids an atom at the threshold */
} conflict;

/* Constraints of an infeasible solution that cannot hold together under its shape. Without any one
 * of them, the solver no longer finds the rest infeasible. */
conflict conflict_find(const solution *s);

#endif
