#include "check/measure.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "check/dependent.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_PASSES = 8, NEAR_BITS = 30, HAIR_BITS = 100, WHOLE_HAIR_BITS = 80 };
enum { SMALL_MATRIX = 50 }; /* past this, Arb multiplies in blocks, at far less cost for a term */

#define CANNOT_WEIGH                                                                               \
    "the atoms cannot be weighted to meet the equalities; the feasible set may have no interior"

typedef struct {
    subject *subject;
    const measure *measure;
    arb_mat_t columns;
    const expr **targets; /* by row: the value at which it is held, or NULL */
    bool *dependent;
    arb_mat_t weights, values;
} weighing;

static bool needs_correcting(const weighing *w, int j)
{
    return j < w->subject->reduction.row_count && w->targets[j] && !w->dependent[j];
}

/* Any matrix would be sound. This one, P^2 A'(A P^2 A')^-1 at the midpoints, nearly inverts A and
 * makes the least relative change to the weights P. */
static bool choose_moves(arb_mat_t moves, const arb_mat_t a, const arb_mat_t weights, slong prec)
{
    slong rows = arb_mat_nrows(a), count = arb_mat_ncols(a);
    if (rows == count) {
        bool is_regular = arb_mat_approx_inv(moves, a, prec);
        arb_mat_get_mid(moves, moves);
        return is_regular;
    }
    arb_mat_t weighted, gram, solved;
    arb_mat_init(weighted, rows, count);
    arb_mat_init(gram, rows, rows);
    arb_mat_init(solved, rows, count);
    arb_mat_get_mid(solved, a);
    for (slong j = 0; j < rows; j++)
        for (slong i = 0; i < count; i++) {
            arb_ptr entry = arb_mat_entry(weighted, j, i);
            arb_sqr(entry, arb_mat_entry(weights, i, 0), prec);
            arb_mul(entry, entry, arb_mat_entry(solved, j, i), prec);
            arb_get_mid_arb(entry, entry);
        }
    arb_mat_transpose(moves, solved);
    arb_mat_approx_mul(gram, weighted, moves, 2 * prec);
    bool solvable = arb_mat_approx_solve(solved, gram, weighted, 2 * prec);
    arb_mat_get_mid(solved, solved);
    arb_mat_transpose(moves, solved);
    arb_mat_clear(weighted);
    arb_mat_clear(gram);
    arb_mat_clear(solved);
    return solvable;
}

/* Adds to the weights and the values the exact correction that meets the targets. */
static bool correct(weighing *w, failure *f)
{
    subject *s = w->subject;
    arb_mat_struct *columns = w->columns, *weights = w->weights, *values = w->values;
    slong count = arb_mat_ncols(columns), equalities = 0, prec = s->prec;
    for (int j = 0; j < s->reduction.row_count; j++)
        equalities += needs_correcting(w, j);
    if (equalities == 0 || equalities > count)
        return equalities == 0 || fail(f, NOWHERE, CANNOT_WEIGH);
    slong rest = arb_mat_nrows(columns) - equalities;
    arb_mat_t a, others, moves, effect, square, amounts, weight_change, value_change;
    arb_mat_init(a, equalities, count);
    arb_mat_init(moves, count, equalities);
    arb_mat_init(others, rest, count);
    arb_mat_init(effect, rest, equalities);
    arb_mat_init(square, equalities, equalities);
    arb_mat_init(amounts, equalities, 1);
    arb_mat_init(weight_change, count, 1);
    arb_mat_init(value_change, rest, 1);
    for (int j = 0, e = 0; j <= s->reduction.row_count; j++) {
        _arb_vec_set(needs_correcting(w, j) ? arb_mat_entry(a, e, 0)
                                            : arb_mat_entry(others, j - e, 0),
                     arb_mat_entry(columns, j, 0), count);
        if (!needs_correcting(w, j))
            continue;
        arb_ptr missing = arb_mat_entry(amounts, e++, 0);
        expr_ball(missing, w->targets[j], NULL, prec);
        arb_sub(missing, missing, arb_mat_entry(values, j, 0), prec);
    }
    bool solved = choose_moves(moves, a, weights, prec);
    if (solved) {
        arb_mat_mul(square, a, moves, prec);
        solved = arb_mat_solve_lu(amounts, square, amounts, prec);
    }
    if (solved) {
        arb_mat_mul(effect, others, moves, prec);
        arb_mat_mul_classical(weight_change, moves, amounts, prec);
        arb_mat_mul_classical(value_change, effect, amounts, prec);
        arb_mat_add(weights, weights, weight_change, prec);
    }
    for (int j = 0, k = 0; solved && j <= s->reduction.row_count; j++) {
        arb_ptr value = arb_mat_entry(values, j, 0);
        if (needs_correcting(w, j))
            expr_ball(value, w->targets[j], NULL, prec);
        else
            arb_add(value, value, arb_mat_entry(value_change, k++, 0), prec);
    }
    arb_mat_clear(others);
    arb_mat_clear(a);
    arb_mat_clear(moves);
    arb_mat_clear(effect);
    arb_mat_clear(square);
    arb_mat_clear(amounts);
    arb_mat_clear(weight_change);
    arb_mat_clear(value_change);
    return solved || fail(f, NOWHERE, CANNOT_WEIGH);
}

