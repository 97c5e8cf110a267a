#include "explain/explain.h"
#include "algebra/ball.h"
#include "base/memory.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void parse(problem *p, const char *text)
{
    failure f = {0};
    cr_assert(problem_parse(p, text, strlen(text), "test.tail", &f), "%s\n%s", f.message, text);
}

static char *explained(const char *text, const char *setting, bool as_json)
{
    problem p;
    failure f = {0};
    builder b;
    const expr *settings[8] = {NULL};
    parse(&p, text);
    cr_assert(!setting || problem_parse_setting(&p, &p.pool, setting, settings, &f));
    cr_assert(explain_print(builder_open(&b), &p, settings, as_json, &f), "%s", f.message);
    problem_clear(&p);
    return builder_close(&b);
}

static json_t *explanation(const char *text)
{
    char *printed = explained(text, NULL, true);
    json_t *root = json_loads(printed, 0, NULL);
    cr_assert(root, "not JSON: %s", printed);
    free(printed);
    return root;
}

/* Line breaks and runs of spaces count as one space. */
static void expect_phrases(const char *text, const char *setting, const char *const *phrases)
{
    char *printed = explained(text, setting, false), *end = printed;
    for (const char *c = printed; *c; c++)
        if (!strchr(" \n", *c))
            *end++ = *c;
        else if (end > printed && end[-1] != ' ')
            *end++ = ' ';
    *end = 0;
    for (; *phrases; phrases++)
        cr_expect(strstr(printed, *phrases), "no '%s' in: %s", *phrases, printed);
    free(printed);
    json_decref(explanation(text));
}

#define EXPECT_SAYS(text, ...) expect_phrases(text, NULL, (const char *[]){__VA_ARGS__, NULL})

Test(explain, prints_the_papers_rows_for_power_moments)
{
    EXPECT_SAYS("param c = 5 in (0, inf)\ntail x >= 0\nshape convex\nmaximize P(x >= c)\n"
                "E[x^2] <= 1\nf(0) <= 1\nf'(0) >= -1\n",
                "D = 2, J = 2", "H(u) = I(u > c)*(u - c)^2/2", "G1(u) = u^4/12", "G2(u) = u ",
                "G3(u) = -1", "c = 5 (the default)", "M = G1", "M = G3", "lambda_3,M = -1",
                "positive infimum: holds for G3");
}

/* A printed formula is in the problem language, so its value is read back as a const. */
static double printed_value(const json_t *root, const char *consts, double u)
{
    builder b;
    FILE *out = builder_open(&b);
    const char *name;
    json_t *cuts = json_object_get(root, "cuts"), *value;
    const json_t *objective = json_array_get(json_object_get(root, "rows"), 0);
    fprintf(out, "%sconst u = %g\n", consts, u);
    json_object_foreach (cuts, name, value)
        fprintf(out, "const %s = %s\n", name, json_string_value(value));
    fprintf(out, "tail x >= %s\nmaximize E[x]\n",
            json_string_value(json_object_get(objective, "formula")));
    char *text = builder_close(&b);
    problem p;
    parse(&p, text);
    double result = expr_approximate(p.threshold);
    problem_clear(&p);
    free(text);
    return result;
}

/* Gauss's two-point rule, on steps that every cut of the test falls between. */
static double integrated(problem *p, const expr *const *values, double u)
{
    const double step = 1.0 / 64, a = expr_approximate(values[0]);
    const expr *g = expr_substitute(&p->pool, p->objective.argument, NULL, values);
    double sum = 0;
    for (int i = 0; i * step < u; i++)
        for (int side = -1; side <= 1; side += 2) {
            double t = (i + 0.5 + side * sqrt(1.0 / 12)) * step;
            const expr *value = expr_substitute(&p->pool, g, expr_double(&p->pool, a + t), NULL);
            sum += step / 2 * pow(u - t, 2) / 2 * expr_approximate(value);
        }
    return sum / (u * u);
}

