/* The generalized linear program: Newton's method from the last solution and, where that fails,
 * column generation. Only the global check, within tg_certify, ends either. */
#include "tg_curves.h"

enum { TG_SALVAGE_WORK = 30000 };

TG_SHARED void tg_clear_answer(const tg_workspace *w, tg_answer *answer)
{
    (void)w;
    answer->bound = answer->gap = INFINITY;
    answer->atom_count = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        answer->multipliers[j] = answer->dual[j] = 0;
}

static tg_status tg_finish(tg_workspace *w, tg_answer *answer, double bound, tg_certainty certainty)
{
    if (!w->candidate.feasible) {
        tg_clear_answer(w, answer);
        tg_keep_dual(w, answer, -INFINITY);
        return TG_INFEASIBLE;
    }
    tg_keep_dual(w, answer, bound);
    tg_report_candidate(w, answer);
    answer->gap = tg_larger(bound - w->candidate.value, 0);
    w->candidate.is_optimal = certainty == TG_CERTIFIED;
    return certainty == TG_CERTIFIED ? TG_OPTIMAL : TG_INEXACT;
}

/* Polishes the master's solution. If that does not end the solve, the pool gets what was learnt. */
static int tg_polish_basis(tg_workspace *w, double *bound, int *added)
{
    tg_candidate_from_basis(w);
    tg_merge_atoms(w);
    if (tg_run_newton(w) == TG_ASTRAY)
        return 0;
    if (tg_certify(w, TG_ONLY_IF_TIGHT, bound) == TG_CERTIFIED)
        return 1;
    if (!TG_IS_SMALL && w->certifier.violation.piece >= 0) {
        for (int i = 0; i < w->candidate.count; i++)
            *added += tg_offer_column(w, tg_point_of(&w->candidate.atom[i]));
        *added += tg_offer_column(w, w->certifier.violation);
    }
    return 0;
}

/* Returns TG_NO_BOUND if it runs out of work or of columns. */
static tg_certainty tg_generate_columns(tg_workspace *w, double *bound)
{
    tg_seed_pool(w);
    for (int round = 1; round <= tg_most_rounds(w); round++) {
        int is_solved = tg_solve_master(w), added = 0;
        if (tg_out_of_work(w))
            break;
        if (is_solved && tg_polish_basis(w, bound, &added))
            return TG_CERTIFIED;
        added += tg_propose_near_basis(w);
        if (added > 0 && round % TG_LOCAL_ROUNDS != 0)
            continue;
        tg_candidate_from_basis(w);
        tg_certainty certainty =
            tg_certify(w, added > 0 ? TG_ONLY_IF_TIGHT : TG_UNLESS_IMPROVABLE, bound);
        if (certainty == TG_CERTIFIED || certainty == TG_LOOSE ||
            (certainty == TG_NO_BOUND && added == 0))
            return certainty;
        if (added > 0 && w->certifier.violation.piece >= 0)
            tg_propose_from(w, w->certifier.violation);
    }
    return TG_NO_BOUND;
}

/* Any prices give a safe bound once they are pushed far enough, so a solve that is cut short still
 * has one. This step has an allowance of work of its own. */
static TG_RARE tg_status tg_salvage(tg_workspace *w, tg_answer *answer)
{
    int feasible = w->master.feasible;
    long max_work = w->given.max_work;
    double bound;
    if (!feasible)
        tg_reset_basis(w);
    tg_candidate_from_basis(w);
    w->candidate.feasible = 1;
    w->given.max_work = w->work + TG_SALVAGE_WORK;
    tg_certainty certainty = tg_certify(w, TG_AT_ANY_COST, &bound);
    w->given.max_work = max_work;
    if (certainty != TG_NO_BOUND && feasible)
        return tg_finish(w, answer, bound, certainty);
    tg_clear_answer(w, answer);
    if (certainty != TG_NO_BOUND)
        tg_keep_dual(w, answer, bound);
    return TG_INEXACT;
}

static tg_status tg_optimize(tg_workspace *w, tg_answer *answer)
{
    double bound;
    tg_empty_pool(w);
    tg_polish polish = tg_recall(w) ? tg_run_newton(w) : TG_ASTRAY;
    tg_certainty certainty =
        polish == TG_ASTRAY ? TG_NO_BOUND : tg_certify(w, TG_ONLY_IF_TIGHT, &bound);
    tg_learn_motion(w, polish == TG_CONVERGED && certainty == TG_CERTIFIED);
    if (certainty != TG_CERTIFIED)
        certainty = tg_generate_columns(w, &bound);
    return certainty == TG_NO_BOUND ? tg_salvage(w, answer)
                                    : tg_finish(w, answer, bound, certainty);
}

/* A coefficient may be undefined where its term is off. */
TG_HOT int tg_terms_are_defined(const tg_workspace *w)
{
    int defined = 1;
    TG_FOR (int s = 0; s < TG_SIZE(w, SUMS); s++) {
        const tg_sum *sum = &TG_MODEL(w)->sums[s];
        TG_FOR (int i = 0; i < sum->term_count; i++) {
            int name = TG_MODEL(w)->terms[sum->terms + i].coefficient;
            if (name >= TG_FIRST_INPUT && w->layout.extent[sum->span].end > 0)
                defined &= tg_is_finite(*tg_numbers(w, name));
        }
    }
    return defined;
}

/* All that the params change, in the order in which it can be known. */
TG_SHARED tg_status tg_set_up(tg_workspace *w)
{
    tg_status status = tg_lay_out(w);
    if (status != TG_OPTIMAL)
        return status;
#ifdef TG_FIXED_ROWS
    tg_fixed_place_inputs(w, w->given.input);
#else
    w->place_inputs(w, w->formulas);
#endif
    status = !TG_HAS(MOVING_TERMS) || tg_terms_are_defined(w) ? tg_read_rows(w) : TG_BAD_PARAMETER;
#if TG_HAS(KERNELS)
    status = status == TG_OPTIMAL ? tg_place_kernels(w) : status;
#endif
#if TG_HAS(TABLES)
    status = status == TG_OPTIMAL ? tg_place_tables(w) : status;
#endif
    if (status != TG_OPTIMAL)
        return status;
    tg_set_ends(w);
    return w->ends.outlook.contradicted ? TG_INFEASIBLE : TG_OPTIMAL;
}

/* Maximizes the last row. The bound is an upper one, whatever the user's sense. */
TG_SHARED tg_status tg_maximize(tg_workspace *w, tg_answer *answer)
{
    tg_status status = tg_set_up(w);
    if (status != TG_OPTIMAL) {
        tg_clear_answer(w, answer);
        return status;
    }
    tg_outlook outlook = w->ends.outlook;
#if TG_HAS(ESCAPES)
    if (outlook.unbounded_at != TG_NONE)
        status = tg_confirm_unbounded(w, (tg_end)outlook.unbounded_at, answer);
    else
#endif
        status = tg_optimize(w, answer);
    if (!outlook.loose || status == TG_INFEASIBLE)
        return status;
    answer->gap = INFINITY;
    return TG_INEXACT;
}
