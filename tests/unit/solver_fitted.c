/* Tables that the runtime fits and kinks that it finds, against those that Arb gives at the same
 * params. The two share no approximation. */
#include "formulas.h"
#include "search/tg_workspace.h"
#include "solve/solution.h"

#include <criterion/criterion.h>
#include <string.h>

#define FIRE                                                                                       \
    "tail x >= 10\nshape convex\n0.039 <= P(x >= 10) <= 0.062\n0.32 <= E[x - 10] <= 1.10\n0.0048 " \
    "<= f(10) <= 0.0073\n"
#define MOMENTS "tail x >= 0\nP(x >= 0) = 1\nE[x] = 15\nE[x^2] <= 900\n"
#define LINE "support (-inf, inf)\nE[x] = 3\nE[x^2] <= 200\n"
#define FALLING "shape decreasing\n" MOMENTS

typedef struct {
    const char *text;
    const char *k, *s;
} trial;

typedef struct {
    problem problem;
    family family;
    solver solver;
    const expr *values[2];
} subject;

static void subject_init(subject *s, trial t)
{
    failure f = {0};
    problem_from_text(&s->problem, "param k = 1.5\nparam s = 30\n%s\n", t.text);
    cr_assert(family_lower(&s->family, &s->problem, &f), "%s\n%s", f.message, t.text);
    s->values[0] = problem_parse_number(&s->problem.pool, t.k, &f);
    s->values[1] = problem_parse_number(&s->problem.pool, t.s, &f);
    solver_init(&s->solver, &s->family.lowered);
}

static void subject_clear(subject *s)
{
    solver_clear(&s->solver);
    family_clear(&s->family);
    problem_clear(&s->problem);
}

static void expect_as_solved(const trial *trials, int count)
{
    for (const trial *t = trials; t < trials + count; t++) {
        subject s;
        solution exact;
        failure f = {0};
        subject_init(&s, *t);
        tg_status status = solver_run(&s.solver, s.values, (solver_options){0});
        cr_assert(solution_init(&exact, &s.problem, s.values, (solver_options){0}, &f), "%s",
                  f.message);
        double bound = s.solver.answer.bound, known = exact.solver.answer.bound;
        cr_expect(status == exact.solver.status && status != TG_INEXACT &&
                      (bound == known || fabs(bound - known) <= 2e-9 * fabs(known)),
                  "%s\nat k = %s, s = %s: %s %.15g, not %s %.15g", t->text, t->k, t->s,
                  status_name(status), bound, status_name(exact.solver.status), known);
        solution_clear(&exact);
        subject_clear(&s);
    }
}

Test(solver_fitted, exponents_and_slopes_near_zero)
{
    static const trial trials[] = {{FIRE "maximize E[(x^k - 1)/k]", "-1e-13", "1"},
                                   {FIRE "maximize E[1 - (1 + k*x/s)^(-1/k)]", "1e-4", "20"},
                                   {FIRE "maximize E[1 - max(1 + k*x/s, 0)^(-1/k)]", "-3e-4", "20"},
                                   {FIRE "maximize E[1/(k*x + s)]", "0", "2"},
                                   {FIRE "maximize E[1/(k*x + s)]", "1e-100", "2"},
                                   {MOMENTS "maximize E[x^2/(k*x + s)]", "0", "2"},
                                   {MOMENTS "minimize E[log(1 + k*x)/k]", "1e-12", "1"}};
    expect_as_solved(trials, LENGTH_OF(trials));
}

Test(solver_fitted, singular_ends)
{
    static const trial trials[] = {{FALLING "minimize E[x^k/(s^k + x^k)]", "0.6", "7"},
                                   {FALLING "minimize E[(x/s)^(k - 1)*exp(-x/s)]", "0.6", "7"},
                                   {MOMENTS "maximize E[(x/s)^(k - 1)*exp(-x/s)]", "0.6", "7"},
                                   {MOMENTS "maximize E[exp(-(x/s)^(-k))]", "2", "40"},
                                   {MOMENTS "maximize E[max(1 - (x/s)^2, 0)^k]", "1.7", "30"},
                                   {MOMENTS "maximize E[(1 - exp(-k*x))/x]", "0.1", "1"}};
    expect_as_solved(trials, LENGTH_OF(trials));
}

Test(solver_fitted, far_tails)
{
    static const trial trials[] = {
        {FIRE "maximize E[log(1 + exp(k*(x - s)))]", "4", "70"},
        {FIRE "maximize E[x^k*tanh(x/s)]", "1.2", "30"},
        {FIRE "maximize E[Phi(log(x/s)/k)]", "0.3", "1e5"},
        {FALLING "maximize E[Phi(log(x/s)/k)]\nP(x > 100) = 0", "0.1", "300"},
        {FALLING "maximize P(x > 60)\nE[exp((x/s)^k)] <= 2", "0.5", "40"},
        {FALLING "maximize P(x > 60)\nE[exp((x/s)^k)] <= 2", "0.7", "40"}};
    expect_as_solved(trials, LENGTH_OF(trials));
}

