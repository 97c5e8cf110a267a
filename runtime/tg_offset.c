/* An objective that is a mean plus a number. The tail's mass is not fixed, so no function of x can
 * stand for that number. */
#include "tg_internal.h"

#define TG_FINEST_TOLERANCE 1e-14

static void tg_add_offset(tg_answer *answer, tg_number offset)
{
    if (!isfinite(answer->bound))
        return;
    tg_number sum = tg_add(tg_make(answer->bound, 0, 0), offset);
    answer->bound = tg_round_up(sum);
    answer->gap += fabs(answer->bound - sum.value) + tg_radius(sum);
}

TG_SHARED tg_status tg_maximize_with_offset(tg_workspace *w, tg_answer *answer)
{
    tg_number offset = *tg_numbers(w, TG_MODEL(w)->offset);
    if (!tg_is_finite(offset)) {
        tg_clear_answer(w, answer);
        return TG_BAD_PARAMETER;
    }
    tg_status status = tg_maximize_in_any_order(w, answer);
    /* Where the two cancel, the tolerance on the sum is a finer one on the mean. */
    double allowed = w->given.tolerance * fabs(answer->bound + offset.value);
    int has_time = w->work < w->given.max_work / 8;
    if (status == TG_OPTIMAL && answer->gap > allowed && fabs(answer->bound) > answer->gap &&
        has_time) {
        w->given.tolerance = tg_larger(0.5 * allowed / fabs(answer->bound), TG_FINEST_TOLERANCE);
        status = tg_maximize_in_any_order(w, answer);
    }
    tg_add_offset(answer, offset);
    return status;
}
