/* Lower tails and whole distributions. TAILGEN_MIRROR_COUNT sets how many random ones are tried. */
#include "formulas.h"
#include "solve/solution.h"
#include "support.h"
#include "two_tailed.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

enum { DEFAULT_COUNT = 80 };

typedef struct {
    problem problem;
    solution solution;
} solved;

static const solver *solve(solved *s, const char *text)
{
    failure f = {0};
    problem_from_text(&s->problem, "%s", text);
    cr_assert(solution_init(&s->solution, &s->problem, NULL, (solver_options){0}, &f), "%s\n%s",
              f.message, text);
    return &s->solution.solver;
}

static void solved_clear(solved *s)
{
    solution_clear(&s->solution);
    problem_clear(&s->problem);
}

static void expect_mirror_image(uint64_t seed)
{
    two_tailed plain = two_tailed_draw(seed, false), mirrored = two_tailed_draw(seed, true);
    solved first, second;
    const solver *a = solve(&first, plain.text), *b = solve(&second, mirrored.text);
    cr_expect(a->status == b->status && (a->status == TG_OPTIMAL || a->status == TG_UNBOUNDED),
              "%s, and %s when mirrored\n# seed %d\n%s", status_name(a->status),
              status_name(b->status), (int)seed, plain.text);
    if (a->status == TG_OPTIMAL && b->status == TG_OPTIMAL) {
        double bound = a->answer.bound, other = mirrored.turn * b->answer.bound;
        cr_expect_float_eq(bound, other, a->answer.gap + b->answer.gap + 1e-14 * (1 + fabs(bound)),
                           "%.17g, but %.17g when mirrored\n%s", bound, other, plain.text);
        cr_expect(!(first.problem.sense * (plain.witness - bound) > 3e-3),
                  "%.17g, but a known distribution has %.17g\n%s", bound, plain.witness,
                  plain.text);
    }
    solved_clear(&first);
    solved_clear(&second);
    free(plain.text);
    free(mirrored.text);
}

Test(sides, mirroring_a_whole_distribution_does_not_change_the_bound)
{
    long count = environment_number("TAILGEN_MIRROR_COUNT", DEFAULT_COUNT);
    for (long seed = 1; seed <= count; seed++)
        expect_mirror_image((uint64_t)seed);
}
