/* The time to find and check a proof, once the problem is solved. */
#include "base/memory.h"
#include "grid.h"
#include "measure.h"
#include "prove/proof.h"
#include "specimen.h"
#include "support.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

enum { RUNS = 3 };
static const double TARGET_GRIDS = 20, TARGET_SECONDS = 5, TARGET_SECONDS_OF_MANY_ROWS = 1;

typedef struct {
    double *seconds, *grids; /* the second has only the runs that the grid solves */
    int count, grid_count;
    double longest;
    char slowest[400];
} tally;

static double proof_seconds(solution *solved, const char *name)
{
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        proof found;
        double start = seconds_now();
        proof_init(&found, solved, false);
        best = fmin(best, seconds_now() - start);
        cr_expect(found.proved || run > 0, "%s is not proved: %s", name, found.safe_side.message);
        proof_clear(&found);
    }
    return best;
}

static void add_run(tally *t, specimen *s, const expectation *run)
{
    solution solved;
    char name[sizeof t->slowest];
    snprintf(name, sizeof name, "%s%s", s->name, run->settings);
    setting at = setting_of(s, run->settings);
    specimen_solve(s, &at, &solved);
    cr_expect_str_eq(status_name(solved.solver.status), run->status, "%s", name);
    double seconds = proof_seconds(&solved, name);
    APPEND(t->seconds, t->count, seconds);
    if (seconds > t->longest) {
        t->longest = seconds;
        snprintf(t->slowest, sizeof t->slowest, "%s", name);
    }
    grid_cost grid = solved.solver.status == TG_OPTIMAL ? grid_measure(&solved, (grid_curve){0})
                                                        : (grid_cost){0};
    if (grid.solved)
        APPEND(t->grids, t->grid_count, seconds / grid.seconds);
    solution_clear(&solved);
}

/* Leaves the row open for its target. Returns the median in grid solves, and the longest time. */
static double print_group(const char *group, double *longest)
{
    tally t = {0};
    known_cases cases = known_cases_read(group);
    for (int i = 0; i < cases.count; i++) {
        specimen s;
        specimen_read(&s, cases.items[i].path);
        for (int k = 0; k < cases.items[i].run_count; k++)
            add_run(&t, &s, &cases.items[i].runs[k]);
        specimen_clear(&s);
    }
    double grids = rank_value(t.grids, t.grid_count, 0.5);
    printf("| %s | %d | %.2f | %.1f | %.1f | %s | ", group, t.count,
           rank_value(t.seconds, t.count, 0.5) * MILLI, grids, t.longest * MILLI, t.slowest);
    *longest = t.longest;
    free(t.seconds);
    free(t.grids);
    known_cases_clear(&cases);
    return grids;
}

Test(bench, proofs)
{
    double longest;
    print_heading("Proofs",
                  "cases | proofs | median, ms | median, in grids | slowest, ms | which | target");
    double grids = print_group("polynomial", &longest);
    printf("median %g grids: %s |\n", TARGET_GRIDS, verdict(grids <= TARGET_GRIDS));
    print_group("elementary", &longest);
    printf("slowest %g s: %s |\n", TARGET_SECONDS, verdict(longest <= TARGET_SECONDS));
    print_group("many_rows", &longest);
    printf("slowest %g s: %s |\n", TARGET_SECONDS_OF_MANY_ROWS,
           verdict(longest <= TARGET_SECONDS_OF_MANY_ROWS));
}
