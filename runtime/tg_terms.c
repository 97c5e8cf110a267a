/* The rows from the model's tables. `tailgen solve` has no other way to them. An emitted solver has
 * them as C too, and comes here only where a value would leave the range of a double. */
#include "tg_curves.h"

/* The power of two to divide the rows at a point by, to keep the largest well in range. */
TG_SHARED TG_RARE int tg_largest_exponent(const tg_workspace *w, tg_point point)
{
    const tg_model *model = TG_MODEL(w);
    double largest = w->layout.yard != 0 ? -1e9 : 0;
    int binary, own;
    frexp(tg_length(w, point) + 1e-300, &binary);
    for (int s = 0; s < TG_SIZE(w, SUMS); s++) {
        const tg_sum *sum = &model->sums[s];
        if (!tg_covers(w, sum->span, point.piece))
            continue;
        for (const tg_term *t = &model->terms[sum->terms], *end = t + sum->term_count; t < end; t++)
            if (!w->rows.ignored[t->row] && frexp(tg_numbers(w, t->coefficient)->value, &own) != 0)
                largest = tg_larger(largest, own + t->exponent + t->dimension * w->layout.yard +
                                                 t->power * binary);
    }
#if TG_HAS(KERNELS)
    if (TG_SIZE(w, KERNELS) > 0)
        largest = tg_larger(largest, tg_largest_kernel(w, point) / TG_LN2);
#endif
    return (int)tg_smaller(tg_larger(largest - 300, tg_smaller(largest, 0)), 1e9);
}

/* A term's value, and its derivatives times `length` and its square. */
TG_HOT tg_jet tg_term_jet(const tg_workspace *w, const tg_term *term, double v, double length,
                          int rescales, int exponent)
{
    double c = tg_numbers(w, term->coefficient)->value;
    if (rescales) {
        int binary, own;
        double mantissa = frexp(v > 0 ? v : length, &binary);
        length = ldexp(length, -binary);
        v = v > 0 ? mantissa : 0;
        c = frexp(c, &own);
        c = ldexp(c, own + term->exponent + term->dimension * w->layout.yard +
                         term->power * binary - exponent);
    }
    tg_jet jet = {c, 0, 0};
    for (int k = 2; k < term->power; k++)
        c *= v;
    if (term->power > 1) {
        jet.bend = term->power * (term->power - 1) * c * length * length;
        c *= v;
    }
    if (term->power > 0) {
        jet.slope = term->power * c * length;
        jet.value = c * v;
    }
    return jet;
}

TG_HOT void tg_add_to_row(const tg_workspace *w, double *column, int row, tg_jet jet, double length)
{
    (void)w;
    column[row] += jet.value;
    column[TG_STRIDE(w) + row] += jet.slope * length;
    column[2 * TG_STRIDE(w) + row] += jet.bend * length * length;
}

/* The derivatives are multiplied by powers of u, which sheds their units. */
TG_SHARED TG_RARE int tg_sum_terms(const tg_workspace *w, tg_point point, int rescales,
                                   double *column)
{
    const tg_model *model = TG_MODEL(w);
    int exponent = rescales ? tg_largest_exponent(w, point) : 0;
    double length = tg_length(w, point);
    for (int i = 0; i < 3 * TG_STRIDE(w); i++)
        column[i] = 0;
    for (int s = 0; s < TG_SIZE(w, SUMS); s++) {
        const tg_sum *sum = &model->sums[s];
        if (!tg_covers(w, sum->span, point.piece))
            continue;
        double v = tg_into(w, sum->span, point);
        for (const tg_term *t = &model->terms[sum->terms], *end = t + sum->term_count; t < end; t++)
            if (!w->rows.ignored[t->row])
                tg_add_to_row(w, column, t->row, tg_term_jet(w, t, v, length, rescales, exponent),
                              1);
    }
#if TG_HAS(KERNELS)
    for (int i = 0; i < TG_SIZE(w, KERNELS); i++)
        tg_add_to_row(w, column, model->kernels[i].row, tg_kernel_jet(w, i, point, exponent),
                      length);
#endif
#if TG_HAS(TABLES)
    for (int i = 0; i < TG_SIZE(w, TABLES); i++)
        tg_add_to_row(w, column, model->tables[i].row, tg_table_jet(w, i, point, exponent), length);
#endif
    return exponent;
}

/* The sum of the sizes of the objective's parts, to which its rounding is proportional. */
TG_SHARED TG_RARE double tg_objective_size(const tg_workspace *w, tg_point point, int exponent)
{
    const tg_model *model = TG_MODEL(w);
    double size = 0;
    for (int s = 0; s < TG_SIZE(w, SUMS); s++) {
        const tg_sum *sum = &model->sums[s];
        for (const tg_term *t = &model->terms[sum->terms], *end = t + sum->term_count; t < end; t++)
            if (t->row == TG_ROWS(w) && tg_covers(w, sum->span, point.piece))
                size += fabs(tg_term_jet(w, t, tg_into(w, sum->span, point), 1, 1, exponent).value);
    }
#if TG_HAS(KERNELS)
    for (int i = 0; i < TG_SIZE(w, KERNELS); i++)
        if (model->kernels[i].row == TG_ROWS(w))
            size += tg_kernel_size(w, i, point, exponent);
#endif
#if TG_HAS(TABLES)
    for (int i = 0; i < TG_SIZE(w, TABLES); i++)
        if (model->tables[i].row == TG_ROWS(w))
            size += fabs(tg_table_jet(w, i, point, exponent).value);
#endif
    return size;
}
