#include "algebra/expr.h"

#include <criterion/criterion.h>

Test(expr, folds_rationals_exactly)
{
    expr_pool pool = {0};
    const expr *tenth = expr_fraction(&pool, 1, 10);
    cr_assert(expr_is(expr_mul(&pool, tenth, expr_integer(&pool, 10)), 1));
    cr_assert(expr_same(expr_sqrt(&pool, expr_fraction(&pool, 1, 100)), tenth));
    cr_assert(expr_is(expr_pow_si(&pool, expr_integer(&pool, 0), 0), 1));
    expr_pool_clear(&pool);
}

Test(expr, refuses_a_huge_power_without_computing_it)
{
    expr_pool pool = {0};
    expr_pow_si(&pool, expr_integer(&pool, 9), 387420489);
    cr_assert(pool.failure.failed);
    expr_pool_clear(&pool);
}
