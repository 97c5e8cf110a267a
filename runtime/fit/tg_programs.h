/* Functions of x that the params reshape, so that the generator can only hand them over as
 * programs. The runtime encloses one on an interval by a series, and near an end by an expansion.
 */
#ifndef TG_PROGRAMS_H
#define TG_PROGRAMS_H

#include "../curves/tg_curves.h"

TG_HOT int tg_is_exactly(tg_number a, double value)
{
    return a.value == value && a.rest == 0 && a.error == 0;
}

TG_HOT double tg_magnitude(tg_number a)
{
    return (fabs(a.value) + tg_radius(a)) * (1 + 4 * DBL_EPSILON);
}

/* 1 or -1 where that is certain, else 0. */
TG_HOT int tg_sure_sign(tg_number a)
{
    return !tg_is_finite(a) || !(fabs(a.value) > 1.001 * tg_radius(a)) ? 0 : a.value > 0 ? 1 : -1;
}

TG_HOT int tg_is_odd(tg_number whole)
{
    return (long)floor(fabs(whole.value) + 0.5) % 2 != 0;
}

/* Counts one unit, unless none is left. */
TG_HOT int tg_spend_work(tg_instance *in)
{
    if (tg_out_of_work(in))
        return 0;
    in->work->spent++;
    return 1;
}

/* erfc, which keeps the digits of its distance from 1 as well. */
TG_INLINE tg_number tg_fine_erfc(tg_number a)
{
    return fabs(a.value) < 0.5 ? tg_sub(tg_exact(1), tg_erf(a)) : tg_erfc(a);
}

#define TG_ERFC_SLOPE tg_make(-1.1283791670955126, -1.533545961316588e-17, 1e-32) /* at 0 */

/* tg_series.c and tg_taylor.c */

/* The function at x + radius * s, for |s| <= 1. The result lasts until the next call. */
TG_SHARED tg_series *tg_series_of(tg_instance *in, tg_program program, tg_number x, double radius,
                                  int degree);
/* Leaves a series that is no exponent. Returns 0 if it says nothing. */
TG_SHARED int tg_make_plain(tg_series *s, int degree);
TG_SHARED int tg_series_sign(const tg_series *s); /* on the whole interval, or 0 */

/* tg_expansion.c and tg_asymptotes.c: x is X far out, where the unit is 0, and otherwise point +
 * unit/X. */
typedef struct {
    tg_number point;
    double unit;
    double from, log_from; /* an expansion holds for all X >= from, which is at least 4 */
    double blur; /* X^l becomes 1 and a remainder if |l| log(from) is less, which keeps digits */
    int has_blurred;
    int is_rough; /* where it is too early for a leading term, a mere bound will do */
    int name;     /* for the exponents that the step in hand makes */
} tg_approach;

TG_SHARED tg_approach tg_approach_to(tg_number point, double unit, double from);
/* NULL if there is none from that X on. The result lasts until the next call. */
TG_SHARED const tg_expansion *tg_expansion_of(tg_instance *in, tg_program program, tg_approach *to);
TG_SHARED tg_order tg_trend_of(const tg_asymptote *a); /* its growth against that of a constant */
TG_SHARED tg_number tg_coefficient_of(const tg_asymptote *a);
/* Widens `into` to hold `slower` too. Returns 0 unless that falls behind from the start. */
TG_SHARED int tg_absorb(const tg_approach *to, tg_asymptote *into, const tg_asymptote *slower);
/* These two hold for all X >= from: a sign, or 0; and a range, or NaN. */
TG_SHARED int tg_expansion_sign(const tg_approach *to, const tg_expansion *e);
TG_SHARED tg_number tg_expansion_range(const tg_approach *to, const tg_expansion *e);
/* A value between 0 and all those of a function that never falls; 0 if none is known. */
TG_SHARED double tg_expansion_least(const tg_approach *to, const tg_expansion *e);

#if TG_HAS(FITS)
TG_HOT int tg_side_of_table(const tg_instance *in, const tg_table *table)
{
    return tg_side_of_cut(in, table->origin);
}

/* In the x of the table's side. */
TG_HOT tg_number tg_threshold_of(const tg_instance *in, const tg_table *table)
{
    tg_number threshold = *tg_numbers(in, TG_MODEL(in)->threshold);
    return tg_side_of_table(in, table) == TG_LOWER_SIDE ? tg_neg(threshold) : threshold;
}

/* A table on its way from the start of its span. */
typedef struct {
    const tg_table *table;
    tg_fitted *fitted;
    tg_number start;  /* its x */
    double length;    /* a typical one */
    double accuracy;  /* a panel may be off by this share of its size */
    double floor;     /* ... or by this much */
    double end_floor; /* ... or this much beside a singular end, which is dear to approach */
    double at, step, last_width; /* the last is how wide the panel before could have been */
    double first_size, last_size;
    int room;                                                          /* for panels */
    double carried[TG_MAX_ORDER + 1], carried_error[TG_MAX_ORDER + 1]; /* Taylor terms at `at` */
} tg_fitting;

/* tg_fit_panels.c: each returns 0 if it fails. */
TG_SHARED int tg_fit_panel(tg_instance *in, tg_fitting *f, double limit);
TG_SHARED int tg_store_flat_panel(tg_instance *in, tg_fitting *f, double right, tg_number value);

/* tg_fit_ends.c */
TG_SHARED int tg_is_smooth_at(tg_instance *in, tg_program program, tg_number x);
/* The width and the range of a panel beside a singular point; the width is 0 if there is none. */
TG_SHARED double tg_singular_panel(tg_instance *in, const tg_fitting *f, tg_number point,
                                   double unit, double narrowest, tg_number *range);
TG_SHARED int tg_fit_start(tg_instance *in, tg_fitting *f, double limit);
TG_SHARED int tg_fit_envelope(tg_instance *in, const tg_table *table, double from, int is_rough);
TG_SHARED void tg_clear_leads(tg_instance *in, const tg_table *table);
#endif

#endif
