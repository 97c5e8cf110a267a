/* Where the certifier meets the curves: their placing, and their part in one piece. */
#include "tg_curves.h"

static void tg_find_last_real(tg_instance *in)
{
    for (int side = 0; side < TG_SIZE(in, SIDES); side++)
        in->curves.last_real[side] = tg_first_piece(in, side);
    for (int c = 0; c < TG_SIZE(in, CUTS); c++) {
        int p = TG_ORDER(in) == 0 ? 2 * in->place[c] + 1 : in->place[c];
        int *last = &in->curves.last_real[tg_side_of_cut(in, c)];
        if (TG_MODEL(in)->cuts[c].kind != TG_SEAM && p > *last)
            *last = p;
    }
}

TG_SHARED tg_status tg_place_curves(tg_instance *in)
{
    tg_status status = tg_lay_out(in);
    if (TG_SIZE(in, TABLES) > 0)
        tg_find_last_real(in);
#if TG_HAS(KERNELS)
    status = status == TG_OPTIMAL ? tg_place_kernels(in) : status;
#endif
#if TG_HAS(TABLES)
    status = status == TG_OPTIMAL ? tg_place_tables(in) : status;
#endif
    return status;
}

TG_SHARED tg_status tg_lay_out_curves(tg_instance *in)
{
#if TG_HAS(FITS)
    if (TG_SIZE(in, FITS) > 0)
        return tg_place_and_fit(in);
#endif
    return tg_place_curves(in);
}

/* Each coefficient pays in advance for every rounding that it will meet: tg_noise, and 2k for the
 * factorial here and on the way back. One that overflows fails the check. */
static void tg_take_polynomial(tg_instance *in, const tg_wide *derivatives)
{
    TG_FOR_POWERS (int k = 0; k <= TG_DEGREE(in); k++) {
        tg_wide own = derivatives[k];
        double c = own.exponent != 0 ? ldexp(own.value, own.exponent) : own.value;
        c *= tg_inverse_factorial(k);
        in->mix.polynomial[k] = c - (tg_noise(in) + 2 * k * TG_ROUNDOFF) * fabs(c);
        if (fabs(c) < 1e-290)
            in->mix.polynomial[k] = own.value < 0 ? -2e-290 : 0;
    }
}

/* Whether a curve of a row that counts is on, or goes on as its Taylor polynomial. */
TG_HOT int tg_reaches(const tg_instance *in, int row, int span, int piece)
{
    return in->dual[row] != 0 && (tg_covers(in, span, piece) || tg_is_past(in, span, piece));
}

TG_SHARED const tg_wide *tg_mix_curves(tg_instance *in, int piece)
{
    tg_mix *mix = &in->mix;
    int is_reached = 0;
    TG_FOR_FEW (int i = 0; i < TG_SIZE(in, KERNELS); i++)
        is_reached |=
            tg_reaches(in, TG_MODEL(in)->kernels[i].row, TG_MODEL(in)->kernels[i].span, piece);
    TG_FOR_FEW (int i = 0; i < TG_SIZE(in, TABLES); i++)
        is_reached |= in->dual[TG_MODEL(in)->tables[i].row] != 0;
    if (!is_reached)
        return TG_MIXED(in, piece);
    tg_take_polynomial(in, TG_MIXED(in, piece));
    mix->end = (in->piece[piece].width + in->piece[piece].doubt) * (1 + 2 * DBL_EPSILON);
    mix->kernel_count = mix->table_count = mix->is_opaque = mix->exponent = 0;
    mix->stretch = 0;
#if TG_HAS(KERNELS)
    tg_mix_kernels(in, piece);
#endif
#if TG_HAS(TABLES)
    tg_mix_tables(in, piece);
#endif
    if (mix->kernel_count + mix->table_count > 0)
        return NULL;
    TG_FOR_POWERS (int k = 0; k <= TG_DEGREE(in); k++)
        mix->derivatives[k] = (tg_wide){mix->polynomial[k] * tg_factorial(k), mix->exponent};
    return mix->derivatives;
}
