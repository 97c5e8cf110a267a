/* Every problem under tests/cases, by each way that the program has to solve it. */
#include "support.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static void check_cases(const char *flags, bool with_certificate)
{
    known_cases cases = known_cases_read("");
    char *folder = scratch_new();
    for (const known_case *c = cases.items; c < cases.items + cases.count; c++)
        for (const expectation *run = c->runs; run < c->runs + c->run_count; run++) {
            shell_result solved = shell_run(folder, "rm -f proof.json; %s solve '%s' --json %s %s",
                                            TAILGEN, c->path, flags, run->settings);
            char *complaint = known_case_judge(c, run, &solved, with_certificate);
            cr_expect_null(complaint, "%s", complaint);
            if (with_certificate && !complaint && strcmp(run->status, "error") != 0) {
                shell_result checked = shell_run(folder, "%s verify proof.json", TAILGEN);
                cr_expect_eq(checked.status, 0, "%s%s: %s%s", c->path, run->settings, checked.out,
                             checked.err);
                shell_clear(&checked);
            }
            free(complaint);
            shell_clear(&solved);
        }
    scratch_remove(folder);
    known_cases_clear(&cases);
}

Test(cli_cases, solve)
{
    check_cases("--no-proof", false);
}

Test(cli_cases, solve_with_glpk)
{
    check_cases("--no-proof --lp glpk", false);
}

Test(cli_cases, prove_and_verify)
{
    check_cases("--certificate proof.json", true);
}
