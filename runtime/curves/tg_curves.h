/* The parts of a row that are not polynomials: kernels, which have closed forms, and tables. */
#ifndef TG_CURVES_H
#define TG_CURVES_H

#include "../certify/tg_indicators.h"
#include "../certify/tg_ledger.h"
#include "../certify/tg_mix.h"
#include "tg_jets.h"
#include "tg_polynomial.h"
#include "tg_rough.h"

/* Bounds the relative rounding error of adding the curves to the polynomial, one rounding for each,
 * and of testing the result on an interval, as in tg_move_to_cell. */
TG_HOT double tg_noise(const tg_instance *in)
{
    return (TG_SIZE(in, CURVES) + 4 + 12 * TG_SIZE(in, CELL)) * TG_ROUNDOFF;
}

TG_HOT int tg_out_of_work(const tg_instance *in)
{
    return in->work->spent >= in->work->limit;
}

/* Whether the span is neither empty nor endless. */
TG_HOT int tg_has_end(const tg_instance *in, int span)
{
    return in->extent[span].end > 0 && !tg_is_endless(in, span);
}

TG_HOT int tg_grows(const tg_kernel *k)
{
    return k->kind == TG_KERNEL_EXP && k->rate.value > 0;
}

/* Loops over the kernels of the dual function on the piece in hand. */
#define TG_EACH_KERNEL(in, k)                                                                      \
    for (tg_kernel * (k) = (tg_kernel *)(in)->mix.kernel;                                          \
         (k) < (in)->mix.kernel + (in)->mix.kernel_count; (k)++)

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

#if TG_HAS(CURVES)
/* tg_mix_curves.c: lays the instance out with the tables as they stand. */
TG_SHARED tg_status tg_place_curves(tg_instance *in);

/* tg_cell.c */
typedef enum { TG_NO_FURTHER, TG_TO_NEXT_CUT, TG_PAST_SEAMS } tg_reach;
typedef struct {
    int piece;
    double start, width;
    int at_atom;    /* it ends at one, so that is where models must be accurate */
    int tries_rest; /* whether to spend time on `rest_holds` */
    int tries_far;  /* ... even by the dearer test of growths */
    int degree;     /* of `bound` */
    int exponent;   /* the dual function at start + s * width is at least bound(s) * 2^exponent */
    int usable;     /* ... or else nothing is known */
    int holds; /* the dual function is non-negative on the cell, by the kernels' own argument */
    tg_reach rest_holds; /* ... and how far beyond it */
    int is_mirrored;     /* mirrored(1 - s) is to be added to bound(s) */
    double bound[TG_ROOM(CELL)], mirrored[TG_ROOM(CELL)];
} tg_cell;
TG_SHARED void tg_model_cell(tg_instance *in, tg_cell *cell);

/* tg_ending.c: the kernels are numbered first, then the tables. */
TG_HOT double *tg_ending_of(const tg_instance *in, int curve)
{
    return (double *)&in->curves.ending[curve * TG_ENDING(in)];
}
TG_SHARED tg_jet tg_ending_jet(const tg_instance *in, int curve, int span, tg_point at,
                               int exponent);
TG_SHARED void tg_mix_ending(tg_instance *in, int curve, int span, int row, int piece);

/* tg_dominance.c: sums of monomials in X, for all X >= from. Logarithms are those of X times a
 * constant, which makes `lifted_log` of log(from). The test fails where one is not positive. */
TG_SHARED void tg_add_monomial(tg_instance *in, const tg_growth *growth, double value, double error,
                               double log_factor);
TG_SHARED void tg_add_power(tg_instance *in, tg_number power, double logs, double value,
                            double error);
TG_SHARED int tg_sum_stays_positive(const tg_instance *in, double from, double log_from,
                                    double lifted_log);

/* tg_far.c: whether the D-th derivative of the dual function is non-negative from t on. */
TG_SHARED int tg_far_tail_holds(tg_instance *in, int piece, const double *polynomial, double t);
#endif

/* tg_growth.c */
TG_SHARED double tg_log_lead(const tg_growth *a, const tg_growth *b, double from, double log_from,
                             double lifted_log);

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
TG_SHARED tg_status tg_place_kernels(tg_instance *in);
TG_SHARED void tg_integrals_near(const tg_kernel *k, int most, tg_distance d, double log_factor,
                                 tg_estimate *f);

/* tg_mix_kernels.c */
TG_SHARED void tg_mix_kernels(tg_instance *in, int piece);

/* tg_cell_kernels.c */
/* Finds the kernels that rise from the start of a cell, and returns how wide it may be. */
TG_SHARED double tg_enter_kernels(tg_instance *in, double start, double to_atom);
TG_SHARED void tg_flatten_kernels(tg_instance *in, const tg_cell *cell, double *polynomial);
TG_SHARED void tg_add_kernel_models(tg_instance *in, tg_cell *cell);
/* Whether that derivative of every kernel in the mix is non-negative from the cell on. */
TG_SHARED int tg_kernels_help(const tg_instance *in, int derivative);
#endif

#if TG_HAS(FITS)
/* fit/tg_fit.c */
TG_SHARED tg_status tg_place_and_fit(tg_instance *in);
#endif

#if TG_HAS(TABLES)
/* tg_table.c */
TG_SHARED tg_status tg_place_tables(tg_instance *in);

/* tg_cell_tables.c */
TG_SHARED void tg_mix_tables(tg_instance *in, int piece);
/* Finds the panels in which a cell starts, and returns how wide it may be. */
TG_SHARED double tg_enter_tables(tg_instance *in, int piece, double start);
TG_SHARED int tg_tables_help(const tg_instance *in); /* none in the mix is negative */
/* Returns by how much the Taylor coefficients may be too high, over the degree to their order. */
TG_SHARED double tg_add_table_models(const tg_instance *in, tg_cell *cell);
#endif

#endif
