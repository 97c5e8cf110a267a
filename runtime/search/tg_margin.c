/* Offers the candidate's prices y to the certifier. They meet its inequality only up to rounding,
 * so they get a margin: y + eps W, where W is a positive mix of the rows that limit mass. */
#include "tg_search.h"

enum { TG_MARGIN_TRIES = 40, TG_SALVAGE_TRIES = 24 };
#define TG_ROOM_AT_ZERO 1e-40
#define TG_NEGLIGIBLE 2e-13

/* Chooses W's weights, which matter only to how tight the bound is. */
TG_SHARED void tg_choose_push(tg_workspace *w)
{
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        const tg_row *own = &TG_GUIDE(w)->rows[j];
        double direction = w->margin.sign[j] = own->sign;
        direction = own->link > 0 ? own->link : direction;
#if TG_HAS(UNSIGNED_ROWS)
        if (direction == 0)
            direction = tg_sampled_direction(w, j, &w->margin.sign[j]);
#endif
        double limit = fabs(direction > 0 ? w->rows.high[j] : w->rows.low[j]);
        if (TG_HAS(UNSIZED_ROWS) && limit > 2)
            direction /= limit;
        int is_closing = TG_SIZE(w, FORBIDDING_ZONES) > 0 && w->rows.forbids[j];
        w->margin.push[j] = limit <= DBL_MAX && !is_closing ? direction : 0;
    }
    w->margin.lean = 0;
#if TG_HAS(UNSIGNED_ROWS)
    tg_steady_push(w);
#endif
}

/* Sets the dual, and returns a little more than its B(y). `size` gets the sizes of B's terms. */
static double tg_push_prices(tg_workspace *w, const double *price, double eps, double *size)
{
    double sum = 0, total = 0;
    tg_margin *c = &w->margin;
    double rounding = 3 * tg_check_noise(w) + 32 * TG_ORDER(w) * TG_SIZE(w, CUTS) * TG_ROUNDOFF;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double y = TG_IS_PARTED(w) ? price[j] * (1 + tg_larger(c->lean * eps, -0.5)) : price[j];
        if (!(fabs(y > 0 ? w->rows.high[j] : w->rows.low[j]) + fabs(y) <= DBL_MAX))
            y = 0;
        y += eps * c->push[j] + rounding * fabs(y) * c->sign[j];
        /* Where the dual function merely touches zero, or dies away, only exact arithmetic could
         * confirm it. So a bound of 0 gets a little room, for a proof's sake. */
        if (TG_SIZE(w, CURVES) > 0 && j == TG_GUIDE(w)->mass_row && w->candidate.value == 0 &&
            y >= 0)
            y += TG_ROOM_AT_ZERO / w->rows.unit[j];
        double cost = y != 0 ? y * (y > 0 ? w->rows.high[j] : w->rows.low[j]) : 0;
        c->dual[j] = y * w->rows.unit[j];
        sum += cost;
        total += fabs(cost);
    }
    *size = total;
    return sum + (2 * TG_ROWS(w) + 10) * TG_ROUNDOFF * total;
}

static tg_verdict tg_submit_dual(tg_workspace *w, int with_objective, tg_probe *probe)
{
    probe->splits = w->candidate.dip;
    probe->split_count = w->candidate.count;
    probe->length = TG_SIZE(w, CURVES) > 0 ? tg_typical_length(w->in) : 1;
    return tg_submit(w->ledger, w->margin.dual, with_objective, probe);
}

/* The eps that would lift the dual function at a violation, or 0 if that is not known. `rounding`
 * gets how much of it the objective's own cancellation accounts for. */
static TG_RARE double tg_eps_to_lift(tg_workspace *w, const tg_probe *probe, double *rounding)
{
    tg_divisor divisor = tg_column(w, probe->point, 0, w->scratch.column);
    double lift = -tg_gain(w, w->scratch.column, w->margin.push, 0) * divisor.norm, size;
    if (!(divisor.norm > 0 && lift > 0))
        return 0;
    double eps = ldexp(-probe->value.value, probe->value.exponent - divisor.exponent) / lift;
    if (!(eps >= 0 && eps <= DBL_MAX))
        return 0;
    int exponent = tg_evaluate_in_range(w, probe->point, w->scratch.column, &size);
    size = ldexp(size, exponent - divisor.exponent);
    *rounding = tg_larger(*rounding, tg_smaller(eps, 8 * tg_check_noise(w) * size / lift));
    return eps;
}

/* A gap over the tolerance passes only if rounding explains it, and it is negligible beside what
 * the objective comes to under the tails at hand. */
static TG_RARE double tg_negligible_gap(const tg_workspace *w, double size, double rounding)
{
    double scale = 0;
    for (int i = 0; i < tg_sample_count(w); i++)
        scale = tg_larger(scale, fabs(tg_sample(w, i)[TG_ROWS(w)]));
    double explained = 64 * tg_check_noise(w) * size + 16 * TG_ROWS(w) * rounding;
    return tg_smaller(explained, TG_NEGLIGIBLE * scale) +
           16 * TG_ROWS(w) * TG_GUIDE(w)->resolution +
           (w->candidate.value == 0 ? 2 * TG_ROOM_AT_ZERO : 1e-280);
}

