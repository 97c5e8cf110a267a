/* The generalized linear program at one cut: Newton's method from the last solution and, where that
 * fails, column generation. */
#include "tg_search.h"

enum { TG_LOCAL_ROUNDS = 6 }; /* of column generation, between two global checks */

TG_SHARED void tg_clear_answer(const tg_workspace *w, tg_answer *answer)
{
    answer->bound = INFINITY;
    answer->found = (tg_finding){-INFINITY, 0};
    answer->atom_count = 0;
    TG_FOR (int j = 0; j < TG_SIZE(w, ROWS); j++)
        answer->multipliers[j] = 0;
}

/* All that the params and the cut change. TG_OPTIMAL means that the solve may go on. */
TG_SHARED tg_status tg_set_up(tg_workspace *w, double cut, int reading)
{
    const tg_instance *in = w->in;
    tg_status status = tg_place(w->ledger, cut, reading);
    if (status != TG_OPTIMAL)
        return status;
    for (int p = 0; p < tg_piece_count(in); p++)
        w->piece[p] =
            (tg_stretch){in->piece[p].start, in->piece[p].width, in->piece[p].closed != 0, 0, 0};
    TG_FOR (int c = 0, per_place = TG_ORDER(w) == 0 ? 2 : 1; c < TG_SIZE(w, CUTS); c++) {
        int p = per_place * in->place[c];
        if (TG_MODEL(w)->cuts[c].kind == TG_KINK && p >= 0)
            w->piece[p].kink = w->piece[p + per_place - 1].kink = 1;
    }
    tg_read_rows(w);
    tg_set_ends(w);
    return TG_OPTIMAL;
}

/* For tg_salvage, should it come to that. */
static void tg_keep_prices(tg_workspace *w, int set)
{
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        w->margin.kept[set * TG_ROWS(w) + j] = w->candidate.price[j];
    w->margin.kept_count = set + 1;
}

/* Polishes the master's solution. If that does not end the solve, the pool gets what was learnt. */
static int tg_polish_basis(tg_workspace *w, tg_answer *answer, int *added)
{
    tg_candidate_from_basis(w);
    tg_keep_prices(w, 1);
    tg_merge_atoms(w);
    if (tg_run_newton(w) == TG_ASTRAY)
        return 0;
    if (tg_offer_prices(w, TG_ONLY_IF_TIGHT, answer) == TG_CERTIFIED)
        return 1;
    if (!TG_IS_SMALL && w->margin.violation.piece >= 0) {
        for (int i = 0; i < w->candidate.count; i++)
            *added += tg_offer_column(w, tg_point_of(&w->candidate.atom[i]));
        *added += tg_offer_column(w, w->margin.violation);
    }
    return 0;
}

/* Goes on from the pool as it is. Returns TG_NO_BOUND if it runs out of work or of columns. Unless
 * it is certified, the candidate is then the master's solution. */
TG_SHARED tg_certainty tg_generate_columns(tg_workspace *w, tg_answer *answer)
{
    int rounds = 300 + 30 * TG_ROWS(w) + 2 * TG_SIZE(w, CUTS) + 200 * TG_SIZE(w, TABLES);
    int has_objective = !tg_is_ignored(w, TG_ROWS(w));
    for (int round = 1; round <= rounds && !tg_lacks_work(w); round++) {
        int is_solved = tg_solve_master(w), added = 0;
        if (!has_objective && w->master.feasible && w->master.value > w->enough)
            return TG_ENOUGH;
        if (is_solved && has_objective && tg_polish_basis(w, answer, &added))
            return TG_CERTIFIED;
        added += tg_propose_near_basis(w);
        tg_candidate_from_basis(w);
        if (added > 0 && round % TG_LOCAL_ROUNDS != 0)
            continue;
        tg_certainty certainty =
            tg_offer_prices(w, added > 0 ? TG_ONLY_IF_TIGHT : TG_UNLESS_IMPROVABLE, answer);
        if (certainty == TG_CERTIFIED || certainty == TG_LOOSE ||
            (certainty == TG_NO_BOUND && added == 0))
            return certainty;
        if (added > 0 && w->margin.violation.piece >= 0)
            tg_propose_from(w, w->margin.violation);
    }
    return TG_NO_BOUND;
}

