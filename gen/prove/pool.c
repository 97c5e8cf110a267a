#include "prove/pool.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "check/decimal.h"
#include "prove/exceedance.h"
#include "prove/units.h"

#include <stdlib.h>

enum { CUT_DIGITS = 70, CURVED = 2 };

static quantity_kind goal_of(const tail_pool *p)
{
    return p->subject->reduction.problem->objective.kind;
}

/* The degree in x as written, with CURVED for anything above 1. */
static int degree_of(const expr *e)
{
    if (!e->has_x || e->kind == EXPR_X)
        return e->has_x;
    if (e->kind != EXPR_ADD && e->kind != EXPR_MUL)
        return CURVED;
    int left = degree_of(e->left), right = degree_of(e->right);
    return e->kind == EXPR_ADD ? FLINT_MAX(left, right) : FLINT_MIN(left + right, CURVED);
}

static bool is_straight(const tail_pool *p, const row_piece *own)
{
    int order = p->subject->reduction.order, degree = goal_of(p) == QUANTITY_ES;
    for (int j = 0; j <= p->rows && order + degree < CURVED; j++)
        degree = FLINT_MAX(degree, degree_of(own->values[j]));
    return order + degree < CURVED;
}

void pool_init(tail_pool *p, subject *s, int level, slong prec, double finest)
{
    *p = (tail_pool){.subject = s,
                     .rows = s->reduction.row_count,
                     .prec = prec,
                     .base = expr_integer(&s->reduction.pool, 0),
                     .gap_bits = GAP_BITS,
                     .column = _arb_vec_init(s->reduction.row_count + 1),
                     .is_straight = memory_zeroed((size_t)s->partition.count, sizeof(bool))};
    curves_init(&p->curves, s, level, prec, finest);
    simplex_init(&p->lp, p->rows, prec);
    for (int i = 0; i < s->partition.count; i++)
        p->is_straight[i] = is_straight(p, &s->partition.pieces[i]);
}

void pool_clear(tail_pool *p)
{
    for (int i = 0; i < p->count; i++) {
        arb_clear(p->nodes[i].length);
        arf_clear(p->nodes[i].scale);
    }
    curves_clear(&p->curves);
    simplex_clear(&p->lp);
    _arb_vec_clear(p->column, p->rows + 1);
    free(p->nodes);
    free(p->order);
    free(p->units);
    free(p->is_straight);
}

const expr *pool_from_threshold(const tail_pool *p, const expr *cut)
{
    return cut ? expr_add(&p->subject->reduction.pool, p->base, cut) : NULL;
}

int pool_side_sign(const tail_pool *p, int side)
{
    const reduction *r = &p->subject->reduction;
    return r->sides[side].direction * r->problem->sense < 0 ? -1 : 1;
}

/* For any site but escaping mass. A spike counts as a point mass beside the threshold. */
static extreme_tail tail_at(const tail_pool *p, const site *at, const arb_t length)
{
    int sign = pool_side_sign(p, at->side);
    bool is_point = at->kind == SITE_SPIKE || at->side == MODE_SIDE;
    bool is_longer = at->kind == SITE_ABOVE_CUT || at->kind == SITE_SPIKE;
    return (extreme_tail){is_point ? 0 : p->subject->reduction.order, sign, length,
                          sign > 0 ? is_longer : at->kind == SITE_BELOW_CUT};
}

static void risk_objective(const tail_pool *p, arb_t out, const site *at, const arb_t length)
{
    const subject *s = p->subject;
    const expr *const *lambda = at->kind >= SITE_SPIKE ? s->limits.ends[site_end(at)].lambda : NULL;
    arb_t cut;
    arb_init(cut);
    arb_pos_inf(cut);
    if (p->cut)
        expr_ball(cut, pool_from_threshold(p, p->cut), NULL, p->prec);
    arb_get_mid_arb(cut, cut);
    extreme_tail tail = tail_at(p, at, length);
    tail.counts_at_cut |= at->kind == SITE_INSIDE;
    if (at->kind != SITE_ESCAPING)
        exceedance(out, tail, cut, goal_of(p) == QUANTITY_ES, p->prec);
    else if (lambda[p->rows])
        expr_ball(out, lambda[p->rows], NULL, p->prec);
    else
        arb_zero(out);
    if (at->kind == SITE_SPIKE) {
        expr_ball(cut, lambda[s->reduction.mass_row], NULL, p->prec);
        arb_mul(out, out, cut, p->prec);
    }
    arb_clear(cut);
}

