/* Cheap local searches for columns with a gain at the master's prices. They never end a solve. */
#include "tg_search.h"

static double tg_gain_at(tg_workspace *w, tg_point point)
{
    return tg_column(w, point, 0, w->scratch.column).norm > 0
               ? tg_gain(w, w->scratch.column, w->master.price, w->master.feasible)
               : -INFINITY;
}

/* The point at `factor` times the length, stopped at any kink on the way. */
static tg_point tg_moved(const tg_workspace *w, tg_point from, double factor)
{
    const tg_stretch *piece = &w->piece[from.piece];
    double t = from.t + (factor - 1) * tg_length(w, from);
    if (t < 0 && piece->kink)
        return tg_point_at(from.piece, from.t > 0 && from.piece > tg_first_beside(w->in, from.piece)
                                           ? 0
                                           : from.t / 2);
    if (t > piece->width && (piece[1].kink || piece[1].closed))
        return tg_point_at(from.piece, piece->width);
    return tg_locate(w, from.piece, t);
}

/* One Newton step uphill in the gain, shortened until it helps and lengthened while it does. */
static double tg_climb(tg_workspace *w, tg_point *point)
{
    if (tg_column(w, *point, 1, w->scratch.column).norm == 0)
        return -INFINITY;
    double gain = tg_gain(w, w->scratch.column, w->master.price, w->master.feasible);
    double slope =
        tg_gain(w, w->scratch.column + TG_STRIDE(w), w->master.price, w->master.feasible);
    double bend =
        tg_gain(w, w->scratch.column + 2 * TG_STRIDE(w), w->master.price, w->master.feasible);
    double move = bend < 0 ? -slope / bend : slope > 0 ? 1 : -1;
    int is_bold = !(move > -0.4 && move < 0.8);
    if (!(fabs(slope) > 0) || (!is_bold && !(0.5 * slope * move > tg_least_gain(w))))
        return gain;
    double factor = is_bold ? (slope > 0 ? 2 : 0.5) : 1 + move;
    tg_point from = *point;
    for (int tries = 0, helped = 0; tries < 12; tries++) {
        tg_point next = tg_moved(w, from, factor);
        double next_gain = tg_gain_at(w, next);
        if (next_gain > gain + (helped ? 0.02 * fabs(gain) : 0)) {
            gain = next_gain;
            *point = next;
            helped = 1;
            if (!is_bold || !(factor > 1e-10 && factor < 1e10))
                break;
            factor *= factor;
        } else if (helped) {
            break;
        } else {
            is_bold = 0;
            factor = 1 + 0.3 * (factor - 1);
        }
    }
    return gain;
}

/* Adds the column in any case, and returns whether the master will want it. */
TG_SHARED int tg_offer_column(tg_workspace *w, tg_point point)
{
    return tg_add_column(w, point) &&
           tg_gain(w, w->scratch.column, w->master.price, w->master.feasible) > tg_least_gain(w);
}

TG_SHARED int tg_propose_from(tg_workspace *w, tg_point point)
{
    double gain = tg_climb(w, &point);
    if (!(gain > -INFINITY))
        gain = tg_gain_at(w, point); /* a power may have no derivative here */
    return gain > 2 * tg_least_gain(w) && tg_add_column(w, point);
}

/* The dual function is zero at each basic column, so unless it is flat it dips just beside it. */
TG_SHARED int tg_propose_near_basis(tg_workspace *w)
{
    int added = 0;
    for (int i = 0; i < w->master.basis_size; i++) {
        tg_point point = w->master.pool[w->master.basic[i]];
        if (point.piece >= 0 && w->piece[point.piece].width > 0)
            added += tg_propose_from(w, point);
    }
    return added;
}
