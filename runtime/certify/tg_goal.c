/* The goals that are no plain mean. One is a mean plus a number. VaR and ES follow from a bound at
 * one cut t, where H stands for P(x > t) or E[max(x - t, 0)]:
 *
 *   VaR(p) <= t                               if P(x > t) <= 1 - p
 *   ES(p) <= t + E[max(x - t, 0)]/(1 - p)     for any t
 *
 * Both count only the mass that the problem describes, so t must not lie below its floor. */
#include "tg_ledger.h"
#include "tg_operations.h"

/* The first input is the length of the cut, and the second is that of its mirror image. Returns 0
 * if the level is bad. */
TG_SHARED int tg_set_cut(tg_instance *in, double cut)
{
    const tg_model *model = TG_MODEL(in);
    if (model->goal == TG_GOAL_MEAN)
        return 1;
    tg_number level = *tg_numbers(in, model->level), length = tg_exact(cut);
    if (model->floor != TG_NONE)
        length = tg_max(length, *tg_numbers(in, model->floor));
    in->input[0] = length;
    in->input[1] = tg_neg(length);
    return tg_is_above(level, tg_exact(0), 0) && tg_is_above(tg_exact(1), level, 0);
}

/* Whether B(dual) <= chance, in two doubles. A known quantile makes the two exactly equal. */
static TG_RARE int tg_costs_at_most(const tg_instance *in, tg_number chance)
{
    tg_number cost = tg_exact(0);
    for (int j = 0; j < TG_SIZE(in, ROWS); j++) {
        tg_bounds own = TG_MODEL(in)->bounds[j];
        if (in->dual[j] != 0)
            cost = tg_add(cost, tg_mul(tg_exact(in->dual[j]),
                                       *tg_numbers(in, in->dual[j] > 0 ? own.high : own.low)));
    }
    return tg_is_above(chance, cost, 1);
}

/* `mean` is finite, so each multiplier has a bound on its side. The least chance rounds twice and
 * the quotient twice, and 4u are charged for each. */
static double tg_risk_bound(const tg_instance *in, double mean)
{
    const tg_model *model = TG_MODEL(in);
    tg_number chance = tg_sub(tg_exact(1), *tg_numbers(in, model->level));
    tg_number threshold = *tg_numbers(in, model->threshold);
    /* The threshold is that of the first side, in its own x. One lower tail is already in -x. */
    int is_mirrored = model->sense * (TG_SIZE(in, SIDES) > 1 ? 1 : model->direction) < 0;
    tg_number cut = tg_add(is_mirrored ? tg_neg(threshold) : threshold, in->input[0]);
    double least = (chance.value - tg_radius(chance)) * (1 - 4 * TG_ROUNDOFF);
    if (model->goal == TG_GOAL_VAR)
        return mean <= least || (mean < 1.001 * least && tg_costs_at_most(in, chance))
                   ? tg_round_up(cut)
                   : INFINITY;
    double share = mean > 0 ? mean / least * (1 + 4 * TG_ROUNDOFF) + TG_TINY : 0;
    double bound = tg_round_up(tg_add(cut, tg_exact(share)));
    return least > 0 && isfinite(bound) ? bound : INFINITY;
}

TG_SHARED double tg_goal_bound(const tg_instance *in, double mean)
{
    int offset = TG_MODEL(in)->offset;
    if (TG_MODEL(in)->goal != TG_GOAL_MEAN)
        return tg_risk_bound(in, mean);
    double sum =
        offset == TG_NONE ? mean : tg_round_up(tg_add(tg_exact(mean), *tg_numbers(in, offset)));
    return isfinite(sum) ? sum : INFINITY;
}
