/* Where a point and a span lie among the pieces, for the search and the curves. */
#ifndef TG_PIECES_H
#define TG_PIECES_H

#include "../certify/tg_certifier.h"
#include "tg_doubles.h"

#define TG_ORDER(in) TG_COUNT(in, ORDER)
#define TG_ROWS(in) TG_COUNT(in, ROWS)
#define TG_DEGREE(in) TG_COUNT(in, DEGREE)
#define TG_IS_PARTED(in) (TG_COUNT(in, SIDES) > 1)
#define TG_ENDS(in) (TG_IS_PARTED(in) ? 4 : 2)

typedef enum { TG_FAR_SIDE, TG_NEAR_SIDE, TG_LOWER_FAR_SIDE, TG_LOWER_NEAR_SIDE } tg_end;

/* A row's value at one length, and its first two derivatives there. */
typedef struct {
    double value, slope, bend;
} tg_jet;

TG_HOT tg_point tg_point_at(int piece, double t)
{
    return (tg_point){piece, t};
}

TG_HOT int tg_side_of(const tg_instance *in, int piece)
{
    return TG_SIZE(in, SIDES) > 1 ? tg_side_of_cut(in, in->piece[piece].cut) : 0;
}

/* The pieces of a side run from this one up to that. */
TG_HOT int tg_side_start(const tg_instance *in, int side)
{
    return TG_SIZE(in, SIDES) > 1 ? in->side_start[side] : 0;
}

TG_HOT int tg_side_end(const tg_instance *in, int side)
{
    return in->side_start[TG_IS_PARTED(in) ? side + 1 : 1];
}

TG_HOT int tg_piece_count(const tg_instance *in)
{
    return in->side_start[TG_COUNT(in, SIDES)];
}

/* The piece of a side that starts at the threshold and has a width. */
TG_HOT int tg_first_piece(const tg_instance *in, int side)
{
    return tg_side_start(in, side) + (TG_ORDER(in) == 0);
}

/* The same, and the last piece that does not start at a seam, on the side of some piece. */
TG_HOT int tg_first_beside(const tg_instance *in, int piece)
{
    return tg_first_piece(in, tg_side_of(in, piece));
}

TG_HOT int tg_last_real(const tg_instance *in, int piece)
{
#if TG_HAS(TABLES)
    if (TG_SIZE(in, TABLES) > 0)
        return in->curves.last_real[tg_side_of(in, piece)];
#endif
    return tg_side_end(in, tg_side_of(in, piece)) - 1;
}

TG_HOT int tg_is_mode(const tg_instance *in, int piece)
{
    return TG_SIZE(in, SIDES) > TG_MODE_SIDE && piece == tg_piece_count(in) - 1;
}

TG_HOT int tg_is_everywhere(const tg_instance *in, int span)
{
    return span == 0 && TG_SIZE(in, SIDES) == 1;
}

TG_HOT int tg_covers(const tg_instance *in, int span, int piece)
{
    return tg_is_everywhere(in, span) ||
           (piece >= in->extent[span].first && piece < in->extent[span].end);
}

/* Whether the piece lies past a span that is not empty. */
TG_HOT int tg_is_past(const tg_instance *in, int span, int piece)
{
    return piece >= in->extent[span].end && in->extent[span].end > 0 &&
           tg_side_of(in, piece) == TG_MODEL(in)->spans[span].side;
}

/* Whether the span goes on to infinity. */
TG_HOT int tg_is_endless(const tg_instance *in, int span)
{
    return in->extent[span].end == tg_side_end(in, TG_MODEL(in)->spans[span].side);
}

/* From the start of a piece to a point. */
TG_SHORT double tg_from(const tg_instance *in, int first, tg_point at)
{
    const tg_piece *a = &in->piece[first], *b = &in->piece[at.piece];
    return ((b->start - a->start) + (b->rest - a->rest)) + at.t;
}

/* The v of a point in a span. */
TG_HOT double tg_into(const tg_instance *in, int span, tg_point at)
{
    return tg_is_everywhere(in, span) ? in->piece[at.piece].start + at.t
                                      : tg_from(in, in->extent[span].first, at);
}

/* 1 if the span holds the lengths just past 0. */
TG_HOT tg_number tg_at_threshold(const tg_instance *in, int span)
{
    return tg_exact(tg_covers(in, span, tg_first_beside(in, in->extent[span].first)));
}

#endif
