/* Functions that read well but cannot be served. */
#include "base/memory.h"
#include "formulas.h"
#include "solve/solution.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *function;
    int offset; /* of the culprit within it */
    const char *cause;
} refusal;

static void expect_refused(const refusal *cases, int count, int order)
{
    for (int i = 0; i < count; i++) {
        problem p;
        family m;
        failure f = {0};
        problem_from_text(
            &p, "param k = 2\ntail x >= 0\nshape monotone %d\nmaximize E[%s]\nE[x^2] <= 50\n",
            order, cases[i].function);
        cr_expect_not(family_init(&m, &p, &f), "%s", cases[i].function);
        cr_expect(f.at.line == 4 && f.at.column == (int)sizeof "maximize E[" + cases[i].offset &&
                      strstr(f.message, cases[i].cause),
                  "%s: %d:%d: %s", cases[i].function, f.at.line, f.at.column, f.message);
        family_clear(&m);
        problem_clear(&p);
    }
}

Test(refusals, undefined_functions)
{
    static const refusal cases[] = {{"1 + log(x - 1)", 4, "not positive for x between 0 and 1"},
                                    {"sqrt(5 - x)", 0, "negative for x above 5"},
                                    {"(x - 2)^(1/3)", 7, "negative for x between 0 and 2"},
                                    {"log(cos(x) + 0.5) * I(x < 10)", 0, "between 2.094395102 and"},
                                    {"(-2)^x", 4, "is negative"},
                                    {"log(x - x)", 0, "zero for every x"}};
    expect_refused(cases, LENGTH_OF(cases), 1);
}

Test(refusals, a_pole_under_an_atom)
{
    static const refusal cases[] = {{"log(abs(x - 3))", 0, "undefined at x = 3"}};
    expect_refused(cases, LENGTH_OF(cases), 0);
}

Test(refusals, functions_that_are_not_integrable)
{
    static const refusal cases[] = {{"x^-1.0001", 1, "not integrable near x = 0,"},
                                    {"1/log(x)", 1, "not integrable near x = 1,"},
                                    {"1/(x - 1 - log(x))", 1, "not integrable near x = 1,"},
                                    {"1/(x - exp(x/3))", 1, "not integrable near x = 1.857"},
                                    {"exp(1/(x - 2))", 5, "not integrable near x = 2,"},
                                    {"sin(x)/cos(x) * I(x < 2)", 6, "integrable near x = 1.5707"}};
    expect_refused(cases, LENGTH_OF(cases), 2);
}

Test(refusals, endless_kinks_and_swings)
{
    static const refusal cases[] = {{"abs(sin(x))", 0, "again and again"},
                                    {"1/sin(x)", 1, "again and again"},
                                    {"abs(sin(1/x)) * I(x < 1)", 0, "sign of this near x = 0"},
                                    {"abs(sin(1000*x)) * I(x < 1000)", 0, "more than 1024 zeros"},
                                    {"sin(1/x)", 0, "changes too fast"}};
    expect_refused(cases, LENGTH_OF(cases), 1);
}

Test(refusals, growth_outside_the_scale)
{
    static const refusal cases[] = {{"exp(exp(x))", 0, "could not decide the limit"},
                                    {"x^x", 1, "could not decide the limit"},
                                    {"exp(x*log(1 + x))", 0, "could not decide the limit"},
                                    {"exp(x*sin(x))", 0, "could not decide the limit"}};
    expect_refused(cases, LENGTH_OF(cases), 1);
}

Test(refusals, huge_expansions)
{
    static const refusal cases[] = {
        {"(1 + x + sin(x) + cos(x) + exp(x) + atan(x))^40", 44, "limit of 20000 terms"},
        {"x^1e9", 1, "degree in x"}};
    expect_refused(cases, LENGTH_OF(cases), 1);
}

Test(refusals, a_function_too_long_for_a_solver_to_fit)
{
    problem p;
    family m;
    failure f = {0};
    builder b;
    FILE *out = builder_open(&b);
    for (int i = 1; i <= LIMIT_PROGRAM_STEPS / 5; i++)
        fprintf(out, " + (x/k + %d)^2/%d", i, 1000 + i);
    char *sum = builder_close(&b);
    problem_from_text(&p, "param k = 2\ntail x >= 0\nmaximize E[exp(-(0%s))]\n", sum);
    cr_expect_not(family_init(&m, &p, &f));
    cr_expect(f.at.line == 3 && strstr(f.message, "make them const"), "%s", f.message);
    family_clear(&m);
    problem_clear(&p);
    free(sum);
}
