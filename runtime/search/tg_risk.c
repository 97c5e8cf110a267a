/* Worst-case VaR and ES: a search over the cut t, each step a warm solve of the underlying problem
 * S(t) = sup P(x > t) or sup E[max(x - t, 0)]. The certifier turns each bound on S into one on the
 * goal. This side of it finds the cut, and the distributions that show how sharp that is.
 *
 * VaR is the least t with S(t) <= 1 - p, and the quantile of any distribution lies below it.
 * ES is the least t + S(t)/(1 - p), and each distribution gives a tangent below that. */
#include "tg_risk.h"

enum { TG_RISK_STEPS = 200, TG_MOST_RETREATS = 3 };

TG_SHARED double tg_survival(int order, const tg_atom *atoms, int count, double t)
{
    double sum = 0;
    for (int i = 0; i < count; i++) {
        double share =
            atoms[i].length > t || (atoms[i].length == t && atoms[i].kind == TG_JUST_ABOVE);
        for (int d = 0; d < order && share > 0; d++)
            share *= 1 - t / atoms[i].length;
        sum += share * atoms[i].probability;
    }
    return sum;
}

/* The same for a cut on either side. The atoms' lengths have the signs of their sides. */
static double tg_chance_past(const tg_workspace *w, const tg_atom *atoms, int count, double t)
{
    int order = TG_SIZE(w, ORDER);
    double sum = t >= 0 ? tg_survival(order, atoms, count, t) : 0;
#if TG_HAS(ORIENTED)
    for (int i = 0; t < 0 && i < count; i++) {
        tg_atom mirrored = atoms[i];
        tg_mirror_atom(&mirrored);
        int is_at_cut = order == 0 && atoms[i].length == t && atoms[i].kind == TG_AT;
        sum += is_at_cut ? 0 : atoms[i].probability - tg_survival(order, &mirrored, 1, -t);
    }
#endif
    return sum;
}

static void tg_copy_trial(tg_trial *kept, const tg_trial *trial)
{
    tg_atom *atoms = kept->atoms;
    *kept = *trial;
    kept->atoms = atoms;
    for (int i = 0; i < trial->atom_count; i++)
        atoms[i] = trial->atoms[i];
}

static void tg_keep_trial(tg_bracket *b, const tg_trial *trial)
{
    tg_trial *kept = &b->side[!(trial->excess > 0)];
    if (b->is_es)
        tg_copy_trial(kept, trial);
    kept->t = trial->t;
    double span = b->scale > 0 ? tg_z_of(b, trial->t) - tg_z_of(b, b->last.t)
                               : tg_z_of(b, trial->t / b->last.t);
    if (fabs(span) > 1e-7 && isfinite(span))
        b->decay = (b->last.excess - trial->excess) / span;
    b->last = *trial;
}

static void tg_keep_upper(const tg_workspace *w, tg_bracket *b, double cut, double upper,
                          const tg_answer *inner, tg_answer *answer)
{
    if (!(upper < b->upper))
        return;
    b->upper = upper;
    b->best_cut = cut;
    b->rounding = b->is_es ? inner->found.rounding / b->chance : 0;
    for (int j = 0; j < TG_SIZE(w, ROWS); j++)
        answer->multipliers[j] = inner ? inner->multipliers[j] : 0;
}

static void tg_raise_var(tg_bracket *b, const tg_trial *trial, double quantile)
{
    if (quantile >= b->lower || b->witness.atom_count == 0)
        tg_copy_trial(&b->witness, trial);
    b->lower = quantile >= b->lower ? quantile : b->lower;
}

/* Offers the whole multipliers that stand in the margin. They may settle a tie. */
static void tg_try_whole_prices(tg_workspace *w, tg_bracket *b, double cut, tg_answer *answer)
{
    double before = *w->best_bound;
    b->is_at_step = cut < b->upper && tg_certify(w->ledger, w->margin.dual, cut) < before;
    if (!b->is_at_step)
        return;
    tg_keep_upper(w, b, cut, cut, NULL, answer);
    b->side[1].t = cut;
    b->last_tie = NAN;
    b->ties = 0;
}

