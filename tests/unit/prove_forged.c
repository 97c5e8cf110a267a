/* True certificates with one thing changed, and files that are not certificates at all. */
#include "prove_support.h"

#include "base/memory.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define NEGATIVE "the dual function is negative"
#define OTHER_LIMITS "its limits differ"

/* prove_kept.c shows that each kept certificate holds as it is. */
static json_t *changed(const char *name, const char *path, json_t *value)
{
    json_t *c = certificate_kept(name);
    member_set(c, path, value);
    return c;
}

static void expect_refused(const char *name, const char *path, const char *text, const char *words)
{
    expect_verdict(changed(name, path, json_string(text)), CERTIFICATE_FAILS, words);
}

static json_t *with_claim(const char *name, const char *status, const char *lower,
                          const char *upper)
{
    return changed(name, "claim",
                   json_pack("{s:s, s:s, s:s}", "status", status, "lower", lower, "upper", upper));
}

static json_t *with_problem_edited(const char *name, const char *before, const char *after)
{
    json_t *c = certificate_kept(name);
    const char *text = json_string_value(member_at(c, "problem")), *at = strstr(text, before);
    cr_assert_not_null(at, "there is no \"%s\" in %s", before, text);
    member_set(c, "problem",
               json_sprintf("%.*s%s%s", (int)(at - text), text, after, at + strlen(before)));
    return c;
}

Test(prove_forged, another_status_alone)
{
    expect_refused("polynomial", "claim/status", "infeasible", "must both be \"-inf\"");
    expect_refused("polynomial", "claim/status", "unbounded", "must both be \"inf\"");
    expect_refused("polynomial", "claim/status", "inexact", "not one that can be proved");
    expect_refused("infeasible", "claim/status", "optimal", "needs a finite bound");
    expect_refused("infeasible", "claim/status", "unbounded", "needs a \"mixture\"");
    expect_refused("unbounded", "claim/status", "infeasible", "needs a \"dual\"");
}

Test(prove_forged, another_status_with_sides_to_match)
{
    expect_verdict(with_claim("polynomial", "infeasible", "-inf", "-inf"), CERTIFICATE_FAILS,
                   "B(y) is not negative");
    expect_verdict(with_claim("polynomial", "unbounded", "inf", "inf"), CERTIFICATE_FAILS,
                   "does not outgrow");
    expect_verdict(with_claim("var", "unbounded", "inf", "inf"), CERTIFICATE_FAILS,
                   "of the probability escapes");
    expect_verdict(with_claim("one_sided", "optimal", "0.9", "1.1"), CERTIFICATE_FAILS,
                   "needs a \"mixture\"");
}

Test(prove_forged, a_changed_multiplier)
{
    expect_refused("polynomial", "dual/multipliers/second", "0.03739187", NEGATIVE);
    expect_refused("polynomial", "dual/multipliers/second", "0.03739188", "proves only");
    expect_refused("closed_form", "dual/multipliers/entropic", "0.2595796", NEGATIVE);
    expect_refused("tabulated", "dual/multipliers/second", "0.0483249", NEGATIVE);
    expect_refused("var", "dual/multipliers/second", "0.005000001", "above 1 - p");
    expect_refused("infeasible", "dual/multipliers/second", "1", "B(y) is not negative");
    expect_refused("infeasible", "dual/multipliers/second", "0.1", NEGATIVE);
    expect_refused("polynomial", "dual/multipliers/stranger", "0", "do not match");
}

Test(prove_forged, a_multiplier_of_the_wrong_sign)
{
    expect_refused("polynomial", "dual/multipliers/second", "-1e-30",
                   "'second' has the wrong sign");
    expect_refused("dropped_row", "dual/multipliers/third", "1e-30", "'third' has the wrong sign");
    expect_refused("dropped_row", "dual/multipliers/heavy", "1", "'heavy' has the wrong sign");
    expect_refused("dropped_row", "dual/multipliers/heavy", "-1", "'heavy' has the wrong sign");
}

