/* Two cuts that doubles cannot tell apart may lie in either order, or coincide, and at a jump that
 * changes the answer. So each reading is solved, and the bound holds for all of them. */
#include "tg_internal.h"

enum { TG_MOST_DOUBTS = 3 };

TG_SHARED TG_RARE tg_status tg_worst_reading(tg_workspace *w, tg_status first, tg_answer *answer)
{
    int readings = 1, worst = 0, agree = 1;
    double highest = -INFINITY, lowest = INFINITY;
    for (int reading = 0; reading < readings; reading++) {
        w->layout.reading = reading;
        tg_status status = reading == 0 ? first : tg_maximize(w, answer);
        if (status == TG_BAD_PARAMETER)
            return status;
        if (w->layout.doubts > TG_MOST_DOUBTS) {
            tg_clear_answer(w, answer);
            return TG_INEXACT;
        }
        int needed = 1;
        for (int i = 0; i < w->layout.doubts; i++)
            needed *= 3;
        readings = needed > readings ? needed : readings;
        agree &= status == first;
        double bound = status == TG_INFEASIBLE ? -INFINITY : answer->bound;
        int is_sharp = answer->gap <= DBL_MAX && !w->layout.is_blurred;
        lowest = tg_smaller(lowest, is_sharp ? bound - answer->gap : -INFINITY);
        worst = bound > highest ? reading : worst;
        highest = tg_larger(highest, bound);
    }
    w->layout.reading = worst;
    tg_status status = tg_maximize(w, answer);
    if (agree && status == first && (status == TG_INFEASIBLE || status == TG_UNBOUNDED))
        return status;
    double own_gap = answer->gap;
    answer->bound = tg_larger(answer->bound, highest);
    answer->gap = answer->bound - lowest;
    int is_tight = answer->gap <= tg_larger(w->given.tolerance * fabs(highest), 2 * own_gap);
    return agree && status == TG_OPTIMAL && first == TG_OPTIMAL && is_tight ? TG_OPTIMAL
                                                                            : TG_INEXACT;
}
