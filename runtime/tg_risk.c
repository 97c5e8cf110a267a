/* Worst-case VaR and ES: a search over the cut t, each step a warm solve of the underlying problem
 * S(t) = sup P(x > t) or sup E[max(x - t, 0)]. Lengths are counted from the threshold.
 *
 * VaR is the least t with S(t) <= 1 - p. Any t whose safe bound meets that is safe, and the
 * quantile of any distribution found lies below it.
 * ES is the least t + S(t)/(1 - p). Any t is safe, and each distribution found gives a tangent
 * below that convex function. */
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

/* P(x > t), where t is a cut of the search. */
static double tg_chance_past(const tg_workspace *w, const tg_atom *atoms, int count, double t)
{
    (void)w;
#if TG_HAS(SIDES)
    if (TG_SIZE(w, SIDES) > 0)
        return tg_survival_across(TG_ORDER(w), atoms, count, tg_base(w) + t);
#endif
    return tg_survival(TG_ORDER(w), atoms, count, t);
}

static void tg_copy_trial(const tg_workspace *w, tg_trial *kept, const tg_trial *trial)
{
    tg_atom *atoms = kept->atoms;
    (void)w;
    *kept = *trial;
    kept->atoms = atoms;
    for (int i = 0; i < trial->atom_count && i < TG_ROWS(w); i++)
        atoms[i] = trial->atoms[i];
}

static void tg_keep_trial(const tg_workspace *w, tg_search *search, const tg_trial *trial)
{
    tg_trial *kept = &search->side[!(trial->excess > 0)];
    if (TG_MODEL(w)->goal == TG_GOAL_ES)
        tg_copy_trial(w, kept, trial);
    kept->t = trial->t;
    double span = search->last.t > 0 && trial->t > 0 ? log(trial->t / search->last.t) : 0;
    if (fabs(span) > 1e-7)
        search->decay = (search->last.excess - trial->excess) / span;
    search->last = *trial;
}

static void tg_keep_bound(const tg_workspace *w, tg_search *search, const tg_answer *inner,
                          double bound, tg_answer *answer)
{
    (void)w;
    if (!(bound < search->upper))
        return;
    search->upper = bound;
    answer->cut = inner->cut;
    for (int j = 0; j < TG_ROWS(w); j++) {
        answer->dual[j] = inner->dual[j];
        answer->multipliers[j] = inner->multipliers[j];
    }
}

/* With a shape, the worst case at t is near to the worst at its own quantile. So that is the next
 * cut to try, and it lies below the answer. */
static void tg_follow_quantile(const tg_workspace *w, tg_search *search, const tg_trial *trial)
{
    double rate = 0, chance = search->chance.value + tg_radius(search->chance);
    (void)w;
    search->quantile = TG_ORDER(w) > 0 && tg_base(w) == 0
                           ? tg_quantile_near(TG_ORDER(w), trial, chance * (1 + 1e-14), &rate)
                           : NAN;
    if (!(search->quantile > 0 && rate > 0.05))
        search->quantile = NAN;
    else
        search->decay = rate;
    if (search->quantile > search->lower) {
        search->lower = search->quantile;
        tg_copy_trial(w, &search->witness, trial);
    }
}

/* Returns 0 for a tie. */
static int tg_judge_var(tg_workspace *w, tg_search *search, const tg_answer *inner, tg_trial *trial,
                        tg_answer *answer)
{
    double chance = search->chance.value, doubt = tg_radius(search->chance) + DBL_EPSILON * chance;
    trial->excess = log(tg_larger(inner->bound, 1e-300) / chance);
    if (inner->bound <= chance - doubt) {
        tg_keep_bound(w, search, inner, trial->t * (1 + 2 * DBL_EPSILON), answer);
        return 1;
    }
    if (!(inner->bound - inner->gap > chance + doubt))
        return 0;
    if (trial->t >= search->lower) {
        search->lower = trial->t;
        tg_copy_trial(w, &search->witness, trial);
    }
    return 1;
}

#if TG_HAS(STEPS)
static void tg_settle_by_steps(const tg_workspace *w, tg_search *search, tg_answer *inner,
                               tg_answer *answer)
{
    inner->cut = tg_known_quantile(w, inner->dual, search->chance);
    search->is_at_step = inner->cut < search->upper;
    if (!search->is_at_step)
        return;
    for (int j = 0; j < TG_ROWS(w); j++)
        inner->multipliers[j] = 0;
    tg_keep_bound(w, search, inner, inner->cut, answer);
    search->side[1].t = inner->cut;
    search->last_tie = -1;
    search->ties = 0;
}
#endif

static void tg_weigh_var(tg_workspace *w, tg_search *search, tg_answer *inner, tg_trial *trial,
                         tg_answer *answer)
{
    if (search->witness.atom_count == 0)
        tg_copy_trial(w, &search->witness, trial);
    if (tg_judge_var(w, search, inner, trial, answer)) {
        tg_keep_trial(w, search, trial);
    } else {
        search->first_tie =
            search->last_tie < 0 ? trial->t : tg_smaller(search->first_tie, trial->t);
        search->last_tie = tg_larger(search->last_tie, trial->t);
    }
    if (inner->gap <= DBL_MAX)
        tg_follow_quantile(w, search, trial);
#if TG_HAS(STEPS)
    if (TG_SIZE(w, STEPS) > 0)
        tg_settle_by_steps(w, search, inner, answer);
#endif
}

