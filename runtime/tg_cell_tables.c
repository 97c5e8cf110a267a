/* The tables' part in the dual function on one piece, and in its lower bound on one interval. */
#include "tg_panels.h"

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
        if (p->index + 1 < TG_OF_TABLE(w, table, panel_count))
            widest = tg_smaller(widest, p->room);
    }
    return widest;
}

TG_HOT double tg_add_table_model(const tg_workspace *w, const tg_table *table, tg_panel p,
                                 tg_cell *cell)
{
    int order = TG_ORDER(w), degree = table->degree, exponent = w->mix.exponent + cell->exponent;
    double q[TG_ROOM(TG_SIZE(w, CELL))] = {0};
    tg_coefficients own = tg_coefficients_of(w, table, p.index);
    tg_number y = tg_times(tg_make(w->certifier.dual[table->row], 0, 0), tg_factor_of(w, table));
    if (exponent != 0)
        y = tg_make(ldexp(y.value, -exponent), 0, ldexp(y.error, -exponent) + TG_TINY);
    /* Where an unbounded function does harm, only its integral has a bound. */
    static const double no_errors[TG_MAX_ORDER + 1] = {0};
    int steep_sign = tg_steep_sign(w, table, p.index);
    if (steep_sign * y.value > y.error)
        own.low_error = no_errors;
    else if (steep_sign != 0 && order == 0)
        cell->usable = 0;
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
        double c = (k < order ? own.low : own.high)[k];
        double error = k < order ? own.low_error[k] : k == order ? own.high_error : 0;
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
