/* Powers of a length are nearly dependent where the mass lies far from the threshold. Without a
 * shape the rows may be written about any point, so two sides then part near the mass. */
#include "lower/builder.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

#define FAR_IN_SPREADS 4.0
#define BELOW_THE_MEAN 0.625 /* in spreads, since atoms often lie at the mean itself */

enum { HIGHEST_CENTRED = 6 };

typedef struct {
    const expr *mean, *variance;
} moments;

/* The value that the bounds leave the row, roughly. */
static const expr *middle_of(expr_pool *pool, const row *w)
{
    if (!w->low || !w->high || w->low == w->high)
        return w->high ? w->high : w->low;
    return expr_mul(pool, expr_fraction(pool, 1, 2), expr_add(pool, w->low, w->high));
}

/* The first row that is one polynomial of this degree, about the origin, or NULL. */
static const row *find_moment(reduction *r, int degree, const expr *origin, polynomial *g)
{
    for (const row *w = r->rows; w < r->rows + r->row_count; w++) {
        bool is_bounded = degree == 1 ? w->low && w->high : w->high != NULL;
        if (is_bounded && w->function && !w->function->has_switch &&
            !mentions_unlimited(r->unlimited, middle_of(&r->pool, w)) &&
            expr_polynomial(&r->pool, w->function, origin, g) && g->degree == degree &&
            !g->coefficients[degree]->has_param)
            return w;
    }
    return NULL;
}

/* Of the tail alone; NULL where the rows do not tell. Without a mean, the centre of an even moment
 * stands in for it. */
static moments read_moments(reduction *r)
{
    expr_pool *pool = &r->pool;
    const row *mass = &r->rows[r->mass_row], *w;
    moments m = {NULL, NULL};
    polynomial g;
    if (!mass->low || mass->low->has_param || !scalar_equal(pool, mass->low, mass->high) ||
        !scalar_is_positive(pool, mass->low))
        return m;
    if ((w = find_moment(r, 1, NULL, &g)))
        m.mean = expr_div(
            pool, expr_sub(pool, expr_div(pool, middle_of(pool, w), mass->low), g.coefficients[0]),
            g.coefficients[1]);
    for (int n = 2; !m.mean && n <= HIGHEST_CENTRED; n += 2)
        if (find_moment(r, n, NULL, &g))
            m.mean = expr_div(pool, g.coefficients[n - 1],
                              expr_mul(pool, expr_integer(pool, -n), g.coefficients[n]));
    if (!m.mean)
        return m;
    m.mean = expr_simplify(pool, m.mean);
    if (!(w = find_moment(r, 2, m.mean, &g)))
        return m;
    const expr *excess = expr_sub(pool, expr_div(pool, w->high, mass->low), g.coefficients[0]);
    m.variance = expr_simplify(pool, expr_div(pool, excess, g.coefficients[2]));
    return m;
}

static double at_defaults(reduction *r, const expr *e)
{
    const problem *p = r->problem;
    const expr **values = memory_zeroed((size_t)p->param_count + 1, sizeof(const expr *));
    for (int i = 0; i < p->param_count; i++)
        values[i] = p->params[i].value;
    e = unlimited_substitute(&r->pool, e, values);
    free(values);
    return e && !infinity_sign(e) ? expr_approximate(e) : NAN;
}

static bool is_all_polynomial(const reduction *r)
{
    bool all = true;
    for (int j = 0; j <= r->row_count; j++)
        all &= is_piecewise_polynomial(r->rows[j].function);
    return all;
}

/* A short binary fraction keeps the lengths of the cuts exact. */
static const expr *pivot_of(reduction *r, moments m, double mean, double spread)
{
    expr_pool *pool = &r->pool;
    if (!m.mean->has_param && !m.variance->has_param) {
        double unit = ldexp(1, ilogb(spread) - 3);
        return expr_double(pool, unit * round((mean - BELOW_THE_MEAN * spread) / unit));
    }
    const expr *size = m.variance->has_param
                           ? expr_sqrt(pool, expr_call(pool, EXPR_ABS, m.variance))
                           : expr_double(pool, (float)spread);
    return expr_simplify(
        pool, expr_sub(pool, m.mean, expr_mul(pool, expr_double(pool, BELOW_THE_MEAN), size)));
}

static pivot_choice find_pivot(reduction *r)
{
    bool is_line = r->side_count > 1, is_polynomial = is_all_polynomial(r);
    pivot_choice none = {NULL, NULL, 0};
    if (!is_line && !is_polynomial)
        return none;
    moments m = read_moments(r);
    if (!m.variance && is_line && m.mean && (is_polynomial || !m.mean->has_param))
        return (pivot_choice){m.mean, NULL, 0};
    if (!m.variance)
        return none;
    double mean = at_defaults(r, m.mean), spread = sqrt(at_defaults(r, m.variance));
    bool moves = m.mean->has_param || m.variance->has_param;
    if (!(spread > 1e-30 && spread < 1e30 && fabs(mean) < 1e14 * spread) ||
        (moves && !is_polynomial))
        return none;
    if (!is_line && !(fabs(mean - at_defaults(r, r->origin)) > FAR_IN_SPREADS * spread))
        return none;
    double spreads = m.mean->has_param ? INFINITY : fabs(mean) / spread;
    return (pivot_choice){pivot_of(r, m, mean, spread), m.mean, spreads};
}

static bool may_divide_by_zero(expr_pool *pool, const expr *g, const expr *x)
{
    if (!g || !g->has_x)
        return false;
    bool divides = g->kind == EXPR_POW && (g->right->has_x || !scalar_is_positive(pool, g->right));
    return (divides &&
            !sign_is_nonzero(scalar_sign(pool, expr_substitute(pool, g->left, x, NULL)))) ||
           may_divide_by_zero(pool, g->left, x) || may_divide_by_zero(pool, g->right, x);
}

/* A function that jumps where it has no value takes one of its limits there, and which one depends
 * on whether the sides part at that point. */
static bool keeps_values(reduction *r, const expr *pivot)
{
    bool keeps = true;
    for (int j = 0; j <= r->row_count; j++)
        keeps &= !may_divide_by_zero(&r->pool, r->rows[j].function, pivot) &&
                 !may_divide_by_zero(&r->pool, r->rows[j].function, r->origin);
    return keeps;
}

pivot_choice choose_pivot(reduction *r)
{
    pivot_choice choice = {NULL, NULL, 0};
    if (r->order > 0 || r->pool.failure.failed)
        return choice;
    choice = find_pivot(r);
    if (choice.point &&
        (!(is_all_polynomial(r) || keeps_values(r, choice.point)) || r->pool.failure.failed))
        choice.point = NULL;
    r->pool.failure = (failure){0};
    return choice;
}
