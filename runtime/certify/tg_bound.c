/* From multipliers to a bound, and from that to a status. Weak duality is all that it rests on: if
 * sum of y[j] G_j >= H at every length, then E[H] <= B(y), which adds up y[j] times the upper bound
 * of row j where y[j] > 0, and times its lower bound where y[j] < 0. With 0 in place of H, a
 * negative B(y) shows that no tail meets the constraints. */
#include "tg_ledger.h"

TG_SHARED void tg_open_ledger(tg_ledger *ledger, tg_instance *in, double *dual, int is_bad)
{
    *ledger = (tg_ledger){in, TG_INEXACT, is_bad, 1, NAN, {INFINITY}, INFINITY, 0, dual};
    for (int j = 0; dual && j < TG_SIZE(in, ROWS); j++)
        dual[j] = 0;
}

TG_SHARED tg_status tg_place(tg_ledger *ledger, double cut, int reading)
{
    tg_instance *in = ledger->instance;
    in->reading = reading;
    in->doubts = 0;
    if (ledger->is_bad || !(fabs(cut) < 1e300) || reading < 0)
        return ledger->placed = ledger->is_bad ? TG_BAD_PARAMETER : TG_INEXACT;
    tg_status status = TG_IF_GOAL(tg_set_cut(in, cut), 1)
                           ? TG_IF_CURVES(tg_lay_out_curves, tg_lay_out)(in)
                           : TG_BAD_PARAMETER;
    ledger->is_bad = status == TG_BAD_PARAMETER;
    ledger->bound = ledger->is_bad ? INFINITY : status == TG_INFEASIBLE ? -INFINITY : ledger->bound;
    int is_counted = TG_IF_TIES(tg_count_readings(ledger, cut), in->doubts == 0);
    ledger->cut = cut;
    return ledger->placed = status == TG_OPTIMAL && !is_counted ? TG_INEXACT : status;
}

/* Each of n products and sums rounds by at most u of the sizes' total. 4u more cover the last sum
 * and the roundings of the error itself. */
TG_SHARED double tg_dual_value(const tg_instance *in, const double *y)
{
    double sum = 0, error = 0, total = 0;
    int is_contradicted = 0;
    TG_FOR_POWERS (int j = 0; j < TG_SIZE(in, ROWS); j++) {
        tg_bounds own = TG_MODEL(in)->bounds[j];
        int name = y[j] > 0 ? own.high : own.low;
        is_contradicted |= own.is_infinite && y[j] < 0;
        if (y[j] == 0 || (own.is_infinite && y[j] < 0))
            continue;
        const tg_number *bound = name == TG_NONE ? NULL : tg_numbers(in, name);
        if (!bound || !(fabs(bound->value) < TG_NO_BOUND_FROM))
            return INFINITY;
        sum += y[j] * bound->value;
        total += fabs(y[j] * bound->value);
        error += 1.001 * fabs(y[j]) * tg_radius(*bound) + (tg_is_zero(*bound) ? 0 : TG_TINY);
    }
    sum += error + (TG_SIZE(in, ROWS) + 4) * TG_ROUNDOFF * total;
    return !(fabs(sum) <= DBL_MAX) ? INFINITY : is_contradicted ? -INFINITY : sum;
}

TG_SHARED tg_verdict tg_submit(tg_ledger *ledger, const double *y, int with_objective,
                               tg_probe *probe)
{
    tg_instance *in = ledger->instance;
    int rows = TG_SIZE(in, ROWS);
    if (ledger->placed != TG_OPTIMAL || in->work->spent >= in->work->limit)
        return TG_UNDECIDED;
    in->work->spent++;
    TG_FOR_POWERS (int j = 0; j <= rows; j++)
        in->dual[j] = j < rows ? y[j] : with_objective ? -1 : 0;
    tg_verdict verdict = tg_check_dual(in, probe);
    if (verdict != TG_HOLDS)
        return verdict;
    double mean = probe->mean = tg_dual_value(in, in->dual);
    double own = !with_objective  ? (mean < 0 ? -INFINITY : INFINITY)
                 : isfinite(mean) ? TG_IF_GOAL(tg_goal_bound(in, mean), mean)
                                  : INFINITY;
    double worst = TG_IF_TIES(tg_worst_of_readings(ledger, own), own);
    if (worst < ledger->bound || (worst == ledger->bound && own == worst && own <= DBL_MAX)) {
        ledger->bound = worst;
        ledger->bound_cut = ledger->cut;
        for (int j = 0; ledger->dual && j < rows; j++)
            ledger->dual[j] = in->dual[j];
    }
    return TG_HOLDS;
}

TG_SHARED double tg_certify(tg_ledger *ledger, const double *y, double cut)
{
    for (int r = 0; r < ledger->readings && tg_place(ledger, cut, r) == TG_OPTIMAL; r++) {
        tg_probe probe = {.length = 1};
        double mean = tg_dual_value(ledger->instance, y);
        if (!(mean < 0) || tg_submit(ledger, y, 0, &probe) != TG_HOLDS)
            tg_submit(ledger, y, 1, &probe);
    }
    return ledger->bound;
}

/* The one place that decides a status. What the search found bears on the gap, never on the bound.
 * A tail above the bound is a fault of the search, and leaves no gap. */
TG_SHARED tg_status tg_conclude(const tg_ledger *ledger, double tolerance, tg_finding found,
                                double *bound, double *gap)
{
    double best = ledger->bound;
    *bound = *gap = NAN;
    if (ledger->is_bad || best == -INFINITY)
        return ledger->is_bad ? TG_BAD_PARAMETER : TG_INFEASIBLE;
    *bound = TG_MODEL(ledger->instance)->sense * best + 0.0;
    *gap = best - found.reached >= 0 ? best - found.reached : INFINITY;
    if (best == INFINITY)
        return found.reached == INFINITY ? TG_UNBOUNDED : TG_INEXACT;
    int is_closed = *gap <= tolerance * fabs(best) || *gap <= found.rounding;
    return is_closed && isfinite(*gap) ? TG_OPTIMAL : TG_INEXACT;
}