/* Atom 2, counted from 0, holds all but a trace of the mass: the uniform tail on [0, 4]. */
Test(prove_forged, a_changed_atom)
{
    expect_refused("dropped_row", "mixture/atoms/2/length", "4.000001", "'mean' with room");
    expect_refused("dropped_row", "mixture/atoms/2/length", "3.999999", "proves only");
    expect_refused("dropped_row", "mixture/atoms/2/length", "-4", "atom 3 lies where no tail");
    expect_refused("dropped_row", "mixture/atoms/2/weight", "0.1250001", "'mean' with room");
    expect_refused("dropped_row", "mixture/atoms/2/weight", "0.1249999", "proves only");
    expect_refused("dropped_row", "mixture/atoms/3/weight", "-1e-30", "atom 4 is not positive");
    expect_refused("dropped_row", "mixture/atoms/2/kind", "escaping", "proves only");
    expect_refused("closed_form", "mixture/atoms/2/length", "5.2", "'entropic' with room");
    expect_refused("unbounded", "mixture/atoms/2/length", "100", "'mean' with room");
}

Test(prove_forged, a_changed_cut)
{
    expect_refused("var", "dual/cut", "9.42808", NEGATIVE);
    expect_refused("var", "mixture/cut", "9.4281", "proves only");
    expect_refused("es", "dual/cut", "6.6666", NEGATIVE);
    expect_refused("es", "dual/cut", "-1", "below the threshold");
}

Test(prove_forged, a_changed_side)
{
    expect_refused("known_mode", "mixture/atoms/0/side", "upper", "");
    expect_refused("known_mode", "limits/lower_far/dominant", "mean", OTHER_LIMITS);
    expect_verdict(changed("known_mode", "mixture/atoms/0/side", json_string("mode")),
                   CERTIFICATE_MALFORMED, "on no side");
    expect_verdict(changed("known_mode", "format", json_integer(1)), CERTIFICATE_MALFORMED,
                   "needs format 2");
    expect_verdict(changed("polynomial", "format", json_integer(2)), CERTIFICATE_MALFORMED,
                   "needs format 1");
}

/* Each edit changes the objective on one side alone, or at the mode. */
Test(prove_forged, every_side_is_checked)
{
    static const char *const objectives[] = {"P(x <= -2 or 2 < x < 3)", "P(x <= -1.9)",
                                             "P(x <= -2 or x = 1)"};
    for (size_t i = 0; i < sizeof objectives / sizeof *objectives; i++) {
        json_t *c = with_problem_edited("known_mode", "P(x <= -2)", objectives[i]);
        member_set(c, "claim/lower", json_string("-inf"));
        expect_verdict(c, CERTIFICATE_FAILS, NEGATIVE);
    }
}

Test(prove_forged, a_changed_limit)
{
    expect_refused("polynomial", "limits/far/rows/second", "1.000000000001", OTHER_LIMITS);
    expect_refused("polynomial", "limits/near/rows/mass", "1e-100", OTHER_LIMITS);
    expect_refused("polynomial", "limits/far/dominant", "mean", OTHER_LIMITS);
    expect_refused("tabulated", "limits/near/objective", "1/(exp(3) + 2)", OTHER_LIMITS);
    expect_refused("dropped_row", "limits/dropped/0", "mean", OTHER_LIMITS);
    expect_refused("unbounded", "limits/far/objective", "1", OTHER_LIMITS);
    expect_verdict(changed("infeasible", "limits/objective_outgrows", json_true()),
                   CERTIFICATE_FAILS, OTHER_LIMITS);
    expect_verdict(changed("polynomial", "limits/near", NULL), CERTIFICATE_FAILS, OTHER_LIMITS);
    expect_verdict(changed("tabulated", "limits/near/objective", json_string("2/(2 + 2*exp(3))")),
                   CERTIFICATE_HOLDS, "holds");
}

Test(prove_forged, a_changed_param)
{
    expect_refused("polynomial", "params/c", "2.999997", NEGATIVE);
    expect_refused("polynomial", "params/c", "3.000003", "proves only");
    expect_verdict(changed("polynomial", "params/d", json_string("1")), CERTIFICATE_MALFORMED,
                   "no others");
}

