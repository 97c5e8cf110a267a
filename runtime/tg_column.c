/* The rows under one extreme tail. Derivatives are multiplied by powers of u to shed their units.
 */
#include "tg_internal.h"

/* Fills w->shifted with each coefficient times t^k / 2^exponent, for an exponent that keeps every
 * row in range. */
static int tg_scale_coefficients(tg_workspace *w, tg_point point)
{
    const double *c = &w->coefficient[point.piece * TG_BLOCK(w)];
    int binary, top = TG_BLOCK(w) - 1;
    double mantissa = frexp(point.t, &binary), power = 1;
    while (top > 0 && c[top] == 0)
        top--;
    top /= TG_STRIDE(w);
    double size = top * (double)binary;
    TG_EACH_KERNEL (w, point.piece, k)
        if (k->error > 0)
            size = tg_larger(size, tg_kernel_log_size(k, TG_ORDER(w), point.t) / TG_LN2);
    int exponent = (int)tg_smaller(tg_larger(size - 300, 0), 1e9);
    for (int n = 0; n <= TG_DEGREE(w); n++, power *= mantissa)
        for (int i = n * TG_STRIDE(w); i < (n + 1) * TG_STRIDE(w); i++)
            w->shifted[i] = ldexp(c[i] * power, n * binary - exponent);
    return exponent;
}

/* Horner's rule, with the derivatives times `length` and its square. */
TG_HOT void tg_evaluate_polynomials(const tg_workspace *w, const double *restrict c, double t,
                                    double length, int derivatives, double *restrict values)
{
    (void)w;
    TG_FOR (int j = 0; j <= TG_ROWS(w); j++) {
        double value = c[TG_DEGREE(w) * TG_STRIDE(w) + j], slope = 0, bend = 0;
        TG_FOR (int n = TG_DEGREE(w) - 1; n >= 0; n--) {
            bend = n >= TG_DEGREE(w) - 2 ? slope : bend * t + slope;
            slope = n == TG_DEGREE(w) - 1 ? value : slope * t + value;
            value = value * t + c[n * TG_STRIDE(w) + j];
        }
        values[j] = value;
        if (derivatives > 0) {
            values[TG_STRIDE(w) + j] = slope * length;
            values[2 * TG_STRIDE(w) + j] = bend * (2 * length * length);
        }
    }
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
    double t = point.t, length = piece->start + t;
    int exponent = 0;
    if (t > piece->plain) {
        exponent = tg_scale_coefficients(w, point);
        c = w->shifted;
        length /= t;
        t = 1;
    }
    if (derivatives > 0)
        tg_evaluate_polynomials(w, c, t, length, 2, values);
    else
        tg_evaluate_polynomials(w, c, t, length, 0, values);
    if (tg_has_kernels(w, point.piece))
        tg_add_kernel_values(w, point, derivatives, exponent, values);
    for (int d = 0; d <= derivatives; d++)
        TG_FOR (int j = 0; j < TG_ROWS(w); j++)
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
        TG_FOR (int j = 0; j < stride; j++)
            column[j] = w->limit[end * stride + j];
        divisor.norm = w->state.has_limit[end];
        return divisor;
    }
    const tg_piece *piece = &w->piece[point.piece];
    if (piece->closed || piece->opaque || (point.piece == tg_first_piece(w) && point.t == 0))
        return divisor;
    divisor.exponent = tg_evaluate(w, point, derivatives, column);
    double total = fabs(column[stride - 1]), norm = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double size = fabs(column[j]);
        total += size;
        largest = size > norm ? j : largest;
        norm = tg_larger(size, norm);
    }
    double inverse = 1 / norm;
    if (!(total * inverse < 1e290))
        return divisor;
    divisor.norm = norm;
    if (derivatives == 0) {
        TG_FOR (int j = 0; j < stride; j++)
            column[j] *= inverse;
        return divisor;
    }
    double *slope = column + stride, *bend = slope + stride;
    double sign = column[largest] < 0 ? -inverse : inverse;
    double norm_slope = slope[largest] * sign, norm_bend = bend[largest] * sign;
    TG_FOR (int j = 0; j < stride; j++) {
        column[j] *= inverse;
        slope[j] = slope[j] * inverse - norm_slope * column[j];
        bend[j] = bend[j] * inverse - 2 * norm_slope * slope[j] - norm_bend * column[j];
    }
    return divisor;
}
