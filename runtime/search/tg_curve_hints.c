/* What kernels and tables add to a column, and tell the search about where to look. */
#include "tg_terms.h"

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

#if TG_HAS(FITS)
TG_SHARED double tg_longest_length(const tg_instance *in)
{
    double length = tg_typical_length(in);
    for (int j = 0; j < TG_ROWS(in); j++)
        length = tg_larger(length, tg_smaller(tg_row_length(in, j), 1e6 * length));
    return length;
}
#endif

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

/* Adds the curves, divided by 2^exponent, with derivatives by lengths of `length`. */
TG_SHARED void tg_add_curves(const tg_workspace *w, tg_point at, int exponent, double length,
                             double *column)
{
    TG_FOR_FEW (int i = 0; i < TG_SIZE(w, CURVES); i++) {
        int row = tg_curve_row(w->in, i);
        tg_jet jet =
            tg_is_ignored(w, row) ? (tg_jet){0, 0, 0} : tg_curve_jet(w->in, i, at, exponent);
        tg_add_to_row(w->in, column, row,
                      (tg_jet){jet.value, jet.slope * length, jet.bend * length * length});
    }
}

/* Far up an exponential, a tail is no different from mass that escapes, which is easier to prove.
 */
TG_SHARED int tg_is_far_limit(const tg_workspace *w, tg_point point)
{
    int end = 2 * tg_side_of_point(w, point);
    int is_same = point.piece >= 0 && end < TG_ENDS(w) && w->ends.outlook.has_limit[end];
    for (int j = 0; is_same && j <= TG_ROWS(w); j++) {
        double limit = w->ends.column[end * TG_STRIDE(w) + j];
        is_same = fabs(w->scratch.column[j] - limit) <= 4 * DBL_EPSILON * fabs(limit) + 1e-250;
    }
    return is_same && w->scratch.column[TG_GUIDE(w)->mass_row] == 0;
}

TG_SHARED double tg_objective_curves_size(const tg_workspace *w, tg_point point, int exponent)
{
    double size = 0;
    for (int i = 0; i < TG_SIZE(w, CURVES); i++)
        if (tg_curve_row(w->in, i) == TG_ROWS(w))
            size += tg_curve_size(w->in, i, point, exponent);
    return size;
}

#if TG_HAS(KERNELS)
/* The base-2 logarithm of the largest kernel, if that is over `least`. */
TG_SHARED double tg_kernels_exponent(const tg_workspace *w, tg_point point, double least)
{
    for (int i = 0; i < TG_SIZE(w, KERNELS); i++)
        if (!w->rows.ignored[tg_curve_row(w->in, i)])
            least = tg_larger(least, tg_kernel_log_reach(w->in, i, point) / TG_LN2);
    return least;
}
#endif

#if TG_HAS(TABLES)
TG_SHARED void tg_seed_tables(tg_workspace *w, int side)
{
    for (int i = 0; i < TG_SIZE(w, TABLES); i++) {
        if (tg_side_of_cut(w->in, TG_MODEL(w)->tables[i].origin) != side)
            continue;
        for (int k = 1; k <= TG_TABLE_SEEDS; k++) {
            double share = k * k / (1.0 + TG_TABLE_SEEDS * TG_TABLE_SEEDS);
            tg_seed_length(w, tg_first_piece(w->in, side), tg_table_length(w->in, i, share));
        }
    }
}
#endif
