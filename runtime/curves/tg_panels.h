/* Finding a point among a table's panels. */
#ifndef TG_PANELS_H
#define TG_PANELS_H

#include "tg_curves.h"

TG_HOT int tg_panel_size(const tg_instance *in, const tg_table *table)
{
    (void)in;
    return table->degree + TG_ORDER(in) + 3;
}

TG_HOT int tg_is_fitted(const tg_table *table)
{
    return TG_HAS(FITS) && table->program.step_count > 0;
}

/* A field that the generator gives a stored table, and the runtime a fitted one. */
#if TG_HAS(FITS)
TG_HOT tg_fitted *tg_fitted_of(const tg_instance *in, const tg_table *table)
{
    return (tg_fitted *)&in->programs.fitted[table - TG_MODEL(in)->tables];
}
#define TG_OF_TABLE(in, table, field)                                                              \
    (tg_is_fitted(table) ? tg_fitted_of(in, table)->field : (table)->field)
#else
#define TG_OF_TABLE(in, table, field) ((table)->field)
#endif

/* 1 or -1 if the panel only bounds a function that goes to that infinity in it; else 0. */
TG_HOT int tg_steep_sign(const tg_instance *in, const tg_table *table, int index)
{
#if TG_HAS(FITS)
    if (index == 0 && tg_is_fitted(table))
        return tg_fitted_of(in, table)->steep_sign;
#endif
    (void)in;
    (void)table;
    (void)index;
    return 0;
}

TG_HOT const double *tg_panel_at(const tg_instance *in, const tg_table *table, int index)
{
#if TG_HAS(FITS)
    if (tg_is_fitted(table))
        return &in->programs
                    .panels[tg_fitted_of(in, table)->panels + index * tg_panel_size(in, table)];
#endif
    return &TG_MODEL(in)->panels[table->panels + index * tg_panel_size(in, table)];
}

/* A table whose start moves keeps the panel that it starts in, measured from that start and with
 * its index in place of an edge; then for each panel the first D coefficients and their errors. */
TG_HOT double *tg_head_of(const tg_instance *in, const tg_table *table)
{
    return (double *)&in->curves.table_space[table->restarts];
}

TG_HOT double *tg_low_of(const tg_instance *in, const tg_table *table, int index)
{
    return tg_head_of(in, table) + tg_panel_size(in, table) + 2 * TG_ORDER(in) * index;
}

/* A panel's coefficients and their errors. */
typedef struct {
    const double *high; /* those from D on hold */
    const double *low, *low_error;
    double high_error; /* of coefficient D */
} tg_coefficients;

TG_HOT tg_coefficients tg_read_panel(const tg_instance *in, const tg_table *table,
                                     const double *stored)
{
    tg_coefficients c;
    (void)in;
    c.low = c.high = stored + 1;
    c.low_error = stored + table->degree + 2;
    c.high_error = c.low_error[TG_ORDER(in)];
    return c;
}

/* Those of a panel that tg_find_panel gave. */
TG_HOT tg_coefficients tg_coefficients_of(const tg_instance *in, const tg_table *table, int index)
{
    if (table->restarts != TG_NONE && !(index > tg_head_of(in, table)[0]))
        return tg_read_panel(in, table, tg_head_of(in, table));
    tg_coefficients c = tg_read_panel(in, table, tg_panel_at(in, table, index));
    if (table->restarts != TG_NONE) {
        c.low = tg_low_of(in, table, index);
        c.low_error = c.low + TG_ORDER(in);
    }
    return c;
}

/* The panel as the generator stored it. A point that all but reaches an edge counts as past it. */
TG_HOT tg_panel tg_stored_panel(const tg_instance *in, const tg_table *table, tg_point point)
{
    const tg_piece *piece = &in->piece[point.piece];
    int cut = TG_OF_TABLE(in, table, origin);
    tg_number origin = *tg_numbers(in, TG_MODEL(in)->cuts[cut].length);
    tg_number v = tg_make(point.t, 0, 0);
    if (in->place[piece->cut] != in->place[cut]) {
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
    for (int count = TG_OF_TABLE(in, table, panel_count); count > 1; count -= count / 2)
        p.index += *tg_panel_at(in, table, p.index + count / 2) <= reached ? count / 2 : 0;
    const double *stored = tg_panel_at(in, table, p.index);
    p.at = (v.value - stored[0]) + v.rest;
    p.doubt = v.error + 2 * DBL_EPSILON * fabs(v.value - stored[0]);
    p.width = stored[tg_panel_size(in, table)] - stored[0];
    p.room = p.width - p.at;
    return p;
}

TG_HOT tg_panel tg_find_panel(const tg_instance *in, const tg_table *table, tg_point point)
{
    tg_panel p = tg_stored_panel(in, table, point);
    if (table->restarts != TG_NONE && !(p.index > tg_head_of(in, table)[0])) {
        tg_distance d = tg_between(in, in->extent[table->span].first, point.piece);
        p.at = d.value + point.t;
        p.doubt = d.doubt + 2 * DBL_EPSILON * p.at;
    }
    return p;
}

/* Whether the panel's errors hold from its point on for this far. */
TG_HOT int tg_stays_in_panel(const tg_panel *p, double distance)
{
    double overlap = 0.5 * TG_PANEL_OVERLAP * p->width;
    return p->doubt - p->at <= overlap && p->doubt + (distance - p->room) <= overlap;
}

TG_HOT tg_number tg_factor_of(const tg_instance *in, const tg_table *table)
{
    return table->factor == TG_NONE ? tg_make(1, 0, 0) : *tg_numbers(in, table->factor);
}

#endif