/* A bound of row j that the mixture is not strictly inside, or NULL. */
static const expr *bound_without_room(const weighing *w, int j, bool *is_near)
{
    const subject *s = w->subject;
    const expr *found = NULL;
    arb_t room, size, term;
    arb_init(room);
    arb_init(size);
    arb_init(term);
    for (int side = -1; side <= 1 && !found; side += 2) {
        const expr *bound = side > 0 ? s->reduction.rows[j].high : s->reduction.rows[j].low;
        if (!bound)
            continue;
        expr_ball(room, bound, NULL, s->prec);
        arb_sub(room, room, arb_mat_entry(w->values, j, 0), s->prec);
        found = arb_sgn_nonzero(room) == side ? NULL : bound;
    }
    for (int i = 0; found && i < w->measure->count; i++) {
        arb_abs(term, arb_mat_entry(w->columns, j, i));
        arb_addmul(size, term, arb_mat_entry(w->weights, i, 0), MAG_BITS);
    }
    arb_mul_2exp_si(size, size, -NEAR_BITS);
    *is_near = arf_cmpabs(arb_midref(room), arb_midref(size)) <= 0;
    arb_clear(room);
    arb_clear(size);
    arb_clear(term);
    return found;
}

static bool can_afford_pass(const weighing *w, failure *f)
{
    int rows = w->subject->reduction.row_count, held = 0;
    for (int j = 0; j < rows; j++)
        held += w->targets[j] != NULL;
    double products = (double)rows * w->measure->count;
    return subject_spend(w->subject, (1 + 5 * FLINT_MIN(held, SMALL_MATRIX)) * products, f);
}

static bool weigh(weighing *w, failure *f)
{
    subject *s = w->subject;
    const measure *m = w->measure;
    if (!find_dependent_rows(s, m->sites, m->count, w->targets, w->dependent, f))
        return false;
    for (int i = 0; i < m->count; i++)
        expr_ball(arb_mat_entry(w->weights, i, 0), m->sites[i].weight, NULL, s->prec);
    arb_mat_mul_classical(w->values, w->columns, w->weights, s->prec);
    bool fine = correct(w, f);
    for (int i = 0; fine && i < m->count; i++)
        fine = arb_is_positive(arb_mat_entry(w->weights, i, 0)) ||
               fail(f, NOWHERE, "the weight of atom %d is not positive", i + 1);
    return fine;
}

/* An inequality that is all but tight is held at its bound, which only narrows the problem. */
static bool is_feasible(weighing *w, failure *f)
{
    const reduction *r = &w->subject->reduction;
    for (int pass = 1; weigh(w, f); pass++) {
        bool has_room = true, is_near;
        for (int j = 0; j < r->row_count; j++) {
            if (w->targets[j] || w->dependent[j] || w->subject->limits.fates[j].dropped)
                continue;
            w->targets[j] = bound_without_room(w, j, &is_near);
            if (w->targets[j] && (!is_near || pass == MOST_PASSES))
                return fail(f, NOWHERE, "the atoms do not meet '%s' with room to spare",
                            r->rows[j].label);
            has_room &= !w->targets[j];
        }
        if (has_room || !can_afford_pass(w, f))
            return has_room;
    }
    return false;
}

