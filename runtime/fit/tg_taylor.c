/* Taylor models: a function on an interval as a polynomial and a bound on all that it misses. The
 * recurrences run in plain doubles. Their errors are bounded afterwards, from how well the result
 * meets its differential equation, which takes only a few sums. A failure leaves an error that is
 * not finite. */
#include "tg_taylor.h"

TG_SHARED void tg_set_constant(tg_series *s, tg_number value)
{
    s->centre = tg_constant(value.value, value.rest, 0, value.error == 0 ? value.grain : 0);
    s->error = isfinite(value.value) ? value.error : NAN;
    s->size = s->shortfall = 0;
    s->degree = s->is_exponent = 0;
}

/* Some number within `range`, where a narrower interval would say more. */
TG_SHARED void tg_set_range(tg_series *s, tg_number range)
{
    tg_set_constant(s, range);
    s->shortfall = s->error;
}

/* Takes the coefficients as they stand in s->c. */
TG_SHARED void tg_settle_series(tg_series *s, tg_number centre, int degree, double error,
                                double shortfall)
{
    tg_set_constant(s, centre);
    s->size = tg_sum_of_terms(s->c, degree);
    for (; degree > 0 && fabs(s->c[degree]) <= 1e-18 * s->size; degree--)
        error += fabs(s->c[degree]);
    s->degree = degree;
    s->error = (s->error + error) * (1 + 1e-12);
    s->shortfall = shortfall;
}

/* The sum of |a[i] b[j]| over i, j >= 1 with i + j > n. */
TG_SHARED double tg_product_tail(const double *a, int a_degree, const double *b, int b_degree,
                                 int n)
{
    double sum = 0, suffix = 0;
    for (int i = 1, j = b_degree; i <= a_degree; i++) {
        for (; j >= 1 && i + j > n; j--)
            suffix += fabs(b[j]);
        sum += fabs(a[i]) * suffix;
    }
    return sum;
}

/* With q the varying part and g the result, g - exp(q) is at most exp(|q|) times the integral of
 * g' - q'g. */
static void tg_exponentiate(tg_series *s, int n)
{
    double slope[TG_SERIES_DEGREE + 1], g[TG_SERIES_DEGREE + 1] = {1};
    tg_number scale = tg_exp(s->centre);
    scale = tg_is_exactly(s->factor, 1) ? scale : tg_mul(s->factor, scale);
    n = s->degree > 0 ? n : 0;
    tg_slopes_of(s, slope);
    for (int k = 0; k < n; k++) {
        tg_add_shifted(g, slope, s->degree, g[k], k, n);
        g[k + 1] *= tg_reciprocal(k + 1);
    }
    double size = tg_sum_of_terms(g, n), most = tg_magnitude(scale), spread = 1.001 * exp(s->size);
    double cut = spread * tg_product_tail(slope, s->degree, g, n, n) / (n + 1);
    double own = cut + spread * TG_SERIES_NOISE * s->size * (1 + size);
    double gain = (1 + size + own) * (1 + s->error);
    for (int k = 1; k <= n; k++)
        s->c[k] = scale.value * g[k];
    tg_settle_series(s, scale, n,
                     most * (own + gain * s->error + DBL_EPSILON * size) + tg_radius(scale) * size +
                         tg_dust(s),
                     most * (cut + gain * s->shortfall));
}

TG_SHARED int tg_make_plain(tg_series *s, int degree)
{
    if (!s->is_exponent || !tg_says_something(s))
        return tg_says_something(s);
    double top = s->centre.value + tg_stray(s);
    double most = tg_magnitude(s->factor) * (1.001 * exp(top) + TG_TINY) + TG_TINY;
    int is_narrow = top > -650 && s->size < 8 && s->error < 1;
    if (is_narrow)
        tg_exponentiate(s, degree);
    if (!is_narrow || !(s->error < most))
        tg_set_range(s, tg_make(0, 0, most));
    return tg_says_something(s);
}

TG_SHARED int tg_series_sign(const tg_series *s)
{
    if (!tg_says_something(s))
        return 0;
    return tg_sure_sign(s->is_exponent ? s->factor : tg_make(s->centre.value, 0, tg_stray(s)));
}

/* The operand itself if it is no exponent, and otherwise a plain copy in `spare`. */
TG_SHARED const tg_series *tg_plain(const tg_series *a, tg_series *spare, int n)
{
    if (!a->is_exponent)
        return a;
    *spare = *a;
    tg_make_plain(spare, n);
    return spare;
}

/* These ignore whether their operands are exponents. No result may be an operand. */

