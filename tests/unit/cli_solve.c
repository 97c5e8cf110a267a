#include "cli_fixture.h"

#include "base/limits.h"
#include "base/memory.h"
#include "cli/result.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define CASE(name) "'" SOURCE_DIR "/tests/cases/" name ".tail'"

Test(cli_solve, rounds_the_bound_to_its_safe_side)
{
    char *folder = cli_folder();
    cli_expect(folder, "tailgen solve fire_layer.tail", 0, "upper bound  0.61604177", "");
    cli_expect(folder, "tailgen solve markov.tail c=3", 0, "upper bound  0.333333333", "");
    cli_expect(folder, "tailgen solve markov.tail c=3 | grep 'bound  0.3333333333 '", 1, "", "");
    scratch_write(folder, "low.tail", "tail x >= 0\nminimize E[2*x/3]\nE[x] = 1\n");
    cli_expect(folder, "tailgen solve low.tail", 0, "lower bound  0.666666666", NULL);
    cli_expect(folder, "tailgen solve low.tail | grep 'bound  0.6666666667'", 1, "", NULL);
    scratch_remove(folder);
}

Test(cli_solve, shows_what_binds_and_the_worst_case)
{
    static const char *const shown[][2] = {
        {CASE("polynomial/fire_layer"), "<= 0.062   lower   -3.3863\n"},
        {CASE("polynomial/fire_layer"), "linear density ending at 314.57"},
        {CASE("polynomial/one_sided_top_moment"), "(dropped as redundant)"},
        {CASE("polynomial/one_sided_top_moment"), "mass escaping to infinity"},
        {CASE("polynomial/right_endpoint"), "(forbids a region)"},
        {CASE("polynomial/right_endpoint"), "point mass just below 5"},
        {CASE("polynomial/markov") " --no-proof", "not proved"},
    };
    for (size_t i = 0; i < sizeof shown / sizeof *shown; i++) {
        char *command = memory_format("tailgen solve %s", shown[i][0]);
        cli_expect("/", command, 0, shown[i][1], NULL);
        free(command);
    }
}

Test(cli_solve, prints_json_whose_atoms_give_the_bound)
{
    char *folder = cli_folder();
    json_t *lines = cli_json_lines(folder, "tailgen solve markov.tail c=0.1e2 --json", 0);
    json_t *answer = json_array_get(lines, 0);
    json_t *enclosure = json_object_get(answer, "enclosure");
    json_t *atoms = json_object_get(answer, "atoms");
    double sum = 0;
    for (size_t i = 0; i < json_array_size(atoms); i++)
        sum += cli_number(json_array_get(atoms, i), "contribution");
    cr_expect_float_eq(sum, cli_number(answer, "bound"), cli_number(answer, "gap") + 1e-16);
    cr_expect_eq(cli_number(json_object_get(answer, "params"), "c"), 10);
    cr_expect_float_eq(cli_number(json_object_get(answer, "multipliers"), "first"), 0.1, 1e-9);
    cr_expect_geq(cli_number(json_object_get(answer, "dual"), "first"), 0.1);
    cr_expect(json_is_true(json_object_get(answer, "proved")));
    cr_expect_lt(json_number_value(json_array_get(enclosure, 0)), 0.1); /* that double is > 1/10 */
    cr_expect_geq(json_number_value(json_array_get(enclosure, 1)), 0.1);
    json_decref(lines);
    cli_expect("/", "tailgen solve --json " CASE("polynomial/right_endpoint"), 0,
               "\"multipliers\": {\"constraint 1\": null", NULL);
    cli_expect("/", "tailgen solve --json " CASE("polynomial/unbounded"), 1, "\"bound\": null",
               "the bound is infinite: ");
    scratch_remove(folder);
}

Test(cli_solve, never_shows_a_bound_inside_the_enclosure)
{
    problem p = {.sense = 1};
    solver s = {.status = TG_OPTIMAL, .answer = {.bound = 2, .gap = 0.25}};
    result r = {.reduction = &(reduction){.problem = &p},
                .solver = &s,
                .proof = &(proof){.proved = true, .lower = 1.5, .upper = 3}};
    cr_expect_eq(result_bound(&r), 3);
    cr_expect_eq(result_gap(&r), 1.25);
    p.sense = -1;
    cr_expect_eq(result_bound(&r), 1.5);
    r.proof = NULL;
    cr_expect_eq(result_bound(&r), 2);
}

Test(cli_solve, says_when_only_the_tail_is_counted)
{
    char *folder = cli_folder();
    cli_expect(folder, "tailgen solve fire_layer.tail attach=5", 0, NULL, "only the tail");
    cli_expect(folder, "tailgen explain fire_layer.tail attach=5", 0, NULL, "only the tail");
    cli_expect(folder, "tailgen solve fire_layer.tail attach=10", 0, NULL, "");
    cli_expect(folder, "tailgen solve fire_layer.tail --sweep attach=20:5:4 --no-proof", 0, NULL,
               "only the tail");
    scratch_remove(folder);
}

