/* The search from start to end. It solves for the goal, and where that stays inexact it tries again
 * with the next remedy: better units, a cold start, or finer tables. The ledger keeps the best
 * bound of all the tries. */
#include "tg_search.h"

enum { TG_MOST_RESIZES = 3, TG_WORK_OF_A_TRY = 120000 };

TG_SHARED tg_reserve tg_hold_back(tg_workspace *w, int parts, long most)
{
    long left = w->work.limit - w->work.spent, share = left / parts + (left % parts > 0);
    tg_reserve reserve = {w->work.spent, most, share < most ? share : most, w->needed_work, parts};
    w->work.limit -= reserve.held;
    w->needed_work = 0;
    return reserve;
}

TG_SHARED void tg_release(tg_workspace *w, tg_reserve reserve)
{
    long used = w->needed_work > w->work.spent ? w->needed_work : w->work.spent;
    long share = (used - reserve.start) / (reserve.parts - 1) + 1;
    long needed = used + (share < reserve.most ? share : reserve.most);
    w->work.limit += reserve.held;
    w->needed_work = needed > reserve.needed ? needed : reserve.needed;
}

static tg_status tg_solve_goal(tg_workspace *w, double tolerance, tg_answer *answer)
{
    int offset = TG_MODEL(w)->offset;
    w->tolerance = tolerance;
    w->shift = offset == TG_NONE ? 0 : tg_numbers(w->in, offset)->value;
    w->enough = INFINITY;
    w->rows.is_resized = 0;
#if TG_HAS(RISK)
    if (TG_SIZE(w, RISK))
        return tg_solve_risk(w, answer);
#endif
    tg_status status = tg_maximize(w, 0, answer);
    if (offset != TG_NONE && isfinite(answer->found.reached)) {
        double rounding = 4 * TG_ROUNDOFF * (fabs(answer->found.reached) + fabs(w->shift));
        answer->found.reached += w->shift - rounding;
        answer->found.rounding =
            tg_larger(answer->found.rounding, tg_allowed_gap(w, answer->bound)) + 2 * rounding;
    }
    return status;
}

typedef struct {
    int resizes, is_warm, effort;
} tg_remedies;

/* Returns 0 if there is none left. */
static TG_RARE int tg_escalate(tg_workspace *w, tg_remedies *tried, double tolerance)
{
    int helps = TG_HAS(UNSIZED_ROWS) && w->rows.is_resized ? tried->resizes++ < TG_MOST_RESIZES
                                                           : tried->is_warm;
#if TG_HAS(FITS)
    if (!helps && TG_SIZE(w, FITS) > 0 && w->in->programs.is_used && ++tried->effort < TG_EFFORTS) {
        tg_refit(w->ledger, tried->effort, tolerance);
        return 1;
    }
#endif
    (void)tolerance;
    if (helps)
        tried->is_warm = w->candidate.is_warm = 0;
    return helps;
}

TG_SHARED void tg_search(tg_workspace *w, double tolerance, tg_answer *answer)
{
    tg_remedies tried = {0, w->candidate.is_warm == 1, 0};
    tg_status status;
    long limit = w->work.limit;
    w->needed_work = 0;
    for (int j = 0; TG_SIZE(w, UNSIZED_ROWS) > 0 && j < TG_ROWS(w); j++)
        w->rows.resize[j] = 1;
    do {
        int is_last = !tried.is_warm && (TG_SIZE(w, FITS) == 0 || tried.effort == 2);
        if (!is_last && limit - w->work.spent > TG_WORK_OF_A_TRY)
            w->work.limit = w->work.spent + TG_WORK_OF_A_TRY;
        status = tg_solve_goal(w, tolerance, answer);
        w->work.limit = limit;
    } while (status == TG_INEXACT && !tg_lacks_work(w) && tg_escalate(w, &tried, tolerance));
#if TG_HAS(ESCAPES)
    int holds = TG_GUIDE(w)->unbounded_holds;
    if (status == TG_UNBOUNDED && holds != TG_NONE &&
        !tg_is_above(*tg_numbers(w->in, holds), tg_exact(0), 0))
        tg_clear_answer(w, answer);
    else if (answer->found.reached > -INFINITY && !tg_has_room_to_escape(w))
        answer->found.reached = -INFINITY;
#endif
#if TG_HAS(ORIENTED)
    if (TG_SIZE(w, ORIENTED))
        tg_orient_answer(w, answer);
#endif
    long needed = w->needed_work > w->work.spent ? w->needed_work : w->work.spent;
    w->needed_work = needed < limit ? needed : limit;
}
