/* What tg_taylor.c offers to tg_series.c alone. */
#ifndef TG_TAYLOR_H
#define TG_TAYLOR_H

#include "tg_programs.h"

#define TG_SERIES_NOISE ((TG_SERIES_DEGREE + 8) * TG_ROUNDOFF)

TG_HOT int tg_says_something(const tg_series *s)
{
    return fabs(s->centre.value) + s->size + s->error <= DBL_MAX;
}

/* How far the function strays from the centre's double. */
TG_HOT double tg_stray(const tg_series *s)
{
    return (s->size + s->error) * (1 + 1e-12) + 2 * DBL_EPSILON * fabs(s->centre.value);
}

/* Covers what an operation on the series may lose to underflow. */
TG_HOT double tg_dust(const tg_series *s)
{
    return s->degree > 0 || s->error > 0 ? TG_TINY : 0;
}

TG_HOT double tg_sum_of_terms(const double *c, int degree)
{
    double sum = 0;
    for (int k = 1; k <= degree; k++)
        sum += fabs(c[k]);
    return sum * (1 + TG_SERIES_NOISE);
}

/* Adds factor * s^power * (a less its constant) to the first n + 1 coefficients. */
TG_HOT void tg_add_shifted(double *restrict sum, const double *restrict a, int degree,
                           double factor, int power, int n)
{
    int count = degree < n - power ? degree : n - power;
    for (int j = 1; j <= count; j++)
        sum[power + j] += factor * a[j];
}

/* The coefficients of s times the derivative. */
TG_HOT void tg_slopes_of(const tg_series *p, double *slope)
{
    for (int k = 1; k <= p->degree; k++)
        slope[k] = k * p->c[k];
}

TG_SHARED void tg_set_constant(tg_series *s, tg_number value);
TG_SHARED void tg_set_range(tg_series *s, tg_number range);
TG_SHARED void tg_settle_series(tg_series *s, tg_number centre, int degree, double error,
                                double shortfall);
TG_SHARED double tg_product_tail(const double *a, int a_degree, const double *b, int b_degree,
                                 int n);
TG_SHARED const tg_series *tg_plain(const tg_series *a, tg_series *spare, int n);
TG_SHARED void tg_plain_sum(tg_series *out, const tg_series *a, const tg_series *b);
TG_SHARED void tg_plain_product(tg_series *out, const tg_series *a, const tg_series *b, int n);
TG_SHARED void tg_plain_inverse(tg_series *out, const tg_series *p, int n);
TG_SHARED void tg_integrate_along(tg_series *out, tg_number value, const tg_series *rate,
                                  const tg_series *p, int n);
TG_SHARED void tg_plain_multiple(tg_series *out, const tg_series *a, tg_number factor, int n);
TG_SHARED void tg_raise_e(tg_series *s, tg_number factor);

#endif
