/* Params at which the formulas of an emitted solver could mislead it. */
#include "emit_support.h"

#include <math.h>
#include <stdlib.h>

EMIT_SUITE(emit_assumptions);

static void expect_no_bound(const char *command)
{
    const char *answer = run_for(3, "%s --json", command)->out;
    expect_text(answer, "\"status\": \"inexact\"");
    expect_text(answer, "\"bound\": null");
}

/* Solves, and has `verify` prove the answer. */
static void expect_verified(const char *name, const char *settings, int status)
{
    run_for(status, "%s/%s %s --json > result.json", name, name, settings);
    expect_text(run_for(0, TAILGEN " verify %s.tail result.json", name)->out, "Proved");
}

/* 3*sqrt(2) = 4.24264068711928514..., between the two doubles. */
Test(emit_assumptions, cuts_an_ulp_apart_are_told_apart)
{
    build_problem("ulp", "param v = 4\nparam b = 7\ntail x >= 0\nmaximize P(x > 3*sqrt(v))\n"
                         "P(x > b) <= 0.01\n");
    expect_answer("ulp/ulp v=2 b=4.242640687119286", 1);
    expect_answer("ulp/ulp v=2 b=4.242640687119285", 0.01);
    expect_answer("ulp/ulp b=6", 0.01);
}

/* The two doubles lie on either side of e, within the error allowed to libm's exp. The optimum is
 * 0.01 at the first and 1 at the second, and the gap must cover both. */
Test(emit_assumptions, a_tie_in_doubt_gives_a_bound_for_either_order)
{
    static const char *const doubles[] = {"2.718281828459045", "2.7182818284590455"};
    build_problem("tie", "param v = 1\nparam b = 7\ntail x >= 0\nmaximize P(x > exp(v))\n"
                         "P(x > b) <= 0.01\n");
    for (size_t i = 0; i < sizeof doubles / sizeof *doubles; i++) {
        const char *answer = run_for(3, "tie/tie b=%s --json", doubles[i])->out;
        expect_bound(text_after(answer, "\"bound\": "), 1);
        cr_expect_geq(strtod(text_after(answer, "\"gap\": "), NULL), 0.99);
    }
    expect_answer("tie/tie b=2.71828182845", 0.01);
}

Test(emit_assumptions, a_tie_in_doubt_costs_nothing_where_no_row_jumps)
{
    build_problem("smooth", "param v = 1\nparam b = 7\ntail x >= 0\nshape decreasing\n"
                            "maximize P(x > exp(v))\nP(x > b) <= 0.01\nE[x] <= 1\n");
    expect_answer("smooth/smooth b=2.718281828459045", 0.01);
}

Test(emit_assumptions, four_ties_in_doubt_give_no_bound)
{
    build_problem("ties", "param v = 1\nparam b = 2\nparam last = 8\ntail x >= 0\n"
                          "maximize E[I(x > exp(v)) + I(x > 2*exp(v)) + I(x > 4*exp(v)) + "
                          "I(x > 8*exp(v))]\n"
                          "E[I(x > b) + I(x > 2*b) + I(x > 4*b) + I(x > last*b)] <= 0.01\n");
    expect_no_bound("ties/ties b=2.718281828459045");
    /* With three, all the mass may lie between the first two cuts, where the row is 0. */
    const char *answer = run_for(3, "ties/ties b=2.718281828459045 last=7 --json")->out;
    double bound = strtod(text_after(answer, "\"bound\": "), NULL);
    cr_expect(bound >= 1 && bound < 1.02, "%g", bound);
}

Test(emit_assumptions, a_whole_exponent_takes_a_negative_base)
{
    build_problem("power", "param p = 2 in [1, 4]\ntail x >= -5\nmaximize E[x^p]\n"
                           "P(x >= -5) = 1\nP(x > 2) = 0\n");
    expect_answer("power/power p=2", 25);
    expect_answer("power/power p=3", 8);
    expect_text(run_for(2, "power/power p=2.5")->err, "undefined");
}

/* The optimum is 1, from x < -3. The formula for the kink knows only x > 3. */
Test(emit_assumptions, a_kink_that_needs_a_positive_base_gives_no_bound)
{
    build_problem("kink", "param p = 2 in [1, 4]\ntail x >= -5\nshape decreasing\n"
                          "P(x >= -5) = 1\nE[x] = -3\nmaximize P(x^p > 9)\n");
    expect_no_bound("kink/kink");
}

Test(emit_assumptions, a_function_undefined_behind_max_is_a_bad_param)
{
    build_problem("hidden", "param c = 0\ntail x >= 1\nshape decreasing\nP(x >= 1) = 1\n"
                            "E[x] = 2.5\nP(x > 20) = 0\nmaximize E[max(log(x - c), 0)]\n");
    /* The logarithm is concave, so the worst tail is flat on [1, 4]. */
    expect_answer("hidden/hidden", 4 * log(4) / 3 - 1);
    expect_text(run_for(2, "hidden/hidden c=3")->err, "undefined");
    expect_text(run_for(2, "hidden/hidden c=1.0000000000000002")->err, "undefined");
}

/* The double 0.1 lies above 1/10, where this problem is unbounded. */
Test(emit_assumptions, verify_reads_a_default_as_the_solver_does)
{
    build_problem("moment", "param k = 0.1\ntail x >= 1\nshape decreasing\n"
                            "maximize E[x^(2 + k)]\nE[x^2.1] <= 5\n");
    expect_answer("moment/moment k=0.1", 5);
    expect_verified("moment", "k=0.1", 0);
    expect_verified("moment", "k=0.10000000000000002", 1);
    scratch_write(playground(), "false.json",
                  "{\"status\": \"unbounded\", \"bound\": null, \"params\": {\"k\": 0.1}}");
    expect_text(run_for(1, TAILGEN " verify moment.tail false.json")->out, "Refuted");
}

/* The double 0.3 lies below the cut 3/10, where the optimum is 1. No default or range names it. */
Test(emit_assumptions, verify_reads_a_param_at_a_cut_as_the_solver_does)
{
    build_problem("cut", "param c = 2\ntail x >= 0\nmaximize P(x > c)\nP(x > 0.3) <= 0.01\n");
    expect_answer("cut/cut c=0.3", 0.01);
    expect_verified("cut", "c=0.3", 0);
    run_for(0, "sed 's/\"c\": [0-9.]*/\"c\": 0.29999999999999993/' result.json > false.json");
    expect_text(run_for(1, TAILGEN " verify cut.tail false.json")->out, "Refuted");
    expect_answer("cut/cut c=0.29999999999999993", 1);
}