void pool_probability(const tail_pool *p, arb_t out, int index, const arf_t weight)
{
    int mass = p->subject->reduction.mass_row;
    arb_mul_arf(out, pool_variable(p, index)->column + mass, weight, p->prec);
    arb_mul_2exp_si(out, out, p->units[mass]);
}

void pool_survival(const tail_pool *p, arb_t out, int index, const arf_t weight, const arb_t cut)
{
    const node *n = &p->nodes[index];
    arb_t share;
    arb_init(share);
    expr_ball(out, p->base, NULL, p->prec);
    arb_add(out, out, cut, p->prec);
    if (n->site.kind == SITE_ESCAPING)
        arb_set_si(share, pool_side_sign(p, n->site.side) > 0);
    else
        exceedance(share, tail_at(p, &n->site, n->length), out, false, p->prec);
    if (n->piece < 0) {
        pool_probability(p, out, index, weight);
    } else {
        arb_set_arf(out, n->scale);
        arb_mul_arf(out, out, weight, p->prec);
    }
    arb_mul(out, out, share, p->prec);
    arb_clear(share);
}

/* Returns the share of the column's size that pushes rows towards a bound. */
static double normalize(const tail_pool *p, arb_ptr column, arf_t scale)
{
    arf_t size, pushing;
    arf_init(size);
    arf_init(pushing);
    for (int j = 0; j < p->rows; j++) {
        const row *w = &p->subject->reduction.rows[j];
        arf_ptr entry = arb_midref(column + j);
        arf_mul_2exp_si(entry, entry, -p->units[j]);
        arf_ptr sum = (arf_sgn(entry) > 0 ? w->high : w->low) ? pushing : size;
        (arf_sgn(entry) > 0 ? arf_add : arf_sub)(sum, sum, entry, FLINT_BITS, ARF_RND_DOWN);
    }
    arf_add(size, size, pushing, FLINT_BITS, ARF_RND_DOWN);
    arf_one(scale);
    if (!arf_is_zero(size))
        arf_div(scale, scale, size, FLINT_BITS, ARF_RND_DOWN);
    for (int j = 0; j < p->rows; j++)
        arf_mul(arb_midref(column + j), arb_midref(column + j), scale, p->prec, ARF_RND_NEAR);
    arf_mul(pushing, pushing, scale, FLINT_BITS, ARF_RND_DOWN);
    double share = arf_get_d(pushing, ARF_RND_NEAR);
    arf_clear(size);
    arf_clear(pushing);
    return share;
}

double pool_appraise(tail_pool *p, arf_t gain, arf_t scale, arb_ptr column, int side,
                     const arb_t length)
{
    arb_ptr objective = column + p->rows;
    double share = normalize(p, column, scale), favour = p->lp.is_feasible ? 1 : share;
    if (goal_of(p) != QUANTITY_MEAN)
        risk_objective(p, objective, &(site){.kind = SITE_INSIDE, .side = side}, length);
    arb_mul_arf(objective, objective, scale, p->prec);
    if (!p->lp.is_feasible)
        arb_zero(objective);
    arf_set_d(gain, favour);
    arb_t sum;
    arb_init(sum);
    arb_approx_dot(sum, objective, 1, p->lp.prices, 1, column, 1, p->rows, p->prec);
    arf_addmul(arb_midref(sum), gain, p->lp.bonus, p->prec, ARF_RND_DOWN);
    arf_swap(gain, arb_midref(sum));
    arb_clear(sum);
    return favour;
}

static bool nearly_equal(const tail_pool *p, const arf_t a, const arf_t b)
{
    arf_t difference;
    arf_init(difference);
    arf_sub(difference, a, b, MAG_BITS, ARF_RND_DOWN);
    arf_mul_2exp_si(difference, difference, p->prec * 3 / 4);
    bool equal = arf_cmpabs(difference, a) <= 0;
    arf_clear(difference);
    return equal;
}

