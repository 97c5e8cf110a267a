/* The global check, which alone may end a solve: is the dual function, sum of dual[j] * row j,
 * non-negative on the whole half line? It marches along each piece, proving one interval at a time
 * by Bernstein coefficients, until the rest of the piece follows from the signs at one point. */
#include "tg_internal.h"

enum { TG_CELLS_PER_PIECE = 20000 };

/* The polynomial part of the dual function, less a bound on all its errors. Returns 1 if no
 * coefficient is negative. */
static int tg_mix_rows(tg_workspace *w, int p)
{
    const double *c = &w->coefficient[p * TG_BLOCK(w)], *error = &w->error[p * TG_BLOCK(w)];
    double noise = tg_noise(w) + TG_DEGREE(w) * w->piece[p].doubt;
    int plain = 1;
    for (int k = 0; k <= TG_DEGREE(w); k++, c += TG_STRIDE(w), error += TG_STRIDE(w)) {
        double sum = 0, size = 0, doubt = 0;
        TG_FOR (int j = 0; j < TG_STRIDE(w); j++) {
            double term = w->dual[j] * c[j];
            sum += term;
            size += fabs(term);
            doubt += fabs(w->dual[j]) * error[j];
        }
        w->mix[k] = sum - (noise * size + 1.001 * doubt);
        for (int j = 0; size < 1e-290 && j < TG_STRIDE(w); j++)
            if (error[j] > 0 && w->dual[j] != 0)
                w->mix[k] -= DBL_MIN; /* the product may have underflowed */
        plain &= w->mix[k] >= 0 && w->mix[k] <= DBL_MAX;
    }
    return plain;
}

/* Whether the lower bound at the point itself is negative. */
static int tg_fails_at(tg_workspace *w, int p, double t, tg_violation *violation)
{
    tg_cell cell;
    cell.piece = p;
    cell.start = t;
    cell.width = 0;
    tg_model_cell(w, &cell);
    violation->point = tg_point_at(p, t);
    violation->depth = -w->cell[0];
    violation->exponent = cell.exponent;
    return !cell.usable || w->cell[0] < 0;
}

/* The first atom past t. The dual function all but touches zero there, so an interval that ends
 * there passes at once, where halving would take twenty steps. */
static double tg_next_atom(const tg_workspace *w, int p, double t)
{
    double next = INFINITY;
    for (int i = 0; i < w->state.support_count; i++) {
        if (w->support[i].point.piece == p && w->dip[i] > t)
            next = tg_smaller(next, w->dip[i]);
    }
    return next;
}

/* Where the cell's polynomial is lowest, once its zero at the start is divided out. */
static double tg_weak_spot(const tg_workspace *w, const tg_cell *cell, int lowest)
{
    int zeros = 0;
    while (zeros < cell->degree && w->cell[zeros] == 0)
        zeros++;
    if (w->cell[zeros] < 0 && zeros > 0 && lowest < cell->degree)
        lowest = zeros;
    return tg_local_minimum(w->cell + zeros, cell->degree - zeros,
                            cell->degree > 0 ? (double)lowest / cell->degree : 0);
}

/* After a cell that did not pass: the share of it to try next, or 0 if it holds a violation. */
static double tg_examine(tg_workspace *w, const tg_cell *cell, int lowest, tg_violation *violation)
{
    if (!cell->usable)
        return tg_fails_at(w, cell->piece, cell->start + cell->width, violation) ? 0 : 0.125;
    double spot = w->cell[0] < 0 && cell->start > 0 && !tg_has_kernels(w, cell->piece)
                      ? 0
                      : tg_weak_spot(w, cell, lowest);
    int dips = tg_horner(w->cell, cell->degree, spot) < 0;
    if (!dips && w->cell[0] < 0) {
        spot = 0;
        dips = 1;
    }
    if (!dips)
        return spot > 0 && spot < 1 ? spot : 0.5;
    double t = tg_smaller(cell->start + spot * cell->width, w->piece[cell->piece].width);
    return tg_fails_at(w, cell->piece, t, violation) ? 0 : 0.5;
}

