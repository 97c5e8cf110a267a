/* Tables: the integral of a function with no closed form, as polynomial panels. */
#include "tg_curves.h"

TG_HOT int tg_panel_size(const tg_workspace *w, const tg_table *table)
{
    (void)w;
    return table->degree + TG_ORDER(w) + 3;
}

TG_HOT const double *tg_panel_at(const tg_workspace *w, const tg_table *table, int index)
{
    return &TG_MODEL(w)->panels[table->panels + index * tg_panel_size(w, table)];
}

/* A table whose start moves keeps the panel that it starts in, measured from that start and with
 * its index in place of an edge; then for each panel the first D coefficients and their errors. */
TG_HOT double *tg_head_of(const tg_workspace *w, const tg_table *table)
{
    return (double *)&w->curves.table_space[table->restarts > 0 ? table->restarts : 0];
}

TG_HOT double *tg_low_of(const tg_workspace *w, const tg_table *table, int index)
{
    return tg_head_of(w, table) + tg_panel_size(w, table) + 2 * TG_ORDER(w) * index;
}

TG_HOT void tg_read_panel(const tg_workspace *w, const tg_table *table, const double *stored,
                          tg_panel *p)
{
    p->low = p->high = stored + 1;
    p->low_error = stored + table->degree + 2;
    p->high_error = p->low_error[TG_ORDER(w)];
    (void)w;
}

/* The panel as the generator stored it. A point that all but reaches an edge counts as past it. */
TG_HOT tg_panel tg_stored_panel(const tg_workspace *w, const tg_table *table, tg_point point)
{
    const tg_piece *piece = &w->layout.piece[point.piece];
    tg_number origin = *tg_numbers(w, TG_MODEL(w)->cuts[table->origin].length);
    tg_number v = tg_make(point.t, 0, 0);
    if (w->layout.place[piece->cut] != w->layout.place[table->origin]) {
        tg_number start = tg_split_sum(piece->start, -origin.value, 0, 0);
        v = tg_split_sum(start.value, point.t, 0, 0);
        v.error = piece->error + origin.error +
                  2 * DBL_EPSILON *
                      (fabs(v.rest) + fabs(start.rest) + fabs(piece->rest) + fabs(origin.rest));
        v.rest += start.rest + (piece->rest - origin.rest);
    }
    tg_panel p;
    double reached = v.value + (v.rest + 4 * DBL_EPSILON * point.t);
    p.index = 0;
    for (int count = table->panel_count; count > 1; count -= count / 2)
        p.index += *tg_panel_at(w, table, p.index + count / 2) <= reached ? count / 2 : 0;
    const double *stored = tg_panel_at(w, table, p.index);
    tg_read_panel(w, table, stored, &p);
    p.at = (v.value - stored[0]) + v.rest;
    p.doubt = v.error + 2 * DBL_EPSILON * fabs(v.value - stored[0]);
    p.width = stored[tg_panel_size(w, table)] - stored[0];
    p.room = p.width - p.at;
    return p;
}

TG_HOT tg_panel tg_find_panel(const tg_workspace *w, const tg_table *table, tg_point point)
{
    tg_panel p = tg_stored_panel(w, table, point);
    if (table->restarts != TG_NONE && p.index > tg_head_of(w, table)[0]) {
        p.low = tg_low_of(w, table, p.index);
        p.low_error = p.low + TG_ORDER(w);
    } else if (table->restarts != TG_NONE) {
        tg_distance d = tg_between(w, w->layout.extent[table->span].first, point.piece);
        tg_read_panel(w, table, tg_head_of(w, table), &p);
        p.at = d.value + point.t;
        p.doubt = d.doubt + 2 * DBL_EPSILON * p.at;
    }
    return p;
}

TG_HOT void tg_load_panel(const tg_workspace *w, const tg_table *table, const tg_panel *p,
                          double *c, double *error)
{
    (void)w;
    for (int k = 0; k <= table->degree; k++) {
        c[k] = k < TG_ORDER(w) ? p->low[k] : p->high[k];
        error[k] = k < TG_ORDER(w) ? p->low_error[k] : k == TG_ORDER(w) ? p->high_error : 0;
    }
}

