#include "prove/seeds.h"

#include "algebra/ball.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <stdlib.h>

enum { NEAR_SEGMENTS = 250, MOST_SEGMENTS = 4000, BASE_BITS = 6 };

/* In multiplications, which cost more at each level. */
static double search_budget(int rows, int level)
{
    return fmin(1e7 + 1e5 * rows * rows, 1e8) / (1 << 2 * level);
}

static double end_of(subject *s, const row_piece *p)
{
    return expr_approximate(piece_length(&s->reduction, p, p->high));
}

/* Within a share `leeway` of `distance` from the origin. */
static int add_at(tail_pool *p, int side, double origin, double distance, double leeway)
{
    if (!isfinite(origin + distance) || origin + distance <= 0 || distance == 0)
        return NO_NODE;
    return pool_add_past(p, side, origin, distance, fabs(distance) * leeway);
}

/* A length over which no row bends much, for a problem that offers no other. */
static double smooth_length(subject *s)
{
    const row_piece *first = &s->partition.pieces[partition_first(&s->partition, 0)];
    double length = 1;
    arb_t x;
    arb_poly_t series;
    arb_init(x);
    arb_poly_init(series);
    expr_ball(x, first->low, NULL, s->prec);
    for (int j = 0; j <= s->reduction.row_count && !s->is_polynomial; j++) {
        expr_series(series, first->values[j], x, 3, s->prec);
        if (series->length < 3 || arb_contains_zero(series->coeffs + 1))
            continue;
        arb_div(series->coeffs, series->coeffs + 1, series->coeffs + 2, MAG_BITS);
        if (arb_is_finite(series->coeffs))
            length = fmin(length, fabs(arf_get_d(arb_midref(series->coeffs), ARF_RND_NEAR)));
    }
    arb_clear(x);
    arb_poly_clear(series);
    return length;
}

static bool is_inside(const tg_atom *atom)
{
    return atom->length != 0 && isfinite(atom->length);
}

double typical_length(subject *s, const solver_answer *hint)
{
    const tg_atom *likeliest = NULL;
    for (const tg_atom *atom = hint->atoms; atom < hint->atoms + hint->atom_count; atom++)
        if (is_inside(atom) && (!likeliest || atom->probability > likeliest->probability))
            likeliest = atom;
    const row_piece *first = &s->partition.pieces[partition_first(&s->partition, 0)];
    double length = likeliest     ? fabs(likeliest->length)
                    : first->high ? end_of(s, first)
                                  : smooth_length(s);
    return fmin(fmax(length, 1e-250), 1e250);
}

/* The node of an end or a cut that the atom stands for, if there is one. */
static int find_end(const tail_pool *p, int side, const tg_atom *atom, int ends)
{
    static const site_kind kinds[] = {[TG_AT] = SITE_CUT,
                                      [TG_JUST_BELOW] = SITE_BELOW_CUT,
                                      [TG_JUST_ABOVE] = SITE_ABOVE_CUT,
                                      [TG_SPIKE] = SITE_SPIKE,
                                      [TG_ESCAPING] = SITE_ESCAPING};
    site_kind kind =
        atom->kind == TG_JUST_ABOVE && atom->length == 0 ? SITE_SPIKE : kinds[atom->kind];
    for (int i = 0; i < ends; i++)
        if (p->nodes[i].site.kind == kind && p->nodes[i].site.side == side &&
            (kind >= SITE_SPIKE || fabs(arf_get_d(arb_midref(p->nodes[i].length), ARF_RND_NEAR) -
                                        atom->length) <= 1e-14 * atom->length))
            return i;
    return NO_NODE;
}

static int side_of_atom(const reduction *r, const tg_atom *atom)
{
    if (r->problem->has_mode && atom->kind == TG_AT && atom->length == 0)
        return MODE_SIDE;
    return r->side_count > 1 && signbit(atom->length) ? LOWER_SIDE : UPPER_SIDE;
}

