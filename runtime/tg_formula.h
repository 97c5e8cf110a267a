/* What the formulas of a problem are written in: where a point and a span lie among the pieces. */
#ifndef TG_FORMULA_H
#define TG_FORMULA_H

#include "tg_unroll.h"
#include "tg_workspace.h"

/* A row's value at one length, and its first two derivatives there. */
typedef struct {
    double value, slope, bend;
} tg_jet;

/* The true distance lies within `doubt`, and a rounding or two, of `value`. */
typedef struct {
    double value, doubt;
} tg_distance;

TG_HOT const tg_number *tg_numbers(const tg_workspace *w, int name)
{
    return name >= TG_FIRST_INPUT ? &w->given.input[name - TG_FIRST_INPUT]
                                  : &TG_MODEL(w)->constants[name];
}

/* With one side, all that asks about sides comes to a constant. */
#if TG_HAS(SIDES)
#define TG_BY_SIDE(w, array, side, alone) (TG_IS_PARTED(w) ? (w)->sides.array[side] : (alone))
#else
#define TG_BY_SIDE(w, array, side, alone) ((void)(side), (alone))
#endif

TG_HOT int tg_side_of_cut(const tg_workspace *w, int cut)
{
    return TG_IS_PARTED(w) ? TG_MODEL(w)->cut_sides[cut] : 0;
}

TG_HOT int tg_side_of(const tg_workspace *w, int piece)
{
    return TG_IS_PARTED(w) ? tg_side_of_cut(w, w->layout.piece[piece].cut) : 0;
}

/* The pieces of a side run from this one up to that. */
TG_HOT int tg_side_start(const tg_workspace *w, int side)
{
    (void)w;
    return TG_BY_SIDE(w, start, side, 0);
}

TG_HOT int tg_side_end(const tg_workspace *w, int side)
{
    return TG_BY_SIDE(w, start, side + 1, w->layout.piece_count);
}

/* The piece of a side that starts at the threshold and has a width. */
TG_HOT int tg_first_piece(const tg_workspace *w, int side)
{
    return tg_side_start(w, side) + (TG_ORDER(w) == 0);
}

/* The same, and the last piece that does not start at a seam, on the side of some piece. */
TG_HOT int tg_first_beside(const tg_workspace *w, int piece)
{
    return tg_first_piece(w, tg_side_of(w, piece));
}

TG_HOT int tg_last_real(const tg_workspace *w, int piece)
{
    return TG_BY_SIDE(w, last_real, tg_side_of(w, piece), w->layout.last_real);
}

TG_HOT int tg_is_mode(const tg_workspace *w, int piece)
{
    return TG_SIZE(w, SIDES) > TG_MODE_SIDE && piece == w->layout.piece_count - 1;
}

TG_HOT int tg_is_everywhere(const tg_workspace *w, int span)
{
    (void)w;
    return span == 0 && !TG_IS_PARTED(w);
}

TG_HOT int tg_covers(const tg_workspace *w, int span, int piece)
{
    return tg_is_everywhere(w, span) ||
           (piece >= w->layout.extent[span].first && piece < w->layout.extent[span].end);
}

/* Whether the piece lies past a span that is not empty. */
TG_HOT int tg_is_past(const tg_workspace *w, int span, int piece)
{
    return piece >= w->layout.extent[span].end && w->layout.extent[span].end > 0 &&
           tg_side_of(w, piece) == tg_side_of(w, w->layout.extent[span].first);
}

/* Whether the span goes on to infinity; and whether it is neither that nor empty. */
TG_HOT int tg_is_endless(const tg_workspace *w, int span)
{
    return w->layout.extent[span].end ==
           tg_side_end(w, tg_side_of(w, w->layout.extent[span].first));
}

TG_HOT int tg_has_end(const tg_workspace *w, int span)
{
    return w->layout.extent[span].end > 0 && !tg_is_endless(w, span);
}

