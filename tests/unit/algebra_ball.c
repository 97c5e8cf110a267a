#include "algebra/ball.h"
#include "formulas.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

static expr_pool pool;
static arb_t x, value, other;
static arb_poly_t series;

static void clear_all(void)
{
    expr_pool_clear(&pool);
    arb_clear(x);
    arb_clear(value);
    arb_clear(other);
    arb_poly_clear(series);
}

TestSuite(ball, .fini = clear_all);

Test(ball, agrees_with_libm)
{
    const double t = 0.75;
    const struct {
        const char *text;
        double value;
    } cases[] = {{"exp(x) - log(x)", exp(t) - log(t)},
                 {"sin(x) / cos(pi*x)", sin(t) / cos(M_PI * t)},
                 {"sinh(x) + 2*cosh(x) + 4*tanh(x)", sinh(t) + 2 * cosh(t) + 4 * tanh(t)},
                 {"atan(x)^x", pow(atan(t), t)},
                 {"min(x, 1) + 2*max(x, 1) + abs(-x)", 3.5},
                 {"I(x >= 0.75) + 2*I(x > 0.75)", 1},
                 {"sqrt(x - 1) * I(x >= 1)", 0}};
    for (int i = 0; i < LENGTH_OF(cases); i++) {
        const expr *e = formula_from_text(&pool, cases[i].text);
        double got = expr_approximate(expr_substitute(&pool, e, expr_double(&pool, t), NULL));
        cr_expect_float_eq(got, cases[i].value, 1e-14, "%s", cases[i].text);
    }
}

Test(ball, gives_no_series_where_a_function_is_not_smooth)
{
    static const char *const cases[] = {"sqrt(x - 1)", "1/(x - 1)",       "log(x - 1)",
                                        "abs(x - 1)",  "atan(1/(x - 1))", "(x - 1) * log(x - 1)"};
    arb_one(x);
    for (int i = 0; i < LENGTH_OF(cases); i++) {
        expr_series(series, formula_from_text(&pool, cases[i]), x, 3, 64);
        cr_expect_not(_arb_vec_is_finite(series->coeffs, series->length), "%s", cases[i]);
    }
}

Test(ball, taylor_models_enclose_random_formulas)
{
    random_source source = {12};
    int finite = 0;
    for (int i = 0; i < 400; i++) {
        char *text = draw_formula(&source, 3);
        const expr *e = formula_from_text(&pool, text);
        double middle = draw_scale(&source, 0.1, 5),
               radius = middle * draw_scale(&source, 1e-4, 0.2);
        arb_set_d(x, middle);
        arb_set_d(other, radius);
        bool fine = expr_taylor_model(series, e, arb_midref(x), arb_midref(other),
                                      1 + draw_below(&source, 9), 128);
        finite += fine;
        for (int k = -2; fine && k <= 2; k++) {
            arb_set_d(other, radius * k / 2);
            arb_set_d(x, middle);
            arb_add(x, x, other, 512);
            expr_ball(value, e, x, 512);
            arb_poly_evaluate(other, series, other, 512);
            cr_expect(arb_overlaps(value, other), "%s at %g", text, middle);
        }
        free(text);
    }
    cr_expect_gt(finite, 300);
}
