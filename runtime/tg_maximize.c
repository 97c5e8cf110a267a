/* The generalized linear program: Newton's method from the last solution and, where that fails,
 * column generation. Only the global check, within tg_certify, ends either. */
#include "tg_curves.h"

enum { TG_MOST_REFITS = 3 };

TG_SHARED void tg_clear_answer(const tg_workspace *w, tg_answer *answer)
{
    (void)w;
    answer->bound = answer->gap = INFINITY;
    answer->atom_count = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        answer->multipliers[j] = answer->dual[j] = 0;
}

static tg_status tg_finish(tg_workspace *w, tg_answer *answer, double bound)
{
    if (!w->candidate.feasible) {
        tg_clear_answer(w, answer);
        tg_keep_dual(w, answer, -INFINITY);
        return TG_INFEASIBLE;
    }
    tg_keep_dual(w, answer, bound);
    tg_report_candidate(w, answer);
    answer->gap = fabs(bound - w->candidate.value);
    w->candidate.is_warm = 1;
    return TG_OPTIMAL;
}

/* For tg_salvage, should it come to that. */
static void tg_keep_prices(tg_workspace *w, int set)
{
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        w->certifier.kept[set * TG_ROWS(w) + j] = w->candidate.price[j];
    w->certifier.kept_count = set + 1;
}

/* Polishes the master's solution. If that does not end the solve, the pool gets what was learnt. */
static int tg_polish_basis(tg_workspace *w, double *bound, int *added)
{
    tg_candidate_from_basis(w);
    tg_keep_prices(w, 1);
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

/* Returns TG_NO_BOUND if it runs out of work or of columns. Unless it is certified, the candidate
 * is then the master's solution. */
static tg_certainty tg_generate_columns(tg_workspace *w, double *bound)
{
    tg_seed_pool(w);
    for (int round = 1; round <= tg_most_rounds(w) && !tg_out_of_work(w); round++) {
        int is_solved = tg_solve_master(w), added = 0;
        if (is_solved && tg_polish_basis(w, bound, &added))
            return TG_CERTIFIED;
        added += tg_propose_near_basis(w);
        tg_candidate_from_basis(w);
        if (added > 0 && round % TG_LOCAL_ROUNDS != 0)
            continue;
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

/* `answer` may hold a bound from an earlier try, which stays unless this one does better. */
static tg_status tg_optimize(tg_workspace *w, tg_answer *answer)
{
    double bound;
    long reserve = tg_reserve(w);
    w->given.max_work -= reserve;
    tg_empty_pool(w);
    int has_start = tg_recall(w);
    tg_keep_prices(w, 0);
    tg_polish polish = has_start ? tg_run_newton(w) : TG_ASTRAY;
    tg_certainty certainty =
        polish == TG_ASTRAY ? TG_NO_BOUND : tg_certify(w, TG_ONLY_IF_TIGHT, &bound);
    tg_learn_motion(w, polish == TG_CONVERGED && certainty == TG_CERTIFIED);
    if (certainty != TG_CERTIFIED && !tg_out_of_work(w)) {
        certainty = tg_generate_columns(w, &bound);
    } else if (certainty != TG_CERTIFIED) {
        w->candidate.feasible = w->candidate.is_warm = polish != TG_ASTRAY;
        w->candidate.count *= w->candidate.feasible;
        if (w->candidate.feasible)
            tg_keep_prices(w, 1);
    }
    w->given.max_work += reserve;
    if (certainty == TG_CERTIFIED)
        return tg_finish(w, answer, bound);
    if (!(answer->bound <= DBL_MAX))
        tg_clear_answer(w, answer);
    if (certainty == TG_LOOSE && bound < answer->bound)
        tg_keep_dual(w, answer, bound);
    return tg_salvage(w, answer);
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
TG_SHARED tg_status tg_place_rows(tg_workspace *w)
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
    return status;
}

TG_SHARED tg_status tg_set_up(tg_workspace *w)
{
#if TG_HAS(FITS)
    tg_status status = TG_SIZE(w, FITS) > 0 ? tg_place_and_fit(w) : tg_place_rows(w);
#else
    tg_status status = tg_place_rows(w);
#endif
    if (status != TG_OPTIMAL)
        return status;
    tg_set_ends(w);
    return w->ends.outlook.contradicted ? TG_INFEASIBLE : TG_OPTIMAL;
}

TG_HOT tg_status tg_maximize_in_these_units(tg_workspace *w, tg_answer *answer)
{
#if TG_HAS(ESCAPES)
    if (w->ends.outlook.unbounded_at != TG_NONE)
        return tg_confirm_unbounded(w, (tg_end)w->ends.outlook.unbounded_at, answer);
#endif
    return tg_optimize(w, answer);
}

/* Maximizes the last row. The bound is an upper one, whatever the user's sense. */
TG_SHARED tg_status tg_maximize(tg_workspace *w, tg_answer *answer)
{
    tg_status status = tg_set_up(w);
    if (status != TG_OPTIMAL) {
        tg_clear_answer(w, answer);
        return status;
    }
    int is_sharp = !w->ends.outlook.loose;
    answer->bound = INFINITY;
    for (int refits = 0;; refits++) {
        status = tg_maximize_in_these_units(w, answer);
#if TG_HAS(LOPSIDED_ROWS)
        if (TG_SIZE(w, LOPSIDED_ROWS) > 0 && tg_refit_units(w, status)) {
            if (refits < TG_MOST_REFITS && !tg_out_of_work(w))
                continue;
            is_sharp = 0;
        }
#endif
        break;
    }
    if (is_sharp || status == TG_INFEASIBLE)
        return status;
    answer->gap = INFINITY;
    return TG_INEXACT;
}
