/* Each function takes out the leading part exactly, and is a Taylor series in what is left. */
#include "algebra/compose.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"

enum { RANGE_BITS = 64 };

static bool is_fine(const expander *x)
{
    return x->status == EXPANSION_FINE;
}

static bool is_zero(const asymptotic *a)
{
    return a->count == 0 && !a->has_rest;
}

static void add_monomial(expander *x, asymptotic *a, const expr *coefficient, growth g)
{
    asymptotic term;
    asymptotic_monomial(x, &term, coefficient, &g);
    asymptotic_add(x, a, a, &term);
}

static void add_constant(expander *x, asymptotic *a, const expr *value)
{
    add_monomial(x, a, value, growth_of(x->pool, 0, 0));
}

/* Sets a to any function whose values lie in the ball. */
static void set_range(expander *x, asymptotic *a, const arb_t range)
{
    growth one = growth_of(x->pool, 0, 0);
    if (!arb_is_finite(range) || arf_cmpabs_2exp_si(arb_midref(range), 10000) > 0) {
        expander_stop(x, EXPANSION_TOO_EARLY);
        return;
    }
    asymptotic_bound(x, a, arb_radref(range), &one);
    add_constant(x, a, expr_dyadic(x->pool, arb_midref(range)));
}

static void set_bounded(expander *x, asymptotic *a, ulong size)
{
    arb_t range;
    arb_init(range);
    mag_set_ui(arb_radref(range), size);
    set_range(x, a, range);
    arb_clear(range);
}

/* Coefficient k of erfc(centre + d), by the recurrence of Hermite's polynomials. */
static const expr *erfc_coefficient(expr_pool *pool, const expr *centre, int k)
{
    if (k == 0)
        return expr_call(pool, EXPR_ERFC, centre);
    const expr *before = expr_integer(pool, 0), *here = expr_integer(pool, 1);
    for (int n = 1; n < k; n++) {
        const expr *sum = expr_add(pool, expr_mul(pool, centre, here), before);
        before = here;
        here = expr_simplify(pool, expr_mul(pool, expr_fraction(pool, -2, (ulong)n), sum));
    }
    const expr *bell = expr_call(pool, EXPR_EXP, expr_neg(pool, expr_mul(pool, centre, centre)));
    return expr_mul(pool, expr_mul(pool, expr_fraction(pool, -2, (ulong)k), here),
                    expr_div(pool, bell, expr_sqrt(pool, expr_pi(pool))));
}

/* Coefficient k of exp(d), log(1 + d), (1 + d)^exponent, sin(d), cos(d), atan(d) or
 * erfc(exponent + d). */
static const expr *taylor_coefficient(expr_pool *pool, expr_kind kind, const expr *exponent, int k)
{
    if (kind == EXPR_ERFC)
        return erfc_coefficient(pool, exponent, k);
    if (kind == EXPR_LOG)
        return expr_fraction(pool, k == 0 ? 0 : k % 2 ? 1 : -1, (ulong)FLINT_MAX(k, 1));
    if (kind != EXPR_EXP && kind != EXPR_POW && k % 2 == (kind == EXPR_COS))
        return expr_integer(pool, 0);
    const expr *c = expr_integer(pool, kind != EXPR_EXP && kind != EXPR_POW && k / 2 % 2 ? -1 : 1);
    if (kind == EXPR_ATAN)
        return expr_div(pool, c, expr_integer(pool, k));
    for (int i = 1; i <= k; i++) {
        c = expr_mul(pool, c, expr_fraction(pool, 1, (ulong)i));
        if (kind == EXPR_POW)
            c = expr_mul(pool, c, expr_add(pool, exponent, expr_integer(pool, 1 - i)));
    }
    return c;
}

