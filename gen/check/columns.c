#include "check/columns.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "check/crosscheck.h"
#include "check/singular.h"
#include "reduce/domain.h"

#include <stdlib.h>

/* The last piece with a width that starts at or before x, which is not below the threshold. */
static int piece_around(subject *s, int side, const expr *x)
{
    int first = partition_first(&s->partition, side), step = s->reduction.order == 0 ? 2 : 1;
    int low = 0, high = (partition_last(&s->partition, side) - first) / step + 1;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        const expr *start = s->partition.pieces[first + step * middle].low;
        *(scalar_demand_order(&s->reduction.pool, x, start) < 0 ? &high : &low) = middle;
    }
    return first + step * low;
}

spot site_locate(subject *s, const site *at)
{
    reduction *r = &s->reduction;
    const row_piece *pieces = s->partition.pieces;
    spot nowhere = {-1, NULL, 0};
    if (at->kind >= SITE_SPIKE || fmpq_sgn(at->length->number) < 0)
        return nowhere;
    int start = partition_start(&s->partition, at->side);
    if (at->side == MODE_SIDE)
        return s->is_torn[start] ? nowhere : (spot){start, pieces[start].low, 0};
    const expr *x = expr_add(&r->pool, r->sides[at->side].threshold, at->length);
    int i = piece_around(s, at->side, x), step = r->order == 0 ? 2 : 1;
    int order = at->kind == SITE_INSIDE ? scalar_demand_order(&r->pool, x, pieces[i].low) : 0;
    if (order != 0)
        return order == 1 ? (spot){i, x, 0} : nowhere;
    /* Any cut would give a valid column, so the choice of the nearest need not be exact. */
    if (pieces[i].high && expr_approximate(expr_sub(&r->pool, pieces[i].high, x)) <=
                              expr_approximate(expr_sub(&r->pool, x, pieces[i].low)))
        i += step;
    if (at->kind == SITE_ABOVE_CUT ||
        (at->kind != SITE_BELOW_CUT && r->order == 0 && s->is_torn[i - 1]))
        return i >= start + step ? (spot){i, pieces[i].low, 1} : nowhere;
    if (at->kind != SITE_BELOW_CUT && r->order == 0)
        return (spot){i - 1, pieces[i].low, 0};
    return i >= start + step ? (spot){i - step, pieces[i].low, -1} : nowhere;
}

static const end_limits *end_of(const subject *s, const site *at)
{
    return &s->limits.ends[site_end(at)];
}

/* Whether tails may end there, or the slack column is known. */
static bool site_is_allowed(subject *s, const site *at)
{
    if (at->kind >= SITE_SPIKE)
        return end_of(s, at)->has_column;
    spot where = site_locate(s, at);
    return where.piece >= 0 && !s->partition.pieces[where.piece].closed;
}

bool sites_are_crosschecked(subject *s, const site *sites, int count, failure *f)
{
    bool fine = true;
    for (int i = 0; fine && i < count; i++) {
        spot where = site_locate(s, &sites[i]);
        const row_piece *p = where.piece >= 0 ? &s->partition.pieces[where.piece] : NULL;
        fine = !p || p->is_point || where.side != 0 || crosscheck_atom(s, p, where.x, f);
    }
    return fine;
}

static bool value_without_shape(subject *s, arb_t value, const spot *where, int j, failure *f)
{
    const expr *g = s->partition.pieces[where->piece].values[j];
    double cost = (double)g->size;
    if (g->has_x)
        g = where->side ? domain_value_at(&s->reduction.pool, g, where->x, where->side)
                        : expr_substitute(&s->reduction.pool, g, where->x, NULL);
    if (g)
        expr_ball(value, g, NULL, s->prec);
    else
        arb_indeterminate(value);
    return subject_spend(s, cost, f);
}

typedef struct {
    const spot *spots;
    arb_ptr distances; /* from the start of the piece */
    arb_ptr starts;    /* of the pieces */
    bool *pending;
    int count, left;
    int first, last; /* the pieces that the walk has entered as one */
} errand;

static bool is_in_reach(const errand *e, int i)
{
    return e->pending[i] && e->spots[i].piece >= e->first && e->spots[i].piece <= e->last;
}

/* Evaluates each spot that the walk's segment covers. Segments overlap, so only a spot within a
 * singular zone, or with a wide ball, can be left behind; the model says nothing of those. */
static bool visit_segment(walk *w, errand *e, arb_mat_t columns, int j, failure *f)
{
    int left = e->left;
    bool fine = true;
    arb_t h, reach;
    arb_init(h);
    arb_init(reach);
    arb_set_arf(reach, w->reach);
    for (int i = 0; fine && i < e->count; i++) {
        if (!is_in_reach(e, i))
            continue;
        arb_zero(h);
        if (e->spots[i].piece > e->first)
            arb_sub(h, e->starts + e->spots[i].piece, e->starts + e->first, w->subject->prec);
        arb_add(h, h, e->distances + i, w->subject->prec);
        arb_sub_arf(h, h, w->at, w->subject->prec);
        if (w->is_last || arb_le(h, reach)) {
            bool ends_run = e->spots[i].side == -1 && e->spots[i].piece == e->last;
            fine = arf_is_zero(w->at) || ends_run || arb_is_nonnegative(h) ||
                   fail(f, NOWHERE, "atom %d is too near to x = %.10g to be evaluated", i + 1,
                        walk_position(w, 0));
            arb_poly_evaluate_horner(arb_mat_entry(columns, j, i), w->model, h, w->subject->prec);
            e->pending[i] = false;
            e->left--;
        }
    }
    arb_clear(h);
    arb_clear(reach);
    return fine && subject_spend(w->subject, left + (left - e->left) * (double)w->model->length, f);
}

