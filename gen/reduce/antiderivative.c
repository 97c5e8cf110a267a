/* With F_n any n-fold primitive of g, the D-fold integral from c is
 *
 *     F_D(x) - sum over k < D of F_(D-k)(c) (x - c)^k/k!
 *
 * A polynomial is instead expanded about c and integrated term by term. */
#include "reduce/antiderivative.h"

#include "algebra/scalar.h"
#include "base/memory.h"
#include "reduce/closed_form.h"

#include <stdlib.h>

enum { MOST_POWERS = LIMIT_DEGREE + LIMIT_ORDER + 1, LARGEST_TO_TIDY = 600 };

typedef struct {
    expr_pool *pool;
    int order;
    integration_range range;
    expr_list *nonzero;
    const expr *transcendental;      /* the sum of the F_D */
    const expr *powers[MOST_POWERS]; /* the coefficients of range.length^k */
} integral;

typedef struct {
    const expr *re, *im;
} complex_expr;

const expr *taylor_monomial(expr_pool *pool, const expr *base, int power)
{
    const expr *factorial = expr_integer(pool, 1);
    for (int i = 2; i <= power; i++)
        factorial = expr_mul(pool, factorial, expr_integer(pool, i));
    return expr_div(pool, expr_pow_si(pool, base, power), factorial);
}

const expr *integrated_power(expr_pool *pool, int power, int order)
{
    const expr *c = expr_integer(pool, 1);
    for (int i = 1; i <= order; i++)
        c = expr_div(pool, c, expr_integer(pool, power + i));
    return c;
}

/* Multiplying out a long formula in the params takes time and only makes it longer. */
static const expr *tidy(expr_pool *pool, const expr *e)
{
    return e->has_param && e->size > LARGEST_TO_TIDY ? e : expr_factored(pool, e);
}

static const expr *value_at(expr_pool *pool, const expr *e, const expr *x)
{
    return expr_simplify(pool, expr_substitute(pool, e, x, NULL));
}

static void add_product(expr_pool *pool, const expr **sum, const expr *a, const expr *b)
{
    *sum = expr_add(pool, *sum, expr_mul(pool, a, b));
}

static void require_nonzero(integral *in, const expr *e)
{
    if (!e->has_param ? scalar_demand_sign(in->pool, e) != 0
                      : sign_is_nonzero(scalar_sign(in->pool, e)))
        return;
    for (int i = 0; i < in->nonzero->count; i++)
        if (expr_same(in->nonzero->items[i], e))
            return;
    APPEND(in->nonzero->items, in->nonzero->count, e);
}

/* Takes in F_n(from). */
static void subtract_start(integral *in, int n, const expr *value)
{
    int k = in->order - n;
    add_product(in->pool, &in->powers[k], expr_neg(in->pool, value),
                taylor_monomial(in->pool, expr_integer(in->pool, 1), k));
}

static void add_polynomial(integral *in, const expr *g)
{
    expr_pool *pool = in->pool;
    polynomial p = {0, {g}};
    expr_polynomial(pool, g, in->range.from, &p);
    for (int k = 0; k <= p.degree; k++)
        add_product(pool, &in->powers[k + in->order], p.coefficients[k],
                    integrated_power(pool, k, in->order));
}

/* inverse[n] = (rate + i frequency)^-n, for n up to `last`. */
static void invert_powers(integral *in, complex_expr z, int last, complex_expr *inverse)
{
    expr_pool *pool = in->pool;
    const expr *norm =
        expr_simplify(pool, expr_add(pool, expr_mul(pool, z.re, z.re), expr_mul(pool, z.im, z.im)));
    if (expr_is(z.re, 0) || expr_is(z.im, 0)) {
        norm = expr_is(z.im, 0) ? z.re : z.im;
        z = (complex_expr){expr_integer(pool, norm == z.re), expr_integer(pool, norm != z.re)};
        require_nonzero(in, norm);
    } else if (!sign_is_nonzero(scalar_sign(pool, z.re)) &&
               !sign_is_nonzero(scalar_sign(pool, z.im))) {
        require_nonzero(in, norm);
    }
    complex_expr top = {expr_integer(pool, 1), expr_integer(pool, 0)};
    for (int n = 0; n <= last; n++) {
        const expr *scale = expr_pow_si(pool, norm, -n);
        inverse[n] = (complex_expr){expr_mul(pool, top.re, scale), expr_mul(pool, top.im, scale)};
        const expr *re = expr_mul(pool, top.re, z.re), *im = expr_mul(pool, top.im, z.re);
        add_product(pool, &re, top.im, z.im);
        add_product(pool, &im, expr_neg(pool, top.re), z.im);
        top = (complex_expr){expr_simplify(pool, re), expr_simplify(pool, im)};
    }
}

