#include "prove/risk.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "check/decimal.h"
#include "prove/mixture.h"
#include "prove/seeds.h"

enum { LONG_RUN = 2 };
enum { MOST_TRIALS = 300, ROOM_BITS = 37, TIE_BITS = 44, HAIR_BITS = 110, HAIR_DIGITS = 40 };

/* One side of the answer. For ES, the mixture found there gives the line intercept + slope t below
 * t + S(t)/(1 - p). For VaR, the slope is unused and `excess` is log(S(t)/(1 - p)). */
typedef struct {
    const expr *cut; /* NULL until there is one */
    arb_t t, intercept, slope;
    double excess;
} side;

typedef struct {
    optimum *out;
    tail_pool *pool;
    expr_pool *exprs;
    generation_goal goal;
    slong prec;
    arb_t chance, threshold;
    arb_t t, step, room, value; /* of the trial in hand */
    side sides[2];              /* short of the answer, and past it */
} search;

static void chance_ball(const tail_pool *p, arb_t chance)
{
    reduction *r = &p->subject->reduction;
    expr_ball(chance, expr_sub(&r->pool, expr_integer(&r->pool, 1), r->level), NULL, p->prec);
    arb_get_mid_arb(chance, chance);
}

static void for_each_ball(search *s, void (*apply)(arb_t))
{
    arb_ptr const balls[] = {s->chance, s->threshold, s->t, s->step, s->room, s->value};
    for (size_t i = 0; i < sizeof balls / sizeof(arb_ptr); i++)
        apply(balls[i]);
    for (side *own = s->sides; own < s->sides + 2; own++) {
        apply(own->t);
        apply(own->intercept);
        apply(own->slope);
    }
}

static void search_init(search *s, optimum *o, tail_pool *p, const solver_answer *hint,
                        generation_goal goal)
{
    *s = (search){
        .out = o, .pool = p, .exprs = &p->subject->reduction.pool, .goal = goal, .prec = p->prec};
    for_each_ball(s, arb_init);
    chance_ball(p, s->chance);
    expr_ball(s->threshold, pool_from_threshold(p, risk_origin(&p->subject->reduction)), NULL,
              p->prec);
    double base = expr_approximate(p->base);
    bool has_cut = isfinite(hint->bound) && hint->cut >= base && isfinite(hint->cut);
    double t = has_cut ? hint->cut : typical_length(p->subject, hint);
    double size = t != 0 ? fabs(t) : typical_length(p->subject, hint);
    arb_set_d(s->t, t);
    arb_set_d(s->step, base);
    arb_sub(s->t, s->t, s->step, s->prec);
    arb_set_d(s->step, has_cut ? fmin(fmax(hint->gap, 1e-6 * size), size) : size);
}

static void search_clear(search *s)
{
    for_each_ball(s, arb_clear);
}

static int compare(const arb_t a, const arb_t b)
{
    return arf_cmp(arb_midref(a), arb_midref(b));
}

/* How closely an answer of this length must be placed. */
static void set_room(search *s, const arb_t length)
{
    arb_t least;
    arb_init(least);
    arb_mul_2exp_si(least, length, -ROOM_BITS);
    arb_add(s->room, s->threshold, length, s->prec);
    arb_abs(s->room, s->room);
    arb_max(s->room, s->room, least, s->prec);
    arb_get_mid_arb(s->room, s->room);
    arb_mul_2exp_si(s->room, s->room, -ROOM_BITS);
    arb_clear(least);
}

static const expr *rounded_cut(search *s)
{
    return arf_sgn(arb_midref(s->t)) > 0 ? decimal_rounded(s->exprs, s->t, 30)
                                         : expr_integer(s->exprs, 0);
}

static const expr *nudged(expr_pool *exprs, const expr *cut, long bits)
{
    return expr_sub(exprs, cut,
                    expr_mul(exprs, cut, expr_pow_si(exprs, expr_integer(exprs, 2), -bits)));
}

