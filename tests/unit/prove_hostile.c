/* Well-formed certificates that are written to mislead the checker, or to exhaust it. */
#include "prove_support.h"

#include "base/memory.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* Zero, in a form that the algebra cannot prove to be. */
#define NOUGHT "(4*atan(1/5) - atan(1/239) - pi/4)"

#define MASS_BOUND(upper)                                                                          \
    "{'claim': {'status': 'optimal', 'lower': '-inf', 'upper': '" upper "'},"                      \
    " 'dual': {'multipliers': {'total mass': '" upper "'}}}"

/* The cut is 1, but has no finite ball below 1,600 bits. The optimum is 3. */
Test(prove_hostile, a_cut_without_a_finite_ball_hides_no_piece)
{
    expect_verdict(
        certificate_written("const c = 1e-500/(" NOUGHT " + 1e-500)\ntail x >= 0\n"
                            "maximize E[3*I(0 < x < c)]\nE[exp(-x)] <= 1\n",
                            "{'claim': {'status': 'optimal', 'lower': '-inf', 'upper': '1'}, "
                            "'dual': {'multipliers': {'constraint 1': '1', 'total mass': '0'}}}"),
        CERTIFICATE_FAILS, "could not bound");
}

/* The factor is 1, so the optimum is 1: the second moment has a bound that limits it. */
Test(prove_hostile, a_constant_of_unknown_sign_proves_nothing)
{
    expect_verdict(certificate_written("const k = 1 + 1e1500*" NOUGHT "\ntail x >= 0\n"
                                       "maximize E[x]\nE[k*x^2] <= 1\n",
                                       "{'claim': {'status': 'unbounded', 'lower': 'inf', 'upper':"
                                       " 'inf'}, 'mixture': {'atoms': []}}"),
                   CERTIFICATE_MALFORMED, "told apart");
}

/* Neither objective is ever above 1, and the first is never above 0. */
Test(prove_hostile, an_atom_beside_a_singular_point_is_not_extrapolated)
{
    static const char *const weights[] = {"1e1999", "1e399"};
    static const char *const lengths[] = {"1e-2000", "1e-400"};
    static const char *const causes[] = {"atom 1", "proves only -"};
    for (int i = 0; i < 2; i++)
        expect_verdict(
            certificate_written("tail x >= 0\nshape decreasing\nmaximize E[-sqrt(x)]\n",
                                "{'claim': {'status': 'optimal', 'lower': '1', 'upper': '1'},"
                                " 'dual': {'multipliers': {'total mass': '1'}}, 'mixture':"
                                " {'atoms': [{'kind': 'inside', 'length': '%s', 'weight': '%s'}]}}",
                                lengths[i], weights[i]),
            CERTIFICATE_FAILS, causes[i]);
    expect_verdict(
        certificate_written("tail x >= 0\nshape decreasing\nmaximize E[min(sqrt(x), 1)]\n",
                            "{'claim': {'status': 'optimal', 'lower': '2', 'upper': '2'},"
                            " 'dual': {'multipliers': {'total mass': '2'}}, 'mixture': {'atoms':"
                            " [{'kind': 'inside', 'length': '1e-2000', 'weight': '1e1999'}]}}"),
        CERTIFICATE_FAILS, "atom 1");
}

/* The first piece takes 2e-1000 off the integral and the second adds 1e-790, so the optimum is near
 * 1e10. Integrating the first over a wider zone would take off far more than the second adds. */
Test(prove_hostile, a_piece_narrower_than_its_singular_zone_is_not_overrun)
{
    expect_verdict(certificate_written("tail x >= 0\nshape decreasing\nmaximize E[1e10*I(1e-2000 <"
                                       " x < 1e-800) - I(x < 1e-2000)/sqrt(x)]\n",
                                       MASS_BOUND("1")),
                   CERTIFICATE_FAILS, "could not be placed");
}

/* The objective is 1 a little above the threshold, which has more bits than the search for kinks
 * starts with. */
Test(prove_hostile, a_kink_beside_a_long_threshold_is_not_skipped)
{
    expect_verdict(certificate_written("const a = -3^200\ntail x >= a\n"
                                       "maximize P(log(x - a + 1) + x - a > 1)\n",
                                       MASS_BOUND("0.5")),
                   CERTIFICATE_FAILS, "is negative");
}

