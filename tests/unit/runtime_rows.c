/* The runtime's H and G against rigorous quadrature. Every function is non-negative, so that a
 * relative error means something at every length. */
#include "base/memory.h"
#include "formulas.h"
#include "quadrature.h"
#include "search/tg_search.h"
#include "solve/solution.h"
#include "support.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define ROW_ACCURACY 1e-10
#define UNDERFLOW_LEVEL 1e-300 /* a row beside a far larger one, whose factor they share */
#define TABLE_FLOOR 1e-55      /* of the mass row; a table promises nothing below it */

typedef struct {
    const char *text; /* in x >= a >= 1, a rate k, an exponent r and a cut c > a */
    double farthest;  /* the quadrature, or the table, reaches no further */
} shape;

static const shape shapes[] = {{"exp(k*x)", 1e4},
                               {"(x - a)^2 * exp(-k*x)", 1e9},
                               {"x * cosh(k*x) * I(x < c)", 1e12},
                               {"sinh(k*x + 1)", 1e4},
                               {"sinh(k*(x - a))", 1e4},
                               {"(2 + sin(k*x + r)) * exp(-x/3)", 1e6},
                               {"x * (1.5 + cos(k*x))", 300},
                               {"x^r", 1e30},
                               {"(x + c)^r * I(x >= c)", 1e15},
                               {"x^r * log(x)^2", 1e15},
                               {"log(x/a)", 1e20},
                               {"min(max(x - c, 0), 2)^3", 1e12},
                               {"max(exp(x/4) - c, 0)", 1e4},
                               {"k * exp(-x^2)", 1e6},
                               {"x^2.5 * exp(-x) * I(x >= c)", 1e6},
                               {"atan(x - 1)", 1e15},
                               {"tanh(x - 1)^2", 1e9},
                               {"log(1 + x^2) * I(x < c)", 1e12},
                               {"x/(1 + exp(5 - x))", 1e9},
                               {"sqrt(x^2 + 1) - x", 1e6},
                               {"exp(sqrt(x))", 1e4},
                               {"min(x, exp(x/3))", 1e3},
                               {"abs(sin(x)) * I(x <= 9)", 1e9}};

typedef struct {
    problem problem;
    double a, farthest;
} row_trial;

static double draw_dyadic(random_source *source, double low, double high)
{
    return round(16 * draw_between(source, low, high)) / 16;
}

static void draw_trial(row_trial *t, random_source *source, int first)
{
    const shape *h = &shapes[first % LENGTH_OF(shapes)];
    const shape *g = &shapes[draw_below(source, LENGTH_OF(shapes))];
    const shape *added = &shapes[draw_below(source, 12)];
    t->a = draw_below(source, 2) ? 1 : draw_dyadic(source, 1, 4);
    t->farthest = fmin(h->farthest, fmin(g->farthest, added->farthest));
    double k = draw_below(source, 3) ? draw_dyadic(source, 0.1, 2) : 0x1p-30;
    double r = draw_below(source, 3) ? draw_dyadic(source, -3, 3) : 0x1p-30 - 1;
    double c = t->a + draw_dyadic(source, 0.1, 6);
    int order = draw_below(source, 4) ? draw_below(source, 4) : 4 + draw_below(source, 9);
    problem_from_text(&t->problem,
                      "name trial\nparam a = %.40g in [1, 4]\nparam k = %.40g\nparam r = %.40g\n"
                      "param c = %.40g\ntail x >= a\nshape monotone %d\nmaximize E[%s]\n"
                      "E[%s + %s] <= 1\n",
                      t->a, k, r, c, order, h->text, g->text, added->text);
}

/* Compares value * 2^exponent with the objective, or else with the constraint. */
static void expect_row(const row_trial *t, bool objective, double u, double value, int exponent)
{
    const problem *p = &t->problem;
    const expr *params[4];
    expr_pool pool = {0};
    cr_assert(bind_params(&pool, p, NULL, params));
    const quantity *q = objective ? &p->objective : &p->constraints[0].quantity;
    arb_t truth, miss;
    arb_init(truth);
    arb_init(miss);
    quadrature_row(truth, expr_substitute(&pool, q->argument, NULL, params), t->a, p->order, u);
    arb_mul_2exp_si(truth, truth, -exponent);
    arb_set_d(miss, value);
    arb_sub(miss, miss, truth, 128);
    double size = arf_get_d(arb_midref(truth), ARF_RND_NEAR);
    double allowed = ROW_ACCURACY * fabs(size) + UNDERFLOW_LEVEL +
                     TABLE_FLOOR * exp2(p->order * log2(u) - exponent) / tgamma(p->order + 1);
    arb_get_mag(arb_radref(truth), miss);
    cr_expect_leq(mag_get_d(arb_radref(truth)), allowed,
                  "%s at u = %.17g: %.17g for %.17g +- %g\n%s", q->text, u, value, size,
                  mag_get_d(arb_radref(miss)), p->text);
    arb_clear(truth);
    arb_clear(miss);
    expr_pool_clear(&pool);
}

