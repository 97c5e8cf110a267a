/* Puts the moving cuts among the sorted ones, and finds the pieces that each span covers. Without
 * a shape, each cut is a piece of its own, since the value there may differ from both limits. */
#include "tg_internal.h"

enum { TG_BELOW_THRESHOLD = -1, TG_NO_PLACE = -2 };

TG_HOT tg_number tg_cut_length(const tg_workspace *w, int cut)
{
    return *tg_numbers(w, TG_MODEL(w)->cuts[cut].length);
}

/* A tie that cannot be settled is given the order that the present reading says. */
static TG_RARE tg_order tg_break_tie(tg_workspace *w, int a, int b)
{
    const tg_cut *cuts = TG_MODEL(w)->cuts;
    tg_order order = tg_compare(tg_cut_length(w, a), tg_cut_length(w, b));
    if (order == TG_IN_DOUBT && cuts[a].position != TG_NONE && cuts[b].position != TG_NONE)
        order = tg_compare(*tg_numbers(w, cuts[a].position), *tg_numbers(w, cuts[b].position));
    if (order != TG_IN_DOUBT)
        return order;
    int earlier = w->layout.doubts++;
    if (!TG_HAS(TIES))
        return TG_SAME;
    tg_number first = tg_cut_length(w, a), second = tg_cut_length(w, b);
    double scale = tg_larger(tg_larger(fabs(first.value), fabs(second.value)), 1);
    w->layout.is_blurred |= !(first.error + second.error < 1e-12 * scale);
    int digits = w->layout.reading;
    for (int i = earlier; i > 0; i--)
        digits /= 3;
    return digits % 3 == 0 ? TG_SAME : digits % 3 == 1 ? TG_BELOW : TG_ABOVE;
}

/* Leaves one cut for each place in cut_at, and returns how many places there are. */
TG_HOT int tg_order_cuts(tg_workspace *w)
{
    tg_layout *l = &w->layout;
    int places = TG_SIZE(w, SORTED_CUTS);
    TG_FOR (int c = 0; c < TG_SIZE(w, SORTED_CUTS); c++)
        l->place[c] = l->cut_at[c] = c;
    l->doubts = l->is_blurred = 0;
    TG_FOR (int c = TG_SIZE(w, SORTED_CUTS); c < TG_SIZE(w, CUTS); c++) {
        tg_number length = tg_cut_length(w, c);
        tg_order order = TG_BELOW;
        int at = tg_is_finite(length) ? places : 0;
        while (at > 0 && order == TG_BELOW) {
            const tg_number *other = tg_numbers(w, TG_MODEL(w)->cuts[l->cut_at[--at]].length);
            if (tg_side_of_cut(w, l->cut_at[at]) != tg_side_of_cut(w, c))
                continue;
            double gap = length.value - other->value;
            order = fabs(gap) > 2 * (tg_radius(length) + tg_radius(*other))
                        ? (gap > 0 ? TG_ABOVE : TG_BELOW)
                        : tg_break_tie(w, c, l->cut_at[at]);
        }
        l->place[c] = order != TG_BELOW      ? at
                      : tg_is_finite(length) ? TG_BELOW_THRESHOLD
                                             : TG_NO_PLACE;
        if (order != TG_ABOVE)
            continue;
        for (int i = places++; i > at + 1; i--)
            l->cut_at[i] = l->cut_at[i - 1];
        for (int other = 0; at + 2 < places && other < c; other++)
            l->place[other] += l->place[other] > at;
        l->cut_at[l->place[c] = at + 1] = c;
    }
    return places;
}

/* In extreme units the powers of a length would leave the range of a double. */
TG_HOT int tg_choose_yard(const tg_workspace *w, int places)
{
    double last = tg_cut_length(w, w->layout.cut_at[places - 1]).value, plain = tg_plain_length(w);
    for (int i = 0; TG_IS_PARTED(w) && i < places; i++)
        last = tg_larger(last, tg_cut_length(w, w->layout.cut_at[i]).value);
    int is_ordinary = last < 1e-300 || (last < plain && last * plain > 1);
    return is_ordinary || TG_SIZE(w, KERNELS) + TG_SIZE(w, TABLES) > 0
               ? 0
               : (int)(tg_bits_of(last) >> 52) - 1023;
}

TG_HOT void tg_make_pieces(tg_workspace *w, int places)
{
    tg_layout *l = &w->layout;
    int per_place = TG_ORDER(w) == 0 ? 2 : 1;
    l->yard = tg_choose_yard(w, places);
    l->piece_count = per_place * places;
    double scale = tg_power_of_two(-(l->yard < 1022 ? l->yard : 1022));
    l->yard = l->yard < 1022 ? l->yard : 1022;
    for (int p = 0; p < l->piece_count; p++) {
        tg_piece *piece = &l->piece[p];
        tg_number start = tg_cut_length(w, piece->cut = l->cut_at[p / per_place]);
        piece->start = start.value * scale;
        piece->rest = start.rest * scale;
        piece->error = (start.error + DBL_EPSILON * fabs(start.rest)) * scale;
        if (l->yard > 0 && p >= per_place)
            piece->error += TG_TINY;
        piece->width = INFINITY;
        piece->doubt = piece->closed = piece->opaque = piece->kink = 0;
        if (p > 0) {
            tg_distance width = tg_between(w, p - 1, p);
            piece[-1].width = width.value;
            piece[-1].doubt = width.doubt;
        }
    }
    l->last_real = TG_SIZE(w, TABLES) > 0 ? TG_ORDER(w) == 0 : l->piece_count - 1;
    TG_FOR (int c = 0; c < TG_SIZE(w, CUTS); c++) {
        tg_cut_kind kind = TG_MODEL(w)->cuts[c].kind;
        int p = per_place * l->place[c] + per_place - 1;
        if (kind == TG_KINK && p >= 0)
            l->piece[p].kink = l->piece[p - per_place + 1].kink = 1;
        if (TG_SIZE(w, TABLES) > 0 && kind != TG_SEAM && p > l->last_real)
            l->last_real = p;
    }
#if TG_HAS(SIDES)
    if (TG_IS_PARTED(w))
        tg_part_pieces(w);
#endif
}

