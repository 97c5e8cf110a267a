/* Polynomials as arrays of doubles, lowest power first. */
#ifndef TG_POLYNOMIAL_H
#define TG_POLYNOMIAL_H

#include "../common/tg_doubles.h"

TG_INLINE double tg_horner(const double *c, int degree, double t)
{
    double value = 0;
    for (int k = degree; k >= 0; k--)
        value = value * t + c[k];
    return value;
}

/* Rewrites c(t) as c(by + t). Only the lowest `kept` coefficients come out right. */
TG_HOT void tg_shift(double *c, int degree, int kept, double by)
{
    TG_FOR_POWERS (int done = 0; done < kept; done++) {
        double carried = c[degree];
        TG_FOR_POWERS (int k = degree - 1; k >= done; k--)
            c[k] = carried = c[k] + by * carried;
    }
}

/* The same where the coefficients have errors and `by` is known to within `doubt`. */
TG_HOT void tg_shift_with_error(double *c, double *error, int degree, int kept, double by,
                                double doubt)
{
    double rounding = (2 * degree + 2) * TG_ROUNDOFF;
    TG_FOR_POWERS (int k = 0; k <= degree; k++)
        error[k] += rounding * fabs(c[k]) + (k < degree ? (k + 1) * doubt * fabs(c[k + 1]) : 0);
    tg_shift(c, degree, kept, by);
    tg_shift(error, degree, kept, (fabs(by) + doubt) * (1 + rounding));
}

/* A lower bound on c(by + t) for t >= 0, where `by` >= `doubt` is known to within that doubt. The
 * coefficients must already allow for the rounding, and for as much again in `by`. */
TG_HOT void tg_shift_down(double *c, double *scratch, int degree, double by, double doubt)
{
    if (!TG_IS_SMALL && doubt <= DBL_EPSILON * by) {
        tg_shift(c, degree, degree, by);
    } else {
        for (int k = 0; k <= degree; k++) {
            scratch[k] = tg_smaller(0, c[k]);
            c[k] = tg_larger(0, c[k]);
        }
        for (int done = 0; done < degree; done++)
            for (int k = degree - 1; k >= done; k--) {
                c[k] += (by - doubt) * c[k + 1];
                scratch[k] += (by + doubt) * scratch[k + 1];
            }
        for (int k = 0; k <= degree; k++)
            c[k] += scratch[k];
    }
    int is_reached = 0; /* by a product that may have underflowed */
    TG_FOR_POWERS (int k = degree; k >= 0; k--) {
        if (fabs(c[k]) < 1e-290)
            c[k] -= is_reached ? TG_TINY : 0;
        is_reached |= c[k] != 0;
    }
}

/* Whether c >= 0 on [0, 1] by Abel's summation. */
TG_HOT int tg_partial_sums_hold(const double *c, int degree)
{
    double sum = 0, least = 0;
    TG_FOR_POWERS (int k = 0; k <= degree; k++)
        least = tg_smaller(least, sum += c[k]);
    return least >= 0;
}

/* The Bernstein coefficients on [0, 1], between the least and the greatest of which c lies. */
TG_HOT void tg_control_points(const double *restrict c, int degree, double *restrict points)
{
    double inverse_binomial = 1;
    TG_FOR_POWERS (int k = 0; k <= degree; k++) {
        points[k] = c[k] * inverse_binomial;
        if (k < degree)
            inverse_binomial *= (k + 1) * tg_reciprocal(degree - k);
    }
    TG_FOR_POWERS (int i = 1; i <= degree; i++)
        TG_FOR_POWERS (int k = degree; k >= i; k--)
            points[k] += points[k - 1];
}

/* A local minimum on [0, 1], by Newton's method kept inside a bracket. It only steers the check,
 * which does not rely on it. */
TG_INLINE double tg_local_minimum(const double *c, int degree, double start)
{
    double left = 0, right = 1, t = start;
    for (int step = 0; step < 30; step++) {
        double value = 0, slope = 0, bend = 0;
        for (int k = degree; k >= 0; k--) {
            bend = bend * t + slope;
            slope = slope * t + value;
            value = value * t + c[k];
        }
        if (slope > 0)
            right = t;
        else
            left = t;
        double next = t - slope / (2 * bend);
        if (bend > 0 && next >= left && next <= right) {
            if (fabs(next - t) <= (value < 0 ? 1e-3 : 1e-7) * t)
                return next;
        } else {
            next = 0.5 * (left + right);
            if (value < 0 || right - left < 1e-2)
                return t;
        }
        t = next;
    }
    return t;
}

#endif
