#include "calibrate/band_sides.h"

#include "calibrate/formula.h"

#include <math.h>

enum { STEPS_PER_OCTAVE = 16, OCTAVES = 45, LONGEST_FORMULA = 10000 };

/* Puts in the defaults, and for each quantile that of a Pareto law. */
static const expr *without_data(expr_pool *pool, const problem *p, const expr *e)
{
    if (e->kind == EXPR_PARAM)
        return without_data(pool, p, p->params[e->index].value);
    if (!e->left)
        return e;
    const expr *left = without_data(pool, p, e->left);
    if (e->kind == EXPR_QUANTILE) {
        const expr *end = expr_fraction(pool, p->direction > 0 ? 1001 : -1, 1000);
        return expr_div(pool, expr_integer(pool, 1), expr_sub(pool, end, left));
    }
    return expr_apply(pool, e->kind, left, e->right ? without_data(pool, p, e->right) : NULL);
}

/* Whether the maximized function climbs from the 0 that it counts for outside the tail, and never
 * falls. */
static bool only_rises(formula *g, const problem *p, double threshold)
{
    double highest = 0;
    for (int i = -OCTAVES * STEPS_PER_OCTAVE; i <= OCTAVES * STEPS_PER_OCTAVE; i++) {
        double x = threshold + p->direction * exp2((double)i / STEPS_PER_OCTAVE);
        double value = p->sense * formula_at(g, x);
        if (value < highest * (1 - 1e-12) - 1e-15 * fabs(x))
            return false;
        highest = fmax(highest, value);
    }
    return highest > 0;
}

static bool objective_rises(const problem *p)
{
    if (p->direction == 0 || p->objective.kind != QUANTITY_MEAN)
        return p->sense == p->direction;
    expr_pool pool = {0};
    formula g;
    formula_compile(&g, without_data(&pool, p, p->objective.argument));
    bool rises = g.count <= LONGEST_FORMULA &&
                 only_rises(&g, p, formula_constant(without_data(&pool, p, p->threshold)));
    formula_clear(&g);
    expr_pool_clear(&pool);
    return rises;
}

/* Mass that a lower row holds near the threshold uses up a moment, or a density's height. */
bool band_needs_lower_rows(const problem *p)
{
    for (int i = 0; i < p->constraint_count; i++)
        if (!p->constraints[i].quantity.is_probability)
            return true;
    return !objective_rises(p);
}

bool band_needs_both_tails(const problem *p)
{
    return p->is_whole && !objective_rises(p);
}
