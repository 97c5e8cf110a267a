/* Turns the candidate's prices y into a safe bound. If W is a positive mix of the rows that limit
 * mass, and y + eps W passes the global check, then the optimum is at most B(y + eps W). */
#include "tg_internal.h"

enum { TG_CERTIFY_TRIES = 40 };
#define TG_ROOM_AT_ZERO 1e-40
#define TG_NEGLIGIBLE 2e-13

/* The columns at hand: the limits, the atoms and the pool. A limit that is absent is all zero. */
static const double *tg_sample(const tg_workspace *w, int i)
{
    if (i < TG_ENDS(w))
        return &w->ends.column[i * TG_STRIDE(w)];
    if (i < TG_ENDS(w) + w->candidate.count)
        return TG_JET(w, i - TG_ENDS(w));
    return &w->master.column[(i - TG_ENDS(w) - w->candidate.count) * TG_STRIDE(w)];
}

static int tg_sample_count(const tg_workspace *w)
{
    return TG_ENDS(w) + w->candidate.count + w->master.pool_count;
}

/* The way that mass pushes a row whose sign the generator does not know. `sign` gets the same, or
 * 0 if the row takes both signs. */
static double tg_sampled_direction(const tg_workspace *w, int row, double *sign)
{
    double most = 0, least = 0;
    for (int i = 0; i < tg_sample_count(w); i++) {
        most = tg_larger(most, tg_sample(w, i)[row]);
        least = tg_smaller(least, tg_sample(w, i)[row]);
    }
    double direction = most >= -least ? 1 : -1;
    for (int end = 1; end >= 0; end--) {
        double lead = w->ends.column[end * TG_STRIDE(w) + row];
        if (lead != 0 && isfinite(lead > 0 ? w->rows.high[row] : w->rows.low[row]))
            direction = lead > 0 ? 1 : -1;
    }
#if TG_HAS(SIDES)
    if (TG_IS_PARTED(w))
        direction = tg_lonelier_lead(w, row, direction);
#endif
    /* Rounding can leave a trace of the wrong sign in a row that vanishes there. */
    *sign = (direction > 0 ? least > -1e-14 : most < 1e-14) ? direction : 0;
    return direction;
}

static int tg_is_steady(const tg_workspace *w, int row)
{
    return w->certifier.sign[row] != 0 || TG_MODEL(w)->rows[row].link > 0;
}

/* A row that changes sign joins W only so far as the steadier rows keep W positive. */
static TG_RARE double tg_safe_share(const tg_workspace *w, int row)
{
    const tg_certifier *c = &w->certifier;
    double share = 1;
    for (int i = 0; i < tg_sample_count(w); i++) {
        const double *column = tg_sample(w, i);
        if (column[row] * c->push[row] >= 0)
            continue;
        double steady = 0;
        for (int j = 0; j < TG_ROWS(w); j++)
            steady += tg_is_steady(w, j) ? c->push[j] * column[j] : 0;
        share = tg_smaller(share, 0.5 * steady / (TG_ROWS(w) * fabs(column[row])));
    }
    return share;
}

/* On the whole line, with a mean alone, no mix of the rows is positive at both ends. But scaling
 * all the prices adds a share of the objective itself, which serves at the end where they are
 * tight. */
static double tg_choose_lean(const tg_workspace *w)
{
    const tg_candidate *c = &w->candidate;
    double lean = 0, most = -INFINITY;
    for (int end = TG_FAR_SIDE; end < TG_ENDS(w); end += 2) {
        const double *column = &w->ends.column[end * TG_STRIDE(w)];
        double gain = tg_gain(w, column, c->price, 1), own = column[TG_ROWS(w)];
        if (own != 0 && gain > most && tg_gain(w, column, w->certifier.push, 0) >= 0) {
            most = gain;
            lean = own > 0 ? 0.25 : -0.25;
        }
    }
    return c->feasible && fabs(c->value) > 1e-300 ? lean / fabs(c->value) : 0;
}

/* Chooses W's weights, which matter only to how tight the bound is. */
TG_SHARED void tg_choose_push(tg_workspace *w)
{
    tg_certifier *c = &w->certifier;
    int unsteady = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double direction = c->sign[j] = TG_MODEL(w)->rows[j].sign;
        if (TG_HAS(UNITLESS_ROWS) && TG_MODEL(w)->rows[j].link > 0) {
            direction = TG_MODEL(w)->rows[j].link;
        } else if (TG_HAS(UNSIGNED_ROWS) && direction == 0) {
            direction = tg_sampled_direction(w, j, &c->sign[j]);
            unsteady |= c->sign[j] == 0;
        }
        double limit = fabs(direction > 0 ? w->rows.high[j] : w->rows.low[j]);
        if (TG_HAS(LOPSIDED_ROWS) && limit > 2)
            direction /= limit;
        c->push[j] =
            limit <= DBL_MAX && !(TG_SIZE(w, ZONES) > 0 && w->rows.forbids[j]) ? direction : 0;
    }
    for (int j = 0; unsteady && j < TG_ROWS(w); j++)
        if (!tg_is_steady(w, j) && c->push[j] != 0)
            c->push[j] *= tg_safe_share(w, j);
    if (TG_IS_PARTED(w))
        c->lean = tg_choose_lean(w);
}

