/* Worst-case VaR and ES: a search over the cut t, each step a warm solve of the underlying problem
 * S(t) = sup P(x > t) or sup E[max(x - t, 0)]. Lengths are counted from the threshold.
 *
 * VaR is the least t with S(t) <= 1 - p. Any t whose safe bound meets that is safe, and the
 * quantile of any distribution found lies below it.
 * ES is the least t + S(t)/(1 - p). Any t is safe, and each distribution found gives a tangent
 * below that convex function. */
#include "tg_internal.h"

enum { TG_RISK_STEPS = 200 };

/* One solve. `excess` falls through zero at the answer. */
typedef struct {
    double t, excess;
    double intercept, slope; /* ES: the tangent at t */
    tg_atom *atoms;
    int atom_count;
} tg_trial;

typedef struct {
    tg_number chance; /* 1 - p */
    tg_trial side[2]; /* the nearest below and above the answer; t < 0 until there is one */
    tg_trial last;
    tg_trial witness; /* VaR: the distribution that gives `lower` */
    double quantile;  /* VaR: that of the last distribution, or NaN */
    double decay;     /* of the excess with log t */
    double lower, upper;
    double first_tie, last_tie; /* VaR: the cuts whose side could not be told; else -1 */
    int ties;                   /* trials made since, to either side of them */
} tg_search;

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

/* Moves t towards the quantile of a distribution by Newton's method, which stays below it after
 * the first step since the survival function is convex. `rate` gets minus the slope of the
 * logarithm of that function against log t. Returns NaN if it does not settle. */
static double tg_quantile_near(int order, const tg_trial *trial, double chance, double *rate)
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

/* With a shape, the worst case at t is near to the worst at its own quantile. So that is the next
 * cut to try, and it lies below the answer. */
static void tg_follow_quantile(const tg_workspace *w, tg_search *search, const tg_trial *trial)
{
    double rate = 0, chance = search->chance.value + tg_radius(search->chance);
    (void)w;
    search->quantile =
        TG_ORDER(w) > 0 ? tg_quantile_near(TG_ORDER(w), trial, chance * (1 + 1e-14), &rate) : NAN;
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

static void tg_judge_es(tg_workspace *w, tg_search *search, const tg_answer *inner, tg_trial *trial,
                        tg_answer *answer)
{
    double chance = search->chance.value;
    double survival = tg_survival(TG_ORDER(w), trial->atoms, trial->atom_count, trial->t);
    double share = inner->bound / (chance - tg_radius(search->chance));
    trial->intercept = ((inner->bound - inner->gap) + survival * trial->t) / chance;
    trial->slope = 1 - survival / chance;
    trial->excess = log(tg_larger(survival / chance, 1e-3));
    tg_keep_bound(w, search, inner, (trial->t + share) * (1 + 4 * DBL_EPSILON), answer);
}

/* Where the two tangents cross. */
static double tg_crossing(const tg_search *search)
{
    const tg_trial *a = &search->side[0], *b = &search->side[1];
    return (a->intercept - b->intercept) / (b->slope - a->slope);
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

/* The secant rule in log t, since tails are close to powers. It aims a little past the root once
 * it is close, so that the answer gets bracketed. */
static double tg_next_cut(const tg_workspace *w, const tg_search *search, int step, double room)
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
static double tg_cut_beside_tie(tg_search *search, double room)
{
    double step = 0.4 * room * ldexp(1, search->ties < 2 ? 0 : 3 * (search->ties - 1));
    double above = search->upper - search->last_tie, below = search->first_tie - search->lower;
    search->ties++;
    if (tg_larger(above, below) <= 0.44 * room)
        return -1;
    return above >= below ? search->last_tie + tg_smaller(step, 0.5 * above)
                          : search->first_tie - tg_smaller(step, 0.5 * below);
}

/* The two sides' distributions, mixed so that their slopes cancel; for VaR, the lower one. */
static void tg_report_risk(tg_workspace *w, const tg_search *search, tg_answer *answer)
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
            atom->contribution *= share;
        }
}