/* With a shape, the worst case at t is near to the worst at its own quantile. So that is the next
 * cut to try, and it lies below the answer. */
static void tg_judge_var(tg_workspace *w, tg_bracket *b, const tg_answer *inner, tg_trial *trial,
                         tg_answer *answer)
{
    double reached = inner->found.reached, rate = 0, t = trial->t;
    int is_safe = inner->bound <= b->chance - b->doubt, is_short = reached > b->chance + b->doubt;
    trial->excess = log(tg_larger(is_short ? reached : inner->bound, 1e-300) / b->chance);
    if (is_safe)
        tg_keep_upper(w, b, t, t, inner, answer);
    tg_raise_var(b, trial, is_short ? t : NAN);
    if (is_safe || is_short) {
        tg_keep_trial(b, trial);
    } else {
        b->first_tie = isnan(b->last_tie) ? t : tg_smaller(b->first_tie, t);
        b->last_tie = tg_larger(b->last_tie, t);
    }
    double owed = tg_larger(tg_chance_past(w, trial->atoms, trial->atom_count, t) - reached, 0);
    b->quantile = TG_ORDER(w) > 0 && owed < b->chance
                      ? tg_quantile_near(TG_ORDER(w), trial, b->chance + b->doubt + owed, &rate)
                      : NAN;
    b->quantile = b->quantile > 0 && rate > 0.05 ? b->quantile : NAN;
    b->decay = b->quantile > 0 ? rate * (b->scale > 0 ? hypot(b->scale, t) / t : 1) : b->decay;
    tg_raise_var(b, trial, b->quantile);
#if TG_HAS(STEPS)
    if (TG_SIZE(w, STEPS) > 0 && isfinite(inner->bound))
        tg_try_whole_prices(w, b, tg_known_quantile(w, b), answer);
#endif
}

static void tg_judge_es(tg_workspace *w, tg_bracket *b, const tg_answer *inner, tg_trial *trial,
                        tg_answer *answer)
{
    const tg_trial *under = &b->side[0], *over = &b->side[1];
    double t = trial->t, survival = tg_chance_past(w, trial->atoms, trial->atom_count, t);
    tg_keep_upper(w, b, t, t + inner->bound / (b->chance - b->doubt), inner, answer);
    if (!isfinite(inner->found.reached))
        return;
    trial->intercept = (inner->found.reached + survival * (t - 1e-14 * fabs(t))) / b->chance;
    trial->slope = 1 - survival / b->chance;
    trial->excess = log(tg_larger(survival / b->chance, 1e-3));
    tg_keep_trial(b, trial);
    if (isfinite(over->t) && isfinite(b->floor))
        b->lower = tg_larger(over->intercept + over->slope * b->floor, b->lower);
    if (isfinite(over->t) && isfinite(under->t)) /* their height where they cross */
        b->lower = tg_larger((under->intercept * over->slope - over->intercept * under->slope) /
                                 (over->slope - under->slope),
                             b->lower);
}

/* The two sides' distributions, mixed so that their slopes cancel; for VaR, the lower one. */
static void tg_report_risk(tg_workspace *w, const tg_bracket *b, tg_answer *answer)
{
    const tg_trial *side[2] = {b->is_es ? &b->side[0] : &b->witness, &b->side[1]};
    double share = side[0]->atom_count > 0, rate = 1 / b->chance;
    if (!b->is_es)
        rate *= b->decay > 0 ? hypot(b->scale, b->best_cut) / b->decay : 0;
    else if (isfinite(side[0]->t) && isfinite(side[1]->t))
        share = side[1]->slope / (side[1]->slope - side[0]->slope);
    for (int j = 0; j < TG_ROWS(w); j++)
        answer->multipliers[j] *= rate;
    for (int s = 0; s < (b->is_es ? 2 : 1); s++, share = 1 - share)
        for (int i = 0; share > 0 && i < side[s]->atom_count; i++) {
            tg_atom *atom = &answer->atoms[answer->atom_count++];
            *atom = side[s]->atoms[i];
            atom->probability *= share;
            atom->weight *= share;
            atom->contribution =
                b->is_es ? share * atom->contribution : tg_chance_past(w, atom, 1, b->lower);
        }
}

