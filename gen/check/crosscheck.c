#include "check/crosscheck.h"

#include "algebra/ball.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <stdlib.h>

/* A wide ball agrees with too much, and a misread 0 disagrees, so each asks for more bits. */
enum { FIRST_BITS = 128, ENOUGH_BITS = 2048, LAST_BITS = 1 << 15, SHARP_BITS = 24 };
enum { JUMP_BITS = 512 };

typedef enum { DIFFERS, IN_DOUBT, AGREES_LOOSELY, AGREES } agreement;

typedef enum {
    PROBE_CONSTANT,
    PROBE_INSIDE, /* at a share of the piece's width; at a distance, in the last piece */
    PROBE_ATOM,
    PROBE_CUT,
    PROBE_NO_VALUE /* at the threshold */
} probe_kind;

typedef struct {
    probe_kind kind;
    const expr *written, *reduced;
    int sign; /* reduced = sign * written */
    const row_piece *piece;
    const expr *x; /* of an atom or a cut */
    double share;
} probe;

static bool is_sharp(const arb_t value, slong prec)
{
    return arb_rel_accuracy_bits(value) >= SHARP_BITS ||
           mag_cmp_2exp_si(arb_radref(value), -prec / 2) < 0;
}

static agreement compare(arb_t written, int sign, const arb_t reduced, slong prec)
{
    if (!arb_is_finite(written) || !arb_is_finite(reduced))
        return IN_DOUBT;
    if (sign < 0)
        arb_neg(written, written);
    if (!arb_overlaps(written, reduced))
        return DIFFERS;
    return is_sharp(written, prec) && is_sharp(reduced, prec) ? AGREES : AGREES_LOOSELY;
}

/* False unless x is certain to lie inside the piece. */
static bool place_inside(arb_t x, const row_piece *p, double share, slong prec)
{
    arb_t low, high;
    arb_init(low);
    arb_init(high);
    expr_ball(low, p->low, NULL, prec);
    if (p->high)
        expr_ball(high, p->high, NULL, prec);
    else
        arb_add_ui(high, low, 1, prec);
    arb_set_d(x, share);
    arb_sub(high, high, low, prec);
    arb_mul(x, x, high, prec);
    bool is_inside = arb_rel_accuracy_bits(high) > 64;
    arb_add(x, x, low, prec);
    arb_get_mid_arb(x, x);
    is_inside = is_inside && arb_gt(x, low);
    arb_clear(low);
    arb_clear(high);
    return is_inside;
}

/* Where the two limits differ either may count, but at the threshold of a tail only its side does.
 */
static agreement compare_at_cut(const subject *s, as_written *w, const probe *p, const arb_t x,
                                const arb_t reduced)
{
    arb_t written;
    arb_init(written);
    bool has_value = as_written_at_cut(w, written, p->written, x, 1);
    agreement result = compare(written, p->sign, reduced, w->prec);
    if (p->kind == PROBE_NO_VALUE) {
        bool has_limit =
            arb_is_finite(written) && mag_cmp_2exp_si(arb_radref(written), -SHARP_BITS) < 0;
        result = has_value || has_limit   ? DIFFERS
                 : arb_is_finite(written) ? AGREES_LOOSELY
                                          : AGREES;
    } else if (result != AGREES && (p->x != s->reduction.sides[p->piece->side].threshold ||
                                    s->reduction.side_count > 1 || result == IN_DOUBT)) {
        as_written_at_cut(w, written, p->written, x, -1);
        agreement other = compare(written, p->sign, reduced, w->prec);
        result = other >= AGREES_LOOSELY && other > result ? other : result;
    }
    arb_clear(written);
    return result;
}