/* The tail that ends at a cut, on whichever side that lies. */
static int add_tail_to(tail_pool *p, const expr *cut)
{
    reduction *r = &p->subject->reduction;
    const expr *offset = pool_from_threshold(p, cut);
    for (int k = 0; k < tail_count(r); k++) {
        const expr *length = pool_side_sign(p, k) > 0 ? offset : expr_neg(&r->pool, offset);
        if (fmpq_sgn(length->number) >= 0)
            return pool_add(p, k, length);
    }
    return NO_NODE;
}

/* Without a shape P(x > t) jumps at t, so the pool needs a tail on each side. */
static bool try_cut(search *s, const expr *cut)
{
    tail_pool *p = s->pool;
    const reduction *r = &p->subject->reduction;
    for (int i = 0; i < 2 && r->problem->objective.kind == QUANTITY_VAR && r->order < 2; i++) {
        int index = add_tail_to(p, i ? nudged(s->exprs, cut, HAIR_BITS - 20) : cut);
        if (index != NO_NODE)
            p->nodes[index].is_kept = true;
    }
    expr_ball(s->t, cut, NULL, s->prec);
    arb_get_mid_arb(s->t, s->t);
    pool_set_cut(p, cut);
    if (!optimum_generate(s->out, p, s->goal))
        return false;
    generated_value(p, s->value);
    return true;
}

static side *keep_side(search *s, int which)
{
    side *own = &s->sides[which];
    own->cut = s->pool->cut;
    arb_set(own->t, s->t);
    return own;
}

/* Steps that grow, until there is a side in each direction. False once there is. */
static bool reach_out(search *s)
{
    if (s->sides[0].cut && s->sides[1].cut)
        return false;
    (s->sides[0].cut ? arb_add : arb_sub)(s->t, s->t, s->step, s->prec);
    arb_mul_2exp_si(s->step, s->step, 3);
    return true;
}

static double ratio(const arb_t a, const arb_t b)
{
    arb_t quotient;
    arb_init(quotient);
    arb_div(quotient, a, b, 2L * FLINT_BITS);
    double result = arf_get_d(arb_midref(quotient), ARF_RND_NEAR);
    arb_clear(quotient);
    return result;
}

static double log_excess(const search *s)
{
    arb_t difference;
    arb_init(difference);
    arb_sub(difference, s->value, s->chance, s->prec);
    double excess = log1p(fmax(ratio(difference, s->chance), -1 + 1e-9));
    arb_clear(difference);
    return excess;
}

static double least_excess(const search *s)
{
    return ldexp(1, (int)(GAP_BITS - TIE_BITS - s->pool->gap_bits));
}

static bool is_short(const search *s)
{
    return log_excess(s) > least_excess(s);
}

static bool is_level(const search *s, double excess)
{
    return fabs(excess) <= least_excess(s);
}

/* Short of a stretch where S is just 1 - p, it rises like the D-th power of the distance. Returns
 * whether the pool could be made to look more closely than it does. */
static bool look_closer(search *s)
{
    tail_pool *p = s->pool;
    slong wanted = (ROOM_BITS + 2L) * p->subject->reduction.order + GAP_BITS / 2;
    slong bits = FLINT_MIN(wanted, mixture_room_bits(p) - 2L * (TIE_BITS - GAP_BITS) - 4);
    bool is_closer = bits > p->gap_bits;
    p->gap_bits = FLINT_MAX(p->gap_bits, bits);
    return is_closer;
}

/* Where piece i starts, counted from the base. */
static void start_of_piece(search *s, int i, arb_t length)
{
    const tail_pool *p = s->pool;
    expr_ball(length, p->base, NULL, s->prec);
    arb_neg(length, length);
    arb_addmul_si(length, p->curves.starts + i,
                  pool_side_sign(p, p->subject->partition.pieces[i].side), s->prec);
}

