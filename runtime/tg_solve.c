#include "tg_internal.h"

#define TG_DEFAULT_TOLERANCE 1e-9
#define TG_DEFAULT_WORK 400000L

TG_SHARED tg_status tg_maximize_in_any_order(tg_workspace *w, tg_answer *answer)
{
    w->layout.reading = 0;
    tg_status status = tg_maximize(w, answer);
    if (w->layout.doubts == 0)
        return status;
#if TG_HAS(TIES)
    return tg_worst_reading(w, status, answer);
#else
    tg_clear_answer(w, answer);
    return TG_INEXACT;
#endif
}

TG_SHARED tg_status tg_solve_goal(tg_workspace *w, tg_answer *answer)
{
#if TG_HAS(RISK)
    if (TG_SIZE(w, RISK))
        return tg_solve_risk(w, answer);
#endif
#if TG_HAS(OFFSET)
    if (TG_SIZE(w, OFFSET))
        return tg_maximize_with_offset(w, answer);
#endif
    return tg_maximize_in_any_order(w, answer);
}

TG_SHARED void tg_begin_work(tg_workspace *w, const tg_options *options)
{
    w->given.tolerance =
        options && options->tolerance > 0 ? options->tolerance : TG_DEFAULT_TOLERANCE;
    w->given.max_work = options && options->max_work > 0 ? options->max_work : TG_DEFAULT_WORK;
    w->work = 0;
}

TG_SHARED tg_status tg_solve(tg_workspace *w, const tg_options *options, tg_answer *answer)
{
    double tolerance = options ? options->tolerance : 0;
    long max_work = options ? options->max_work : 0;
    tg_status status = TG_BAD_PARAMETER;
    if (TG_SIZE(w, SEARCHES) == 0)
        tg_begin_work(w, options);
    answer->cut = 0;
    if (!(tolerance >= 0 && tolerance < 1) || max_work < 0 ||
        !tg_is_finite(*tg_numbers(w, TG_MODEL(w)->threshold)))
        tg_clear_answer(w, answer);
#if TG_HAS(FITS)
    else if (TG_SIZE(w, FITS) > 0)
        status = tg_solve_and_refit(w, answer);
#endif
    else
        status = tg_solve_goal(w, answer);
#if TG_HAS(ESCAPES)
    if (TG_SIZE(w, ESCAPES) && (status == TG_OPTIMAL || status == TG_UNBOUNDED))
        status = tg_confirm_room(w, status, answer);
#endif
    if (status == TG_UNBOUNDED && TG_MODEL(w)->unbounded_holds != TG_NONE &&
        !tg_is_above(*tg_numbers(w, TG_MODEL(w)->unbounded_holds), tg_exact(0), 0)) {
        status = TG_INEXACT;
        tg_clear_answer(w, answer);
    }
    if (status == TG_BAD_PARAMETER || status == TG_INFEASIBLE)
        answer->bound = answer->gap = NAN;
    answer->bound = TG_MODEL(w)->sense * answer->bound + 0.0;
#if TG_HAS(SIDES)
    if (TG_SIZE(w, SIDES) > 0)
        tg_orient_answer(w, answer);
#endif
#if TG_HAS(BLENDS)
    tg_unblend_prices(w, answer);
#endif
    answer->work = w->work;
    return status;
}
