#include "prove/curves.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "check/walk.h"
#include "reduce/domain.h"

#include <math.h>
#include <stdlib.h>

enum { LARGEST_BITS = 20000 };

typedef struct {
    int first, last; /* its row's run of pieces */
    arb_t origin;
    arf_t end; /* infinite for the last of a run */
    arb_poly_t model;
    bool is_zone; /* beside a singular start, and good only at the origin */
} segment;

struct row_curve {
    walk walk;
    const expr **weights;
    row_piece run;
    int first, last;
    segment *segments;
    int count;
    bool is_stuck;
};

static int curve_count(const reduction *r)
{
    return r->order > 0 ? tail_count(r) * (r->row_count + 1) : 0;
}

void curves_init(curves *c, subject *s, int level, slong prec, double finest)
{
    reduction *r = &s->reduction;
    *c = (curves){.subject = s,
                  .level = level,
                  .prec = prec,
                  .accuracy = s->accuracy,
                  .finest = finest,
                  .starts = _arb_vec_init(s->partition.count),
                  .rows = memory_zeroed((size_t)curve_count(r), sizeof(row_curve))};
    for (int i = 0; i < s->partition.count; i++) {
        expr_ball(c->starts + i,
                  piece_length(r, &s->partition.pieces[i], s->partition.pieces[i].low), NULL, prec);
        arb_get_mid_arb(c->starts + i, c->starts + i);
    }
    for (int k = 0; k < curve_count(r); k++) {
        row_curve *own = &c->rows[k];
        own->weights = memory_zeroed((size_t)r->row_count + 1, sizeof(const expr *));
        own->weights[k % (r->row_count + 1)] = expr_integer(&r->pool, 1);
        own->last = partition_start(&s->partition, k / (r->row_count + 1)) - 1;
        walk_init(&own->walk, s, own->weights);
        own->walk.is_last = true;
    }
}

void curves_clear(curves *c)
{
    for (int k = 0; k < curve_count(&c->subject->reduction); k++) {
        row_curve *own = &c->rows[k];
        for (int i = 0; i < own->count; i++) {
            arb_clear(own->segments[i].origin);
            arf_clear(own->segments[i].end);
            arb_poly_clear(own->segments[i].model);
        }
        walk_clear(&own->walk);
        free(own->segments);
        free(own->weights);
    }
    free(c->rows);
    _arb_vec_clear(c->starts, c->subject->partition.count);
}

static segment *keep_segment(const curves *c, row_curve *own, const arb_poly_t model)
{
    APPEND(own->segments, own->count, ((segment){.first = own->first, .last = own->last}));
    segment *kept = &own->segments[own->count - 1];
    arb_init(kept->origin);
    arf_init(kept->end);
    arb_poly_init(kept->model);
    arb_add_arf(kept->origin, c->starts + own->first, own->walk.at, ARF_PREC_EXACT);
    arb_poly_set(kept->model, model);
    return kept;
}

static bool enter_run(const curves *c, row_curve *own, int j, failure *f)
{
    expr_pool *pool = &c->subject->reduction.pool;
    walk *w = &own->walk;
    own->first = own->last + 1;
    own->last = walk_run_of_row(c->subject, j, own->first, &own->run);
    if (!walk_enter(w, &own->run, f))
        return false;
    if (w->is_polynomial || domain_is_smooth_at(w->f, own->run.low))
        return true;
    keep_segment(c, own, w->jets)->is_zone = true;
    double width = own->run.high ? arf_get_d(arb_midref(w->length), ARF_RND_DOWN) : c->finest;
    return walk_start(w, expr_add(pool, own->run.low, expr_double(pool, fmin(c->finest, width))),
                      false, f);
}

