/* The parts of a row that are not polynomials: kernels, which have closed forms, and tables. */
#ifndef TG_CURVES_H
#define TG_CURVES_H

#include "tg_internal.h"

/* Loops over the kernels of the dual function on the piece in hand. */
TG_HOT int tg_grows(const tg_kernel *k)
{
    return k->kind == TG_KERNEL_EXP && k->rate.value > 0;
}

#define TG_EACH_KERNEL(w, k)                                                                       \
    for (tg_kernel * (k) = (tg_kernel *)(w)->mix.kernel;                                           \
         (k) < (w)->mix.kernel + (w)->mix.kernel_count; (k)++)

typedef struct {
    tg_complex value;
    double error;
} tg_estimate;

TG_HOT tg_complex tg_complex_of(double re, double im)
{
    tg_complex z;
    z.re = re;
    z.im = im;
    return z;
}

TG_HOT tg_complex tg_product(tg_complex a, tg_complex b)
{
    return tg_complex_of(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

TG_HOT tg_complex tg_scaled(tg_complex a, double factor)
{
    return tg_complex_of(a.re * factor, a.im * factor);
}

TG_HOT tg_complex tg_total(tg_complex a, tg_complex b)
{
    return tg_complex_of(a.re + b.re, a.im + b.im);
}

TG_HOT double tg_modulus(tg_complex a)
{
    return a.im == 0 ? fabs(a.re) : hypot(a.re, a.im);
}

TG_HOT tg_estimate tg_estimate_of(double re, double im, double error)
{
    tg_estimate e;
    e.value = tg_complex_of(re, im);
    e.error = error + TG_TINY;
    return e;
}

TG_HOT int tg_has_curves(const tg_workspace *w)
{
    return TG_HAS_CURVES && w->mix.kernel_count + w->mix.table_count > 0;
}

/* A real exponential or power, with no other factor. */
TG_HOT int tg_is_plain(const tg_kernel *k)
{
    return k->order == 0 && k->frequency == 0;
}

/* The relative error that each division by a number adds. Such errors add up only if the number is
 * positive and they are small, so otherwise it is infinite. */
TG_HOT double tg_divisor_doubt(tg_number divisor)
{
    double doubt = tg_radius(divisor) / divisor.value;
    return divisor.value > 0 && doubt < 1e-4 ? 1.01 * doubt : INFINITY;
}

#if TG_HAS_CURVES
/* tg_ending.c: the kernels are numbered first, then the tables. */
TG_HOT double *tg_ending_of(const tg_workspace *w, int curve)
{
    return (double *)&w->curves.ending[curve * TG_ENDING(w)];
}
TG_SHARED tg_jet tg_ending_jet(const tg_workspace *w, int curve, int span, tg_point at,
                               int exponent);
TG_SHARED void tg_mix_ending(tg_workspace *w, int curve, int span, int row, int piece);

/* tg_dominance.c: sums of monomials in X, for all X >= from. Logarithms are those of X times a
 * constant, which makes `lifted_log` of log(from). The test fails where one is not positive. */
TG_SHARED void tg_add_monomial(tg_workspace *w, const tg_growth *growth, double value, double error,
                               double log_factor);
TG_SHARED void tg_add_power(tg_workspace *w, tg_number power, double logs, double value,
                            double error);
TG_SHARED int tg_sum_stays_positive(const tg_workspace *w, double from, double log_from,
                                    double lifted_log);

/* tg_far.c: whether the D-th derivative of the dual function is non-negative from t on. */
TG_SHARED int tg_far_tail_holds(tg_workspace *w, int piece, const double *polynomial, double t);
#endif

#if TG_HAS_CURVES || TG_HAS(GROWTHS) || TG_HAS(PROGRAM)
/* tg_growth.c */
TG_SHARED tg_growth tg_read_growth(const tg_workspace *w, const tg_growth_term *term);
TG_SHARED tg_order tg_compare_growths(const tg_growth *a, const tg_growth *b);
TG_SHARED double tg_log_lead(const tg_growth *a, const tg_growth *b, double from, double log_from,
                             double lifted_log);
#endif

#if TG_HAS(KERNELS)
/* tg_divided.c */
TG_SHARED double tg_exp_divided(double *node, int order, double log_factor, double *error);

/* tg_kernel.c: results leave out the kernel's coefficient, and are times exp(log_factor). */
TG_SHARED double tg_kernel_variable(const tg_kernel *k, double t);
/* f[j] gets the j-fold integral from 0 to t, for j from `least` to `most` at any rate. */
TG_SHARED void tg_kernel_integrals(const tg_kernel *k, int least, int most, double t,
                                   double log_factor, tg_estimate *f);
TG_SHARED void tg_singular_integral(const tg_kernel *k, int times, double *by_log);
/* The first `count` Taylor coefficients of kernel(t + step s) in s. Returns a bound on the next one
 * over 0 <= s <= 1. */
TG_SHARED double tg_kernel_series(const tg_kernel *k, double t, double step, double log_factor,
                                  int count, tg_estimate *terms);
/* Roughly the logarithm of the integral, to choose a common factor by. */
TG_SHARED double tg_kernel_log_size(const tg_kernel *k, int times, double t);

/* tg_kernel_rows.c */
TG_SHARED tg_status tg_place_kernels(tg_workspace *w);
TG_SHARED double tg_largest_kernel(const tg_workspace *w, tg_point at);
TG_SHARED double tg_kernel_size(const tg_workspace *w, int kernel, tg_point at, int exponent);
TG_SHARED void tg_integrals_near(const tg_kernel *k, int most, tg_distance d, double log_factor,
                                 tg_estimate *f);

/* tg_mix_kernels.c */
TG_SHARED void tg_mix_kernels(tg_workspace *w, int piece);

/* tg_cell_kernels.c */
/* Finds the kernels that rise from the start of a cell, and returns how wide it may be. */
TG_SHARED double tg_enter_kernels(tg_workspace *w, double start, double to_atom);
TG_SHARED void tg_flatten_kernels(tg_workspace *w, const tg_cell *cell, double *polynomial);
TG_SHARED void tg_add_kernel_models(tg_workspace *w, tg_cell *cell);
/* Whether that derivative of every kernel in the mix is non-negative from the cell on. */
TG_SHARED int tg_kernels_help(const tg_workspace *w, int derivative);
#endif

#if TG_HAS(TABLES)
/* tg_table.c */
TG_SHARED tg_status tg_place_tables(tg_workspace *w);
TG_SHARED double tg_table_length(const tg_workspace *w, int table, double share_of_panels);

/* tg_cell_tables.c */
TG_SHARED void tg_mix_tables(tg_workspace *w, int piece);
/* Finds the panels in which a cell starts, and returns how wide it may be. */
TG_SHARED double tg_enter_tables(tg_workspace *w, int piece, double start);
TG_SHARED int tg_tables_help(const tg_workspace *w); /* none in the mix is negative */
/* Returns by how much the Taylor coefficients may be too high, over the degree to their order. */
TG_SHARED double tg_add_table_models(const tg_workspace *w, tg_cell *cell);
#endif

#endif
