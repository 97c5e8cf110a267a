/* The global check, which alone may end a solve: is the dual function, sum of dual[j] * row j,
 * non-negative on every side? It marches along each piece, proving one interval at a time
 * by Bernstein coefficients, until the rest of the piece follows from the signs at one point. */
#include "tg_curves.h"

enum { TG_CELLS_PER_PIECE = 20000 };

/* Whether the lower bound at the point itself is negative. */
static TG_RARE int tg_fails_at(tg_workspace *w, int p, double t, tg_violation *violation)
{
    tg_cell cell;
    cell.piece = p;
    cell.start = t;
    cell.width = cell.at_atom = cell.tries_rest = cell.tries_far = 0;
#if TG_HAS(TABLES)
    tg_enter_tables(w, p, t);
#endif
    tg_model_cell(w, &cell);
    violation->point = tg_point_at(p, tg_smaller(t, w->layout.piece[p].width));
    violation->depth = -cell.bound[0];
    violation->exponent = cell.exponent + w->mix.exponent;
    return !cell.usable || cell.bound[0] < 0;
}

/* The first atom past t. The dual function all but touches zero there, so an interval that ends
 * there passes at once, where halving would take twenty steps. */
TG_HOT double tg_next_atom(const tg_workspace *w, int p, double t)
{
    const tg_candidate *c = &w->candidate;
    double next = INFINITY;
    for (int i = 0; i < c->count; i++)
        if (c->atom[i].piece == p && c->dip[i] > t)
            next = tg_smaller(next, c->dip[i]);
    return next < w->layout.piece[p].width || next > DBL_MAX ? next : w->mix.end;
}

/* TG_NONE if the cell's bound is non-negative; otherwise the index of its lowest control point. */
TG_HOT int tg_lowest_point(const tg_cell *cell, int degree)
{
    double points[TG_ROOM(TG_SIZE(_, CELL))], others[TG_ROOM(TG_SIZE(_, CELL))], least = 0;
    int is_mirrored = TG_HAS(KERNELS) && cell->is_mirrored, lowest = TG_NONE;
    if (!TG_IS_SMALL && !cell->at_atom && tg_partial_sums_hold(cell->bound, degree))
        return TG_NONE;
    tg_control_points(cell->bound, degree, points);
    if (is_mirrored) {
        tg_control_points(cell->mirrored, degree, others);
        TG_FOR (int k = 0; k <= degree; k++)
            points[k] += others[degree - k];
    }
    TG_FOR (int k = 0; k <= degree; k++)
        least = tg_smaller(least, points[k]);
    if (least < 0)
        for (lowest = 0; lowest < degree && points[lowest] != least;)
            lowest++;
    return lowest;
}

/* Where the cell's polynomial is lowest, once its zero at the start is divided out. */
static double tg_weak_spot(const tg_cell *cell, int lowest)
{
    int zeros = 0, degree = cell->degree;
    if (TG_IS_SMALL)
        return degree > 0 ? (double)lowest / degree : 0;
    while (degree > 0 && cell->bound[degree] == 0)
        degree--;
    while (zeros < degree && cell->bound[zeros] == 0)
        zeros++;
    if (cell->bound[zeros] < 0 && zeros > 0 && lowest < cell->degree)
        lowest = zeros;
    return tg_local_minimum(cell->bound + zeros, degree - zeros,
                            cell->degree > 0 ? (double)lowest / cell->degree : 0);
}

