/* The rows under one extreme tail. Derivatives are times powers of u, to shed their units. */
#include "tg_terms.h"

/* The point `t` past the start of a piece, in the piece where it really falls. */
TG_SHARED tg_point tg_locate(const tg_workspace *w, int piece, double t)
{
    if (tg_is_mode(w->in, piece))
        return tg_point_at(piece, 0);
    while (t < 0 && piece > tg_first_beside(w->in, piece))
        t += w->piece[--piece].width;
    while (t > w->piece[piece].width)
        t -= w->piece[piece++].width;
    return tg_point_at(piece, tg_larger(t, 0));
}

/* Lengths count in units of 2^binary. The first visit finds the exponent, and the second adds. */
typedef struct {
    const tg_workspace *w;
    tg_point at;
    int binary, exponent;
    double *column, objective_size;
} tg_scaled_sum;

static void tg_add_scaled_term(void *state, int row, int span, int power, double c)
{
    tg_scaled_sum *s = state;
    int own;
    if (tg_is_ignored(s->w, row))
        return;
    tg_jet jet = tg_term_jet(s->w->in, s->at, span, power, frexp(c, &own), ldexp(1, -s->binary));
    own += power * s->binary;
    if (s->column) {
        own -= s->exponent;
        jet = (tg_jet){ldexp(jet.value, own), ldexp(jet.slope, own), ldexp(jet.bend, own)};
        tg_add_to_row(s->w->in, s->column, row, jet);
        s->objective_size += row == TG_ROWS(s->w) ? fabs(jet.value) : 0;
    } else if (frexp(jet.value, &power) != 0 && own + power > s->exponent) {
        s->exponent = own + power;
    }
}

/* The rows at a point, divided by the power of two whose exponent is returned. `objective_size`
 * gets the sum of the sizes of the objective's parts, to which its rounding is proportional. */
TG_SHARED TG_RARE int tg_evaluate_in_range(const tg_workspace *w, tg_point point, double *column,
                                           double *objective_size)
{
    tg_scaled_sum s = {w, point, 0, TG_SIZE(w, CURVES) > 0 ? 0 : -1000000, NULL, 0};
    double length = tg_length(w, point), share = frexp(length + 1e-300, &s.binary);
    tg_visit_terms(w->in, tg_add_scaled_term, &s);
    double largest = s.exponent;
#if TG_HAS(KERNELS)
    largest = tg_kernels_exponent(w, point, largest);
#endif
    s.exponent = (int)tg_smaller(tg_larger(largest - 300, tg_smaller(largest, 0)), 1e9);
    s.column = memset(column, 0, 3 * (size_t)TG_STRIDE(w) * sizeof *column);
    tg_visit_terms(w->in, tg_add_scaled_term, &s);
    for (int i = TG_STRIDE(w); i < 3 * TG_STRIDE(w); i++)
        column[i] *= i < 2 * TG_STRIDE(w) ? share : share * share;
#if TG_HAS(CURVES)
    tg_add_curves(w, point, s.exponent, length, column);
    s.objective_size += objective_size ? tg_objective_curves_size(w, point, s.exponent) : 0;
#endif
    if (objective_size)
        *objective_size = s.objective_size;
    return s.exponent;
}

typedef struct {
    double length; /* that the derivatives have yet to be multiplied by */
    double total;  /* of the sizes of the rows */
    double norm;   /* the largest constraint row, in its unit */
    int largest;   /* which that is */
    int exponent;  /* of the power of two that all the rows were divided by */
} tg_evaluation;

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

/* The plain formulas serve unless they overflow, or the powers of the length might underflow. */
TG_HOT tg_evaluation tg_evaluate(const tg_workspace *w, tg_point point, double *restrict column)
{
    tg_evaluation e = {w->piece[point.piece].start + point.t, 0, 0, 0, 0};
    if (e.length > tg_power_of_two(-660 / (TG_DEGREE(w) + 1)) && point.t < 1e100) {
        tg_add_terms(w->in, point, column);
        for (int j = 0; TG_HAS(DROPS) && w->rows.ignored_count > 0 && j <= TG_ROWS(w); j++)
            if (w->rows.ignored[j])
                column[j] = column[TG_STRIDE(w) + j] = column[2 * TG_STRIDE(w) + j] = 0;
#if TG_HAS(CURVES)
        tg_add_curves(w, point, 0, 1, column);
#endif
        tg_size_up(w, column, &e);
        if (e.total < 1e150)
            return e;
    }
    e.exponent = tg_evaluate_in_range(w, point, column, NULL);
    e.length = 1;
    tg_size_up(w, column, &e);
    return e;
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
    const tg_stretch *piece = &w->piece[point.piece];
    if (piece->closed || (TG_HAS(TABLES) && piece->opaque) ||
        (point.piece == tg_first_beside(w->in, point.piece) && point.t == 0 &&
         !tg_is_mode(w->in, point.piece)))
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
