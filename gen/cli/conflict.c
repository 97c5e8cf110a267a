/* Constraints are left out for as long as the rest stay infeasible. The dual vector would be
 * quicker to read, but its safety margin touches innocent rows, and it is silent on crossed bounds,
 * forbidden regions and E[g] = inf. */
#include "cli/conflict.h"

#include "base/memory.h"

#include <stdlib.h>

static int own_count(const problem *p)
{
    int count = p->constraint_count;
    while (count > 0 && p->constraints[count - 1].index_link > 0)
        count--;
    return count;
}

static bool is_infeasible(const solution *whole, conflict part)
{
    expr_pool pool = {0};
    const problem *p = whole->reduction.problem;
    problem trial = *p;
    trial.constraints = NULL;
    trial.constraint_count = 0;
    for (int i = 0; i < part.count; i++)
        APPEND(trial.constraints, trial.constraint_count, part.items[i]);
    for (int i = own_count(p); part.needs_index && i < p->constraint_count; i++)
        APPEND(trial.constraints, trial.constraint_count, p->constraints[i]);
    trial.weight = -1;
    if (!part.needs_objective) {
        trial.sense = 1;
        trial.offset = NULL;
        trial.objective = (quantity){.kind = QUANTITY_MEAN, .argument = expr_integer(&pool, 1)};
    }
    solution s;
    bool infeasible =
        solution_init(&s, &trial, whole->reduction.values, (solver_options){0}, &(failure){0}) &&
        s.solver.status == TG_INFEASIBLE;
    solution_clear(&s);
    expr_pool_clear(&pool);
    free(trial.constraints);
    return infeasible;
}

static conflict without(conflict c, int first, int count)
{
    conflict rest = c;
    rest.items = memory_zeroed((size_t)c.count + 1, sizeof *c.items);
    rest.count = 0;
    for (int i = 0; i < c.count; i++)
        if (i < first || i >= first + count)
            rest.items[rest.count++] = c.items[i];
    return rest;
}

conflict conflict_find(const solution *s)
{
    const problem *p = s->reduction.problem;
    conflict kept = without((conflict){.items = p->constraints, .count = own_count(p)}, 0, 0);
    kept.needs_index = p->index.alpha && !is_infeasible(s, kept);
    kept.needs_objective =
        forbids_atom_at_threshold(&s->reduction, s->reduction.row_count) && !is_infeasible(s, kept);
    /* Halving the run keeps the number of solves near k log n, for k culprits among n. */
    for (int run = kept.count / 2; run > 0; run /= 2)
        for (int first = 0; first < kept.count;) {
            conflict rest = without(kept, first, run);
            if (rest.count > 0 && is_infeasible(s, rest)) {
                free(kept.items);
                kept = rest;
            } else {
                free(rest.items);
                first += run;
            }
        }
    return kept;
}