/* Lagrange's remainder after `count` terms, for |d| <= envelope, which is at most `range`. */
static void set_lagrange_rest(expander *x, asymptotic *rest, const expr *function,
                              const asymptotic *envelope, const arb_t range, int count)
{
    arb_poly_t series;
    mag_t size, power;
    arb_poly_init(series);
    mag_init(size);
    mag_init(power);
    expr_series(series, function, range, count + 1, RANGE_BITS);
    if (series->length > count)
        arb_get_mag(size, series->coeffs + count);
    mag_pow_ui(power, &envelope->rest_size, (ulong)count);
    mag_mul(size, size, power);
    growth g = growth_raised(x->pool, &envelope->rest, expr_integer(x->pool, count));
    asymptotic_bound(x, rest, size, &g);
    arb_poly_clear(series);
    mag_clear(size);
    mag_clear(power);
}

static void sum_series(expander *x, asymptotic *sum, const asymptotic *d, expr_kind kind,
                       const expr *exponent, int count)
{
    asymptotic power, term;
    asymptotic_constant(x, &power, expr_integer(x->pool, 1));
    for (int k = 0; k < count && is_fine(x); k++) {
        if (k > 0)
            asymptotic_mul(x, &power, &power, d);
        asymptotic_scale(x, &term, &power, taylor_coefficient(x->pool, kind, exponent, k));
        asymptotic_add(x, sum, sum, &term);
    }
}

/* Replaces a bounded d by one of the functions of taylor_coefficient. */
static void apply_series(expander *x, asymptotic *d, expr_kind kind, const expr *exponent)
{
    expr_pool *pool = x->pool;
    if (is_zero(d) || !is_fine(x)) {
        asymptotic_constant(x, d, taylor_coefficient(pool, kind, exponent, 0));
        return;
    }
    bool about_one = kind == EXPR_LOG || kind == EXPR_POW;
    const expr *centre = kind == EXPR_ERFC ? exponent : expr_integer(pool, about_one);
    const expr *function = expr_apply(pool, kind, expr_add(pool, centre, expr_x(pool)),
                                      kind == EXPR_POW ? exponent : NULL);
    asymptotic envelope, sum;
    asymptotic_envelope(x, &envelope, d, 0);
    growth one = growth_of(pool, 0, 0);
    int trend = growth_sign(pool, &envelope.rest);
    arb_t range, value;
    arb_init(range);
    arb_init(value);
    if (trend > 0)
        expander_stop(x, EXPANSION_CANCELLED);
    else if (!growth_ratio_falls(pool, value, &envelope.rest, &one, x->from))
        expander_stop(x, EXPANSION_TOO_EARLY);
    arb_get_mag(arb_radref(range), value);
    mag_mul(arb_radref(range), arb_radref(range), &envelope.rest_size);
    if (trend < 0 && mag_cmp_2exp_si(arb_radref(range), about_one ? -1 : 2) > 0)
        expander_stop(x, EXPANSION_TOO_EARLY);
    if (is_fine(x) && trend == 0) {
        expr_ball(value, function, range, RANGE_BITS);
        set_range(x, d, value);
    } else if (is_fine(x)) {
        set_lagrange_rest(x, &sum, function, &envelope, range, x->max_terms);
        sum_series(x, &sum, d, kind, exponent, x->max_terms);
        *d = sum;
    }
    arb_clear(range);
    arb_clear(value);
}

/* Writes a = lead (1 + d) and leaves d in a. */
static bool factor_out_lead(expander *x, asymptotic *a, asymptotic_term *lead)
{
    if (a->count == 0 || !asymptotic_is_steady(&a->terms[0])) {
        expander_stop(x, a->count > 0  ? EXPANSION_BEYOND
                         : a->has_rest ? EXPANSION_CANCELLED
                                       : EXPANSION_UNDEFINED);
        return false;
    }
    *lead = a->terms[0];
    asymptotic inverse;
    growth g = growth_raised(x->pool, &lead->growth, expr_integer(x->pool, -1));
    asymptotic_monomial(x, &inverse, expr_pow_si(x->pool, lead->coefficient, -1), &g);
    a->count--;
    for (int i = 0; i < a->count; i++)
        a->terms[i] = a->terms[i + 1];
    asymptotic_mul(x, a, a, &inverse);
    return is_fine(x);
}

