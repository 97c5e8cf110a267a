/* The global check on a piece where the dual function has kernels or tables. It marches along,
 * proving one interval at a time by Bernstein coefficients, until the rest of the piece follows
 * from the signs at one point. */
#include "tg_curves.h"

enum { TG_MOST_CELLS = 20000 };

/* Whether the lower bound at the point itself is negative. */
static TG_RARE int tg_fails_at(tg_instance *in, int p, double t, tg_probe *probe)
{
    tg_cell cell;
    cell.piece = p;
    cell.start = t;
    cell.width = cell.at_atom = cell.tries_rest = cell.tries_far = 0;
#if TG_HAS(TABLES)
    tg_enter_tables(in, p, t);
#endif
    tg_model_cell(in, &cell);
    probe->point = tg_point_at(p, tg_smaller(t, in->piece[p].width));
    probe->value = (tg_wide){cell.bound[0], cell.exponent + in->mix.exponent};
    return !cell.usable || cell.bound[0] < 0;
}

/* The first atom past t. The dual function all but touches zero there, so an interval that ends
 * there passes at once, where halving would take twenty steps. */
TG_HOT double tg_next_atom(const tg_instance *in, const tg_probe *probe, int p, double t)
{
    double next = INFINITY;
    if (TG_HAS(TABLES) && in->mix.is_opaque) /* only the test of all the rest can pass there */
        return next;
    for (int i = 0; i < probe->split_count; i++)
        if (probe->splits[i].piece == p && probe->splits[i].t > t)
            next = tg_smaller(next, probe->splits[i].t);
    return next < in->piece[p].width || next > DBL_MAX ? next : in->mix.end;
}