/* The same, or a hair past it if that is not rational. */
static const expr *listed_cut(search *s, int i, arb_t length)
{
    subject *own = s->pool->subject;
    const row_piece *p = &own->partition.pieces[i];
    const expr *cut = expr_mul(s->exprs, expr_integer(s->exprs, pool_side_sign(s->pool, p->side)),
                               piece_length(&own->reduction, p, p->low));
    cut = expr_sub(s->exprs, cut, s->pool->base);
    if (cut->kind != EXPR_NUMBER) {
        cut = expr_add(s->exprs, cut,
                       expr_mul(s->exprs, cut,
                                expr_pow_si(s->exprs, expr_integer(s->exprs, 2), -2L * ROOM_BITS)));
        expr_ball(length, cut, NULL, s->prec);
        cut = decimal_rounded(s->exprs, length, 30);
    }
    expr_ball(length, cut, NULL, s->prec);
    return cut;
}

/* The middle one of the problem's cuts between two lengths, or NULL. */
static const expr *cut_between(search *s, const arb_t low, const arb_t high)
{
    const partition *t = &s->pool->subject->partition;
    int first = -1, last = -1;
    arb_t length;
    arb_init(length);
    for (int i = 0; i < t->count; i++) {
        start_of_piece(s, partition_in_order(t, i), length);
        if (compare(length, low) > 0 && compare(length, high) < 0) {
            first = first < 0 ? i : first;
            last = i;
        }
    }
    const expr *cut =
        first < 0 ? NULL : listed_cut(s, partition_in_order(t, (first + last) / 2), length);
    cut = compare(length, low) > 0 && compare(length, high) < 0 ? cut : NULL;
    arb_clear(length);
    return cut;
}

/* A share of the way between the sides, but not within half of the room of either. */
static const expr *cut_at_share(search *s, double share)
{
    arb_t width;
    arb_init(width);
    arb_sub(width, s->sides[1].t, s->sides[0].t, s->prec);
    double least = ratio(s->room, width) / 2;
    bool from_end = share > 0.5;
    arb_set_d(s->t, from_end ? -fmax(1 - share, least) : fmax(share, least));
    arb_mul(s->t, s->t, width, s->prec);
    arb_add(s->t, s->t, s->sides[from_end].t, s->prec);
    arb_clear(width);
    return rounded_cut(s);
}

static bool is_bracketed(search *s)
{
    if (!s->sides[1].cut || !s->sides[0].cut)
        return s->sides[1].cut && arb_is_zero(s->sides[1].t);
    arb_t width;
    arb_init(width);
    set_room(s, s->sides[1].t);
    arb_sub(width, s->sides[1].t, s->sides[0].t, s->prec);
    bool is_narrow = compare(width, s->room) <= 0;
    arb_clear(width);
    return is_narrow;
}

/* The Illinois method, or a halving once one side has moved too many times running. */
static double next_share(const search *s, int moved, int run)
{
    double low = ldexp(s->sides[0].excess, moved ? -run : 0);
    double high = ldexp(fmin(s->sides[1].excess, 0), moved ? 0 : -run);
    double spread = ratio(s->sides[0].t, s->sides[1].t);
    if (run < LONG_RUN && !is_level(s, s->sides[1].excess))
        return low / (low - high);
    return spread > 0 && spread < 0.01 ? sqrt(spread) : 0.5;
}

/* S may jump or level off at a cut of the problem, so those are tried first, and then just beside
 * them. */
static bool bracket_var(search *s)
{
    const expr *cut = rounded_cut(s);
    bool was_listed = false;
    for (int trials = 0, run = 0, last = -1; trials < MOST_TRIALS && try_cut(s, cut); trials++) {
        bool is_flat =
            s->sides[1].cut && is_level(s, s->sides[1].excess) && is_level(s, log_excess(s));
        if (is_flat && look_closer(s)) {
            cut = s->sides[1].cut;
            s->sides[1].cut = NULL;
            continue;
        }
        int which = !is_short(s);
        double before = s->sides[which].cut ? s->sides[which].excess : NAN;
        keep_side(s, which)->excess = log_excess(s);
        bool is_on_a_step = fabs(log_excess(s) - before) < 1e-9 * fabs(before);
        if (which == 0 || arb_is_zero(s->t))
            vertex_save(&s->out->parts[0], s->pool);
        if (is_bracketed(s))
            return true;
        run = which == last && !was_listed && s->sides[!which].cut ? run + 1 : 0;
        last = which;
        if (reach_out(s)) {
            cut = rounded_cut(s);
            continue;
        }
        bool follows_listed = was_listed;
        was_listed = (cut = cut_between(s, s->sides[0].t, s->sides[1].t)) != NULL;
        if (!cut)
            cut = cut_at_share(
                s, follows_listed ? which : next_share(s, which, is_on_a_step ? LONG_RUN : run));
    }
    return false;
}