Test(prove_forged, a_changed_constraint)
{
    static const struct {
        const char *name, *before, *after, *words;
    } edits[] = {
        {"polynomial", "<= 1.2", "<= 1.200001", "proves only"},
        {"polynomial", "<= 1.2", "<= 1.199999", "'second' with room"},
        {"polynomial", "<= 1.2", ">= 1.2", OTHER_LIMITS},
        {"polynomial", "<= 0.6\n", "<= 0.6\nE[x] <= 0.45\n", OTHER_LIMITS},
        {"closed_form", "exp(x/2)", "exp(x/2.000002)", NEGATIVE},
        {"closed_form", "shape decreasing\n", "", NEGATIVE},
        {"infeasible", "<= 1.2", "<= 2", "B(y) is not negative"},
        {"infinite_contradicted", "E[x] = inf", "E[x^3] = inf", "B(y) is not negative"},
    };
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++)
        expect_verdict(with_problem_edited(edits[i].name, edits[i].before, edits[i].after),
                       CERTIFICATE_FAILS, edits[i].words);
}

/* Claims that E[1 - dual] <= 1, with a multiplier of 1 on the mass: before it is integrated, the
 * dual function is then `dual` itself. */
static json_t *with_dual_function(const char *shape, const char *dual)
{
    char *text = memory_format("tail x >= 0\n%smaximize E[1 - (%s)]\n", shape, dual);
    json_t *c = certificate_written(text, "{'claim': {'status': 'optimal', 'lower': '-inf',"
                                          " 'upper': '1'}, 'dual': {'multipliers':"
                                          " {'total mass': '1'}}}");
    free(text);
    return c;
}

/* The refusal must name an interval that overlaps (from, to), where the function is negative. */
static void expect_dip(json_t *certificate, double from, double to)
{
    builder b;
    failure f = {0};
    char *text = json_dumps(certificate, 0);
    cr_expect_eq(certificate_verify(text, strlen(text), builder_open(&b), &f), CERTIFICATE_FAILS,
                 "%s", text);
    free(builder_close(&b));
    const char *first = strstr(f.message, "between x = "), *last = strstr(f.message, "and x = ");
    cr_expect(strstr(f.message, NEGATIVE) && first && last &&
                  strtod(strchr(first, '=') + 1, NULL) < to &&
                  strtod(strchr(last, '=') + 1, NULL) > from,
              "\"%s\" for %s", f.message, text);
    free(text);
    json_decref(certificate);
}

/* `kept` plus `term` must hold, and `kept` less `term` must be refused for its dip. */
static void expect_only_the_dip_refused(const char *shape, const char *kept, const char *term,
                                        double from, double to)
{
    char *sound = memory_format("%s + %s", kept, term);
    char *dipping = memory_format("%s - %s", kept, term);
    expect_verdict(with_dual_function(shape, sound), CERTIFICATE_HOLDS, "[-inf, 1]");
    expect_dip(with_dual_function(shape, dipping), from, to);
    free(sound);
    free(dipping);
}

/* With the shape, the integrals are x((x - 1.7)^2 - 2.5e-19), and that times exp(x). */
Test(prove_forged, a_polynomial_dual_that_dips_on_an_interval_a_billionth_wide)
{
    expect_only_the_dip_refused("", "(x - 1.7)^2", "2.5e-19", 1.7 - 5e-10, 1.7 + 5e-10);
    expect_only_the_dip_refused("shape decreasing\n", "(x - 1.7)*(3*x - 1.7)", "2.5e-19",
                                1.7 - 5e-10, 1.7 + 5e-10);
}

Test(prove_forged, an_elementary_dual_that_dips_on_an_interval_a_billionth_wide)
{
    expect_only_the_dip_refused("", "(exp(x - 1.7) - 1)^2", "2.5e-19", 1.7 - 5e-10, 1.7 + 5e-10);
    expect_only_the_dip_refused("shape decreasing\n", "exp(x)*(x - 1.7)*(3*x - 1.7 + x*(x - 1.7))",
                                "2.5e-19*exp(x)*(1 + x)", 1.7 - 5e-10, 1.7 + 5e-10);
}

Test(prove_forged, a_polynomial_dual_that_is_negative_only_past_1e30)
{
    expect_only_the_dip_refused("", "1 + x", "1e-30*x^2", 1e30, INFINITY);
    expect_only_the_dip_refused("shape convex\n", "1 + x", "2e-30*x^2", 1e30, INFINITY);
}

