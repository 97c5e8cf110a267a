/* The generalized linear program: column generation, finished by Newton's method. */
#include "tg_internal.h"

enum { TG_LOCAL_ROUNDS = 6, TG_SALVAGE_WORK = 30000 };

static int tg_most_rounds(const tg_workspace *w)
{
    (void)w;
    return 300 + 30 * TG_ROWS(w) + 2 * TG_CUTS(w);
}

static void tg_keep_dual(const tg_workspace *w, tg_answer *answer, double bound)
{
    answer->bound = bound;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        answer->dual[j] = w->dual[j];
}

static tg_status tg_finish(tg_workspace *w, tg_answer *answer, double bound, tg_certainty certainty)
{
    if (!w->state.with_objective) {
        tg_keep_dual(w, answer, -INFINITY);
        return TG_INFEASIBLE;
    }
    tg_keep_dual(w, answer, bound);
    tg_report_support(w, answer);
    answer->gap = tg_larger(bound - w->state.primal, 0);
    w->state.warm = certainty == TG_CERTIFIED;
    return certainty == TG_CERTIFIED ? TG_OPTIMAL : TG_INEXACT;
}

static int tg_try_newton(tg_workspace *w, double *bound)
{
    w->state.violation = tg_point_at(TG_FAR_END, 0);
    return tg_newton(w) && tg_certify(w, TG_ONLY_IF_TIGHT, bound) == TG_CERTIFIED;
}

static int tg_try_recalled(tg_workspace *w, double *bound)
{
    int was_warm = w->state.warm, count = tg_recall_support(w);
    if (count == 0 || !tg_try_newton(w, bound))
        return 0;
    if (was_warm && count == w->state.support_count)
        tg_record_motion(w);
    return 1;
}

/* Polishes the master's solution. If that fails, what was learnt goes into the pool. */
static int tg_try_basis(tg_workspace *w, double *bound, int *added)
{
    double primal = w->state.primal;
    tg_support_from_basis(w);
    tg_merge_support(w);
    if (tg_try_newton(w, bound))
        return 1;
    w->state.primal = primal;
    if (w->state.violation.piece >= 0) {
        for (int i = 0; i < w->state.support_count; i++)
            *added += tg_offer_column(w, w->support[i].point);
        *added += tg_offer_column(w, w->state.violation);
    }
    return 0;
}

/* Any prices give a safe bound once they are pushed far enough, so a solve that is cut short still
 * has one. This step has an allowance of work of its own. */
static tg_status tg_salvage(tg_workspace *w, tg_answer *answer)
{
    int feasible = w->state.with_objective;
    double bound;
    long max_work = w->state.max_work;
    if (!feasible) {
        tg_reset_basis(w);
        w->state.primal = 0;
    }
    tg_support_from_basis(w);
    w->state.with_objective = 1;
    w->state.max_work = w->state.work + TG_SALVAGE_WORK;
    tg_certainty certainty = tg_certify(w, TG_AT_ANY_COST, &bound);
    w->state.max_work = max_work;
    if (certainty == TG_NO_BOUND)
        return TG_INEXACT;
    if (feasible)
        return tg_finish(w, answer, bound, certainty);
    tg_keep_dual(w, answer, bound);
    return TG_INEXACT;
}

static tg_status tg_generate_columns(tg_workspace *w, tg_answer *answer)
{
    double bound;
    tg_seed_pool(w);
    for (int round = 0; round < tg_most_rounds(w); round++) {
        tg_master_status status = tg_solve_master(w);
        if (tg_out_of_work(w))
            break;
        int added = 0;
        if (status == TG_MASTER_SOLVED && tg_try_basis(w, &bound, &added))
            return tg_finish(w, answer, bound, TG_CERTIFIED);
        added += tg_propose_near_basis(w);
        if (added > 0 && round % TG_LOCAL_ROUNDS != TG_LOCAL_ROUNDS - 1)
            continue;
        tg_support_from_basis(w);
        w->state.violation = tg_point_at(TG_FAR_END, 0);
        tg_certainty certainty =
            tg_certify(w, added > 0 ? TG_ONLY_IF_TIGHT : TG_UNLESS_IMPROVABLE, &bound);
        if (certainty == TG_CERTIFIED || certainty == TG_LOOSE)
            return tg_finish(w, answer, bound, certainty);
        if (added > 0 && w->state.violation.piece >= 0)
            tg_propose_from(w, w->state.violation);
        if (added == 0 && certainty == TG_NO_BOUND)
            break;
    }
    return tg_salvage(w, answer);
}

/* Replaces the objective by the weight of one limit column and maximizes that, stopping once it
 * passes `enough`. Returns that weight, -inf if the problem is infeasible, or NaN. */