/* VaR is infinite if more than 1 - p of the probability itself can escape. */
static int tg_probability_escapes(tg_workspace *w, const tg_bracket *b, tg_answer *answer)
{
    int mass = TG_GUIDE(w)->mass_row;
    tg_end end = TG_FAR_SIDE;
#if TG_HAS(ORIENTED)
    if (TG_SIZE(w, ORIENTED) && tg_side_sign(w->in, TG_UPPER_SIDE) < 0)
        end = TG_LOWER_FAR_SIDE;
    if ((int)end >= TG_ENDS(w))
        return 0;
#endif
    double share = w->ends.column[end * TG_STRIDE(w) + mass] / w->rows.unit[mass];
    double enough = b->chance * (1 + 1e-9) / share;
    if (share > 0 && tg_most_escaping(w, end, enough, answer) > enough)
        return 1;
    tg_clear_answer(w, answer);
    return 0;
}

/* The gap of the solve at t may be a small share of the goal's. For VaR that is a share of S, which
 * is smaller where the answer is a small difference of lengths. */
static tg_status tg_try_cut(tg_workspace *w, tg_bracket *b, double t, double tolerance,
                            tg_answer *answer)
{
    tg_answer inner = {.multipliers = w->risk.multipliers, .atoms = w->risk.atoms};
    double cancellation = fabs(b->threshold + t) / (fabs(t) + b->scale);
    w->param[TG_SIZE(w, PARAMS)] = t;
    w->tolerance =
        tolerance * (b->is_es ? 0.2 : tg_larger(tg_smaller(0.2 * cancellation, 0.05), 2e-4));
    w->shift = b->is_es ? b->chance * (b->threshold + t) : 0;
    w->enough = b->is_es ? INFINITY : b->chance + b->doubt;
    tg_reserve reserve = tg_hold_back(w, 3, b->is_es || b->upper <= DBL_MAX ? 0 : w->work.limit);
    tg_status status = tg_maximize(w, t, &inner);
    tg_release(w, reserve);
    tg_trial trial = {t, 0, 0, 0, inner.atoms, inner.atom_count};
    if (status == TG_UNBOUNDED) {
        answer->found.reached = INFINITY;
        for (; answer->atom_count < inner.atom_count; answer->atom_count++)
            answer->atoms[answer->atom_count] = inner.atoms[answer->atom_count];
    }
    if (status != TG_OPTIMAL && status != TG_INEXACT)
        return status;
    if (b->is_es)
        tg_judge_es(w, b, &inner, &trial, answer);
    else if (isfinite(inner.bound) || inner.found.reached > w->enough)
        tg_judge_var(w, b, &inner, &trial, answer);
    int tells = status == TG_OPTIMAL || isfinite(inner.bound - inner.found.reached);
    return tells ? TG_OPTIMAL : TG_INEXACT;
}

/* An answer near 0 is a difference of lengths, and cannot be had to a share of itself. */
static double tg_least_room(const tg_bracket *b, double t, double tolerance)
{
    return 1e-3 * tolerance * tg_larger(fabs(t), b->scale) + 2 * b->rounding;
}

