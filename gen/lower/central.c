#include "lower/central.h"

#include "algebra/simplify.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

#define HARMLESS_CANCELLATION 300.0

typedef struct {
    row *own;
    polynomial g; /* about the mean */
    const expr *low, *high;
    bool is_changed;
} moment;

static bool read_moment(reduction *r, int j, const expr *mean, moment *m)
{
    row *w = &r->rows[j];
    const expr *g = j == r->mass_row ? expr_integer(&r->pool, 1) : w->function;
    *m = (moment){.own = w, .low = w->low, .high = w->high};
    bool may_open = (w->low && mentions_unlimited(r->unlimited, w->low)) ||
                    (w->high && mentions_unlimited(r->unlimited, w->high));
    return g && !g->has_switch && !w->infinite && !may_open &&
           !mentions_unlimited(r->unlimited, g) && expr_polynomial(&r->pool, g, mean, &m->g);
}

static bool can_be_taken_off(const moment *m)
{
    const expr *lead = m->g.coefficients[m->g.degree];
    return m->low && m->high && expr_same(m->low, m->high) && lead->kind == EXPR_NUMBER &&
           !expr_is(lead, 0);
}

static const expr *less(expr_pool *pool, const expr *e, const expr *factor, const expr *other)
{
    return e ? expr_simplify(pool, expr_sub(pool, e, expr_mul(pool, factor, other))) : NULL;
}

/* Clears the power that `base` leads with, and returns the multiple of it that this took. */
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

static void write_back(expr_pool *pool, const moment *m, const expr *mean)
{
    const expr *distance = expr_sub(pool, expr_x(pool), mean), *g = expr_integer(pool, 0);
    for (int k = 0; k <= m->g.degree; k++)
        g = expr_add(pool, g, expr_mul(pool, m->g.coefficients[k], expr_pow_si(pool, distance, k)));
    m->own->function = g;
    m->own->low = m->low;
    m->own->high = m->high;
}

blend_list centre_moments(reduction *r, const expr *mean, double spreads)
{
    blend_list blends = {0};
    moment *moments = memory_zeroed((size_t)r->row_count, sizeof *moments);
    const moment *bases[LIMIT_DEGREE + 1] = {NULL};
    int highest_changed = 0;
    for (int j = 0; j < r->row_count; j++)
        if (!read_moment(r, j, mean, &moments[j]))
            moments[j].g.degree = -1;
    for (int degree = 0; degree <= LIMIT_DEGREE; degree++)
        for (int j = 0; j < r->row_count; j++) {
            moment *m = &moments[j];
            if (m->g.degree != degree)
                continue;
            for (int k = degree - 1; k >= 0; k--)
                if (bases[k] && !expr_is(m->g.coefficients[k], 0))
                    APPEND(
                        blends.items, blends.count,
                        ((blend){j, (int)(bases[k] - moments), take_off(&r->pool, m, bases[k])}));
            highest_changed = m->is_changed ? degree : highest_changed;
            bases[degree] = !bases[degree] && can_be_taken_off(m) ? m : bases[degree];
        }
    if (!(pow(spreads, highest_changed) > HARMLESS_CANCELLATION))
        blends.count = 0;
    for (int j = 0; j < r->row_count && blends.count > 0; j++)
        if (moments[j].is_changed)
            write_back(&r->pool, &moments[j], mean);
    free(moments);
    return blends;
}