/* Until the ledger has a bound, the work of a few checks is held back to get one. */
static tg_status tg_optimize(tg_workspace *w, tg_answer *answer)
{
    long checks = 8L * TG_PIECES(w) + 24 + 24L * TG_SIZE(w, KERNELS) + 120L * TG_SIZE(w, TABLES);
    tg_reserve reserve = tg_hold_back(w, 2, *w->best_bound <= DBL_MAX ? 0 : checks);
    tg_candidate *c = &w->candidate;
    w->master.pool_count = c->is_polished = 0;
    int has_start = tg_recall(w);
    tg_keep_prices(w, 0);
    tg_polish polish = has_start ? tg_run_newton(w) : TG_ASTRAY;
    tg_certainty certainty = polish == TG_ASTRAY ? TG_NO_BOUND
                             : TG_HAS(RISK) && tg_reached(w) > w->enough
                                 ? TG_ENOUGH
                                 : tg_offer_prices(w, TG_ONLY_IF_TIGHT, answer);
    int is_done = certainty == TG_CERTIFIED || certainty == TG_ENOUGH;
    tg_learn_motion(w, polish == TG_CONVERGED && is_done);
    if (!is_done && !tg_lacks_work(w)) {
        tg_seed_pool(w);
        is_done = tg_generate_columns(w, answer) == TG_CERTIFIED;
    } else if (!is_done) {
        c->feasible = c->is_warm = polish != TG_ASTRAY;
        c->count *= c->feasible;
        if (c->feasible)
            tg_keep_prices(w, 1);
    }
    tg_release(w, reserve);
    if (is_done && !c->feasible)
        return TG_INFEASIBLE;
    if (is_done)
        c->is_warm = 1;
    else
        tg_salvage(w, answer);
    if (c->feasible)
        tg_report_candidate(w, answer);
    double gap = answer->bound - answer->found.reached;
    return is_done || gap < tg_allowed_gap(w, answer->bound) ? TG_OPTIMAL : TG_INEXACT;
}

TG_SHARED tg_status tg_maximize_in_reading(tg_workspace *w, double cut, int reading,
                                           tg_answer *answer)
{
    tg_status status = tg_set_up(w, cut, reading);
    tg_clear_answer(w, answer);
    if (status != TG_OPTIMAL)
        return status;
#if TG_HAS(ESCAPES)
    if (w->ends.outlook.contradicted)
        return tg_confirm_contradiction(w);
    if (w->ends.outlook.unbounded_at != TG_NONE)
        status = tg_confirm_unbounded(w, (tg_end)w->ends.outlook.unbounded_at, answer);
    else
#endif
        status = tg_optimize(w, answer);
#if TG_HAS(UNSIZED_ROWS)
    if (status != TG_INFEASIBLE)
        tg_size_rows_by_candidate(w, status != TG_INEXACT);
#endif
    int is_loose = TG_HAS(DROPS) && w->ends.outlook.loose;
    if (status == TG_INFEASIBLE || !(is_loose || (TG_HAS(UNSIZED_ROWS) && w->rows.is_resized)))
        return status;
    answer->found.reached = -INFINITY;
    return TG_INEXACT;
}

/* Maximizes the last row. The bound is an upper one, whatever the user's sense. */
TG_SHARED tg_status tg_maximize(tg_workspace *w, double cut, tg_answer *answer)
{
    tg_status status = tg_maximize_in_reading(w, cut, 0, answer);
#if TG_HAS(TIES)
    if (status != TG_BAD_PARAMETER && w->in->doubts > 0)
        return tg_worst_reading(w, cut, status, answer);
#endif
    return status;
}