/* The checker's effort and budget are its own, so they are put back. */
static bool add_segment(const curves *c, row_curve *own, int j)
{
    subject *s = c->subject;
    walk *w = &own->walk;
    const subject before = *s;
    failure ignored = {0};
    subject_set_effort(s, c->level);
    s->prec = c->prec;
    s->work = 0;
    bool fine = (!w->is_last || enter_run(c, own, j, &ignored)) && walk_model(w, &ignored);
    if (fine) {
        segment *kept = keep_segment(c, own, w->model);
        arf_add(kept->end, arb_midref(kept->origin), w->step, ARF_PREC_EXACT, ARF_RND_UP);
        if (w->is_last)
            arf_pos_inf(kept->end);
        if (!w->is_last || own->run.high)
            walk_advance(w);
    }
    s->prec = before.prec;
    s->accuracy = before.accuracy;
    s->terms = before.terms;
    s->work = before.work;
    s->hopeless = before.hopeless;
    return fine;
}

static bool is_short_of(const row_curve *own, int piece_index, const arb_t length)
{
    const segment *last = own->count > 0 ? &own->segments[own->count - 1] : NULL;
    return !last || last->last < piece_index ||
           (last->first <= piece_index && arf_cmp(last->end, arb_midref(length)) < 0);
}

static bool integral_at(const curves *c, arb_t value, int j, int piece_index, const arb_t length)
{
    int side = c->subject->partition.pieces[piece_index].side;
    row_curve *own = &c->rows[side * (c->subject->reduction.row_count + 1) + j];
    while (is_short_of(own, piece_index, length)) {
        if (own->is_stuck || own->count >= c->patience)
            return false;
        own->is_stuck = !add_segment(c, own, j);
    }
    int low = 0, high = own->count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        const segment *at = &own->segments[middle];
        bool is_past =
            at->first > piece_index ||
            (at->last >= piece_index && arf_cmp(arb_midref(at->origin), arb_midref(length)) > 0);
        *(is_past ? &high : &low) = middle;
    }
    const segment *at = &own->segments[low];
    arb_t distance;
    arb_init(distance);
    arb_sub(distance, length, at->origin, c->prec);
    bool is_covered = !at->is_zone || arb_is_zero(distance);
    arb_poly_evaluate_horner(value, at->model, distance, c->prec);
    arb_clear(distance);
    return is_covered;
}

static bool point_value(const curves *c, arb_t value, int j, int piece_index, const arb_t length,
                        const arb_t x)
{
    const row_piece *p = &c->subject->partition.pieces[piece_index];
    expr_ball(value, p->values[j], x, c->prec);
    if (arb_is_finite(value))
        return true;
    int side = arb_equal(length, c->starts + piece_index)
                   ? 1
                   : -(p->high && arb_equal(length, c->starts + piece_index + 1));
    const expr *limit = side == 0 ? NULL
                                  : domain_value_at(&c->subject->reduction.pool, p->values[j],
                                                    side > 0 ? p->low : p->high, side);
    if (limit)
        expr_ball(value, limit, NULL, c->prec);
    return limit != NULL;
}

bool curves_at(curves *c, arb_ptr column, int piece_index, const arb_t length)
{
    const subject *s = c->subject;
    const reduction *r = &s->reduction;
    arb_t x;
    arb_init(x);
    int side = s->partition.pieces[piece_index].side;
    expr_ball(x, r->sides[side].threshold, NULL, c->prec);
    arb_add(x, x, length, c->prec);
    if (!arb_is_zero(length)) /* it may be a cut, rounded */
        arb_add_error_2exp_si(x, arf_abs_bound_lt_2exp_si(arb_midref(length)) + 2 - c->prec);
    bool fine = true;
    for (int j = 0; fine && j <= r->row_count; j++) {
        arb_ptr value = column + j;
        if (j < r->row_count && s->limits.fates[j].dropped)
            arb_zero(value);
        else
            fine = r->order > 0 && side != MODE_SIDE
                       ? integral_at(c, value, j, piece_index, length)
                       : point_value(c, value, j, piece_index, length, x);
        fine = fine && arb_is_finite(value) &&
               mag_cmp_2exp_si(arb_radref(value), LARGEST_BITS) < 0 &&
               arf_cmpabs_2exp_si(arb_midref(value), LARGEST_BITS) < 0;
        if (arb_contains_zero(value) || arf_cmpabs_2exp_si(arb_midref(value), -LARGEST_BITS) < 0)
            arb_zero(value);
        arb_get_mid_arb(value, value);
    }
    arb_clear(x);
    return fine;
}
