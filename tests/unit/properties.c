/* What must hold of every bound, over random problems. */
#include "quadrature.h"
#include "solve/solution.h"
#include "witnessed.h"

#include <criterion/criterion.h>

enum { PROBLEMS = 40 };

typedef struct {
    problem problem;
    solution solution;
    const solver_answer *answer;
} solved;

static void solve(solved *s, const witnessed *w, phrasing how)
{
    failure f = {0};
    witnessed_state(&s->problem, w, how);
    cr_assert(solution_init(&s->solution, &s->problem, NULL, (solver_options){0}, &f), "%s\n%s",
              f.message, s->problem.text);
    cr_expect_eq(s->solution.solver.status, TG_OPTIMAL, "%s\n%s",
                 status_name(s->solution.solver.status), s->problem.text);
    s->answer = &s->solution.solver.answer;
}

static void solved_clear(solved *s)
{
    solution_clear(&s->solution);
    problem_clear(&s->problem);
}

/* The optimum lies within the gap of the bound, so two statements of it must overlap. */
static void expect_same_optimum(const witnessed *w, phrasing how)
{
    solved plain, other;
    solve(&plain, w, (phrasing){0});
    solve(&other, w, how);
    double unit = pow(10, how.row_digits);
    cr_expect_float_eq(plain.answer->bound, other.answer->bound / unit,
                       fmax(plain.answer->gap, other.answer->gap / unit) + 1e-15,
                       "%.17g, not %.17g\n%s", other.answer->bound / unit, plain.answer->bound,
                       other.problem.text);
    solved_clear(&plain);
    solved_clear(&other);
}

Test(properties, the_weight_does_not_change_the_bound)
{
    random_source source = {61};
    for (int i = 0; i < PROBLEMS; i++) {
        witnessed w = witnessed_draw(&source, i % 2);
        if (w.order > 0)
            expect_same_optimum(&w, (phrasing){.weight = 1 + draw_below(&source, w.order)});
    }
}

Test(properties, units_do_not_change_the_bound)
{
    random_source source = {62};
    for (int i = 0; i < PROBLEMS; i++) {
        witnessed w = witnessed_draw(&source, i % 2);
        phrasing how = {.x_digits = draw_below(&source, 19) - 9};
        how.row_digits = draw_below(&source, 61) - 30;
        expect_same_optimum(&w, how);
    }
}

Test(properties, mirroring_does_not_change_the_bound)
{
    random_source source = {65};
    for (int i = 0; i < PROBLEMS; i++) {
        witnessed w = witnessed_draw(&source, i % 2);
        expect_same_optimum(&w, (phrasing){.mirrored = true});
    }
}

Test(properties, a_further_constraint_never_loosens_the_bound)
{
    random_source source = {63};
    for (int i = 0; i < PROBLEMS; i++) {
        witnessed w = witnessed_draw(&source, i % 2);
        double before = INFINITY;
        for (int omitted = WITNESSED_ROWS - 1; omitted >= 0; omitted--) {
            solved s;
            solve(&s, &w, (phrasing){.omitted = omitted});
            cr_expect_leq(w.sense * s.answer->bound - s.answer->gap, before, "%s", s.problem.text);
            before = w.sense * s.answer->bound;
            solved_clear(&s);
        }
    }
}

/* The mean of a row under one extreme tail, by quadrature. The objective is the last. */
static double row_mean(solved *s, const witnessed *w, int j, double u)
{
    reduction *r = &s->solution.reduction;
    const row *own = &r->rows[j];
    if (own->point)
        return w->order / u;
    return own->quantity ? quadrature_mean(
                               expr_substitute(&r->pool, own->quantity->argument, NULL, r->values),
                               w->a, w->order, u)
                         : 1;
}

/* If the dual covers the objective under every extreme tail, it does under every mixture. */
static void expect_dual_covers(solved *s, const witnessed *w, double u)
{
    int rows = s->solution.reduction.row_count;
    double excess = w->sense * row_mean(s, w, rows, u), size = fabs(excess);
    for (int j = 0; j < rows; j++) {
        double term = s->answer->dual[j] != 0 ? s->answer->dual[j] * row_mean(s, w, j, u) : 0;
        excess -= term;
        size += fabs(term);
    }
    cr_expect_leq(excess, 1e-13 * size, "by %g at u = %.17g\n%s", excess, u, s->problem.text);
}

Test(properties, no_distribution_that_meets_the_constraints_passes_the_bound)
{
    random_source source = {64};
    for (int i = 0; i < PROBLEMS; i++) {
        witnessed w = witnessed_draw(&source, i % 2);
        solved s;
        solve(&s, &w, (phrasing){0});
        cr_expect_geq(w.sense * (s.answer->bound - w.witness_value), 0, "%s", s.problem.text);
        /* The margin is thinnest at the atoms of the worst case. */
        for (int k = 0; k < s.answer->atom_count; k++) {
            double u = s.answer->atoms[k].length * (1 + draw_between(&source, -1e-6, 1e-6));
            if (u > 0 && u < 1e3)
                expect_dual_covers(&s, &w, u);
        }
        for (int k = 0; k < 3; k++)
            expect_dual_covers(&s, &w, draw_scale(&source, 0.01, 300));
        solved_clear(&s);
    }
}
