/* Tables: the integral of a function with no closed form, as polynomial panels. */
#include "tg_panels.h"

/* The first `kept` Taylor coefficients at the panel's point. Returns 0 if they cannot be trusted.
 */
static int tg_expand_panel(const tg_instance *in, const tg_table *table, const tg_panel *p,
                           tg_coefficients own, int kept, double *c, double *error)
{
    (void)in;
    for (int k = 0; k <= table->degree; k++) {
        c[k] = k < TG_ORDER(in) ? own.low[k] : own.high[k];
        error[k] = k < TG_ORDER(in) ? own.low_error[k] : k == TG_ORDER(in) ? own.high_error : 0;
    }
    tg_shift_with_error(c, error, table->degree, kept, p->at, p->doubt);
    return tg_stays_in_panel(p, 0);
}

/* Integrating from a later start drops the first D coefficients there, and changes them in every
 * panel after it. */
static int tg_restart(tg_instance *in, const tg_table *table)
{
    int order = TG_ORDER(in);
    double c[TG_ROOM(CELL)] = {0}, error[TG_ROOM(CELL)] = {0};
    double *head = tg_head_of(in, table), *head_error = head + table->degree + 2;
    tg_panel p = tg_stored_panel(in, table, tg_point_at(in->extent[table->span].first, 0));
    double room = tg_larger(p.room, 0), doubt = p.doubt + DBL_EPSILON * p.width;
    tg_coefficients own = tg_read_panel(in, table, tg_panel_at(in, table, p.index));
    int trusted = tg_expand_panel(in, table, &p, own, table->degree, c, error);
    head[0] = p.index;
    for (int k = 0; k <= order; k++)
        head_error[k] = 0;
    for (int k = 0; k <= table->degree; k++) {
        head[k + 1] = c[k] = k < order ? 0 : c[k];
        error[k] = k < order ? 0 : error[k];
    }
    /* By Horner's rule, since the powers of a narrow width could underflow. */
    for (int k = table->degree; k >= order; k--) {
        double reach = (room + TG_PANEL_OVERLAP * p.width) * (k + 1) / (k + 1 - order);
        head_error[order] = 1.001 * error[k] + reach * head_error[order];
    }
    tg_shift_with_error(c, error, table->degree, order, room, doubt);
    for (int i = p.index + 1; i < table->panel_count; i++) {
        const double *stored = tg_panel_at(in, table, i);
        double *low = tg_low_of(in, table, i), width = stored[tg_panel_size(in, table)] - stored[0];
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

static int tg_end_table(tg_instance *in, const tg_table *table, double *ending)
{
    double c[TG_ROOM(CELL)] = {0}, error[TG_ROOM(CELL)] = {0};
    tg_panel p = tg_find_panel(in, table, tg_point_at(in->extent[table->span].end, 0));
    tg_coefficients own = tg_coefficients_of(in, table, p.index);
    int trusted = tg_expand_panel(in, table, &p, own, TG_ORDER(in), c, error);
    for (int k = 0; k < TG_ORDER(in); k++) {
        tg_number n = tg_times(tg_make(c[k], 0, error[k] + TG_TINY), tg_factor_of(in, table));
        ending[k] = n.value;
        ending[TG_ORDER(in) + k] = n.error;
    }
    ending[2 * TG_ORDER(in)] = 0;
    return trusted;
}

TG_SHARED tg_status tg_place_tables(tg_instance *in)
{
    int trusted = 1;
    for (int i = 0; i < TG_SIZE(in, TABLES); i++) {
        const tg_table *table = &TG_MODEL(in)->tables[i];
        int is_opaque = table->opaque != TG_NONE && in->extent[table->opaque].end > 0;
        if ((is_opaque || in->extent[table->span].end > 0) &&
            !tg_is_finite(tg_factor_of(in, table)))
            return TG_BAD_PARAMETER;
        if (TG_OF_TABLE(in, table, panel_count) == 0)
            continue;
        if (in->extent[table->span].end > 0 && table->restarts != TG_NONE)
            trusted &= tg_restart(in, table);
        if (table->continues && tg_has_end(in, table->span))
            trusted &= tg_end_table(in, table, tg_ending_of(in, TG_SIZE(in, KERNELS) + i));
    }
    return trusted ? TG_OPTIMAL : TG_INEXACT;
}

TG_SHARED tg_jet tg_table_jet(const tg_instance *in, int table, tg_point at, int exponent)
{
    const tg_table *own = &TG_MODEL(in)->tables[table];
    tg_jet jet = {0, 0, 0};
    if (!tg_covers(in, own->span, at.piece))
        return own->continues && tg_is_past(in, own->span, at.piece)
                   ? tg_ending_jet(in, TG_SIZE(in, KERNELS) + table, own->span, at, exponent)
                   : jet;
    double factor = tg_factor_of(in, own).value;
    tg_panel p = tg_find_panel(in, own, at);
    tg_coefficients c = tg_coefficients_of(in, own, p.index);
    if (tg_steep_sign(in, own, p.index) != 0)
        factor = NAN; /* so that there is no column */
    TG_FOR (int k = own->degree; k >= 0; k--) {
        jet.bend = jet.bend * p.at + jet.slope;
        jet.slope = jet.slope * p.at + jet.value;
        jet.value = jet.value * p.at + (k < TG_ORDER(in) ? c.low : c.high)[k];
    }
    factor = exponent != 0 ? ldexp(factor, -exponent) : factor;
    jet.value *= factor;
    jet.slope *= factor;
    jet.bend *= 2 * factor;
    return jet;
}

/* The length at the middle of the panel that lies that far along the table. */
TG_SHARED double tg_table_length(const tg_instance *in, int table, double share_of_panels)
{
    const tg_table *own = &TG_MODEL(in)->tables[table];
    int count = TG_OF_TABLE(in, own, panel_count);
    if (count == 0)
        return 0;
    const double *panel = tg_panel_at(in, own, (int)(share_of_panels * count));
    return tg_numbers(in, TG_MODEL(in)->cuts[TG_OF_TABLE(in, own, origin)].length)->value +
           0.5 * (panel[0] + panel[tg_panel_size(in, own)]);
}
