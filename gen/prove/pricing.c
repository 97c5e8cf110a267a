#include "prove/pricing.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SLOPE_BITS = 20 };
enum { MOST_PROBES = 80, MOST_IDLE_ROUNDS = 5, FARTHEST_BITS = 1100, FAR_SEGMENTS = 400 };

typedef struct {
    arb_t length;
    arb_t excess; /* the gain before scaling, which is smooth; only midpoints are used */
    arf_t least;  /* the excess that would use up half of the margin */
} probe;

static void probes_init(probe *probes, int count)
{
    for (int i = 0; i < count; i++) {
        arb_init(probes[i].length);
        arb_init(probes[i].excess);
        arf_init(probes[i].least);
    }
}

static void probes_clear(probe *probes, int count)
{
    for (int i = 0; i < count; i++) {
        arb_clear(probes[i].length);
        arb_clear(probes[i].excess);
        arf_clear(probes[i].least);
    }
}

static void swap_probes(probe *a, probe *b)
{
    probe spare = *a;
    *a = *b;
    *b = spare;
}

static void unscale(const tail_pool *p, probe *at, const arf_t scale, double favour)
{
    arf_set_d(at->least, favour / 2);
    arf_mul(at->least, at->least, p->lp.bonus, MAG_BITS, ARF_RND_UP);
    arf_t noise;
    arf_init(noise);
    simplex_least_gain(&p->lp, noise);
    arf_max(at->least, at->least, noise);
    arf_clear(noise);
    arf_div(at->least, at->least, scale, MAG_BITS, ARF_RND_UP);
    arf_div(arb_midref(at->excess), arb_midref(at->excess), scale, p->prec, ARF_RND_DOWN);
}

static int side_of(const tail_pool *p, int piece_index)
{
    return p->subject->partition.pieces[piece_index].side;
}

static bool evaluate(tail_pool *p, probe *at, int piece_index)
{
    arb_get_mid_arb(at->length, at->length);
    if (p->lp.basis.work > p->lp.budget ||
        !curves_at(&p->curves, p->column, piece_index, at->length))
        return false;
    arf_t scale;
    arf_init(scale);
    unscale(p, at, scale,
            pool_appraise(p, arb_midref(at->excess), scale, p->column, side_of(p, piece_index),
                          at->length));
    arf_clear(scale);
    p->lp.basis.work += 50 + 12.0 * p->rows;
    return true;
}

static void read_node(const tail_pool *p, probe *at, int index, const arf_t gain)
{
    arb_set(at->length, p->nodes[index].length);
    arb_set_arf(at->excess, gain);
    unscale(p, at, p->nodes[index].scale, pool_variable(p, index)->favour[p->lp.is_feasible]);
}

static int compare_excess(const probe *a, const probe *b)
{
    return arf_cmp(arb_midref(a->excess), arb_midref(b->excess));
}

static bool violates(const probe *at)
{
    return arf_cmp(arb_midref(at->excess), at->least) > 0;
}

/* The top of the parabola through three probes, if it has one. */
static bool predict(probe *top, const probe *at, slong prec)
{
    arb_ptr t = _arb_vec_init(4), left = t, right = t + 1, bend = t + 2, step = t + 3;
    for (int i = 0; i < 2; i++) {
        arb_sub(t + i, at[i + 1].excess, at[i].excess, prec);
        arb_sub(step, at[i + 1].length, at[i].length, prec);
        arb_div(t + i, t + i, step, prec);
    }
    arb_sub(bend, right, left, prec);
    arb_sub(step, at[2].length, at[0].length, prec);
    arb_div(bend, bend, step, prec);
    arb_sub(step, at[1].length, at[0].length, prec);
    arb_addmul(left, bend, step, prec); /* now the slope in the middle */
    arb_div(step, left, bend, prec);
    arb_mul_2exp_si(step, step, -1);
    arb_sub(top->length, at[1].length, step, prec);
    arb_mul_2exp_si(step, step, -1);
    arb_set(top->excess, at[1].excess);
    arb_submul(top->excess, left, step, prec);
    arb_get_mid_arb(top->excess, top->excess);
    bool found = arb_is_negative(bend);
    _arb_vec_clear(t, 4);
    return found;
}

static int best_of(const probe *at, int count)
{
    int best = 0;
    for (int i = 1; i < count; i++)
        best = compare_excess(&at[i], &at[best]) > 0 ? i : best;
    return best;
}

