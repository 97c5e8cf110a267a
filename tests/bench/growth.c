/* How a solver grows with the problem. The constraints are those that an exponential meets within
 * 2%: its mass, its second moment, and exceedances and layers at evenly spaced points. */
#include "base/memory.h"
#include "comparison.h"
#include "measure.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

enum { COLD_SOLVES = 20, WARM_SOLVES = 200 };
static const double SLACK = 0.02, LAST_POINT = 6;
static const span RANGE = {"c", 1, 8};

#define COLUMNS                                                                                    \
    "D | constraints | cold, µs | warm, µs | grid, µs | cold ratio | workspace, KiB | "         \
    "code, KiB"

static char *family_member(int order, int constraints)
{
    builder text;
    FILE *out = builder_open(&text);
    fprintf(out,
            "param c = 4\ntail x >= 0\nshape monotone %d\nmaximize E[max(x - c, 0)]\n"
            "P(x >= 0) = 1\nE[x^2] <= %g\n",
            order, 2 * (1 + SLACK));
    for (int i = 1; i <= constraints - 2; i++) {
        double point = round(100 * LAST_POINT * i / (constraints - 2)) / 100, truth = exp(-point);
        fprintf(out, "%.4g <= ", truth * (1 - SLACK));
        if (i % 2)
            fprintf(out, "P(x >= %g)", point);
        else
            fprintf(out, "E[max(x - %g, 0)]", point);
        fprintf(out, " <= %.4g\n", truth * (1 + SLACK));
    }
    return builder_close(&text);
}

static void print_member(int order, int constraints)
{
    specimen s;
    emitted e;
    char *text = family_member(order, constraints);
    char *name = memory_format("order %d with %d constraints", order, constraints);
    specimen_parse(&s, name, text);
    emitted_init(&e, &s);
    workload spread = workload_spread(&s, RANGE, COLD_SOLVES);
    workload walk = workload_walk(&s, (span){RANGE.param, 3.5, 4.5}, 0.01, WARM_SOLVES);
    comparison cold = compare_with_grid(&s, &e, &spread, COLD);
    printf("| %d | %d | %.1f | %.1f | %.0f | %.1f | %.1f | %.1f |\n", order, constraints,
           cold.seconds * MICRO, emitted_seconds(&e, &walk, WARM) * MICRO,
           cold.grid.seconds * MICRO, cold.ratio, (double)e.adapter->workspace_bytes / 1024,
           (double)emitted_code_bytes(&e) / 1024);
    workload_clear(&spread);
    workload_clear(&walk);
    emitted_clear(&e);
    specimen_clear(&s);
    free(name);
    free(text);
}

Test(bench, growth)
{
    static const int counts[] = {5, 10, 20, 35, 50}, orders[] = {2, 3, 5, 8, 12};
    print_heading("More constraints", COLUMNS);
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        print_member(2, counts[i]);
    print_heading("Higher orders", COLUMNS);
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++)
        print_member(orders[i], 5);
}
