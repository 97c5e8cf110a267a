/* What kernels and tables tell the search about where to look. */
#include "tg_search.h"

/* `length` is what the cuts and the polynomials suggest, or 0. */
TG_SHARED double tg_length_of_curves(const tg_instance *in, double length)
{
#if TG_HAS(TABLES)
    for (int i = 0; i < TG_SIZE(in, TABLES); i++)
        length = length > 1e-3 * tg_table_length(in, i, 0.2) ? length : tg_table_length(in, i, 0.2);
#endif
#if TG_HAS(KERNELS)
    for (int i = 0; i < TG_SIZE(in, KERNELS) && !(length > 0); i++) {
        const tg_kernel *k = &in->curves.kernel[i];
        double speed = k->kind == TG_KERNEL_EXP ? fabs(k->rate.value) + k->frequency : 0;
        if (in->extent[TG_MODEL(in)->kernels[i].span].end > 0)
            length = speed > 0 ? 1 / speed : fabs(k->shift);
    }
#endif
    return length;
}

TG_SHARED double tg_longest_length(const tg_instance *in)
{
    double length = tg_typical_length(in);
    for (int j = 0; j < TG_ROWS(in); j++)
        length = tg_larger(length, tg_smaller(tg_row_length(in, j), 1e6 * length));
    return length;
}

TG_SHARED void tg_mark_opaque(tg_workspace *w)
{
#if TG_HAS(TABLES)
    for (int p = 0; TG_SIZE(w, TABLES) > 0 && p < tg_piece_count(w->in); p++) {
        w->piece[p].opaque = 0;
        for (int i = 0; i < TG_SIZE(w, TABLES); i++) {
            const tg_table *table = &TG_MODEL(w)->tables[i];
            if (table->opaque != TG_NONE && !w->rows.ignored[table->row])
                w->piece[p].opaque |=
                    tg_covers(w->in, table->opaque, p) || tg_is_past(w->in, table->opaque, p);
        }
    }
#endif
    (void)w;
}