/* Evaluates the spots at the very start of the piece, and returns the nearest of the others. */
static const expr *visit_start(walk *w, errand *e, arb_mat_t columns, int j)
{
    const expr *nearest = NULL;
    for (int i = 0; i < e->count; i++) {
        const spot *where = &e->spots[i];
        if (!is_in_reach(e, i))
            continue;
        if (where->side == 1 && where->piece == e->first) {
            arb_poly_get_coeff_arb(arb_mat_entry(columns, j, i), w->jets, 0);
            e->pending[i] = false;
            e->left--;
        } else if (!w->is_polynomial &&
                   (!nearest || scalar_less(&w->subject->reduction.pool, where->x, nearest))) {
            nearest = where->x;
        }
    }
    return nearest;
}

static bool integrate_row(subject *s, errand *e, int side, arb_mat_t columns, int j, failure *f)
{
    const expr **weights = memory_zeroed((size_t)s->reduction.row_count + 1, sizeof(const expr *));
    weights[j] = expr_integer(&s->reduction.pool, 1);
    e->left = 0;
    for (int i = 0; i < e->count; i++)
        e->left += e->pending[i] =
            e->spots[i].piece >= 0 && s->partition.pieces[e->spots[i].piece].side == side;
    walk w;
    walk_init(&w, s, weights);
    bool fine = true;
    row_piece run;
    for (e->first = partition_start(&s->partition, side); fine && e->left > 0;
         e->first = e->last + 1) {
        e->last = walk_run_of_row(s, j, e->first, &run);
        fine = walk_enter(&w, &run, f) && walk_start(&w, visit_start(&w, e, columns, j), false, f);
        while (fine && e->left > 0 && !w.is_last && (fine = walk_model(&w, f))) {
            fine = visit_segment(&w, e, columns, j, f);
            if (e->left > 0)
                walk_advance(&w);
        }
    }
    walk_clear(&w);
    free(weights);
    return fine;
}

static bool fill_direct(subject *s, arb_mat_t columns, const site *sites, const errand *e, int j,
                        failure *f)
{
    bool fine = true;
    for (int i = 0; fine && i < e->count; i++) {
        const expr *lambda = sites[i].kind >= SITE_SPIKE ? end_of(s, &sites[i])->lambda[j] : NULL;
        if (lambda)
            expr_ball(arb_mat_entry(columns, j, i), lambda, NULL, s->prec);
        else if (e->spots[i].piece >= 0 && (s->reduction.order == 0 || sites[i].side == MODE_SIDE))
            fine = value_without_shape(s, arb_mat_entry(columns, j, i), &e->spots[i], j, f);
    }
    return fine;
}

bool columns_at(subject *s, arb_mat_t columns, const site *sites, int count, failure *f)
{
    reduction *r = &s->reduction;
    spot *spots = memory_zeroed((size_t)count, sizeof *spots);
    errand e = {.spots = spots,
                .distances = _arb_vec_init(count + 1),
                .starts = _arb_vec_init(s->partition.count),
                .pending = memory_zeroed((size_t)count, sizeof(bool)),
                .count = count};
    for (int i = 0; r->order > 0 && i < s->partition.count; i++)
        expr_ball(e.starts + i, s->partition.pieces[i].low, NULL, s->prec + SINGULAR_BITS);
    bool fine = true;
    for (int i = 0; i < count && fine; i++) {
        spots[i] = site_locate(s, &sites[i]);
        const row_piece *p = spots[i].piece >= 0 ? &s->partition.pieces[spots[i].piece] : NULL;
        fine = subject_spend(s, 40, f) &&
               ((p ? !p->closed : site_is_allowed(s, &sites[i])) ||
                fail(f, NOWHERE, "atom %d lies where no tail may end", i + 1));
        if (p)
            expr_ball(e.distances + i, expr_sub(&r->pool, spots[i].x, p->low), NULL, s->prec);
    }
    arb_mat_zero(columns);
    for (int j = 0; fine && j <= r->row_count; j++) {
        if (j < r->row_count && s->limits.fates[j].dropped)
            continue;
        fine = fill_direct(s, columns, sites, &e, j, f);
        for (int side = 0; fine && r->order > 0 && side < tail_count(r); side++)
            fine = integrate_row(s, &e, side, columns, j, f);
    }
    free(spots);
    free(e.pending);
    _arb_vec_clear(e.distances, count + 1);
    _arb_vec_clear(e.starts, s->partition.count);
    return fine;
}