static void tg_judge_es(tg_workspace *w, tg_search *search, const tg_answer *inner, tg_trial *trial,
                        tg_answer *answer)
{
    double chance = search->chance.value;
    double survival = tg_chance_past(w, trial->atoms, trial->atom_count, trial->t);
    double share = inner->bound / (chance - tg_radius(search->chance));
    trial->intercept = ((inner->bound - inner->gap) + survival * trial->t) / chance;
    trial->slope = 1 - survival / chance;
    trial->excess = log(tg_larger(survival / chance, 1e-3));
    tg_keep_bound(w, search, inner, (trial->t + share) * (1 + 4 * DBL_EPSILON), answer);
}

static void tg_raise_es_lower(tg_search *search)
{
    const tg_trial *a = &search->side[0], *b = &search->side[1];
    if (b->t < 0)
        return;
    double lower = b->intercept;
    if (a->t >= 0) /* their height where they cross, in a form that cannot cancel */
        lower = tg_larger(lower, (a->intercept * b->slope - b->intercept * a->slope) /
                                     (b->slope - a->slope));
    search->lower = tg_larger(search->lower, lower);
}

/* The two sides' distributions, mixed so that their slopes cancel; for VaR, the lower one. */
TG_SHARED void tg_report_risk(tg_workspace *w, const tg_search *search, tg_answer *answer)
{
    tg_trial side[2] = {search->side[0], search->side[1]};
    if (TG_MODEL(w)->goal == TG_GOAL_VAR)
        side[0] = search->witness;
    double share = side[0].t >= 0;
    double rate = 1 / search->chance.value;
    if (TG_MODEL(w)->goal == TG_GOAL_VAR)
        rate *= search->decay > 0 ? answer->cut / search->decay : 0;
    else if (side[0].t >= 0 && side[1].t >= 0)
        share = side[1].slope / (side[1].slope - side[0].slope);
    for (int j = 0; j < TG_ROWS(w); j++)
        answer->multipliers[j] *= rate;
    for (int s = 0; s < 2; s++, share = 1 - share)
        for (int i = 0; side[s].t >= 0 && share > 0 && i < side[s].atom_count; i++) {
            tg_atom *atom = &answer->atoms[answer->atom_count++];
            *atom = side[s].atoms[i];
            atom->probability *= share;
            atom->weight *= share;
            atom->contribution = TG_MODEL(w)->goal == TG_GOAL_VAR
                                     ? tg_chance_past(w, atom, 1, search->lower)
                                     : share * atom->contribution;
        }
}

/* VaR is infinite if more than 1 - p of the probability itself can escape. */
static int tg_probability_escapes(tg_workspace *w, const tg_search *search, tg_answer *answer)
{
    int mass = TG_MODEL(w)->mass_row;
    tg_end end = TG_FAR_SIDE;
#if TG_HAS(SIDES)
    if (TG_SIZE(w, SIDES) > 0 && tg_side_sign(w, TG_UPPER_SIDE) < 0)
        end = TG_LOWER_FAR_SIDE;
    if ((int)end >= TG_ENDS(w))
        return 0;
#endif
    double share = w->ends.column[end * TG_STRIDE(w) + mass] / w->rows.unit[mass];
    double enough = search->chance.value * (1 + 1e-9) / share;
    return share > 0 && tg_most_escaping(w, end, enough, answer) > enough;
}

static tg_status tg_try_cut(tg_workspace *w, tg_search *search, double t, tg_answer *answer)
{
    tg_answer inner = *answer;
    tg_trial trial;
    inner.atoms = w->risk.atoms;
    inner.multipliers = w->risk.duals;
    inner.dual = w->risk.duals + TG_ROWS(w);
    inner.cut = t;
    tg_move_cut(w, t);
    long held = search->upper <= DBL_MAX ? 0 : (w->given.max_work - w->work) / 3;
    w->given.max_work -= held;
    tg_status status = tg_maximize_in_any_order(w, &inner);
    w->given.max_work += held;
    if (status != TG_OPTIMAL && !(status == TG_INEXACT && inner.bound <= DBL_MAX)) {
        for (int j = 0; status == TG_INFEASIBLE && j < TG_ROWS(w); j++)
            answer->dual[j] = inner.dual[j];
        for (int i = 0; status == TG_UNBOUNDED && i < inner.atom_count; i++)
            answer->atoms[answer->atom_count++] = inner.atoms[i];
        return status;
    }
    trial.t = t;
    trial.atoms = inner.atoms;
    trial.atom_count = inner.atom_count;
    trial.intercept = trial.slope = 0;
    if (TG_MODEL(w)->goal == TG_GOAL_ES) {
        tg_judge_es(w, search, &inner, &trial, answer);
        tg_keep_trial(w, search, &trial);
        tg_raise_es_lower(search);
    } else {
        tg_weigh_var(w, search, &inner, &trial, answer);
    }
    return inner.gap <= DBL_MAX ? TG_OPTIMAL : TG_INEXACT;
}

