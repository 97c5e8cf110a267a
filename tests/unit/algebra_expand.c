#include "algebra/ball.h"
#include "algebra/expand.h"
#include "algebra/scalar.h"
#include "formulas.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { CHECK_BITS = 3000 };

static expr_pool pool;

static void clear_pool(void)
{
    expr_pool_clear(&pool);
}

TestSuite(expand, .fini = clear_pool);
TestSuite(growth, .fini = clear_pool);

static asymptotic_term leading_term(const char *text, approach toward)
{
    expander x;
    asymptotic a;
    expander_init(&x, &pool, 4);
    cr_assert(expand_somewhere(&x, &a, formula_from_text(&pool, text), toward), "%s", text);
    cr_assert_gt(a.count, 0, "%s", text);
    expander_clear(&x);
    return a.terms[0];
}

static void expect_lead(const char *text, approach toward, const char *lead)
{
    asymptotic_term t = leading_term(text, toward);
    const expr *e = expr_mul(&pool, t.coefficient, growth_expr(&pool, &t.growth, expr_x(&pool)));
    cr_expect(formula_equals(&pool, e, lead), "%s", text);
}

Test(growth, orders_the_whole_scale)
{
    static const char *const rising[] = {"exp(-x^2)",
                                         "exp(-x)",
                                         "exp(-log(x)^3)",
                                         "x^(-log(x))",
                                         "1/x",
                                         "exp(sqrt(log(x)))/x",
                                         "exp(-sqrt(log(x)))",
                                         "1/log(x)",
                                         "1",
                                         "log(x)^9",
                                         "exp(log(x)^0.1)",
                                         "x^0.001",
                                         "x/log(x)",
                                         "x",
                                         "x^30",
                                         "exp(log(x)^2)/x^9",
                                         "exp(log(x)^2)",
                                         "exp(sqrt(x)/9)",
                                         "exp(x/10)/x",
                                         "exp(x/10)",
                                         "exp(x/10 + sqrt(x))",
                                         "exp(x^1.01/99)"};
    growth orders[LENGTH_OF(rising)];
    for (int i = 0; i < LENGTH_OF(rising); i++)
        orders[i] = leading_term(rising[i], AT_INFINITY).growth;
    for (int i = 0; i < LENGTH_OF(rising); i++)
        for (int j = 0; j < LENGTH_OF(rising); j++)
            cr_expect_eq(growth_compare(&pool, &orders[i], &orders[j]), (i > j) - (i < j),
                         "%s against %s", rising[i], rising[j]);
}

Test(growth, a_ratio_falls_only_past_its_peak)
{
    growth power = growth_of(&pool, 10, 0),
           exponential = leading_term("exp(x)", AT_INFINITY).growth;
    arb_t from, ratio;
    arb_init(from);
    arb_init(ratio);
    arb_set_si(from, 9);
    cr_expect_not(growth_ratio_falls(&pool, ratio, &power, &exponential, from));
    arb_set_si(from, 11);
    cr_expect(growth_ratio_falls(&pool, ratio, &power, &exponential, from));
    expr_ball(from, formula_from_text(&pool, "11^10/exp(11)"), NULL, 128);
    cr_expect(arb_overlaps(ratio, from));
    arb_clear(from);
    arb_clear(ratio);
}

Test(expand, sees_past_terms_that_cancel)
{
    expect_lead("sqrt(x^2 + 1) - x", AT_INFINITY, "1/(2*x)");
    expect_lead("log(1 + exp(x)) - x", AT_INFINITY, "exp(-x)");
    expect_lead("(1 + 1/x)^x - exp(1)", AT_INFINITY, "-exp(1)/(2*x)");
    expect_lead("pi/2 - atan(x) - 1/x", AT_INFINITY, "-1/(3*x^3)");
    expect_lead("x - sin(x)", (approach){expr_integer(&pool, 0), 1}, "1/(6*x^3)");
    expect_lead("sqrt(9 - x^2)", (approach){expr_integer(&pool, 3), -1}, "sqrt(6)/sqrt(x)");
}

Test(expand, gives_up_outside_the_scale)
{
    static const char *const cases[] = {"exp(exp(x))", "x^x", "exp(log(x)^pi)", "exp(x*sin(x))"};
    for (int i = 0; i < LENGTH_OF(cases); i++) {
        expander x;
        asymptotic a;
        expander_init(&x, &pool, 4);
        cr_expect_not(expand_somewhere(&x, &a, formula_from_text(&pool, cases[i]), AT_INFINITY));
        cr_expect_eq(x.status, EXPANSION_BEYOND, "%s", cases[i]);
        expander_clear(&x);
    }
}

