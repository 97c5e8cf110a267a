/* Every known answer, by way of the emitted program. */
#include "emit_support.h"

#include <stdlib.h>
#include <string.h>

EMIT_SUITE(emit_cases);

static void check_case(const known_case *c)
{
    run_for(0, "rm -rf out && cp '%s' problem.tail", c->path);
    bool built = false;
    for (int i = 0; i < c->run_count; i++) {
        const expectation *run = &c->runs[i];
        bool refused = strcmp(run->status, "error") == 0;
        if (!refused && !built)
            run_for(0, TAILGEN " gen problem.tail -o out && " QUICK_MAKE " -C out");
        built |= !refused;
        shell_result outcome =
            refused ? shell_run(playground(), TAILGEN " gen problem.tail -o out")
                    : shell_run(playground(), "out/problem --json %s", run->settings);
        char *complaint = known_case_judge(c, run, &outcome, false);
        cr_expect_null(complaint, "%s", complaint);
        free(complaint);
        shell_clear(&outcome);
    }
    if (!built)
        run_for(0, "test ! -e out");
}

static void check_cases(const char *kind)
{
    known_cases cases = known_cases_read(kind);
    for (int i = 0; i < cases.count; i++)
        check_case(&cases.items[i]);
    known_cases_clear(&cases);
}

Test(emit_cases, polynomial)
{
    check_cases("polynomial");
}

Test(emit_cases, elementary)
{
    check_cases("elementary");
}

Test(emit_cases, risk)
{
    check_cases("risk");
}

Test(emit_cases, index)
{
    check_cases("index");
}

Test(emit_cases, sides)
{
    check_cases("sides");
}

Test(emit_cases, hard)
{
    check_cases("hard");
}

Test(emit_cases, rejected)
{
    check_cases("rejected");
}

Test(emit_cases, confined)
{
    check_cases("confined");
}

Test(emit_cases, unlimited)
{
    check_cases("unlimited");
}

Test(emit_cases, notation)
{
    check_cases("notation");
}

Test(emit_cases, fitted)
{
    check_cases("fitted");
}