static agreement try_probe(subject *s, const probe *p, slong prec, double *position)
{
    as_written *w = &s->as_written;
    agreement result = IN_DOUBT;
    arb_t x, written, reduced;
    arb_init(x);
    arb_init(written);
    arb_init(reduced);
    w->prec = prec;
    w->is_mirrored = p->piece && s->reduction.sides[p->piece->side].direction < 0;
    w->work += (double)(p->reduced->size + p->written->size) * (double)prec / FIRST_BITS;
    if (p->x)
        expr_ball(x, p->x, NULL, prec);
    if (p->kind != PROBE_INSIDE || place_inside(x, p->piece, p->share, prec)) {
        expr_ball(reduced, p->reduced, x, prec);
        if (!arb_is_finite(reduced))
            expr_ball(reduced, expr_simplify(&s->reduction.pool, p->reduced), x, prec);
        if (p->kind < PROBE_CUT)
            as_written_value(w, written, p->written, x);
        result = p->kind < PROBE_CUT ? compare(written, p->sign, reduced, prec)
                                     : compare_at_cut(s, w, p, x, reduced);
    }
    *position = arf_get_d(arb_midref(x), ARF_RND_NEAR);
    arb_clear(x);
    arb_clear(written);
    arb_clear(reduced);
    return result;
}

static bool agrees(subject *s, probe p, const char *label, failure *f)
{
    agreement result = IN_DOUBT;
    double position = 0;
    for (slong prec = FIRST_BITS; prec <= LAST_BITS && s->as_written.work <= AS_WRITTEN_BUDGET;
         prec *= 4) {
        result = try_probe(s, &p, prec, &position);
        if (s->as_written.work <= AS_WRITTEN_BUDGET &&
            (result == AGREES || (result == AGREES_LOOSELY && prec >= ENOUGH_BITS)))
            return true;
    }
    if (s->as_written.work > AS_WRITTEN_BUDGET)
        return fail(f, NOWHERE,
                    "comparing the pieces with the problem needs more than its budget of %d "
                    "operations",
                    AS_WRITTEN_BUDGET);
    const char *verb = result == DIFFERS ? "disagrees" : "could not be compared";
    if (p.kind == PROBE_CONSTANT)
        return fail(f, NOWHERE, "a number of '%s' %s with the problem as written", label, verb);
    return fail(f, NOWHERE,
                "the piecewise form of '%s' %s with the problem as written at x = %.15g", label,
                verb, piece_users_x(&s->reduction, p.piece, position));
}

/* Row j as the file has it. Only the rows that the file lacks are built here. */
static probe probe_of_row(subject *s, int j)
{
    reduction *r = &s->reduction;
    const quantity *q = r->rows[j].quantity;
    if (q && q->kind == QUANTITY_MEAN)
        return (probe){.written = q->argument, .sign = j == r->row_count ? r->problem->sense : 1};
    const expr *g = expr_integer(&r->pool, 1);
    if (j != r->mass_row) {
        const expr *excess =
            expr_sub(&r->pool, expr_facing(&r->pool, expr_x(&r->pool), r->problem->sense), s->cut);
        g = q && q->kind == QUANTITY_ES
                ? expr_apply(&r->pool, EXPR_MAX, excess, expr_integer(&r->pool, 0))
                : expr_call(&r->pool, EXPR_POSITIVE, excess);
    }
    return (probe){.written = g, .sign = 1};
}

static bool agrees_inside(subject *s, probe p, double share, int j, failure *f)
{
    p.kind = PROBE_INSIDE;
    p.share = share;
    return agrees(s, p, s->reduction.rows[j].label, f);
}

/* The shares are no short fractions, at which something might happen to vanish. */
static bool piece_agrees(subject *s, probe p, int i, int j, failure *f)
{
    const row_piece *here = p.piece = &s->partition.pieces[i];
    const row *w = piece_row(&s->reduction, here, j);
    int start = partition_start(&s->partition, here->side);
    p.reduced = here->values[j];
    if (here->is_point) {
        p.kind = i == start && w->no_value_at_threshold ? PROBE_NO_VALUE : PROBE_CUT;
        p.x = here->low;
        return agrees(s, p, w->label, f);
    }
    int step = s->reduction.order == 0 ? 2 : 1;
    bool starts = i < start + step || here[-step].values[j] != p.reduced;
    bool ends = !here->high || here[step].values[j] != p.reduced;
    /* Polynomial pieces are proved in their simplified form, so that is put to the test too. */
    expr_pool scratch = {0};
    probe simplified = p;
    simplified.reduced = starts ? expr_simplify(&scratch, p.reduced) : p.reduced;
    const double beside = 0.93e-9;
    bool fine =
        agrees_inside(s, scratch.failure.failed ? p : simplified, 0.3819660112501051, j, f) &&
        (!starts || agrees_inside(s, p, beside, j, f)) &&
        (!ends || agrees_inside(s, p, here->high ? 1 - beside : 11.090169943749474, j, f)) &&
        (here->high || agrees_inside(s, p, 122.99186938124422, j, f));
    expr_pool_clear(&scratch);
    return fine;
}

