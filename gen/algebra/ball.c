#include "algebra/ball.h"

static void halve_bracket(arb_t x, const expr *function, const arb_t middle, int slope, slong prec)
{
    arb_t value;
    arb_init(value);
    expr_ball(value, function, middle, prec);
    int side = slope * arb_sgn_nonzero(value);
    if (side != 0) {
        arf_t step;
        arf_init(step);
        mag_mul_2exp_si(arb_radref(x), arb_radref(x), -1);
        arf_set_mag(step, arb_radref(x));
        (side > 0 ? arb_sub_arf : arb_add_arf)(x, x, step, ARF_PREC_EXACT);
        arf_clear(step);
    }
    arb_clear(value);
}

/* Interval Newton steps keep the root inside x. */
static void refine_root(arb_t x, const expr *root, slong prec)
{
    arb_t middle, step, slope;
    arb_poly_t series;
    arb_init(middle);
    arb_init(step);
    arb_init(slope);
    arb_poly_init(series);
    /* The bracket is as narrow as it had to be to overcome the function's cancellation. */
    slong working = prec + 64 + (slong)fmpq_height_bits(root->number);
    arb_set_fmpq(x, root->number, working);
    arb_set_fmpq(step, root->right->number, 30);
    arb_add_error(x, step);
    for (int i = 0; i < 100 && arb_rel_accuracy_bits(x) < prec; i++) {
        expr_series(series, root->left, x, 2, working);
        arb_poly_get_coeff_arb(slope, series, 1);
        if (arb_contains_zero(slope))
            break;
        arb_get_mid_arb(middle, x);
        expr_ball(step, root->left, middle, working);
        arb_div(step, step, slope, working);
        arb_sub(step, middle, step, working);
        if (arb_contains(x, step))
            arb_set(x, step);
        else
            halve_bracket(x, root->left, middle, arb_sgn_nonzero(slope), working);
    }
    arb_clear(middle);
    arb_clear(step);
    arb_clear(slope);
    arb_poly_clear(series);
}

static void ball_power(arb_t value, const arb_t exponent, const expr *written, slong prec)
{
    if (expr_is_integer(written))
        arb_pow_fmpz(value, value, fmpq_numref(written->number), prec);
    else if (arb_is_zero(value) && arb_is_positive(exponent))
        arb_zero(value);
    else
        arb_pow(value, value, exponent, prec);
}

static void ball_indicator(arb_t value, bool strict)
{
    if (!arb_is_finite(value))
        return;
    if (strict ? arb_is_positive(value) : arb_is_nonnegative(value))
        arb_one(value);
    else if (strict ? arb_is_nonpositive(value) : arb_is_negative(value))
        arb_zero(value);
    else
        arb_unit_interval(value);
}

void ball_function(arb_t value, expr_kind kind, slong prec)
{
    static void (*const function[])(arb_t, const arb_t, slong) = {
        [EXPR_EXP] = arb_exp,   [EXPR_LOG] = arb_log,   [EXPR_SIN] = arb_sin,
        [EXPR_COS] = arb_cos,   [EXPR_ATAN] = arb_atan, [EXPR_SINH] = arb_sinh,
        [EXPR_COSH] = arb_cosh, [EXPR_TANH] = arb_tanh};
    if (kind == EXPR_ABS)
        arb_abs(value, value);
    else if (kind == EXPR_POSITIVE || kind == EXPR_NONNEGATIVE)
        ball_indicator(value, kind == EXPR_POSITIVE);
    else if (arb_is_finite(value) && kind < EXPR_ABS && function[kind])
        function[kind](value, value, prec);
    else
        arb_indeterminate(value);
}

/* A polynomial taken at a root names that root in every term, and refining it is costly. */
typedef struct {
    arb_srcptr x;
    slong prec;
    const expr *last_root;
    arb_t last_root_value;
} evaluation;

static void evaluate(arb_t value, const expr *e, evaluation *at);