/* VaR is infinite if more than 1 - p of the probability itself can escape. */
static int tg_probability_escapes(tg_workspace *w, const tg_search *search, tg_answer *answer)
{
    int mass = TG_MODEL(w)->mass_row;
    double share = w->ends.column[mass] / w->rows.unit[mass];
    double enough = search->chance.value * (1 + 1e-9) / share;
    return share > 0 && tg_most_escaping(w, TG_FAR_SIDE, enough, answer) > enough;
}

static void tg_move_cut(tg_workspace *w, double t)
{
    w->given.input[TG_MODEL(w)->risk_input - TG_FIRST_INPUT] = tg_exact(t);
    w->given.param[TG_SIZE(w, PARAMS)] = t;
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
    tg_status status = tg_maximize_in_any_order(w, &inner);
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
        int is_decided = tg_judge_var(w, search, &inner, &trial, answer);
        if (is_decided)
            tg_keep_trial(w, search, &trial);
        if (inner.gap <= DBL_MAX)
            tg_follow_quantile(w, search, &trial);
        if (!is_decided) {
            search->first_tie = search->last_tie < 0 ? t : tg_smaller(search->first_tie, t);
            search->last_tie = tg_larger(search->last_tie, t);
        }
    }
    return inner.gap <= DBL_MAX ? TG_OPTIMAL : TG_INEXACT;
}

/* The cut to start from: the last answer moved with the level, a stored one, or a length that the
 * rows suggest. */
static double tg_first_cut(tg_workspace *w, const tg_search *search)
{
    if (w->candidate.is_optimal && w->risk.cut > 0) {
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

static tg_status tg_search_cut(tg_workspace *w, tg_search *search, double tolerance,
                               tg_answer *answer)
{
    const tg_model *model = TG_MODEL(w);
    double threshold = tg_numbers(w, model->threshold)->value;
    tg_number mass = *tg_numbers(w, model->rows[model->mass_row].high);
    int in_the_body = tg_is_above(search->chance, mass, 1);
    double t = in_the_body ? 0 : tg_first_cut(w, search);
    for (int step = 0; step < TG_RISK_STEPS && t >= 0 && t < 1e150; step++) {
        tg_status status = tg_try_cut(w, search, t, answer);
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
        t = search->last_tie >= 0 ? tg_cut_beside_tie(search, room)
                                  : tg_next_cut(w, search, step, room);
    }
    return TG_INEXACT;
}

TG_SHARED tg_status tg_solve_risk(tg_workspace *w, tg_answer *answer)
{
    tg_search search;
    tg_number level = *tg_numbers(w, TG_MODEL(w)->level);
    tg_clear_answer(w, answer);
    if (!tg_is_above(level, tg_exact(0), 0) || !tg_is_above(tg_exact(1), level, 0))
        return TG_BAD_PARAMETER;
    memset(&search, 0, sizeof search);
    search.chance = tg_sub(tg_exact(1), level);
    search.upper = INFINITY;
    search.decay = 2;
    search.last_tie = search.witness.t = -1;
    search.quantile = NAN;
    search.witness.atoms = &w->risk.atoms[TG_ROWS(w)];
    for (int s = 0; s < 2; s++) {
        search.side[s].t = -1;
        search.side[s].atoms = &w->risk.atoms[(1 + s) * TG_ROWS(w)];
    }
    double tolerance = w->given.tolerance;
    w->given.tolerance *= 0.05;
    tg_status status = tg_search_cut(w, &search, tolerance, answer);
    if (status != TG_OPTIMAL && !(status == TG_INEXACT && search.upper <= DBL_MAX))
        return status;
    tg_report_risk(w, &search, answer);
    tg_number bound = tg_add(*tg_numbers(w, TG_MODEL(w)->threshold), tg_exact(search.upper));
    answer->bound =
        bound.rest + bound.error > 0 ? nextafter(bound.value + bound.error, INFINITY) : bound.value;
    answer->gap = tg_larger(search.upper - search.lower, 0) + (answer->bound - bound.value);
    w->risk.cut = answer->cut;
    w->risk.decay = search.decay;
    w->risk.chance = search.chance.value;
    return status;
}