/* Only a span of the first side can do without an edge. */
TG_HOT int tg_side_of_span(const tg_workspace *w, const tg_span *span)
{
    span = TG_IS_PARTED(w) && span->follows != TG_NONE ? &TG_MODEL(w)->spans[span->follows] : span;
    return TG_IS_PARTED(w) && span->edge_count > 0
               ? tg_side_of_cut(w, TG_MODEL(w)->edges[span->edges].cut)
               : 0;
}

/* Nothing is asked of a span that is certain to be empty. */
TG_HOT tg_status tg_find_extent(tg_workspace *w, int index)
{
    const tg_span *span = &TG_MODEL(w)->spans[index];
    tg_layout *l = &w->layout;
    tg_status status = TG_OPTIMAL;
    int first = tg_side_start(w, tg_side_of_span(w, span)),
        end = tg_side_end(w, tg_side_of_span(w, span));
    if (TG_HAS(GATED_SPANS) && span->follows != TG_NONE) {
        first = l->extent[span->follows].end;
        end = first > 0 ? end : 0;
    }
    if (TG_HAS(GATED_SPANS) && span->enabled != TG_NONE) {
        tg_number enabled = *tg_numbers(w, span->enabled);
        status = !tg_is_finite(enabled) ? TG_BAD_PARAMETER
                 : enabled.error > 0    ? TG_INEXACT
                                        : status;
        end = tg_is_zero(enabled) ? 0 : end;
    }
    TG_FOR_FEW (int i = 0; i < span->edge_count; i++) {
        tg_edge edge = TG_MODEL(w)->edges[span->edges + i];
        int place = l->place[edge.cut],
            is_past = edge.relation == TG_PAST || edge.relation == TG_UP_TO;
        int piece = place < 0 ? 0 : TG_ORDER(w) > 0 ? place : 2 * place + is_past;
        if (place == TG_NO_PLACE)
            status = TG_BAD_PARAMETER;
        else if (edge.relation == TG_FROM || edge.relation == TG_PAST)
            first = piece > first ? piece : first;
        else
            end = piece < end ? piece : end;
    }
    l->extent[index].first = first < end ? first : 0;
    l->extent[index].end = first < end ? end : 0;
    return first < end ? status : TG_OPTIMAL;
}

TG_HOT tg_status tg_apply_zone(tg_workspace *w, const tg_zone *zone)
{
    tg_extent extent = w->layout.extent[zone->span];
    if (extent.end > 0 && zone->kind != TG_FORBIDDEN)
        return zone->kind == TG_UNDEFINED ? TG_BAD_PARAMETER : TG_INEXACT;
    for (int p = extent.first; p < extent.end; p++)
        w->layout.piece[p].closed = 1;
    return TG_OPTIMAL;
}

/* A bad param outranks a doubt, as the statuses are numbered. */
TG_SHARED tg_status tg_lay_out(tg_workspace *w)
{
    tg_status worst = TG_OPTIMAL;
    tg_make_pieces(w, tg_order_cuts(w));
    TG_FOR (int s = 0; s < TG_SIZE(w, SPANS); s++) {
        tg_status status = tg_find_extent(w, s);
        worst = status > worst ? status : worst;
    }
    if (worst != TG_OPTIMAL)
        return worst;
    TG_FOR (int z = 0; z < TG_SIZE(w, ZONES); z++) {
        tg_status status = tg_apply_zone(w, &TG_MODEL(w)->zones[z]);
        worst = status > worst ? status : worst;
    }
    return worst;
}

TG_SHARED void tg_mark_opaque(tg_workspace *w)
{
    for (int p = 0; TG_SIZE(w, TABLES) > 0 && p < w->layout.piece_count; p++) {
        w->layout.piece[p].opaque = 0;
        for (int i = 0; i < TG_SIZE(w, TABLES); i++) {
            const tg_table *table = &TG_MODEL(w)->tables[i];
            if (table->opaque != TG_NONE && !w->rows.ignored[table->row])
                w->layout.piece[p].opaque |=
                    tg_covers(w, table->opaque, p) || tg_is_past(w, table->opaque, p);
        }
    }
}

/* The point `t` past the start of a piece, in the piece where it really falls. */
TG_SHARED tg_point tg_locate(const tg_workspace *w, int piece, double t)
{
    if (tg_is_mode(w, piece))
        return tg_point_at(piece, 0);
    while (t < 0 && piece > tg_first_beside(w, piece))
        t += w->layout.piece[--piece].width;
    while (t > w->layout.piece[piece].width)
        t -= w->layout.piece[piece++].width;
    return tg_point_at(piece, tg_larger(t, 0));
}
