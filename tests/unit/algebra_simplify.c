#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "formulas.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static expr_pool pool;

static void clear_pool(void)
{
    expr_pool_clear(&pool);
}

TestSuite(simplify, .fini = clear_pool);
TestSuite(scalar, .fini = clear_pool);

static const expr *formula(const char *text)
{
    return formula_from_text(&pool, text);
}

Test(simplify, knows_its_identities)
{
    static const char *const pairs[][2] = {{"(x + p)^2 - (x - p)^2", "4*p*x"},
                                           {"exp(x/3) * exp(x/7)", "exp(10*x/21)"},
                                           {"x^2.5 / sqrt(x)", "x^2"},
                                           {"x^p * x^(1 - p)", "x"},
                                           {"log(exp(x + q))", "q + x"},
                                           {"2^x", "exp(x * log(2))"},
                                           {"sqrt(18) - sqrt(8)", "sqrt(2)"},
                                           {"sin(3*pi/2) + cos(2*pi)", "0"},
                                           {"max(pi, 3) + abs(1 - sqrt(2))", "pi + sqrt(2) - 1"}};
    for (int i = 0; i < LENGTH_OF(pairs); i++)
        cr_expect(formula_equals(&pool, formula(pairs[i][0]), pairs[i][1]), "%s", pairs[i][0]);
}

Test(simplify, ends_on_a_hidden_zeroth_power_of_an_undefined_base)
{
    cr_expect(formula_equals(&pool, formula("I(p > 2)*log(0)^0"), "I(p > 2)"));
}

Test(simplify, uses_no_identity_that_fails_for_negative_numbers)
{
    cr_expect_not(formula_equals(&pool, formula("sqrt(x^2)"), "x"));
    cr_expect_not(formula_equals(&pool, formula("log(x^2)"), "2*log(x)"));
    cr_expect_not(formula_equals(&pool, formula("abs(p)"), "p"));
}

Test(simplify, keeps_the_value_of_random_formulas)
{
    random_source source = {11};
    arb_t x, before, after;
    arb_init(x);
    arb_init(before);
    arb_init(after);
    for (int i = 0; i < 400; i++) {
        char *text = draw_formula(&source, 3);
        const expr *e = formula(text);
        arb_set_d(x, draw_scale(&source, 0.1, 4));
        expr_ball(before, e, x, 256);
        expr_ball(after, (i % 2 ? expr_simplify : expr_factored)(&pool, e), x, 256);
        cr_assert_not(pool.failure.failed, "%s: %s", text, pool.failure.message);
        cr_expect(arb_overlaps(before, after), "%s", text);
        cr_expect(arb_is_finite(after) || !arb_is_finite(before), "%s", text);
        free(text);
    }
    arb_clear(x);
    arb_clear(before);
    arb_clear(after);
}

Test(simplify, expands_a_polynomial_about_a_symbolic_point)
{
    polynomial p;
    cr_assert(expr_polynomial(&pool, formula("(x - p)^2 * x"), formula("p"), &p));
    cr_assert_eq(p.degree, 3);
    static const char *const expected[] = {"0", "0", "p", "1"};
    for (int k = 0; k <= 3; k++)
        cr_expect(formula_equals(&pool, p.coefficients[k], expected[k]));
    cr_expect(expr_polynomial(&pool, formula("sqrt(x)^2"), NULL, &p));
    cr_expect_not(expr_polynomial(&pool, formula("x + 1/x"), NULL, &p));
}

Test(simplify, refuses_a_huge_expansion)
{
    expr_simplify(&pool, formula("(1 + p + q + sin(x) + cos(x) + exp(x) + pi)^40"));
    cr_expect_not_null(strstr(pool.failure.message, "passes the limit"));
}

Test(scalar, decides_signs_that_doubles_cannot)
{
    cr_expect_eq(scalar_demand_sign(&pool, formula("exp(pi*sqrt(163)) - 640320^3 - 744")), -1);
    cr_expect_eq(scalar_demand_sign(&pool, formula("exp(1e-200) - 1")), 1);
    cr_expect_eq(scalar_demand_order(&pool, formula("exp(1/3)*exp(1/7)"), formula("exp(10/21)")),
                 0);
}

