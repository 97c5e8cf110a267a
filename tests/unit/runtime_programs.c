/* Series and expansions of random programs must hold the values that Arb gives. */
#include "fit/tg_programs.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "formulas.h"
#include "solve/solver.h"
#include "support.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { BITS = 400, USUAL_COUNT = 120, TRIES = 12 };

typedef struct {
    char *text;
    problem problem;
    reduction reduction;
    lowered lowered;
    solver solver;
    tg_program program;
    const expr *function; /* at the params in hand */
    long compared;
} subject;

static char *draw_nest(random_source *random, int depth)
{
    static const char *const leaves[] = {"x", "(p*x)", "(x/q)", "(x + p)", "(x^p)", "(x - q)"};
    static const char *const shapes[][3] = {{"exp(", ")"},
                                            {"exp(-", ")"},
                                            {"log(1 + ", "^2)"},
                                            {"log(1 + exp(", "))"},
                                            {"sin(", ")"},
                                            {"cos(", ")"},
                                            {"atan(", ")"},
                                            {"tanh(", ")"},
                                            {"sinh(", ")"},
                                            {"cosh(", ")"},
                                            {"erf(", ")"},
                                            {"erfc(", ")"},
                                            {"Phi(", ")"},
                                            {"Phi(log(x)*", ")"},
                                            {"(q + ", "^2)^p"},
                                            {"(1/(1 + exp(", ")))"},
                                            {"(", "^3)"},
                                            {"(1 - exp(-", "^2))"},
                                            {"(1 + exp(", "))^(-q)"},
                                            {"(", " + ", ")"},
                                            {"(", " - ", ")"},
                                            {"(", "*", ")"},
                                            {"(", "*", ")"},
                                            {"(", "/cosh(", "))"}};
    if (depth == 0)
        return memory_string(leaves[draw_below(random, LENGTH_OF(leaves))]);
    const char *const *shape = shapes[draw_below(random, LENGTH_OF(shapes))];
    char *first = draw_nest(random, depth - 1);
    char *second = shape[2] ? draw_nest(random, draw_below(random, depth)) : memory_string("");
    char *text =
        memory_format("(%s%s%s%s%s)", shape[0], first, shape[1], second, shape[2] ? shape[2] : "");
    free(first);
    free(second);
    return text;
}

/* False if the whole function is not one program. */
static bool subject_init(subject *s, random_source *random)
{
    *s = (subject){.text = draw_nest(random, 1 + draw_below(random, 3))};
    problem_from_text(
        &s->problem, "param p = 1\nparam q = 1 in (0, inf)\ntail x >= 1\nmaximize E[%s*I(x < 2)]\n",
        s->text);
    expr_pool *pool = &s->reduction.pool;
    if (!reduce_symbolic(&s->reduction, &s->problem, s->problem.threshold) ||
        !lower(&s->lowered, &s->reduction, (lowering_options){0}) ||
        s->lowered.model.size[TG_SIZE_FITS] != 1 || s->lowered.table_count != 1)
        return false;
    const expr *values[] = {
        expr_double(pool, (draw_below(random, 3) ? 1 : -1) * draw_scale(random, 1e-2, 8)),
        expr_double(pool, draw_scale(random, 1e-2, 30))};
    s->program = s->lowered.tables[0].program;
    s->function = expr_substitute(pool, s->lowered.table_notes[0].function, NULL, values);
    solver_init(&s->solver, &s->lowered);
    solver_run(&s->solver, values, (solver_options){.runtime.max_work = 1});
    s->solver.work.work = (tg_work){0, TG_DEFAULT_WORK};
    return true;
}

static void subject_clear(subject *s)
{
    solver_clear(&s->solver);
    lowered_clear(&s->lowered);
    reduction_clear(&s->reduction);
    problem_clear(&s->problem);
    free(s->text);
}

static void add_number_to(arb_t sum, tg_number n, const arb_t factor)
{
    arb_t ball, rest;
    arb_init(ball);
    arb_init(rest);
    arb_set_d(ball, n.value);
    arb_set_d(rest, n.rest);
    mag_set_d(arb_radref(rest), n.error);
    arb_add(ball, ball, rest, BITS);
    arb_addmul(sum, ball, factor, BITS);
    arb_clear(ball);
    arb_clear(rest);
}