/* Tails on both sides of an atom let the weights stand in for a small move of it. */
static int add_atom(tail_pool *p, tg_atom outward, int ends)
{
    static const double shares[] = {1e-6, -1e-6, 1e-3, -1e-3};
    const tg_atom *atom = &outward;
    int side = side_of_atom(&p->subject->reduction, atom);
    if (signbit(outward.length))
        tg_mirror_atom(&outward);
    int index = find_end(p, side, atom, ends);
    if (!is_inside(atom))
        return index;
    bool is_end = index != NO_NODE;
    index = is_end ? index : add_at(p, side, 0, atom->length, 1e-16);
    int count = p->rows <= FEW_ROWS ? 4 : is_end || index == NO_NODE ? 0 : 2;
    for (int i = 0; i < count; i++)
        add_at(p, side, atom->length, shares[i] * atom->length, 0.01);
    return index;
}

static void add_middles(tail_pool *p, double typical)
{
    subject *s = p->subject;
    for (int i = 0; i < s->partition.count; i++) {
        const row_piece *own = &s->partition.pieces[i];
        double start = arf_get_d(arb_midref(p->curves.starts + i), ARF_RND_NEAR);
        if (!own->is_point && !(own->high && p->is_straight[i] &&
                                (i > partition_start(&s->partition, own->side) || start > 0)))
            add_at(p, own->side, start,
                   own->high ? (end_of(s, own) - start) / 2 : fmax(start, typical) / 4, 0.1);
    }
}

static void add_room(tail_pool *p, int side, const solver_answer *hint, double typical)
{
    double shortest = typical, longest = typical;
    for (int i = 0; i < hint->atom_count; i++)
        if (is_inside(&hint->atoms[i])) {
            shortest = fmin(shortest, fabs(hint->atoms[i].length));
            longest = fmax(longest, fabs(hint->atoms[i].length));
        }
    int count = 3 + FLINT_MIN(p->rows, FEW_ROWS) / 2;
    for (int i = 0; i <= count; i++)
        add_at(p, side, 0, shortest / 3 * pow(5.1 * longest / shortest, (double)i / count), 0.01);
}

/* Functions are written in x, so mass far from the threshold is likely to lie round 0. */
static void add_grid(tail_pool *p, int side, double typical)
{
    double zero = -expr_approximate(p->subject->reduction.sides[side].threshold);
    for (int k = -20; k <= 12; k += k < -8 ? 4 : 1)
        add_at(p, side, 0, typical * exp2(k / 2.0), 0.05);
    for (int k = -6; zero > 0 && k <= 8; k++) {
        add_at(p, side, zero, exp2(k), 0.05);
        add_at(p, side, zero, -exp2(k), 0.05);
    }
}

static void add_far_grid(tail_pool *p, int side, double typical)
{
    for (int k = 7; k <= 100; k += k < 12 ? 1 : k / 3) {
        int index = add_at(p, side, 0, typical * exp2(k), 0.05);
        if (index != NO_NODE)
            p->nodes[index].is_kept = true;
    }
}

/* Whether the row lies at a bound, which is then the one that it rests at. */
static bool is_tight(variable *v, double activity, double price)
{
    double low = arf_get_d(v->low, ARF_RND_NEAR), high = arf_get_d(v->high, ARF_RND_NEAR);
    v->is_high = price != 0 ? price > 0 : high - activity < activity - low;
    double bound = v->is_high ? high : low;
    return isfinite(bound) &&
           (low == high || price != 0 || fabs(activity - bound) <= 1e-9 * fmax(fabs(bound), 1));
}

/* With a shape, an atom at a cut does not say on which side of a jump in the density it lies. */
static double violation(const tail_pool *p, int j, double activity)
{
    const reduction *r = &p->subject->reduction;
    const variable *v = &p->lp.variables[j];
    if (r->rows[j].point && density_power(r, &r->rows[j]) == 0)
        return 0;
    return fmax(arf_get_d(v->low, ARF_RND_NEAR) - activity,
                activity - arf_get_d(v->high, ARF_RND_NEAR));
}

static double weight_of(const tail_pool *p, const tg_atom *atom, int index)
{
    int mass = p->subject->reduction.mass_row;
    double share = arf_get_d(arb_midref(pool_variable(p, index)->column + mass), ARF_RND_NEAR);
    return share > 0 ? ldexp(atom->probability, (int)-p->units[mass]) / share
                     : atom->weight / arf_get_d(p->nodes[index].scale, ARF_RND_NEAR);
}

