/* What the params must meet beside their ranges: the zones, and the order of each row's bounds. */
#include "tg_ledger.h"
#include "tg_zones.h"

TG_HOT tg_status tg_apply_zone(tg_instance *in, tg_zone zone)
{
    tg_extent extent = in->extent[zone.span];
    if (extent.end == 0 || (zone.unless != TG_NONE && tg_is_finite(*tg_numbers(in, zone.unless))))
        return TG_OPTIMAL;
    if (zone.kind != TG_FORBIDDEN)
        return zone.kind == TG_UNDEFINED ? TG_BAD_PARAMETER : TG_INEXACT;
    for (int p = extent.first; p < extent.end; p++)
        in->piece[p].closed = 1;
    return TG_OPTIMAL;
}

TG_HOT int tg_bounds_cross(const tg_instance *in)
{
    int cross = 0;
    TG_FOR_POWERS (int j = 0; j < TG_SIZE(in, ROWS); j++) {
        tg_bounds own = TG_MODEL(in)->bounds[j];
        if (own.low != TG_NONE && own.high != TG_NONE && own.low != own.high)
            cross |= tg_compare(*tg_numbers(in, own.low), *tg_numbers(in, own.high)) == TG_ABOVE;
    }
    return cross;
}

/* The zones with a number come last, since formulas that do not hold may have no value. */
TG_SHARED tg_status tg_apply_conditions(tg_instance *in)
{
    tg_status worst = TG_OPTIMAL;
    TG_FOR_POWERS (int z = 0; z < TG_SIZE(in, ZONES); z++) {
        tg_zone zone = TG_MODEL(in)->zones[z];
        if (zone.unless != TG_NONE && worst != TG_OPTIMAL)
            break;
        tg_status status = tg_apply_zone(in, zone);
        worst = status > worst ? status : worst;
    }
    return worst == TG_OPTIMAL && tg_bounds_cross(in) ? TG_INFEASIBLE : worst;
}