/* Whether a predicted top is worth a look: it violates, and by a good deal more than the best. */
static bool is_promising(probe *top, const probe *best)
{
    arf_t enough;
    arf_init(enough);
    arf_mul_2exp_si(enough, arb_midref(best->excess), -3);
    arf_add(enough, enough, arb_midref(best->excess), MAG_BITS, ARF_RND_UP);
    arf_set(top->least, best->least);
    bool promising = violates(top) && arf_cmp(arb_midref(top->excess), enough) > 0;
    arf_clear(enough);
    return promising;
}

/* Halfway, on a scale of ratios where the lengths are far apart. */
static void find_middle(arb_t middle, const arb_t low, const arb_t high, slong prec)
{
    arb_mul_2exp_si(middle, low, 3);
    if (arb_is_positive(low) && arb_lt(middle, high)) {
        arb_mul(middle, low, high, MAG_BITS);
        arb_sqrt(middle, middle, MAG_BITS);
    } else {
        arb_add(middle, low, high, prec);
        arb_mul_2exp_si(middle, middle, -1);
    }
}

/* Returns whether the node is one that the program could not use before. */
static bool add_fresh(tail_pool *p, int side, const arb_t length, const arb_t leeway)
{
    int index = pool_add_near(p, side, length, leeway);
    return index != NO_NODE && pool_variable(p, index)->position < 0;
}

static bool add_between(tail_pool *p, int side, const arb_t length, const arb_t low,
                        const arb_t high, slong bits)
{
    arb_t leeway, other;
    arb_init(leeway);
    arb_init(other);
    arb_sub(leeway, length, low, p->prec);
    arb_sub(other, high, length, p->prec);
    arb_min(leeway, leeway, other, MAG_BITS);
    arb_mul_2exp_si(leeway, leeway, -bits);
    bool added = arb_is_positive(leeway) && add_fresh(p, side, length, leeway);
    arb_clear(leeway);
    arb_clear(other);
    return added;
}

static bool lies_between(const probe *at, const probe *low, const probe *high)
{
    return arb_gt(at->length, low->length) && arb_lt(at->length, high->length);
}

/* Climbs by parabolas from three probes in order, and adds the top if it violates. */
static bool climb(tail_pool *p, probe *at, int piece_index)
{
    for (int n = 0;
         n < MOST_PROBES && predict(&at[3], at, p->prec) && lies_between(&at[3], &at[0], &at[2]) &&
         is_promising(&at[3], &at[best_of(at, 3)]) && evaluate(p, &at[3], piece_index);
         n++) {
        for (int i = 3; arf_cmp(arb_midref(at[i].length), arb_midref(at[i - 1].length)) < 0; i--)
            swap_probes(&at[i], &at[i - 1]);
        for (int i = 0, shifts = best_of(at, 4) >= 2; shifts && i < 3; i++)
            swap_probes(&at[i], &at[i + 1]);
    }
    return violates(&at[1]) &&
           add_between(p, side_of(p, piece_index), at[1].length, at[0].length, at[2].length, 5);
}

static bool search_middle(tail_pool *p, probe *at, int piece_index)
{
    find_middle(at[1].length, at[0].length, at[2].length, p->prec);
    return evaluate(p, &at[1], piece_index) && climb(p, at, piece_index);
}

/* Probes 2^-bits of the width away from at[0]. */
static bool probe_at(tail_pool *p, probe *at, int i, const arb_t width, slong bits, int piece_index)
{
    arb_mul_2exp_si(at[i].length, width, -bits);
    arb_add(at[i].length, at[i].length, at[0].length, p->prec);
    return evaluate(p, &at[i], piece_index);
}

/* A top close beside at[0] is lost on a parabola that reaches as far as `other`. So this starts
 * from the slope and the bend at the node itself, and doubles its steps until it is over the top.
 */