/* Whether the panel's errors hold from its point on for this far. */
TG_HOT int tg_stays_in_panel(const tg_panel *p, double distance)
{
    double overlap = 0.5 * TG_PANEL_OVERLAP * p->width;
    return p->doubt - p->at <= overlap && p->doubt + (distance - p->room) <= overlap;
}

/* The first `kept` Taylor coefficients at the panel's point. Returns 0 if they cannot be trusted.
 */
static int tg_expand_panel(const tg_workspace *w, const tg_table *table, const tg_panel *p,
                           int kept, double *c, double *error)
{
    tg_load_panel(w, table, p, c, error);
    tg_shift_with_error(c, error, table->degree, kept, p->at, p->doubt);
    return tg_stays_in_panel(p, 0);
}

/* Integrating from a later start drops the first D coefficients there, and changes them in every
 * panel after it. */
static int tg_restart(tg_workspace *w, const tg_table *table)
{
    int order = TG_ORDER(w);
    double c[TG_ROOM(TG_SIZE(w, CELL))] = {0}, error[TG_ROOM(TG_SIZE(w, CELL))] = {0};
    double *head = tg_head_of(w, table), *head_error = head + table->degree + 2, reach = 1;
    tg_panel p = tg_stored_panel(w, table, tg_point_at(w->layout.extent[table->span].first, 0));
    double room = tg_larger(p.room, 0), doubt = p.doubt + DBL_EPSILON * p.width;
    int trusted = tg_expand_panel(w, table, &p, table->degree, c, error);
    head[0] = p.index;
    for (int k = 0; k <= order; k++)
        head_error[k] = 0;
    for (int k = 0; k <= table->degree; k++) {
        head[k + 1] = c[k] = k < order ? 0 : c[k];
        error[k] = k < order ? 0 : error[k];
        head_error[order] += 1.001 * reach * error[k];
        reach *= k < order ? 1 : (room + TG_PANEL_OVERLAP * p.width) * (k + 1) / (k + 1 - order);
    }
    tg_shift_with_error(c, error, table->degree, order, room, doubt);
    for (int i = p.index + 1; i < table->panel_count; i++) {
        const double *stored = tg_panel_at(w, table, i);
        double *low = tg_low_of(w, table, i), width = stored[tg_panel_size(w, table)] - stored[0];
        for (int k = 0; k < order; k++) {
            low[k] = c[k];
            low[order + k] = error[k] += TG_TINY;
        }
        tg_shift_with_error(c, error, order - (order > 0), order, width, DBL_EPSILON * width);
        for (int k = 0; k < order; k++) {
            c[k] += stored[k + 1];
            error[k] +=
                stored[table->degree + 2 + k] + DBL_EPSILON * (fabs(c[k]) + fabs(stored[k + 1]));
        }
    }
    return trusted;
}

TG_HOT tg_number tg_factor_of(const tg_workspace *w, const tg_table *table)
{
    return table->factor == TG_NONE ? tg_make(1, 0, 0) : *tg_numbers(w, table->factor);
}

static int tg_end_table(tg_workspace *w, const tg_table *table, double *ending)
{
    double c[TG_ROOM(TG_SIZE(w, CELL))] = {0}, error[TG_ROOM(TG_SIZE(w, CELL))] = {0};
    tg_panel p = tg_find_panel(w, table, tg_point_at(w->layout.extent[table->span].end, 0));
    int trusted = tg_expand_panel(w, table, &p, TG_ORDER(w), c, error);
    for (int k = 0; k < TG_ORDER(w); k++) {
        tg_number n = tg_times(tg_make(c[k], 0, error[k] + TG_TINY), tg_factor_of(w, table));
        ending[k] = n.value;
        ending[TG_ORDER(w) + k] = n.error;
    }
    ending[2 * TG_ORDER(w)] = 0;
    return trusted;
}