Test(prove_hostile, a_length_that_overflows_the_threshold_is_refused)
{
    expect_verdict(certificate_written("tail x >= 1 + 1/3^20000\nmaximize E[x]\n",
                                       "{'claim': {'status': 'unbounded', 'lower': 'inf', 'upper':"
                                       " 'inf'}, 'mixture': {'atoms': [{'kind': 'inside',"
                                       " 'length': '1/7^20000', 'weight': '0.5'}]}}"),
                   CERTIFICATE_FAILS, "limit of");
}

Test(prove_hostile, no_atoms_meet_no_equality)
{
    json_t *c = certificate_kept("polynomial");
    member_set(c, "mixture/atoms", json_array());
    expect_verdict(c, CERTIFICATE_FAILS, "equalities");
}

Test(prove_hostile, huge_numbers_are_refused)
{
    static const char *const kept[] = {"polynomial", "closed_form", "tabulated", "var"};
    static const char *const numbers[] = {"1e19000", "-1e19000", "1e-19000"};
    for (int k = 0; k < 4; k++)
        for (int n = 0; n < 3; n++) {
            json_t *c = certificate_kept(kept[k]);
            const char *key;
            json_t *multiplier;
            json_object_foreach (member_at(c, "dual/multipliers"), key, multiplier)
                json_string_set(multiplier, numbers[n]);
            expect_verdict(c, CERTIFICATE_FAILS, "");
        }
    static const char *const beyond[] = {"1e99999999999", "9^9^9^9",    "1/0",
                                         "exp(1e5000)",   "pi^1e19000", "nan"};
    for (int n = 0; n < 6; n++) {
        json_t *c = certificate_kept("polynomial");
        member_set(c, "params/c", json_string(beyond[n]));
        expect_verdict(c, CERTIFICATE_MALFORMED, "does not hold a number");
    }
}

Test(prove_hostile, far_atoms_and_cuts_are_refused)
{
    static const char *const kept[] = {"polynomial", "closed_form", "tabulated"};
    for (int k = 0; k < 3; k++) {
        json_t *c = certificate_kept(kept[k]);
        json_array_append_new(
            member_at(c, "mixture/atoms"),
            json_pack("{s:s, s:s, s:s}", "kind", "inside", "length", "1e19000", "weight", "1"));
        expect_verdict(c, CERTIFICATE_FAILS, "");
    }
    for (int side = 0; side < 2; side++) {
        json_t *c = certificate_kept("es");
        member_set(c, side ? "dual/cut" : "mixture/cut", json_string("1e19000"));
        expect_verdict(c, CERTIFICATE_FAILS, "");
    }
}

static json_t *with_atoms(const char *problem_text, int count)
{
    json_t *c = certificate_written(problem_text, "{'claim': {'status': 'unbounded', 'lower':"
                                                  " 'inf', 'upper': 'inf'}, 'mixture': {}}");
    json_t *atoms = json_array();
    for (int i = 1; i <= count; i++)
        json_array_append_new(atoms, json_pack("{s:s, s:o, s:s}", "kind", i % 2 ? "inside" : "cut",
                                               "length", json_sprintf("%d", i), "weight", "1e-20"));
    member_set(c, "mixture/atoms", atoms);
    return c;
}

Test(prove_hostile, thousands_of_atoms_are_checked_up_to_the_limit)
{
    static const char text[] = "tail x >= 0\nshape convex\nmaximize E[x^2]\nE[x*I(x > 1)] <= 1\n";
    expect_verdict(with_atoms(text, 5000), CERTIFICATE_HOLDS, "unbounded");
    expect_verdict(with_atoms(text, 5001), CERTIFICATE_MALFORMED, "limit of 5000");
}

Test(prove_hostile, many_atoms_against_many_equalities_exceed_the_budget)
{
    builder b;
    FILE *out = builder_open(&b);
    fputs("tail x >= 0\nmaximize E[x]\n", out);
    for (int j = 1; j <= 200; j++)
        fprintf(out, "P(x > %d) = 1/%d\n", 20 * j, j + 1);
    char *text = builder_close(&b);
    expect_verdict(with_atoms(text, 5000), CERTIFICATE_FAILS, "budget");
    free(text);
}