static bool search_beside(tail_pool *p, probe *at, const arb_t other, int piece_index)
{
    arb_t width;
    arb_init(width);
    arb_sub(width, other, at[0].length, p->prec);
    slong bits = SLOPE_BITS;
    if (arf_cmpabs(arb_midref(width), arb_midref(at[0].length)) > 0 && !arb_is_zero(at[0].length))
        bits += arf_abs_bound_lt_2exp_si(arb_midref(width)) -
                arf_abs_bound_lt_2exp_si(arb_midref(at[0].length));
    bool rises = probe_at(p, at, 1, width, bits, piece_index) &&
                 compare_excess(&at[1], &at[0]) > 0 &&
                 probe_at(p, at, 2, width, --bits, piece_index);
    if (rises && predict(&at[3], at, p->prec)) {
        arf_set(at[3].least, at[1].least);
        rises = violates(&at[3]);
    }
    while (rises && bits > 1 && compare_excess(&at[2], &at[1]) > 0) {
        swap_probes(&at[1], &at[2]);
        rises = probe_at(p, at, 2, width, --bits, piece_index);
    }
    if (arb_is_negative(width))
        swap_probes(&at[0], &at[2]);
    arb_clear(width);
    return rises && climb(p, at, piece_index);
}

/* Two neighbours in the basis stand in for one atom, and their centre of mass finds it to second
 * order. Tails close on both sides of that take the place of a Newton step. */
static void add_centre(tail_pool *p, int first, int second)
{
    const variable *a = pool_variable(p, first), *b = pool_variable(p, second);
    if (a->position < 0 || b->position < 0 || arf_sgn(a->value) <= 0 || arf_sgn(b->value) <= 0)
        return;
    arb_srcptr low = p->nodes[first].length, high = p->nodes[second].length;
    arb_ptr t = _arb_vec_init(4), centre = t, step = t + 1, share = t + 2, length = t + 3;
    arf_mul(arb_midref(step), a->value, p->nodes[first].scale, p->prec, ARF_RND_DOWN);
    arf_mul(arb_midref(share), b->value, p->nodes[second].scale, p->prec, ARF_RND_DOWN);
    arb_add(step, step, share, p->prec);
    arb_div(share, share, step, p->prec);
    arb_sub(step, high, low, p->prec);
    arb_set(centre, low);
    arb_addmul(centre, share, step, p->prec);
    arb_mul_2exp_si(step, step, -5);
    arb_mul_2exp_si(share, step, -3);
    for (int side = -1; side <= 1; side += 2) {
        arb_set(length, centre);
        arb_addmul_si(length, step, side, p->prec);
        pool_add_near(p, p->nodes[first].site.side, length, share);
    }
    _arb_vec_clear(t, 4);
}

/* Beyond the first or the last tail of all, where no node marks the end. */
static bool search_outward(tail_pool *p, probe *at, int index, int direction)
{
    int piece_index = p->nodes[index].piece, patience = p->curves.patience;
    bool found = false;
    p->curves.patience = FAR_SEGMENTS;
    for (slong bits = 1; !found && bits <= 64; bits *= 2) {
        arb_mul_2exp_si(at->length, p->nodes[index].length, direction * bits);
        if (FLINT_ABS(arf_abs_bound_lt_2exp_si(arb_midref(at->length))) > FARTHEST_BITS ||
            !evaluate(p, at, piece_index))
            break;
        arb_mul_2exp_si(at[1].length, at->length, -4);
        found = violates(at) && add_fresh(p, side_of(p, piece_index), at->length, at[1].length);
    }
    p->curves.patience = patience;
    return found;
}

/* The nodes in use, in order. The rest go to sleep, so that pivots stay cheap. */
static int list_awake(tail_pool *p, int *awake)
{
    int count = 0;
    for (int k = 0; k < p->placed; k++) {
        node *n = &p->nodes[p->order[k]];
        variable *v = pool_variable(p, p->order[k]);
        n->idle = v->position >= 0 || n->is_kept ? 0 : n->idle + 1;
        v->is_resting = n->idle > MOST_IDLE_ROUNDS;
        if (!v->is_resting)
            awake[count++] = p->order[k];
    }
    return count;
}

static bool is_peak(const tail_pool *p, const int *awake, arb_srcptr gains, int count, int k)
{
    if (pool_variable(p, awake[k])->position >= 0)
        return true;
    for (int other = k - 1; other <= k + 1; other += 2)
        if (other >= 0 && other < count &&
            p->nodes[awake[other]].piece == p->nodes[awake[k]].piece &&
            arf_cmp(arb_midref(gains + other), arb_midref(gains + k)) > 0)
            return false;
    return true;
}

/* Returns whether a node that rests would gain enough to be woken. */
static bool wake(tail_pool *p, probe *at, int index, const arf_t gain)
{
    variable *v = pool_variable(p, index);
    read_node(p, at, index, gain);
    if (!v->is_resting || arf_is_zero(v->high) || !violates(at))
        return false;
    p->nodes[index].idle = 0;
    v->is_resting = false;
    return true;
}

