#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "formulas.h"
#include "reduce/cells.h"
#include "reduce/closed_form.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

static expr_pool pool;

static void clear_pool(void)
{
    expr_pool_clear(&pool);
}

TestSuite(cells, .fini = clear_pool);
TestSuite(closed_form, .fini = clear_pool);

static cell_list cells_from_zero(const expr *g)
{
    static const char *const names[] = {"p", "q"};
    const expr *zero = expr_integer(&pool, 0);
    splitter s = {.pool = &pool,
                  .keeps_points = true,
                  .checks_domain = !g->has_param,
                  .names = names,
                  .floor = zero};
    cell_list cells = {0};
    cells_of(&s, g, cell_from(&pool, zero), &cells);
    cr_assert_not(pool.failure.failed, "%s", pool.failure.message);
    return cells;
}

static bool lies_within(const edge_set *edges, int side, const expr *x, const expr *const *params)
{
    for (int i = 0; i < edges->count; i++) {
        int order =
            scalar_demand_order(&pool, x, expr_substitute(&pool, edges->items[i].at, NULL, params));
        if (order != side && !(order == 0 && edges->items[i].closed))
            return false;
    }
    return true;
}

/* Returns how many cells hold x. */
static int expect_sum_at(const cell_list *cells, const char *text, const expr *x,
                         const expr *const *params)
{
    const expr *excess = expr_substitute(&pool, formula_from_text(&pool, text), x, params);
    int holders = 0;
    for (int i = 0; i < cells->count; i++) {
        const cell *c = &cells->items[i];
        if (scalar_demand_sign(&pool, expr_substitute(&pool, c->enabled, NULL, params)) == 1 &&
            lies_within(&c->low, 1, x, params) && lies_within(&c->high, -1, x, params)) {
            excess = expr_sub(&pool, excess, expr_substitute(&pool, c->value, x, params));
            holders++;
        }
    }
    cr_expect_eq(scalar_demand_sign(&pool, excess), 0, "%s at %g", text, expr_approximate(x));
    return holders;
}

Test(cells, cover_the_tail_once_and_keep_the_value_on_cuts)
{
    static const char *const cases[] = {
        "I(1 < x <= 3) + 2*I(3 <= x < 4)", "I((x - 2)^2 > 0) + I((x - 3)^2 <= 0)",
        "max(min(x^2, 4), abs(x - 5))",    "min(x, exp(x/3)) + I(exp(x) >= 7)",
        "sqrt(x - 2) * I(x >= 2)",         "I(x - 1 - log(x) > 0) * I(x >= 0.5)",
        "I(sin(x) >= 0.5) * I(x < 5)",     "I(sin(x) > 0) * I(x <= 5)"};
    for (int i = 0; i < LENGTH_OF(cases); i++) {
        cell_list cells = cells_from_zero(formula_from_text(&pool, cases[i]));
        for (int k = 0; k <= 24; k++)
            cr_expect_eq(expect_sum_at(&cells, cases[i], expr_fraction(&pool, k, 4), NULL), 1);
        for (int k = 0; k < cells.count; k++)
            cr_expect_not(cells.items[k].value->has_switch);
        free(cells.items);
    }
}

Test(cells, with_params_add_up_for_every_order_of_the_cuts)
{
    static const char *const cases[] = {"min(max(x - p, 0), q)", "I(p < x <= q)",
                                        "abs(p*x - q)",          "I(p*x^2 + q*x >= 1)",
                                        "max(exp(x) - p, q)",    "I(p*sqrt(x) > q)"};
    for (int i = 0; i < LENGTH_OF(cases); i++) {
        cell_list cells = cells_from_zero(formula_from_text(&pool, cases[i]));
        for (int n = 0; n < 16; n++) {
            const expr *params[] = {expr_integer(&pool, n % 4 - 1), expr_integer(&pool, n / 4 - 1)};
            for (int k = 0; k <= 8; k++)
                expect_sum_at(&cells, cases[i], expr_fraction(&pool, k, 2), params);
        }
        free(cells.items);
    }
}

static const expr *form_formula(const form *f)
{
    if (f->kind == FORM_POLYNOMIAL)
        return f->factor;
    const expr *shape =
        f->kind == FORM_POWER
            ? expr_mul(&pool, expr_pow(&pool, f->base, f->exponent),
                       expr_pow_si(&pool, expr_call(&pool, EXPR_LOG, f->base), f->logs))
            : expr_mul(&pool, expr_call(&pool, EXPR_EXP, f->growth),
                       expr_call(&pool, f->kind == FORM_EXP_SIN ? EXPR_SIN : EXPR_COS, f->phase));
    return expr_mul(&pool, f->factor, shape);
}

/* Expects the forms and the rest to add up to the formula, and returns the rest. */
static const expr *rest_of(const char *text)
{
    const expr *e = formula_from_text(&pool, text);
    const expr *params[] = {expr_fraction(&pool, 3, 7), expr_fraction(&pool, 5, 3)};
    form_list forms = {0};
    const expr *rest = closed_forms(&pool, e, &forms);
    e = expr_sub(&pool, e, rest);
    for (int i = 0; i < forms.count; i++)
        e = expr_sub(&pool, e, form_formula(&forms.items[i]));
    free(forms.items);
    arb_t excess;
    arb_init(excess);
    expr_ball(excess, expr_substitute(&pool, e, expr_fraction(&pool, 13, 10), params), NULL, 256);
    cr_expect(arb_contains_zero(excess) && mag_cmp_2exp_si(arb_radref(excess), -150) < 0, "%s",
              text);
    arb_clear(excess);
    return rest;
}

Test(closed_form, covers_random_products_of_waves_and_exponentials)
{
    static const char *const factors[] = {"sin(x)",        "cos(p*x + 1)", "sin(2 - q*x)", "x",
                                          "sinh(x/2 - 1)", "cosh(p*x)",    "exp(-q*x)",    "2^x",
                                          "(x - p)",       "cos(x)^2"};
    random_source source = {21};
    for (int i = 0; i < 100; i++) {
        const char *chosen[3];
        for (int k = 0; k < 3; k++)
            chosen[k] = factors[draw_below(&source, LENGTH_OF(factors))];
        char *text = memory_format("%s * %s * %s", chosen[0], chosen[1], chosen[2]);
        cr_expect(expr_is(rest_of(text), 0), "%s", text);
        free(text);
    }
}

Test(closed_form, covers_powers_and_their_logarithms)
{
    static const char *const cases[] = {
        "x^p * log(x)^3", "x^2 * sqrt(9 - x)",  "x/(x + q)^2",      "sqrt(2*x + 2) * log(x + 1)",
        "log(x/p)^2 / x", "sqrt(x) * log(x/p)", "1/(q * (x - 3)^3)"};
    for (int i = 0; i < LENGTH_OF(cases); i++)
        cr_expect(expr_is(rest_of(cases[i]), 0), "%s", cases[i]);
}

Test(closed_form, leaves_what_has_none)
{
    static const char *const cases[] = {"exp(-x^2)", "x^2.5 * exp(-x)",     "sin(x)/x",
                                        "x/log(x)",  "log(x) * log(x + 1)", "sqrt(x) * sqrt(9 - x)",
                                        "atan(x)"};
    for (int i = 0; i < LENGTH_OF(cases); i++) {
        char *text = memory_format("x*exp(x) + %s", cases[i]);
        cr_expect(formula_equals(&pool, rest_of(text), cases[i]), "%s", cases[i]);
        free(text);
    }
}
