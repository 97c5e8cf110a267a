/* VaR and ES where the answer may lie short of the threshold. The search gives the larger of the
 * answer and the base that it counts from. That is safe from any base, so the base is lowered until
 * the search shows that the answer lies past it. */
#include "tg_risk.h"

enum { TG_MOST_BASES = 12 };

/* The atoms' lengths have the signs of their sides. */
TG_SHARED double tg_survival_across(int order, const tg_atom *atoms, int count, double t)
{
    if (t >= 0)
        return tg_survival(order, atoms, count, t);
    double sum = 0;
    for (int i = 0; i < count; i++) {
        tg_atom mirrored = atoms[i];
        tg_mirror_atom(&mirrored);
        int is_at_cut = order == 0 && atoms[i].length == t && atoms[i].kind == TG_AT;
        sum += is_at_cut ? 0 : atoms[i].probability - tg_survival(order, &mirrored, 1, -t);
    }
    return sum;
}

/* No quantile of a distribution lies below all of its atoms. */
static double tg_next_depth(tg_workspace *w, const tg_search *search, int round)
{
    const tg_trial *found = TG_MODEL(w)->goal == TG_GOAL_VAR ? &search->witness : &search->side[1];
    double depth = ldexp(-tg_base(w), round * round);
    for (int i = 0; i < found->atom_count; i++)
        if (isfinite(found->atoms[i].length))
            depth = tg_larger(depth, fabs(found->atoms[i].length));
    depth = depth > 0 ? depth : ldexp(tg_typical_length(w), w->layout.yard);
    return ldexp(4, ilogb(depth));
}

/* VaR is often the threshold itself, as at a mode. That stays in hand, and is tried just short. */
static void tg_search_again(tg_workspace *w, tg_search *search, tg_number base, tg_answer *answer)
{
    tg_number rise = tg_sub(*w->sides.base, base);
    int keeps = TG_MODEL(w)->goal == TG_GOAL_VAR && search->upper == 0;
    *w->sides.base = base;
    tg_start_search(w, search);
    w->risk.cut = rise.value * (1 - 1e-13);
    w->risk.chance = search->chance.value;
    w->risk.decay = 2;
    answer->atom_count = 0;
    if (keeps)
        search->upper = search->side[1].t = answer->cut = tg_round_up(rise);
}

/* An answer near 0 is a small difference of lengths, so it asks more of each solve. */
static tg_status tg_search_finely(tg_workspace *w, tg_search *search, double tolerance,
                                  tg_answer *answer)
{
    tg_status status = tg_search_cut(w, search, tolerance, answer);
    double usual = w->given.tolerance;
    if (status != TG_INEXACT || tg_out_of_work(w) ||
        !(search->upper - search->lower < 1e-5 * search->upper))
        return status;
    w->given.tolerance *= 0.004;
    w->risk.cut = 0.5 * (search->lower + search->upper);
    w->risk.chance = search->chance.value;
    search->last_tie = -1;
    search->ties = 0;
    status = tg_search_cut(w, search, tolerance, answer);
    w->given.tolerance = usual;
    return status == TG_OPTIMAL ? status : TG_INEXACT;
}

TG_SHARED tg_status tg_search_sides(tg_workspace *w, tg_search *search, double tolerance,
                                    tg_answer *answer)
{
    const tg_model *model = TG_MODEL(w);
    tg_number floor = model->floor == TG_NONE ? tg_exact(-1e300) : *tg_numbers(w, model->floor);
    int is_at_floor = floor.value >= 0;
    *w->sides.base = is_at_floor ? floor : tg_exact(0);
    for (int round = 0;; round++) {
        tg_status status = tg_search_finely(w, search, tolerance, answer);
        if (status == TG_OPTIMAL && search->upper > DBL_MAX) /* a tiny level overflows ES */
            return TG_INEXACT;
        int is_past_base =
            search->side[0].t >= 0 || (model->goal == TG_GOAL_VAR && search->lower > 0);
        if (is_at_floor || is_past_base)
            return status;
        if (status != TG_OPTIMAL || round == TG_MOST_BASES) {
            search->lower = -INFINITY;
            return status == TG_OPTIMAL ? TG_INEXACT : status;
        }
        double depth = tg_next_depth(w, search, round);
        is_at_floor = -depth <= floor.value || (round > 1 && floor.value > -1e100);
        tg_search_again(w, search, is_at_floor ? floor : tg_exact(-depth), answer);
    }
}

/* A later cut only lowers the objective, so the dual holds at the cut as it is rounded. The bound
 * allows for that rounding too, as a proof needs, unless the origin is so far off that it shows. */
TG_SHARED void tg_count_from_origin(const tg_workspace *w, const tg_search *search,
                                    tg_answer *answer)
{
    const tg_model *model = TG_MODEL(w);
    tg_number origin = *tg_numbers(w, model->origin);
    tg_number start = tg_add(tg_threshold_offset(w), *w->sides.base);
    if (model->direction * model->sense > 0 && model->floor != TG_NONE &&
        w->sides.base->value == tg_numbers(w, model->floor)->value)
        start = tg_exact(0);
    tg_number bound =
        tg_add(tg_add(model->sense < 0 ? tg_neg(origin) : origin, start), tg_exact(search->upper));
    tg_number cut = tg_add(start, tg_exact(answer->cut));
    int is_rounded = start.value != 0 && (search->upper > answer->cut || tg_radius(cut) > 0);
    double margin = is_rounded ? 4 * DBL_EPSILON * fabs(cut.value) : 0;
    margin = margin <= w->given.tolerance * fabs(bound.value) ? margin : 0;
    answer->cut = tg_round_up(cut);
    answer->bound = tg_round_up(tg_add(bound, tg_exact(margin)));
    answer->gap = tg_larger(search->upper - search->lower, 0) + (answer->bound - bound.value);
}
