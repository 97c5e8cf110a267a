/* Emitted solvers at params that differ in kind from the defaults. Where doubles cannot decide, a
 * solver may be inexact, but it must claim nothing false. */
#include "emit_support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

EMIT_SUITE(emit_far_params);

static const char *answer_at(const char *settings)
{
    return run_for(0, "problem/problem --json %s; test $? != 2", settings)->out;
}

static void expect_safe(const char *settings, int sense, double known)
{
    expect_safe_answer(answer_at(settings), sense, known, settings);
}

static void expect_decided(const char *settings, int sense, double known)
{
    const char *json = answer_at(settings);
    cr_expect_null(strstr(json, "\"inexact\""), "%s is inexact", settings);
    expect_safe_answer(json, sense, known, settings);
}

Test(emit_far_params, a_wave_in_an_exponent_does_not_cancel_against_its_negative)
{
    build_problem("problem", "param k = 0\ntail x >= 0\nmaximize E[sinh(k*x*sin(x))]\nE[x] <= 1\n");
    expect_safe("k=0.001", 1, INFINITY);
}

/* The least of v^p log(v) is -1/(e p), at v = exp(-1/p). */
Test(emit_far_params, a_turn_is_found_nearer_to_the_end_than_any_double)
{
    build_problem("problem", "param p = 0.5\nsupport [0, 1)\nminimize E[(1 - x)^p*log(1 - x)]\n");
    expect_decided("p=0.5", -1, -2 / exp(1));
    expect_safe("p=0.02", -1, -50 / exp(1));
    expect_safe("p=0.001", -1, -1000 / exp(1));
}

/* The uniform law gives 1/(1 + p). */
Test(emit_far_params, a_power_that_is_barely_integrable_keeps_all_its_area)
{
    build_problem("problem",
                  "param p = 0.5\nsupport [0, 1)\nshape decreasing\nmaximize E[(1 - x)^p]\n");
    expect_decided("p=-0.9999999999999", 1, 1 / (1 - 0.9999999999999));
}

/* At v = 1 the law is the point 1. */
#define MOMENTS "param v = 2\nsupport [0, inf)\nE[x] = 1\nE[x^2] <= v\n"

Test(emit_far_params, a_row_that_escaping_mass_would_meet_needs_room)
{
    static const char *const problems[] = {
        MOMENTS "maximize P(x >= 1)\nE[x^3] >= 5\n",
        MOMENTS "maximize P(x >= 1)\nE[x^3] = 5\n",
        MOMENTS "maximize P(x >= 1)\nE[x^3] = inf\n",
        MOMENTS "maximize P(x >= 1)\nE[x^3] <= 10\nE[x^4] >= 50\n",
    };
    for (size_t i = 0; i < sizeof problems / sizeof *problems; i++) {
        build_problem("problem", problems[i]);
        expect_decided("v=2", 1, 1);
        expect_safe("v=1", 1, NAN);
    }
}

Test(emit_far_params, an_objective_without_a_bound_needs_room)
{
    build_problem("problem", MOMENTS "maximize E[x^4]\nE[x^3] <= 5\n");
    expect_decided("v=2", 1, INFINITY);
    expect_safe("v=1", 1, 1);
}

/* The second row is idle at all of these params, which leaves Gauss's bound. */
Test(emit_far_params, a_formula_that_fails_only_at_the_mode_makes_no_param_bad)
{
    const double gauss = 1 - 1 / sqrt(3);
    build_problem("problem", "param k = 1\nparam p = 0.5\nsupport (-inf, inf)\n"
                             "shape unimodal at 0\nmaximize P(abs(x) > 1)\n"
                             "E[x^2] <= 1\nE[k/abs(x)^p] <= 2\n");
    expect_decided("p=0.5", 1, gauss);
    expect_safe("p=-0.5", 1, gauss);
    expect_safe("k=0", 1, gauss);
    run_for(2, "problem/problem p=1.5");
}

Test(emit_far_params, a_formula_that_always_fails_at_the_mode_is_refused)
{
    scratch_write(playground(), "problem.tail",
                  "param k = 1\nsupport (-inf, inf)\nshape unimodal at 0\n"
                  "maximize E[sin(k*x)/x]\n");
    expect_text(run_for(2, TAILGEN " gen problem.tail -o out")->err, "fails at the mode");
}