/* A limit is shut out where a real tail does just the same, or where it is no site at all. */
static void update_cost(tail_pool *p, int index)
{
    const node *n = &p->nodes[index];
    variable *v = pool_variable(p, index);
    if (goal_of(p) != QUANTITY_MEAN) {
        risk_objective(p, p->column, &n->site, n->length);
        arf_mul(v->cost, arb_midref(p->column), n->scale, p->prec, ARF_RND_DOWN);
    }
    arf_pos_inf(v->high);
    if ((n->site.kind == SITE_ABOVE_CUT && arb_is_zero(n->length)) ||
        (n->twin != NO_NODE && nearly_equal(p, v->cost, pool_variable(p, n->twin)->cost)))
        arf_zero(v->high);
}

static void update_costs(tail_pool *p)
{
    for (int has_twin = 0; has_twin < 2; has_twin++)
        for (int i = 0; i < p->count; i++)
            if ((p->nodes[i].twin != NO_NODE) == has_twin)
                update_cost(p, i);
}

void pool_set_cut(tail_pool *p, const expr *cut)
{
    p->cut = cut;
    update_costs(p);
}

/* A slack column is favoured over the tails that come near it. */
static void scale_node(tail_pool *p, int index)
{
    node *n = &p->nodes[index];
    variable *v = pool_variable(p, index);
    v->favour[true] = n->piece < 0 ? 2 : 1;
    v->favour[false] = v->favour[true] * normalize(p, v->column, n->scale);
    arf_mul(v->cost, v->cost, n->scale, p->prec, ARF_RND_DOWN);
}

/* Takes over p->column. */
static int add_node(tail_pool *p, site at, int piece_index, const arb_t length)
{
    APPEND(p->nodes, p->count,
           ((node){.site = at, .piece = piece_index, .twin = NO_NODE, .is_kept = !p->units}));
    node *n = &p->nodes[p->count - 1];
    arb_init(n->length);
    arf_init(n->scale);
    arb_set(n->length, length);
    variable *v = simplex_add(&p->lp);
    _arb_vec_swap(v->column, p->column, p->rows);
    arf_set(v->cost, arb_midref(p->column + p->rows));
    if (p->units) {
        scale_node(p, p->count - 1);
        update_cost(p, p->count - 1);
    }
    return p->count - 1;
}

static int add_in_piece(tail_pool *p, site at, int piece_index, const arb_t length)
{
    int low = 0, high = p->placed;
    while (low < high) {
        int middle = (low + high) / 2;
        node *other = &p->nodes[p->order[middle]];
        int order = other->piece != piece_index
                        ? piece_index - other->piece
                        : arf_cmp(arb_midref(length), arb_midref(other->length));
        if (order == 0) {
            other->idle = 0;
            pool_variable(p, p->order[middle])->is_resting = false;
            return p->order[middle];
        }
        *(order < 0 ? &high : &low) = middle + (order > 0);
    }
    if (p->subject->partition.pieces[piece_index].closed ||
        !curves_at(&p->curves, p->column, piece_index, length))
        return NO_NODE;
    int index = add_node(p, at, piece_index, length);
    APPEND(p->order, p->placed, index);
    for (int i = p->placed - 1; i > low; i--)
        p->order[i] = p->order[i - 1];
    return p->order[low] = index;
}

int pool_add(tail_pool *p, int side, const expr *length)
{
    site at = {SITE_INSIDE, length, NULL, side};
    spot where = site_locate(p->subject, &at);
    if (where.piece < 0 || where.side > 0)
        return NO_NODE;
    arb_t ball;
    arb_init(ball);
    expr_ball(ball, length, NULL, p->prec);
    arb_get_mid_arb(ball, ball);
    int index = add_in_piece(p, at, where.piece, ball);
    arb_clear(ball);
    return index;
}

int pool_add_near(tail_pool *p, int side, const arb_t length, const arb_t leeway)
{
    fmpq_t low, high, spare;
    fmpq_init(low);
    fmpq_init(high);
    fmpq_init(spare);
    arf_get_fmpq(high, arb_midref(length));
    arf_get_fmpq(spare, arb_midref(leeway));
    fmpq_sub(low, high, spare);
    fmpq_add(high, high, spare);
    fmpq_simplest_between(spare, low, high);
    p->lp.basis.work += 200 + 2.0 * (double)fmpq_height_bits(spare);
    int index = pool_add(p, side, expr_rational(&p->subject->reduction.pool, spare));
    fmpq_clear(low);
    fmpq_clear(high);
    fmpq_clear(spare);
    return index;
}

