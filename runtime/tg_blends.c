/* The generator may take multiples of equality rows off other rows. Callers know only their own. */
#include "tg_internal.h"

TG_SHARED void tg_unblend_prices(const tg_workspace *w, tg_answer *answer)
{
    for (int i = TG_SIZE(w, BLENDS) - 1; i >= 0; i--) {
        const tg_blend *blend = &TG_MODEL(w)->blends[i];
        double factor = tg_numbers(w, blend->factor)->value;
        if (answer->dual[blend->row] != 0)
            answer->dual[blend->from] -= factor * answer->dual[blend->row];
        if (answer->multipliers[blend->row] != 0)
            answer->multipliers[blend->from] -= factor * answer->multipliers[blend->row];
    }
}
