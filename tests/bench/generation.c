/* The time of `tailgen gen`, from the start of the process to its end. */
#include "base/memory.h"
#include "measure.h"
#include "support.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

enum { RUNS = 3 };
static const double TARGET_SECONDS = 2;

static void print_group(const char *group)
{
    known_cases cases = known_cases_read(group);
    double *seconds = memory_zeroed((size_t)cases.count, sizeof(double));
    int slowest = 0;
    for (int i = 0; i < cases.count; i++) {
        char *folder = scratch_new();
        char *command =
            memory_format("exec " TAILGEN " gen '%s' -o out >log 2>&1", cases.items[i].path);
        seconds[i] = command_measure(folder, command, RUNS).seconds;
        slowest = seconds[i] > seconds[slowest] ? i : slowest;
        free(command);
        scratch_remove(folder);
    }
    double longest = seconds[slowest];
    printf("| %s | %d | %.0f | %.0f | %s | %g s: %s |\n", group, cases.count,
           rank_value(seconds, cases.count, 0.5) * MILLI, longest * MILLI,
           strrchr(cases.items[slowest].path, '/') + 1, TARGET_SECONDS,
           verdict(longest < TARGET_SECONDS));
    free(seconds);
    known_cases_clear(&cases);
}

Test(bench, gen)
{
    print_heading("Generating", "cases | count | median, ms | slowest, ms | which | target");
    print_group("polynomial");
    print_group("elementary");
    print_group("risk");
}
