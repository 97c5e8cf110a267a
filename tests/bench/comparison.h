/* An emitted solver beside the grid, at the same params. */
#ifndef BENCH_COMPARISON_H
#define BENCH_COMPARISON_H

#include "emitted.h"
#include "grid.h"

typedef struct {
    double seconds; /* of the emitted solver */
    grid_cost grid; /* the mean times, and the largest error */
    double ratio;   /* NaN unless both solved every problem */
} comparison;

/* The grid is timed on an even share of a long workload. */
comparison compare_with_grid(specimen *s, const emitted *e, const workload *w, warmth start);

#endif
