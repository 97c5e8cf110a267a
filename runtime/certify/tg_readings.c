/* Two cuts that doubles cannot tell apart may lie in either order, or coincide. A bound must hold
 * in every such reading, so the ledger keeps the best for each, at the cut in hand. */
#include "tg_ledger.h"

/* Notes how many readings the layout just made shows there to be. Returns 0 if there are too many,
 * or if this is none of them. */
TG_SHARED int tg_count_readings(tg_ledger *ledger, double cut)
{
    int needed = 1;
    ledger->readings = cut == ledger->cut ? ledger->readings : 0;
    for (int i = 0; i < ledger->instance->doubts && needed <= TG_MOST_READINGS; i++)
        needed *= 3;
    while (ledger->readings < needed && ledger->readings < TG_MOST_READINGS)
        ledger->by_reading[ledger->readings++] = INFINITY;
    return needed <= TG_MOST_READINGS && ledger->instance->reading < ledger->readings;
}

/* Enters a bound for the present reading, and returns one for all. */
TG_SHARED double tg_worst_of_readings(tg_ledger *ledger, double bound)
{
    double *own = &ledger->by_reading[ledger->instance->reading], worst = -INFINITY;
    *own = tg_smaller(bound, *own);
    for (int r = 0; r < ledger->readings; r++)
        worst = tg_larger(worst, ledger->by_reading[r]);
    return worst;
}