int pool_add_past(tail_pool *p, int side, double origin, double distance, double leeway)
{
    arb_t length, spare;
    arb_init(length);
    arb_init(spare);
    arb_set_d(length, origin);
    arb_set_d(spare, distance);
    arb_add(length, length, spare, p->prec);
    arb_set_d(spare, leeway);
    int index = pool_add_near(p, side, length, spare);
    arb_clear(length);
    arb_clear(spare);
    return index;
}

/* `cut` is the piece that starts there. */
static void add_at_cut(tail_pool *p, site_kind kind, int piece_index, int cut)
{
    reduction *r = &p->subject->reduction;
    const row_piece *own = &p->subject->partition.pieces[cut];
    const expr *length = expr_simplify(&r->pool, piece_length(r, own, own->low));
    if (length->kind != EXPR_NUMBER)
        length = decimal_rounded(&r->pool, p->curves.starts + cut, CUT_DIGITS);
    add_in_piece(p, (site){kind, length, NULL, own->side}, piece_index, p->curves.starts + cut);
}

static void add_slack(tail_pool *p, site_kind kind, int side)
{
    const site at = {kind, NULL, NULL, side};
    const end_limits *end = &p->subject->limits.ends[site_end(&at)];
    arb_t length;
    arb_init(length);
    if (kind == SITE_ESCAPING)
        arb_pos_inf(length);
    _arb_vec_zero(p->column, p->rows + 1);
    for (int j = 0; end->has_column && j <= p->rows; j++)
        if (end->lambda[j])
            expr_ball(p->column + j, end->lambda[j], NULL, p->prec);
    if (end->has_column)
        add_node(p, at, -1, length);
    arb_clear(length);
}

void pool_add_ends(tail_pool *p)
{
    const subject *s = p->subject;
    bool has_shape = s->reduction.order > 0;
    for (int i = 0; i < s->partition.count; i++) {
        const row_piece *own = &s->partition.pieces[i];
        if (own->is_point && !s->is_torn[i])
            add_at_cut(p, SITE_CUT, i, i);
        if (!own->is_point && i > partition_start(&s->partition, own->side))
            add_at_cut(p, SITE_ABOVE_CUT, i, i);
        if (!own->is_point && own->high)
            add_at_cut(p, has_shape ? SITE_CUT : SITE_BELOW_CUT, i, i + 1);
    }
    for (int side = 0; side < tail_count(&s->reduction); side++) {
        add_slack(p, SITE_SPIKE, side);
        add_slack(p, SITE_ESCAPING, side);
    }
}

static void match_twin(tail_pool *p, int limit, int real)
{
    bool same = p->nodes[real].site.kind == SITE_CUT &&
                arb_equal(p->nodes[limit].length, p->nodes[real].length);
    for (int j = 0; same && j < p->rows; j++)
        same = nearly_equal(p, arb_midref(pool_variable(p, limit)->column + j),
                            arb_midref(pool_variable(p, real)->column + j));
    if (same)
        p->nodes[limit].twin = real;
}

void pool_scale(tail_pool *p)
{
    p->units = units_choose(p->subject, p->lp.variables + p->rows, p->count);
    for (int j = 0; j < p->rows; j++) {
        const row *w = &p->subject->reduction.rows[j];
        for (int side = 0; side < 2 && !p->subject->limits.fates[j].dropped; side++) {
            const expr *bound = side ? w->high : w->low;
            if (!bound)
                continue;
            expr_ball(p->column, bound, NULL, 2 * p->prec);
            arb_mul_2exp_si(p->column, p->column, -p->units[j]);
            arf_set_round(side ? p->lp.variables[j].high : p->lp.variables[j].low,
                          arb_midref(p->column), p->prec, ARF_RND_NEAR);
        }
    }
    for (int i = 0; i < p->count; i++)
        scale_node(p, i);
    for (int k = 1; k < p->placed; k++) {
        if (p->nodes[p->order[k]].site.side != p->nodes[p->order[k - 1]].site.side)
            continue;
        match_twin(p, p->order[k], p->order[k - 1]);
        match_twin(p, p->order[k - 1], p->order[k]);
    }
    for (int i = 0; i < p->count && p->placed > 0; i++)
        if (p->nodes[i].site.kind == SITE_SPIKE)
            match_twin(p, i, p->order[p->subject->reduction.problem->has_mode ? p->placed - 1 : 0]);
    update_costs(p);
}