/* |a|^exponent, for a positive exponent, where a has no steady leading term. */
static void raise_envelope(expander *x, asymptotic *a, const expr *exponent)
{
    asymptotic_envelope(x, a, a, 0);
    arb_t size, power;
    arb_init(size);
    arb_init(power);
    arf_set_mag(arb_midref(size), &a->rest_size);
    expr_ball(power, exponent, NULL, RANGE_BITS);
    arb_pow(size, size, power, RANGE_BITS);
    arb_get_mag(arb_radref(power), size);
    growth g = growth_raised(x->pool, &a->rest, exponent);
    asymptotic_bound(x, a, arb_radref(power), &g);
    arb_clear(size);
    arb_clear(power);
}

void compose_power(expander *x, asymptotic *a, const expr *exponent)
{
    expr_pool *pool = x->pool;
    exponent = expr_simplify(pool, exponent);
    bool rises = scalar_is_positive(pool, exponent);
    asymptotic other = *a;
    asymptotic_term lead;
    if (rises && expr_is_integer(exponent) && fmpq_cmp_ui(exponent->number, LIMIT_DEGREE) <= 0) {
        for (slong n = *fmpq_numref(exponent->number); n > 1; n--)
            asymptotic_mul(x, a, a, &other);
    } else if (rises && (a->count == 0 || !asymptotic_is_steady(&a->terms[0]))) {
        if (!is_zero(a))
            raise_envelope(x, a, exponent);
    } else if (factor_out_lead(x, a, &lead)) {
        if (!scalar_is_positive(pool, lead.coefficient) && !expr_is_integer(exponent))
            expander_stop(x, EXPANSION_UNDEFINED);
        apply_series(x, a, EXPR_POW, exponent);
        growth g = growth_raised(pool, &lead.growth, exponent);
        asymptotic_monomial(x, &other, expr_pow(pool, lead.coefficient, exponent), &g);
        asymptotic_mul(x, a, a, &other);
    }
}

static void compose_log(expander *x, asymptotic *a)
{
    expr_pool *pool = x->pool;
    asymptotic_term lead;
    if (!factor_out_lead(x, a, &lead))
        return;
    if (!scalar_is_positive(pool, lead.coefficient))
        expander_stop(x, EXPANSION_UNDEFINED);
    apply_series(x, a, EXPR_LOG, NULL);
    add_constant(x, a, expr_call(pool, EXPR_LOG, lead.coefficient));
    add_monomial(x, a, lead.growth.power, growth_of(pool, 0, 1));
    for (int i = 0; i < lead.growth.part_count; i++) {
        growth g = growth_of(pool, 0, 0);
        if (growth_part_is_log(&lead.growth.parts[i]))
            g.logs = expr_neg(pool, lead.growth.parts[i].stretch);
        else
            g.power = lead.growth.parts[i].stretch;
        add_monomial(x, a, lead.growth.parts[i].rate, g);
    }
    if (!scalar_is_zero(pool, lead.growth.logs)) {
        /* log log X is outside the scale, but 0 < log log X < 2 log(X)^(1/4). */
        asymptotic_term bound = {growth_of(pool, 0, 0),
                                 expr_mul(pool, expr_integer(pool, 2), lead.growth.logs), NULL,
                                 false};
        asymptotic rest = {.count = 0};
        bound.growth.logs = expr_fraction(pool, 1, 4);
        asymptotic_absorb(x, &rest, &bound);
        asymptotic_add(x, a, a, &rest);
    }
}

/* Takes the steady terms that do not vanish out of a. Their sum is `constant` plus the logarithm
 * of `scale`. Returns false, leaving a as it was, if the rest is not bounded. */
