#include "algebra/print.h"
#include "base/memory.h"
#include "read/problem.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static const expr_names names = {"x", (const char *const[]){"a", "b"}};

static const expr *parse(problem *p, const char *function)
{
    char *text = memory_format("param a = 1\nparam b = 1\ntail x >= 0\nmaximize E[%s]", function);
    failure f = {0};
    cr_assert(problem_parse(p, text, strlen(text), "t", &f), "%s: %s", function, f.message);
    free(text);
    return p->objective.argument;
}

static void expect_printed(const char *function, const char *expected)
{
    problem p;
    char *text = expr_text(parse(&p, function), &names);
    cr_expect_str_eq(text, expected, "%s printed as %s", function, text);
    free(text);
    problem_clear(&p);
}

Test(print, keeps_what_is_well_written)
{
    static const char *const cases[] = {
        "0",
        "-1",
        "100",
        "1e7",
        "0.039",
        "-2.5e-9",
        "1/3",
        "0.1234567890123456789012345",
        "x - a + 1",
        "-x^2",
        "(-x)^2",
        "(-2)^x",
        "x/2",
        "1.5*x",
        "2*x/3",
        "x/(3*a)",
        "0.5/x",
        "1/x^2",
        "1/(1/x)",
        "1/0",
        "(x + 1)/(a*b)",
        "x^a^b",
        "(x^a)^b",
        "x^(-a)",
        "x^(1/3)",
        "x^1.5",
        "(1/3)^x",
        "sqrt(x)^3",
        "1/sqrt(x + 1)",
        "exp(-x/10)*sin(pi*x)",
        "min(x, a, b)",
        "min(max(x - a, 0), b)",
        "I(x >= a + 1)",
        "I(x < -2)",
        "I(x > 0)",
        "I(x^2 > x - 1)",
        "I(a >= b)",
        "quantile(0.9)",
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_printed(cases[i], cases[i]);
}

Test(print, tidies_the_rest)
{
    expect_printed("((x)) + (-3)*(a)", "x - 3*a");
    expect_printed("2*x*3", "6*x");
    expect_printed("x - (a - b)", "x - a + b");
    expect_printed("x^-1*a/b", "a/(x*b)");
    expect_printed("x^0.5", "sqrt(x)");
    expect_printed("I(a - x > 0)", "I(x < a)");
    expect_printed("2^-100", "1/1267650600228229401496703205376");
}

Test(print, names_the_variable_and_shows_a_root)
{
    problem p;
    const expr *function = parse(&p, "x^2 - 2");
    const expr *root = expr_root(&p.pool, function, expr_fraction(&p.pool, 1414, 1000)->number,
                                 expr_fraction(&p.pool, 1, 100)->number);
    char *in_u = expr_text(function, &(expr_names){"u", NULL}), *near = expr_text(root, NULL);
    cr_expect_str_eq(in_u, "u^2 - 2");
    cr_expect_str_eq(near, "root(x^2 - 2, near 1.414)");
    free(in_u);
    free(near);
    problem_clear(&p);
}

static int pick(unsigned *seed, int count)
{
    return rand_r(seed) % count;
}

/* A rational function with switches, so that it has an exact value at a rational point. */
static const expr *random_expr(expr_pool *pool, unsigned *seed, int depth)
{
    if (depth == 0 || pick(seed, 6) == 0) {
        int leaf = pick(seed, 5), top = pick(seed, 13) - 6;
        if (leaf < 2)
            return expr_param(pool, leaf);
        return leaf == 2 ? expr_x(pool) : expr_fraction(pool, top, 1 + pick(seed, 5));
    }
    static const expr_kind kinds[] = {EXPR_ADD, EXPR_ADD, EXPR_MUL,      EXPR_MUL,
                                      EXPR_MUL, EXPR_POW, EXPR_POW,      EXPR_MIN,
                                      EXPR_MAX, EXPR_ABS, EXPR_POSITIVE, EXPR_NONNEGATIVE};
    expr_kind kind = kinds[pick(seed, sizeof kinds / sizeof *kinds)];
    const expr *left = random_expr(pool, seed, depth - 1);
    if (pick(seed, 4) == 0)
        left = expr_neg(pool, left);
    if (kind == EXPR_POW)
        return expr_pow_si(pool, left, pick(seed, 6) - 2);
    if (kind == EXPR_ABS || kind == EXPR_POSITIVE || kind == EXPR_NONNEGATIVE)
        return expr_call(pool, kind, left);
    return expr_apply(pool, kind, left, random_expr(pool, seed, depth - 1));
}

static const expr *value_of(expr_pool *pool, const expr *e)
{
    const expr *params[] = {expr_fraction(pool, -5, 11), expr_fraction(pool, 17, 13)};
    return expr_substitute(pool, e, expr_fraction(pool, 19, 7), params);
}

Test(print, reads_back_as_the_same_function)
{
    unsigned seed = 1;
    int compared = 0;
    for (int i = 0; i < 3000; i++) {
        expr_pool pool = {0};
        const expr *e = random_expr(&pool, &seed, 5);
        char *text = expr_text(e, &names);
        problem p;
        const expr *before = value_of(&pool, e), *after = value_of(&pool, parse(&p, text));
        if (before->kind == EXPR_NUMBER) {
            cr_assert(expr_same(before, after), "%s", text);
            compared++;
        }
        free(text);
        expr_pool_clear(&pool);
        problem_clear(&p);
    }
    cr_expect_gt(compared, 2000);
}
