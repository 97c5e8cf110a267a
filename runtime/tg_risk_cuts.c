/* Which cut the search for VaR and ES tries next. That bears on its speed, not on its safety. */
#include "tg_risk.h"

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

/* Where the two tangents cross. */
static double tg_crossing(const tg_search *search)
{
    const tg_trial *a = &search->side[0], *b = &search->side[1];
    return (a->intercept - b->intercept) / (b->slope - a->slope);
}

/* The secant rule in log t, since tails are close to powers. It aims a little past the root once
 * it is close, so that the answer gets bracketed. */
TG_SHARED double tg_next_cut(const tg_workspace *w, const tg_search *search, int step, double room)
{
    const tg_trial *a = &search->last;
    double low = tg_larger(search->side[0].t, 0), high = search->side[1].t;
    int is_es = TG_MODEL(w)->goal == TG_GOAL_ES;
    double decay = search->decay, beside = search->quantile + 0.6 * room;
    if (step < 7 && beside > low && (high < 0 || beside < high) && fabs(a->excess) < 0.05)
        return beside;
    double t = a->t * exp(tg_larger(-5, tg_smaller(a->excess / decay, 5 + step)));
    double nudge = is_es ? 0.2 * sqrt(room * t) : 0.3 * room;
    if (fabs(t - a->t) < 1e3 * (is_es ? 1e-2 * nudge : nudge))
        t += a->excess > 0 ? nudge : -nudge;
    int is_slow = step >= 7 && step % 2 == 1;
    if (high < 0)
        return decay > 0 && t > low ? tg_larger(t, is_slow ? 2 * low : 0) : ldexp(low, 2 + step);
    if (search->side[0].t < 0 && (!(decay > 0.05) || step > 3))
        return 0;
    if (t > low && t < high && !is_slow)
        return t;
    t = is_es && search->side[0].t >= 0 && step % 4 != 3 ? tg_crossing(search) : -1;
    if (t > low && t < high)
        return t;
    return low > 0 ? sqrt(low) * sqrt(high) : high / 16;
}

/* Steps just past the ties, to whichever side is still too far off; further if that ties too, but
 * never more than half way to what is known. */
TG_SHARED double tg_cut_beside_tie(tg_search *search, double room)
{
    double step = 0.4 * room * ldexp(1, search->ties < 2 ? 0 : 3 * (search->ties - 1));
    double above = search->upper - search->last_tie, below = search->first_tie - search->lower;
    search->ties++;
    if (tg_larger(above, below) <= 0.44 * room)
        return -1;
    return above >= below ? search->last_tie + tg_smaller(step, 0.5 * above)
                          : search->first_tie - tg_smaller(step, 0.5 * below);
}

/* The cut to start from: the last answer moved with the level, a stored one, or a length that the
 * rows suggest. */
TG_SHARED double tg_first_cut(tg_workspace *w, const tg_search *search)
{
    if (w->candidate.is_warm && w->risk.cut > 0) {
        double change = log(w->risk.chance / search->chance.value) / w->risk.decay;
        return fabs(change) < 1 && change != 0 ? w->risk.cut * exp(change) : w->risk.cut;
    }
    const tg_start *start = tg_nearest_start(w);
    if (start && start->risk_cut > 0)
        return start->risk_cut;
    tg_move_cut(w, 0);
    w->layout.reading = 0;
    return tg_set_up(w) == TG_OPTIMAL ? ldexp(tg_typical_length(w), w->layout.yard) : 0;
}
