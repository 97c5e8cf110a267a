/* Params at which a formula has no meaning, though simplifying it would hide that. */
#include "emit_support.h"

EMIT_SUITE(read_folds);

/* By `solve` and by the emitted solver: the bound at the defaults, and bad input at each setting.
 */
static void expect_bad_only_at(const char *text, double known, const char *const *settings)
{
    build_problem("p", text);
    expect_answer(TAILGEN " solve p.tail", known);
    expect_answer("p/p", known);
    for (; *settings; settings++) {
        expect_text(run_for(2, TAILGEN " solve p.tail %s", *settings)->err, "p.tail:");
        run_for(2, "p/p %s", *settings);
    }
}

Test(read_folds, an_operand_that_does_not_matter_must_still_be_defined)
{
    expect_bad_only_at("param a = 2\nparam b = 2\nparam c = 2\nsupport [0, 10]\n"
                       "maximize E[x*I(1/c < inf)]\nE[x] <= 2 + 0*log(a)\nE[x] <= 3*(1/b)^0\n",
                       2, (const char *[]){"a=-1", "b=0", "c=0", NULL});
}

Test(read_folds, an_infinite_param_is_not_below_inf)
{
    expect_bad_only_at("param L = 5 in (0, inf]\nparam M = 5 in (0, inf]\n"
                       "param N = -5 in [-inf, 0)\nsupport [0, 10]\nmaximize E[x]\n"
                       "E[x*I(L < inf and N > -inf)] <= 1\nE[x*I(2*M = inf)] <= 0.5\n",
                       1, (const char *[]){"L=inf", "M=inf", "N=-inf", NULL});
}

Test(read_folds, an_infinite_param_does_not_cancel)
{
    expect_bad_only_at("param L = 5 in (0, inf]\nparam M = 5 in (0, inf]\ntail x >= 0\n"
                       "maximize P(x >= 4)\nE[x] <= 1 + 0*L\nE[x^2] + M = inf\n",
                       0.25, (const char *[]){"L=inf", "M=inf", NULL});
}

Test(read_folds, a_row_that_is_switched_off_fixes_no_mean)
{
    expect_bad_only_at("param k = 1\nsupport [0, 10]\nE[x | k > 0] = 5\nmaximize Var[x]\n", 25,
                       (const char *[]){"k=0", NULL});
}

Test(read_folds, another_row_may_fix_the_mean_in_its_place)
{
    build_problem("p", "param k = 0\nsupport [0, 4]\nmaximize Var[x]\n"
                       "I(k > 0)*E[x] = I(k > 0)\nE[x] = 1\n");
    expect_answer(TAILGEN " solve p.tail", 3);
    expect_answer("p/p", 3);
    expect_answer("p/p k=1", 3);
}

/* Var needs the row to be a line. The params are declared only after their use. */
Test(read_folds, an_operand_that_is_always_finite_leaves_no_trace)
{
    build_problem("p", "const w = 0\nsupport [0, 4]\nmaximize Var[x]\n"
                       "E[x + w*k*x^2 + w*log(a)*x^3 + w*(sqrt(b)/(1 + k^2))*x^4] = 1\n"
                       "param k = 1\nparam a = 1 in (0, inf)\nparam b = 1 in [0.5, 2]\n");
    expect_answer(TAILGEN " solve p.tail", 3);
    expect_answer("p/p k=-2", 3);
}

Test(read_folds, a_range_that_is_closed_keeps_its_end_in_doubt)
{
    expect_bad_only_at("support [0, 10]\nmaximize E[x]\nE[x] <= 2 + 0*log(a) + 0*L + 0*N\n"
                       "param a = 1 in [0.0, 2]\nparam L = 1 in (0, inf]\n"
                       "param N = 1 in [-inf, 2)\n",
                       2, (const char *[]){"a=0", "L=inf", "N=-inf", NULL});
}
