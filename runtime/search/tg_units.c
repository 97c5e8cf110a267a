/* The unit of each row, in which the search's tolerances mean the same for all: the size of its
 * bounds, unless tg_resize.c knows better. */
#include "tg_search.h"

/* A bound that looks like a stand-in for infinity is passed over. */
TG_SHARED tg_scale tg_scale_row(const tg_number *low, const tg_number *high)
{
    double of_low = low ? fabs(low->value) : 0, of_high = high ? fabs(high->value) : 0;
    double size = tg_larger(of_low, of_high), other = tg_smaller(of_low, of_high);
    size = size > 1e4 * other && size * other > 1 ? other : size;
    tg_scale scale;
    scale.unit = size > 1e-300 ? 1 / size : 1;
    scale.high = high ? high->value * scale.unit : INFINITY;
    scale.low = low ? tg_smaller(low->value * scale.unit, scale.high) : -INFINITY;
    return scale;
}

/* NULL if there is none, or if an infinite param has taken it away. */
TG_HOT const tg_number *tg_bound_of(const tg_instance *in, int name)
{
    return name == TG_NONE || fabs(tg_numbers(in, name)->value) >= TG_NO_BOUND_FROM
               ? NULL
               : tg_numbers(in, name);
}

TG_SHARED tg_scale tg_scale_of(const tg_instance *in, int row)
{
    tg_bounds own = TG_MODEL(in)->bounds[row];
    return TG_GUIDE(in)->rows[row].scale.unit != 0
               ? TG_GUIDE(in)->rows[row].scale
               : tg_scale_row(tg_bound_of(in, own.low), tg_bound_of(in, own.high));
}

TG_SHARED void tg_read_rows(tg_workspace *w)
{
    w->rows.unit[TG_ROWS(w)] = 1;
    w->rows.ignored[TG_ROWS(w)] = w->rows.ignored_count = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        tg_scale scale = TG_GUIDE(w)->rows[j].scale;
        scale = scale.unit != 0 ? scale : tg_scale_of(w->in, j);
        w->rows.unit[j] = scale.unit;
        w->rows.low[j] = scale.low;
        w->rows.high[j] = scale.high;
        w->rows.ignored[j] = w->rows.forbids[j] = 0;
    }
    TG_FOR (int z = 0; z < TG_SIZE(w, FORBIDDING_ZONES); z++) {
        tg_forbidding zone = TG_GUIDE(w)->forbidding[z];
        w->rows.forbids[zone.row] |= w->in->extent[zone.span].end > 0;
    }
}

/* Dropping a constraint can only raise the bound. */
TG_SHARED void tg_ignore_row(tg_workspace *w, int row)
{
    w->rows.ignored[row] = 1;
    w->rows.ignored_count++;
    w->rows.unit[row] = 1;
    if (row < TG_ROWS(w)) {
        w->rows.low[row] = -INFINITY;
        w->rows.high[row] = INFINITY;
    }
}