static double tg_first_eps(const tg_workspace *w, const double *price)
{
    const tg_candidate *c = &w->candidate;
    double room = c->feasible ? 0.25 * tg_allowed_gap(w, c->value) : 0.1 * fabs(c->value);
    return (room + 2 * tg_check_noise(w) * tg_sum_of_sizes(w, price)) * (1.0 / TG_ROWS(w));
}

/* Raises eps until the check passes, or until the violation is real enough to be a new column. A
 * bound is tight if it is near the candidate's value, or in Phase I below zero. */
TG_SHARED tg_certainty tg_offer_prices(tg_workspace *w, tg_insistence insistence, tg_answer *answer)
{
    const tg_candidate *c = &w->candidate;
    double eps = tg_first_eps(w, c->price), reached = tg_reached(w), rounding = 0, size;
    int with_objective = c->feasible && !tg_is_ignored(w, TG_ROWS(w));
    w->margin.violation.piece = TG_NONE;
    tg_choose_push(w);
    for (int tries = 0; tries < TG_MARGIN_TRIES && !tg_lacks_work(w); tries++) {
        tg_probe probe;
        double bound = tg_push_prices(w, c->price, eps, &size), gap = fabs(bound - reached);
        int is_within = gap <= tg_allowed_gap(w, bound);
        double negligible = is_within || !c->feasible ? 0 : tg_negligible_gap(w, size, rounding);
        int is_tight = c->feasible ? is_within || gap <= negligible : bound < 0;
        if (!(bound <= DBL_MAX) || (!is_tight && (insistence == TG_ONLY_IF_TIGHT || !c->feasible)))
            break;
        tg_verdict verdict = tg_submit_dual(w, with_objective, &probe);
        if (verdict == TG_HOLDS) {
            answer->bound = with_objective ? probe.mean : INFINITY;
            answer->found.rounding = negligible;
            return is_tight ? TG_CERTIFIED : TG_LOOSE;
        }
        double needed = 0;
        if (verdict == TG_VIOLATED) {
            w->margin.violation = probe.point;
            if (insistence == TG_UNLESS_IMPROVABLE && tg_propose_from(w, probe.point))
                return TG_IMPROVABLE;
            if (!TG_IS_SMALL || TG_HAS(CANCELS))
                needed = eps + 1.5 * tg_eps_to_lift(w, &probe, &rounding);
        }
        double growth = tries < 4 ? 2 : ldexp(1, tries - 3);
        eps = tg_larger(tg_larger(growth * eps, needed), 1e-300 + TG_GUIDE(w)->resolution);
    }
    return TG_NO_BOUND;
}

/* The pushes known to be too small and large enough, and the one to try. */
typedef struct {
    double fails, holds, eps;
} tg_pushes;

static void tg_try_push(tg_workspace *w, const double *price, tg_pushes *p, tg_answer *answer)
{
    tg_probe probe;
    double size, least = tg_first_eps(w, price) + 1e-300, total = tg_sum_of_sizes(w, price);
    if (p->eps == 0)
        p->eps = total > 0 ? 0.25 * total + least : 1;
    double bound = tg_push_prices(w, price, p->eps, &size);
    if (bound < answer->bound && tg_submit_dual(w, 1, &probe) != TG_HOLDS) {
        p->fails = p->eps;
    } else {
        p->holds = p->eps;
        answer->bound = tg_smaller(bound, answer->bound);
    }
    double between = tg_from_bits(tg_bits_of(tg_larger(p->fails, least)) / 2 +
                                  tg_bits_of(p->holds) / 2); /* about the geometric mean */
    p->eps = p->holds > DBL_MAX ? p->eps * 1024 : p->fails == 0 ? least : between;
}

/* The bound of a solve that was cut short. Any prices give one once they are pushed far enough, so
 * each set in hand is first pushed hard, which passes the check in few intervals, and then by less
 * for as long as the work lasts. */
TG_SHARED TG_RARE void tg_salvage(tg_workspace *w, tg_answer *answer)
{
    tg_candidate *c = &w->candidate;
    tg_pushes pushes[2] = {{0, INFINITY, 0}, {0, INFINITY, 0}};
    int is_found = c->feasible;
    c->feasible = 1;
    c->value = is_found ? c->value : 0;
    tg_choose_push(w);
    for (int tries = 0; tries < 2 * TG_SALVAGE_TRIES && !tg_lacks_work(w); tries++) {
        /* The start's prices go first, so that more work never loses their bound. */
        int set = tries % w->margin.kept_count;
        if (pushes[set].holds > 1.1 * tg_larger(pushes[set].fails, pushes[set].eps) ||
            pushes[set].holds > DBL_MAX)
            tg_try_push(w, &w->margin.kept[set * TG_ROWS(w)], &pushes[set], answer);
    }
    c->feasible = is_found;
}
