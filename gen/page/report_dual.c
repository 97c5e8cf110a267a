#include "page/report_dual.h"

#include "algebra/ball.h"
#include "search/tg_search.h"

#define SLACK 1e-12 /* a length is a rounded sum, and may just miss its piece */

/* Each row's size includes the mass at the scale of its bound, so that the share still falls to 0
 * at an atom where every term vanishes. */
static double share_at(tg_workspace *w, const solver *solved, tg_point point)
{
    double *column = w->scratch.column;
    if (!(tg_column(w, point, 0, column).norm > 0))
        return NAN;
    double objective = solved->status == TG_INFEASIBLE ? 0 : column[TG_ROWS(w)];
    double sum = -objective, size = fabs(objective), mass = column[TG_GUIDE(w)->mass_row];
    for (int j = 0; j < TG_ROWS(w); j++) {
        double price = solved->answer.dual[j] / w->rows.unit[j];
        sum += price * column[j];
        size += fabs(price) * (fabs(column[j]) + mass);
    }
    return size > 0 ? sum / size : 0;
}

/* `offset` is x less the point where the sides part. */
static double least_share(tg_workspace *w, const solver *solved, double offset)
{
    double least = NAN;
    for (int p = 0; p < tg_piece_count(w->in); p++) {
        double length =
            solved->problem->source->sides[tg_side_of(w->in, p)].direction < 0 ? -offset : offset;
        double t = length - w->piece[p].start, width = w->piece[p].width;
        if (t >= -SLACK * length && t <= width + SLACK * length)
            least = fmin(least, share_at(w, solved, tg_point_at(p, fmin(fmax(t, 0), width))));
    }
    return least;
}

void report_dual_values(const solution *s, const double *lengths, int count, double *values)
{
    const reduction *r = s->lowered.source;
    double shift = expr_approximate(r->pivot) - expr_approximate(r->origin);
    solver own;
    solver_init(&own, &s->lowered);
    bool ready = solver_set_up(&own, NULL, s->solver.answer.cut);
    for (int i = 0; i < count; i++)
        values[i] = ready ? least_share(&own.work, &s->solver, lengths[i] - shift) : NAN;
    solver_clear(&own);
}
