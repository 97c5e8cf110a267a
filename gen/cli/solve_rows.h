/* `solve --batch` and `solve --sweep`. */
#ifndef CLI_SOLVE_ROWS_H
#define CLI_SOLVE_ROWS_H

#include "batch/row_source.h"
#include "cli/exit_status.h"
#include "cli/input.h"
#include "page/report.h"

/* Prints its own errors. Close the source whatever the outcome. */
bool solve_rows_open(row_source *source, input *in);

/* Prints a line for each row, and returns the worst of their statuses. `points` is NULL, or has
 * room for every point of a sweep. */
exit_status solve_rows(const input *in, row_source *source, sweep_point *points);

#endif
