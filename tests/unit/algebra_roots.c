#include "algebra/ball.h"
#include "algebra/roots.h"
#include "algebra/scalar.h"
#include "formulas.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static expr_pool pool;
static sign_chart chart;

static void clear_all(void)
{
    sign_chart_clear(&chart);
    expr_pool_clear(&pool);
}

TestSuite(roots, .fini = clear_all);

static bool find_roots(const char *text, const char *low, const char *high)
{
    sign_chart_clear(&chart);
    pool.failure = (failure){0};
    return roots_of_function(&pool, formula_from_text(&pool, text), formula_from_text(&pool, low),
                             high ? formula_from_text(&pool, high) : NULL, &chart);
}

static void expect_signs(const char *signs)
{
    cr_assert_eq(chart.roots.count + 1, (int)strlen(signs), "%d roots", chart.roots.count);
    for (int i = 0; signs[i]; i++)
        cr_expect_eq(chart.signs[i], signs[i] == '+' ? 1 : -1);
}

Test(roots, of_a_polynomial_with_repeated_and_irreducible_factors)
{
    polynomial p;
    const expr *e = formula_from_text(&pool, "(x - 3)^2 * (x^2 - 2) * (x^3 - x - 1) * (x^2 + 1)");
    cr_assert(expr_polynomial(&pool, e, NULL, &p) && roots_of_polynomial(&pool, &p, &chart));
    expect_signs("-+-++");
    cr_expect(formula_equals(&pool, chart.roots.items[0], "-sqrt(2)"));
    cr_expect_float_eq(expr_approximate(chart.roots.items[1]), 1.324717957244746, 1e-15);
    cr_expect(expr_is(chart.roots.items[3], 3));
}

Test(roots, that_are_transcendental_refine_to_any_precision)
{
    cr_assert(find_roots("x - exp(x/3)", "0", NULL));
    expect_signs("-+-");
    arb_t root, value;
    arb_init(root);
    arb_init(value);
    expr_ball(root, chart.roots.items[1], NULL, 1000);
    expr_ball(value, formula_from_text(&pool, "x - 3*log(x)"), root, 1000);
    cr_expect_geq(arb_rel_accuracy_bits(root), 1000);
    cr_expect(arb_contains_zero(value));
    arb_clear(root);
    arb_clear(value);
}

Test(roots, that_lie_close_together_or_far_out_are_found)
{
    cr_assert(find_roots("exp(x - 1) - x - 1e-20", "0", NULL));
    expect_signs("+-+");
    cr_assert(find_roots("x^0.1 - log(x)", "1", NULL));
    expect_signs("+-+");
    cr_expect_gt(expr_approximate(chart.roots.items[1]), 3e15);
}

Test(roots, with_short_names_are_exact)
{
    cr_assert(find_roots("sin(x)", "0", "10"));
    expect_signs("+-+-");
    cr_expect(formula_equals(&pool, chart.roots.items[2], "3*pi"));
    cr_assert(find_roots("x - 1.5 + log(x/1.5)", "0", NULL));
    cr_expect(formula_equals(&pool, chart.roots.items[0], "1.5"));
}

Test(roots, where_the_function_is_flat_are_stepped_over)
{
    cr_assert(find_roots("x - 1 - log(x)", "0", NULL), "%s", pool.failure.message);
    expect_signs("++");
    cr_assert(find_roots("(1 + cos(x)) * (exp(x) - 5)", "0", "12"), "%s", pool.failure.message);
    expect_signs("-+++");
    cr_expect(formula_equals(&pool, chart.roots.items[2], "3*pi"));
    cr_assert(find_roots("x - 2 - sin(x - 2)", "0", "5"), "%s", pool.failure.message);
    expect_signs("-+");
}

Test(roots, that_touch_zero_at_a_constant_of_the_formula_are_exact)
{
    cr_assert(find_roots("exp(x - log(2)) - 1 - (x - log(2))", "0", "5"), "%s",
              pool.failure.message);
    expect_signs("++");
    cr_expect(formula_equals(&pool, chart.roots.items[0], "log(2)"));
}

Test(roots, beside_a_huge_end_are_not_lost)
{
    cr_assert(find_roots("atan(x - 1e80) - 1", "1e80", "1e80 + 10"), "%s", pool.failure.message);
    expect_signs("-+");
    const expr *offset = expr_sub(&pool, chart.roots.items[0], formula_from_text(&pool, "1e80"));
    cr_expect_float_eq(expr_approximate(offset), tan(1), 1e-15);
}

Test(roots, of_different_equations_are_found_equal)
{
    cr_assert(find_roots("x - exp(x/3)", "0", NULL));
    const expr *root = chart.roots.items[1];
    cr_assert(find_roots("2*x*exp(-x/3) - 2", "0", NULL));
    cr_expect(scalar_equal(&pool, root, chart.roots.items[1]));
    cr_expect(scalar_less(&pool, chart.roots.items[0], root));
    cr_assert(find_roots("x - 3*log(x)", "0", NULL));
    cr_expect(scalar_equal(&pool, root, chart.roots.items[1]));
    cr_expect(scalar_equal(&pool, chart.roots.items[1], root));
    cr_assert(find_roots("x*exp(x) - 2*log(2)", "0", NULL));
    cr_expect(scalar_equal(&pool, chart.roots.items[0], formula_from_text(&pool, "log(2)")));
}

static bool chart_polynomial(const char *text)
{
    polynomial p;
    sign_chart_clear(&chart);
    return expr_polynomial(&pool, formula_from_text(&pool, text), NULL, &p) &&
           roots_of_polynomial(&pool, &p, &chart) && !pool.failure.failed;
}

Test(roots, of_a_polynomial_are_parted_or_refused)
{
    cr_assert(chart_polynomial("x^3 - 2e240"));
    cr_expect(scalar_equal(&pool, chart.roots.items[0], formula_from_text(&pool, "1e80*2^(1/3)")));
    cr_assert(chart_polynomial("x^10 - 2*(1e9*x - 1)^2"));
    expect_signs("+-+-+");
    cr_expect_not(chart_polynomial("x^40 - 2*(1e30*x - 1)^2"));
    cr_expect_not_null(strstr(pool.failure.message, "too close"));
}

Test(roots, without_end_are_refused)
{
    cr_expect_not(find_roots("sin(x)", "0", NULL));
    cr_expect_not(find_roots("sin(1/x)", "0", "1"));
    cr_expect_not(find_roots("sin(1000*x)", "0", "1000"));
}

Test(roots, chart_the_sign_of_random_formulas)
{
    random_source source = {13};
    int roots = 0;
    for (int i = 0; i < 80; i++) {
        char *text = draw_formula(&source, 2);
        bool found = find_roots(text, "0.5", "3");
        const expr *e = formula_from_text(&pool, text);
        roots += found ? chart.roots.count : 0;
        for (int k = 0, passed = 0; found && k < 50; k++) {
            const expr *x = expr_double(&pool, 0.5 + (k + random_uniform(&source)) / 20);
            while (passed < chart.roots.count &&
                   scalar_demand_order(&pool, chart.roots.items[passed], x) < 0)
                passed++;
            cr_assert_eq(scalar_demand_sign(&pool, expr_substitute(&pool, e, x, NULL)),
                         chart.signs[passed], "%s at %g", text, expr_approximate(x));
        }
        free(text);
    }
    cr_expect_gt(roots, 20);
}