static bool prices_suffice(search *s)
{
    generated_bound(s->pool, s->value);
    return compare(s->value, s->chance) < 0;
}

/* The slope of S past the answer, unless S jumps there. */
static bool measure_rate(search *s)
{
    s->out->rate = 0;
    if (!s->sides[0].cut || s->sides[0].excess > 1e-6)
        return true;
    arb_mul_2exp_si(s->step, s->room, ROOM_BITS / 2);
    arb_add(s->t, s->sides[1].t, s->step, s->prec);
    if (!try_cut(s, rounded_cut(s)))
        return false;
    double fall = s->sides[1].excess - log_excess(s);
    s->out->rate = fall > 0 ? ratio(s->step, s->chance) / fall : 0;
    return true;
}

/* Only exact prices can prove a tie, and only at or past the cut that causes it. */
static const expr *cut_of_tie(search *s, const side *past)
{
    const reduction *r = &s->pool->subject->reduction;
    arb_mul_2exp_si(s->step, past->t, 4 - s->pool->gap_bits / FLINT_MAX(r->order, 1));
    arb_add(s->step, s->step, s->t, s->prec);
    arb_sub(s->value, past->t, s->room, s->prec);
    const expr *cut = cut_between(s, s->value, s->step);
    return cut ? cut : rounded_cut(s);
}

/* Leaves the pool at the safe cut. Where S is too flat for a margin to fit, that is a tie. */
static void settle_var(search *s)
{
    const side *past = &s->sides[1];
    if (!measure_rate(s) || !try_cut(s, past->cut) || prices_suffice(s))
        return;
    set_room(s, past->t);
    arb_addmul_si(s->t, s->room, 4, s->prec);
    if (try_cut(s, rounded_cut(s)) && !prices_suffice(s))
        s->out->is_tie = try_cut(s, cut_of_tie(s, past));
}

/* VaR is infinite if more than 1 - p of the probability itself can escape. */
static bool probability_escapes(search *s)
{
    const subject *own = s->pool->subject;
    tail_end end = end_of_side(pool_side_sign(s->pool, UPPER_SIDE) < 0, true);
    const end_limits *far = &own->limits.ends[end];
    if (!far->has_column || expr_is(far->lambda[own->reduction.mass_row], 0))
        return false;
    pool_set_cut(s->pool, NULL);
    if (!optimum_generate(s->out, s->pool, s->goal))
        return false;
    generated_value(s->pool, s->value);
    return is_short(s);
}

/* An answer at the base is none unless that is the floor. */
static bool is_past_base(search *s)
{
    const expr *floor = risk_floor(&s->pool->subject->reduction);
    const expr *origin = risk_origin(&s->pool->subject->reduction);
    return s->sides[0].cut ||
           (floor && scalar_at_most(s->exprs, pool_from_threshold(s->pool, origin), floor));
}