Test(prove_forged, an_elementary_dual_that_is_negative_only_past_1e30)
{
    expect_only_the_dip_refused("", "70", "log(1 + x)", 2.5e30, INFINITY);
    expect_only_the_dip_refused("shape decreasing\n", "1", "1.5e-15*sqrt(1 + x)", 1e30, INFINITY);
}

Test(prove_forged, a_file_cut_short_anywhere)
{
    json_t *c = certificate_kept("infeasible");
    char *text = json_dumps(c, JSON_INDENT(1));
    size_t whole = strlen(text);
    for (size_t length = 0; length < whole; length++)
        expect_verdict_on_bytes(text, length, CERTIFICATE_MALFORMED, "not valid JSON");
    expect_verdict_on_bytes(text, whole, CERTIFICATE_HOLDS, "is infeasible");
    free(text);
    json_decref(c);
}

Test(prove_forged, an_oversized_file_nesting_or_number)
{
    enum { LONG = 50001 };
    char *bytes = memory_zeroed(LIMIT_CERTIFICATE_BYTES + 1, 1);
    expect_verdict_on_bytes(bytes, LIMIT_CERTIFICATE_BYTES + 1, CERTIFICATE_MALFORMED,
                            "larger than the limit");
    memset(bytes, '[', LONG);
    expect_verdict_on_bytes(bytes, LONG, CERTIFICATE_MALFORMED, "depth");
    memset(bytes, '1', LONG);
    expect_verdict(changed("polynomial", "claim/upper", json_string(bytes)), CERTIFICATE_MALFORMED,
                   "longer than 50000 characters");
    free(bytes);
}

Test(prove_forged, a_field_that_is_missing_or_of_the_wrong_type)
{
    static const char *const fields[][2] = {
        {"format", "a whole number"},
        {"claim", "an object"},
        {"claim/status", "a string"},
        {"claim/lower", "a string"},
        {"claim/upper", "a string"},
        {"problem", "a string"},
        {"params", "an object"},
        {"limits", "an object"},
        {"dual/cut", "a string"},
        {"dual/multipliers", "an object"},
        {"mixture/cut", "a string"},
        {"mixture/atoms", "an array"},
        {"mixture/atoms/2/kind", "a string"},
        {"mixture/atoms/2/length", "a string"},
        {"mixture/atoms/2/weight", "a string"},
    };
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        const char *path = fields[i][0], *slash = strrchr(path, '/');
        json_t *wrong[] = {json_real(1.5), json_null(), json_true(), NULL};
        for (int w = 0; w < 4; w++) {
            char *words = memory_format("\"%s\" %smust be %s", slash ? slash + 1 : path,
                                        wrong[w] ? "" : "is missing; it ", fields[i][1]);
            expect_verdict(changed("var", path, wrong[w]), CERTIFICATE_MALFORMED, words);
            free(words);
        }
    }
}

Test(prove_forged, a_value_that_the_format_does_not_allow)
{
    const struct {
        const char *path;
        json_t *value;
        const char *words;
    } edits[] = {
        {"format", json_integer(3), "this is format 3"},
        {"problem", json_string("tail x >= 0\nmaximize"), "line 2 of its problem"},
        {"params/c", json_integer(3), "\"c\" must be a string"},
        {"dual", json_array(), "\"dual\" must be an object"},
        {"dual/multipliers/mean", json_real(0.5), "\"mean\" must be a string"},
        {"dual/multipliers/mean", json_string("pi"), "a decimal or a fraction"},
        {"mixture", json_string(""), "\"mixture\" must be an object"},
        {"mixture/atoms/0", json_integer(1), "\"kind\" is missing"},
        {"mixture/atoms/0/kind", json_string("outside"), "atom 1 is of an unknown kind"},
    };
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++)
        expect_verdict(changed("polynomial", edits[i].path, edits[i].value), CERTIFICATE_MALFORMED,
                       edits[i].words);
    static const char twice[] = "{\"format\": 1, \"format\": 1}";
    expect_verdict_on_bytes(twice, strlen(twice), CERTIFICATE_MALFORMED, "duplicate");
    expect_verdict(json_array(), CERTIFICATE_MALFORMED, "must be an object");
}