static const char *const EQUAL[][2] = {
    {"log(100)/log(10)", "2"},
    {"log(8)", "3*log(2)"},
    {"log(1000003*1000033/6)", "log(1000003) + log(1000033/2) - log(3)"},
    {"log(3 + 2*sqrt(2))", "2*log(1 + sqrt(2))"},
    {"log(2 + 2*pi) + log(sqrt(pi))", "log(2) + log(1 + pi) + log(pi)/2"},
    {"log(5)/log(2)", "log(25)/log(4)"},
    {"10^(log(5)/log(10))", "5"},
    {"exp(log(2) + 1)", "2*exp(1)"},
    {"2^pi * 3^pi", "6^pi"},
    {"sqrt(2)*sqrt(3)", "sqrt(6)"},
    {"8^(1/3)", "2"},
    {"16^(1/3)", "2*2^(1/3)"},
    {"sqrt(5 + 2*sqrt(6))", "sqrt(2) + sqrt(3)"},
    {"(2 + sqrt(5))^(1/3)", "(1 + sqrt(5))/2"},
    {"1/(sqrt(2) - 1)", "sqrt(2) + 1"},
    {"sqrt(2*pi)", "sqrt(2)*sqrt(pi)"},
    {"sqrt(pi^2 - 8*pi + 16)", "4 - pi"},
    {"sqrt(pi^2 - 2*sqrt(2)*pi + 2)", "pi - sqrt(2)"},
    {"1/(1 + pi) + pi/(1 + pi)", "1"},
    {"sin(1)^2 + cos(1)^2", "1"},
    {"sin(3)", "3*sin(1) - 4*sin(1)^3"},
    {"sin(pi/6) + cos(pi/5)", "(3 + sqrt(5))/4"},
    {"cos(1 + pi/2)", "sin(-1)"},
    {"4*atan(1)", "3*atan(sqrt(3))"},
    {"tanh(1)*cosh(1)", "sinh(1)"},
    {"cosh(log(2))", "5/4"},
    {"atan(log(9)/log(3))", "-atan(-2)"},
    {"sqrt(log(4) - 2*log(2))", "0"}};

Test(scalar, proves_equal_constants_equal)
{
    for (int i = 0; i < LENGTH_OF(EQUAL); i++)
        cr_expect(scalar_equal(&pool, formula(EQUAL[i][0]), formula(EQUAL[i][1])), "%s",
                  EQUAL[i][0]);
}

Test(scalar, takes_no_difference_for_zero_however_small)
{
    static const char *const gaps[] = {"1e-100", "1e-3000", "exp(-1e4)", "sqrt(2)*1e-3000"};
    for (int i = 0; i < LENGTH_OF(EQUAL); i++)
        for (int k = 0; k < LENGTH_OF(gaps); k++) {
            const expr *above = expr_add(&pool, formula(EQUAL[i][0]), formula(gaps[k]));
            signum order = scalar_compare(&pool, above, formula(EQUAL[i][1]));
            cr_expect_not(sign_is_nonpositive(order), "%s + %s", EQUAL[i][0], gaps[k]);
            cr_expect(k > 0 || sign_is_positive(order), "%s", EQUAL[i][0]);
        }
}

Test(scalar, leaves_unknown_what_it_cannot_prove)
{
    cr_expect_not(sign_is_known(scalar_sign(&pool, formula("4*atan(1/5) - atan(1/239) - pi/4"))));
    cr_expect_not(pool.failure.failed);
}

Test(scalar, gives_no_sign_to_what_is_undefined)
{
    static const char *const cases[] = {"0*(1/0)",
                                        "(1/0)*0",
                                        "0/0",
                                        "1/0 - 1/0",
                                        "log(-1)^0",
                                        "sin(pi)/sin(pi)",
                                        "exp(-1/0)",
                                        "I(sin(pi) >= 0)*sin(pi)/0",
                                        "0*log(log(4) - 2*log(2))"};
    for (int i = 0; i < LENGTH_OF(cases); i++)
        cr_expect_not(sign_is_known(scalar_sign(&pool, formula(cases[i]))), "%s", cases[i]);
    cr_expect(scalar_is_zero(&pool, formula("I(1 > 2) * log(-1) / 0")));
}

Test(scalar, takes_the_sign_of_a_param_from_its_range_alone)
{
    static const int signs[] = {1, 0};
    pool.param_signs = signs;
    cr_expect_eq(scalar_demand_sign(&pool, formula("-sqrt(p) * exp(q) - 1")), -1);
    cr_expect_not(sign_is_known(scalar_sign(&pool, formula("p - 1"))));
    cr_expect_not(sign_is_known(scalar_sign(&pool, formula("q^2"))));
}

Test(scalar, says_why_a_constant_is_undefined)
{
    static const char *const cases[][2] = {{"log(3 - pi)", "logarithm"},
                                           {"1/sin(pi)", "divides by zero"},
                                           {"sqrt(3 - pi)", "negative number"},
                                           {"exp(exp(20))", "limit"}};
    for (int i = 0; i < LENGTH_OF(cases); i++) {
        cr_expect_not(scalar_check(&pool, formula(cases[i][0]), NOWHERE));
        cr_expect_not_null(strstr(pool.failure.message, cases[i][1]), "%s", pool.failure.message);
        pool.failure = (failure){0};
    }
    cr_expect(scalar_check(&pool, formula("I(pi < 3) * log(3 - pi)"), NOWHERE));
}