Test(explain, formulas_hold_for_every_order_of_the_cuts)
{
    static const char *const functions[] = {
        "min(max(x - c, 0), d)", "abs(x - c)*I(x < d)*exp(-x/d)",
        "I(c < x <= d)*log(x + 1)/(x + 1)", "sqrt(9 - x)*I(x < d) + sin(x)*I(x > c)",
        "I(x < 4)*(x - 5)^(-2) + max(x, c, d)"};
    static const double params[][3] = {{1, 2, 3}, {2, 0.5, 4}, {1, 4, 2}, {3, 1, 1.5}, {0, 2, 2}};
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        char *text = memory_format("param a = 1\nparam c = 2\nparam d = 3\ntail x >= a\n"
                                   "shape monotone 3\nweight 1\nmaximize E[%s]\n",
                                   functions[i]);
        json_t *root = explanation(text);
        problem p;
        parse(&p, text);
        for (size_t k = 0; k < sizeof params / sizeof *params; k++) {
            const double *v = params[k];
            const expr *values[] = {expr_double(&p.pool, v[0]), expr_double(&p.pool, v[1]),
                                    expr_double(&p.pool, v[2])};
            char *consts =
                memory_format("const a = %g\nconst c = %g\nconst d = %g\n", v[0], v[1], v[2]);
            for (int n = 0; n < 4; n++) {
                double u = 0.5 + 1.5 * n;
                cr_expect_float_eq(printed_value(root, consts, u), integrated(&p, values, u), 1e-7,
                                   "%s at params %zu, u = %g", functions[i], k, u);
            }
            free(consts);
        }
        problem_clear(&p);
        json_decref(root);
        free(text);
    }
}

Test(explain, gives_exact_limits_and_redundant_rows)
{
    const char *text = "tail x >= 0\nshape decreasing\nmaximize E[sqrt(2*x^2 + 1)]\n"
                       "mean: E[3*x] <= 1\nhigh: E[x^3] >= 50\n";
    EXPECT_SAYS(text, "J(inf) = {G2}", "G2 (high): It outgrows", "M = G1",
                "lambda_M = sqrt(2)/3 = [0.4714045207910316829", "[tabulated]",
                "integral(sqrt(2*x^2 + 1), x, 0, u)", "polynomial panels");
    json_t *root = explanation(text);
    double lambda = 0;
    int panels = 0;
    cr_expect_eq(json_unpack(root, "{s{s{s[{s{sF}}]}} s[{s{si}}]}", "limits", "infinity", "rows",
                             "lambda", "value", &lambda, "rows", "table", "panels", &panels),
                 0);
    cr_expect_float_eq(lambda, sqrt(2) / 3, 1e-15);
    cr_expect_gt(panels, 0);
    json_decref(root);
}

Test(explain, says_where_a_limit_is_infinite_or_undecided)
{
    EXPECT_SAYS("tail x >= 0\nmaximize E[x^2]\nE[x] <= 1\n", "lambda_M = inf", "H outgrows");
    EXPECT_SAYS("tail x >= 0\nminimize E[x^2]\nE[x] = 1\n", "H(u) = -u^2", "lambda_M = -inf",
                "minus the objective");
    EXPECT_SAYS("tail x >= 0\nshape decreasing\nmaximize E[1/sqrt(x)]\n",
                "H ~ 2/sqrt(u) lambda_M = inf", "locally bounded: fails");
    EXPECT_SAYS("tail x >= 0\nmaximize E[x*sin(x)]\nE[x] <= 1\nE[x*cos(x)] <= 1\n",
                "lambda_M could not be decided", "lambda_jM exists: not established for G2",
                "above or below: not established for G2");
    EXPECT_SAYS("tail x >= 0\nmaximize E[exp(exp(x))]\n", "H(u) = exp(exp(u))",
                "The limits could not be decided, at line 2");
}