enum { LENGTHS = 5 };

static void draw_lengths(double *lengths, random_source *source, const row_trial *t)
{
    lengths[0] = 1e-12;
    lengths[1] = draw_scale(source, 1e-9, 0.1);
    lengths[2] = draw_between(source, 0.1, 8);
    lengths[3] = draw_scale(source, 8, 300);
    lengths[4] = t->farthest;
}

Test(rows, match_rigorous_quadrature)
{
    random_source source = {51};
    for (int i = 0; i < 3 * LENGTH_OF(shapes); i++) {
        row_trial t;
        family m;
        failure f = {0};
        double lengths[LENGTHS], values[9];
        solver s;
        draw_trial(&t, &source, i);
        draw_lengths(lengths, &source, &t);
        cr_assert(family_init(&m, &t.problem, &f), "%s\n%s", f.message, t.problem.text);
        solver_init(&s, &m.lowered);
        cr_assert(solver_set_up(&s, m.at_defaults.reduction.values, 0), "%s", t.problem.text);
        tg_workspace *w = &s.work;
        w->rows.ignored[0] = 0;
        for (int k = 0; k < LENGTHS; k++) {
            tg_point point = tg_locate(w, 0, lengths[k]);
            int exponent = tg_evaluate_in_range(w, point, values, NULL);
            expect_row(&t, false, lengths[k], values[0], exponent);
            expect_row(&t, true, lengths[k], values[2], exponent);
        }
        solver_clear(&s);
        family_clear(&m);
        problem_clear(&t.problem);
    }
}

static const char DRIVER[] =
    "#include \"out/trial.c\"\n"
    "#include <stdio.h>\n"
    "static tg_memory memory;\n"
    "int main(void)\n"
    "{\n"
    "    trial_params params = trial_defaults();\n"
    "    trial_result result;\n"
    "    tg_ledger ledger;\n"
    "    tg_workspace *w = &memory.search;\n"
    "    double u, values[9];\n"
    "    trial_solve_with((trial_workspace *)&memory, &params, &result, &(tg_options){0, 1});\n"
    "    tg_fixed_begin(&memory, &params, (tg_options){1e-9, 100000}, &ledger, NULL);\n"
    "    w->ledger = &ledger;\n"
    "    if (tg_set_up(w, 0, 0) != TG_OPTIMAL)\n"
    "        return 1;\n"
    "    w->rows.ignored[0] = 0;\n"
    "    while (scanf(\"%lf\", &u) == 1) {\n"
    "        tg_point point = tg_locate(w, 0, u);\n"
    "        int exponent = tg_evaluate(w, point, values).exponent;\n"
    "        printf(\"%a %a %d\\n\", values[0], values[2], exponent);\n"
    "    }\n"
    "    return 0;\n"
    "}\n";

Test(rows, of_emitted_code_match_rigorous_quadrature)
{
    random_source source = {52};
    for (int i = 0; i < LENGTH_OF(shapes); i += 4) {
        row_trial t;
        double u[LENGTHS];
        char *folder = scratch_new();
        draw_trial(&t, &source, i);
        draw_lengths(u, &source, &t);
        scratch_write(folder, "trial.tail", t.problem.text);
        scratch_write(folder, "driver.c", DRIVER);
        shell_result r = shell_run(folder,
                                   TAILGEN " gen trial.tail -o out >&2 && cc -std=c99 driver.c -lm"
                                           " && echo %a %a %a %a %a | ./a.out",
                                   u[0], u[1], u[2], u[3], u[4]);
        cr_assert_eq(r.status, 0, "%s\n%s", r.err, t.problem.text);
        char *next = r.out;
        for (int k = 0; k < LENGTHS; k++) {
            double g = strtod(next, &next), h = strtod(next, &next);
            int exponent = (int)strtol(next, &next, 10);
            expect_row(&t, false, u[k], g, exponent);
            expect_row(&t, true, u[k], h, exponent);
        }
        shell_clear(&r);
        scratch_remove(folder);
        problem_clear(&t.problem);
    }
}
