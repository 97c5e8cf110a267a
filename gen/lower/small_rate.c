#include "lower/small_rate.h"

enum {
    TAYLOR_TERMS = 10,
    ZONE_SHARE = 16
};                         /* the zone ends where rate * distance is 1/ZONE_SHARE */
#define LEAST_RATE 0x1p-70 /* keeps that end finite at a rate of 0 */

/* Whether the forms are of a smaller order at rates of 0 than each of them is alone. */
static bool cancels_at_zero(expr_pool *pool, const form_list *forms)
{
    const expr *sum = expr_integer(pool, 0);
    bool has_param_rate = false, cancels = false;
    polynomial total, own;
    for (int i = 0; i < forms->count; i++) {
        const form *f = &forms->items[i];
        if (f->kind == FORM_POWER)
            continue;
        if (!expr_polynomial(pool, f->factor, NULL, &own) ||
            own.degree + TAYLOR_TERMS > LIMIT_DEGREE)
            return false;
        bool varies =
            linear_slope(pool, f->growth)->has_param || linear_slope(pool, f->phase)->has_param;
        has_param_rate |= varies;
        cancels |= varies && f->kind == FORM_EXP_SIN;
        sum = f->kind == FORM_EXP_SIN ? sum : expr_add(pool, sum, f->factor);
    }
    expr_polynomial(pool, sum, NULL, &total);
    for (int i = 0; has_param_rate && i < forms->count; i++) {
        if (forms->items[i].kind != FORM_EXP_COS ||
            !expr_polynomial(pool, forms->items[i].factor, NULL, &own))
            continue;
        cancels |= own.degree > total.degree || expr_is(total.coefficients[own.degree], 0);
    }
    return has_param_rate && cancels;
}

static const expr *speed_of(expr_pool *pool, const form *f)
{
    return expr_add(pool, expr_call(pool, EXPR_ABS, linear_slope(pool, f->growth)),
                    expr_call(pool, EXPR_ABS, linear_slope(pool, f->phase)));
}

static const expr *size_at(expr_pool *pool, const form *f, const expr *origin)
{
    return expr_call(pool, EXPR_EXP, expr_substitute(pool, f->growth, origin, NULL));
}

static const expr *taylor_polynomial(expr_pool *pool, const form *f, const expr *origin)
{
    const expr *rate = linear_slope(pool, f->growth), *frequency = linear_slope(pool, f->phase);
    const expr *phase = expr_substitute(pool, f->phase, origin, NULL);
    const expr *re = expr_call(pool, EXPR_COS, phase), *im = expr_call(pool, EXPR_SIN, phase);
    const expr *distance = expr_sub(pool, expr_x(pool), origin), *sum = expr_integer(pool, 0);
    for (int n = 0; n < TAYLOR_TERMS; n++) {
        sum = expr_add(
            pool, sum,
            expr_mul(pool, f->kind == FORM_EXP_SIN ? im : re, expr_pow_si(pool, distance, n)));
        const expr *share = expr_fraction(pool, 1, (ulong)n + 1);
        const expr *next_re =
            expr_sub(pool, expr_mul(pool, rate, re), expr_mul(pool, frequency, im));
        const expr *next_im =
            expr_add(pool, expr_mul(pool, rate, im), expr_mul(pool, frequency, re));
        re = expr_simplify(pool, expr_mul(pool, share, next_re));
        im = expr_simplify(pool, expr_mul(pool, share, next_im));
    }
    return expr_mul(pool, expr_mul(pool, f->factor, size_at(pool, f, origin)), sum);
}

/* Moves a rate without params out of the form, since it need not be small. Returns its exponent. */
static const expr *take_fixed_growth(expr_pool *pool, form *f)
{
    const expr *zero = expr_integer(pool, 0), *slope = linear_slope(pool, f->growth);
    if (slope->has_param || expr_is(slope, 0))
        return zero;
    const expr *exponent = f->growth;
    f->growth = zero;
    return exponent;
}

static form times_exponential(expr_pool *pool, const expr *factor, const expr *exponent)
{
    const expr *zero = expr_integer(pool, 0);
    return (form){expr_is(exponent, 0) ? FORM_POLYNOMIAL : FORM_EXP_COS,
                  factor,
                  exponent,
                  zero,
                  NULL,
                  zero,
                  0};
}

/* Lagrange's remainder is at most 2 (speed * distance)^n/n! of the form's size at the origin. */
static void add_remainder(builder_state *b, const form *f, const expr *fixed_growth,
                          const expr *origin, zone within)
{
    expr_pool *pool = b->pool;
    polynomial p;
    const expr *bound = expr_mul(pool, expr_integer(pool, 2), size_at(pool, f, origin));
    for (int n = 1; n <= TAYLOR_TERMS; n++)
        bound = expr_mul(pool, bound, expr_fraction(pool, 1, (ulong)n));
    bound = expr_mul(pool, bound, expr_pow_si(pool, speed_of(pool, f), TAYLOR_TERMS));
    expr_polynomial(pool, f->factor, origin, &p);
    for (int k = 0; k <= p.degree; k++) {
        const expr *power =
            expr_pow_si(pool, expr_sub(pool, expr_x(pool), origin), k + TAYLOR_TERMS);
        form error = times_exponential(pool, power, fixed_growth);
        b->factor = expr_mul(pool, bound, p.coefficients[k]);
        if (!expr_is(b->factor, 0))
            add_form(b, &error, within, true);
    }
    b->factor = NULL;
}

const expr *add_small_rate_zone(builder_state *b, const form_list *forms)
{
    expr_pool *pool = b->pool;
    if (!cancels_at_zero(pool, forms) || b->cell->high.count == CELL_EDGES ||
        b->cell->low.count == CELL_EDGES)
        return NULL;
    const expr *origin = b->cell->low.items[b->cell->low.count - 1].at,
               *zero = expr_integer(pool, 0);
    const expr *fastest = expr_double(
                   pool, fmax(LEAST_RATE, exp2(-floor(log2(ZONE_SHARE * b->horizon / 2))))),
               *sum = zero;
    b->has_small_rates = true;
    for (int i = 0; i < forms->count; i++) {
        form f = forms->items[i];
        take_fixed_growth(pool, &f);
        fastest = expr_apply(pool, EXPR_MAX, fastest, speed_of(pool, &f));
    }
    zone within = {
        NULL, expr_add(pool, origin, expr_div(pool, expr_fraction(pool, 1, ZONE_SHARE), fastest))};
    for (int i = 0; i < forms->count; i++) {
        form f = forms->items[i];
        if (f.kind == FORM_POWER)
            continue;
        const expr *fixed_growth = take_fixed_growth(pool, &f);
        form series = times_exponential(pool, taylor_polynomial(pool, &f, origin), fixed_growth);
        if (series.kind == FORM_POLYNOMIAL)
            sum = expr_add(pool, sum, series.factor);
        else
            add_form(b, &series, within, false);
        add_remainder(b, &f, fixed_growth, origin, within);
    }
    form total = times_exponential(pool, sum, zero);
    add_form(b, &total, within, false);
    return within.high;
}