static tg_status tg_search_cut(tg_workspace *w, tg_bracket *b, double tolerance, tg_answer *answer)
{
    int mass = TG_GUIDE(w)->mass_row;
    int in_the_body =
        tg_numbers(w->in, TG_MODEL(w)->bounds[mass].high)->value <= b->chance + b->doubt;
    double t = in_the_body && isfinite(b->floor) ? b->floor : tg_first_cut(w, b);
    for (int step = 0, retreats = 0; step < TG_RISK_STEPS && fabs(t) < 1e150; step++) {
        t = tg_larger(t, b->floor);
        tg_status status = tg_try_cut(w, b, t, tolerance, answer);
        if (status == TG_INEXACT && b->upper > DBL_MAX && retreats++ < TG_MOST_RETREATS &&
            !tg_lacks_work(w) && !w->rows.is_resized) {
            t = 4 * fabs(t) + b->scale; /* where even a loose bound may do */
            continue;
        }
        if (status != TG_OPTIMAL)
            return status;
        if (in_the_body && !b->is_es && step == 0) { /* the mass alone settles it, even in a tie */
            for (int j = 0; j < TG_ROWS(w); j++)
                w->margin.dual[j] = j == mass;
            tg_try_whole_prices(w, b, t, answer);
        }
        double reach = b->is_es ? b->upper : tg_smaller(b->upper, t);
        double room = 0.9 * tg_larger(tolerance * fabs(b->threshold + reach),
                                      tg_least_room(b, reach, tolerance));
        if (b->upper - b->lower <= room)
            return isfinite(b->upper) ? TG_OPTIMAL : TG_INEXACT;
        if (!b->is_es && step == 2 && b->side[1].t > DBL_MAX &&
            tg_probability_escapes(w, b, answer))
            return TG_UNBOUNDED;
        double high = b->side[1].t, span = high - tg_larger(b->side[0].t, b->floor);
        if (tg_lacks_work(w) || (isfinite(span) && span <= 1e-14 * fabs(high)))
            break;
        t = b->is_at_step         ? b->upper - 0.5 * room
            : !isnan(b->last_tie) ? tg_cut_beside_tie(b, room)
                                  : tg_next_cut(b, step, room);
        b->is_at_step = 0;
    }
    return TG_INEXACT;
}

static void tg_open_bracket(tg_workspace *w, tg_bracket *b)
{
    const tg_model *model = TG_MODEL(w);
    tg_number chance = tg_sub(tg_exact(1), *tg_numbers(w->in, model->level));
    int sign = model->sense * (TG_IS_PARTED(w) ? 1 : model->direction);
    double floor = model->floor == TG_NONE ? -INFINITY : tg_numbers(w->in, model->floor)->value;
    *b = (tg_bracket){.is_es = model->goal == TG_GOAL_ES,
                      .chance = chance.value,
                      .doubt = tg_radius(chance) + 4 * DBL_EPSILON * chance.value,
                      .threshold = sign * tg_numbers(w->in, model->threshold)->value,
                      .floor = floor,
                      .side = {{.t = -INFINITY, .atoms = &w->risk.atoms[TG_ROWS(w)]},
                               {.t = INFINITY, .atoms = &w->risk.atoms[2 * TG_ROWS(w)]}},
                      .last.t = NAN,
                      .witness.atoms = &w->risk.atoms[TG_ROWS(w)],
                      .quantile = NAN,
                      .decay = 2,
                      .lower = floor,
                      .upper = INFINITY,
                      .last_tie = NAN};
}

TG_SHARED tg_status tg_solve_risk(tg_workspace *w, tg_answer *answer)
{
    tg_bracket b;
    double tolerance = w->tolerance;
    tg_open_bracket(w, &b);
    tg_clear_answer(w, answer);
    tg_status status = tg_search_cut(w, &b, tolerance, answer);
    if ((status != TG_OPTIMAL && status != TG_INEXACT) || b.upper > DBL_MAX)
        return status;
    tg_report_risk(w, &b, answer);
    double rounding = 2 * DBL_EPSILON * (fabs(b.threshold) + fabs(b.upper));
    int has_tail = status == TG_OPTIMAL || answer->atom_count > 0;
    answer->found.reached = has_tail ? b.threshold + b.lower - 0.5 * rounding : -INFINITY;
    answer->found.rounding = tg_least_room(&b, b.upper, tolerance) + 2 * rounding;
    w->risk.cut = b.best_cut;
    if (!TG_IS_SMALL)
        w->risk.bend = b.is_es ? 0 : (w->risk.decay / b.decay - 1) / w->risk.stride;
    w->risk.decay = b.decay;
    w->risk.chance = b.chance;
    return status;
}