TG_SHARED void tg_push_prices(tg_workspace *w, const double *price, double eps)
{
    tg_certifier *c = &w->certifier;
    double rounding = 2 * tg_noise(w) + 2.2 * tg_carried_noise(w, TG_DEGREE(w));
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double y = TG_IS_PARTED(w) ? price[j] * (1 + tg_larger(c->lean * eps, -0.5)) : price[j];
        if (!(fabs(y > 0 ? w->rows.high[j] : w->rows.low[j]) + fabs(y) <= DBL_MAX))
            y = 0;
        c->dual[j] = (y + eps * c->push[j] + rounding * fabs(y) * c->sign[j]) * w->rows.unit[j];
    }
    c->dual[TG_ROWS(w)] = w->rows.ignored[TG_ROWS(w)] ? 0 : -w->candidate.feasible;
}

/* The eps that would lift the dual function at a violation, or 0 if that is not known. `rounding`
 * gets how much of it the objective's own cancellation accounts for. */
static TG_RARE double tg_eps_to_lift(tg_workspace *w, const tg_violation *violation,
                                     double *rounding)
{
    tg_certifier *c = &w->certifier;
    tg_divisor divisor = tg_column(w, violation->point, 0, w->scratch.column);
    double lift = -tg_gain(w, w->scratch.column, c->push, 0) * divisor.norm;
    if (!(divisor.norm > 0 && lift > 0))
        return 0;
    double eps = ldexp(violation->depth, violation->exponent - divisor.exponent) / lift;
    if (!(eps >= 0 && eps <= DBL_MAX))
        return 0;
    double size = tg_objective_size(w, violation->point, divisor.exponent);
    *rounding = tg_larger(*rounding, tg_smaller(eps, 8 * tg_noise(w) * size / lift));
    return eps;
}

/* A gap over the tolerance passes only if rounding explains it, and it is negligible beside what
 * the objective comes to under the tails at hand. */
static TG_RARE double tg_negligible_gap(const tg_workspace *w, double size, double rounding)
{
    double scale = 0;
    for (int i = 0; i < tg_sample_count(w); i++)
        scale = tg_larger(scale, fabs(tg_sample(w, i)[TG_ROWS(w)]));
    double explained = 64 * tg_noise(w) * size + 16 * TG_ROWS(w) * rounding;
    return tg_smaller(explained, TG_NEGLIGIBLE * scale) +
           16 * TG_ROWS(w) * TG_MODEL(w)->resolution + 1e-280;
}

/* Whether the bound settles the question: near the candidate's value, or in Phase I below zero. */
TG_HOT int tg_is_tight(const tg_workspace *w, double bound, double size, double rounding)
{
    double gap = fabs(bound - w->candidate.value);
    if (!w->candidate.feasible)
        return bound < 0;
    return gap <= w->given.tolerance * fabs(bound) || gap <= tg_negligible_gap(w, size, rounding);
}

TG_SHARED double tg_first_eps(const tg_workspace *w, const double *price)
{
    const tg_candidate *c = &w->candidate;
    double room = c->feasible ? 0.25 * w->given.tolerance : 0.1;
    return (room * fabs(c->value) + 2 * tg_noise(w) * tg_sum_of_sizes(w, price)) *
           (1.0 / TG_ROWS(w));
}

/* Where the dual function merely touches zero, or dies away, only exact arithmetic could confirm
 * it. So a bound of 0 gets a little room unless all is polynomial. More mass price is always safe.
 */
static TG_RARE double tg_leave_room(tg_workspace *w)
{
    double size, *mass = &w->certifier.dual[TG_MODEL(w)->mass_row];
    if (TG_SIZE(w, KERNELS) + TG_SIZE(w, TABLES) > 0 && *mass >= 0)
        *mass += TG_ROOM_AT_ZERO;
    return tg_dual_value(w, w->certifier.dual, &size);
}

/* Raises eps until the check passes, or until the violation is real enough to be a new column. */
TG_SHARED tg_certainty tg_certify(tg_workspace *w, tg_insistence insistence, double *bound)
{
    const tg_candidate *candidate = &w->candidate;
    double eps = tg_first_eps(w, candidate->price), rounding = 0, size;
    w->certifier.violation.piece = TG_NONE;
    tg_choose_push(w);
    for (int tries = 0; tries < TG_CERTIFY_TRIES && !tg_out_of_work(w); tries++) {
        tg_violation violation;
        tg_push_prices(w, candidate->price, eps);
        double value = tg_dual_value(w, w->certifier.dual, &size);
        int tight = tg_is_tight(w, value, size, rounding);
        if (!(value <= DBL_MAX) ||
            (!tight && (insistence == TG_ONLY_IF_TIGHT || !candidate->feasible)))
            break;
        tg_verdict verdict = tg_check_dual(w, &violation);
        if (verdict == TG_HOLDS) {
            int is_zero = candidate->feasible && candidate->value == 0 && value < TG_ROOM_AT_ZERO;
            *bound = is_zero ? tg_leave_room(w) : value;
            return tight || is_zero ? TG_CERTIFIED : TG_LOOSE;
        }
        double needed = 0;
        if (verdict == TG_VIOLATED) {
            w->certifier.violation = violation.point;
            if (insistence == TG_UNLESS_IMPROVABLE && tg_propose_from(w, violation.point))
                return TG_IMPROVABLE;
            if (!TG_IS_SMALL || TG_HAS(CANCELS))
                needed = eps + 1.5 * tg_eps_to_lift(w, &violation, &rounding);
        }
        double growth = tries < 4 ? 2 : ldexp(1, tries - 3);
        eps = tg_larger(tg_larger(growth * eps, needed), 1e-300 + TG_MODEL(w)->resolution);
    }
    return TG_NO_BOUND;
}