static bool constant_agrees(subject *s, const expr *written, const expr *reduced, const char *label,
                            failure *f)
{
    return !written || written == reduced ||
           agrees(s, (probe){PROBE_CONSTANT, written, reduced, 1, NULL, NULL, 0}, label, f);
}

static bool numbers_agree(subject *s, int j, failure *f)
{
    reduction *r = &s->reduction;
    const row *w = &r->rows[j];
    const expr *number = j == r->row_count ? r->level : w->density_at;
    if (number && j == r->row_count && r->problem->sense < 0)
        number = expr_sub(&r->pool, expr_integer(&r->pool, 1), number);
    const expr *high = j == r->mass_row ? r->mass_bound : w->high;
    return (!number || constant_agrees(s, w->quantity->argument, number, w->label, f)) &&
           (!w->source || (constant_agrees(s, w->source->low, w->low, w->label, f) &&
                           constant_agrees(s, w->source->high, high, w->label, f)));
}

/* Without a shape the lower side leaves the threshold itself to the upper one. */
static bool support_agrees(subject *s, failure *f)
{
    reduction *r = &s->reduction;
    const expr *inside = problem_inside(&r->pool, r->problem);
    bool fine = true;
    for (int i = 0; fine && r->problem->is_whole && i < s->partition.count; i++) {
        const row_piece *own = &s->partition.pieces[i];
        if (own->is_point && own->side == LOWER_SIDE && own->low == r->sides[LOWER_SIDE].threshold)
            continue;
        fine = agrees(s,
                      (probe){own->is_point ? PROBE_CUT : PROBE_INSIDE, inside,
                              expr_integer(&r->pool, !own->is_outside), 1, own,
                              own->is_point ? own->low : NULL, 0.3819660112501051},
                      "support", f);
    }
    return fine;
}

bool crosscheck_reduction(subject *s, failure *f)
{
    reduction *r = &s->reduction;
    bool fine =
        support_agrees(s, f) &&
        constant_agrees(s, r->problem->threshold,
                        expr_mul(&r->pool, expr_integer(&r->pool, r->direction), r->threshold),
                        "tail", f);
    if (fine && r->problem->offset)
        fine = agrees(s,
                      (probe){.kind = PROBE_CONSTANT,
                              .written = r->problem->offset,
                              .reduced = r->offset,
                              .sign = r->problem->sense},
                      "objective", f);
    for (int j = 0; fine && j <= r->row_count; j++) {
        fine = numbers_agree(s, j, f);
        if (r->rows[j].density_at)
            continue;
        probe p = probe_of_row(s, j);
        for (int i = 0; fine && i < s->partition.count; i++)
            fine = s->partition.pieces[i].is_outside || piece_agrees(s, p, i, j, f);
    }
    return fine;
}

bool crosscheck_atom(subject *s, const row_piece *p, const expr *x, failure *f)
{
    bool fine = true;
    for (int j = 0; fine && j <= s->reduction.row_count; j++) {
        if (s->reduction.rows[j].density_at)
            continue;
        probe at = probe_of_row(s, j);
        at.kind = PROBE_ATOM;
        at.piece = p;
        at.reduced = p->values[j];
        at.x = x;
        fine = agrees(s, at, s->reduction.rows[j].label, f);
    }
    return fine;
}