void risk_find_var(optimum *o, tail_pool *p, const solver_answer *hint, generation_goal goal)
{
    search s;
    search_init(&s, o, p, hint, goal);
    bool is_quick = goal == ON_THE_POOL;
    if (!(is_quick && isfinite(hint->bound)) && probability_escapes(&s)) {
        o->status = TG_UNBOUNDED;
        vertex_save(&o->parts[0], p);
    } else if (is_quick) {
        double length = hint->cut - hint->gap - 1e-9 * fabs(hint->bound);
        if (!expr_is(p->base, 0)) /* the answer may be 0, and an atom lie just there */
            length -= 1e-14 * fmin(typical_length(p->subject, hint), 1);
        o->below = expr_sub(s.exprs, decimal_near(s.exprs, isfinite(length) ? length : 0), p->base);
        o->below = fmpq_sgn(o->below->number) < 0 ? expr_integer(s.exprs, 0) : o->below;
        if (try_cut(&s, o->below))
            vertex_save(&o->parts[0], p);
    } else if (bracket_var(&s) && is_past_base(&s)) {
        o->below = s.sides[s.sides[0].cut == NULL].cut;
        arb_set(o->reached, s.sides[0].t);
        settle_var(&s);
    } else if (o->status == TG_OPTIMAL) {
        o->status = TG_INEXACT;
    }
    search_clear(&s);
}

/* Sets `height` to t + S(t)/(1 - p), and returns the side that t lies on. */
static int draw_tangent(search *s, arb_t height)
{
    tail_pool *p = s->pool;
    vertex found = {0};
    arb_t beyond;
    arb_init(beyond);
    vertex_save(&found, p);
    weights_survival(beyond, p, found.values + p->rows, p->count, s->t);
    int which = compare(beyond, s->chance) <= 0;
    side *own = keep_side(s, which);
    vertex_clear(&s->out->parts[which]);
    s->out->parts[which] = found;
    arb_div(beyond, beyond, s->chance, s->prec);
    arb_div(height, s->value, s->chance, s->prec);
    arb_set(own->intercept, height);
    arb_addmul(own->intercept, beyond, s->t, s->prec);
    arb_sub_ui(own->slope, beyond, 1, s->prec);
    arb_neg(own->slope, own->slope);
    arb_add(height, height, s->t, s->prec);
    arb_clear(beyond);
    return which;
}

/* Mixes the two sides so that their slopes cancel, and moves t to where the tangents cross. */
static void cross_tangents(search *s)
{
    const side *a = &s->sides[0], *b = &s->sides[1];
    optimum *o = s->out;
    arb_t bend;
    arb_init(bend);
    arb_sub(bend, b->slope, a->slope, s->prec);
    arb_div(o->share, b->slope, bend, s->prec);
    arb_sub(s->t, a->intercept, b->intercept, s->prec);
    arb_div(s->t, s->t, bend, s->prec);
    arb_get_mid_arb(o->share, o->share);
    arb_set(o->reached, b->intercept);
    arb_addmul(o->reached, b->slope, s->t, s->prec);
    arb_clear(bend);
}

/* Tangents to a smooth curve cross near the middle, which only halves the bracket. There the
 * Illinois method on the slopes does better. */
static void prefer_secant(search *s, int moved, int run)
{
    const side *a = &s->sides[0], *b = &s->sides[1];
    arb_sub(s->step, b->t, a->t, s->prec);
    arb_sub(s->value, s->t, a->t, s->prec);
    if (run > 2 || fabs(ratio(s->value, s->step) - 0.5) > 0.2)
        return;
    double share = 1 / (1 - ldexp(ratio(b->slope, a->slope), moved ? run : -run));
    arb_set_d(s->t, fmin(fmax(share, 1e-6), 1 - 1e-6));
    arb_mul(s->t, s->t, s->step, s->prec);
    arb_add(s->t, s->t, a->t, s->prec);
}

