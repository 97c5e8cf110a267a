#include "reduce/ranges.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "reduce/unlimited.h"

#include <math.h>
#include <stdlib.h>

static bool check_range_end(expr_pool *pool, const param *declared, const expr *const *values,
                            const expr *value, bool is_low)
{
    const expr *end = is_low ? declared->low : declared->high;
    if (!end)
        return true;
    end = unlimited_substitute(pool, end, values);
    if (!end)
        return fail(&pool->failure, declared->at,
                    "this range has no meaning when a param in it is infinite");
    if (!infinity_sign(end) && !scalar_check(pool, end, declared->at))
        return false;
    bool closed = is_low ? declared->low_closed : declared->high_closed;
    pool->at = declared->at;
    int own = infinity_sign(value), other = infinity_sign(end);
    int order =
        own || other ? (own > other) - (own < other) : scalar_demand_order(pool, value, end);
    if (order == (is_low ? 1 : -1) || (order == 0 && closed))
        return true;
    static const char *const relation[2][2] = {{"below", "at most"}, {"above", "at least"}};
    return fail(&pool->failure, declared->at,
                "%s%s = %.15g is out of its range: it must be %s %.15g",
                value == declared->value ? "the default " : "", declared->name,
                expr_approximate(value), relation[is_low][closed], expr_approximate(end));
}

int sign_from_range(expr_pool *pool, const param *declared)
{
    signum low = declared->low ? scalar_sign(pool, declared->low) : SIGN_UNKNOWN;
    signum high = declared->high ? scalar_sign(pool, declared->high) : SIGN_UNKNOWN;
    if (sign_is_positive(low) || (sign_is_zero(low) && !declared->low_closed))
        return 1;
    return sign_is_negative(high) || (sign_is_zero(high) && !declared->high_closed) ? -1 : 0;
}

bool may_be_infinite(const problem *p, int index, int sign, place *fault)
{
    if (!range_includes_infinity(&p->params[index], sign))
        return false;
    int *signs = memory_zeroed((size_t)p->param_count, sizeof *signs);
    expr_pool pool = {.param_signs = signs};
    for (int i = 0; i < p->param_count; i++)
        signs[i] = sign_from_range(&pool, &p->params[i]);
    const place *at = unlimited_fault(&pool, p, index, sign);
    if (at && fault)
        *fault = *at;
    expr_pool_clear(&pool);
    free(signs);
    return !at;
}

static bool check_infinity(expr_pool *pool, const problem *p, int index, const expr *value)
{
    const param *declared = &p->params[index];
    int sign = infinity_sign(value);
    place fault = NOWHERE;
    if (sign != 0 && !range_includes_infinity(declared, sign))
        return fail(&pool->failure, declared->at,
                    "%s = %s is out of its range; to allow it, write a range such as %s",
                    declared->name, infinity_text(value), sign > 0 ? "(0, inf]" : "[-inf, 0)");
    if (sign != 0)
        return may_be_infinite(p, index, sign, &fault) ||
               fail(&pool->failure, fault,
                    "%s cannot be %s: here it is neither a cut, nor a bound that this leaves open",
                    declared->name, infinity_text(value));
    if (!(range_includes_infinity(declared, 1) || range_includes_infinity(declared, -1)) ||
        fabs(expr_approximate(value)) < pow(10, UNLIMITED_DIGITS))
        return true;
    return fail(&pool->failure, declared->at, "%s must be infinite, or smaller than 1e%d",
                declared->name, UNLIMITED_DIGITS);
}

bool bind_params(expr_pool *pool, const problem *p, const expr *const *settings,
                 const expr **values)
{
    for (int i = 0; i < p->param_count; i++) {
        values[i] = settings && settings[i] ? settings[i] : p->params[i].value;
        if (infinity_sign(values[i]) || scalar_check(pool, values[i], p->params[i].at))
            continue;
        if (values[i] != p->params[i].value)
            pool->failure.at = p->params[i].at;
        return false;
    }
    for (int i = 0; i < p->param_count; i++)
        if (!check_infinity(pool, p, i, values[i]) ||
            !check_range_end(pool, &p->params[i], values, values[i], true) ||
            !check_range_end(pool, &p->params[i], values, values[i], false))
            return false;
    return true;
}