/* After a cell that did not pass: the share of it to try next, or 0 if it holds a violation. */
static TG_RARE double tg_examine(tg_workspace *w, tg_cell *cell, int lowest,
                                 tg_violation *violation)
{
    if (!cell->usable)
        return tg_fails_at(w, cell->piece, cell->start + cell->width, violation) ? 0 : 0.25;
    if (TG_HAS(KERNELS) && cell->is_mirrored) { /* this only steers, so its rounding is harmless */
        for (int done = 0; done < cell->degree; done++)
            for (int k = cell->degree - 1; k >= done; k--)
                cell->mirrored[k] += cell->mirrored[k + 1];
        for (int k = 0; k <= cell->degree; k++)
            cell->bound[k] += k % 2 ? -cell->mirrored[k] : cell->mirrored[k];
    }
    double spot =
        cell->bound[0] < 0 && cell->start > 0 && !tg_has_curves(w) ? 0 : tg_weak_spot(cell, lowest);
    int dips = tg_horner(cell->bound, cell->degree, spot) < 0;
    if (!dips && cell->bound[0] < 0) {
        spot = 0;
        dips = 1;
    }
    if (!dips)
        return spot > 0 && spot < 1 ? spot : 0.5;
    double t = tg_smaller(cell->start + spot * cell->width, w->mix.end);
    return tg_fails_at(w, cell->piece, t, violation) ? 0 : 0.5;
}

/* The farthest that every kernel and table has one model up to. */
TG_HOT double tg_farthest_end(tg_workspace *w, int p, double t, double to_atom)
{
    double widest = INFINITY;
#if TG_HAS(KERNELS)
    widest = tg_enter_kernels(w, t, to_atom);
#endif
#if TG_HAS(TABLES)
    widest = tg_smaller(widest, tg_enter_tables(w, p, t));
#endif
    (void)w;
    (void)p;
    (void)to_atom;
    return t + widest;
}

/* How far the march has come, and how it means to go on. */
typedef struct {
    double t, end;
    double atom;    /* the next one, or infinity */
    double goal;    /* the end that a cell had before it was split at a dip, or 0 */
    double planned; /* the width that this cell was to have */
    int splits, outer_cells;
} tg_march;

TG_HOT void tg_advance(const tg_workspace *w, int p, tg_march *m, int cells)
{
    /* A cell that an edge or an atom cut short says nothing of how wide the next may be. */
    double width = m->end - m->t;
    if (tg_has_curves(w))
        width = tg_larger(width, 0.25 * m->planned);
    /* Now and then a wide try lets an oscillating kernel be bounded for good. */
    double stride = !tg_has_curves(w)  ? 6 * width
                    : cells % 16 == 15 ? tg_larger(m->end, 2 * width)
                                       : 4 * width;
    m->t = m->end;
    m->outer_cells += m->atom > DBL_MAX;
    if (m->t >= m->atom)
        m->atom = tg_next_atom(w, p, m->t);
    m->end = tg_smaller(m->goal > m->t ? m->goal : m->t + stride, tg_smaller(m->atom, w->mix.end));
    m->planned = stride;
    m->goal = m->splits = 0;
}

static void tg_shorten(tg_march *m, const tg_cell *cell, double share)
{
    if (share > 0.5 && ++m->splits > 2)
        share = 0.5;
    if (share != 0.5 && m->goal == 0 && cell->usable)
        m->goal = m->end;
    m->planned = 0;
    double split = m->t + share * cell->width;
    m->end = split > m->t && split < m->end ? split : m->t + 0.5 * cell->width;
}

/* It proves all that follows, so before the last piece only a growing exponential gives it hope. */
TG_HOT int tg_far_test_may_pay(const tg_workspace *w, int p, const tg_march *m)
{
    int is_hopeful = p >= tg_last_real(w, p);
#if TG_HAS(KERNELS)
    TG_EACH_KERNEL (w, k)
        is_hopeful |= w->mix.table_count == 0 && tg_grows(k);
#endif
    return is_hopeful && (m->outer_cells < 4 || m->outer_cells % 3 == 0);
}

/* A model taken about an atom, or a crude one at a singularity, cannot span the way to it from a
 * start where the dual function is zero. */