static bool take_growing_part(expr_pool *pool, asymptotic *a, growth *scale, const expr **constant)
{
    asymptotic rest = *a;
    rest.count = 0;
    *scale = growth_of(pool, 0, 0);
    *constant = expr_integer(pool, 0);
    for (int i = 0; i < a->count; i++) {
        const asymptotic_term *term = &a->terms[i];
        const growth *g = &term->growth;
        int trend = growth_sign(pool, g);
        growth factor = growth_of(pool, 0, 0);
        bool fits = asymptotic_is_steady(term) && g->part_count == 0 &&
                    scale->part_count < LIMIT_GROWING_TERMS;
        if (trend < 0 || (trend == 0 && !asymptotic_is_steady(term)))
            rest.terms[rest.count++] = *term;
        else if (trend == 0)
            *constant = term->coefficient;
        else if (fits && expr_is(g->logs, 0))
            factor.parts[factor.part_count++] = (growth_part){term->coefficient, g->power};
        else if (fits && expr_is(g->logs, 1) && expr_is(g->power, 0))
            factor.power = term->coefficient;
        else if (fits && g->logs->kind == EXPR_NUMBER && expr_is(g->power, 0))
            factor.parts[factor.part_count++] =
                (growth_part){term->coefficient, expr_neg(pool, g->logs)};
        else
            return false;
        *scale = growth_product(pool, scale, &factor);
    }
    if (a->has_rest && growth_sign(pool, &a->rest) > 0)
        return false;
    *a = rest;
    return true;
}

/* exp(a) where a falls in a way that the scale does not hold: bound it by exp(-k X) or X^-k. */
static void bound_decay(expander *x, asymptotic *a)
{
    expr_pool *pool = x->pool;
    growth linear = growth_of(pool, 1, 0), logarithm = growth_of(pool, 0, 1);
    const asymptotic_term *lead = &a->terms[0];
    if (a->count == 0 || !asymptotic_is_steady(lead) ||
        !scalar_is_negative(pool, lead->coefficient) ||
        growth_compare(pool, &lead->growth, &logarithm) < 0) {
        expander_stop(x, a->count == 0 ? EXPANSION_CANCELLED : EXPANSION_BEYOND);
        return;
    }
    bool is_steep = growth_compare(pool, &lead->growth, &linear) >= 0;
    arb_t rate;
    arb_init(rate);
    if (!growth_ratio_falls(pool, rate, is_steep ? &linear : &logarithm, &lead->growth, x->from))
        expander_stop(x, EXPANSION_TOO_EARLY);
    double gain = FLINT_MIN(0.99 / arf_get_d(arb_midref(rate), ARF_RND_UP), 1000);
    const expr *k = expr_mul(pool, expr_mul(pool, lead->coefficient, expr_fraction(pool, 1, 2)),
                             expr_double(pool, is_fine(x) ? gain : 1));
    asymptotic room;
    asymptotic_scale(x, &room, a, expr_integer(pool, -1));
    add_monomial(x, &room, k, is_steep ? linear : logarithm);
    if (!asymptotic_stays_positive(x, &room, false))
        expander_stop(x, EXPANSION_TOO_EARLY);
    growth g = growth_of(pool, 0, 0);
    if (is_steep)
        g.parts[g.part_count++] = (growth_part){k, linear.power};
    else
        g.power = k;
    mag_one(arb_radref(rate));
    asymptotic_bound(x, a, arb_radref(rate), &g);
    arb_clear(rate);
}

static void compose_exp(expander *x, asymptotic *a)
{
    growth scale;
    const expr *constant;
    if (!take_growing_part(x->pool, a, &scale, &constant)) {
        bound_decay(x, a);
        return;
    }
    asymptotic factor;
    asymptotic_monomial(x, &factor, expr_call(x->pool, EXPR_EXP, constant), &scale);
    apply_series(x, a, EXPR_EXP, NULL);
    asymptotic_mul(x, a, a, &factor);
}

/* c cos(frequency X) + s sin(frequency X). */
static void set_wave(expander *x, asymptotic *a, const expr *c, const expr *s,
                     const expr *frequency)
{
    expr_pool *pool = x->pool;
    const expr *sign = expr_integer(pool, scalar_demand_sign(pool, frequency));
    frequency = expr_simplify(pool, expr_mul(pool, sign, frequency));
    asymptotic_term terms[] = {{growth_of(pool, 0, 0), c, frequency, false},
                               {growth_of(pool, 0, 0), expr_mul(pool, sign, s), frequency, true}};
    a->has_rest = false;
    asymptotic_collect(x, a, terms, 2);
}

