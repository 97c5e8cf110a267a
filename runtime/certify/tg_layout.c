/* Puts the cuts in order, and finds the pieces that each span covers. */
#include "tg_ledger.h"

enum { TG_BELOW_THRESHOLD = -1, TG_NO_PLACE = -2 };

/* Two cuts that neither their lengths nor their positions tell apart get the order that the present
 * reading says. */
static TG_RARE tg_order tg_break_tie(tg_instance *in, int first, int second)
{
    tg_order order = TG_IN_DOUBT;
    if (first != TG_NONE && second != TG_NONE)
        order = tg_compare(*tg_numbers(in, first), *tg_numbers(in, second));
    if (order != TG_IN_DOUBT)
        return order;
    int digits = in->reading;
    for (int i = in->doubts++; i > 0; i--)
        digits /= 3;
    return (tg_order)((digits + TG_SAME) % 3);
}

/* Inserts each cut that moves among those that the generator sorted. Returns the places' count. */
TG_HOT int tg_order_cuts(tg_instance *in)
{
    const tg_cut *cuts = TG_MODEL(in)->cuts;
    int places = TG_SIZE(in, SORTED_CUTS);
    TG_FOR_POWERS (int c = 0; c < TG_SIZE(in, SORTED_CUTS); c++)
        in->place[c] = in->cut_at[c] = c;
    TG_FOR_POWERS (int c = TG_SIZE(in, SORTED_CUTS); c < TG_SIZE(in, CUTS); c++) {
        tg_number length = *tg_numbers(in, cuts[c].length);
        tg_order order = TG_BELOW;
        int at = tg_is_finite(length) ? places : 0;
        in->place[c] = tg_is_finite(length) ? TG_BELOW_THRESHOLD : TG_NO_PLACE;
        while (at > 0 && order == TG_BELOW) {
            int other = in->cut_at[--at];
            if (tg_side_of_cut(in, other) == tg_side_of_cut(in, c))
                order = tg_compare(length, *tg_numbers(in, cuts[other].length));
            if (order == TG_IN_DOUBT)
                order = tg_break_tie(in, cuts[c].position, cuts[other].position);
        }
        if (order == TG_SAME)
            in->place[c] = at;
        if (order != TG_ABOVE)
            continue;
        for (int i = places++; i > at + 1; i--)
            in->cut_at[i] = in->cut_at[i - 1];
        for (int other = 0; other < c; other++)
            in->place[other] += in->place[other] > at;
        in->cut_at[in->place[c] = at + 1] = c;
    }
    return places;
}

/* Subtracting two starts' rests rounds by u of each, and 2u is added to their errors. */
TG_HOT void tg_make_pieces(tg_instance *in, int places)
{
    int per_place = TG_SIZE(in, ORDER) == 0 ? 2 : 1;
    in->side_start[0] = 0;
    for (int p = 0; p < per_place * places; p++) {
        int cut = in->cut_at[p / per_place], side = tg_side_of_cut(in, cut);
        tg_number start = *tg_numbers(in, TG_MODEL(in)->cuts[cut].length);
        double error = start.error + DBL_EPSILON * fabs(start.rest);
        double width = side == TG_MODE_SIDE ? 0 : INFINITY;
        in->piece[p] = (tg_piece){start.value, start.rest, error, width, 0, cut, 0};
        in->side_start[side + 1] = p + 1;
        if (p > in->side_start[side]) {
            tg_distance d = tg_between(in, p - 1, p);
            in->piece[p - 1].width = d.value;
            in->piece[p - 1].doubt = d.doubt;
        }
    }
}

/* Nothing is asked of a span that is certain to be empty. */
TG_HOT tg_status tg_find_extent(tg_instance *in, const tg_span *span, tg_extent *extent)
{
    tg_status status = TG_OPTIMAL;
    int first = in->side_start[span->side], end = in->side_start[span->side + 1];
    if (span->follows != TG_NONE) {
        first = in->extent[span->follows].end;
        end = first > 0 ? end : 0;
    }
    if (span->enabled != TG_NONE) {
        tg_number on = *tg_numbers(in, span->enabled);
        status = !tg_is_finite(on) ? TG_BAD_PARAMETER : on.error > 0 ? TG_INEXACT : status;
        end = tg_is_zero(on) ? 0 : end;
    }
    for (int i = span->edges; i < span->edges + span->edge_count; i++) {
        tg_edge edge = TG_MODEL(in)->edges[i];
        int place = in->place[edge.cut];
        int is_past = edge.relation == TG_PAST || edge.relation == TG_UP_TO;
        int piece = place < 0 ? 0 : TG_SIZE(in, ORDER) > 0 ? place : 2 * place + is_past;
        if (place == TG_NO_PLACE)
            status = TG_BAD_PARAMETER;
        else if (edge.relation == TG_FROM || edge.relation == TG_PAST)
            first = piece > first ? piece : first;
        else
            end = piece < end ? piece : end;
    }
    *extent = first < end ? (tg_extent){first, end} : (tg_extent){0, 0};
    return first < end ? status : TG_OPTIMAL;
}

/* A bad param outranks a doubt, as the statuses are numbered. */
TG_SHARED tg_status tg_lay_out(tg_instance *in)
{
    tg_status worst = TG_OPTIMAL;
    in->doubts = 0;
    tg_make_pieces(in, tg_order_cuts(in));
    TG_FOR_POWERS (int s = 0; s < TG_SIZE(in, SPANS); s++) {
        tg_status status = tg_find_extent(in, &TG_MODEL(in)->spans[s], &in->extent[s]);
        worst = status > worst ? status : worst;
    }
    if (worst != TG_OPTIMAL)
        return worst;
    tg_place_inputs(in);
    return TG_IF_CONDITIONS(tg_apply_conditions(in), TG_OPTIMAL);
}
