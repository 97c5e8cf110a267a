#include "comparison.h"

#include <criterion/criterion.h>
#include <math.h>

enum { MOST_GRIDS = 25 };
static const double AGREEMENT = 1e-7, ZERO = 1e-50;

static grid_cost grid_at(specimen *s, const emitted *e, const setting *at)
{
    solution exact;
    specimen_solve(s, at, &exact);
    double bound = exact.solver.answer.bound, emitted_value = emitted_bound(e, at);
    cr_expect_eq(exact.solver.status, TG_OPTIMAL, "%s is not optimal at %g", s->name, *at->values);
    cr_expect(fabs(emitted_value - bound) <=
                  AGREEMENT * fabs(bound) + exact.solver.answer.gap + ZERO,
              "%s at %g: emitted %.17g, solved %.17g", s->name, *at->values, emitted_value, bound);
    grid_cost cost = exact.solver.status == TG_OPTIMAL
                         ? grid_measure(&exact, (grid_curve){s->curve, at->values})
                         : (grid_cost){0};
    solution_clear(&exact);
    return cost;
}

comparison compare_with_grid(specimen *s, const emitted *e, const workload *w, warmth start)
{
    comparison c = {.seconds = emitted_seconds(e, w, start), .grid.solved = true};
    int grids = w->count < MOST_GRIDS ? w->count : MOST_GRIDS;
    for (int i = 0; i < grids; i++) {
        grid_cost cost = grid_at(s, e, &w->items[(2 * i + 1) * w->count / (2 * grids)]);
        c.grid.seconds += cost.seconds / grids;
        c.grid.simplex_seconds += cost.simplex_seconds / grids;
        c.grid.error = fmax(c.grid.error, cost.error);
        c.grid.solved &= cost.solved;
    }
    if (!c.grid.solved)
        c.grid.seconds = c.grid.simplex_seconds = c.grid.error = NAN;
    c.ratio = c.grid.seconds / c.seconds;
    return c;
}
