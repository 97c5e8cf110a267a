/* Solving again in high precision, on problems whose answers are known in closed form. */
#include "base/memory.h"
#include "cli_fixture.h"
#include "prove/proof.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Chebyshev's inequality gives 1/k^2. */
#define FAR                                                                                        \
    "param k = 3\ntail x >= 0\nmaximize P(abs(x - 1e9) >= k)\nP(x >= 0) = 1\nE[x] = 1e9\n"         \
    "E[x^2] = 1e18 + 1\n"

typedef struct {
    problem problem;
    solution solution;
    proof proof;
} solved;

static const solver_answer *solve(solved *s, const char *text, bool proves)
{
    failure f = {0};
    s->proof = (proof){0};
    cr_assert(problem_parse(&s->problem, text, strlen(text), "test", &f) &&
                  solution_init(&s->solution, &s->problem, NULL, (solver_options){0}, &f),
              "%s", f.message);
    if (proves)
        proof_init(&s->proof, &s->solution, false);
    else
        solution_finish(&s->solution);
    return &s->solution.solver.answer;
}

static void solved_clear(solved *s)
{
    proof_clear(&s->proof);
    solution_clear(&s->solution);
    problem_clear(&s->problem);
}

static void expect_enclosed(const char *text, double truth)
{
    solved s;
    solve(&s, text, true);
    double room = 1e-14 * fabs(truth), lower = s.proof.lower, upper = s.proof.upper;
    cr_expect(s.solution.solver.status == TG_OPTIMAL && s.proof.proved && lower <= truth + room &&
                  truth - room <= upper && upper - lower <= 1e-8 * fabs(truth),
              "[%.17g, %.17g] should hold %.17g: %s %s\n%s", lower, upper, truth,
              s.proof.safe_side.message, s.proof.other_side.message, text);
    solved_clear(&s);
}

Test(prove_precise, the_atoms_meet_the_constraints_without_a_proof)
{
    solved s;
    const solver_answer *answer = solve(&s, FAR, false);
    cr_assert_eq(s.solution.solver.status, TG_OPTIMAL);
    cr_expect(answer->bound >= 1.0 / 9 && answer->bound - answer->gap <= 1.0 / 9 + 1e-16);
    cr_expect_leq(answer->gap, 1e-9 * answer->bound);
    for (int power = 0; power <= 2; power++) {
        double moment = 0;
        for (int i = 0; i < answer->atom_count; i++)
            moment += answer->atoms[i].probability * pow(answer->atoms[i].x - 1e9, power);
        cr_expect_float_eq(moment, power != 1, 1e-6, "moment %d is %g", power, moment);
    }
    solved_clear(&s);
}

Test(prove_precise, every_row_of_a_batch_is_finished)
{
    char *folder = cli_folder();
    scratch_write(folder, "far.tail", FAR);
    json_t *lines =
        cli_json_lines(folder, "tailgen solve far.tail --sweep k=2:4:3 --no-proof --json", 0);
    cr_assert_eq(json_array_size(lines), 3);
    for (int k = 2; k <= 4; k++)
        cr_expect_float_eq(cli_number(json_array_get(lines, (size_t)k - 2), "bound"), 1.0 / (k * k),
                           1e-9);
    json_decref(lines);
    scratch_remove(folder);
}

Test(prove_precise, a_variance_below_zero_by_a_hair_is_infeasible)
{
    solved s;
    solve(&s,
          "tail x >= 0\nmaximize P(x >= 1e9)\nP(x >= 0) = 1\nE[x] = 1e9\nE[x^2] = 1e18 - 0.01\n",
          true);
    cr_expect(s.solution.solver.status == TG_INFEASIBLE && s.proof.proved);
    solved_clear(&s);
}

/* Pearson's inequality gives 5. The skewness shows only after 300 bits of E[x^3]. */
Test(prove_precise, a_row_that_the_first_level_rounds_away_is_found)
{
    expect_enclosed("const m = 1e30\ntail x >= 0\nminimize E[(x - m)^4]\nP(x >= 0) = 1\nE[x] = m\n"
                    "E[x^2] = m^2 + 1\nE[x^3] = m^3 + 3*m + 2\n",
                    5);
}

Test(prove_precise, an_objective_that_is_huge_elsewhere_does_not_excuse_a_gap)
{
    solved s;
    const solver_answer *answer = solve(
        &s,
        "tail x >= 0\nminimize E[exp((x - 1e5)/3)]\nP(x >= 0) = 1\nE[x] = 1e5\nE[x^2] = 1e10 + 1\n",
        true);
    cr_expect(proof_is_whole(&s.proof, TG_OPTIMAL) && s.solution.solver.status == TG_OPTIMAL);
    /* The worst case has mass 1/(1 + 1e10) at 0, and the rest at 1e5 + 1e-5. */
    cr_expect_float_eq(answer->bound, exp(1e-5 / 3) / (1 + 1e-10), 1e-9);
    solved_clear(&s);
}

Test(prove_precise, a_known_quantile_is_the_var_under_each_shape)
{
    for (int order = 0; order <= 4; order++) {
        char *text = memory_format(
            "tail x >= 1\nshape monotone %d\nmaximize VaR(0.99)\nP(x > exp(2)) <= 0.01\n", order);
        expect_enclosed(text, exp(2));
        free(text);
    }
}

Test(prove_precise, es_reaches_any_right_end)
{
    for (int i = 1; i <= 20; i++) {
        double top = 0.1 + 137 * sqrt(i);
        char *text = memory_format(
            "tail x >= 0.1\nmaximize ES(0.999)\nE[x - 0.1] <= 5\nP(x > %.17g) = 0\n", top);
        expect_enclosed(text, top);
        free(text);
    }
}

/* The slope is -1/2 on both sides of 3, so no mass lies near it and the price at 3.5 is fixed. */
Test(prove_precise, quotes_on_a_line_are_proved_on_both_sides)
{
    expect_enclosed("tail x >= 0\nminimize E[max(x - 3.5, 0)]\nP(x >= 0) = 1\nE[x] = 3\n"
                    "E[max(x - 2, 0)] = 1.50\nE[max(x - 3, 0)] = 1.00\nE[max(x - 4, 0)] = 0.50\n",
                    0.75);
}

/* Only mass 1/3 at each of 1, 2 and pi has these six moments, so the search has to settle for less.
 */
Test(prove_precise, a_search_without_an_interior_ends_with_a_safe_bound)
{
    builder b;
    FILE *out = builder_open(&b);
    fputs("tail x >= 0\nmaximize P(x >= 3)\nP(x >= 0) = 1\n", out);
    for (int k = 1; k <= 6; k++)
        fprintf(out, "E[x^%d] = (1 + 2^%d + pi^%d)/3\n", k, k, k);
    char *text = builder_close(&b);
    solved s;
    solve(&s, text, true);
    cr_expect(s.proof.proved && s.proof.upper >= 1.0 / 3 && s.proof.upper < 1.0 / 3 + 1e-8, "%.17g",
              s.proof.upper);
    solved_clear(&s);
    free(text);
}

/* The lower moments allow mass only at 0 and 3, so none can escape to pad the fourth. */
Test(prove_precise, a_witness_does_without_a_limit_that_has_no_room)
{
    expect_enclosed("tail x >= 0\nmaximize P(x > 2)\nP(x >= 0) >= 0.1\nE[x] = 0.3\nE[x^2] >= 0.9\n"
                    "E[x^3] = 2.7\n8.1 <= E[x^4] <= 8.9\n",
                    0.1);
}
