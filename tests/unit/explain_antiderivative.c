#include "algebra/ball.h"
#include "algebra/print.h"
#include "base/limits.h"
#include "base/memory.h"
#include "calibrate/random.h"
#include "read/problem.h"
#include "reduce/antiderivative.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

enum { BITS = 512, TRIALS = 150 };

static int pick(random_source *source, int low, int high)
{
    return low + (int)(random_bits(source) % (uint64_t)(high - low + 1));
}

/* Each is smooth for x in [1, 3]. The params are k = 3/7 and q = -5/3. */
static void write_closed_form(FILE *out, random_source *source)
{
    int a = pick(source, -4, 4), b = pick(source, 1, 5), c = pick(source, -6, 6);
    fprintf(out, "(%d + %d*x + x^%d/3)*", c, a, pick(source, 0, 4));
    switch (pick(source, 0, 8)) {
    case 0:
        fprintf(out, "(x - k)^%d", b);
        break;
    case 1:
        fprintf(out, "exp(%d*x/3 + 1)*%s(%d*x + %d)", a, c % 2 ? "sin" : "cos", b, c);
        break;
    case 2:
        fprintf(out, "exp(k*x)*%s(%s*x)", c % 2 ? "sin" : "cos", a % 2 ? "q" : "0");
        break;
    case 3:
        fprintf(out, "sin(%d*x)^2*cosh(x/%d - 1)*exp(x/2)", a, b);
        break;
    case 4:
        fprintf(out, "(%d*x + 1)^(%d/2)*log(%d*x + 1)^%d", b, c, b, pick(source, 0, 3));
        break;
    case 5:
        fprintf(out, "(x + k)^q*log(x + k)^%d", pick(source, 0, 1));
        break;
    case 6:
        fprintf(out, "(x - 4)^(-%d)", b);
        break;
    case 7:
        fprintf(out, "(7 - 2*x)^(%d/3)*log(7 - 2*x)", c);
        break;
    default:
        fprintf(out, "x^(-%d)*log(x)^%d", pick(source, 1, 14), pick(source, 0, 2));
    }
}

static const expr *read_function(problem *p, const char *function)
{
    failure f = {0};
    char *text =
        memory_format("param k = 3/7\nparam q = -5/3\ntail x >= 1\nmaximize E[%s]\n", function);
    cr_assert(problem_parse(p, text, strlen(text), "test.tail", &f), "%s: %s", function, f.message);
    free(text);
    return p->objective.argument;
}

static void series_at(arb_poly_t series, problem *p, const expr *e, const expr *point, slong length)
{
    const expr *values[] = {p->params[0].value, p->params[1].value};
    arb_t x;
    arb_init(x);
    expr_ball(x, point, NULL, BITS);
    expr_series(series, expr_substitute(&p->pool, e, NULL, values), x, length, BITS);
    arb_clear(x);
}

static bool vanishes(const arb_poly_t series)
{
    bool zero = true;
    for (slong i = 0; i < series->length; i++)
        zero &= arb_contains_zero(series->coeffs + i) &&
                mag_cmp_2exp_si(arb_radref(series->coeffs + i), -BITS / 2) < 0;
    return zero;
}

static antiderivative integrate(problem *p, const expr *g, int order, const expr *from,
                                expr_list *nonzero)
{
    const expr *x = expr_x(&p->pool);
    return antiderivative_of(&p->pool, g, order,
                             (integration_range){from, x, expr_sub(&p->pool, x, from)}, nonzero);
}

static void check_function(const char *function, int order, random_source *source)
{
    problem p;
    expr_list nonzero = {0};
    const expr *g = read_function(&p, function);
    const expr *from = expr_fraction(&p.pool, pick(source, 10, 20), 10);
    const expr *point = expr_fraction(&p.pool, pick(source, 21, 30), 10);
    antiderivative a = integrate(&p, g, order, from, &nonzero);
    cr_assert(expr_is(a.rest, 0) && !p.pool.failure.failed, "no closed form for %s", function);
    arb_poly_t series, expected;
    arb_poly_init(series);
    arb_poly_init(expected);
    series_at(series, &p, a.value, from, order);
    cr_expect(vanishes(series), "D = %d, %s: not 0 at the start", order, function);
    series_at(series, &p, a.value, point, order + 2);
    for (int i = 0; i < order; i++)
        arb_poly_derivative(series, series, BITS);
    series_at(expected, &p, g, point, 2);
    arb_poly_sub(series, series, expected, BITS);
    cr_expect(vanishes(series), "D = %d, %s: wrong derivative", order, function);
    arb_poly_clear(series);
    arb_poly_clear(expected);
    free(nonzero.items);
    problem_clear(&p);
}

Test(antiderivative, differentiates_back_and_starts_from_zero)
{
    random_source source = {2024};
    for (int trial = 0; trial < TRIALS; trial++) {
        builder b;
        FILE *out = builder_open(&b);
        write_closed_form(out, &source);
        fputs(" + ", out);
        write_closed_form(out, &source);
        char *function = builder_close(&b);
        check_function(function, 1 + trial % LIMIT_ORDER, &source);
        free(function);
    }
}

static void expect_parts(const char *function, int order, const char *expected)
{
    problem p;
    expr_list nonzero = {0};
    const expr *g = read_function(&p, function);
    antiderivative a = integrate(&p, g, order, expr_integer(&p.pool, 1), &nonzero);
    expr_names names = {"x", p.param_names};
    builder b;
    FILE *out = builder_open(&b);
    expr_print(out, a.value, &names);
    fputs("; rest ", out);
    expr_print(out, a.rest, &names);
    for (int i = 0; i < nonzero.count; i++) {
        fputs("; not 0: ", out);
        expr_print(out, nonzero.items[i], &names);
    }
    char *text = builder_close(&b);
    cr_expect_str_eq(text, expected);
    free(text);
    free(nonzero.items);
    problem_clear(&p);
}

Test(antiderivative, handles_singular_starts_logs_and_excluded_params)
{
    expect_parts("1/x", 1, "log(x); rest 0");
    expect_parts("1/sqrt(x - 1)", 2, "4*(x - 1)^1.5/3; rest 0");
    expect_parts("log(x - 1)", 1, "(log(x - 1) - 1)*(x - 1); rest 0");
    expect_parts("exp(k*x)", 1, "exp(k*x)/k - exp(k)/k; rest 0; not 0: k");
    expect_parts("x^q", 1, "x^(q + 1)/(q + 1) - 1/(q + 1); rest 0; not 0: q + 1");
    expect_parts("1 + atan(x)", 2, "(x - 1)^2/2; rest atan(x)");
    expect_parts("1/(x - 1)", 1, "0; rest 1/(x - 1)");
}
