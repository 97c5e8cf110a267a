/* Solving every row of a source on several threads, in order and in constant memory. */
#ifndef BATCH_BATCH_H
#define BATCH_BATCH_H

#include "batch/row_solver.h"

/* Prints a line for each row, and returns the worst of their statuses. `points` is NULL, or has
 * room for every point of a sweep. */
exit_status batch_run(const input *in, row_source *source, sweep_point *points);

#endif
