/* Tables: the integral of a function with no closed form, as polynomial panels. */
#include "tg_panels.h"

/* The first `kept` Taylor coefficients at the panel's point. Returns 0 if they cannot be trusted.
 */
static int tg_expand_panel(const tg_workspace *w, const tg_table *table, const tg_panel *p,
                           tg_coefficients own, int kept, double *c, double *error)
{
    (void)w;
    for (int k = 0; k <= table->degree; k++) {
        c[k] = k < TG_ORDER(w) ? own.low[k] : own.high[k];
        error[k] = k < TG_ORDER(w) ? own.low_error[k] : k == TG_ORDER(w) ? own.high_error : 0;
    }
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
    tg_coefficients own = tg_read_panel(w, table, tg_panel_at(w, table, p.index));
    int trusted = tg_expand_panel(w, table, &p, own, table->degree, c, error);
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

static int tg_end_table(tg_workspace *w, const tg_table *table, double *ending)
{
    double c[TG_ROOM(TG_SIZE(w, CELL))] = {0}, error[TG_ROOM(TG_SIZE(w, CELL))] = {0};
    tg_panel p = tg_find_panel(w, table, tg_point_at(w->layout.extent[table->span].end, 0));
    tg_coefficients own = tg_coefficients_of(w, table, p.index);
    int trusted = tg_expand_panel(w, table, &p, own, TG_ORDER(w), c, error);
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
        if (TG_OF_TABLE(w, table, panel_count) == 0)
            continue;
        if (w->layout.extent[table->span].end > 0 && table->restarts != TG_NONE)
            trusted &= tg_restart(w, table);
        if (table->continues && tg_has_end(w, table->span))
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
    tg_coefficients c = tg_coefficients_of(w, own, p.index);
    if (tg_steep_sign(w, own, p.index) != 0)
        factor = NAN; /* so that there is no column */
    TG_FOR (int k = own->degree; k >= 0; k--) {
        jet.bend = jet.bend * p.at + jet.slope;
        jet.slope = jet.slope * p.at + jet.value;
        jet.value = jet.value * p.at + (k < TG_ORDER(w) ? c.low : c.high)[k];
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
    int count = TG_OF_TABLE(w, own, panel_count);
    if (count == 0)
        return 0;
    const double *panel = tg_panel_at(w, own, (int)(share_of_panels * count));
    return tg_numbers(w, TG_MODEL(w)->cuts[TG_OF_TABLE(w, own, origin)].length)->value +
           0.5 * (panel[0] + panel[tg_panel_size(w, own)]);
}
