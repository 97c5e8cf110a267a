#include "lower/basis.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "lower/blends.h"
#include "lower/joints.h"
#include "reduce/sides.h"

#include <math.h>
#include <stdlib.h>

#define FAR_IN_SPREADS 4.0
#define BELOW_THE_MEAN 0.625 /* in spreads, since atoms often lie at the mean itself */

enum { HIGHEST_HARMLESS_POWER = 4 }; /* up to it, powers about a point near the mass will do */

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
static const expr *pivot_of(reduction *r, first_moments m, double mean, double spread)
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

/* Powers of x - mean, with the sides parted near the mass; or nothing, if that does not pay. */
static row_basis central_basis(reduction *r)
{
    bool is_line = r->side_count > 1, is_polynomial = is_all_polynomial(r);
    row_basis none = {0};
    if (!is_line && !is_polynomial)
        return none;
    first_moments m = read_first_moments(r);
    if (!m.variance && is_line && m.mean && (is_polynomial || !m.mean->has_param))
        return (row_basis){.pivot = m.mean};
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
    return (row_basis){.pivot = pivot_of(r, m, mean, spread), .centre = m.mean, .spreads = spreads};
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

/* Joints need a fixed point to count lengths from. NULL if there is none. */
static const expr *fixed_start(reduction *r, const row_basis *basis, const recurrence *p)
{
    const expr *start = basis->pivot ? basis->pivot : r->origin;
    if (!start->has_param || !is_all_polynomial(r))
        return start->has_param ? NULL : start;
    first_moments fixed = {p->steps[0].middle, expr_pow_si(&r->pool, p->steps[0].reach, 2)};
    return pivot_of(r, fixed, expr_approximate(fixed.mean), expr_approximate(p->steps[0].reach));
}

/* Powers have fewer terms, so they stay where they will do. One that changes sign will not, since
 * its mean says nothing of its size. */
static bool powers_will_do(reduction *r, const recurrence *p, const expr *start)
{
    double x = expr_approximate(start);
    return start == r->origin && r->side_count == 1 && r->direction * x >= 0 &&
           !powers_cancel_about(p, 0) && !powers_cancel_about(p, x);
}

/* These suit one law only, so they need moments that no param moves. */
static void prefer_orthogonal(reduction *r, row_basis *basis)
{
    if (r->row_count <= HIGHEST_HARMLESS_POWER + 1)
        return;
    moment_run run = read_moment_run(r);
    if (run.count <= HIGHEST_HARMLESS_POWER + 1)
        return;
    recurrence p = recurrence_of(&r->pool, &run);
    const expr *start = p.count > 0 ? fixed_start(r, basis, &p) : NULL;
    if (!start || r->pool.failure.failed || powers_will_do(r, &p, start))
        return;
    *basis = (row_basis){.pivot = start == r->origin ? basis->pivot : start,
                         .centre = expr_integer(&r->pool, 0),
                         .orthogonal = p,
                         .spreads = INFINITY};
}

bool choose_basis(reduction *r, row_basis *basis)
{
    *basis = (row_basis){0};
    if (r->order > 0 || r->pool.failure.failed)
        return false;
    row_basis central = central_basis(r);
    if (central.pivot && (is_all_polynomial(r) || keeps_values(r, central.pivot)) &&
        !r->pool.failure.failed)
        *basis = central;
    r->pool.failure = (failure){0};
    prefer_orthogonal(r, basis);
    r->pool.failure = (failure){0};
    return basis->pivot || basis->centre;
}

void change_basis(reduction *r, row_basis *basis)
{
    basis->forms = memory_zeroed((size_t)r->row_count + 1, sizeof *basis->forms);
    if (basis->centre)
        blend_rows(r, basis);
    if (basis->pivot) {
        reduction_part(r, basis->pivot);
        return;
    }
    EACH_SIDE (r, side)
        for (int j = 0; j < r->row_count; j++)
            if (basis->forms[j].is_blended) {
                free(r->rows[j].cells.items);
                r->rows[j] = r->sides[0].rows[j];
                split_row(r, &r->rows[j]);
            }
}

void row_basis_clear(row_basis *basis)
{
    free(basis->blends);
    free(basis->forms);
    *basis = (row_basis){0};
}