TG_SHARED double tg_most_escaping(tg_workspace *w, tg_end end, double enough, tg_answer *answer)
{
    tg_erase_row(w, TG_ROWS(w));
    w->limit[TG_FAR_SIDE * TG_STRIDE(w) + TG_ROWS(w)] = end == TG_FAR_SIDE;
    w->limit[TG_NEAR_SIDE * TG_STRIDE(w) + TG_ROWS(w)] = end == TG_NEAR_SIDE;
    w->state.support_count = w->state.warm = 0;
    tg_seed_pool(w);
    for (int round = 0; round < tg_most_rounds(w) && !tg_out_of_work(w); round++) {
        double bound;
        tg_solve_master(w);
        tg_support_from_basis(w);
        if (w->state.with_objective && w->state.primal > enough)
            break;
        if (tg_propose_near_basis(w) > 0 && round % TG_LOCAL_ROUNDS != TG_LOCAL_ROUNDS - 1)
            continue;
        tg_certainty certainty = tg_certify(w, TG_UNLESS_IMPROVABLE, &bound);
        if (certainty == TG_CERTIFIED && !w->state.with_objective) {
            tg_keep_dual(w, answer, -INFINITY);
            return -INFINITY;
        }
        if (certainty != TG_IMPROVABLE && round % TG_LOCAL_ROUNDS != TG_LOCAL_ROUNDS - 1)
            break;
    }
    if (!w->state.with_objective)
        return NAN;
    tg_report_support(w, answer);
    for (int i = 0; i < answer->atom_count; i++)
        answer->atoms[i].contribution = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        answer->multipliers[j] = 0;
    return w->state.primal;
}

/* The objective outgrows the rows at one end. That makes the problem unbounded only if it is
 * feasible with room for mass at that end. */
static tg_status tg_confirm_unbounded(tg_workspace *w, tg_end end, tg_answer *answer)
{
    const double enough = 1e-7;
    double weight = tg_most_escaping(w, end, enough, answer);
    return weight > enough ? TG_UNBOUNDED : isinf(weight) ? TG_INFEASIBLE : TG_INEXACT;
}

TG_SHARED void tg_clear_answer(const tg_workspace *w, tg_answer *answer)
{
    (void)w;
    answer->bound = answer->gap = INFINITY;
    answer->atom_count = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        answer->multipliers[j] = answer->dual[j] = 0;
}

/* A growing exponential takes a common factor out of far pieces, under which the other rows may
 * underflow. Once its row has no more say, the pieces are built again without it. */
static int tg_omit_settled_rows(tg_workspace *w, tg_outlook *outlook)
{
    int omitted = 0;
    if (w->piece[w->state.piece_count - 1].exponent == 0)
        return 0;
    for (int j = 0; j <= TG_ROWS(w); j++) {
        int is_settled = j < TG_ROWS(w) ? w->dropped[j] : outlook->unbounded_at != TG_NONE;
        omitted += is_settled && !w->omitted[j];
        w->omitted[j] |= is_settled;
    }
    if (omitted == 0)
        return 0;
    tg_build_pieces(w);
    tg_read_rows(w);
    for (int j = 0; j < TG_ROWS(w); j++)
        if (w->omitted[j])
            tg_drop_row(w, j);
    int unbounded_at = tg_settle_ends(w).unbounded_at;
    if (outlook->unbounded_at == TG_NONE)
        outlook->unbounded_at = unbounded_at;
    return 1;
}

/* Maximizes the last row. The bound is an upper one, whatever the user's sense. */
TG_SHARED tg_status tg_maximize(tg_workspace *w, tg_answer *answer)
{
    double bound;
    tg_clear_answer(w, answer);
    w->state.pool_count = 0;
    for (int j = 0; TG_KERNELS(w) > 0 && j <= TG_ROWS(w); j++)
        w->omitted[j] = 0;
    tg_status status = tg_build_pieces(w);
    if (status == TG_OPTIMAL)
        status = tg_read_rows(w);
    if (status != TG_OPTIMAL)
        return status;
    tg_outlook outlook = tg_settle_ends(w);
    if (outlook.contradicted)
        return TG_INFEASIBLE;
    while (TG_KERNELS(w) > 0 && tg_omit_settled_rows(w, &outlook))
        ;
    if (outlook.unbounded_at != TG_NONE)
        status = tg_confirm_unbounded(w, (tg_end)outlook.unbounded_at, answer);
    else if (tg_try_recalled(w, &bound))
        status = tg_finish(w, answer, bound, TG_CERTIFIED);
    else
        status = tg_generate_columns(w, answer);
    if (!outlook.loose || status == TG_INFEASIBLE)
        return status;
    answer->gap = INFINITY;
    return TG_INEXACT;
}
