/* The rows under one extreme tail. Derivatives are multiplied by powers of u to shed their units.
 */
#include "tg_internal.h"

/* The rows at a point as they are, which may overflow. Returns the length that the derivatives have
 * yet to be multiplied by. */
TG_HOT double tg_evaluate_plainly(const tg_workspace *w, tg_point point, double *restrict column)
{
#ifdef TG_FIXED_FORMULAS
    tg_fixed_column(w, point, column);
    for (int j = 0; w->rows.ignored_count > 0 && j <= TG_ROWS(w); j++)
        if (w->rows.ignored[j])
            column[j] = column[TG_STRIDE(w) + j] = column[2 * TG_STRIDE(w) + j] = 0;
    return w->layout.piece[point.piece].start + point.t;
#else
    tg_sum_terms(w, point, 0, column);
    return 1;
#endif
}

TG_HOT void tg_size_up(const tg_workspace *w, const double *column, tg_evaluation *e)
{
    e->total = fabs(column[TG_ROWS(w)]);
    e->norm = e->largest = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double own = fabs(column[j]);
        e->total += own;
        own *= w->rows.unit[j];
        e->largest = own > e->norm ? j : e->largest;
        e->norm = tg_larger(own, e->norm);
    }
}

TG_SHARED tg_evaluation tg_evaluate(const tg_workspace *w, tg_point point, double *column)
{
    tg_evaluation e = {1, 0, 0, 0, 0};
    /* The formulas take the powers of a length first, and nothing would show an underflow. */
    double shortest = tg_power_of_two(-960 / (TG_DEGREE(w) + 1));
    int is_plain = w->layout.yard == 0 && !TG_MODEL(w)->is_extreme && point.t < 1e100 &&
                   w->layout.piece[point.piece].start + point.t > shortest;
    if (is_plain)
        e.length = tg_evaluate_plainly(w, point, column);
    for (;; is_plain = 0, e.length = 1) {
        if (!is_plain)
            e.exponent = tg_sum_terms(w, point, 1, column);
        tg_size_up(w, column, &e);
        if (!is_plain || e.total < 1e150)
            return e;
    }
}

/* The derivatives of the quotient of the rows by the largest. */
TG_HOT void tg_divide_jets(const tg_workspace *w, double *restrict column, int largest,
                           double inverse, double length)
{
    const double *restrict unit = w->rows.unit;
    double *slope = column + TG_STRIDE(w), *bend = slope + TG_STRIDE(w);
    double by_slope = inverse * length, by_bend = by_slope * length;
    double signed_unit = column[largest] < 0 ? -unit[largest] : unit[largest];
    double norm_slope = slope[largest] * signed_unit * by_slope, twice = 2 * norm_slope;
    double norm_bend = bend[largest] * signed_unit * by_bend;
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++) {
        double value = column[j] * unit[j] * inverse;
        double rise = slope[j] * unit[j] * by_slope - norm_slope * value;
        bend[j] = bend[j] * unit[j] * by_bend - twice * rise - norm_bend * value;
        slope[j] = rise;
        column[j] = value;
    }
}

/* The rows in their units, divided by the largest constraint row; then the derivatives of that
 * quotient, if they are asked for. There must be room for them in any case. */
TG_SHARED tg_divisor tg_column(const tg_workspace *w, tg_point point, int with_derivatives,
                               double *column)
{
    tg_divisor divisor = {0, 0};
    if (point.piece < 0) {
        int end = tg_end_at(w, point.piece);
        TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
            column[j] = w->ends.column[end * TG_STRIDE(w) + j];
        divisor.norm = w->ends.outlook.has_limit[end];
        return divisor;
    }
    const tg_piece *piece = &w->layout.piece[point.piece];
    if (piece->closed || piece->opaque ||
        (point.piece == tg_first_beside(w, point.piece) && point.t == 0 &&
         !tg_is_mode(w, point.piece)))
        return divisor;
    tg_evaluation e = tg_evaluate(w, point, column);
    double inverse = 1 / e.norm;
    if (!(e.total + e.norm <= DBL_MAX && fabs(column[TG_ROWS(w)]) * inverse < 1e290))
        return divisor;
    divisor.norm = e.norm;
    divisor.exponent = e.exponent;
    if (with_derivatives)
        tg_divide_jets(w, column, e.largest, inverse, e.length);
    else
        TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
            column[j] = column[j] * w->rows.unit[j] * inverse;
    return divisor;
}