TG_SHARED tg_status tg_place_tables(tg_workspace *w)
{
    int trusted = 1;
    for (int i = 0; i < TG_SIZE(w, TABLES); i++) {
        const tg_table *table = &TG_MODEL(w)->tables[i];
        int is_opaque = table->opaque != TG_NONE && w->layout.extent[table->opaque].end > 0;
        if ((is_opaque || w->layout.extent[table->span].end > 0) &&
            !tg_is_finite(tg_factor_of(w, table)))
            return TG_BAD_PARAMETER;
        if (w->layout.extent[table->span].end > 0 && table->restarts != TG_NONE)
            trusted &= tg_restart(w, table);
        if (table->continues && tg_is_past(w, table->span, w->layout.piece_count - 1))
            trusted &= tg_end_table(w, table, tg_ending_of(w, TG_SIZE(w, KERNELS) + i));
    }
    return trusted ? TG_OPTIMAL : TG_INEXACT;
}

TG_SHARED tg_jet tg_table_jet(const tg_workspace *w, int table, tg_point at, int exponent)
{
    const tg_table *own = &TG_MODEL(w)->tables[table];
    tg_jet jet = {0, 0, 0};
    if (w->rows.ignored[own->row])
        return jet;
    if (!tg_covers(w, own->span, at.piece))
        return own->continues && tg_is_past(w, own->span, at.piece)
                   ? tg_ending_jet(w, TG_SIZE(w, KERNELS) + table, own->span, at, exponent)
                   : jet;
    double factor = tg_factor_of(w, own).value;
    tg_panel p = tg_find_panel(w, own, at);
    TG_FOR (int k = own->degree; k >= 0; k--) {
        jet.bend = jet.bend * p.at + jet.slope;
        jet.slope = jet.slope * p.at + jet.value;
        jet.value = jet.value * p.at + (k < TG_ORDER(w) ? p.low : p.high)[k];
    }
    factor = exponent != 0 ? ldexp(factor, -exponent) : factor;
    jet.value *= factor;
    jet.slope *= factor;
    jet.bend *= 2 * factor;
    return jet;
}

/* The length at the middle of the panel that lies that far along the table. */
TG_SHARED double tg_table_length(const tg_workspace *w, int table, double share_of_panels)
{
    const tg_table *own = &TG_MODEL(w)->tables[table];
    const double *panel = tg_panel_at(w, own, (int)(share_of_panels * own->panel_count));
    return tg_numbers(w, TG_MODEL(w)->cuts[own->origin].length)->value +
           0.5 * (panel[0] + panel[tg_panel_size(w, own)]);
}

TG_SHARED void tg_mix_tables(tg_workspace *w, int piece)
{
    for (int i = 0; i < TG_SIZE(w, TABLES); i++) {
        const tg_table *table = &TG_MODEL(w)->tables[i];
        if (w->certifier.dual[table->row] == 0 || tg_is_zero(tg_factor_of(w, table)))
            continue;
        int is_opaque = table->opaque != TG_NONE && tg_covers(w, table->opaque, piece);
        if (is_opaque || tg_covers(w, table->span, piece))
            w->mix.table[w->mix.table_count++] = i;
        if (table->continues && tg_is_past(w, table->span, piece))
            tg_mix_ending(w, TG_SIZE(w, KERNELS) + i, table->span, table->row, piece);
        w->mix.is_opaque |= is_opaque;
        /* What the function did between the end of the panels and here is not known. */
        if (is_opaque && TG_ORDER(w) > 0 && piece != w->layout.extent[table->opaque].first)
            w->mix.polynomial[0] = NAN;
    }
}

TG_SHARED int tg_tables_help(const tg_workspace *w)
{
    int helps = 1;
    for (int i = 0; i < w->mix.table_count; i++) {
        const tg_table *table = &TG_MODEL(w)->tables[w->mix.table[i]];
        tg_number factor = tg_factor_of(w, table);
        int is_positive = (w->certifier.dual[table->row] > 0) == (factor.value > 0);
        helps &= fabs(factor.value) > tg_radius(factor) && table->sign == (is_positive ? 1 : -1);
    }
    return helps;
}