static void start_from(tail_pool *p, const solver_answer *hint, const int *nodes)
{
    bool *is_wanted = memory_zeroed((size_t)p->lp.count, sizeof(bool));
    double *activity = memory_zeroed(2 * (size_t)p->rows, sizeof(double)),
           *size = activity + p->rows;
    for (int i = 0; i < hint->atom_count; i++) {
        int index = nodes[i];
        if (index != NO_NODE && arf_is_zero(pool_variable(p, index)->high))
            index = p->nodes[index].twin;
        if (index == NO_NODE)
            continue;
        is_wanted[p->rows + index] = true;
        double weight = weight_of(p, &hint->atoms[i], index);
        for (int j = 0; j < p->rows; j++) {
            double term =
                weight * arf_get_d(arb_midref(pool_variable(p, index)->column + j), ARF_RND_NEAR);
            activity[j] += term;
            size[j] += fabs(term);
        }
    }
    for (int j = 0; j < p->rows; j++) {
        double price = p->subject->reduction.problem->sense * hint->multipliers[j];
        is_wanted[j] = !is_tight(&p->lp.variables[j], activity[j], isnan(price) ? 0 : price);
        p->hint_is_off |= violation(p, j, activity[j]) > 1e-7 * fmax(size[j], 1);
    }
    simplex_rebuild(&p->lp, is_wanted);
    free(is_wanted);
    free(activity);
}

/* The floor of VaR and ES if that is near, and else a length well short of all that is known. */
static const expr *choose_base(subject *s, const solver_answer *hint, double typical)
{
    reduction *r = &s->reduction;
    double scale = fmax(typical, isfinite(hint->cut) ? fabs(hint->cut) : 0);
    for (int i = 0; i < hint->atom_count; i++)
        if (is_inside(&hint->atoms[i]) && hint->atoms[i].probability > 1e-6)
            scale = fmax(scale, fabs(hint->atoms[i].length));
    double depth = ldexp(1, FLINT_MIN(ilogb(scale), 900) + BASE_BITS);
    const expr *floor = risk_floor(r);
    floor = floor ? expr_simplify(&r->pool, expr_sub(&r->pool, floor, risk_origin(r))) : NULL;
    return floor && floor->kind == EXPR_NUMBER && -expr_approximate(floor) < depth
               ? floor
               : expr_double(&r->pool, -depth);
}

void pool_init_near(tail_pool *p, subject *s, const solver_answer *hint, int level,
                    bool is_thorough)
{
    subject_set_effort(s, level);
    double typical = typical_length(s, hint), finest = typical * (is_thorough ? 1e-7 : 0.1);
    for (int i = 0; i < hint->atom_count; i++)
        if (is_inside(&hint->atoms[i]))
            finest = fmin(finest, fabs(hint->atoms[i].length) / 4);
    bool is_cheap = is_thorough && s->reduction.row_count <= FEW_ROWS;
    pool_init(p, s, level, is_cheap ? 2 * s->prec : s->prec, finest);
    p->lp.budget = search_budget(p->rows, level);
    p->curves.patience = MOST_SEGMENTS;
    if (s->cut && s->reduction.problem->is_whole)
        p->base = choose_base(s, hint, typical);
    pool_add_ends(p);
    int ends = p->count, *nodes = memory_zeroed((size_t)hint->atom_count, sizeof(int));
    for (int i = 0; i < hint->atom_count; i++)
        nodes[i] = add_atom(p, hint->atoms[i], ends);
    p->curves.patience = NEAR_SEGMENTS;
    if (is_thorough || p->rows <= FEW_ROWS)
        add_middles(p, typical);
    for (int side = 0; side < tail_count(&s->reduction); side++)
        if (is_thorough)
            add_grid(p, side, typical);
        else
            add_room(p, side, hint, typical);
    pool_scale(p);
    for (int side = 0; is_thorough && side < tail_count(&s->reduction); side++)
        add_far_grid(p, side, typical);
    p->curves.patience = MOST_SEGMENTS;
    start_from(p, hint, nodes);
    free(nodes);
}
