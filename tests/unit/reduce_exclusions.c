/* The params for which the symbolic reduction says that its cells do not hold. */
#include "algebra/ball.h"
#include "formulas.h"
#include "reduce/reduction.h"

#include <criterion/criterion.h>
#include <math.h>

static double value_at(expr_pool *pool, const expr *e, double p)
{
    const expr *params[] = {expr_double(pool, p)};
    return expr_approximate(expr_substitute(pool, e, NULL, params));
}

static bool applies(expr_pool *pool, const cell_list *cells, double p)
{
    for (const cell *c = cells->items; c < cells->items + cells->count; c++) {
        bool is_left = value_at(pool, c->enabled, p) != 0;
        for (int i = 0; is_left && i < c->low.count * c->high.count; i++) {
            edge low = c->low.items[i % c->low.count], high = c->high.items[i / c->low.count];
            double width = value_at(pool, high.at, p) - value_at(pool, low.at, p);
            is_left = width > 0 || (width == 0 && low.closed && high.closed);
        }
        if (is_left)
            return true;
    }
    return false;
}

/* `verdicts` has a letter for each p from -2 to 2: fine, bad or unknown. */
static void expect_verdicts(const char *statements, const char *verdicts)
{
    problem given;
    reduction r;
    problem_from_text(&given, "param p = 1\ntail x >= 0\n%s\n", statements);
    cr_assert(reduce_symbolic(&r, &given, given.threshold), "%s", r.pool.failure.message);
    for (int p = -2; p <= 2; p++) {
        const char *found = applies(&r.pool, &r.excluded.undefined, p) ? "b"
                            : applies(&r.pool, &r.excluded.unknown, p) ? "?"
                                                                       : ".";
        cr_expect_eq(*found, verdicts[p + 2], "%s gives %s at p = %d", statements, found, p);
    }
    reduction_clear(&r);
    problem_clear(&given);
}

Test(exclusions, name_what_is_undefined_behind_a_switch)
{
    expect_verdicts("maximize E[max(log(x - p), 0)]", "...bb");
    expect_verdicts("maximize P(sqrt(x + p) > 1)", "bb...");
    expect_verdicts("maximize P(log(p*x) > 1)", "bbb..");
    expect_verdicts("maximize E[I(x > 1)*max(log(x - p), 0)]", "....b");
    expect_verdicts("maximize E[I(x = 1)*max(log(x - p), 0)]", "....b");
    expect_verdicts("shape convex\nmaximize E[I(p <= x <= 1)*max(log(x - 3), 0)]", "bbb..");
}

Test(exclusions, name_what_the_simplifier_cancels)
{
    expect_verdicts("maximize E[x*p/p]", "..b..");
    expect_verdicts("maximize E[(p*x + p)/(p*x + p)]", "..b..");
    expect_verdicts("maximize E[sqrt(x - p)^2]", "...bb");
    expect_verdicts("maximize E[exp(log(p))*x]", "bbb..");
    expect_verdicts("maximize E[x]\nE[x] <= sqrt(p)^2", "bb...");
    expect_verdicts("maximize E[(p + 1)^x]", "bb...");
}

Test(exclusions, spare_what_an_indicator_switches_off)
{
    expect_verdicts("maximize E[I(x > p)*sqrt(x - p)]", ".....");
    expect_verdicts("maximize E[log(p)*x*I(p > 0)]", ".....");
    expect_verdicts("maximize E[I(p < 2)*max(log(x - p), 0)]", "...b.");
}

Test(exclusions, leave_unknown_a_negative_base_whose_exponent_may_be_whole)
{
    expect_verdicts("maximize P((x - p)^exp(p) > 9)", "...??");
    expect_verdicts("maximize E[(x - 1)^p * (x - 1)^(2 - p)]", "?????");
    expect_verdicts("maximize E[x*(x - 1)^p]", ".....");
}

Test(exclusions, leave_unknown_a_limit_at_a_cut_where_a_divisor_vanishes)
{
    expect_verdicts("maximize E[abs(p - x)/(x - p)]", "..???");
    expect_verdicts("maximize E[I(x <= p)*sin(x)/x]", "..?..");
    expect_verdicts("maximize E[p*abs(2 - x)/(2 - x) + p*abs(x - 2)/(x - 2)]", "?????");
    expect_verdicts("shape decreasing\nmaximize E[abs(p - x)/(x - p)]", ".....");
}