/* Kelley's cutting planes, in one dimension. */
void risk_find_es(optimum *o, tail_pool *p, const solver_answer *hint, generation_goal goal)
{
    search s;
    arb_t height, least;
    const expr *best = NULL;
    bool is_found = false;
    search_init(&s, o, p, hint, goal);
    arb_init(height);
    arb_init(least);
    for (int trials = 0, run = 0, last = -1;
         !is_found && trials < MOST_TRIALS && try_cut(&s, rounded_cut(&s)); trials++) {
        int moved = draw_tangent(&s, height);
        run = moved == last && s.sides[!moved].cut ? run + 1 : 0;
        last = moved;
        if (!best || compare(height, least) < 0) {
            best = p->cut;
            arb_set(least, height);
        }
        is_found = is_bracketed(&s);
        if (is_found && !s.sides[0].cut) {
            arb_zero(o->share);
            arb_set(o->reached, height);
        } else if (!reach_out(&s)) {
            cross_tangents(&s);
            set_room(&s, least);
            arb_sub(height, least, o->reached, s.prec);
            is_found = compare(height, s.room) <= 0;
            prefer_secant(&s, moved, run);
        }
    }
    is_found = is_found && is_past_base(&s);
    if (is_found && goal != ON_THE_POOL)
        try_cut(&s, best);
    else if (!is_found && o->status == TG_OPTIMAL)
        o->status = TG_INEXACT;
    o->rate = 1 / arf_get_d(arb_midref(s.chance), ARF_RND_NEAR);
    arb_clear(height);
    arb_clear(least);
    search_clear(&s);
}

/* With a shape, a cut just short of the quantile; without, one a hair past the atom there. Mass in
 * a spike counts as past a cut at the threshold itself, so that cut is avoided. */
static const expr *quantile_cut(const optimum *o, tail_pool *p, arb_srcptr weights)
{
    bool has_shape = p->subject->reduction.order > 0;
    arb_ptr t = _arb_vec_init(5), low = t, high = t + 1, middle = t + 2, beyond = t + 3;
    arb_ptr chance = t + 4;
    chance_ball(p, chance);
    /* The mix of two tangents has just 1 - p past a whole stretch, which balls cannot confirm. */
    arb_mul_2exp_si(middle, chance, -mixture_room_bits(p) - 6);
    arb_add(chance, chance, middle, p->prec);
    arb_get_mid_arb(high, o->reached);
    arb_mul_2exp_si(low, high, -TIE_BITS);
    arb_mul_2exp_si(high, high, 1);
    weights_survival(beyond, p, weights, p->count, low);
    bool is_at_threshold = compare(beyond, chance) <= 0;
    bool has_mode = p->subject->reduction.problem->has_mode;
    for (int step = 0;
         !is_at_threshold && step < 8 + (has_shape && !has_mode ? 2 * ROOM_BITS : HAIR_BITS);
         step++) {
        (step < 8 ? arb_mul : arb_add)(middle, low, high, p->prec);
        if (step < 8)
            arb_sqrt(middle, middle, MAG_BITS);
        else
            arb_mul_2exp_si(middle, middle, -1);
        arb_get_mid_arb(middle, middle);
        weights_survival(beyond, p, weights, p->count, middle);
        arb_set(compare(beyond, chance) > 0 ? low : high, middle);
    }
    arb_mul_2exp_si(middle, high, -HAIR_BITS);
    arb_add(high, high, middle, p->prec);
    expr_ball(middle, p->base, NULL, p->prec);
    arb_neg(middle, middle);
    bool is_at_atom =
        !has_shape || (has_mode && compare(low, middle) <= 0 && compare(middle, high) <= 0);
    const expr *cut = decimal_rounded(&p->subject->reduction.pool,
                                      !is_at_atom || is_at_threshold ? low : high, HAIR_DIGITS);
    _arb_vec_clear(t, 5);
    return cut;
}

const expr *risk_witness_cut(const optimum *o, tail_pool *p, arb_srcptr weights)
{
    reduction *r = &p->subject->reduction;
    if (o->status == TG_UNBOUNDED)
        return expr_integer(&r->pool, 0);
    if (r->problem->objective.kind == QUANTITY_ES)
        return pool_from_threshold(p, quantile_cut(o, p, weights));
    if (r->order > 0)
        return pool_from_threshold(p, o->below);
    arb_t length;
    arb_init(length);
    expr_ball(length, nudged(&r->pool, o->below, HAIR_BITS - 10), NULL, p->prec);
    const expr *cut = decimal_rounded(&r->pool, length, HAIR_DIGITS);
    arb_clear(length);
    return pool_from_threshold(p, cut);
}
