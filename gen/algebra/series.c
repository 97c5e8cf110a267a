/* The Taylor series and models of ball.h. */
#include "algebra/ball.h"

enum { FAST_BITS = 128 }; /* Arb has special code for two words */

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

/* erf, erfc and Phi: the value, and the integral of a multiple of exp(-s^2) or exp(-s^2/2). */
static void series_gaussian(arb_poly_t s, expr_kind kind, slong length, slong prec)
{
    arb_poly_t bell;
    arb_t value, factor;
    arb_poly_init(bell);
    arb_init(value);
    arb_init(factor);
    arb_poly_get_coeff_arb(value, s, 0);
    ball_function(value, kind, prec);
    arb_poly_mullow(bell, s, s, length - 1, prec);
    arb_poly_scalar_mul_2exp_si(bell, bell, kind == EXPR_PHI ? -1 : 0);
    arb_poly_neg(bell, bell);
    arb_poly_exp_series(bell, bell, length - 1, prec);
    arb_const_pi(factor, prec);
    arb_mul_2exp_si(factor, factor, kind == EXPR_PHI ? 1 : -2);
    arb_rsqrt(factor, factor, prec);
    arb_mul_si(factor, factor, kind == EXPR_ERFC ? -1 : 1, prec);
    arb_poly_derivative(s, s, prec);
    arb_poly_scalar_mul(s, s, factor, prec);
    arb_poly_mullow(s, s, bell, length - 1, prec);
    arb_poly_integral(s, s, prec);
    arb_poly_set_coeff_arb(s, 0, value);
    arb_poly_clear(bell);
    arb_clear(value);
    arb_clear(factor);
}

static bool series_apply(arb_poly_t series, const expr *e, const arb_t x, slong length, slong prec)
{
    static void (*const function[])(arb_poly_t, const arb_poly_t, slong, slong) = {
        [EXPR_EXP] = arb_poly_exp_series,   [EXPR_LOG] = arb_poly_log_series,
        [EXPR_SIN] = arb_poly_sin_series,   [EXPR_COS] = arb_poly_cos_series,
        [EXPR_ATAN] = arb_poly_atan_series, [EXPR_SINH] = arb_poly_sinh_series,
        [EXPR_COSH] = arb_poly_cosh_series};
    if (e->kind >= EXPR_GAMMA || (series->length > 0 && !arb_is_finite(series->coeffs)) ||
        (e->kind == EXPR_LOG && !starts_positive(series)))
        return false;
    if (e->kind == EXPR_POW)
        return series_power(series, e->right, x, length, prec);
    if (e->kind == EXPR_TANH)
        return series_tanh(series, length, prec);
    if (e->kind >= EXPR_ERF) {
        series_gaussian(series, e->kind, length, prec);
        return true;
    }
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

/* Whether the rounding in a model's coefficients is nothing beside its remainder. */
static bool is_precise_enough(const arb_poly_t model, const arb_t rest, const arf_t radius,
                              slong length)
{
    mag_t reach, rounding, remainder;
    mag_init(reach);
    mag_init(rounding);
    mag_init(remainder);
    arf_get_mag(reach, radius);
    for (slong k = model->length - 1; k >= 0; k--) {
        mag_mul(rounding, rounding, reach);
        mag_add(rounding, rounding, arb_radref(model->coeffs + k));
    }
    arb_get_mag(remainder, rest);
    mag_pow_ui(reach, reach, (ulong)length - 1);
    mag_mul(remainder, remainder, reach);
    mag_mul_2exp_si(rounding, rounding, 16);
    bool is_enough =
        _arb_vec_is_finite(model->coeffs, model->length) && mag_cmp(rounding, remainder) <= 0;
    mag_clear(reach);
    mag_clear(rounding);
    mag_clear(remainder);
    return is_enough;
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
        expr_series(model, e, x, length - 1, FLINT_MIN(prec, FAST_BITS));
        if (prec > FAST_BITS && !is_precise_enough(model, rest, radius, length))
            expr_series(model, e, x, length - 1, prec);
        arb_poly_set_coeff_arb(model, length - 1, rest);
        finite = _arb_vec_is_finite(model->coeffs, model->length);
    }
    arb_clear(x);
    arb_clear(rest);
    return finite;
}