/* From the start of one piece to that of a later one, in yards. */
TG_HOT tg_distance tg_between(const tg_workspace *w, int first, int second)
{
    const tg_piece *a = &w->layout.piece[first], *b = &w->layout.piece[second];
    tg_distance d = {0, 0};
    if (a->cut == b->cut)
        return d;
    d.value = (b->start - a->start) + (b->rest - a->rest);
    d.doubt = a->error + b->error;
    if (!(d.value > d.doubt)) /* only their order is known */
        d.value = d.doubt = 0.501 * (tg_larger(d.value, 0) + d.doubt) + TG_TINY;
    return d;
}

/* The v of a point in a span. */
TG_HOT double tg_into(const tg_workspace *w, int span, tg_point at)
{
    const tg_piece *piece = &w->layout.piece[at.piece];
    if (tg_is_everywhere(w, span))
        return piece->start + at.t;
    const tg_piece *first = &w->layout.piece[w->layout.extent[span].first];
    return ((piece->start - first->start) + (piece->rest - first->rest)) + at.t;
}

/* ---- For the inputs that depend on where the cuts fall. Each is 0 for an empty span. ---- */

TG_HOT tg_number tg_width_in_yards(const tg_workspace *w, int span)
{
    tg_extent extent = w->layout.extent[span];
    if (!tg_has_end(w, span))
        return tg_make(0, 0, 0);
    tg_distance d = tg_between(w, extent.first, extent.end);
    return tg_make(d.value, 0, d.doubt + DBL_EPSILON * d.value);
}

TG_HOT tg_number tg_width(const tg_workspace *w, int span)
{
    tg_number width = tg_width_in_yards(w, span);
    if (w->layout.yard != 0)
        width = tg_times(width, tg_make(ldexp(1, w->layout.yard), 0, 0));
    return width;
}

/* How far past a cut the span starts. */
TG_HOT tg_number tg_start_past(const tg_workspace *w, int span, int cut)
{
    int first = w->layout.piece[w->layout.extent[span].first].cut;
    if (w->layout.extent[span].end == 0 || w->layout.place[first] == w->layout.place[cut])
        return tg_make(0, 0, 0);
    return tg_sub(*tg_numbers(w, TG_MODEL(w)->cuts[first].length),
                  *tg_numbers(w, TG_MODEL(w)->cuts[cut].length));
}

/* 1 if the span holds the lengths just past 0. */
TG_HOT tg_number tg_at_threshold(const tg_workspace *w, int span)
{
    return tg_constant(tg_covers(w, span, tg_first_beside(w, w->layout.extent[span].first)), 0, 0,
                       1);
}

#if TG_HAS(SEARCHES)
/* Fills the search's places for crossings, in order, with the spare ones first and below the
 * threshold. One more number gets the sign after the last, or 0 if the search fails. */
TG_SHARED void tg_find_crossings(tg_workspace *w, int index, tg_number *found);
#endif

/* ---- A kernel or a table at a point, divided by 2^exponent. ---- */

#if TG_HAS(KERNELS)
TG_SHARED tg_jet tg_kernel_jet(const tg_workspace *w, int kernel, tg_point at, int exponent);
#endif
#if TG_HAS(TABLES)
TG_SHARED tg_jet tg_table_jet(const tg_workspace *w, int table, tg_point at, int exponent);
#endif

TG_HOT void tg_add_jet(tg_jet *sum, tg_jet part)
{
    sum->value += part.value;
    sum->slope += part.slope;
    sum->bend += part.bend;
}

/* Where a column keeps row j: all the values, then all the slopes, then all the bends. */
TG_HOT void tg_store_jet(const tg_workspace *w, double *column, int j, tg_jet jet)
{
    (void)w;
    column[j] = jet.value;
    column[TG_STRIDE(w) + j] = jet.slope;
    column[2 * TG_STRIDE(w) + j] = jet.bend;
}

#endif
