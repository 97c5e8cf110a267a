#include "prove/optimum.h"

#include "algebra/ball.h"
#include "prove/risk.h"

enum { ZERO_BITS = 60 };

void optimum_init(optimum *o)
{
    *o = (optimum){.status = TG_INEXACT, .rate = 1};
    arb_init(o->share);
    arb_init(o->reached);
    arb_one(o->share);
}

void optimum_clear(optimum *o)
{
    vertex_clear(&o->parts[0]);
    vertex_clear(&o->parts[1]);
    arb_clear(o->share);
    arb_clear(o->reached);
}

bool optimum_generate(optimum *o, tail_pool *p, generation_goal goal)
{
    generation_outcome outcome = generate_columns(p, goal);
    o->status = outcome == FOUND_MIXTURE      ? TG_OPTIMAL
                : outcome == FOUND_INFEASIBLE ? TG_INFEASIBLE
                                              : TG_INEXACT;
    o->cut = pool_from_threshold(p, p->cut);
    return outcome == FOUND_MIXTURE;
}

/* A start that is already as good as the hint needs no pivots, which are dear with many rows. */
static bool starts_well(optimum *o, tail_pool *p, const solver_answer *hint)
{
    if (p->rows <= FEW_ROWS || !simplex_solve(&p->lp, FOR_FEASIBILITY) || !p->lp.is_feasible)
        return false;
    generated_value(p, o->reached);
    double value = arf_get_d(arb_midref(o->reached), ARF_RND_NEAR);
    o->status = TG_OPTIMAL;
    const reduction *r = &p->subject->reduction;
    double offset = r->offset ? expr_approximate(r->offset) : 0;
    return r->problem->sense * hint->bound - offset - value <= hint->gap + 1e-12 * fabs(value);
}

static void find_mean(optimum *o, tail_pool *p, const solver_answer *hint, generation_goal goal)
{
    if (!(goal == ON_THE_POOL && starts_well(o, p, hint)) && !optimum_generate(o, p, goal))
        return;
    vertex_save(&o->parts[0], p);
    generated_value(p, o->reached);
    arf_t negligible;
    arf_init(negligible);
    objective_scale(p, negligible);
    arf_mul_2exp_si(negligible, negligible, -ZERO_BITS);
    o->is_tie = arf_cmpabs(arb_midref(o->reached), negligible) < 0;
    arf_clear(negligible);
}

void optimum_find(optimum *o, tail_pool *p, const solver_answer *hint, generation_goal goal)
{
    quantity_kind kind = p->subject->reduction.problem->objective.kind;
    if (p->subject->limits.outgrown) {
        if (goal == ON_THE_POOL ? simplex_solve(&p->lp, FOR_FEASIBILITY) && p->lp.is_feasible
                                : optimum_generate(o, p, ANY_MIXTURE))
            o->status = TG_UNBOUNDED;
        vertex_save(&o->parts[0], p);
    } else if (kind == QUANTITY_MEAN) {
        find_mean(o, p, hint, goal);
    } else {
        (kind == QUANTITY_VAR ? risk_find_var : risk_find_es)(o, p, hint, goal);
    }
}