/* The sum of the terms at X, widened by the remainder. */
static void expansion_value(arb_t sum, const asymptotic *a, const arb_t big)
{
    const expr *x = expr_x(&pool), *terms = expr_integer(&pool, 0);
    for (int i = 0; i < a->count; i++) {
        const asymptotic_term *t = &a->terms[i];
        const expr *wave =
            expr_call(&pool, t->sine ? EXPR_SIN : EXPR_COS, expr_mul(&pool, t->frequency, x));
        const expr *size = expr_mul(&pool, t->coefficient, growth_expr(&pool, &t->growth, x));
        terms = expr_add(&pool, terms, expr_mul(&pool, size, wave));
    }
    expr_ball(sum, terms, big, CHECK_BITS);
    if (!a->has_rest)
        return;
    arb_t rest;
    arb_init(rest);
    expr_ball(rest, growth_expr(&pool, &a->rest, x), big, 256);
    arb_get_mag(arb_radref(rest), rest);
    mag_addmul(arb_radref(sum), arb_radref(rest), &a->rest_size);
    arb_clear(rest);
}

/* Returns whether there was an expansion to check. */
static bool check_expansion(random_source *source, const char *text, approach toward)
{
    const expr *e = formula_from_text(&pool, text);
    expander x;
    asymptotic a;
    arb_t big, truth, claim;
    arb_init(big);
    arb_init(truth);
    arb_init(claim);
    pool.failure = (failure){0};
    expander_init(&x, &pool, 1 + draw_below(source, 5));
    bool found = (toward.point && draw_below(source, 2) ? expand_integrable
                                                        : expand_somewhere)(&x, &a, e, toward);
    if (toward.point) {
        const expr *step = expr_div(&pool, expr_integer(&pool, toward.side), expr_x(&pool));
        e = expr_substitute(&pool, e, expr_add(&pool, toward.point, step), NULL);
    }
    for (int k = 0; found && k < 5; k++) {
        arb_set_d(big, k == 0 ? 1 : draw_scale(source, 1, k < 3 ? 3 : 1e4));
        arb_mul(big, big, x.from, CHECK_BITS);
        expr_ball(truth, e, big, CHECK_BITS);
        expansion_value(claim, &a, big);
        cr_expect(arb_overlaps(truth, claim), "%s at X = %g", text,
                  arf_get_d(arb_midref(big), ARF_RND_NEAR));
    }
    expander_clear(&x);
    arb_clear(big);
    arb_clear(truth);
    arb_clear(claim);
    return found;
}

Test(expand, encloses_random_formulas_at_infinity)
{
    random_source source = {14};
    int found = 0;
    for (int i = 0; i < 300; i++) {
        char *text = draw_formula(&source, 1 + i % 3);
        found += check_expansion(&source, text, AT_INFINITY);
        free(text);
    }
    cr_expect_gt(found, 250);
}

Test(expand, encloses_random_formulas_beside_points)
{
    random_source source = {15};
    int found = 0;
    for (int i = 0; i < 200; i++) {
        char *text = draw_formula(&source, 1 + draw_below(&source, 2));
        int point = i % 2 ? 0 : 1 + draw_below(&source, 2);
        int side = point > 0 && draw_below(&source, 2) ? -1 : 1;
        found += check_expansion(&source, text, (approach){expr_integer(&pool, point), side});
        free(text);
    }
    cr_expect_gt(found, 170);
}

Test(expand, encloses_normal_and_lognormal_curves)
{
    static const char *const cases[] = {"Phi(log(x/50)/0.4)",
                                        "1 - Phi(x)",
                                        "exp(x^2)*erfc(x)",
                                        "erf(1 + 1/x)",
                                        "erfc(x - 2)",
                                        "log(Phi(-x))",
                                        "x^(-log(x))",
                                        "exp(-(log(x) - 2)^2/18)/x",
                                        "exp(-sqrt(log(x + 1/x)))"};
    random_source source = {16};
    for (int i = 0; i < LENGTH_OF(cases); i++) {
        cr_expect(check_expansion(&source, cases[i], AT_INFINITY), "%s", cases[i]);
        cr_expect(check_expansion(&source, cases[i], (approach){expr_integer(&pool, 0), 1}), "%s",
                  cases[i]);
    }
    /* These are not integrable at 0. */
    cr_expect(check_expansion(&source, "exp(-log(x/2)^3)^2*x^9", AT_INFINITY));
    cr_expect(check_expansion(&source, "exp(log(x)^2 - x^0.2)", AT_INFINITY));
}

Test(expand, a_sign_holds_from_where_it_is_claimed)
{
    expander x;
    expander_init(&x, &pool, 4);
    cr_expect(sign_is_negative(
        expand_sign(&x, formula_from_text(&pool, "1000*sqrt(x) - x + sin(x)"), AT_INFINITY)));
    cr_expect_gt(arf_get_d(arb_midref(x.from), ARF_RND_NEAR), 1e6);
    cr_expect_not(
        sign_is_known(expand_sign(&x, formula_from_text(&pool, "1 + 2*sin(x)"), AT_INFINITY)));
    expander_clear(&x);
}