/* TG_NONE if the cell's bound is non-negative; otherwise the index of its lowest control point. */
TG_HOT int tg_lowest_control_point(const tg_cell *cell, int degree)
{
    double points[TG_ROOM(CELL)], others[TG_ROOM(CELL)], least = 0;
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
static TG_RARE double tg_examine(tg_instance *in, tg_cell *cell, int lowest, tg_probe *probe)
{
    if (!cell->usable)
        return tg_fails_at(in, cell->piece, cell->start + cell->width, probe) ? 0 : 0.25;
    if (TG_HAS(KERNELS) && cell->is_mirrored) { /* this only steers, so its rounding is harmless */
        for (int done = 0; done < cell->degree; done++)
            for (int k = cell->degree - 1; k >= done; k--)
                cell->mirrored[k] += cell->mirrored[k + 1];
        for (int k = 0; k <= cell->degree; k++)
            cell->bound[k] += k % 2 ? -cell->mirrored[k] : cell->mirrored[k];
    }
    double spot = tg_weak_spot(cell, lowest);
    int dips = tg_horner(cell->bound, cell->degree, spot) < 0;
    if (!dips && cell->bound[0] < 0) {
        spot = 0;
        dips = 1;
    }
    if (!dips)
        return spot > 0 && spot < 1 ? spot : 0.5;
    double t = tg_smaller(cell->start + spot * cell->width, in->mix.end);
    return tg_fails_at(in, cell->piece, t, probe) ? 0 : 0.5;
}

/* The farthest that every kernel and table has one model up to. */
TG_HOT double tg_farthest_end(tg_instance *in, int p, double t, double to_atom)
{
    double widest = INFINITY;
#if TG_HAS(KERNELS)
    widest = tg_enter_kernels(in, t, to_atom);
#endif
#if TG_HAS(TABLES)
    widest = tg_smaller(widest, tg_enter_tables(in, p, t));
#endif
    (void)in;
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

TG_HOT void tg_advance(const tg_instance *in, const tg_probe *probe, int p, tg_march *m, int cells)
{
    /* A cell that an edge or an atom cut short says nothing of how wide the next may be. */
    double width = tg_larger(m->end - m->t, 0.25 * m->planned);
    /* Now and then a wide try lets an oscillating kernel be bounded for good. */
    double stride = cells % 16 == 15 ? tg_larger(m->end, 2 * width) : 4 * width;
    m->t = m->end;
    m->outer_cells += m->atom > DBL_MAX;
    if (m->t >= m->atom)
        m->atom = tg_next_atom(in, probe, p, m->t);
    m->end = tg_smaller(m->goal > m->t ? m->goal : m->t + stride, tg_smaller(m->atom, in->mix.end));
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
TG_HOT int tg_far_test_may_pay(const tg_instance *in, int p, const tg_march *m)
{
    int is_hopeful = p >= tg_last_real(in, p);
#if TG_HAS(KERNELS)
    TG_EACH_KERNEL (in, k)
        is_hopeful |= in->mix.table_count == 0 && tg_grows(k);
#endif
    return is_hopeful && (m->outer_cells < 4 || m->outer_cells % 3 == 0);
}

/* A model taken about an atom, or a crude one at a singularity, cannot span the way to it from a
 * start where the dual function is zero. */
TG_HOT double tg_first_end(const tg_instance *in, int p, double atom, double length)
{
    double end = tg_smaller(atom, in->mix.end), share = 1;
    if (end > DBL_MAX)
        return in->piece[p].start > 0 ? in->piece[p].start : length;
#if TG_HAS(KERNELS)
    TG_EACH_KERNEL (in, k)
        if (end == atom && (k->kind == TG_KERNEL_SINGULAR ||
                            (p == tg_side_start(in, tg_side_of(in, p)) && TG_ORDER(in) > 0)))
            share = tg_smaller(share, k->kind == TG_KERNEL_SINGULAR ? 0.25 : 0.5);
#endif
    return share * end;
}

/* `is_done` is set if the pieces after this one on its side need no check. */
TG_HOT tg_verdict tg_march_along(tg_instance *in, int p, int *is_done, tg_probe *probe)
{
    double horizon = tg_power_of_two(800 / (TG_ORDER(in) + 1));
    tg_march m = {0, 0, tg_next_atom(in, probe, p, 0), 0, in->piece[p].start, 0, 0};
    m.end = tg_first_end(in, p, m.atom, probe->length);
    for (int cells = 0; cells < TG_MOST_CELLS && !tg_out_of_work(in); cells++) {
        tg_cell cell;
        m.end = tg_smaller(m.end, tg_farthest_end(in, p, m.t, m.atom - m.t));
        if (!(m.end - m.t > 1e-290 && m.end < horizon))
            break;
        cell.piece = p;
        cell.start = m.t;
        cell.width = m.end - m.t;
        cell.at_atom = m.end == m.atom;
        cell.tries_rest = m.atom > DBL_MAX;
        cell.tries_far = tg_far_test_may_pay(in, p, &m);
        in->work->spent++;
        tg_model_cell(in, &cell);
        if (cell.rest_holds != TG_NO_FURTHER) {
            *is_done = cell.rest_holds == TG_PAST_SEAMS && p >= tg_last_real(in, p);
            return TG_HOLDS;
        }
        if (TG_HAS(TABLES) && in->mix.is_opaque)
            break;
        int lowest = cell.usable ? tg_lowest_control_point(&cell, TG_SIZE(in, CELL) - 1) : 0;
        if (cell.holds || lowest == TG_NONE) {
            if (m.end >= in->mix.end)
                return TG_HOLDS;
            tg_advance(in, probe, p, &m, cells);
            continue;
        }
        double share = tg_examine(in, &cell, lowest, probe);
        if (share == 0)
            return TG_VIOLATED;
        tg_shorten(&m, &cell, share);
    }
    return TG_UNDECIDED;
}

/* The point at which a table ends is covered by the test of the piece after it, unless a function
 * jumps there. */
static tg_verdict tg_check_point(tg_instance *in, int p, tg_probe *probe)
{
    if (TG_HAS(TABLES) && in->mix.is_opaque)
        return p > tg_last_real(in, p) ? TG_HOLDS : TG_UNDECIDED;
    return tg_fails_at(in, p, 0, probe) ? TG_VIOLATED : TG_HOLDS;
}

TG_SHARED tg_verdict tg_check_curves(tg_instance *in, int *piece, tg_probe *probe)
{
    int p = *piece, is_done = 0;
    if ((TG_ORDER(in) == 0 && p % 2 == 0) || tg_is_mode(in, p))
        return tg_check_point(in, p, probe);
    tg_verdict verdict = tg_march_along(in, p, &is_done, probe);
    *piece = is_done ? tg_side_end(in, tg_side_of(in, p)) - 1 : p;
    return verdict;
}
