#include "lower/blends.h"

#include "algebra/scalar.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

#define HARMLESS_CANCELLATION 300.0

typedef struct {
    polynomial g; /* its coefficients are those of the basis; the degree is -1 for other rows */
    const expr *low, *high;
    bool is_base, is_changed;
} moment;

static const expr *less(expr_pool *pool, const expr *e, const expr *factor, const expr *other)
{
    return e ? expr_simplify(pool, expr_sub(pool, e, expr_mul(pool, factor, other))) : NULL;
}

/* From the coefficients of powers to those of the monic polynomials q. */
static void into_basis(expr_pool *pool, polynomial *g, const polynomial *q)
{
    for (int n = g->degree; n > 0; n--)
        for (int k = 0; k < n; k++)
            if (!expr_is(q[n].coefficients[k], 0))
                g->coefficients[k] =
                    less(pool, g->coefficients[k], g->coefficients[n], q[n].coefficients[k]);
}

static const expr *out_of_basis(expr_pool *pool, const polynomial *g, const polynomial *q,
                                const expr *centre)
{
    const expr *distance = expr_sub(pool, expr_x(pool), centre), *sum = expr_integer(pool, 0);
    for (int k = 0; k <= g->degree; k++) {
        const expr *own = g->coefficients[k];
        for (int n = k + 1; n <= g->degree; n++)
            if (!expr_is(q[n].coefficients[k], 0))
                own = expr_add(pool, own, expr_mul(pool, g->coefficients[n], q[n].coefficients[k]));
        sum = expr_add(pool, sum, expr_mul(pool, own, expr_pow_si(pool, distance, k)));
    }
    return sum;
}

/* Clears the polynomial that `base` leads with, and returns the multiple of it that this took. */
static const expr *take_off(expr_pool *pool, moment *m, const moment *base)
{
    int power = base->g.degree;
    const expr *factor =
        expr_simplify(pool, expr_div(pool, m->g.coefficients[power], base->g.coefficients[power]));
    for (int k = 0; k <= power; k++)
        m->g.coefficients[k] = less(pool, m->g.coefficients[k], factor, base->g.coefficients[k]);
    bool is_equality = m->low == m->high;
    m->low = less(pool, m->low, factor, base->low);
    m->high = is_equality ? m->low : less(pool, m->high, factor, base->low);
    m->is_changed = true;
    return factor;
}

/* Returns the highest degree of a row that it changed. */
static int take_off_bases(reduction *r, moment *moments, row_basis *basis)
{
    const moment *bases[LIMIT_DEGREE + 1] = {NULL};
    int highest = 0;
    for (int degree = 0; degree <= LIMIT_DEGREE; degree++)
        for (int j = 0; j < r->row_count; j++) {
            moment *m = &moments[j];
            if (m->g.degree != degree)
                continue;
            for (int k = degree - 1; k >= 0; k--)
                if (bases[k] && !expr_is(m->g.coefficients[k], 0))
                    APPEND(
                        basis->blends, basis->blend_count,
                        ((blend){j, (int)(bases[k] - moments), take_off(&r->pool, m, bases[k])}));
            highest = m->is_changed ? degree : highest;
            bases[degree] = !bases[degree] && m->is_base ? m : bases[degree];
        }
    return highest;
}

/* A square's coefficients do not show its sign. */
static signed char sign_as_square(expr_pool *pool, const polynomial *g)
{
    bool is_square = g->degree % 2 == 0;
    for (int k = 0; k < g->degree; k++)
        is_square &= expr_is(g->coefficients[k], 0);
    if (!is_square)
        return 0;
    signum lead = scalar_sign(pool, g->coefficients[g->degree]);
    return (signed char)(sign_is_positive(lead) - sign_is_negative(lead));
}

void blend_rows(reduction *r, row_basis *basis)
{
    expr_pool *pool = &r->pool;
    moment *moments = memory_zeroed((size_t)r->row_count, sizeof *moments);
    polynomial *q = memory_zeroed(LIMIT_DEGREE + 1, sizeof *q);
    for (int j = 0, known = 0; j < r->row_count; j++) {
        moment *m = &moments[j];
        *m = (moment){.low = r->rows[j].low, .high = r->rows[j].high};
        if (read_polynomial_row(r, j, basis->centre, &m->g))
            m->is_base = fixes_its_power(&r->rows[j], &m->g);
        else
            m->g.degree = -1;
        for (; known <= m->g.degree; known++)
            q[known] = basis_polynomial(pool, &basis->orthogonal, known);
        into_basis(pool, &m->g, q);
    }
    if (!(pow(basis->spreads, take_off_bases(r, moments, basis)) > HARMLESS_CANCELLATION))
        basis->blend_count = 0;
    for (int j = 0; j < r->row_count && basis->blend_count > 0; j++) {
        const moment *m = &moments[j];
        if (!m->is_changed)
            continue;
        r->rows[j].function = out_of_basis(pool, &m->g, q, basis->centre);
        r->rows[j].low = m->low;
        r->rows[j].high = m->high;
        basis->forms[j].is_blended = true;
        if (basis->orthogonal.count > 0)
            basis->forms[j].sign = sign_as_square(pool, &m->g);
    }
    free(q);
    free(moments);
}
