#include "quadrature.h"

#include "algebra/ball.h"

#include <criterion/criterion.h>
#include <math.h>

#if __FLINT_RELEASE >= 30000
#include <flint/acb_calc.h>
#else
#include <acb_calc.h>
#endif

enum { WORKING_BITS = 128, GOAL_BITS = 56 };

static void complex_power(acb_t z, const acb_t exponent, const expr *written, int analytic)
{
    if (expr_is_integer(written))
        acb_pow_fmpz(z, z, fmpq_numref(written->number), WORKING_BITS);
    else
        acb_pow_analytic(z, z, exponent, analytic, WORKING_BITS);
}

/* Arb has no analytic form of atan, whose cuts lie on the imaginary axis outside (-i, i). */
static void complex_atan(acb_t z, int analytic)
{
    mag_t height;
    mag_init(height);
    arb_get_mag(height, acb_imagref(z));
    if (analytic && arb_contains_zero(acb_realref(z)) && mag_cmp_2exp_si(height, 0) >= 0)
        acb_indeterminate(z);
    else
        acb_atan(z, z, WORKING_BITS);
    mag_clear(height);
}

/* With `analytic`, the result is finite only where the function is holomorphic on the box. */
static void complex_value(acb_t z, const expr *e, const acb_t x, int analytic)
{
    static void (*const meromorphic[])(acb_t, const acb_t, slong) = {
        [EXPR_EXP] = acb_exp,   [EXPR_SIN] = acb_sin,   [EXPR_COS] = acb_cos,
        [EXPR_SINH] = acb_sinh, [EXPR_COSH] = acb_cosh, [EXPR_TANH] = acb_tanh};
    if (!e->has_x) {
        arb_zero(acb_imagref(z));
        expr_ball(acb_realref(z), e, NULL, WORKING_BITS);
        return;
    }
    if (e->kind == EXPR_X) {
        acb_set(z, x);
        return;
    }
    acb_t right;
    acb_init(right);
    complex_value(z, e->left, x, analytic);
    if (e->right)
        complex_value(right, e->right, x, analytic);
    if (e->kind == EXPR_MUL && ((expr_is_indicator(e->left) && acb_is_zero(z)) ||
                                (expr_is_indicator(e->right) && acb_is_zero(right))))
        acb_zero(z);
    else if (!acb_is_finite(z) || !acb_is_finite(right))
        acb_indeterminate(z);
    else if (e->kind == EXPR_ADD || e->kind == EXPR_MUL)
        (e->kind == EXPR_ADD ? acb_add : acb_mul)(z, z, right, WORKING_BITS);
    else if (e->kind == EXPR_POW)
        complex_power(z, right, e->right, analytic);
    else if (e->kind == EXPR_LOG)
        acb_log_analytic(z, z, analytic, WORKING_BITS);
    else if (e->kind == EXPR_ATAN)
        complex_atan(z, analytic);
    else if (e->kind == EXPR_ABS)
        acb_real_abs(z, z, analytic, WORKING_BITS);
    else if (e->kind == EXPR_MIN || e->kind == EXPR_MAX)
        (e->kind == EXPR_MIN ? acb_real_min : acb_real_max)(z, z, right, analytic, WORKING_BITS);
    else if ((e->kind == EXPR_POSITIVE || e->kind == EXPR_NONNEGATIVE) && acb_is_zero(z))
        acb_set_si(z, e->kind == EXPR_NONNEGATIVE); /* where Arb's step function gives 1/2 */
    else if (e->kind == EXPR_POSITIVE || e->kind == EXPR_NONNEGATIVE)
        acb_real_heaviside(z, z, analytic, WORKING_BITS);
    else
        meromorphic[e->kind](z, z, WORKING_BITS);
    acb_clear(right);
}

static int integrand(acb_ptr value, const acb_t x, void *function, slong order, slong prec)
{
    (void)prec;
    complex_value(value, function, x, order != 0);
    return 0;
}

/* Where wide balls hide the size of the integral, Arb needs to be told what error is small. */
static void guess_tolerance(mag_t tolerance, const expr *f, double u)
{
    arb_t t, value;
    arb_init(t);
    arb_init(value);
    for (int i = 1; i < 8 || ldexp(u, -i) > 0.1; i++) {
        arb_set_d(t, ldexp(u, -i));
        expr_ball(value, f, t, WORKING_BITS);
        arb_mul(value, value, t, WORKING_BITS);
        arb_get_mag_lower(arb_radref(t), value);
        mag_max(tolerance, tolerance, arb_radref(t));
    }
    mag_mul_2exp_si(tolerance, tolerance, -GOAL_BITS);
    arb_clear(t);
    arb_clear(value);
}

void quadrature_row(arb_t value, const expr *g, double a, int order, double u)
{
    expr_pool pool = {0};
    const expr *t = expr_x(&pool), *length = expr_double(&pool, u);
    const expr *f = expr_substitute(&pool, g, expr_add(&pool, t, expr_double(&pool, a)), NULL);
    for (int k = 1; k < order; k++)
        f = expr_mul(&pool, f, expr_div(&pool, expr_sub(&pool, length, t), expr_integer(&pool, k)));
    acb_t from, to, sum;
    mag_t tolerance;
    acb_calc_integrate_opt_t options;
    acb_init(from);
    acb_init(to);
    acb_init(sum);
    mag_init(tolerance);
    acb_calc_integrate_opt_init(options);
    options->use_heap = 1; /* the largest parts first, so that the goal can be relative */
    options->depth_limit = 2000;
    acb_set_d(to, u);
    guess_tolerance(tolerance, f, u);
    if (order == 0)
        complex_value(sum, f, to, 0);
    else
        acb_calc_integrate(sum, integrand, (void *)f, from, to, GOAL_BITS, tolerance, options,
                           WORKING_BITS);
    arb_set(value, acb_realref(sum));
    acb_clear(from);
    acb_clear(to);
    acb_clear(sum);
    mag_clear(tolerance);
    expr_pool_clear(&pool);
}

double quadrature_mean(const expr *g, double a, int order, double u)
{
    arb_t value;
    arb_init(value);
    quadrature_row(value, g, a, order, u);
    cr_assert_geq(arb_rel_accuracy_bits(value), 44, "quadrature failed at u = %g", u);
    double mean = arf_get_d(arb_midref(value), ARF_RND_NEAR);
    for (int k = 1; k <= order; k++)
        mean *= k / u;
    arb_clear(value);
    return mean;
}