static void ball_binary(arb_t value, const expr *e, evaluation *at)
{
    slong prec = at->prec;
    static void (*const operation[])(arb_t, const arb_t, const arb_t, slong) = {
        [EXPR_ADD] = arb_add, [EXPR_MUL] = arb_mul, [EXPR_MIN] = arb_min, [EXPR_MAX] = arb_max};
    arb_t right;
    arb_init(right);
    evaluate(right, e->right, at);
    if (e->kind == EXPR_MUL && ((arb_is_zero(value) && expr_is_indicator(e->left)) ||
                                (arb_is_zero(right) && expr_is_indicator(e->right))))
        arb_zero(value);
    else if (!arb_is_finite(value) || !arb_is_finite(right))
        arb_indeterminate(value);
    else if (e->kind == EXPR_POW)
        ball_power(value, right, e->right, prec);
    else
        operation[e->kind](value, value, right, prec);
    arb_clear(right);
}

static void evaluate(arb_t value, const expr *e, evaluation *at)
{
    slong prec = at->prec;
    if (e->kind == EXPR_NUMBER) {
        arb_set_fmpq(value, e->number, prec);
    } else if (e->kind == EXPR_PI) {
        arb_const_pi(value, prec);
    } else if (e->kind == EXPR_X && at->x) {
        arb_set(value, at->x);
    } else if (e->kind == EXPR_ROOT) {
        if (at->last_root != e)
            refine_root(at->last_root_value, e, prec);
        at->last_root = e;
        arb_set(value, at->last_root_value);
    } else if (!e->left || e->kind == EXPR_QUANTILE) {
        arb_indeterminate(value);
    } else {
        evaluate(value, e->left, at);
        if (e->right)
            ball_binary(value, e, at);
        else
            ball_function(value, e->kind, prec);
    }
}

void expr_ball(arb_t value, const expr *e, const arb_t x, slong prec)
{
    evaluation at = {.x = x, .prec = prec};
    arb_init(at.last_root_value);
    evaluate(value, e, &at);
    arb_clear(at.last_root_value);
}

bool expr_has_finite_ball(const expr *e)
{
    arb_t value;
    arb_init(value);
    expr_ball(value, e, NULL, 128);
    bool finite = arb_is_finite(value);
    arb_clear(value);
    return finite;
}

static void series_undefined(arb_poly_t series, slong length)
{
    arb_poly_fit_length(series, length);
    _arb_vec_indeterminate(series->coeffs, length);
    _arb_poly_set_length(series, length);
}

static bool starts_positive(const arb_poly_t series)
{
    return series->length > 0 && arb_is_positive(series->coeffs);
}

static bool series_power(arb_poly_t base, const expr *exponent, const arb_t x, slong length,
                         slong prec)
{
    if (expr_is_integer(exponent) && fmpz_bits(fmpq_numref(exponent->number)) < 30) {
        slong n = *fmpq_numref(exponent->number);
        if (n < 0 && (base->length == 0 || arb_contains_zero(base->coeffs)))
            return false;
        if (n < 0)
            arb_poly_inv_series(base, base, length, prec);
        arb_poly_pow_ui_trunc_binexp(base, base, (ulong)FLINT_ABS(n), length, prec);
        return true;
    }
    if (!starts_positive(base))
        return false;
    arb_poly_t power;
    arb_poly_init(power);
    expr_series(power, exponent, x, length, prec);
    arb_poly_pow_series(base, base, power, length, prec);
    arb_poly_clear(power);
    return true;
}

/* tanh(s) = 2/(1 + exp(-2 s)) - 1, on the side where the exponential is small. */
static bool series_tanh(arb_poly_t s, slong length, slong prec)
{
    bool negative = s->length > 0 && arf_sgn(arb_midref(s->coeffs)) < 0;
    arb_poly_scalar_mul_2exp_si(s, s, 1);
    if (!negative)
        arb_poly_neg(s, s);
    arb_poly_exp_series(s, s, length, prec);
    arb_poly_add_si(s, s, 1, prec);
    if (!starts_positive(s))
        return false;
    arb_poly_inv_series(s, s, length, prec);
    arb_poly_scalar_mul_2exp_si(s, s, 1);
    arb_poly_add_si(s, s, -1, prec);
    if (negative)
        arb_poly_neg(s, s);
    return true;
}

