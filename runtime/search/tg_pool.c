/* The columns that the master chooses from. */
#include "tg_search.h"

TG_SHARED int tg_is_basic(const tg_workspace *w, int column)
{
    for (int i = 0; i < w->master.basis_size; i++)
        if (w->master.basic[i] == column)
            return 1;
    return 0;
}

/* The column with least to offer at the present prices. Limit columns come first and stay. */
static TG_RARE int tg_idlest_column(const tg_workspace *w)
{
    int idlest = TG_NONE;
    double least = INFINITY;
    for (int i = 0; i < w->master.pool_count; i++) {
        double gain =
            tg_gain(w, &w->master.column[i * TG_STRIDE(w)], w->master.price, w->master.feasible);
        if (!(gain >= least) && w->master.pool[i].piece >= 0 && !tg_is_basic(w, i)) {
            least = gain;
            idlest = i;
        }
    }
    return idlest;
}

TG_SHARED int tg_find_column(const tg_workspace *w, tg_point point)
{
    for (int i = 0; i < w->master.pool_count; i++)
        if (w->master.pool[i].t == point.t && w->master.pool[i].piece == point.piece)
            return i;
    return TG_NONE;
}

/* Returns 0 if the point gives no column, or none that is new. */
TG_SHARED int tg_add_column(tg_workspace *w, tg_point point)
{
    if (tg_find_column(w, point) != TG_NONE || tg_column(w, point, 0, w->scratch.column).norm == 0)
        return 0;
#if TG_HAS(CURVES)
    if (tg_is_far_limit(w, point))
        return 0;
#endif
    int at = w->master.pool_count < TG_POOL(w) ? w->master.pool_count++ : tg_idlest_column(w);
    if (at == TG_NONE)
        return 0;
    w->predictor.known = 0;
    w->master.pool[at] = point;
    for (int j = 0; j < TG_STRIDE(w); j++)
        w->master.column[at * TG_STRIDE(w) + j] = w->scratch.column[j];
    return 1;
}

TG_SHARED void tg_seed_length(tg_workspace *w, int piece, double t)
{
    if (t > 0 && t <= DBL_MAX)
        tg_add_column(w, tg_locate(w, piece, t));
}

/* The lengths that the cuts, the rows and the tables suggest. */
TG_HOT void tg_seed_side(tg_workspace *w, int side, double length)
{
    int first = tg_first_piece(w->in, side), outer = tg_last_real(w->in, first);
    tg_seed_length(w, first, 0.4 * length);
    tg_seed_length(w, outer, 0.35 * length);
    tg_seed_length(w, outer, 1.2 * length);
    for (int j = 0; j < TG_ROWS(w); j++) {
        length = tg_row_length(w->in, j);
        tg_seed_length(w, first, 0.6 * length);
        tg_seed_length(w, first, 1.3 * length);
    }
#if TG_HAS(TABLES)
    tg_seed_tables(w, side);
#endif
}

/* Starts with the limits, the candidate's atoms, the cuts and a few more lengths. */
TG_SHARED void tg_seed_pool(tg_workspace *w)
{
    const tg_stretch *piece = w->piece;
    int last = tg_piece_count(w->in) - 1;
    w->master.pool_count = 0;
    tg_reset_basis(w);
    if (TG_IS_PARTED(w)) /* a real atom goes before the spikes that may equal it */
        tg_add_column(w, tg_point_at(TG_ORDER(w) == 0 ? 0 : last, 0));
    TG_FOR (int end = 0; end < TG_ENDS(w); end++)
        tg_add_column(w, tg_point_at(-1 - end, 0));
    for (int i = 0; i < w->candidate.count; i++)
        tg_add_column(w, tg_point_of(&w->candidate.atom[i]));
#if TG_HAS(MANY_ROWS)
    if (TG_HAS_MANY_ROWS(w))
        tg_guess_basis(w);
#endif
    for (int p = 0; p <= last; p++) {
        if (piece[p].kink)
            tg_add_column(w, tg_point_at(p, 0));
        if (p + 1 < tg_side_end(w->in, tg_side_of(w->in, p)) &&
            (TG_ORDER(w) != 1 || piece[p + 1].closed || !piece[p + 1].kink))
            tg_add_column(w, tg_point_at(p, piece[p].width));
    }
    double length = tg_typical_length(w->in);
    TG_FOR (int side = 0; side < TG_ENDS(w) / 2; side++)
        tg_seed_side(w, side, length);
}