static tg_verdict tg_march(tg_workspace *w, int p, tg_violation *violation)
{
    double width = w->piece[p].width;
    double horizon = tg_has_kernels(w, p) ? ldexp(1, 800 / (TG_ORDER(w) + 1)) : 1e290;
    double t = 0, goal = 0, end = tg_smaller(tg_next_atom(w, p, 0), width);
    if (isinf(end))
        end = tg_typical_length(w);
    for (int cells = 0, splits = 0; cells < TG_CELLS_PER_PIECE && !tg_out_of_work(w); cells++) {
        tg_cell cell;
        if (tg_has_kernels(w, p))
            end = tg_smaller(end, t + tg_widest_cell(w, p, t));
        if (!(end > t && end - t > 1e-290 && end < horizon))
            break;
        cell.piece = p;
        cell.start = t;
        cell.width = end - t;
        w->state.work++;
        tg_model_cell(w, &cell);
        if (cell.rest_holds)
            return TG_HOLDS;
        double scratch[TG_ROOM(TG_CELL(w))];
        int degree = TG_IS_SMALL(w) && TG_KERNELS(w) == 0 ? TG_DEGREE(w) : cell.degree;
        int lowest = cell.usable ? tg_lowest_control_point(w->cell, degree, scratch) : 0;
        if (cell.holds || lowest == TG_NONE) {
            if (end >= width)
                return TG_HOLDS;
            /* Now and then a wide try lets an oscillating kernel be bounded for good. */
            double stride = !tg_has_kernels(w, p) ? 6 * cell.width
                            : cells % 16 == 15    ? tg_larger(end, 2 * cell.width)
                                                  : 2 * cell.width;
            t = end;
            end =
                tg_smaller(goal > t ? goal : t + stride, tg_smaller(tg_next_atom(w, p, t), width));
            goal = splits = 0;
            continue;
        }
        double share = tg_examine(w, &cell, lowest, violation);
        if (share == 0)
            return TG_VIOLATED;
        if (share > 0.5 && ++splits > 2)
            share = 0.5;
        if (share != 0.5 && goal == 0 && cell.usable)
            goal = end;
        double split = t + share * cell.width;
        end = split > t && split < end ? split : t + 0.5 * cell.width;
    }
    return TG_UNDECIDED;
}

/* A far kernel has no integral, so its piece must pass on the signs at its start. */
static tg_verdict tg_check_opaque(tg_workspace *w, int p)
{
    tg_cell cell;
    cell.piece = p;
    cell.start = 0;
    cell.width = INFINITY;
    tg_flatten_kernels(w, &cell, w->mix);
    for (int k = 0; k < TG_ORDER(w); k++)
        if (!(w->mix[k] >= 0))
            return TG_UNDECIDED;
    return tg_kernel_tail_holds(w, p, w->mix, 0) ? TG_HOLDS : TG_UNDECIDED;
}

static tg_verdict tg_check_piece(tg_workspace *w, int p, tg_violation *violation)
{
    const tg_piece *piece = &w->piece[p];
    /* The point that starts an opaque piece is covered by that piece's test. */
    if (piece->closed || (TG_KERNELS(w) > 0 && piece->opaque && piece->width == 0))
        return TG_HOLDS;
    if (tg_mix_rows(w, p) && !tg_has_kernels(w, p))
        return TG_HOLDS;
    if (tg_has_kernels(w, p)) {
        tg_mix_kernels(w, p);
        if (piece->opaque)
            return tg_check_opaque(w, p);
    }
    if (piece->width == 0)
        return tg_fails_at(w, p, 0, violation) ? TG_VIOLATED : TG_HOLDS;
    return tg_march(w, p, violation);
}

/* A piece that cannot be decided does not hide a violation in a later one. */
TG_SHARED tg_verdict tg_check_dual(tg_workspace *w, tg_violation *violation)
{
    tg_verdict verdict = TG_HOLDS;
    for (int p = 0; p < w->state.piece_count; p++) {
        tg_verdict found = tg_check_piece(w, p, violation);
        if (found == TG_VIOLATED)
            return found;
        verdict = found == TG_UNDECIDED ? found : verdict;
    }
    return verdict;
}
