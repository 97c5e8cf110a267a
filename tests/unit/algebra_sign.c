#include "algebra/sign.h"

#include <criterion/criterion.h>

/* The seven things that can be known, by the bits of `code`. */
static signum knowledge(int code)
{
    return (signum){code & 1, code & 2, code & 4};
}

static bool allows(signum s, int number)
{
    return !sign_is_not(s, number);
}

Test(sign, sums_and_products_allow_every_true_result)
{
    for (int i = 0; i < 7 * 7; i++)
        for (int a = -2; a <= 2; a++)
            for (int b = -2; b <= 2; b++) {
                signum first = knowledge(i % 7), second = knowledge(i / 7);
                if (!allows(first, a) || !allows(second, b))
                    continue;
                cr_expect(allows(sign_sum(first, second), a + b));
                cr_expect(allows(sign_product(first, second), a * b));
            }
}

Test(sign, that_is_unknown_passes_for_nothing)
{
    for (int number = -1; number <= 1; number++)
        cr_expect_not(sign_is(SIGN_UNKNOWN, number) || sign_is_not(SIGN_UNKNOWN, number));
    expr_pool pool = {0};
    cr_expect_eq(sign_demand(&pool, sign_of(-5)), -1);
    cr_expect_not(pool.failure.failed);
    sign_demand(&pool, SIGN_UNKNOWN);
    cr_expect(pool.failure.failed);
}
