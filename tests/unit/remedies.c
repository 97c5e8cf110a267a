/* What a message or the manual says to do, done on a problem with a known answer. */
#include "emit_support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

EMIT_SUITE(remedies);

/* Markov's inequality is sharp on the first, and atoms at the ends are worst on the second. */
#define HALF_LINE "support [0, inf)\nE[x] = 1\n"
#define SEGMENT "support [0, 10]\nE[x] = 2\n"

static void expect_advice(const char *text, const char *words)
{
    scratch_write(playground(), "p.tail", text);
    shell_result r = shell_run(playground(), TAILGEN " solve p.tail");
    cr_expect(strstr(r.err, words), "%s=> %s", text, r.err);
    shell_clear(&r);
}

static void expect_maximum(const char *text, double known)
{
    scratch_write(playground(), "p.tail", text);
    const char *bound = text_after(run_for(0, TAILGEN " solve p.tail --json")->out, "\"bound\": ");
    double value = strtod(bound, NULL), size = fabs(known);
    cr_expect(value >= known - 1e-15 * size && value <= known + 1e-7 * size + 1e-39,
              "%s=> %.30s, not %.12g", text, bound, known);
}

/* The sum is sharp here: one law, with 1% at 100, is worst for both. The difference of the two
 * bounds is 0, though the law with 2.5% at 40 gives the objective 40. */
Test(remedies, bounds_on_risk_may_be_added_but_not_subtracted)
{
    expect_advice(HALF_LINE "maximize (0.025*ES(0.975) - 0.01*ES(0.99))/0.015",
                  "Never subtract one");
    expect_advice(HALF_LINE "maximize ES(0.975) + 2*ES(0.99)", "may be added");
    expect_maximum(HALF_LINE "maximize ES(0.975)", 40);
    expect_maximum(HALF_LINE "maximize ES(0.99)", 100);
}

Test(remedies, risk_in_a_constraint)
{
    static const char *const advice = "For VaR(p) <= c write P(x > c) <= 1 - p";
    expect_advice("support [0, 10]\nmaximize E[x]\nVaR(0.9) <= 2", advice);
    expect_advice("support [0, 10]\nmaximize E[x]\n2*VaR(0.9) <= 4", advice);
    expect_maximum("support [0, 10]\nmaximize E[x]\nP(x > 2) <= 1 - 0.9", 0.9 * 2 + 0.1 * 10);
    expect_maximum("support [0, 10]\nmaximize E[10 - x]\nP(x < 8) <= 0.1", 0.9 * 2 + 0.1 * 10);
}

Test(remedies, ratios)
{
    expect_advice(SEGMENT "maximize E[x^2]/E[x]", "'maximize E[g] - r*E[h]'");
    expect_maximum(SEGMENT "maximize E[x^2] - 10*E[x]", 0);
    expect_maximum(SEGMENT "maximize E[x^2] - 9*E[x]", 2);
    expect_advice(SEGMENT "maximize E[x | x > 3]", "'maximize E[(g - r)*I(cond)]'");
    expect_maximum(SEGMENT "maximize E[(x - 11)*I(x > 3)]", 0);
    expect_maximum(SEGMENT "P(x > 3) >= 0.1\nmaximize E[(x - 11)*I(x > 3)]", -0.1);
    expect_maximum(SEGMENT "maximize E[(x - 9)*I(x > 3)]", 0.2);
    expect_advice(SEGMENT "maximize E[x | x > 3]", "write E[g*I(cond)]/q");
    expect_maximum(SEGMENT "P(x > 3) = 0.25\nmaximize E[x*I(x > 3)]/0.25", 8);
    expect_advice("support [0, 10]\nmaximize E[x]\nE[x^2]/E[x] <= 3", "write E[g] <= r*E[h]");
    expect_maximum("support [0, 10]\nmaximize E[x]\nE[x^2] <= 3*E[x]", 3);
}

Test(remedies, products_and_functions_of_means)
{
    expect_advice(SEGMENT "maximize E[x]*E[x^2]", "not just for those of a sweep");
    expect_maximum(SEGMENT "maximize 2*E[x^2]", 40);
    expect_advice(SEGMENT "maximize sqrt(E[x^2]) - E[x]", "If the whole objective is");
    expect_advice("support [0, 10]\nmaximize E[x]\nlog(E[x]) <= 1", "write E[g] <= exp(c)");
    expect_maximum("support [0, 10]\nmaximize E[x]\nE[x] <= exp(1)", 2.718281828459045);
}

/* By Cantelli's inequality the first optimum is 1/10, and its relaxation is a little above. */
Test(remedies, variances)
{
    expect_advice("support (-inf, inf)\n1 <= E[x] <= 2\nVar[x] <= 1\nmaximize P(x >= 5)",
                  "E[(x - lo)*(x - hi)] <= v");
    expect_maximum(
        "support (-inf, inf)\n1 <= E[x] <= 2\nE[(x - 1)*(x - 2)] <= 1\nmaximize P(x >= 5)",
        5.0 / 49);
    expect_advice(SEGMENT "maximize sd(x)", "Var[x], which is its square");
    expect_maximum(SEGMENT "maximize Var[x]", 16);
    expect_advice("support [0, 10]\nVar[x | x > 1] <= 1\nmaximize P(x >= 5)",
                  "E[(x - m)^2 | cond]");
    expect_maximum(
        "support [0, 10]\nE[x | x > 1] = 3\nE[(x - 3)^2 | x > 1] <= 1\nmaximize P(x >= 5)", 0.2);
}

