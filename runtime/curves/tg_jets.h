/* What the search reads of the curves. None of it bears on a bound. */
#ifndef TG_JETS_H
#define TG_JETS_H

#include "../common/tg_pieces.h"

/* A jet or a size is divided by 2^exponent. */
#if TG_HAS(KERNELS)
TG_SHARED tg_jet tg_kernel_jet(const tg_instance *in, int kernel, tg_point at, int exponent);
TG_SHARED double tg_kernel_size(const tg_instance *in, int kernel, tg_point at, int exponent);
TG_SHARED double tg_kernel_log_reach(const tg_instance *in, int kernel, tg_point at);
#endif
#if TG_HAS(TABLES)
TG_SHARED tg_jet tg_table_jet(const tg_instance *in, int table, tg_point at, int exponent);
TG_SHARED double tg_table_length(const tg_instance *in, int table, double share_of_panels);
#endif

/* The kernels are numbered first, then the tables. */
TG_HOT int tg_curve_row(const tg_instance *in, int curve)
{
    int past = curve - TG_SIZE(in, KERNELS);
    return past < 0 ? TG_MODEL(in)->kernels[curve].row : TG_MODEL(in)->tables[past].row;
}

TG_HOT tg_jet tg_curve_jet(const tg_instance *in, int curve, tg_point at, int exponent)
{
#if TG_HAS(KERNELS)
    if (curve < TG_SIZE(in, KERNELS))
        return tg_kernel_jet(in, curve, at, exponent);
#endif
#if TG_HAS(TABLES)
    return tg_table_jet(in, curve - TG_SIZE(in, KERNELS), at, exponent);
#else
    (void)in, (void)curve, (void)at, (void)exponent;
    return (tg_jet){0, 0, 0};
#endif
}

TG_HOT double tg_curve_size(const tg_instance *in, int curve, tg_point at, int exponent)
{
#if TG_HAS(KERNELS)
    if (curve < TG_SIZE(in, KERNELS))
        return tg_kernel_size(in, curve, at, exponent);
#endif
    return fabs(tg_curve_jet(in, curve, at, exponent).value);
}

/* tg_growth.c */
TG_SHARED tg_growth tg_read_growth(const tg_instance *in, const tg_growth_term *term);
TG_SHARED tg_order tg_compare_growths(const tg_growth *a, const tg_growth *b);

#if TG_HAS(FITS)
/* A length in the problem's own units, and the longest that any row or cut suggests. The search
 * gives it, as a hint. */
TG_SHARED double tg_longest_length(const tg_instance *in);

/* The next tg_place fits the tables anew: longer and finer ones with more effort. */
TG_SHARED void tg_refit(tg_ledger *ledger, int effort, double tolerance);
#endif

#endif