/* F_n = exp(z v) times the sum over m of binomial(-n, m) z^(-n-m) C^(m)(v). This gives the
 * coefficient of v^k in that sum. */
static complex_expr wave_coefficient(expr_pool *pool, const polynomial *c,
                                     const complex_expr *inverse, int n, int k)
{
    complex_expr sum = {expr_integer(pool, 0), expr_integer(pool, 0)};
    const expr *count = expr_integer(pool, 1);
    for (int m = 0; k + m <= c->degree; m++) {
        const expr *size = expr_mul(pool, count, c->coefficients[k + m]);
        add_product(pool, &sum.re, size, inverse[n + m].re);
        add_product(pool, &sum.im, size, inverse[n + m].im);
        count = expr_mul(pool, count, expr_fraction(pool, -(n + m) * (k + m + 1), (ulong)m + 1));
    }
    return (complex_expr){tidy(pool, sum.re), tidy(pool, sum.im)};
}

/* The real part of amplitude * exp(growth + i phase) at x, or for a sine the imaginary part. */
static const expr *wave_at(expr_pool *pool, const form *f, complex_expr amplitude, const expr *x)
{
    const expr *phase = value_at(pool, f->phase, x);
    bool is_sine = f->kind == FORM_EXP_SIN;
    const expr *sum =
        expr_mul(pool, amplitude.re, expr_call(pool, is_sine ? EXPR_SIN : EXPR_COS, phase));
    add_product(pool, &sum, is_sine ? amplitude.im : expr_neg(pool, amplitude.im),
                expr_call(pool, is_sine ? EXPR_COS : EXPR_SIN, phase));
    return expr_mul(pool, sum, expr_call(pool, EXPR_EXP, value_at(pool, f->growth, x)));
}

static void add_wave(integral *in, const form *f)
{
    expr_pool *pool = in->pool;
    complex_expr z = {linear_slope(pool, f->growth), linear_slope(pool, f->phase)};
    complex_expr amplitude = {expr_integer(pool, 0), expr_integer(pool, 0)};
    if (scalar_is_zero(pool, z.re) && scalar_is_zero(pool, z.im)) {
        amplitude.re = f->factor;
        add_polynomial(in, wave_at(pool, f, amplitude, in->range.from));
        return;
    }
    polynomial c = {0, {f->factor}};
    complex_expr inverse[MOST_POWERS] = {{NULL, NULL}};
    expr_polynomial(pool, f->factor, in->range.from, &c);
    invert_powers(in, z, in->order + c.degree, inverse);
    for (int k = c.degree; k >= 0; k--) {
        complex_expr part = wave_coefficient(pool, &c, inverse, in->order, k);
        add_product(pool, &amplitude.re, part.re, expr_pow_si(pool, in->range.length, k));
        add_product(pool, &amplitude.im, part.im, expr_pow_si(pool, in->range.length, k));
    }
    in->transcendental =
        expr_add(pool, in->transcendental, wave_at(pool, f, amplitude, in->range.to));
    for (int n = 1; n <= in->order; n++)
        subtract_start(in, n,
                       wave_at(pool, f, wave_coefficient(pool, &c, inverse, n, 0), in->range.from));
}

/* base^exponent times a polynomial in the logarithm of the base. */
typedef struct {
    const expr *base, *exponent;
    const expr **by_log;
    int logs;
    signum sign; /* of the base on the range */
} power_sum;

static void integrate_power(integral *in, power_sum *p, const expr *slope)
{
    expr_pool *pool = in->pool;
    p->exponent = expr_simplify(pool, expr_add(pool, p->exponent, expr_integer(pool, 1)));
    if (scalar_is_zero(pool, p->exponent) && !pool->failure.failed) {
        for (int m = ++p->logs; m > 0; m--)
            p->by_log[m] = expr_div(pool, p->by_log[m - 1], expr_integer(pool, m));
        p->by_log[0] = expr_integer(pool, 0);
    } else {
        require_nonzero(in, p->exponent);
        for (int m = p->logs; m >= 0; m--) {
            if (m < p->logs)
                add_product(pool, &p->by_log[m], expr_integer(pool, -(m + 1)), p->by_log[m + 1]);
            p->by_log[m] = tidy(pool, expr_div(pool, p->by_log[m], p->exponent));
        }
    }
    for (int m = 0; m <= p->logs; m++)
        p->by_log[m] = tidy(pool, expr_div(pool, p->by_log[m], slope));
}