/* The objective is the function that the constraint keeps below -0.5. At x = 1 the two spellings
 * take different limits, unless indicators ask for just that. */
Test(prove_hostile, an_atom_gives_no_function_two_values)
{
    static const char *const rows[][2] = {
        {"abs(x - 1)/(x - 1)", "abs(1 - x)/(x - 1)"},
        {"atan(1/(1 - x))", "atan(-1/(x - 1))"},
        {"2*I(1/(1 - x) > 0) - 1", "2*I(1/(x - 1) < 0) - 1"},
        {"I(x >= 1)*atan(1/(x - 1))", "I(x <= 1)*atan(1/(x - 1))"}};
    for (int i = 0; i < 4; i++) {
        char *text =
            memory_format("tail x >= 0\nmaximize E[%s]\nE[%s] <= -0.5\n", rows[i][0], rows[i][1]);
        expect_verdict(certificate_written(
                           text,
                           "{'claim': {'status': 'optimal', 'lower': '0.8', 'upper': '2'},"
                           " 'dual': {'multipliers': {'constraint 1': '0', 'total mass': '2'}},"
                           " 'mixture': {'atoms': [{'kind': 'cut', 'length': '1', 'weight':"
                           " '0.9'}]}}"),
                       i < 3 ? CERTIFICATE_FAILS : CERTIFICATE_HOLDS,
                       i == 0  ? "room"
                       : i < 3 ? "proves only -"
                               : "");
        free(text);
    }
}

Test(prove_hostile, the_order_of_terms_gives_no_function_two_values)
{
    expect_verdict(certificate_written(
                       "tail x >= 0\nmaximize E[I(x >= 1) + abs(1 - x)/(x - 1)]\n"
                       "E[abs(1 - x)/(x - 1) + I(x >= 1)] <= 0.5\n",
                       "{'claim': {'status': 'optimal', 'lower': '1', 'upper': '3'},"
                       " 'dual': {'multipliers': {'constraint 1': '0', 'total mass': '3'}},"
                       " 'mixture': {'atoms': [{'kind': 'cut', 'length': '1', 'weight': '0.9'}]}}"),
                   CERTIFICATE_FAILS, "room");
}

/* An earlier release accepted both, by taking a failed evaluation and an unknown sign for answers.
 */
Test(prove_hostile, what_is_unknown_closes_no_point_and_drops_no_row)
{
    expect_verdict(certificate_kept("forged/failed_value_closes_point"), CERTIFICATE_FAILS,
                   "negative at x = 0.1");
    expect_verdict(certificate_kept("forged/unknown_sign_drops_row"), CERTIFICATE_FAILS,
                   "limits differ");
}

Test(prove_hostile, a_problem_is_not_proved_as_it_was_once_misread)
{
    expect_verdict(certificate_kept("forged/misread_sum"), CERTIFICATE_FAILS, "limits differ");
    expect_verdict(certificate_kept("forged/misread_comparison"), CERTIFICATE_MALFORMED,
                   "L cannot be inf");
}

/* Any mass meets the first row, if its bounds are in order. By Machin's formula they are not. */
Test(prove_hostile, a_dropped_row_needs_its_bounds_in_order)
{
    expect_verdict(certificate_kept("forged/crossed_bounds"), CERTIFICATE_FAILS, "are in order");
    json_t *unknown = certificate_kept("forged/crossed_bounds");
    member_set(unknown, "params/lo", json_string(NOUGHT " + 1e-2000"));
    member_set(unknown, "params/hi", json_string("0"));
    expect_verdict(unknown, CERTIFICATE_FAILS, "are in order");

    json_t *unbounded =
        certificate_solved("param lo = 0\nsupport (-inf, inf)\nmaximize E[x^2]\nlo <= E[x] <= 1\n");
    member_set(unbounded, "params/lo", json_string("2"));
    expect_verdict(unbounded, CERTIFICATE_FAILS, "are in order");
}
