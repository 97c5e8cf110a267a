/* A single solve at the command line's settings, and all that is printed or written about it. */
#ifndef CLI_SOLVE_ONCE_H
#define CLI_SOLVE_ONCE_H

#include "cli/exit_status.h"
#include "cli/input.h"
#include "cli/result.h"
#include "page/report.h"

/* It must not move. */
typedef struct {
    solution solution;
    proof proof;
    result result;
} solved;

/* Prints its own errors. Clear it whatever the outcome. */
bool solved_init(solved *s, const input *in);
void solved_clear(solved *s);

exit_status solved_write_report(const solved *s, const input *in, report_input page);

/* Before the work: whether the certificate and the report may be written. */
bool solve_outputs_check(const request *r);

exit_status solve_once(const input *in);

#endif
