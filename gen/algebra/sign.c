#include "algebra/sign.h"

signum sign_product(signum a, signum b)
{
    if (sign_is_zero(a) || sign_is_zero(b))
        return sign_of(0);
    return (signum){(a.not_negative && b.not_negative) || (a.not_positive && b.not_positive),
                    a.not_zero && b.not_zero,
                    (a.not_negative && b.not_positive) || (a.not_positive && b.not_negative)};
}

signum sign_sum(signum a, signum b)
{
    signum sum = {a.not_negative && b.not_negative, false, a.not_positive && b.not_positive};
    sum.not_zero = (sum.not_negative || sum.not_positive) && (a.not_zero || b.not_zero);
    return sum;
}

int sign_demand(expr_pool *pool, signum s)
{
    if (!sign_is_known(s))
        fail(&pool->failure, pool->at,
             "two constants here could be neither told apart nor proved equal; if they are equal, "
             "write them in the same way");
    return sign_is_positive(s) - sign_is_negative(s);
}
