#include "cli/commands.h"

#include "cli/input.h"
#include "cli/result.h"

#include <stdlib.h>

exit_status command_solve(const request *r)
{
    input in;
    solution s = {0};
    failure f = {0};
    exit_status status = EXIT_BAD_INPUT;
    if (input_open(&in, r) &&
        (solution_init(&s, in.problem, in.settings, r->solving, &f) || input_complain(&in, &f))) {
        result answer = result_of(&s);
        answer.calibration = in.calibration;
        if (s.solver.status == TG_INFEASIBLE)
            answer.conflict = conflict_find(&s);
        if (r->json) {
            putchar('{');
            result_print_members(stdout, &answer);
            puts("}");
        } else {
            result_print(stdout, &answer);
        }
        free(answer.conflict.items);
        status = exit_for(s.solver.status);
    }
    solution_clear(&s);
    input_close(&in);
    return status;
}
