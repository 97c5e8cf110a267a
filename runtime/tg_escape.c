/* How much can escape to one end, which decides whether a problem is unbounded. */
#include "tg_internal.h"

/* Replaces the objective by the weight of one slack column. */
static void tg_reward_escape(tg_workspace *w, tg_end end)
{
    tg_ignore_row(w, TG_ROWS(w));
    tg_mark_opaque(w);
    TG_FOR (int other = 0; other < TG_ENDS(w); other++)
        w->ends.column[other * TG_STRIDE(w) + TG_ROWS(w)] = other == (int)end;
}

/* Maximizes the weight of one slack column, stopping once it passes `enough`. Returns that weight,
 * -inf if the problem is infeasible, or NaN. */
TG_SHARED TG_RARE double tg_most_escaping(tg_workspace *w, tg_end end, double enough,
                                          tg_answer *answer)
{
    tg_clear_answer(w, answer);
    tg_reward_escape(w, end);
    w->candidate.count = w->candidate.is_warm = w->candidate.feasible = 0;
    tg_seed_pool(w);
    for (int round = 1; round <= tg_most_rounds(w) && !tg_out_of_work(w); round++) {
        double bound;
        tg_solve_master(w);
        tg_candidate_from_basis(w);
        if (w->master.feasible && w->master.value > enough)
            break;
        if (tg_propose_near_basis(w) > 0 && round % TG_LOCAL_ROUNDS != 0)
            continue;
        tg_certainty certainty = tg_certify(w, TG_UNLESS_IMPROVABLE, &bound);
        if (certainty == TG_CERTIFIED && !w->master.feasible) {
            tg_keep_dual(w, answer, -INFINITY);
            return -INFINITY;
        }
        if (certainty != TG_IMPROVABLE && round % TG_LOCAL_ROUNDS != 0)
            break;
    }
    if (!w->candidate.feasible)
        return NAN;
    tg_report_candidate(w, answer);
    for (int i = 0; i < answer->atom_count; i++)
        answer->atoms[i].contribution = 0;
    for (int j = 0; j < TG_ROWS(w); j++)
        answer->multipliers[j] = 0;
    return w->candidate.value;
}

/* The objective outgrows the rows at one end. That makes the problem unbounded only if it is
 * feasible with room for mass at that end. */
TG_SHARED TG_RARE tg_status tg_confirm_unbounded(tg_workspace *w, tg_end end, tg_answer *answer)
{
    const double enough = 1e-7;
    double weight = tg_most_escaping(w, end, enough, answer);
    return weight > enough ? TG_UNBOUNDED : isinf(weight) ? TG_INFEASIBLE : TG_INEXACT;
}
