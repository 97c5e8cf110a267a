#include "cli/commands.h"

#include "base/memory.h"
#include "cli/solve_once.h"
#include "cli/solve_rows.h"

#include <stdlib.h>

enum { LIMIT_PLOTTED_POINTS = 100000 };

static exit_status sweep_with_report(const input *in, row_source *source)
{
    if (source->points > LIMIT_PLOTTED_POINTS) {
        fprintf(stderr, "tailgen: error: a report can plot a sweep of at most %d points\n",
                LIMIT_PLOTTED_POINTS);
        return EXIT_BAD_INPUT;
    }
    solved s;
    exit_status status = EXIT_BAD_INPUT;
    if (solved_init(&s, in)) {
        sweep_point *points = memory_zeroed((size_t)source->points, sizeof *points);
        report_input page = {.sweep_param = source->columns[0].name,
                             .sweep = points,
                             .sweep_count = (int)source->points};
        status = solve_rows(in, source, points);
        /* A batch that cannot print stops short. */
        if (!ferror(stdout))
            status = exit_worse(status, solved_write_report(&s, in, page));
        free(points);
    }
    solved_clear(&s);
    return status;
}

static exit_status solve_many(input *in)
{
    row_source source;
    exit_status status = EXIT_BAD_INPUT;
    if (solve_rows_open(&source, in))
        status =
            in->request->report ? sweep_with_report(in, &source) : solve_rows(in, &source, NULL);
    row_source_close(&source);
    return status;
}

exit_status command_solve(const request *r)
{
    if (!solve_outputs_check(r))
        return EXIT_BAD_INPUT;
    input in;
    exit_status status = EXIT_BAD_INPUT;
    if (input_open(&in, r))
        status = r->batch || r->sweep ? solve_many(&in) : solve_once(&in);
    input_close(&in);
    return status;
}