/* The cut of a whole distribution may lie at the threshold, so there the atoms set the scale. */
const expr *measure_hair(subject *s, const measure *m)
{
    expr_pool *pool = &s->reduction.pool;
    const expr *scale = expr_sub(pool, s->cut, risk_origin(&s->reduction));
    if (!s->reduction.problem->is_whole)
        return expr_mul(pool, scale, expr_pow_si(pool, expr_integer(pool, 2), -HAIR_BITS));
    double longest = fabs(expr_approximate(scale));
    for (const site *at = m->sites; at < m->sites + m->count; at++)
        longest =
            fmax(longest, at->length ? expr_approximate(at->length) : at->kind == SITE_ESCAPING);
    return expr_double(pool, ldexp(longest > 0 && longest < 1e300 ? longest : 1, -WHOLE_HAIR_BITS));
}

/* Whether the side goes the way of VaR and ES: up if they are maximized. */
static bool leads_outward(const reduction *r, int side)
{
    return r->sides[side].direction * r->problem->sense > 0;
}

static bool is_just_short_of_cut(subject *s, const site *at, const expr *hair)
{
    reduction *r = &s->reduction;
    const expr *x = NULL;
    if (at->side == MODE_SIDE || (at->kind == SITE_SPIKE && r->problem->is_whole))
        x = risk_origin(r);
    else if (r->order == 0 && (x = site_locate(s, at).x) && !leads_outward(r, at->side))
        x = expr_neg(&r->pool, x);
    return x && scalar_less(&r->pool, x, s->cut) &&
           scalar_at_most(&r->pool, expr_sub(&r->pool, s->cut, x), hair);
}

static void report(const weighing *w, arb_ptr out)
{
    subject *s = w->subject;
    int rows = s->reduction.row_count;
    _arb_vec_zero(out, rows + MEASURE_EXTRAS);
    for (int j = 0; j <= rows; j++)
        arb_set(out + j, arb_mat_entry(w->values, j, 0));
    const expr *hair = s->cut ? measure_hair(s, w->measure) : NULL;
    for (int i = 0; hair && i < w->measure->count; i++) {
        const site *at = &w->measure->sites[i];
        if (at->kind == SITE_ESCAPING ? leads_outward(&s->reduction, at->side)
                                      : is_just_short_of_cut(s, at, hair))
            arb_addmul(out + rows + (at->kind == SITE_ESCAPING ? MEASURE_ESCAPING : MEASURE_AT_CUT),
                       arb_mat_entry(w->weights, i, 0),
                       arb_mat_entry(w->columns, s->reduction.mass_row, i), s->prec);
    }
}

bool measure_check(subject *s, const measure *m, arb_ptr values, failure *f)
{
    reduction *r = &s->reduction;
    if (s->limits.contradicted || s->limits.undecided)
        return fail(f, NOWHERE,
                    "could not show that a constraint E[g] = inf can be met at no cost");
    /* A row that is dropped, or held at one bound, is not compared with its bounds again. */
    for (const row *own = r->rows; own < r->rows + r->row_count; own++)
        if (own->low && own->high && !scalar_at_most(&r->pool, own->low, own->high))
            return fail(f, NOWHERE, "could not show that the bounds of '%s' are in order",
                        own->label);
    weighing w = {.subject = s,
                  .measure = m,
                  .targets = memory_zeroed((size_t)r->row_count, sizeof(const expr *)),
                  .dependent = memory_zeroed((size_t)r->row_count, sizeof(bool))};
    for (int j = 0; j < r->row_count; j++) {
        const row *own = &r->rows[j];
        if (!s->limits.fates[j].dropped && own->low && own->high &&
            scalar_equal(&r->pool, own->low, own->high))
            w.targets[j] = own->low;
    }
    bool feasible = can_afford_pass(&w, f);
    arb_mat_init(w.columns, r->row_count + 1, feasible ? m->count : 0);
    arb_mat_init(w.weights, m->count, 1);
    arb_mat_init(w.values, r->row_count + 1, 1);
    feasible = feasible && columns_at(s, w.columns, m->sites, m->count, f) && is_feasible(&w, f) &&
               sites_are_crosschecked(s, m->sites, m->count, f);
    if (feasible)
        report(&w, values);
    arb_mat_clear(w.columns);
    arb_mat_clear(w.weights);
    arb_mat_clear(w.values);
    free(w.targets);
    free(w.dependent);
    return feasible;
}
