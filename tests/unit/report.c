#include "page/report.h"
#include "base/memory.h"
#include "page/html.h"
#include "page/report_dual.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define TWO_MOMENTS "tail x >= 0\nP(x >= 0) = 1\nE[x] = 1\nE[x^2] = 2\n"
#define FIRE                                                                                       \
    "tail x >= 10\nshape convex\n0.039 <= P(x >= 10) <= 0.062\n"                                   \
    "excess: 0.32 <= E[x - 10] <= 1.1\nE[(x - 10)^2] <= 140\n0.0048 <= f(10) <= 0.0073\n"

typedef struct {
    problem problem;
    solution solution;
} solved;

static void solved_init(solved *s, const char *text)
{
    failure f = {0};
    cr_assert(problem_parse(&s->problem, text, strlen(text), "test.tail", &f) &&
                  solution_init(&s->solution, &s->problem, NULL, (solver_options){0}, &f),
              "%s", f.message);
}

static void solved_clear(solved *s)
{
    solution_clear(&s->solution);
    problem_clear(&s->problem);
}

static void expect_phrases(const char *text, report_input in, const char *const *phrases)
{
    static const char *const never[] = {"nan", "<script", "http", "(null)", "inf ", "inf<"};
    solved s;
    solved_init(&s, text);
    in.solution = &s.solution;
    char *page = report_page(&in);
    cr_expect(strstr(page, PAGE_MARK));
    for (; *phrases; phrases++)
        cr_expect(strstr(page, *phrases), "no '%s' for:\n%.200s", *phrases, text);
    for (size_t i = 0; i < sizeof never / sizeof *never; i++)
        cr_expect_null(strstr(page, never[i]), "'%s' for:\n%.200s", never[i], text);
    free(page);
    solved_clear(&s);
}

#define EXPECT_SHOWS(text, in, ...) expect_phrases(text, in, (const char *[]){__VA_ARGS__, NULL})
#define BARE ((report_input){0})

Test(report, rounds_to_the_safe_side_and_states_escaping_mass)
{
    EXPECT_SHOWS(TWO_MOMENTS "maximize P(x >= 1.5)\n", BARE, "\u2264 0.666666667",
                 "escapes to infinity", "carries 0.5 of E[x^2]", "Point masses", "Not proved");
    EXPECT_SHOWS("tail x >= 0\nE[x] <= 1\nmaximize P(x >= 3)\n", BARE, "\u2264 0.333333334");
    EXPECT_SHOWS("tail x >= 0\nE[x] >= 2\nP(x > 3) = 0\nminimize P(x > 0)\n", BARE,
                 "\u2265 0.666666666", "forbids a region", "<td>\u2265 2</td>\n<td>0.3333</td>");
}

Test(report, copes_with_every_status_and_goal)
{
    EXPECT_SHOWS("tail x >= 0\nmaximize P(x > 1)\nfirst: E[x] >= 2\nE[x^2] <= 1\n", BARE,
                 "Infeasible", "<td>first</td>", "Dual function");
    EXPECT_SHOWS("param a = 2\ntail x >= 0\nmaximize P(x > 1)\na <= E[x] <= 1\n", BARE,
                 "Infeasible", "lies above its upper bound");
    EXPECT_SHOWS("tail x >= 0\nmaximize E[x^2]\nE[x] <= 1\n", BARE, "Unbounded", "escapes");
    EXPECT_SHOWS("tail x >= 0\nminimize E[x^3]\nE[x] <= 1\nE[x^2]=inf\n", BARE, "Inexact");
    EXPECT_SHOWS("tail x >= 0\nminimize E[x]\n", BARE, "\u2265 ", "Dual function");
    EXPECT_SHOWS(FIRE "maximize VaR(0.995)\n", BARE, "VaR(0.995) \u2264", "1 \u2212 level");
    EXPECT_SHOWS(FIRE "maximize ES(0.995)\n", BARE, "ES(0.995) \u2264", "ended at t =");
}

Test(report, claims_no_more_than_the_proof)
{
    const char *text = TWO_MOMENTS "maximize P(x >= 3)\n";
    proof both = {.proved = true, .lower = 0.125, .upper = 0.25};
    proof safe = {.proved = true, .lower = NAN, .upper = 0.25};
    proof none = {.lower = 0.125, .upper = NAN};
    fail(&safe.other_side, NOWHERE, "no interior");
    fail(&none.safe_side, NOWHERE, "x < 3");
    EXPECT_SHOWS(text, (report_input){.proof = &both}, "\u2264 0.25<", "in [0.125, 0.25]");
    EXPECT_SHOWS(text, (report_input){.proof = &safe}, "sharp is not proved: no interior");
    EXPECT_SHOWS(text, (report_input){.proof = &none}, "Not proved: x &lt; 3");
}

Test(report, keeps_text_as_text_and_cuts_it_short)
{
    char *text = memory_format("# <script>&\n" TWO_MOMENTS "maximize P(x >= 3)\n#%30000s\n", "");
    EXPECT_SHOWS(text, BARE, "# &lt;script&gt;&amp;", "bytes are not shown");
    free(text);
}

Test(report, draws_the_data_and_a_sweep)
{
    const double values[] = {1, 2, 10, 11, 12, 15, 30, 200};
    const sweep_point points[] = {
        {1, TG_INFEASIBLE, NAN}, {2, TG_OPTIMAL, 0.5}, {3, TG_INEXACT, 0.25}};
    sample s;
    sample_from_values(&s, values, sizeof values / sizeof *values);
    report_input in = {.sample = &s, .sweep_param = "c", .sweep = points, .sweep_count = 3};
    EXPECT_SHOWS(FIRE "param c = 50\nmaximize P(x > c)\n", in, ">data</text>",
                 "The bound against c", "\u201cinfeasible\u201d at 1 of 3 points", "perhaps loose");
    EXPECT_SHOWS("tail x >= 500\nshape convex\nmaximize P(x > 600)\nE[x - 500] <= 1\n", in,
                 "Survival function");
    sample_clear(&s);
}

Test(report, dual_function_is_not_negative_and_touches_zero_at_the_atoms)
{
    static const char *const problems[] = {
        TWO_MOMENTS "maximize P(x > 3)\n", FIRE "maximize E[min(max(x - 50, 0), 150)]\n",
        FIRE "minimize E[log(x)]\n", FIRE "maximize E[atan(x - 30)]\n", FIRE "maximize ES(0.99)\n"};
    for (size_t i = 0; i < sizeof problems / sizeof *problems; i++) {
        enum { POINTS = 100 };
        double lengths[POINTS], values[POINTS], top = 0;
        solved s;
        solved_init(&s, problems[i]);
        for (int k = 0; k < POINTS; k++)
            lengths[k] = 0.01 * pow(1.15, k);
        report_dual_values(&s.solution, lengths, POINTS, values);
        for (int k = 0; k < POINTS; k++) {
            cr_expect_geq(values[k], -1e-12, "problem %zu at %g", i, lengths[k]);
            top = fmax(top, values[k]);
        }
        cr_expect_gt(top, 1e-3, "problem %zu", i);
        const solver_answer *answer = &s.solution.solver.answer;
        cr_expect_gt(answer->atom_count, 0);
        for (int k = 0; k < answer->atom_count; k++)
            if (answer->atoms[k].kind <= TG_JUST_ABOVE) {
                report_dual_values(&s.solution, &answer->atoms[k].length, 1, values);
                cr_expect_float_eq(values[0], 0, 1e-6, "problem %zu, atom %d", i, k);
            }
        solved_clear(&s);
    }
}
