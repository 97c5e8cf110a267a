/* Which cut the search for VaR and ES tries next. Tails are close to powers, so it steps in z,
 * which is log t, or asinh(t/scale) where the cut may lie on either side of the threshold. */
#include "tg_risk.h"

TG_SHARED double tg_z_of(const tg_bracket *b, double t)
{
    return TG_HAS(ORIENTED) && b->scale > 0 ? asinh(t / b->scale) : log(t);
}

static double tg_step_from(const tg_bracket *b, double t, double step)
{
    return TG_HAS(ORIENTED) && b->scale > 0 ? b->scale * sinh(tg_z_of(b, t) + step) : t * exp(step);
}

/* Moves t towards the quantile of a distribution by Newton's method, which stays below it after
 * the first step since the survival function is convex. `rate` gets minus the slope of the
 * logarithm of that function against log t. Returns NaN if it does not settle. */
TG_SHARED double tg_quantile_near(int order, const tg_trial *trial, double chance, double *rate)
{
    double t = trial->t;
    for (int step = 0; step < 8 && t >= 0; step++) {
        double survival = 0, density = 0;
        for (const tg_atom *atom = trial->atoms; atom < trial->atoms + trial->atom_count; atom++) {
            double inverse = 1 / atom->length, share = atom->length > t ? atom->probability : 0;
            for (int d = 1; d < order && share > 0; d++)
                share *= 1 - t * inverse;
            survival += share > 0 ? share * (1 - t * inverse) : 0;
            density += share > 0 ? order * share * inverse : 0;
        }
        double move = (survival - chance) / density;
        *rate = step == 0 ? t * density / survival : *rate;
        t += move;
        if (fabs(move) < 1e-6 * t)
            return t;
    }
    return NAN;
}

/* Where nothing below the answer is known yet. */
static double tg_descend(const tg_bracket *b, int step)
{
    double high = b->side[1].t;
    return b->scale == 0 ? b->floor : high > 0 ? 0 : tg_step_from(b, high, -0.7 * (1 + step));
}

/* Halves the bracket in z, or goes to where the two tangents of ES cross. VaR is often the
 * threshold itself, as at a mode, so that is tried first, and then a cut just short of it. */
static double tg_bisect(const tg_bracket *b, int step, double room)
{
    const tg_trial *under = &b->side[0], *over = &b->side[1];
    double low = tg_larger(under->t, b->floor), high = over->t;
    double t = (under->intercept - over->intercept) / (over->slope - under->slope);
    if (b->is_es && step % 4 != 3 && t > low && t < high)
        return t;
    if (low < 0 && high >= 0)
        return high > 0 ? 0 : tg_larger(-0.5 * room, 0.5 * low);
    if (low == 0 && b->scale == 0)
        return high / 16;
    return tg_step_from(b, low, 0.5 * (tg_z_of(b, high) - tg_z_of(b, low)));
}

/* The secant rule. It aims a little past the root once it is close, so that the answer gets
 * bracketed. */
TG_SHARED double tg_next_cut(const tg_bracket *b, int step, double room)
{
    const tg_trial *last = &b->last;
    double low = tg_larger(b->side[0].t, b->floor), high = b->side[1].t;
    double beside = b->quantile + 0.6 * room;
    if (step < 7 && beside > low && beside < high && fabs(last->excess) < 0.05)
        return beside;
    double t =
        tg_step_from(b, last->t, tg_larger(-5, tg_smaller(last->excess / b->decay, 5 + step)));
    double nudge = b->is_es ? 0.2 * sqrt(room * (fabs(t) + b->scale)) : 0.3 * room;
    if (fabs(t - last->t) < (b->is_es ? 10 : 1e3) * nudge)
        t += last->excess > 0 ? nudge : -nudge;
    int is_slow = step >= 7 && step % 2 == 1;
    if (high > DBL_MAX)
        return b->decay > 0 && t > low ? tg_larger(t, is_slow ? tg_step_from(b, low, 0.7) : low)
                                       : tg_step_from(b, low, 0.7 * (2 + step));
    if (isinf(b->side[0].t) && (!(b->decay > 0.05) || step > 3 || !(t > low && t < high)))
        return tg_descend(b, step);
    return t > low && t < high && !is_slow ? t : tg_bisect(b, step, room);
}

/* Steps just past the ties, to whichever side is still too far off; further if that ties too, but
 * never more than half way to what is known. */
TG_SHARED double tg_cut_beside_tie(tg_bracket *b, double room)
{
    double step = 0.4 * room * ldexp(1, b->ties < 2 ? 0 : 3 * (b->ties - 1));
    double above = b->upper - b->last_tie, below = b->first_tie - b->lower;
    b->ties++;
    if (tg_larger(above, below) <= 0.44 * room)
        return NAN;
    return above >= below ? b->last_tie + tg_smaller(step, 0.5 * above)
                          : b->first_tie - tg_smaller(step, 0.5 * below);
}

/* Moves the last answer to the present level, along a parabola in the logarithms. */
static double tg_move_to_level(tg_risk *last, const tg_bracket *b)
{
    last->stride = log(last->chance / b->chance);
    double change = last->stride / last->decay, turn = last->bend * last->stride;
    change *= !TG_IS_SMALL && fabs(turn) < 0.01 ? 1 + 0.5 * turn : 1;
    return fabs(change) < 1 && change != 0 ? tg_step_from(b, last->cut, change) : last->cut;
}

/* The cut to start from: the last answer moved with the level, a stored one, or a length that the
 * rows suggest. The last also gives the scale. */
TG_SHARED double tg_first_cut(tg_workspace *w, tg_bracket *b)
{
    tg_risk *last = &w->risk;
    int is_two_way = TG_HAS(ORIENTED) && b->floor < 0;
    if (is_two_way && tg_place(w->ledger, 0, 0) == TG_OPTIMAL)
        b->scale = tg_natural_length(w->in, tg_typical_length(w->in));
    if (w->candidate.is_warm == 1 && fabs(last->cut) < 1e100 && (last->cut > 0 || is_two_way))
        return tg_move_to_level(last, b);
    const tg_start *start = tg_nearest_start(w);
    last->stride = last->bend = 0;
    if (start && (start->risk_cut > 0 || is_two_way)) {
        if (TG_IS_SMALL || (float)b->chance == start->risk_chance)
            return start->risk_cut;
        last->cut = start->risk_cut;
        last->chance = start->risk_chance;
        last->decay = start->risk_decay;
        return tg_move_to_level(last, b);
    }
    if (is_two_way)
        return b->scale;
    return tg_place(w->ledger, 0, 0) == TG_OPTIMAL ? tg_typical_length(w->in) : 0;
}
