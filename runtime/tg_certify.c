/* Turns the candidate's prices y into a safe bound. If W is a positive mix of the rows that limit
 * mass, and y + eps W passes the global check, then the optimum is at most B(y + eps W). */
#include "tg_internal.h"

enum { TG_CERTIFY_TRIES = 40 };
#define TG_ROOM_AT_ZERO 1e-40

/* The columns at hand: both limits, the atoms and the pool.  A limit that is absent is all zero. */
static const double *tg_sample(const tg_workspace *w, int i)
{
    if (i < 2)
        return &w->limit[i * TG_STRIDE(w)];
    if (i < 2 + w->state.support_count)
        return TG_JET(w, i - 2);
    return &w->column[(i - 2 - w->state.support_count) * TG_STRIDE(w)];
}

/* A row that changes sign joins W only so far as the steadier rows keep W positive. */
static double tg_safe_share(const tg_workspace *w, int row, double direction, int samples)
{
    double share = 1;
    for (int i = 0; i < samples; i++) {
        const double *column = tg_sample(w, i);
        if (column[row] * direction >= 0)
            continue;
        double steady = 0;
        TG_FOR (int j = 0; j < TG_ROWS(w); j++)
            steady += w->push[TG_ROWS(w) + j] != 0 ? w->push[j] * column[j] : 0;
        share = tg_smaller(share, 0.5 * steady / (TG_ROWS(w) * fabs(column[row])));
    }
    return share;
}

/* Fills w->push with W's weights, then with each row's sign, or 0 if it has none. The choice
 * matters only to how tight the bound is. */
static void tg_choose_push(tg_workspace *w)
{
    int samples = 2 + w->state.support_count + w->state.pool_count, unsteady = 0;
    double *most = w->probe, *least = w->probe + TG_STRIDE(w), *sign = w->push + TG_ROWS(w);
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        most[j] = least[j] = 0;
    for (int i = 0; i < samples; i++) {
        const double *column = tg_sample(w, i);
        TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
            most[j] = tg_larger(most[j], column[j]);
            least[j] = tg_smaller(least[j], column[j]);
        }
    }
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double direction = most[j] >= -least[j] ? 1 : -1;
        for (int end = 1; end >= 0; end--) {
            double lead = w->limit[end * TG_STRIDE(w) + j];
            if (lead != 0 && isfinite(lead > 0 ? w->high[j] : w->low[j]))
                direction = lead > 0 ? 1 : -1;
        }
        /* Rounding can leave a trace of the wrong sign in a row that vanishes there. */
        int steady = direction > 0 ? least[j] > -1e-14 : most[j] < 1e-14;
        sign[j] = steady ? direction : 0;
        w->push[j] =
            isfinite(direction > 0 ? w->high[j] : w->low[j]) && !w->forbids[j] ? direction : 0;
        unsteady |= !steady;
    }
    for (int j = 0; unsteady && j < TG_ROWS(w); j++)
        if (sign[j] == 0 && w->push[j] != 0)
            w->push[j] *= tg_safe_share(w, j, w->push[j], samples);
}

static void tg_push_prices(tg_workspace *w, double eps)
{
    TG_FOR (int j = 0; j < TG_ROWS(w); j++) {
        double y = w->price[j];
        if (!isfinite(y > 0 ? w->high[j] : w->low[j]) || !isfinite(y))
            y = 0;
        y += eps * w->push[j] + 4 * tg_noise(w) * fabs(y) * w->push[TG_ROWS(w) + j];
        w->dual[j] = y * w->unit[j];
    }
    w->dual[TG_ROWS(w)] = -w->state.with_objective;
}

/* The eps that would lift the dual function at a violation, or 0 if that is not known. `rounding`
 * gets how much of it the objective's own cancellation accounts for. */