static void expect_held(subject *s, const arb_t enclosure, const arb_t x, const char *what)
{
    arb_t value;
    arb_init(value);
    expr_ball(value, s->function, x, BITS);
    s->compared += arb_is_finite(value) && arb_is_finite(enclosure);
    if (!arb_overlaps(enclosure, value)) {
        char *shown[] = {arb_get_str(enclosure, 25, 0), arb_get_str(value, 25, 0)};
        cr_expect_fail("the %s of %s at x = %.17g, p = %.17g, q = %.17g is %s, not %s", what,
                       s->text, arf_get_d(arb_midref(x), ARF_RND_NEAR), s->solver.work.param[0],
                       s->solver.work.param[1], shown[0], shown[1]);
        flint_free(shown[0]);
        flint_free(shown[1]);
    }
    arb_clear(value);
}

static void try_series(subject *s, random_source *random)
{
    double centre = draw_scale(random, 1e-4, 1e3), radius = centre * draw_scale(random, 1e-4, 0.9);
    int degree = draw_below(random, 2) ? TG_SERIES_DEGREE : 1 + draw_below(random, 6);
    tg_series *own =
        tg_series_of(&s->solver.instance, s->program, tg_exact(centre), radius, degree);
    if (!tg_make_plain(own, degree))
        return;
    arb_ptr all = _arb_vec_init(4), at = all, power = all + 1, sum = all + 2, x = all + 3;
    for (int i = 0; i < 3; i++) {
        arb_set_d(at, i < 2 ? 2 * i - 1 : draw_between(random, -1, 1));
        arb_set_d(x, centre);
        add_number_to(x, tg_exact(radius), at);
        arb_one(power);
        arb_zero(sum);
        add_number_to(sum, tg_make(own->centre.value, own->centre.rest, own->error), power);
        for (int k = 1; k <= own->degree; k++) {
            arb_mul(power, power, at, BITS);
            add_number_to(sum, tg_exact(own->c[k]), power);
        }
        expect_held(s, sum, x, "series");
    }
    _arb_vec_clear(all, 4);
}

static void add_asymptote(arb_t sum, const tg_asymptote *a, const arb_t big)
{
    const tg_growth *g = &a->growth;
    arb_ptr all = _arb_vec_init(3), exponent = all, log_big = all + 1, part = all + 2;
    arb_log(log_big, big, BITS);
    arb_set_d(part, fabs(g->stretch));
    arb_pow(part, g->stretch > 0 ? big : log_big, part, BITS);
    add_number_to(exponent, g->stretch_rate, part);
    add_number_to(exponent, g->rate, big);
    add_number_to(exponent, g->power, log_big);
    arb_log(part, log_big, BITS);
    add_number_to(exponent, tg_exact(g->logs), part);
    arb_one(part);
    add_number_to(exponent, a->shift, part);
    arb_exp(exponent, exponent, BITS);
    add_number_to(sum, a->size, exponent);
    _arb_vec_clear(all, 3);
}

static void try_expansion(subject *s, random_source *random)
{
    tg_approach to = tg_approach_to(tg_exact(0), draw_below(random, 2), draw_scale(random, 4, 1e5));
    to.is_rough = draw_below(random, 2);
    to.blur = 0.25 * draw_below(random, 2);
    const tg_expansion *e = tg_expansion_of(&s->solver.instance, s->program, &to);
    arb_ptr all = _arb_vec_init(3), big = all, sum = all + 1, x = all + 2;
    for (int i = 0; e && i < 3; i++) {
        arb_set_d(big, to.from * (i == 0 ? 1 : draw_scale(random, 1, i == 1 ? 4 : 1e4)));
        arb_zero(sum);
        for (int k = 0; k < e->count; k++)
            add_asymptote(sum, &e->term[k], big);
        arb_set(x, big);
        if (to.unit != 0)
            arb_inv(x, big, BITS);
        expect_held(s, sum, x, to.is_rough ? "rough expansion" : "expansion");
    }
    _arb_vec_clear(all, 3);
}

/* TAILGEN_PROGRAM_COUNT sets how many functions. */
static void try_programs(void (*try_once)(subject *, random_source *))
{
    long count = environment_number("TAILGEN_PROGRAM_COUNT", USUAL_COUNT), compared = 0;
    random_source random = {15};
    for (long n = 0; n < count; n++) {
        subject s;
        bool is_program = subject_init(&s, &random);
        for (int i = 0; is_program && i < TRIES; i++)
            try_once(&s, &random);
        compared += s.compared;
        subject_clear(&s);
    }
    cr_log_info("%ld comparisons", compared);
    cr_expect_gt(compared, count * TRIES);
}

Test(runtime_programs, series_hold_the_function)
{
    try_programs(try_series);
}

Test(runtime_programs, expansions_hold_the_function)
{
    try_programs(try_expansion);
}