TG_HOT double tg_first_end(const tg_workspace *w, int p, double atom)
{
    double end = tg_smaller(atom, w->mix.end), share = 1;
    if (end > DBL_MAX)
        return w->layout.piece[p].start > 0 ? w->layout.piece[p].start : tg_typical_length(w);
#if TG_HAS(KERNELS)
    TG_EACH_KERNEL (w, k)
        if (end == atom && (k->kind == TG_KERNEL_SINGULAR ||
                            (p == tg_side_start(w, tg_side_of(w, p)) && TG_ORDER(w) > 0)))
            share = tg_smaller(share, k->kind == TG_KERNEL_SINGULAR ? 0.25 : 0.5);
#endif
    return share * end;
}

/* `is_done` is set if the pieces after this one on its side need no check. */
TG_HOT tg_verdict tg_march_along(tg_workspace *w, int p, int *is_done, tg_violation *violation)
{
    double horizon = tg_has_curves(w) ? tg_power_of_two(800 / (TG_ORDER(w) + 1)) : 1e290;
    tg_march m = {0, 0, tg_next_atom(w, p, 0), 0, w->layout.piece[p].start, 0, 0};
    m.end = tg_first_end(w, p, m.atom);
    for (int cells = 0; cells < TG_CELLS_PER_PIECE && !tg_out_of_work(w); cells++) {
        tg_cell cell;
        if (tg_has_curves(w))
            m.end = tg_smaller(m.end, tg_farthest_end(w, p, m.t, m.atom - m.t));
        if (!(m.end - m.t > 1e-290 && m.end < horizon))
            break;
        cell.piece = p;
        cell.start = m.t;
        cell.width = m.end - m.t;
        cell.at_atom = m.end == m.atom;
        cell.tries_rest = m.atom > DBL_MAX;
        cell.tries_far = tg_has_curves(w) && tg_far_test_may_pay(w, p, &m);
        w->work++;
        tg_model_cell(w, &cell);
        if (cell.rest_holds != TG_NO_FURTHER) {
            *is_done = cell.rest_holds == TG_PAST_SEAMS && p >= tg_last_real(w, p);
            return TG_HOLDS;
        }
        if (TG_HAS(TABLES) && w->mix.is_opaque)
            break;
        int lowest = !cell.usable       ? 0
                     : tg_has_curves(w) ? tg_lowest_point(&cell, TG_SIZE(w, CELL) - 1)
                                        : tg_lowest_point(&cell, TG_DEGREE(w));
        if (cell.holds || lowest == TG_NONE) {
            if (m.end >= w->mix.end)
                return TG_HOLDS;
            tg_advance(w, p, &m, cells);
            continue;
        }
        double share = tg_examine(w, &cell, lowest, violation);
        if (share == 0)
            return TG_VIOLATED;
        tg_shorten(&m, &cell, share);
    }
    return TG_UNDECIDED;
}

/* The point at which a table ends is covered by the test of the piece after it, unless a function
 * jumps there. */
static tg_verdict tg_check_point(tg_workspace *w, int p, tg_violation *violation)
{
    if (TG_HAS(TABLES) && w->mix.is_opaque)
        return p > tg_last_real(w, p) ? TG_HOLDS : TG_UNDECIDED;
    return tg_fails_at(w, p, 0, violation) ? TG_VIOLATED : TG_HOLDS;
}

/* A piece that cannot be decided does not hide a violation in a later one. */
TG_SHARED tg_verdict tg_check_dual(tg_workspace *w, tg_violation *violation)
{
    tg_verdict verdict = TG_HOLDS;
    w->work++;
    for (int p = 0, is_done = 0; p < w->layout.piece_count && !is_done; p++) {
        if (tg_mix_piece(w, p))
            continue;
        tg_verdict found = (TG_ORDER(w) == 0 && p % 2 == 0) || tg_is_mode(w, p)
                               ? tg_check_point(w, p, violation)
                               : tg_march_along(w, p, &is_done, violation);
        if (found == TG_VIOLATED)
            return found;
        verdict = found == TG_UNDECIDED ? found : verdict;
        if (TG_IS_PARTED(w) && is_done) {
            p = tg_side_end(w, tg_side_of(w, p)) - 1;
            is_done = 0;
        }
    }
    return verdict;
}
