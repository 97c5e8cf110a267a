#include "algebra/growth.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"

enum { GROWTH_BITS = 128 };

growth growth_of(expr_pool *pool, long power, long logs)
{
    return (growth){.power = expr_integer(pool, power), .logs = expr_integer(pool, logs)};
}

static const expr *plus(expr_pool *pool, const expr *a, const expr *b)
{
    return expr_simplify(pool, expr_add(pool, a, b));
}

/* Which of a's part i and b's part j has the larger stretch. */
static int next_part(expr_pool *pool, const growth *a, int i, const growth *b, int j)
{
    if (i == a->part_count || j == b->part_count)
        return j == b->part_count ? 1 : -1;
    return scalar_demand_order(pool, a->parts[i].stretch, b->parts[j].stretch);
}

growth growth_product(expr_pool *pool, const growth *a, const growth *b)
{
    growth product = {.power = plus(pool, a->power, b->power),
                      .logs = plus(pool, a->logs, b->logs)};
    for (int i = 0, j = 0; i < a->part_count || j < b->part_count;) {
        int order = next_part(pool, a, i, b, j);
        growth_part part = order >= 0 ? a->parts[i++] : b->parts[j++];
        if (order == 0)
            part.rate = plus(pool, part.rate, b->parts[j++].rate);
        if (scalar_demand_sign(pool, part.rate) == 0)
            continue;
        if (product.part_count == LIMIT_GROWING_TERMS)
            fail(&pool->failure, pool->at, "an exponent may hold at most %d growing terms",
                 LIMIT_GROWING_TERMS);
        else
            product.parts[product.part_count++] = part;
    }
    return product;
}

growth growth_raised(expr_pool *pool, const growth *a, const expr *exponent)
{
    growth raised = *a;
    raised.power = expr_simplify(pool, expr_mul(pool, a->power, exponent));
    raised.logs = expr_simplify(pool, expr_mul(pool, a->logs, exponent));
    for (int i = 0; i < a->part_count; i++)
        raised.parts[i].rate = expr_simplify(pool, expr_mul(pool, a->parts[i].rate, exponent));
    if (scalar_demand_sign(pool, exponent) == 0)
        raised.part_count = 0;
    return raised;
}

int growth_compare(expr_pool *pool, const growth *a, const growth *b)
{
    for (int i = 0; i < a->part_count || i < b->part_count; i++) {
        int order = next_part(pool, a, i, b, i);
        if (order != 0)
            return order > 0 ? scalar_demand_sign(pool, a->parts[i].rate)
                             : -scalar_demand_sign(pool, b->parts[i].rate);
        order = scalar_demand_order(pool, a->parts[i].rate, b->parts[i].rate);
        if (order != 0)
            return order;
    }
    int order = scalar_demand_order(pool, a->power, b->power);
    return order != 0 ? order : scalar_demand_order(pool, a->logs, b->logs);
}

int growth_sign(expr_pool *pool, const growth *a)
{
    growth one = growth_of(pool, 0, 0);
    return growth_compare(pool, a, &one);
}

/* Adds term i of log(a) at x to `logarithm`, and x times its derivative to `slope`. */
static void add_log_term(arb_t logarithm, arb_t slope, const growth *a, int i, const arb_t x,
                         slong prec)
{
    const expr *size = i < a->part_count    ? a->parts[i].rate
                       : i == a->part_count ? a->power
                                            : a->logs;
    if (expr_is(size, 0))
        return;
    arb_t c, value, rise;
    arb_init(c);
    arb_init(value);
    arb_init(rise);
    if (i < a->part_count) {
        expr_ball(c, a->parts[i].stretch, NULL, prec);
        arb_pow(value, x, c, prec);
        arb_mul(rise, value, c, prec);
    } else {
        arb_log(value, x, prec);
        arb_one(rise);
    }
    if (i > a->part_count) {
        arb_inv(rise, value, prec);
        arb_log(value, value, prec);
    }
    expr_ball(c, size, NULL, prec);
    arb_addmul(logarithm, c, value, prec);
    arb_addmul(slope, c, rise, prec);
    arb_clear(c);
    arb_clear(value);
    arb_clear(rise);
}

/* Returns whether every partial sum of the slope's terms is <= 0. Each term outgrows the next, so
 * by Abel's summation the slope then stays <= 0 from x on. */
static bool evaluate(arb_t value, const growth *a, const arb_t x, slong prec)
{
    arb_t logarithm, slope;
    arb_init(logarithm);
    arb_init(slope);
    bool falls = true;
    for (int i = 0; i < a->part_count + 2; i++) {
        add_log_term(logarithm, slope, a, i, x, prec);
        falls &= arb_is_nonpositive(slope);
    }
    arb_exp(value, logarithm, prec);
    arb_clear(logarithm);
    arb_clear(slope);
    return falls;
}

void growth_value(arb_t value, const growth *a, const arb_t x, slong prec)
{
    evaluate(value, a, x, prec);
}

bool growth_ratio_falls(expr_pool *pool, arb_t ratio, const growth *a, const growth *b,
                        const arb_t from)
{
    growth inverse = growth_raised(pool, b, expr_integer(pool, -1));
    growth quotient = growth_product(pool, a, &inverse);
    return evaluate(ratio, &quotient, from, GROWTH_BITS) && arb_is_finite(ratio);
}

const expr *growth_expr(expr_pool *pool, const growth *a, const expr *x)
{
    const expr *exponent = expr_integer(pool, 0);
    for (int i = 0; i < a->part_count; i++)
        exponent =
            expr_add(pool, exponent,
                     expr_mul(pool, a->parts[i].rate, expr_pow(pool, x, a->parts[i].stretch)));
    const expr *algebraic = expr_mul(pool, expr_pow(pool, x, a->power),
                                     expr_pow(pool, expr_call(pool, EXPR_LOG, x), a->logs));
    return expr_mul(pool, algebraic, expr_call(pool, EXPR_EXP, exponent));
}
