#include "algebra/growth.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"

enum { GROWTH_BITS = 128 };

growth growth_of(expr_pool *pool, long power, long logs)
{
    return (growth){.power = expr_integer(pool, power), .logs = expr_integer(pool, logs)};
}

bool growth_part_is_log(const growth_part *part)
{
    return part->stretch->kind == EXPR_NUMBER && fmpq_sgn(part->stretch->number) < 0;
}

static bool is_slow(const growth_part *part)
{
    return growth_part_is_log(part) && fmpq_cmp_si(part->stretch->number, -1) > 0;
}

bool growth_beats_powers(const growth *a)
{
    return a->part_count > 0 && !is_slow(&a->parts[0]);
}

static const expr *plus(expr_pool *pool, const expr *a, const expr *b)
{
    return expr_simplify(pool, expr_add(pool, a, b));
}

/* Which of a's part i and b's part j is the faster. */
static int next_part(expr_pool *pool, const growth *a, int i, const growth *b, int j)
{
    if (i >= a->part_count || j >= b->part_count)
        return j >= b->part_count ? 1 : -1;
    int order = scalar_demand_order(pool, a->parts[i].stretch, b->parts[j].stretch);
    return growth_part_is_log(&a->parts[i]) && growth_part_is_log(&b->parts[j]) ? -order : order;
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
    int by_parts = 0;
    for (int i = 0; by_parts == 0 && (i < a->part_count || i < b->part_count); i++) {
        int order = next_part(pool, a, i, b, i);
        const growth_part *faster = order >= 0 ? &a->parts[i] : &b->parts[i];
        by_parts = order != 0 ? order * scalar_demand_sign(pool, faster->rate)
                              : scalar_demand_order(pool, faster->rate, b->parts[i].rate);
        if (by_parts != 0 && !is_slow(faster))
            return by_parts;
    }
    int order = scalar_demand_order(pool, a->power, b->power);
    order = order != 0 ? order : by_parts;
    return order != 0 ? order : scalar_demand_order(pool, a->logs, b->logs);
}

int growth_sign(expr_pool *pool, const growth *a)
{
    growth one = growth_of(pool, 0, 0);
    return growth_compare(pool, a, &one);
}

/* log(a) and x times its derivative, summed from the fastest term down. */
typedef struct {
    arb_srcptr x;
    slong prec;
    arb_t log_x, logarithm, slope;
    arb_t room; /* s log(x) for the last X^s, which gains on log(X)^n from x on if n <= room */
    bool sums_fall, terms_fall;
} log_sum;

static void add_log_term(log_sum *s, const expr *size, const arb_t value, const arb_t rise)
{
    arb_t c;
    arb_init(c);
    expr_ball(c, size, NULL, s->prec);
    if (!arb_is_zero(c)) {
        arb_addmul(s->logarithm, c, value, s->prec);
        arb_addmul(s->slope, c, rise, s->prec);
    }
    s->sums_fall &= arb_is_nonpositive(s->slope);
    s->terms_fall &= arb_is_nonpositive(c);
    arb_clear(c);
}

static void add_part(log_sum *s, const growth_part *part)
{
    bool is_log = growth_part_is_log(part);
    arb_t exponent, value, rise;
    arb_init(exponent);
    arb_init(value);
    arb_init(rise);
    expr_ball(exponent, part->stretch, NULL, s->prec);
    arb_abs(exponent, exponent);
    arb_pow(value, is_log ? s->log_x : s->x, exponent, s->prec);
    arb_mul(rise, value, exponent, s->prec);
    if (is_log) {
        arb_div(rise, rise, s->log_x, s->prec);
        arb_sub_ui(exponent, exponent, 1, s->prec);
        s->sums_fall &= arb_le(exponent, s->room);
    } else {
        arb_mul(s->room, exponent, s->log_x, s->prec);
    }
    add_log_term(s, part->rate, value, rise);
    arb_clear(exponent);
    arb_clear(value);
    arb_clear(rise);
}

/* Returns whether the slope stays <= 0 from x on. By Abel's summation it does if every partial sum
 * of its terms is <= 0, and each term gains on the next. */
static bool evaluate(arb_t value, const growth *a, const arb_t x, slong prec)
{
    log_sum s = {.x = x, .prec = prec, .sums_fall = true, .terms_fall = true};
    arb_t log_log, rise;
    arb_ptr const all[] = {s.log_x, s.logarithm, s.slope, s.room, log_log, rise};
    for (size_t i = 0; i < sizeof all / sizeof(arb_ptr); i++)
        arb_init(all[i]);
    arb_log(s.log_x, x, prec);
    arb_pos_inf(s.room);
    int next = 0;
    for (; next < a->part_count && !is_slow(&a->parts[next]); next++)
        add_part(&s, &a->parts[next]);
    arb_one(rise);
    add_log_term(&s, a->power, s.log_x, rise);
    for (; next < a->part_count; next++)
        add_part(&s, &a->parts[next]);
    if (!expr_is(a->logs, 0)) {
        arb_inv(rise, s.log_x, prec);
        arb_log(log_log, s.log_x, prec);
        add_log_term(&s, a->logs, log_log, rise);
    }
    arb_exp(value, s.logarithm, prec);
    for (size_t i = 0; i < sizeof all / sizeof(arb_ptr); i++)
        arb_clear(all[i]);
    return s.sums_fall || s.terms_fall;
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
    for (const growth_part *part = a->parts; part < a->parts + a->part_count; part++) {
        const expr *size = growth_part_is_log(part) ? expr_pow(pool, expr_call(pool, EXPR_LOG, x),
                                                               expr_neg(pool, part->stretch))
                                                    : expr_pow(pool, x, part->stretch);
        exponent = expr_add(pool, exponent, expr_mul(pool, part->rate, size));
    }
    const expr *algebraic = expr_mul(pool, expr_pow(pool, x, a->power),
                                     expr_pow(pool, expr_call(pool, EXPR_LOG, x), a->logs));
    return expr_mul(pool, algebraic, expr_call(pool, EXPR_EXP, exponent));
}
