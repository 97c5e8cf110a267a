/* The rows under one extreme tail. Derivatives are multiplied by powers of u to shed their units.
 */
#include "tg_internal.h"

/* Fills w->power with t^k / 2^exponent, for an exponent that keeps every row in range. */
static int tg_scaled_powers(tg_workspace *w, tg_point point)
{
    int top = TG_DEGREE(w), binary;
    double mantissa = frexp(point.t, &binary), power = 1;
    for (int i = (point.piece + 1) * TG_BLOCK(w) - 1; top > 0 && w->error[i] == 0; i--)
        top = (i - 1 - point.piece * TG_BLOCK(w)) / TG_STRIDE(w);
    double size = top * (double)binary;
    TG_EACH_KERNEL (w, point.piece, k)
        if (k->error > 0)
            size = tg_larger(size, tg_kernel_log_size(k, TG_ORDER(w), point.t) / TG_LN2);
    int exponent = (int)tg_smaller(tg_larger(size - 300, 0), 1e9);
    for (int n = 0; n <= TG_DEGREE(w); n++, power *= mantissa)
        w->power[n] = n <= top ? ldexp(power, n * binary - exponent) : 0;
    return exponent;
}

static void tg_add_kernel_values(tg_workspace *w, tg_point point, int derivatives, int exponent,
                                 double *values)
{
    double length = tg_length(w, point), log_factor = -exponent * TG_LN2;
    TG_EACH_KERNEL (w, point.piece, twin) {
        if (twin != &w->kernel[twin->twin] || twin->kind == TG_KERNEL_FAR)
            continue;
        tg_estimate series[3];
        tg_complex value[3];
        double stretch = 1;
        if (derivatives > TG_ORDER(w))
            tg_kernel_series(twin, point.t, length, log_factor, 3, series);
        for (int d = 0; d <= derivatives; d++) {
            int extra = d - TG_ORDER(w);
            if (extra <= 0) {
                value[d] = tg_kernel_integral(twin, -extra, point.t, log_factor).value;
                value[d] = tg_scaled(value[d], stretch);
                stretch *= extra < 0 ? length : 1;
            } else {
                value[d] = tg_scaled(series[extra].value, extra * stretch);
            }
        }
        TG_EACH_KERNEL (w, point.piece, k)
            for (int d = 0; d <= derivatives && k->twin == twin->twin && k->error > 0; d++)
                values[d * TG_STRIDE(w) + k->row] += tg_times(k->coefficient, value[d]).re;
    }
}

/* The rows in their units, and u^d times their d-th derivatives for d up to `derivatives`, which
 * is 0 or 2. Returns the exponent of the power of two that they were all divided by. */
TG_SHARED int tg_evaluate(tg_workspace *w, tg_point point, int derivatives, double *values)
{
    const tg_piece *piece = &w->piece[point.piece];
    const double *c = &w->coefficient[point.piece * TG_BLOCK(w)];
    double length = piece->start + point.t;
    int exponent = 0;
    if (point.t > piece->plain) {
        exponent = tg_scaled_powers(w, point);
    } else {
        double power = 1;
        for (int n = 0; n <= TG_DEGREE(w); n++, power *= point.t)
            w->power[n] = power;
    }
    double stretch = 1;
    for (int d = 0; d <= derivatives; d++, stretch *= length) {
        double *row = &values[d * TG_STRIDE(w)];
        for (int j = 0; j < TG_STRIDE(w); j++)
            row[j] = 0;
        for (int n = d; n <= TG_DEGREE(w); n++) {
            double factor = (d == 0 ? 1 : d == 1 ? n : n * (n - 1)) * stretch * w->power[n - d];
            for (int j = 0; j < TG_STRIDE(w); j++)
                row[j] += factor * c[n * TG_STRIDE(w) + j];
        }
    }
    if (tg_has_kernels(w, point.piece))
        tg_add_kernel_values(w, point, derivatives, exponent, values);
    for (int d = 0; d <= derivatives; d++)
        for (int j = 0; j < TG_STRIDE(w); j++)
            values[d * TG_STRIDE(w) + j] *= w->unit[j];
    return exponent;
}

/* The same, divided by the largest constraint row, and with the derivatives of that quotient. */
TG_SHARED tg_divisor tg_column(tg_workspace *w, tg_point point, int derivatives, double *column)
{
    tg_divisor divisor = {0, 0};
    int stride = TG_STRIDE(w), largest = 0;
    if (point.piece < 0) {
        tg_end end = point.piece == TG_FAR_END ? TG_FAR_SIDE : TG_NEAR_SIDE;
        for (int j = 0; j < stride; j++)
            column[j] = w->limit[end * stride + j];
        divisor.norm = w->state.has_limit[end];
        return divisor;
    }
    const tg_piece *piece = &w->piece[point.piece];
    if (piece->closed || piece->opaque || (point.piece == tg_first_piece(w) && point.t == 0))
        return divisor;
    divisor.exponent = tg_evaluate(w, point, derivatives, column);
    double total = fabs(column[stride - 1]);
    for (int j = 0; j < TG_ROWS(w); j++) {
        total += fabs(column[j]);
        largest = fabs(column[j]) > fabs(column[largest]) ? j : largest;
    }
    double inverse = 1 / fabs(column[largest]);
    if (!(total * inverse < 1e290))
        return divisor;
    divisor.norm = fabs(column[largest]);
    if (derivatives == 0) {
        for (int j = 0; j < stride; j++)
            column[j] *= inverse;
        return divisor;
    }
    double *slope = column + stride, *bend = slope + stride;
    double sign = column[largest] < 0 ? -inverse : inverse;
    double norm_slope = slope[largest] * sign, norm_bend = bend[largest] * sign;
    for (int j = 0; j < stride; j++) {
        column[j] *= inverse;
        slope[j] = slope[j] * inverse - norm_slope * column[j];
        bend[j] = bend[j] * inverse - 2 * norm_slope * slope[j] - norm_bend * column[j];
    }
    return divisor;
}