TG_SHARED double tg_enter_tables(tg_workspace *w, int piece, double start)
{
    double widest = INFINITY;
    TG_FOR_FEW (int i = 0, mixed = 0; i < TG_SIZE(w, TABLES); i++) {
        const tg_table *table = &TG_MODEL(w)->tables[i];
        if (mixed == w->mix.table_count || w->mix.table[mixed] != i)
            continue;
        tg_panel *p = &w->mix.panel[mixed++];
        if (!tg_covers(w, table->span, piece))
            continue;
        *p = tg_find_panel(w, table, tg_point_at(piece, start));
        /* The last panel reaches the end of the span, however that was rounded. */
        if (p->index + 1 < table->panel_count)
            widest = tg_smaller(widest, p->room);
    }
    return widest;
}

TG_HOT double tg_add_table_model(const tg_workspace *w, const tg_table *table, tg_panel p,
                                 tg_cell *cell)
{
    int order = TG_ORDER(w), degree = table->degree, exponent = w->mix.exponent + cell->exponent;
    double q[TG_ROOM(TG_SIZE(w, CELL))] = {0};
    tg_number y = tg_times(tg_make(w->certifier.dual[table->row], 0, 0), tg_factor_of(w, table));
    if (exponent != 0)
        y = tg_make(ldexp(y.value, -exponent), 0, ldexp(y.error, -exponent) + TG_TINY);
    p.doubt += w->mix.stretch * (cell->start + cell->width);
    cell->usable &= tg_stays_in_panel(&p, cell->width);
    if (p.at < 8 * DBL_EPSILON * tg_smaller(cell->start, cell->width)) {
        p.doubt += fabs(p.at);
        p.at = 0;
    }
    double reach = p.at + cell->width, power = 1, size = 0;
    double noise = y.error + tg_noise(w) * fabs(y.value), most = 1.001 * (fabs(y.value) + y.error);
    reach = tg_larger(reach > 0 ? reach : 0x1p-40 * p.width, 2000 * p.doubt);
    TG_FOR (int k = 0; k <= degree; k++, power *= reach) {
        double c = (k < order ? p.low : p.high)[k];
        double error = k < order ? p.low_error[k] : k == order ? p.high_error : 0;
        c = c != 0 ? c * power : 0; /* far out, a power that goes unused may overflow */
        q[k] = y.value * c - (noise * fabs(c) + (k <= order ? most * error * power : 0));
        q[k] -= k <= order && error > 0 ? TG_TINY : 0;
        size += k * (fabs(c) + (k <= order ? error * power : 0));
    }
    double slack = 1.1 * most * size * p.doubt / reach;
    if (reach != cell->width || p.at > 0) {
        tg_shift(q, degree, degree, p.at / reach);
        power = 1;
        TG_FOR (int k = 0; k <= degree; k++, power *= cell->width / reach)
            q[k] *= power;
    }
    cell->bound[0] += q[0] - slack;
    if (cell->width > 0)
        TG_FOR (int k = 1; k <= degree; k++)
            cell->bound[k] += q[k];
    return slack;
}

TG_SHARED double tg_add_table_models(const tg_workspace *w, tg_cell *cell)
{
    double slack = 0;
    TG_FOR_FEW (int i = 0, mixed = 0; i < TG_SIZE(w, TABLES); i++) {
        const tg_table *table = &TG_MODEL(w)->tables[i];
        if (mixed == w->mix.table_count || w->mix.table[mixed] != i)
            continue;
        if (tg_covers(w, table->span, cell->piece))
            slack += tg_add_table_model(w, table, w->mix.panel[mixed], cell);
        cell->tries_far &= table->envelope_count > 0;
        mixed++;
    }
    return slack;
}
