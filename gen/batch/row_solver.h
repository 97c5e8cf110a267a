/* Solving a run of a batch's rows. Each block starts cold, so that no result depends on which
 * thread took which block. */
#ifndef BATCH_ROW_SOLVER_H
#define BATCH_ROW_SOLVER_H

#include "cli/exit_status.h"
#include "cli/result_lines.h"
#include "page/report.h"

/* What all threads share, and only read. */
typedef struct {
    const input *input;
    listing listing;
    const lowered *for_all_rows; /* NULL where each row is reduced on its own */
    bool recalibrates;           /* the rows set a param that the intervals depend on */
    sweep_point *points;         /* NULL, or a place for each row's answer */
} batch_plan;

typedef struct {
    batch_row *rows;
    int count;
    bool watches_below;     /* look for an objective that is not zero below the threshold */
    bool reaches_below;     /* and found one */
    char *results, *errors; /* for standard output and standard error; the caller frees them */
    exit_status status;
} block;

void block_solve(block *b, const batch_plan *plan);

#endif