static bool series_apply(arb_poly_t series, const expr *e, const arb_t x, slong length, slong prec)
{
    static void (*const function[])(arb_poly_t, const arb_poly_t, slong, slong) = {
        [EXPR_EXP] = arb_poly_exp_series,   [EXPR_LOG] = arb_poly_log_series,
        [EXPR_SIN] = arb_poly_sin_series,   [EXPR_COS] = arb_poly_cos_series,
        [EXPR_ATAN] = arb_poly_atan_series, [EXPR_SINH] = arb_poly_sinh_series,
        [EXPR_COSH] = arb_poly_cosh_series};
    if (e->kind >= EXPR_ABS || (series->length > 0 && !arb_is_finite(series->coeffs)) ||
        (e->kind == EXPR_LOG && !starts_positive(series)))
        return false;
    if (e->kind == EXPR_POW)
        return series_power(series, e->right, x, length, prec);
    if (e->kind == EXPR_TANH)
        return series_tanh(series, length, prec);
    if (e->kind >= EXPR_EXP) {
        function[e->kind](series, series, length, prec);
        return true;
    }
    arb_poly_t right;
    arb_poly_init(right);
    expr_series(right, e->right, x, length, prec);
    bool defined = right->length == 0 || arb_is_finite(right->coeffs);
    (e->kind == EXPR_ADD ? arb_poly_add_series : arb_poly_mullow)(series, series, right, length,
                                                                  prec);
    arb_poly_clear(right);
    return defined;
}

void expr_series(arb_poly_t series, const expr *e, const arb_t x, slong length, slong prec)
{
    if (e->has_x && e->kind != EXPR_X) {
        expr_series(series, e->left, x, length, prec);
        if (!series_apply(series, e, x, length, prec))
            series_undefined(series, length);
        return;
    }
    arb_poly_fit_length(series, 2);
    _arb_poly_set_length(series, 1);
    expr_ball(series->coeffs, e, x, prec);
    _arb_poly_normalise(series);
    if (e->has_x && length > 1)
        arb_poly_set_coeff_si(series, 1, 1);
}

bool expr_taylor_model(arb_poly_t model, const expr *e, const arf_t middle, const arf_t radius,
                       slong length, slong prec)
{
    arb_t x, rest;
    arb_init(x);
    arb_init(rest);
    arb_set_arf(x, middle);
    arb_add_error_arf(x, radius);
    /* A wide ball needs few bits, but in a narrow one near 0, 1 + x^2 must still be told from 1. */
    slong smallness = arf_is_zero(radius) ? 0 : FLINT_MAX(0, -arf_abs_bound_lt_2exp_si(radius) - 8);
    expr_series(model, e, x, length,
                arb_rel_accuracy_bits(x) < 24 ? FLINT_MIN(64 + 2 * smallness, prec) : prec);
    arb_poly_get_coeff_arb(rest, model, length - 1);
    bool finite = _arb_vec_is_finite(model->coeffs, model->length);
    if (finite) {
        arb_set_arf(x, middle);
        expr_series(model, e, x, length - 1, prec);
        arb_poly_set_coeff_arb(model, length - 1, rest);
        finite = _arb_vec_is_finite(model->coeffs, model->length);
    }
    arb_clear(x);
    arb_clear(rest);
    return finite;
}

double expr_approximate(const expr *e)
{
    arb_t value;
    arb_init(value);
    for (slong prec = 96; prec < 2000; prec *= 4) {
        expr_ball(value, e, NULL, prec);
        if (arb_rel_accuracy_bits(value) > 60)
            break;
    }
    double result = arf_get_d(arb_midref(value), ARF_RND_NEAR);
    arb_clear(value);
    return result;
}
