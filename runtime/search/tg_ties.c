/* Cuts in doubt: the certifier wants a bound for each reading of their order. */
#include "tg_search.h"

/* A cut that is known only roughly may lie far from where any reading puts it. */
static int tg_is_blurred(const tg_workspace *w)
{
    int is_blurred = 0;
    for (int c = TG_SIZE(w, SORTED_CUTS); c < TG_SIZE(w, CUTS); c++) {
        const tg_number *length = tg_numbers(w->in, TG_MODEL(w)->cuts[c].length);
        is_blurred |= length->error > 1e-12 * tg_larger(fabs(length->value), 1);
    }
    return is_blurred;
}

/* At a jump, each reading of the cuts in doubt may have another optimum. The answer is that of the
 * worst, with a gap that spans them all. `status` is that of the first. */
TG_SHARED TG_RARE tg_status tg_worst_reading(tg_workspace *w, double cut, tg_status status,
                                             tg_answer *answer)
{
    int readings = 1, worst = 0, agree = 1;
    double highest = -INFINITY, lowest = INFINITY;
    for (int reading = 0; reading < readings; reading++) {
        tg_status own = reading == 0 ? status : tg_maximize_in_reading(w, cut, reading, answer);
        for (int i = 0, needed = 3; i < w->in->doubts && i < 3; i++, needed *= 3)
            readings = needed > readings ? needed : readings;
        agree &= own == status;
        lowest = tg_smaller(lowest, answer->found.reached);
        worst = own != TG_INFEASIBLE && answer->bound > highest ? reading : worst;
        highest = own != TG_INFEASIBLE ? tg_larger(highest, answer->bound) : highest;
    }
    agree &= tg_maximize_in_reading(w, cut, worst, answer) == status;
    answer->bound = tg_larger(answer->bound, highest);
    answer->found.reached =
        tg_is_blurred(w) ? -INFINITY : tg_smaller(lowest, answer->found.reached);
    return agree && (status != TG_OPTIMAL || isfinite(answer->found.reached)) ? status : TG_INEXACT;
}
