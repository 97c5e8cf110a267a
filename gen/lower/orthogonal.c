#include "lower/orthogonal.h"

#include "algebra/ball.h"

#include <math.h>

#define WIDEST_RANGE 1e12 /* between one reach and the next */

enum { KEPT_BITS = 12 }; /* enough to stay nearly orthogonal, and few enough to read */

/* A short binary fraction that is near the rational, by the measure of `scale`. */
static const expr *shortened(expr_pool *pool, const expr *value, double scale)
{
    const expr *unit = expr_double(pool, ldexp(1, ilogb(scale) - KEPT_BITS));
    fmpq_t units;
    fmpq_init(units);
    fmpq_set(units, expr_add(pool, expr_div(pool, value, unit), expr_fraction(pool, 1, 2))->number);
    fmpz_fdiv_q(fmpq_numref(units), fmpq_numref(units), fmpq_denref(units));
    fmpz_one(fmpq_denref(units));
    value = expr_mul(pool, expr_rational(pool, units), unit);
    fmpq_clear(units);
    return value;
}

/* Chebyshev's algorithm, in exact rationals. At step i, now[k] is E[p_i x^k]. */
recurrence recurrence_of(expr_pool *pool, const moment_run *moments)
{
    const recurrence none = {.count = 0};
    recurrence p = none;
    int top = moments->count - 1;
    const expr *now[LIMIT_DEGREE + 1], *before[LIMIT_DEGREE + 1];
    const expr *zero = expr_integer(pool, 0), *ratio = zero, *lean = zero;
    double reach = 0;
    for (int k = 0; k <= top; k++) {
        now[k] = moments->items[k];
        before[k] = zero;
    }
    if (top < 2 || fmpq_sgn(now[0]->number) <= 0)
        return none;
    for (int i = 0; 2 * i < top; i++) {
        const expr *next_lean = expr_div(pool, now[i + 1], now[i]);
        const expr *middle = expr_sub(pool, next_lean, lean);
        lean = next_lean;
        for (int k = i; k < top - i; k++) {
            const expr *next = expr_sub(pool, now[k + 1], expr_mul(pool, middle, now[k]));
            next = expr_sub(pool, next, expr_mul(pool, ratio, before[k]));
            before[k] = now[k];
            now[k] = next;
        }
        if (2 * i + 2 <= top) { /* else the last reach stands in */
            double last = reach;
            ratio = expr_div(pool, now[i + 1], before[i]);
            reach = sqrt(fmax(expr_approximate(ratio), 0));
            if (!(reach > 1e-30 && reach < 1e30 && reach * WIDEST_RANGE > last))
                return none;
        }
        p.steps[p.count++] = (recurrence_step){shortened(pool, middle, reach),
                                               shortened(pool, expr_double(pool, reach), reach)};
    }
    return p;
}

static const expr *coefficient(expr_pool *pool, const polynomial *p, int k)
{
    return k >= 0 && k <= p->degree ? p->coefficients[k] : expr_integer(pool, 0);
}

/* (x - middle) now - weight * before */
static polynomial advanced(expr_pool *pool, const polynomial *now, const polynomial *before,
                           const expr *middle, const expr *weight)
{
    polynomial next = {.degree = now->degree + 1};
    for (int k = 0; k <= next.degree; k++)
        next.coefficients[k] =
            expr_sub(pool, coefficient(pool, now, k - 1),
                     expr_add(pool, expr_mul(pool, middle, coefficient(pool, now, k)),
                              expr_mul(pool, weight, coefficient(pool, before, k))));
    return next;
}

static polynomial product(expr_pool *pool, const polynomial *a, const polynomial *b)
{
    polynomial c = {.degree = a->degree + b->degree};
    for (int k = 0; k <= c.degree; k++) {
        c.coefficients[k] = expr_integer(pool, 0);
        for (int i = 0; i <= a->degree; i++)
            c.coefficients[k] =
                expr_add(pool, c.coefficients[k],
                         expr_mul(pool, a->coefficients[i], coefficient(pool, b, k - i)));
    }
    return c;
}

polynomial basis_polynomial(expr_pool *pool, const recurrence *p, int degree)
{
    const expr *zero = expr_integer(pool, 0), *weight = zero;
    polynomial now = {0, {expr_integer(pool, 1)}}, before = {0, {zero}};
    for (int i = 0; 2 * i < degree; i++) {
        recurrence_step step =
            p->count > 0 ? p->steps[FLINT_MIN(i, p->count - 1)] : (recurrence_step){zero, zero};
        bool is_last_odd = 2 * i + 1 == degree;
        const expr *middle = is_last_odd ? expr_sub(pool, step.middle, step.reach) : step.middle;
        polynomial next = advanced(pool, &now, &before, middle, weight);
        if (is_last_odd)
            return product(pool, &now, &next);
        before = now;
        now = next;
        weight = expr_mul(pool, step.reach, step.reach);
    }
    return product(pool, &now, &now);
}
