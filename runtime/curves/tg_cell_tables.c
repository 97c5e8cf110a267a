/* The tables' part in the dual function on one piece, and in its lower bound on one interval. */
#include "tg_panels.h"

TG_SHARED void tg_mix_tables(tg_instance *in, int piece)
{
    for (int i = 0; i < TG_SIZE(in, TABLES); i++) {
        const tg_table *table = &TG_MODEL(in)->tables[i];
        if (in->dual[table->row] == 0 || tg_is_zero(tg_factor_of(in, table)))
            continue;
        int is_opaque = table->opaque != TG_NONE && tg_covers(in, table->opaque, piece);
        if (is_opaque || tg_covers(in, table->span, piece))
            in->mix.table[in->mix.table_count++] = i;
        if (table->continues && tg_is_past(in, table->span, piece))
            tg_mix_ending(in, TG_SIZE(in, KERNELS) + i, table->span, table->row, piece);
        in->mix.is_opaque |= is_opaque;
        /* What the function did between the end of the panels and here is not known. */
        if (is_opaque && TG_ORDER(in) > 0 && piece != in->extent[table->opaque].first)
            in->mix.polynomial[0] = NAN;
    }
}

TG_SHARED int tg_tables_help(const tg_instance *in)
{
    int helps = 1;
    for (int i = 0; i < in->mix.table_count; i++) {
        const tg_table *table = &TG_MODEL(in)->tables[in->mix.table[i]];
        tg_number factor = tg_factor_of(in, table);
        int is_positive = (in->dual[table->row] > 0) == (factor.value > 0);
        helps &= fabs(factor.value) > tg_radius(factor) && table->sign == (is_positive ? 1 : -1);
    }
    return helps;
}

TG_SHARED double tg_enter_tables(tg_instance *in, int piece, double start)
{
    double widest = INFINITY;
    TG_FOR_FEW (int i = 0, mixed = 0; i < TG_SIZE(in, TABLES); i++) {
        const tg_table *table = &TG_MODEL(in)->tables[i];
        if (mixed == in->mix.table_count || in->mix.table[mixed] != i)
            continue;
        tg_panel *p = &in->mix.panel[mixed++];
        if (!tg_covers(in, table->span, piece))
            continue;
        *p = tg_find_panel(in, table, tg_point_at(piece, start));
        /* The last panel reaches the end of the span, however that was rounded. */
        if (p->index + 1 < TG_OF_TABLE(in, table, panel_count))
            widest = tg_smaller(widest, p->room);
    }
    return widest;
}

/* c * reach^k, given that power. It may have left the range of a double where the product has not.
 */
TG_HOT double tg_times_power(double c, double reach, int k, double power)
{
    if (power > 1e-290 && power < 1e290)
        return c * power;
    for (; k > 0; k--)
        c *= reach;
    return c;
}

TG_HOT double tg_add_table_model(const tg_instance *in, const tg_table *table, tg_panel p,
                                 tg_cell *cell)
{
    int order = TG_ORDER(in), degree = table->degree, exponent = in->mix.exponent + cell->exponent;
    double q[TG_ROOM(CELL)] = {0};
    tg_coefficients own = tg_coefficients_of(in, table, p.index);
    tg_number y = tg_times(tg_make(in->dual[table->row], 0, 0), tg_factor_of(in, table));
    if (exponent != 0)
        y = tg_make(ldexp(y.value, -exponent), 0, ldexp(y.error, -exponent) + TG_TINY);
    /* Where an unbounded function does harm, only its integral has a bound. */
    static const double no_errors[TG_MAX_ORDER + 1] = {0};
    int steep_sign = tg_steep_sign(in, table, p.index);
    if (steep_sign * y.value > y.error)
        own.low_error = no_errors;
    else if (steep_sign != 0 && order == 0)
        cell->usable = 0;
    p.doubt += in->mix.stretch * (cell->start + cell->width);
    cell->usable &= tg_stays_in_panel(&p, cell->width);
    if (p.at < 8 * DBL_EPSILON * tg_smaller(cell->start, cell->width)) {
        p.doubt += fabs(p.at);
        p.at = 0;
    }
    double reach = p.at + cell->width, power = 1, size = 0;
    double noise = y.error + tg_noise(in) * fabs(y.value), most = 1.001 * (fabs(y.value) + y.error);
    reach = tg_larger(reach > 0 ? reach : 0x1p-40 * p.width, 2000 * p.doubt);
    TG_FOR (int k = 0; k <= degree; k++, power *= reach) {
        double c = (k < order ? own.low : own.high)[k];
        double error = k < order ? own.low_error[k] : k == order ? own.high_error : 0;
        c = tg_times_power(c, reach, k, power);
        error = k <= order && error > 0 ? tg_times_power(error, reach, k, power) + TG_TINY : 0;
        q[k] = y.value * c - (noise * fabs(c) + most * error);
        q[k] -= error > 0 ? TG_TINY : 0;
        size += k * (fabs(c) + error);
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

TG_SHARED double tg_add_table_models(const tg_instance *in, tg_cell *cell)
{
    double slack = 0;
    TG_FOR_FEW (int i = 0, mixed = 0; i < TG_SIZE(in, TABLES); i++) {
        const tg_table *table = &TG_MODEL(in)->tables[i];
        if (mixed == in->mix.table_count || in->mix.table[mixed] != i)
            continue;
        if (tg_covers(in, table->span, cell->piece))
            slack += tg_add_table_model(in, table, in->mix.panel[mixed], cell);
        cell->tries_far &= table->envelope_count > 0;
        mixed++;
    }
    return slack;
}