static bool search_interval(tail_pool *p, probe *at, const int *ends, arb_srcptr gains,
                            const bool *peaks)
{
    int piece_index = p->nodes[ends[0]].piece;
    read_node(p, &at[0], ends[0], arb_midref(gains));
    read_node(p, &at[2], ends[1], arb_midref(gains + 1));
    bool found = search_middle(p, at, piece_index);
    for (int i = 0; i < 2 && !found; i++) {
        read_node(p, &at[0], ends[i], arb_midref(gains + i));

        found = peaks[i] && search_beside(p, at, p->nodes[ends[!i]].length, piece_index);
    }
    return found;
}

/* Looks on both sides of each peak among these nodes, which are in order. */
static int search_peaks(tail_pool *p, const int *listed, int count)
{
    arb_ptr gains = _arb_vec_init(count + 1);
    int added = 0;
    probe at[4];
    probes_init(at, 4);
    for (int k = 0; k < count; k++)
        simplex_gain(&p->lp, arb_midref(gains + k), p->rows + listed[k]);
    for (int k = 0; k < count; k++) {
        int piece_index = p->nodes[listed[k]].piece;
        bool peaks[2] = {is_peak(p, listed, gains, count, k)};
        added += peaks[0] && wake(p, at, listed[k], arb_midref(gains + k));
        if (k + 1 == count || p->nodes[listed[k + 1]].piece != piece_index ||
            p->is_straight[piece_index])
            continue;
        peaks[1] = is_peak(p, listed, gains, count, k + 1);
        if ((peaks[0] || peaks[1]) && search_interval(p, at, listed + k, gains + k, peaks)) {
            add_centre(p, listed[k], listed[k + 1]);
            added++;
        }
    }
    probes_clear(at, 4);
    _arb_vec_clear(gains, count + 1);
    return added;
}

static int search_ends(tail_pool *p, const int *listed, int count)
{
    const partition *t = &p->subject->partition;
    int added = 0;
    probe at[2];
    probes_init(at, 2);
    for (int k = 0; k < count; k++) {
        const node n = p->nodes[listed[k]]; /* a copy, since the searches add nodes */
        bool starts = k == 0 || p->nodes[listed[k - 1]].site.side != n.site.side;
        bool ends = k + 1 == count || p->nodes[listed[k + 1]].site.side != n.site.side;
        if (starts && n.piece == partition_first(t, n.site.side))
            added += !arb_is_zero(n.length) && search_outward(p, at, listed[k], -1);
        if (ends && !t->pieces[n.piece].high)
            added += search_outward(p, at, listed[k], 1);
    }
    probes_clear(at, 2);
    return added;
}

int price_tails(tail_pool *p)
{
    int *listed = memory_zeroed((size_t)p->placed, sizeof(int)), placed = p->placed;
    int count = list_awake(p, listed), added = search_peaks(p, listed, count);
    added += search_ends(p, listed, count);
    /* The nodes that rest make a finer mesh, where the mass has been. */
    if (added == 0 && count < placed) {
        listed = memory_resized(listed, (size_t)p->placed, sizeof(int));
        memcpy(listed, p->order, (size_t)p->placed * sizeof(int));
        added = search_peaks(p, listed, p->placed);
    }
    free(listed);
    return added;
}

static void keep_near(tail_pool *p, int side, double origin, double distance, double leeway)
{
    int index = isfinite(distance) ? pool_add_past(p, side, origin, distance, leeway) : NO_NODE;
    if (index != NO_NODE)
        p->nodes[index].is_kept = true;
}

/* The pool was too sparse there, so it gets tails at every scale around the place. */
bool add_tails_at_flaw(tail_pool *p, const dual_flaw *flaw)
{
    enum { STEPS = 8, SCALES = 8 };
    if (!flaw->is_known || !isfinite(flaw->to))
        return false;
    int before = p->count;
    double width = fmax(flaw->to - flaw->from, 1e-15 * flaw->to);
    for (int k = 0; k <= STEPS; k++)
        keep_near(p, flaw->side, flaw->from, width * k / STEPS, width * 1e-6);
    for (int k = 0; k < SCALES && p->rows <= FEW_ROWS && (width *= 3) < flaw->from; k++) {
        keep_near(p, flaw->side, flaw->from, -width, width / 16);
        keep_near(p, flaw->side, flaw->to, width, width / 16);
    }
    return p->count > before;
}
