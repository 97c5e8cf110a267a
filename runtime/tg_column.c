/* The rows under one extreme tail. Derivatives are multiplied by powers of u to shed their units.
 */
#include "tg_internal.h"

/* The rows at a point as they are, which may overflow. */
TG_HOT void tg_evaluate_plainly(const tg_workspace *w, tg_point point, double *restrict column)
{
#ifdef TG_FIXED_FORMULAS
    double length = w->layout.piece[point.piece].start + point.t;
    tg_fixed_column(w, point, column);
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++) {
        column[TG_STRIDE(w) + j] *= length;
        column[2 * TG_STRIDE(w) + j] *= length * length;
        if (TG_SIZE(w, LEADS) > 0 || (j < TG_ROWS(w) ? TG_MODEL(w)->redundant[j] : 1))
            if (w->rows.ignored[j])
                column[j] = column[TG_STRIDE(w) + j] = column[2 * TG_STRIDE(w) + j] = 0;
    }
#else
    tg_sum_terms(w, point, 0, column);
#endif
}

/* Returns the exponent of the power of two that the rows were all divided by. */
TG_SHARED int tg_evaluate(const tg_workspace *w, tg_point point, double *column)
{
    if (w->layout.yard == 0 && !TG_MODEL(w)->is_extreme && point.t < 1e100) {
        double total = 0;
        tg_evaluate_plainly(w, point, column);
        TG_FOR (int j = 0; j <= TG_ROWS(w); j++)
            total += fabs(column[j]);
        if (total < 1e150)
            return 0;
    }
    return tg_sum_terms(w, point, 1, column);
}

/* The rows in their units, divided by the largest constraint row; then the derivatives of that
 * quotient, if they are asked for. There must be room for them in any case. */
TG_SHARED tg_divisor tg_column(const tg_workspace *w, tg_point point, int with_derivatives,
                               double *column)
{
    tg_divisor divisor = {0, 0};
    int stride = TG_STRIDE(w), largest = 0;
    if (point.piece < 0) {
        tg_end end = point.piece == TG_FAR_END ? TG_FAR_SIDE : TG_NEAR_SIDE;
        TG_FOR (int j = 0; j < stride; j++)
            column[j] = w->ends.column[end * stride + j];
        divisor.norm = w->ends.outlook.has_limit[end];
        return divisor;
    }
    const tg_piece *piece = &w->layout.piece[point.piece];
    if (piece->closed || piece->opaque || (point.piece == tg_first_piece(w) && point.t == 0))
        return divisor;
    divisor.exponent = tg_evaluate(w, point, column);
    const double *restrict unit = w->rows.unit;
    double total = fabs(column[stride - 1]), norm = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double size = fabs(column[j] * unit[j]);
        total += size;
        largest = size > norm ? j : largest;
        norm = tg_larger(size, norm);
    }
    double inverse = 1 / norm;
    if (!(total * inverse < 1e290))
        return divisor;
    divisor.norm = norm;
    if (!with_derivatives) {
        TG_FOR (int j = 0; j < stride; j++)
            column[j] = column[j] * unit[j] * inverse;
        return divisor;
    }
    double *slope = column + stride, *bend = slope + stride;
    double reciprocal = (column[largest] < 0 ? -inverse : inverse) * unit[largest];
    double norm_slope = slope[largest] * reciprocal, norm_bend = bend[largest] * reciprocal;
    TG_FOR (int j = 0; j < stride; j++) {
        double value = column[j] * unit[j] * inverse;
        double rise = slope[j] * unit[j] * inverse - norm_slope * value;
        bend[j] = bend[j] * unit[j] * inverse - 2 * norm_slope * rise - norm_bend * value;
        slope[j] = rise;
        column[j] = value;
    }
    return divisor;
}
