/* One lowered problem, solved again and again. */
#include "solve/solution.h"
#include "witnessed.h"

#include <criterion/criterion.h>

enum { PROBLEMS = 40 };

typedef struct {
    witnessed source;
    problem problem;
    family family;
    solver reused;
} series;

typedef struct {
    tg_status status;
    double bound, gap;
    long work;
} verdict;

static void series_init(series *s, random_source *source, bool elementary)
{
    failure f = {0};
    s->source = witnessed_draw(source, elementary);
    witnessed_state(&s->problem, &s->source, (phrasing){0});
    cr_assert(family_init(&s->family, &s->problem, &f), "%s\n%s", f.message, s->problem.text);
    solver_init(&s->reused, &s->family.lowered);
}

static void series_clear(series *s)
{
    solver_clear(&s->reused);
    family_clear(&s->family);
    problem_clear(&s->problem);
}

static verdict run(series *s, solver *on, double cut, double room, solver_options options)
{
    expr_pool *pool = &s->problem.pool;
    const expr *values[] = {expr_double(pool, cut), expr_double(pool, room)};
    solver_run(on, values, options);
    return (verdict){on->status, on->answer.bound, on->answer.gap, on->answer.work};
}

/* From nothing: not even from the solution at the defaults. */
static verdict run_cold(series *s, double cut, solver_options options)
{
    solver fresh;
    s->family.lowered.guide.start_count = 0;
    solver_init(&fresh, &s->family.lowered);
    verdict v = run(s, &fresh, cut, 1, options);
    solver_clear(&fresh);
    return v;
}

static void expect_as_cold(series *s, double cut, verdict v)
{
    verdict cold = run_cold(s, cut, (solver_options){0});
    cr_expect(v.status == TG_OPTIMAL && cold.status == TG_OPTIMAL &&
                  fabs(v.bound - cold.bound) <= fmax(v.gap, cold.gap),
              "%s %.17g, but from cold %s %.17g, at c = %.17g\n%s", status_name(v.status), v.bound,
              status_name(cold.status), cold.bound, cut, s->problem.text);
}

Test(solver, both_masters_agree)
{
    random_source source = {71};
    for (int i = 0; i < PROBLEMS; i++) {
        series s;
        series_init(&s, &source, i % 2);
        double cut = s.source.cut;
        expect_as_cold(&s, cut, run_cold(&s, cut, (solver_options){.use_glpk = true}));
        series_clear(&s);
    }
}

Test(solver, warm_equals_cold)
{
    random_source source = {72};
    for (int i = 0; i < PROBLEMS; i++) {
        series s;
        series_init(&s, &source, i % 2);
        double cut = s.source.cut;
        for (int step = 0; step < 10; step++) {
            cut = step % 3 == 2 ? draw_between(&source, 0.5, 12)
                                : cut + draw_between(&source, -0.01, 0.01);
            expect_as_cold(&s, cut, run(&s, &s.reused, cut, 1, (solver_options){0}));
        }
        series_clear(&s);
    }
}

Test(solver, a_failed_solve_does_not_spoil_the_next)
{
    static const struct {
        double room;
        tg_options options;
        tg_status status;
    } failures[] = {{1e-3, {0, 0}, TG_INFEASIBLE},
                    {1e308, {0, 0}, TG_BAD_PARAMETER},
                    {1, {-1, 0}, TG_BAD_PARAMETER},
                    {1.5, {0, 1}, TG_INEXACT}};
    random_source source = {73};
    for (int i = 0; i < PROBLEMS; i++) {
        series s;
        series_init(&s, &source, i % 2);
        double cut = s.source.cut;
        for (int k = 0; k < LENGTH_OF(failures); k++) {
            solver_options options = {.runtime = failures[k].options};
            verdict v = run(&s, &s.reused, cut + 1, failures[k].room, options);
            cr_expect_eq(v.status, failures[k].status, "%s in failure %d\n%s",
                         status_name(v.status), k, s.problem.text);
            expect_as_cold(&s, cut, run(&s, &s.reused, cut, 1, (solver_options){0}));
        }
        series_clear(&s);
    }
}

Test(solver, a_limit_on_work_leaves_the_bound_safe)
{
    random_source source = {74};
    int finite = 0;
    for (int i = 0; i < PROBLEMS; i++) {
        series s;
        series_init(&s, &source, i % 2);
        verdict full = run_cold(&s, s.source.cut, (solver_options){0});
        for (long work = 1; work < 1000; work += 1 + work / 3) {
            verdict v = run_cold(&s, s.source.cut, (solver_options){.runtime.max_work = work});
            cr_expect(v.status == TG_INEXACT || v.status == TG_OPTIMAL, "%s", s.problem.text);
            cr_expect_geq(s.source.sense * (v.bound - full.bound), -full.gap, "%s", s.problem.text);
            cr_expect_leq(v.work, work, "%s", s.problem.text);
            finite += v.status == TG_INEXACT && isfinite(v.bound);
        }
        series_clear(&s);
    }
    cr_expect_gt(finite, 0, "no solve that was cut short gave a finite bound");
}
