/* Compiled at run time against each emitted solver, all of which are named "solver". */
#include "adapter.h"

#include "solver.h"

#include <string.h>

static solver_workspace work;

static int solve_rows(const double *rows, int stride, int count, int cold, double *bounds)
{
    int failures = 0;
    for (int i = 0; i < count; i++) {
        solver_params params;
        solver_result result;
        memcpy(&params, &rows[i * stride], sizeof params);
        if (cold)
            memset(&work, 0, sizeof work);
        failures += solver_solve(&work, &params, &result) != TG_OPTIMAL;
        bounds[i] = result.bound;
    }
    return failures;
}

const adapter solver_adapter = {sizeof work, solve_rows};
