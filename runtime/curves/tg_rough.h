/* The numbers that a curve's coefficients are made of. */
#ifndef TG_ROUGH_H
#define TG_ROUGH_H

#include "../certify/tg_elementary.h"
#include "../common/tg_pieces.h"

TG_INLINE tg_number tg_constant(double value, double rest, double error, double grain)
{
    return (tg_number){value, rest, error, grain};
}

/* These two round to one double, which is enough for a coefficient. */
TG_INLINE tg_number tg_plus(tg_number a, tg_number b)
{
    double sum = a.value + b.value;
    return tg_make(sum, 0, tg_radius(a) + tg_radius(b) + TG_ROUNDOFF * fabs(sum));
}

TG_INLINE tg_number tg_times(tg_number a, tg_number b)
{
    double product = a.value * b.value, a_size = fabs(a.value) + tg_radius(a);
    double error = 1.001 * (tg_radius(a) * fabs(b.value) + tg_radius(b) * a_size);
    if ((fabs(product) < 1e-270 || tg_radius(a) + tg_radius(b) > 0) && a_size != 0 &&
        !tg_is_zero(b))
        error += TG_TINY;
    return tg_make(product, 0, error + TG_ROUNDOFF * fabs(product));
}

/* How far past a cut the span starts; 0 if it is empty. */
TG_HOT tg_number tg_start_past(const tg_instance *in, int span, int cut)
{
    int first = in->piece[in->extent[span].first].cut;
    if (in->extent[span].end == 0 || in->place[first] == in->place[cut])
        return tg_make(0, 0, 0);
    return tg_sub(*tg_numbers(in, TG_MODEL(in)->cuts[first].length),
                  *tg_numbers(in, TG_MODEL(in)->cuts[cut].length));
}

#if TG_HAS(SEARCHES)
/* Fills the search's places for crossings, in order, with the spare ones first and below the
 * threshold. One more number gets the sign after the last, or 0 if the search fails. */
TG_SHARED void tg_find_crossings(tg_instance *in, int index, tg_number *found);
#endif

#endif
