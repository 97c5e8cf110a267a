/* Every known answer, by way of the emitted program. */
#include "emit_support.h"

#include <criterion/parameterized.h>
#include <stdlib.h>
#include <string.h>

EMIT_SUITE(emit_cases);

static void check_run(const known_case *c, const expectation *run, const shell_result *outcome)
{
    if (strcmp(run->status, "solvable") == 0 && strstr(outcome->out, "\"inexact\"")) {
        expect_safe_answer(outcome->out, c->sense, run->value, c->path);
        return;
    }
    char *complaint = known_case_judge(c, run, outcome, false);
    cr_expect_null(complaint, "%s", complaint);
    free(complaint);
}

static void check_case(const known_case *c)
{
    run_for(0, "rm -rf out && cp '%s' problem.tail", c->path);
    shell_result generated = shell_run(playground(), TAILGEN " gen problem.tail -o out");
    run_for(0, generated.status == 0 ? QUICK_MAKE " -C out" : "test ! -e out");
    for (const expectation *run = c->runs; run < c->runs + c->run_count; run++) {
        if (generated.status != 0 || strcmp(run->status, "warning") == 0) {
            check_run(c, run, &generated);
            continue;
        }
        shell_result solved = shell_run(playground(), "out/problem --json %s", run->settings);
        check_run(c, run, &solved);
        shell_clear(&solved);
    }
    shell_clear(&generated);
}

/* Criterion runs the shares side by side. */
enum { SHARES = 8 };

ParameterizedTestParameters(emit_cases, every_case)
{
    static int shares[SHARES];
    for (int i = 0; i < SHARES; i++)
        shares[i] = i;
    return cr_make_param_array(int, shares, SHARES);
}

ParameterizedTest(const int *share, emit_cases, every_case)
{
    known_cases cases = known_cases_read("");
    for (int i = *share; i < cases.count; i += SHARES)
        check_case(&cases.items[i]);
    known_cases_clear(&cases);
}
