#include "formulas.h"
#include "reduce/limits.h"

#include <criterion/criterion.h>

static problem source;
static reduction reduced;
static partition pieces;
static limits ends;

static void clear_all(void)
{
    if (!reduced.problem)
        return;
    limits_clear(&ends);
    partition_clear(&pieces);
    reduction_clear(&reduced);
    problem_clear(&source);
}

TestSuite(partition, .fini = clear_all);
TestSuite(limits, .fini = clear_all);

static void reduce(const char *text)
{
    clear_all();
    problem_from_text(&source, "%s", text);
    cr_assert(reduce_concrete(&reduced, &source, (binding){0}), "%s", reduced.pool.failure.message);
    partition_init(&pieces, &reduced);
    cr_assert(limits_init(&ends, &reduced, &pieces), "%s", reduced.pool.failure.message);
}

static bool equals(const expr *e, const char *text)
{
    return formula_equals(&reduced.pool, e, text);
}

static const expr *objective_lambda(tail_end end)
{
    return ends.ends[end].lambda[reduced.row_count];
}

Test(partition, orders_and_merges_the_cuts_of_all_rows)
{
    reduce("tail x >= 1\nshape convex\nminimize E[max(exp(x) - 9, 0)]\n"
           "P(x >= log(9)) <= 0.1\nf(2) <= 1\nE[max(x - 0.5, 0)] <= 3\n");
    cr_assert_eq(pieces.count, 3);
    cr_expect(equals(pieces.pieces[1].low, "2") && equals(pieces.pieces[2].low, "log(9)"));
    cr_expect(equals(pieces.pieces[0].values[2], "x - 0.5"));
    cr_expect(equals(pieces.pieces[2].values[reduced.row_count], "9 - exp(x)"));
}

Test(partition, without_a_shape_gives_each_cut_its_own_value)
{
    reduce("tail x >= 0\nmaximize E[sin(x)/x * I(x <= 2)]\nP(x > 2) <= 0.5\n");
    cr_assert_eq(pieces.count, 4);
    cr_expect(pieces.pieces[2].is_point);
    cr_expect(equals(pieces.pieces[0].values[reduced.row_count], "1"));
    cr_expect(equals(pieces.pieces[2].values[reduced.row_count], "sin(2)/2"));
    cr_expect(equals(pieces.pieces[2].values[0], "0") && equals(pieces.pieces[3].values[0], "1"));
}

Test(partition, a_bound_of_zero_closes_pieces)
{
    reduce("tail x >= 0\nshape decreasing\nmaximize E[x]\nP(x >= 5) <= 0\n");
    cr_expect(pieces.forbids[0] && pieces.pieces[1].closed && !pieces.pieces[0].closed);
    cr_expect_not(ends.ends[END_FAR].open || ends.outgrown);
}

Test(limits, are_exact_where_growth_ties)
{
    reduce("tail x >= 1\nshape convex\nmaximize E[log(1 + x^3)]\nE[atan(x) * log(x)] <= 1\n");
    cr_expect_eq(ends.ends[END_FAR].dominant, 0);
    cr_expect(equals(objective_lambda(END_FAR), "6/pi"));
    cr_expect(equals(ends.ends[END_FAR].lambda[reduced.mass_row], "0"));
}

Test(limits, drop_a_row_that_escaping_mass_meets_for_free)
{
    reduce("tail x >= 0\nmaximize E[sqrt(x^2 + 1)]\nE[2*x] <= 1\nE[exp(x)] >= 5\n");
    cr_expect(ends.fates[1].dropped && ends.fates[1].end == END_FAR && !ends.fates[0].dropped);
    cr_expect(equals(objective_lambda(END_FAR), "1/2"));
}

Test(limits, see_an_objective_outgrow_the_rows_at_either_end)
{
    reduce("tail x >= 1\nmaximize E[x * log(x)]\nE[x] <= 2\n");
    cr_expect(ends.outgrown && ends.outgrown_at == END_FAR);
    reduce("tail x >= 0\nshape decreasing\nmaximize E[1/sqrt(x)]\nE[x] <= 2\n");
    cr_expect(ends.outgrown && ends.outgrown_at == END_NEAR);
    reduce("tail x >= 0\nshape decreasing\nmaximize E[1/sqrt(x)]\nf(0) <= 2\n");
    cr_expect_not(ends.outgrown);
}

Test(limits, know_that_integration_damps_a_wave)
{
    reduce("tail x >= 0\nmaximize E[x^2 * sin(x)]\nE[x] <= 1\n");
    cr_expect(ends.outgrown);
    reduce("tail x >= 0\nshape convex\nmaximize E[x^2 * sin(x)]\nE[x] <= 1\n");
    cr_expect_not(ends.outgrown);
    cr_expect(equals(objective_lambda(END_FAR), "0"));
}

Test(limits, tell_the_cases_of_an_infinite_value_apart)
{
    reduce("tail x >= 0\nmaximize P(x >= 3)\nE[x^2] = inf\nE[x] <= 1\n");
    cr_expect_eq(ends.fates[0].infinite, INFINITE_FREE);
    reduce("tail x >= 0\nmaximize P(x >= 3)\nE[sqrt(x)] = inf\nE[x] <= 1\n");
    cr_expect(ends.contradicted);
    reduce("tail x >= 0\nminimize E[x^3]\nE[x^2] = inf\nE[x] <= 1\n");
    cr_expect(ends.undecided);
}
