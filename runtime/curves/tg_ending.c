/* Past a span whose end moves, a kernel or a table goes on as its Taylor polynomial there. */
#include "tg_curves.h"

TG_SHARED tg_jet tg_ending_jet(const tg_instance *in, int curve, int span, tg_point at,
                               int exponent)
{
    const double *ending = tg_ending_of(in, curve);
    double v = tg_between(in, in->extent[span].end, at.piece).value + at.t;
    double log_size = ending[2 * TG_ORDER(in)] - exponent * TG_LN2;
    double size = log_size != 0 ? exp(log_size) : 1;
    tg_jet jet = {0, 0, 0};
    for (int k = TG_ORDER(in) - 1; k >= 0; k--) {
        jet.bend = jet.bend * v + 2 * jet.slope;
        jet.slope = jet.slope * v + jet.value;
        jet.value = jet.value * v + size * ending[k];
    }
    return jet;
}

TG_SHARED void tg_mix_ending(tg_instance *in, int curve, int span, int row, int piece)
{
    const double *ending = tg_ending_of(in, curve), *error = ending + TG_ORDER(in);
    double part[TG_MAX_ORDER + 1] = {0}, scratch[TG_MAX_ORDER + 1];
    double log_size = ending[2 * TG_ORDER(in)], taken = in->mix.exponent * TG_LN2;
    double y = in->dual[row] * (log_size != taken ? exp(log_size - taken) : 1);
    double noise = 2 * tg_noise(in) + 2 * DBL_EPSILON * (fabs(log_size) + taken);
    for (int k = 0; k < TG_ORDER(in); k++)
        part[k] = y * ending[k] - fabs(y) * (1.001 * error[k] + noise * fabs(ending[k])) -
                  TG_TINY * (1 + (fabs(y) < TG_TINY ? fabs(ending[k]) + error[k] : 0));
    tg_distance d = tg_between(in, in->extent[span].end, piece);
    if (d.value > 0)
        tg_shift_down(part, scratch, TG_ORDER(in) - (TG_ORDER(in) > 0), d.value, d.doubt);
    for (int k = 0; k < TG_ORDER(in); k++)
        in->mix.polynomial[k] += part[k];
}
