#include "advise/own_estimate.h"

#include "algebra/ball.h"
#include "calibrate/formula.h"

#include <math.h>

static const double most_steps = 2e8;

static double own_mean(const reduction *r, const sample *s)
{
    const problem *p = r->problem;
    expr_pool pool = {0};
    formula g;
    formula_compile(&g, expr_substitute(&pool, p->objective.argument, NULL, r->values));
    size_t first = p->is_whole ? 0 : sample_count_below(s, expr_approximate(r->threshold));
    double sum = (double)g.count * (double)(s->count - first) <= most_steps ? 0 : NAN;
    for (size_t i = first; i < s->count && !isnan(sum); i++)
        sum += formula_at(&g, sample_as_written(s, s->values[i])) / (double)s->count;
    if (p->offset)
        sum += expr_approximate(expr_substitute(&pool, p->offset, NULL, r->values));
    formula_clear(&g);
    expr_pool_clear(&pool);
    return sum;
}

double own_estimate(const reduction *r, const sample *s)
{
    if (!r->level)
        return own_mean(r, s);
    expr_pool pool = {0};
    double written =
        expr_approximate(expr_substitute(&pool, r->problem->objective.argument, NULL, r->values));
    expr_pool_clear(&pool);
    double level = expr_approximate(r->level), excess = 0;
    double value = sample_written_quantile(s, written), sense = r->problem->sense;
    if (r->problem->objective.kind == QUANTITY_ES)
        for (size_t i = 0; i < s->count; i++)
            excess +=
                fmax(sense * (sample_as_written(s, s->values[i]) - value), 0) / (double)s->count;
    return value + sense * excess / (1 - level);
}