Test(explain, follows_the_params_that_decide_the_dominant_row)
{
    const char *text = "param k = 0.25\ntail x >= 0\nshape decreasing\nmaximize P(x > 3)\n"
                       "E[exp(k*x)] <= 2\nE[exp(x/2)] <= 3\n";
    EXPECT_SAYS(text, "needs k != 0", "Other values of k may change", "M = G2");
    expect_phrases(text, "k=1", (const char *[]){"k = 1 Other", "M = G1", NULL});
}

Test(explain, names_the_case_of_the_corollary)
{
    EXPECT_SAYS("tail x >= 0\nmaximize E[x]\nE[x] <= 1\nE[x^2] = inf\n", "Case 3");
    EXPECT_SAYS("tail x >= 0\nmaximize E[x^2]\nE[x] <= 1\nE[x^3] = inf\n", "Case 1");
    EXPECT_SAYS("tail x >= 0\nmaximize E[x^4]\nE[x] <= 1\nE[x^3] = inf\n", "Case 2");
    EXPECT_SAYS("tail x >= 0\nmaximize P(x > 1)\nE[x^2] <= 1\nE[x] = inf\n", "is infeasible");
    EXPECT_SAYS("tail x >= 0\nminimize E[x^3]\nE[x] <= 1\nE[x^2] = inf\n", "may not be sharp");
}

Test(explain, judges_semicontinuity_and_forbidden_regions)
{
    EXPECT_SAYS("tail x >= 0\nmaximize P(x >= 2)\nP(x > 1) <= 0.5\n",
                "lower semicontinuous and locally bounded: holds",
                "upper semicontinuous and locally bounded: holds");
    EXPECT_SAYS("tail x >= 0\nmaximize P(x > 2)\nP(x > 1) >= 0.5\n",
                "lower semicontinuous and locally bounded: fails for G1",
                "upper semicontinuous and locally bounded: fails");
    EXPECT_SAYS("tail x >= 0\nshape convex\nmaximize E[x]\nP(x > 5) = 0\n", "x in (5, inf)",
                "must vanish: G1", "No tail may end here");
}

Test(explain, falls_back_on_the_params_in_hand)
{
    EXPECT_SAYS("param k = 2\ntail x >= 0\nshape decreasing\nmaximize P(x^3 + x > k)\n",
                "hold only at the params below", "I(u > 1)*(u - 1)");
    EXPECT_SAYS("param k = 2\ntail x >= 0\nshape decreasing\nmaximize E[exp(-k*x^2)]\n",
                "integral(exp(-k*x^2), x, 0, u)", "tabulated");
}

Test(explain, keeps_its_own_names_apart_from_the_params)
{
    EXPECT_SAYS("param u = 2\nparam c1 = 1\nparam s = 0.9\ntail x >= c1\nshape decreasing\n"
                "maximize ES(s)\nE[max(x - u, 0)] <= 1\n",
                "I(u_ > s_)*(u_ - s_)^2/2", "c1_ = max(");
}

Test(explain, leaves_out_what_is_too_long)
{
    builder b;
    FILE *out = builder_open(&b);
    fputs("param q = 0.5\ntail x >= 1\nshape monotone 12\nE[x^q*log(x)^12] <= 9\nE[x^40] <= 9\n"
          "maximize E[0",
          out);
    for (int i = 0; i < 60; i++)
        fprintf(out, " + max(x - %d, 0)", i);
    fputs("]\n", out);
    char *text = builder_close(&b);
    EXPECT_SAYS(text, "H(u) has too many", "G1(u) has too many", "G2(u) = ", "M = G2");
    free(text);
}

Test(explain, prints_nothing_for_a_bad_problem)
{
    problem p;
    failure f = {0};
    builder b;
    parse(&p, "tail x >= 0\nshape convex\nmaximize E[1/(x - 2)]\n");
    cr_expect_not(explain_print(builder_open(&b), &p, NULL, false, &f));
    char *printed = builder_close(&b);
    cr_expect_str_empty(printed);
    cr_expect_eq(f.at.line, 3);
    free(printed);
    problem_clear(&p);
}