/* With t = frequency X + phase: f(t + d) = f(t) cos d + f'(t) sin d. */
static void compose_wave(expander *x, asymptotic *a, expr_kind kind)
{
    expr_pool *pool = x->pool;
    growth scale;
    const expr *phase;
    if (!take_growing_part(pool, a, &scale, &phase) || !expr_is(scale.power, 0) ||
        scale.part_count > 1 || (scale.part_count == 1 && !expr_is(scale.parts[0].stretch, 1))) {
        set_bounded(x, a, 1);
        return;
    }
    const expr *frequency = scale.part_count ? scale.parts[0].rate : scale.power;
    const expr *value = expr_call(pool, kind, phase);
    const expr *slope = kind == EXPR_SIN ? expr_call(pool, EXPR_COS, phase)
                                         : expr_neg(pool, expr_call(pool, EXPR_SIN, phase));
    asymptotic sine = *a, wave;
    apply_series(x, a, EXPR_COS, NULL);
    apply_series(x, &sine, EXPR_SIN, NULL);
    set_wave(x, &wave, value, slope, frequency);
    asymptotic_mul(x, a, a, &wave);
    set_wave(x, &wave, slope, expr_neg(pool, value), frequency);
    asymptotic_mul(x, &sine, &sine, &wave);
    asymptotic_add(x, a, a, &sine);
}

/* Positive if a tends steadily to +-inf, zero if to a constant, negative if to 0. */
static signum destination(expander *x, const asymptotic *a)
{
    bool has_lead = a->count > 0 && asymptotic_is_steady(&a->terms[0]) &&
                    growth_sign(x->pool, &a->terms[0].growth) >= 0;
    const growth *next = a->count > has_lead ? &a->terms[has_lead].growth
                         : a->has_rest       ? &a->rest
                                             : NULL;
    if (!has_lead)
        return !next || growth_sign(x->pool, next) < 0 ? sign_of(-1) : SIGN_UNKNOWN;
    if (next && growth_compare(x->pool, next, &a->terms[0].growth) >= 0)
        return SIGN_UNKNOWN;
    return sign_of(growth_sign(x->pool, &a->terms[0].growth));
}

/* atan(a) = +-pi/2 - atan(1/a), or atan(c) + atan((a - c)/(1 + c a)). */
static void compose_atan(expander *x, asymptotic *a)
{
    expr_pool *pool = x->pool;
    signum trend = destination(x, a);
    if (!sign_is_known(trend)) {
        set_bounded(x, a, 2);
        return;
    }
    const expr *limit = expr_integer(pool, 0);
    if (sign_is_positive(trend)) {
        limit = expr_mul(pool,
                         expr_fraction(pool, scalar_demand_sign(pool, a->terms[0].coefficient), 2),
                         expr_pi(pool));
        compose_power(x, a, expr_integer(pool, -1));
        asymptotic_scale(x, a, a, expr_integer(pool, -1));
    } else if (sign_is_zero(trend)) {
        const expr *c = a->terms[0].coefficient;
        asymptotic divisor;
        limit = expr_call(pool, EXPR_ATAN, c);
        asymptotic_scale(x, &divisor, a, c);
        add_constant(x, &divisor, expr_integer(pool, 1));
        compose_power(x, &divisor, expr_integer(pool, -1));
        add_constant(x, a, expr_neg(pool, c));
        asymptotic_mul(x, a, a, &divisor);
    }
    apply_series(x, a, EXPR_ATAN, NULL);
    add_constant(x, a, limit);
}

/* tanh(a) = s (2/(1 + exp(-2 s a)) - 1), for the sign s that keeps the exponential small. */
static void compose_tanh(expander *x, asymptotic *a)
{
    expr_pool *pool = x->pool;
    if (!sign_is_known(destination(x, a))) {
        set_bounded(x, a, 1);
        return;
    }
    long sign = a->count > 0 && scalar_is_negative(pool, a->terms[0].coefficient) ? -1 : 1;
    asymptotic_scale(x, a, a, expr_integer(pool, -2 * sign));
    compose_exp(x, a);
    add_constant(x, a, expr_integer(pool, 1));
    compose_power(x, a, expr_integer(pool, -1));
    asymptotic_scale(x, a, a, expr_integer(pool, 2 * sign));
    add_constant(x, a, expr_integer(pool, -sign));
}

