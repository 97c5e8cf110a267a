/* The unit of each row, in which the search's tolerances mean the same for all: the size of its
 * bounds, unless tg_resize.c knows better. */
#include "tg_search.h"

TG_SHARED void tg_read_rows(tg_workspace *w)
{
    w->rows.unit[TG_ROWS(w)] = 1;
    w->rows.ignored[TG_ROWS(w)] = w->rows.ignored_count = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        tg_scale scale = TG_GUIDE(w)->rows[j].scale;
#if TG_HAS(MOVING_ROWS)
        scale = scale.unit != 0 ? scale : tg_scale_of(w->in, j);
#endif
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