TG_SHARED void tg_plain_sum(tg_series *out, const tg_series *a, const tg_series *b)
{
    int degree = a->degree > b->degree ? a->degree : b->degree;
    for (int k = 1; k <= degree; k++)
        out->c[k] = (k <= a->degree ? a->c[k] : 0) + (k <= b->degree ? b->c[k] : 0);
    double noise = a->degree > 0 && b->degree > 0 ? TG_ROUNDOFF * (a->size + b->size) + TG_TINY : 0;
    tg_settle_series(out, tg_add(a->centre, b->centre), degree, a->error + b->error + noise,
                     a->shortfall + b->shortfall);
}

TG_SHARED void tg_plain_product(tg_series *out, const tg_series *a, const tg_series *b, int n)
{
    int degree = a->degree + b->degree < n ? a->degree + b->degree : n;
    double a0 = tg_magnitude(a->centre), b0 = tg_magnitude(b->centre);
    for (int k = 1; k <= degree; k++)
        out->c[k] = k <= a->degree ? b->centre.value * a->c[k] : 0;
    for (int i = 0; i <= a->degree && b->degree > 0; i++)
        tg_add_shifted(out->c, b->c, b->degree, i > 0 ? a->c[i] : a->centre.value, i, n);
    double cut = tg_product_tail(a->c, a->degree, b->c, b->degree, n);
    double noise = ((a->degree < b->degree ? a->degree : b->degree) + 4) * TG_ROUNDOFF *
                   (a0 * b->size + (b0 + b->size) * a->size);
    double a_most = a0 + a->size + a->error, b_most = b0 + b->size;
    tg_settle_series(out, tg_mul(a->centre, b->centre), degree,
                     a->error * b_most + b->error * a_most + cut + noise + tg_dust(a) + tg_dust(b),
                     a->shortfall * b_most + b->shortfall * a_most + cut);
}

/* If g p is within r of 1, then p has no zero, and g is within |g| r/(1 - r) of 1/p. */
TG_SHARED void tg_plain_inverse(tg_series *out, const tg_series *p, int n)
{
    double r[TG_SERIES_DEGREE + 1], g[TG_SERIES_DEGREE + 1] = {1};
    tg_number scale = tg_div(tg_exact(1), p->centre);
    double most = tg_magnitude(scale);
    n = p->degree > 0 ? n : 0;
    for (int k = 1; k <= p->degree; k++)
        r[k] = -scale.value * p->c[k];
    for (int k = 0; k < n; k++)
        tg_add_shifted(g, r, p->degree, g[k], k, n);
    double size = tg_sum_of_terms(g, n), cut = tg_product_tail(r, p->degree, g, n, n);
    double residual = cut + (1 + size) * most * (TG_SERIES_NOISE * p->size + p->error);
    double gain = residual < 0.5 && most > 1e-290 ? most * (1 + size) / (1 - residual) : NAN;
    for (int k = 1; k <= n; k++)
        out->c[k] = scale.value * g[k];
    tg_settle_series(out, scale, n,
                     gain * residual + (most * DBL_EPSILON + tg_radius(scale)) * size + tg_dust(p),
                     gain * (cut + (1 + size) * most * p->shortfall));
}

/* F(p), from its value at the centre and a series of F'(p). */
TG_SHARED void tg_integrate_along(tg_series *out, tg_number value, const tg_series *rate,
                                  const tg_series *p, int n)
{
    double slope[TG_SERIES_DEGREE + 1], most = tg_magnitude(rate->centre) + rate->size;
    int degree = p->degree + rate->degree < n ? p->degree + rate->degree : n;
    tg_slopes_of(p, slope);
    for (int k = 1; k <= degree; k++)
        out->c[k] = k <= p->degree ? rate->centre.value * slope[k] : 0;
    for (int j = 1; j <= p->degree; j++)
        tg_add_shifted(out->c, rate->c, rate->degree, slope[j], j, n);
    for (int k = 2; k <= degree; k++)
        out->c[k] *= tg_reciprocal(k);
    double cut = tg_product_tail(slope, p->degree, rate->c, rate->degree, n) / (n + 1);
    tg_settle_series(out, value, degree,
                     (rate->error + TG_SERIES_NOISE * most) * p->size +
                         (most + rate->error) * p->error + cut + tg_dust(p),
                     rate->shortfall * p->size + most * p->shortfall + cut);
}

TG_SHARED void tg_plain_multiple(tg_series *out, const tg_series *a, tg_number factor, int n)
{
    tg_series constant;
    tg_set_constant(&constant, factor);
    tg_plain_product(out, a, &constant, n);
}

TG_SHARED void tg_raise_e(tg_series *s, tg_number factor)
{
    s->is_exponent = 1;
    s->factor = factor;
}