static void compose_hyperbolic(expander *x, asymptotic *a, long sign)
{
    asymptotic mirror;
    asymptotic_scale(x, &mirror, a, expr_integer(x->pool, -1));
    compose_exp(x, a);
    compose_exp(x, &mirror);
    asymptotic_scale(x, a, a, expr_fraction(x->pool, 1, 2));
    asymptotic_scale(x, &mirror, &mirror, expr_fraction(x->pool, sign, 2));
    asymptotic_add(x, a, a, &mirror);
}

/* For a > 0, erfc(a) sqrt(pi) exp(a^2) is the sum of (2k - 1)!!/(-2)^k a^(-2k - 1), and what any
 * partial sum leaves out is smaller than the next term. */
static void compose_far_erfc(expander *x, asymptotic *a)
{
    expr_pool *pool = x->pool;
    asymptotic term = *a, step, sum = {.count = 0};
    compose_power(x, &term, expr_integer(pool, -1));
    asymptotic_mul(x, &step, &term, &term);
    for (int k = 0; 2 * k < x->max_terms && is_fine(x); k++) {
        asymptotic_add(x, &sum, &sum, &term);
        asymptotic_mul(x, &term, &term, &step);
        asymptotic_scale(x, &term, &term, expr_fraction(pool, -2L * k - 1, 2));
    }
    asymptotic_envelope(x, &term, &term, 0);
    asymptotic_add(x, &sum, &sum, &term);
    asymptotic_mul(x, a, a, a);
    asymptotic_scale(x, a, a, expr_integer(pool, -1));
    compose_function(x, a, EXPR_EXP);
    asymptotic_mul(x, a, a, &sum);
    asymptotic_scale(x, a, a, expr_pow(pool, expr_pi(pool), expr_fraction(pool, -1, 2)));
}

static void compose_erfc(expander *x, asymptotic *a)
{
    expr_pool *pool = x->pool;
    signum trend = destination(x, a);
    if (!sign_is_known(trend)) {
        set_bounded(x, a, 1);
        add_constant(x, a, expr_integer(pool, 1));
    } else if (sign_is_positive(trend)) {
        long sign = scalar_demand_sign(pool, a->terms[0].coefficient);
        asymptotic_scale(x, a, a, expr_integer(pool, sign));
        compose_far_erfc(x, a);
        asymptotic_scale(x, a, a, expr_integer(pool, sign));
        add_constant(x, a, expr_integer(pool, 1 - sign));
    } else {
        const expr *centre = sign_is_zero(trend) ? a->terms[0].coefficient : expr_integer(pool, 0);
        add_constant(x, a, expr_neg(pool, centre));
        apply_series(x, a, EXPR_ERFC, centre);
    }
}

/* erf(a) = 1 - erfc(a), and Phi(a) = erfc(-a/sqrt(2))/2. */
static void compose_gaussian(expander *x, asymptotic *a, expr_kind kind)
{
    expr_pool *pool = x->pool;
    const expr *half = expr_fraction(pool, 1, 2);
    if (kind == EXPR_PHI)
        asymptotic_scale(x, a, a, expr_neg(pool, expr_sqrt(pool, half)));
    compose_erfc(x, a);
    if (kind != EXPR_ERFC)
        asymptotic_scale(x, a, a, kind == EXPR_PHI ? half : expr_integer(pool, -1));
    if (kind == EXPR_ERF)
        add_constant(x, a, expr_integer(pool, 1));
}

void compose_function(expander *x, asymptotic *a, expr_kind function)
{
    if (!is_fine(x))
        return;
    if (function == EXPR_EXP)
        compose_exp(x, a);
    else if (function == EXPR_LOG)
        compose_log(x, a);
    else if (function == EXPR_SIN || function == EXPR_COS)
        compose_wave(x, a, function);
    else if (function == EXPR_ATAN)
        compose_atan(x, a);
    else if (function == EXPR_TANH)
        compose_tanh(x, a);
    else if (function >= EXPR_ERF)
        compose_gaussian(x, a, function);
    else
        compose_hyperbolic(x, a, function == EXPR_COSH ? 1 : -1);
}