Test(solver_fitted, kinks)
{
    static const trial trials[] = {{MOMENTS "maximize P(1/x < k)", "0.02", "1"},
                                   {MOMENTS "maximize P(1/(x - s) > k)", "0.1", "40"},
                                   {LINE "maximize P(1/x < k)", "-0.1", "1"},
                                   {"tail x >= 0\nmaximize E[x]\nP(x^3 + x <= k) = 1", "7", "1"},
                                   {MOMENTS "maximize P(x^3 + x > k)", "0", "1"},
                                   {MOMENTS "maximize P(x*exp(-x/s) > k)", "9", "30"},
                                   {MOMENTS "maximize E[max(x^k - s, 0)]", "1.3", "50"},
                                   {FIRE "maximize E[I(x + k*sin(x) > s)*I(x < 60)]", "5", "40"},
                                   {FIRE "maximize E[sqrt(x - 12)*atan(x)*I(x > s)]", "1", "20"}};
    expect_as_solved(trials, LENGTH_OF(trials));
}

Test(solver_fitted, two_sides)
{
    static const trial trials[] = {
        {LINE "maximize E[Phi((x - s)/k)]", "5", "20"},
        {LINE "minimize E[log(1 + exp(k*(s - x)))]", "0.2", "-10"},
        {LINE "shape unimodal at 2\nmaximize E[1 - exp(-abs(x/s)^k)]", "2.5", "25"},
        {LINE "maximize P(x^3 + k*x < s)", "-100", "-9000"},
        {"support [0, 100]\nE[x] = 20\nshape unimodal at 15\nmaximize E[Phi(log(x/s)/k)]", "0.5",
         "40"},
        {"tail x <= 0\nshape increasing\nE[x] >= -8\nmaximize E[1/(1 + exp((x + s)/k))]", "3",
         "40"}};
    expect_as_solved(trials, LENGTH_OF(trials));
}

Test(solver_fitted, a_limit_on_work_holds_for_fitting_and_searching)
{
    subject s;
    subject_init(&s, (trial){FIRE "maximize E[min(Phi(log(x/s)/k), x/70)]", "0.4", "30"});
    cr_assert_eq(solver_run(&s.solver, s.values, (solver_options){0}), TG_OPTIMAL);
    double sharp = s.solver.answer.bound;
    for (long limit = 1; limit < 400; limit += 7) {
        tg_status status =
            solver_run(&s.solver, s.values, (solver_options){.runtime.max_work = limit});
        cr_expect(status == TG_OPTIMAL || status == TG_INEXACT);
        cr_expect(s.solver.answer.work <= limit && s.solver.answer.bound >= sharp * (1 - 1e-9));
    }
    cr_expect_eq(s.solver.status, TG_OPTIMAL);
    subject_clear(&s);
}

/* The curve's peak is s/e, so only there can mass count. */
Test(solver_fitted, a_zero_that_touches_gives_no_bound)
{
    subject s;
    subject_init(&s, (trial){MOMENTS "maximize P(x*exp(-x/s) >= k)", "30/exp(1)", "30"});
    cr_expect_eq(solver_run(&s.solver, s.values, (solver_options){0}), TG_INEXACT);
    cr_expect_eq(s.solver.answer.bound, INFINITY);
    subject_clear(&s);
}

Test(solver_fitted, nothing_in_the_workspace_is_trusted)
{
    subject s;
    random_source random = {3};
    subject_init(&s, (trial){FIRE "maximize E[min(Phi(log(x/s)/k), x/70)]", "0.4", "30"});
    cr_assert_eq(solver_run(&s.solver, s.values, (solver_options){0}), TG_OPTIMAL);
    double bound = s.solver.answer.bound;
    tg_instance *w = &s.solver.instance;
    for (int round = 0; round < 20; round++) {
#define SCRIBBLE(part, type, name, count)                                                          \
    for (size_t i = 0; i < (size_t)(count) * sizeof(type); i++)                                    \
        ((unsigned char *)w->part name)[i] = (unsigned char)random_bits(&random);
        TG_PROGRAMS_ARRAYS(SCRIBBLE, w)
        w->programs.effort = draw_below(&random, 1000);
        w->programs.is_fitted = 1;
        cr_expect_eq(solver_run(&s.solver, s.values, (solver_options){0}), TG_OPTIMAL);
        cr_expect(fabs(s.solver.answer.bound - bound) <= 1e-9 * bound);
    }
    subject_clear(&s);
}