static double tg_eps_to_lift(tg_workspace *w, const tg_violation *violation, double *rounding)
{
    tg_divisor divisor = tg_column(w, violation->point, 0, w->probe);
    double lift = tg_dot(w->probe, w->push, TG_ROWS(w)) * divisor.norm;
    if (!(divisor.norm > 0 && lift > 0))
        return 0;
    double size = 0;
    const double *c = &w->coefficient[violation->point.piece * TG_BLOCK(w) + TG_ROWS(w)];
    for (int k = TG_DEGREE(w); k >= 0 && divisor.exponent == 0; k--)
        size = size * violation->point.t + fabs(c[k * TG_STRIDE(w)]);
    TG_EACH_KERNEL (w, violation->point.piece, k)
        if (k->row == TG_ROWS(w)) {
            tg_estimate e =
                tg_kernel_integral(k, TG_ORDER(w), violation->point.t, -divisor.exponent * TG_LN2);
            size += tg_modulus(k->coefficient) * tg_modulus(e.value);
        }
    double eps = ldexp(violation->depth, violation->exponent - divisor.exponent) / lift;
    if (!(eps >= 0 && eps <= DBL_MAX))
        return 0;
    /* Cancellation that swamps the objective's own values is a failure, not rounding. */
    double typical = 0;
    for (int i = 0; i < w->state.pool_count; i++)
        typical = tg_larger(typical, fabs(w->column[i * TG_STRIDE(w) + TG_ROWS(w)]));
    *rounding = tg_larger(
        *rounding, tg_smaller(tg_smaller(eps, 8 * tg_noise(w) * size / lift), 1e-12 * typical));
    return eps;
}

/* Whether the bound settles the question: near the primal value, or in Phase I below zero. */
static int tg_is_tight(const tg_workspace *w, double bound, double size, double rounding)
{
    if (!w->state.with_objective)
        return bound < 0;
    double level =
        64 * tg_noise(w) * size + 16 * TG_ROWS(w) * (rounding + TG_MODEL(w)->resolution) + 1e-280;
    return bound - w->state.primal <= tg_larger(w->state.tolerance * fabs(bound), level) &&
           bound <= DBL_MAX;
}

static double tg_first_eps(const tg_workspace *w)
{
    double size = 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        size += fabs(w->price[j]);
    double room = w->state.with_objective ? 0.25 * w->state.tolerance : 0.1;
    return (room * fabs(w->state.primal) + 2 * tg_noise(w) * size) / TG_ROWS(w);
}

/* Where the dual function merely touches zero, or dies away, only exact arithmetic could confirm
 * it. So a bound of 0 gets a little room unless all is polynomial. More mass price is always safe.
 */
static double tg_leave_room(tg_workspace *w)
{
    double size;
    if (TG_KERNELS(w) > 0 || TG_MODEL(w)->resolution > 0)
        w->dual[TG_MODEL(w)->mass_row] += w->dual[TG_MODEL(w)->mass_row] >= 0 ? TG_ROOM_AT_ZERO : 0;
    return tg_dual_value(w, &size);
}

/* Raises eps until the check passes, or until the violation is real enough to be a new column. */
TG_SHARED tg_certainty tg_certify(tg_workspace *w, tg_insistence insistence, double *bound)
{
    double eps = tg_first_eps(w), rounding = 0, size;
    tg_choose_push(w);
    for (int tries = 0; tries < TG_CERTIFY_TRIES && !tg_out_of_work(w); tries++) {
        tg_violation violation;
        tg_push_prices(w, eps);
        double value = tg_dual_value(w, &size);
        int tight = tg_is_tight(w, value, size, rounding);
        if (!(value <= DBL_MAX) ||
            (!tight && (insistence == TG_ONLY_IF_TIGHT || !w->state.with_objective)))
            break;
        tg_verdict verdict = tg_check_dual(w, &violation);
        if (verdict == TG_HOLDS) {
            int is_zero =
                w->state.with_objective && w->state.primal == 0 && value < TG_ROOM_AT_ZERO;
            *bound = is_zero ? tg_leave_room(w) : value;
            tight |= is_zero;
            return tight ? TG_CERTIFIED : TG_LOOSE;
        }
        double needed = 0;
        if (verdict == TG_VIOLATED) {
            w->state.violation = violation.point;
            if (insistence == TG_UNLESS_IMPROVABLE && tg_propose_from(w, violation.point))
                return TG_IMPROVABLE;
            needed = eps + 1.5 * tg_eps_to_lift(w, &violation, &rounding);
        }
        double growth = tries < 4 ? 2 : ldexp(1, tries - 3);
        eps = tg_larger(tg_larger(growth * eps, needed), 1e-300 + TG_MODEL(w)->resolution);
    }
    return TG_NO_BOUND;
}