/* NULL where the base vanishes and the sum has no limit. Params are taken to keep g integrable. */
static const expr *power_at(expr_pool *pool, const power_sum *p, const expr *x)
{
    const expr *base = value_at(pool, p->base, x), *sum = expr_integer(pool, 0);
    if (!base->has_x && scalar_is_zero(pool, base))
        return sign_is_nonpositive(scalar_sign(pool, p->exponent)) ? NULL : sum;
    const expr *size = !sign_is_known(p->sign)     ? expr_call(pool, EXPR_ABS, base)
                       : sign_is_negative(p->sign) ? expr_simplify(pool, expr_neg(pool, base))
                                                   : base;
    for (int m = p->logs; m >= 0; m--)
        add_product(pool, &sum, p->by_log[m],
                    expr_pow_si(pool, expr_call(pool, EXPR_LOG, size), m));
    return expr_is(base, 1) ? sum : expr_mul(pool, sum, expr_pow(pool, base, p->exponent));
}

/* False if the integral diverges at an end, so that only its sum with other forms exists. */
static bool add_power_term(integral *in, power_sum *p, const expr *slope)
{
    for (int n = 1; n <= in->order; n++) {
        integrate_power(in, p, slope);
        const expr *start = power_at(in->pool, p, in->range.from);
        if (!start)
            return false;
        subtract_start(in, n, start);
    }
    const expr *end = power_at(in->pool, p, in->range.to);
    if (end)
        in->transcendental = expr_add(in->pool, in->transcendental, end);
    return end != NULL;
}

static bool add_power(integral *in, const form *f)
{
    expr_pool *pool = in->pool;
    const expr *slope = linear_slope(pool, f->base);
    /* Only a whole power allows a negative base. */
    signum sign = f->logs == 0 && expr_is_integer(f->exponent)
                      ? scalar_sign(pool, value_at(pool, f->base, in->range.from))
                      : sign_of(1);
    polynomial c = {0, {f->factor}};
    expr_polynomial(pool, f->factor, linear_zero(pool, f->base), &c);
    require_nonzero(in, slope);
    const expr **by_log = memory_zeroed((size_t)f->logs + 2, sizeof(const expr *));
    bool converges = true;
    for (int k = c.degree; k >= 0 && converges; k--) {
        if (expr_is(c.coefficients[k], 0))
            continue;
        for (int m = 0; m < f->logs; m++)
            by_log[m] = expr_integer(pool, 0);
        by_log[f->logs] = expr_mul(pool, c.coefficients[k], expr_pow_si(pool, slope, -k));
        power_sum p = {f->base, expr_add(pool, f->exponent, expr_integer(pool, k)), by_log, f->logs,
                       sign};
        converges = add_power_term(in, &p, slope);
    }
    free(by_log);
    return converges;
}

antiderivative antiderivative_of(expr_pool *pool, const expr *g, int order, integration_range range,
                                 expr_list *nonzero)
{
    const expr *zero = expr_integer(pool, 0);
    integral in = {pool, order, range, nonzero, zero, {NULL}};
    for (int k = 0; k < MOST_POWERS; k++)
        in.powers[k] = zero;
    form_list forms = {0};
    const expr *rest = closed_forms(pool, g, &forms);
    bool is_closed = forms.count > 0;
    for (int i = 0; i < forms.count && is_closed && !pool->failure.failed; i++) {
        const form *f = &forms.items[i];
        if (f->kind == FORM_POLYNOMIAL)
            add_polynomial(&in, f->factor);
        else if (f->kind == FORM_POWER)
            is_closed = add_power(&in, f);
        else
            add_wave(&in, f);
    }
    free(forms.items);
    if (!is_closed)
        return (antiderivative){zero, g};
    const expr *value = in.transcendental;
    for (int k = MOST_POWERS - 1; k >= 0; k--)
        if (!expr_is(in.powers[k], 0))
            add_product(pool, &value, tidy(pool, in.powers[k]), expr_pow_si(pool, range.length, k));
    return (antiderivative){value, rest};
}
