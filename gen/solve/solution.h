/* The whole way from a problem to an answer. Neither struct may move once it is filled. */
#ifndef SOLVE_SOLUTION_H
#define SOLVE_SOLUTION_H

#include "solve/starts.h"

/* One solve, with the params set before the reduction, so that they may stand anywhere. */
typedef struct {
    reduction reduction; /* reduction.values holds every param's value */
    lowered lowered;
    solver solver; /* solver.status is never TG_BAD_PARAMETER: that is a failure */
    solver_options options;
} solution;

/* `settings` may be NULL, or have NULL entries, for the defaults. Clear the solution in any case.
 */
bool solution_init(solution *s, const problem *p, const expr *const *settings,
                   solver_options options, failure *f);
void solution_clear(solution *s);

/* Whether an optimum lies so far out and so close together that it may meet the constraints only
 * as doubles round them. Its bound is safe, but may be far from sharp. A single atom
 * is the extreme of that, but is far more often just the answer. */
bool rounding_may_hide_a_row(const solver *s, const reduction *r, bool even_at_one_atom);

/* Whether doubles did what was asked of them, or were told to stop short. */
bool solution_is_settled(const solution *s);

/* A problem lowered once for all values of its params: what `gen` prints, and what a batch without
 * proofs runs.  */
typedef struct {
    solution at_defaults;
    reduction reduction;
    lowered lowered;
    starts starts;
} family;

/* Fails if the problem is bad at its defaults, or if a param cannot be kept for run time. */
bool family_init(family *m, const problem *p, failure *f);
bool family_lower(family *m, const problem *p, failure *f); /* the same, with no starts */
void family_clear(family *m);

#endif
