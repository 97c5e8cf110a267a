/* Certificates that were written earlier must go on holding, and only as they are. */
#include "prove_support.h"

#include <criterion/criterion.h>

static const char *const TWO_SIDED[] = {
    "polynomial",  "closed_form", "tabulated", "singular", "escaping_mass",
    "dropped_row", "minimize",    "var",       "es",       "known_mode"};

Test(prove_kept, every_kind_still_holds)
{
    for (size_t i = 0; i < sizeof TWO_SIDED / sizeof *TWO_SIDED; i++)
        expect_verdict(certificate_kept(TWO_SIDED[i]), CERTIFICATE_HOLDS, "the optimum lies in");
    expect_verdict(certificate_kept("polynomial"), CERTIFICATE_HOLDS, "with c = 3");
    expect_verdict(certificate_kept("one_sided"), CERTIFICATE_HOLDS, "Only the safe side");
    expect_verdict(certificate_kept("not_confined"), CERTIFICATE_HOLDS, "the optimum lies in");
    expect_verdict(certificate_kept("infeasible"), CERTIFICATE_HOLDS, "is infeasible");
    expect_verdict(certificate_kept("infinite_contradicted"), CERTIFICATE_HOLDS, "is infeasible");
    expect_verdict(certificate_kept("unbounded"), CERTIFICATE_HOLDS, "is unbounded");
    expect_verdict(certificate_kept("var_unbounded"), CERTIFICATE_HOLDS, "is unbounded");
}

/* These name none of the index's optional rows. */
Test(prove_kept, an_index_needs_only_the_rows_that_are_named)
{
    expect_verdict(certificate_kept("index_param_power"), CERTIFICATE_HOLDS, "Only the safe side");
    expect_verdict(certificate_kept("index_var_of_a_line"), CERTIFICATE_HOLDS, "Only the safe");
    expect_verdict(certificate_kept("index_unbounded"), CERTIFICATE_HOLDS, "is unbounded");
    json_t *c = certificate_kept("index_param_power");
    member_set(c, "claim/upper", json_string("3.99"));
    expect_verdict(c, CERTIFICATE_FAILS, "proves only");
}

Test(prove_kept, a_param_times_zero_leaves_the_rows_of_an_index_alone)
{
    expect_verdict(certificate_kept("index_zero_times_param"), CERTIFICATE_HOLDS, "Only the safe");
}

Test(prove_kept, an_index_with_a_least_mass_is_still_unbounded)
{
    expect_verdict(certificate_kept("index_least_mass"), CERTIFICATE_HOLDS, "is unbounded");
}

/* Its mixture meets the rows that it names, but the optimum is 20. */
Test(prove_kept, unbounded_rows_of_an_index_prove_nothing)
{
    expect_verdict(certificate_kept("index_rows_unbounded"), CERTIFICATE_FAILS, "has the index");
}

Test(prove_kept, a_claim_may_move_outward_but_not_inward)
{
    for (size_t i = 0; i < sizeof TWO_SIDED / sizeof *TWO_SIDED; i++)
        for (int move = 0; move < 4; move++) {
            bool is_upper = move & 1, rises = move & 2;
            const char *path = is_upper ? "claim/upper" : "claim/lower";
            json_t *c = certificate_kept(TWO_SIDED[i]);
            member_set(c, path,
                       json_sprintf("%s*%s", json_string_value(member_at(c, path)),
                                    rises ? "1.000001" : "0.999999"));
            expect_verdict(c, is_upper == rises ? CERTIFICATE_HOLDS : CERTIFICATE_FAILS,
                           is_upper == rises ? "holds" : "proves only");
        }
}
