/* A reduction is spoiled on purpose, as a fault in it would, and must then prove nothing. */
#include "check/claim.h"
#include "formulas.h"

#include <criterion/criterion.h>
#include <string.h>

static problem given;
static subject reduced;
static failure why;

static void clear_all(void)
{
    subject_clear(&reduced);
    problem_clear(&given);
    why = (failure){0};
}

TestSuite(prove_crosscheck, .fini = clear_all);

/* The objective is row 1, after the mass. */
static void reduce(const char *shape, const char *objective)
{
    clear_all();
    problem_from_text(&given, "tail x >= 0\nshape %s\nmaximize E[%s]\nP(x >= 0) <= 1/2\n", shape,
                      objective);
    cr_assert(subject_init(&reduced, &given, NULL, NULL, false, &why), "%s", why.message);
}

static const expr *formula(const char *text)
{
    return formula_from_text(&reduced.reduction.pool, text);
}

static bool proves_a_bound(void)
{
    const expr *multiplier = formula("5");
    return claim_upper(&reduced, &multiplier, NULL, &why) != NULL;
}

static void expect_disagreement(void)
{
    cr_expect_not(proves_a_bound());
    cr_expect_not_null(strstr(why.message, "disagrees with the problem as written"), "%s",
                       why.message);
}

Test(prove_crosscheck, catches_a_wrong_value_on_any_piece_or_cut)
{
    static const char *const shapes[] = {"any", "decreasing"};
    static const char objective[] = "min(x, 1) + I(x^3 >= 2) - abs((exp(-x) - 1)/x)";
    for (int k = 0; k < LENGTH_OF(shapes); k++) {
        reduce(shapes[k], objective);
        cr_assert(proves_a_bound(), "%s", why.message);
        for (int i = 0, count = reduced.partition.count; i < count; i++) {
            reduce(shapes[k], objective);
            const expr **value = &reduced.partition.pieces[i].values[1];
            *value = expr_sub(&reduced.reduction.pool, *value, formula("1/100"));
            expect_disagreement();
        }
    }
}

Test(prove_crosscheck, catches_the_wrong_branch_at_a_removable_zero)
{
    reduce("any", "abs(-x)/x");
    cr_assert(expr_is(reduced.partition.pieces[0].values[1], 1));
    reduced.partition.pieces[0].values[1] = formula("-1");
    expect_disagreement();
}

Test(prove_crosscheck, catches_a_cut_that_has_moved)
{
    static const char *const places[] = {"1.999999", "2.000001"};
    for (int i = 0; i < LENGTH_OF(places); i++) {
        reduce("decreasing", "I(x > 2)");
        reduced.partition.pieces[0].high = reduced.partition.pieces[1].low = formula(places[i]);
        expect_disagreement();
    }
}

Test(prove_crosscheck, catches_a_point_that_is_closed_without_cause)
{
    reduce("any", "sin(x)/x");
    reduced.reduction.rows[1].no_value_at_threshold = reduced.partition.pieces[0].closed = true;
    expect_disagreement();
    reduce("any", "-1/sqrt(x)");
    cr_expect(reduced.reduction.rows[1].no_value_at_threshold);
    cr_expect_not(reduced.reduction.rows[0].no_value_at_threshold);
    cr_expect(proves_a_bound(), "%s", why.message);
}

Test(prove_crosscheck, catches_a_wrong_bound)
{
    reduce("any", "I(x > 2)");
    reduced.reduction.mass_bound = formula("1/3");
    expect_disagreement();
}

/* The spike between the cuts is too narrow for the samples of the piece, but an atom sits on it. */
Test(prove_crosscheck, catches_a_lost_piece_under_an_atom)
{
    reduce("any", "1 - I(abs(x - 3) < 1e-6)");
    int count = reduced.partition.count;
    reduced.partition.count = 2;
    reduced.partition.pieces[1].high = NULL;
    site atom = {SITE_INSIDE, formula("3"), formula("1/4"), UPPER_SIDE};
    cr_expect_null(claim_lower(&reduced, &(measure){&atom, 1}, &why));
    cr_expect_not_null(strstr(why.message, "as written at x = 3"), "%s", why.message);
    reduced.partition.count = count;
}
