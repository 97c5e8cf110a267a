#include "algebra/ball.h"

enum { GUARD_BITS = 16 };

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

static void ball_phi(arb_t value, const arb_t argument, slong prec)
{
    arb_t root;
    arb_init(root);
    arb_sqrt_ui(root, 2, prec + GUARD_BITS);
    arb_div(value, argument, root, prec + GUARD_BITS);
    arb_neg(value, value);
    arb_hypgeom_erfc(value, value, prec);
    arb_mul_2exp_si(value, value, -1);
    arb_clear(root);
}

void ball_function(arb_t value, expr_kind kind, slong prec)
{
    static void (*const function[])(arb_t, const arb_t, slong) = {
        [EXPR_EXP] = arb_exp,           [EXPR_LOG] = arb_log,   [EXPR_SIN] = arb_sin,
        [EXPR_COS] = arb_cos,           [EXPR_ATAN] = arb_atan, [EXPR_SINH] = arb_sinh,
        [EXPR_COSH] = arb_cosh,         [EXPR_TANH] = arb_tanh, [EXPR_ERF] = arb_hypgeom_erf,
        [EXPR_ERFC] = arb_hypgeom_erfc, [EXPR_PHI] = ball_phi,  [EXPR_GAMMA] = arb_gamma};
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

/* Returns whether e is an indicator that is 0, or a product with such a factor. */
static bool evaluate(arb_t value, const expr *e, evaluation *at);

static bool ball_binary(arb_t value, const expr *e, evaluation *at)
{
    slong prec = at->prec;
    arb_t right;
    arb_init(right);
    bool is_off = evaluate(value, e->left, at);
    is_off = (evaluate(right, e->right, at) || is_off) && e->kind == EXPR_MUL;
    if (is_off)
        arb_zero(value);
    else if (!arb_is_finite(value) || !arb_is_finite(right))
        arb_indeterminate(value);
    else if (e->kind == EXPR_POW)
        ball_power(value, right, e->right, prec);
    else if (e->kind == EXPR_ADD || e->kind == EXPR_MUL)
        (e->kind == EXPR_ADD ? arb_add : arb_mul)(value, value, right, prec);
    else
        (e->kind == EXPR_MIN ? arb_min : arb_max)(value, value, right, prec);
    arb_clear(right);
    return is_off;
}

static bool evaluate(arb_t value, const expr *e, evaluation *at)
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
    } else if (e->right) {
        return ball_binary(value, e, at);
    } else {
        evaluate(value, e->left, at);
        ball_function(value, e->kind, prec);
    }
    return expr_is_indicator(e) && arb_is_zero(value);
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
