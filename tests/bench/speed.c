/* The headline figures: emitted solvers beside the grid, as one param moves. */
#include "comparison.h"
#include "measure.h"

#include <criterion/criterion.h>
#include <math.h>

enum { COLD_SOLVES = 200, WARM_SOLVES = 2200 };
static const double WARM_STEP = 0.01;

#define COLUMNS                                                                                    \
    "problem | start | solver, µs | grid, µs | its simplex alone | its worst error | "           \
    "ratio | target"

typedef struct {
    const char *path;
    span range;
    bool tabulated;
    double cold_target, warm_target; /* 0 for none */
} trial;

static void print_row(specimen *s, const emitted *e, workload w, warmth start, const char *how,
                      double target)
{
    comparison c = compare_with_grid(s, e, &w, start);
    printf("| %s | %s | %.2f | %.0f | %.0f | %.0e | %.0f |", s->name, how, c.seconds * MICRO,
           c.grid.seconds * MICRO, c.grid.simplex_seconds * MICRO, c.grid.error, c.ratio);
    if (target > 0)
        printf(" %.0f: %s", target, verdict(c.ratio >= target));
    printf(" |\n");
    workload_clear(&w);
}

static void run_trial(trial t, double (*curve)(double x, const double *params))
{
    specimen s;
    emitted e;
    solution at_defaults;
    char cold[80];
    specimen_read(&s, t.path);
    s.curve = curve;
    setting defaults = setting_of(&s, "");
    specimen_solve(&s, &defaults, &at_defaults);
    cr_expect_eq(lowered_panel_count(&at_defaults.lowered, TG_NONE) > 0, t.tabulated,
                 "%s changed its kind", s.name);
    solution_clear(&at_defaults);
    emitted_init(&e, &s);
    snprintf(cold, sizeof cold, "cold, %s in [%g, %g]", t.range.param, t.range.low, t.range.high);
    print_row(&s, &e, workload_spread(&s, t.range, COLD_SOLVES), COLD, cold, t.cold_target);
    print_row(&s, &e, workload_single(defaults), COLD, "cold, at the defaults", 0);
    print_row(&s, &e, workload_walk(&s, t.range, WARM_STEP, WARM_SOLVES), WARM, "warm",
              t.warm_target);
    emitted_clear(&e);
    specimen_clear(&s);
}

Test(bench, speed)
{
    print_heading("The benchmark problem", COLUMNS);
    run_trial(
        (trial){SOURCE_DIR "/tests/cases/polynomial/speed.tail", {"c", 0.4, 5.9}, false, 250, 800},
        NULL);
}

Test(bench, elementary)
{
    print_heading("Closed forms", COLUMNS);
    run_trial(
        (trial){SOURCE_DIR "/tests/cases/elementary/chernoff.tail", {"c", 2, 20}, false, 10, 0},
        NULL);
    run_trial((trial){SOURCE_DIR "/tests/cases/elementary/fractional_moment.tail",
                      {"c", 5, 100},
                      false,
                      10,
                      0},
              NULL);
    print_heading("Tabulated functions", COLUMNS);
    run_trial((trial){SOURCE_DIR "/tests/bench/problems/trigger.tail", {"m2", 0.2, 2}, true, 5, 0},
              NULL);
    run_trial((trial){SOURCE_DIR "/tests/bench/problems/weibull.tail", {"c", 10, 60}, true, 5, 0},
              NULL);
}

static double fragility(double x, const double *p)
{
    return 0.5 * erfc(-M_SQRT1_2 * log(x / p[0]) / p[1]);
}

static double weibull(double x, const double *p)
{
    return -expm1(-pow(x / p[0], p[1]));
}

static double logistic(double x, const double *p)
{
    return 1 / (1 + exp(-p[0] * (x - p[1])));
}

#define FITTED SOURCE_DIR "/tests/cases/fitted/"

Test(bench, fitted)
{
    print_heading("Curves that params reshape", COLUMNS);
    run_trial((trial){FITTED "fragility_curve.tail", {"beta", 0.2, 0.8}, true, 10, 10}, fragility);
    run_trial((trial){FITTED "weibull_curve.tail", {"k", 0.7, 4}, true, 10, 10}, weibull);
    run_trial((trial){FITTED "logistic_curve.tail", {"k", 0.05, 1}, true, 10, 10}, logistic);
}
