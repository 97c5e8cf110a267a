/* The baseline: the same problem with its tails confined to a grid, as one linear program for
 * GLPK. Its value lies on the unsafe side of the optimum. */
#ifndef BENCH_GRID_H
#define BENCH_GRID_H

#include "solve/solution.h"

enum { GRID_POINTS = 1000 };

typedef struct {
    double seconds;         /* to load the matrix and solve */
    double simplex_seconds; /* to solve alone */
    double error;           /* of its value, relative to the bound unless that is 0 */
    bool solved;
} grid_cost;

/* An objective's function in plain C, for a problem of order 2. */
typedef struct {
    double (*at)(double x, const double *params);
    const double *params;
} grid_curve;

/* The best of several runs of both the primal and the dual simplex. The solution, which must be
 * optimal, tells where to put the grid. Working out the columns is not timed, but if there is a
 * curve then integrating it is. */
grid_cost grid_measure(solution *s, grid_curve curve);

#endif