TG_SHARED tg_status tg_search_cut(tg_workspace *w, tg_search *search, double tolerance,
                                  tg_answer *answer)
{
    const tg_model *model = TG_MODEL(w);
    double threshold = tg_numbers(w, model->threshold)->value;
#if TG_HAS(SIDES)
    if (TG_SIZE(w, SIDES) > 0)
        threshold = tg_side_sign(w, TG_UPPER_SIDE) * threshold + tg_base(w);
#endif
    tg_number mass = *tg_numbers(w, model->rows[model->mass_row].high);
    int in_the_body = tg_is_above(search->chance, mass, 1);
    double t = in_the_body ? 0 : tg_first_cut(w, search);
    for (int step = 0, retreats = 0; step < TG_RISK_STEPS && t >= 0 && t < 1e150; step++) {
        tg_status status = tg_try_cut(w, search, t, answer);
        if (status == TG_INEXACT && search->upper > DBL_MAX && retreats++ < TG_MOST_RETREATS &&
            !tg_out_of_work(w)) {
            t *= 4; /* where even a loose bound may do */
            continue;
        }
        if (status != TG_OPTIMAL)
            return status;
        if (in_the_body && model->goal == TG_GOAL_VAR && search->upper > 0) {
            /* The mass alone settles it, even in a tie that the check's margin would spoil. */
            search->upper = answer->cut = 0;
            for (int j = 0; j < TG_ROWS(w); j++)
                answer->dual[j] = j == model->mass_row;
        }
        double reach = tg_smaller(search->upper, model->goal == TG_GOAL_ES ? INFINITY : t);
        double room = 0.9 * tolerance * tg_larger(fabs(threshold + reach), 1e-3 * reach);
        if (search->upper - search->lower <= room)
            return TG_OPTIMAL;
        if (model->goal == TG_GOAL_VAR && step == 2 && search->side[1].t < 0 &&
            tg_probability_escapes(w, search, answer))
            return TG_UNBOUNDED;
        answer->atom_count = 0;
        double span = search->side[1].t - tg_larger(search->side[0].t, 0);
        if (tg_out_of_work(w) || (span >= 0 && span <= 1e-14 * search->side[1].t))
            break;
        t = search->is_at_step      ? search->upper - 0.5 * room
            : search->last_tie >= 0 ? tg_cut_beside_tie(search, room)
                                    : tg_next_cut(w, search, step, room);
        if (search->upper > DBL_MAX && w->work > w->given.max_work / 4)
            t *= 1.25; /* there may be no work left to approach from below */
    }
    return TG_INEXACT;
}

/* Keeps only the chance. */
TG_SHARED void tg_start_search(tg_workspace *w, tg_search *search)
{
    tg_number chance = search->chance;
    memset(search, 0, sizeof *search);
    search->chance = chance;
    search->upper = INFINITY;
    search->decay = 2;
    search->last_tie = search->witness.t = -1;
    search->quantile = NAN;
    search->witness.atoms = &w->risk.atoms[TG_ROWS(w)];
    for (int s = 0; s < 2; s++) {
        search->side[s].t = -1;
        search->side[s].atoms = &w->risk.atoms[(1 + s) * TG_ROWS(w)];
    }
}

TG_SHARED tg_status tg_solve_risk(tg_workspace *w, tg_answer *answer)
{
    tg_search search;
    tg_number level = *tg_numbers(w, TG_MODEL(w)->level);
    tg_clear_answer(w, answer);
    if (!tg_is_above(level, tg_exact(0), 0) || !tg_is_above(tg_exact(1), level, 0))
        return TG_BAD_PARAMETER;
    search.chance = tg_sub(tg_exact(1), level);
    tg_start_search(w, &search);
    double tolerance = w->given.tolerance;
    w->given.tolerance *= 0.05;
    tg_status status =
#if TG_HAS(SIDES)
        TG_SIZE(w, SIDES) > 0 ? tg_search_sides(w, &search, tolerance, answer) :
#endif
                              tg_search_cut(w, &search, tolerance, answer);
    if (status != TG_OPTIMAL && !(status == TG_INEXACT && search.upper <= DBL_MAX))
        return status;
    tg_report_risk(w, &search, answer);
    tg_number bound = tg_add(*tg_numbers(w, TG_MODEL(w)->threshold), tg_exact(search.upper));
    answer->bound = tg_round_up(bound);
    answer->gap = tg_larger(search.upper - search.lower, 0) + (answer->bound - bound.value);
    w->risk.cut = answer->cut;
#if TG_HAS(SIDES)
    if (TG_SIZE(w, SIDES) > 0)
        tg_count_from_origin(w, &search, answer);
#endif
    w->risk.decay = search.decay;
    w->risk.chance = search.chance.value;
    return status;
}
