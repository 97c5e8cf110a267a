/* From a large file of losses to a bound, as one command. */
#include "base/memory.h"
#include "calibrate/random.h"
#include "measure.h"
#include "support.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

enum { RUNS = 2 };

static const char PROBLEM[] = "const a = quantile(0.8)\ntail x >= a\nshape convex\n"
                              "maximize P(x >= 50)\nP(x >= a) from data\nE[x - a] from data\n"
                              "E[(x - a)^2] from data\nf(a) from data\nf'(a) from data\n";

static void write_losses(const char *folder, int rows)
{
    random_source source = {1};
    char *path = memory_format("%s/losses.csv", folder);
    FILE *out = fopen(path, "w");
    cr_assert_not_null(out);
    fprintf(out, "claim,loss\n");
    for (int i = 0; i < rows; i++)
        fprintf(out, "%d,%.6f\n", i + 1, exp(random_normal(&source)));
    cr_assert_eq(fclose(out), 0);
    free(path);
}

Test(bench, calibration)
{
    char *folder = scratch_new();
    scratch_write(folder, "losses.tail", PROBLEM);
    print_heading("Calibrating", "rows | time, s | µs a row | peak memory, MB");
    for (int rows = 250000; rows <= 4000000; rows *= 4) {
        write_losses(folder, rows);
        command_cost cost = command_measure(
            folder, "exec " TAILGEN " solve losses.tail --data losses.csv --column loss >log 2>&1",
            RUNS);
        printf("| %d | %.2f | %.2f | %.0f |\n", rows, cost.seconds, cost.seconds / rows * MICRO,
               cost.peak_megabytes);
    }
    scratch_remove(folder);
}