Test(cli_solve, names_only_the_constraints_that_conflict)
{
    static const char *const conflicts[][2] = {
        {"a: E[x] = 1\nidle: E[x^3] <= 99\nb: E[x^2] <= 1.2\n", "[\"a\", \"b\"]"},
        {"param top = 1\nidle: E[x] <= 3\ncrossed: 2 <= E[x^2] <= top\n", "[\"crossed\"]"},
        {"a: E[x^2] <= 3\nidle: P(x >= 1) <= 0.5\nb: E[x] = inf\n", "[\"a\", \"b\"]"},
        {"a: P(x > 2) = 0\nidle: E[x^2] <= 99\nb: E[x] >= 1.5\n", "[\"a\", \"b\"]"},
    };
    char *folder = scratch_new();
    for (size_t i = 0; i < sizeof conflicts / sizeof *conflicts; i++) {
        char *text =
            memory_format("tail x >= 0\nshape decreasing\nmaximize P(x >= 1)\n%s", conflicts[i][0]);
        scratch_write(folder, "p.tail", text);
        cli_expect(folder, "tailgen solve p.tail --json", 1, conflicts[i][1], NULL);
        cli_expect(folder, "tailgen solve p.tail", 1, "for a decreasing tail with total", NULL);
        free(text);
    }
    scratch_remove(folder);
}

Test(cli_solve, keeps_a_safe_bound_when_cut_short_and_certifies_nothing)
{
    char *folder = cli_folder();
    json_t *lines = cli_json_lines(
        folder, "tailgen solve fire_layer.tail --max-work 20 --json --certificate c.json", 3);
    cr_expect_geq(cli_number(json_array_get(lines, 0), "bound"), 0.6160417746);
    cr_expect(json_is_false(json_object_get(json_array_get(lines, 0), "proved")));
    cr_expect(json_is_string(json_object_get(json_array_get(lines, 0), "proof_failure")));
    cli_expect(folder, "test -e c.json", 1, "", "");
    json_decref(lines);
    scratch_remove(folder);
}

Test(cli_solve, more_work_never_loses_the_bound)
{
    char *folder = cli_folder();
    cli_expect(folder,
               "for work in $(seq 3 30); do tailgen solve fire_layer.tail --no-proof --max-work "
               "$work; done | grep -c 'upper bound'",
               0, "28", "");
    scratch_remove(folder);
}

Test(cli_solve, goes_from_losses_to_a_bound)
{
    char *folder = cli_folder();
    cli_expect(folder, "tailgen solve fire_layer_from_data.tail --data danish-fire.csv", 0,
               "A proof is about the intervals", "variance may be infinite");
    json_t *lines = cli_json_lines(
        folder, "tailgen solve fire_var_from_data.tail --data danish-fire.csv --json", 0);
    json_t *answer = json_array_get(lines, 0);
    cr_expect_eq(cli_number(json_object_get(answer, "calibration"), "observations"), 2167);
    cr_expect_gt(cli_number(answer, "bound"), 38.2); /* the sample's own quantile */
    cr_expect_gt(cli_number(answer, "cut"), 0);
    json_decref(lines);
    cli_expect(folder,
               "tailgen solve fire_layer_from_data.tail --data danish-fire.csv --column ' LOSS' "
               "threshold=20 excess_hi=1 --certificate c.json && tailgen verify c.json",
               0, "36 exceedances of the threshold 20", NULL);
    cli_expect(folder, "tailgen solve fire_layer_from_data.tail --data danish-fire.csv --column 1",
               2, "", "danish-fire.csv:2:");
    scratch_remove(folder);
}

Test(cli_solve, has_stack_for_the_deepest_expression)
{
    builder text;
    FILE *out = builder_open(&text);
    fputs("param c = 1\ntail x >= 0\nE[x] <= 1\nmaximize E[x", out);
    for (int i = 0; i < LIMIT_EXPR_DEPTH - 10; i++)
        fputs(" + c*x", out);
    fputs("]\n", out);
    char *deep = builder_close(&text);
    char *folder = scratch_new();
    scratch_write(folder, "deep.tail", deep);
    cli_expect(folder, "ulimit -s 128 && tailgen solve deep.tail --sweep c=0:1:2", 0,
               "1,optimal,1991.0", NULL);
    free(deep);
    scratch_remove(folder);
}

Test(cli_solve, says_when_a_level_falls_below_the_tail)
{
    char *folder = cli_folder();
    scratch_write(folder, "low.tail",
                  "param p = 0.5\n"
                  "tail x >= 100\n"
                  "maximize VaR(p)\n"
                  "P(x >= 100) <= 0.1\n"
                  "E[x] <= 20\n");
    cli_expect(folder, "tailgen solve low.tail", 0, "Lower the threshold", "");
    cli_expect(folder, "tailgen solve low.tail p=0.99 | grep Lower", 1, "", "");
    scratch_remove(folder);
}
