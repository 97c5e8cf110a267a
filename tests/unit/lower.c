#include "algebra/ball.h"
#include "formulas.h"
#include "lower/builder.h"
#include "lower/panel.h"
#include "solve/solution.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static expr_pool pool;

static void clear_pool(void)
{
    expr_pool_clear(&pool);
}

TestSuite(lower, .fini = clear_pool);

static bool is_within(const expr *difference, double error)
{
    arb_t value, bound;
    arb_init(value);
    arb_init(bound);
    expr_ball(value, difference, NULL, 2000);
    arb_abs(value, value);
    arb_set_d(bound, error);
    bool within = arb_is_finite(value) && !arb_gt(value, bound);
    arb_clear(value);
    arb_clear(bound);
    return within;
}

Test(lower, numbers_enclose_constants_to_thirty_digits)
{
    static const char *const cases[] = {"0.1",       "-pi",      "1e7 + 1/3",
                                        "exp(-500)", "exp(700)", "exp(1e-40) - 1"};
    for (int i = 0; i < LENGTH_OF(cases); i++) {
        const expr *e = formula_from_text(&pool, cases[i]);
        tg_number n = lower_constant(&pool, e);
        e = expr_sub(&pool, expr_sub(&pool, e, expr_double(&pool, n.value)),
                     expr_double(&pool, n.rest));
        cr_expect(is_within(e, n.error) && n.error < 1e-30 * fabs(n.value), "%s", cases[i]);
    }
}

Test(lower, numbers_out_of_range_are_not_taken_for_others)
{
    tg_number tiny = lower_constant(&pool, formula_from_text(&pool, "exp(-800)"));
    cr_expect(tiny.value == 0 && tiny.error > 0);
    cr_expect(isnan(lower_constant(&pool, formula_from_text(&pool, "exp(800)")).value));
    cr_expect(tg_is_zero(lower_constant(&pool, formula_from_text(&pool, "sqrt(2)^2 - 2"))));
}

static const expr *panel_value(const panel *p, double left, double x)
{
    const expr *t = expr_sub(&pool, expr_double(&pool, x), expr_double(&pool, left));
    const expr *sum = expr_integer(&pool, 0);
    for (int k = p->degree; k >= 0; k--)
        sum = expr_add(&pool, expr_mul(&pool, sum, t), expr_double(&pool, p->coefficients[k]));
    return sum;
}

Test(lower, panels_enclose_random_formulas)
{
    random_source source = {31};
    int fitted = 0;
    for (int i = 0; i < 200; i++) {
        char *text = draw_formula(&source, 1 + i % 3);
        const expr *f = formula_from_text(&pool, text);
        double left = draw_scale(&source, 0.1, 10), right = left * draw_between(&source, 1.01, 1.4);
        panel p;
        bool fits = panel_fit(&p, f, left, right, 1e-60);
        fitted += fits;
        for (int k = 0; fits && k < 12; k++) {
            double x = k == 0 ? left : k == 1 ? right : draw_between(&source, left, right);
            const expr *truth = expr_substitute(&pool, f, expr_double(&pool, x), NULL);
            cr_expect(is_within(expr_sub(&pool, truth, panel_value(&p, left, x)), p.error),
                      "%s at %g", text, x);
        }
        cr_expect(!fits || p.error <= 3 * fmax(1e-60, PANEL_ACCURACY * p.largest));
        free(text);
    }
    cr_expect_gt(fitted, 150);
}

Test(lower, a_panel_misses_no_spike_between_its_nodes)
{
    panel p;
    cr_expect_not(panel_fit(&p, formula_from_text(&pool, "1 + exp(-1e14*(x - 0.31)^2)"), 0, 1, 0));
    cr_expect_not(panel_fit(&p, formula_from_text(&pool, "1 + 1e-30/(x - 0.31)"), 0, 1, 0));
}

static int panels_of(const char *objective)
{
    problem p;
    family m;
    failure f = {0};
    problem_from_text(&p, "param k = 2\ntail x >= 0\nshape convex\nmaximize E[%s]\nE[x^3] <= 9\n",
                      objective);
    cr_assert(family_init(&m, &p, &f), "%s", f.message);
    int panels = lowered_panel_count(&m.lowered, TG_NONE);
    family_clear(&m);
    problem_clear(&p);
    return panels;
}

Test(lower, tabulates_only_what_has_no_closed_form)
{
    cr_expect_eq(panels_of("x^k * I(x >= k) + exp(-k*x) * sin(x) + log(x + k)"), 0);
    cr_expect_gt(panels_of("k * atan(x) * I(x >= k)"), 0);
}

Test(lower, a_table_does_not_pass_a_loose_bound_off_as_optimal)
{
    problem p;
    solution s;
    failure f = {0};
    problem_from_text(&p, "tail x >= 0\nshape decreasing\nmaximize E[exp(-(x - 1e6)^2)]\n"
                          "E[x^2] <= 50\n");
    cr_assert(solution_init(&s, &p, NULL, (solver_options){0}, &f));
    cr_expect_eq(s.solver.status, TG_OPTIMAL);
    cr_expect_leq(s.solver.answer.gap, 1e-9 * s.solver.answer.bound);
    solution_clear(&s);
    problem_clear(&p);
}