static bool may_lack_a_value(const expr *e)
{
    if (!e || !e->has_x)
        return false;
    bool divides = e->kind == EXPR_POW && !expr_is_count(e->right, LIMIT_DEGREE);
    return e->kind == EXPR_LOG || (divides && e->left->has_x) || may_lack_a_value(e->left) ||
           may_lack_a_value(e->right);
}

static bool has_indicator_at(as_written *w, const expr *e, const arb_t x)
{
    if (!e || !e->has_switch)
        return false;
    bool switches = false;
    if (e->kind == EXPR_POSITIVE || e->kind == EXPR_NONNEGATIVE) {
        arb_t value;
        arb_init(value);
        as_written_value(w, value, e->left, x);
        switches = arb_is_finite(value) && arb_contains_zero(value);
        arb_clear(value);
    }
    return switches || has_indicator_at(w, e->left, x) || has_indicator_at(w, e->right, x);
}

/* The piece above (1) or below (-1) a point, in the x of its side. */
static const row_piece *piece_beside(const subject *s, const row_piece *point, int way)
{
    const partition *t = &s->partition;
    if (point != t->pieces && point->side != MODE_SIDE)
        return point + way;
    return &t->pieces[partition_first(t, way > 0 ? UPPER_SIDE : LOWER_SIDE)];
}

/* 1 or -1 if row j agrees with only that side's limit; else 0. It is 0 too where the file chose the
 * side, by switching the function off on the other. */
static int side_taken(const subject *s, as_written *w, const probe *p, int j)
{
    arb_t x, reduced, written;
    arb_init(x);
    arb_init(reduced);
    arb_init(written);
    agreement left = IN_DOUBT, right = IN_DOUBT;
    for (slong prec = JUMP_BITS; prec <= LAST_BITS && left < AGREES_LOOSELY &&
                                 right < AGREES_LOOSELY && w->work <= AS_WRITTEN_BUDGET;
         prec *= 4) {
        w->prec = prec;
        w->work += (double)p->written->size * (double)prec / FIRST_BITS;
        expr_ball(x, p->x, NULL, prec);
        expr_ball(reduced, p->reduced, NULL, prec);
        for (int side = -1; side <= 1; side += 2) {
            as_written_at_cut(w, written, p->written, x, side);
            *(side < 0 ? &left : &right) = compare(written, p->sign, reduced, prec);
        }
    }
    int taken = (left == DIFFERS) - (right == DIFFERS);
    if (taken != 0 && expr_is(piece_beside(s, p->piece, -taken)->values[j], 0) &&
        !expr_is(piece_beside(s, p->piece, taken)->values[j], 0) &&
        has_indicator_at(w, p->written, x))
        taken = 0;
    arb_clear(x);
    arb_clear(reduced);
    arb_clear(written);
    return taken;
}

void crosscheck_find_torn_points(subject *s)
{
    const reduction *r = &s->reduction;
    int *suspects = NULL, count = 0;
    for (int j = 0; (r->order == 0 || r->problem->has_mode) && j <= r->row_count; j++) {
        const quantity *q = r->rows[j].quantity;
        if (q && q->kind == QUANTITY_MEAN && may_lack_a_value(q->argument))
            APPEND(suspects, count, j);
    }
    as_written w = {.params = r->values};
    for (int i = r->side_count == 1;
         count > 1 && i < s->partition.count && w.work <= AS_WRITTEN_BUDGET; i++) {
        const row_piece *own = &s->partition.pieces[i];
        if (!own->is_point)
            continue;
        bool took[2] = {false, false};
        w.is_mirrored = r->sides[own->side].direction < 0;
        for (int k = 0; k < count && !own->is_outside; k++) {
            probe p = probe_of_row(s, suspects[k]);
            p.piece = own;
            p.x = p.piece->low;
            p.reduced = p.piece->values[suspects[k]];
            int side = side_taken(s, &w, &p, suspects[k]);
            took[side > 0] |= side != 0;
        }
        s->is_torn[i] = took[0] && took[1];
    }
    free(suspects);
}