Test(remedies, the_mean_excess_and_the_distribution_function)
{
    expect_advice(SEGMENT "maximize P(x > 4)\ne(4) >= 4", "E[x - t | x > t]");
    expect_maximum(SEGMENT "maximize P(x > 4)\nE[x - 4 | x > 4] >= 4", 0.25);
    expect_advice("tail x >= 0\nshape decreasing\nmaximize P(x > 2)\nF(1) >= 0.9",
                  "P(x > t), which is 1 - F(t)");
    expect_maximum("tail x >= 0\nshape decreasing\nmaximize P(x > 2)\nP(x > 1) <= 1 - 0.9", 0.1);
    expect_advice("tail x <= 0\nshape increasing\nmaximize P(x < -2)\nF(-1) <= 0.1",
                  "P(x <= t), which is F(t)");
    expect_maximum("tail x <= 0\nshape increasing\nmaximize P(x < -2)\nP(x <= -1) <= 0.1", 0.1);
}

/* On the whole line a bound on the mean is not enough, since the other side makes up for it. */
Test(remedies, infinite_bounds)
{
    expect_advice("support (-inf, inf)\nE[x] = 0\nmaximize VaR(0.99)", "bound on E[abs(x)]");
    expect_maximum("support (-inf, inf)\nE[x] = 0\nE[abs(x)] <= 1\nmaximize VaR(0.99)", 50);
    expect_advice("support (-inf, inf)\nE[x] = 0\nmaximize ES(0.99)", "bound on E[abs(g)]");
    expect_maximum("support (-inf, inf)\nE[x] = 0\nE[abs(x)] <= 1\nmaximize ES(0.99)", 50);
    expect_advice("tail x >= 0\nmaximize ES(0.99)", "'P(x > b) = 0'");
    expect_maximum("tail x >= 0\nP(x > 7) = 0\nmaximize ES(0.99)", 7);
    expect_advice("tail x >= 0\nmaximize E[x^-0.5]", "upper bound on the density");
    expect_maximum("tail x >= 0\nshape decreasing\nf(0) <= 1\nmaximize E[x^-0.5]", 2);
    expect_maximum("tail x >= 0\nE[abs(x^-0.5)] <= 3\nmaximize E[x^-0.5]", 3);
}

Test(remedies, functions_that_are_refused)
{
    expect_advice("support [1, 5]\nmaximize E[log(x - 2)]", "switch it off there");
    expect_maximum("support [1, 5]\nmaximize E[log(x - 2)*I(x > 2.1)]", 1.0986122886681098);
    expect_advice("support [1, 5]\nmaximize E[-log(x - 2)*I(x > 2)]", "give a shape");
    expect_maximum("support [1, 3]\nshape decreasing\nmaximize E[-log(x - 2)*I(x > 2)]",
                   0.5671432904097838); /* the t with t + log(t) = 0 */
    expect_maximum("tail x >= 1\nmaximize E[I(abs(x - 2) > 0.5)/(x - 2)]", 2);
    expect_maximum("tail x >= 1\nmaximize E[abs(sin(x))*I(x <= 100)]", 1);
    expect_maximum("tail x >= 1\nmaximize E[x^x*I(x < 5)]", 3125);
    expect_maximum("tail x >= 1\nE[exp(x)] <= 9\n"
                   "maximize E[abs(3*exp(x - log(3)) - 3*(x - log(3)) - 3)]",
                   9);
}

Test(remedies, atoms_at_an_end)
{
    expect_maximum("tail x >= 0\nE[log(x)] >= 0\nmaximize P(x = 0)", 0);
    expect_maximum("tail x >= 0\nE[log(x)*I(x > 0)] >= 0\nmaximize P(x = 0)", 1);
    expect_maximum("support [0, 1]\nmaximize P(x = 0)", 1);
    expect_maximum("support (0, 1]\nmaximize P(x = 0)", 0);
    expect_maximum("support [0, 1]\nshape decreasing\nmaximize P(x = 0 or x = 1)", 0);
    expect_maximum("support [0, 1]\nshape unimodal at 0\nmaximize P(x = 0)", 1);
    expect_maximum("support (0, 1]\nshape unimodal at 0\nmaximize P(x = 0)", 0);
}

#define FROM_DATA "tail x >= 10\nP(x >= 10) from data\n"
#define SOLVE_ON_DATA TAILGEN " solve p.tail --data '" SOURCE_DIR "/examples/danish-fire.csv'"

/* A band alone would reach the level 0.9975, but not one that shares its confidence. */
Test(remedies, a_band_is_offered_only_where_it_is_enough)
{
    scratch_write(playground(), "p.tail", FROM_DATA "maximize VaR(0.997)");
    expect_text(run_for(1, SOLVE_ON_DATA)->err, "'band from data' would keep");
    scratch_write(playground(), "p.tail", FROM_DATA "maximize VaR(0.997)\nband from data");
    expect_text(run_for(0, SOLVE_ON_DATA)->out, "upper bound  263.25");
    scratch_write(playground(), "p.tail", FROM_DATA "maximize VaR(0.9975)");
    expect_text(run_for(1, SOLVE_ON_DATA)->err, "needs about 2300 observations");
}
