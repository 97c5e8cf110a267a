/* Mixtures on a face of the feasible set, where rows are tight or dependent. */
#include "prove_support.h"

#include <criterion/criterion.h>

#define AT(kind, length, weight)                                                                   \
    "{'kind': '" kind "', 'length': '" #length "', 'weight': '" #weight "'}"
#define ESCAPING(weight) "{'kind': 'escaping', 'weight': '" #weight "'}"
#define CANNOT "cannot be weighted"

/* The objective is a probability, so the mass row alone proves the safe side. */
static void expect_reached(const char *problem_text, const char *lower, const char *atoms,
                           certificate_verdict expected, const char *words)
{
    json_t *c =
        certificate_written(problem_text,
                            "{'claim': {'status': 'optimal', 'lower': '%s', 'upper': '2'},"
                            " 'dual': {'multipliers': {'mass': '2', 'one': '0', 'two': '0'}},"
                            " 'mixture': {'atoms': [%s]}}",
                            lower, atoms);
    expect_verdict(c, expected, words);
}

#define WHOLE "tail x >= 0\nmaximize P(x >= 1)\nmass: P(x >= 0) = 1\n"

Test(prove_faces, a_single_feasible_point_is_a_witness)
{
    static const char text[] = WHOLE "one: E[x] = 1\ntwo: E[x^2] <= 1\n";
    expect_reached(text, "0.999", AT("cut", 1, 1), CERTIFICATE_HOLDS, "");
}

Test(prove_faces, a_row_missed_by_less_than_any_ball_is_missed)
{
    static const char *const texts[] = {WHOLE "one: E[x] = 1\ntwo: E[x^2] <= 1 - 1e-300\n",
                                        WHOLE "one: E[x] = 1\ntwo: E[x^2] = 1 - 1e-300\n"};
    for (int i = 0; i < 2; i++)
        expect_reached(texts[i], "0.999", AT("cut", 1, 1), CERTIFICATE_FAILS, CANNOT);
}

Test(prove_faces, a_held_row_keeps_its_other_bound)
{
    static const char text[] =
        "const d = 1e-300\n" WHOLE "one: E[x] <= 9\ntwo: 4 + d <= E[x^2] <= 4\n";
    expect_reached(text, "0.5", AT("inside", 1.5, 0.75) "," AT("inside", 3, 0.25),
                   CERTIFICATE_FAILS, "are in order");
    expect_reached(text, "0.5", AT("inside", 2, 1), CERTIFICATE_FAILS, "are in order");
}

/* All the mass is at 1, so P(x > 1) is 0. */
Test(prove_faces, a_limit_needs_room_beside_it)
{
    static const char text[] = "tail x >= 0\nmaximize P(x > 1)\nmass: P(x >= 0) = 1\n"
                               "one: E[x] = 1\ntwo: E[x^2] = 1\n";
    expect_reached(text, "0.5", AT("just above", 1, 1), CERTIFICATE_FAILS, "");
}

/* Equal calls leave no mass past the first strike, so both would be worth 0. */
Test(prove_faces, escaping_mass_needs_room_far_out)
{
    static const char text[] = WHOLE "one: E[max(x - 2, 0)] = 1\ntwo: E[max(x - 3, 0)] = 1\n";
    expect_reached(text, "0.5", AT("inside", 1.5, 1) "," ESCAPING(1), CERTIFICATE_FAILS, "");
}

/* The first row allows no mass past 1 but at 5, where x^4 is 625. */
Test(prove_faces, a_dropped_row_needs_room_far_out)
{
    static const char text[] =
        WHOLE "one: E[1 - max(x - 1, 0)*(x - 5)^2] >= 1\ntwo: E[x^4] >= 1000\n";
    expect_reached(text, "0.5", AT("cut", 1, 1), CERTIFICATE_FAILS, "");
}

Test(prove_faces, an_objective_cannot_outgrow_rows_that_leave_no_room)
{
    expect_verdict(
        certificate_written("tail x >= 0\nmaximize E[x^3]\nP(x >= 0) = 1\nE[x] = 1\nE[x^2] = 1\n",
                            "{'claim': {'status': 'unbounded', 'lower': 'inf', 'upper': 'inf'},"
                            " 'mixture': {'atoms': [" AT("inside", 1, 1) "]}}"),
        CERTIFICATE_FAILS, "");
}

/* A density that is flat on [1, 3] makes the two rows agree. */
Test(prove_faces, rows_are_compared_as_integrals_under_a_shape)
{
#define FLAT                                                                                       \
    "tail x >= 0\nshape decreasing\nmaximize P(x >= 1)\nmass: P(x >= 0) = 1\none: P(1 < x <= 2) "  \
    "= 1/4\n"
    expect_reached(FLAT "two: P(2 < x <= 3) = 1/4\n", "0.749", AT("inside", 4, 0.25),
                   CERTIFICATE_HOLDS, "");
    expect_reached(FLAT "two: P(2 < x <= 3) = 1/4 + 1e-200\n", "0.749", AT("inside", 4, 0.25),
                   CERTIFICATE_FAILS, CANNOT);
}
