/* `index >= alpha beyond b` says that P(x >= s) <= (t/s)^alpha P(x > t) for all s > t >= b. These
 * rows are finitely many consequences of that, so they relax it.
 *
 * A certificate has a multiplier for each row, by its label, and the checker derives the rows from
 * the text. So which rows there are, and their order, are part of the language, as
 * docs/language.md states them: a change here breaks certificates. A new row must come last, and be
 * optional. */
#include "read/parser.h"

#include "algebra/ball.h"
#include "algebra/print.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { FINE_STEPS = 32, MOST_JUMPS = 32, MOST_MOVING_JUMPS = 2, MOST_EXACT_STEPS = 250 };

/* Of a quantile over the base, which keeps it within doubles. */
enum { LARGEST_LOG_RATIO = 230 };

static const int far_steps[] = {36, 40, 44, 48, 52, 56, 72, 88};

typedef struct {
    problem *problem;
    expr_pool *pool;
    const expr *alpha, *base;
    int steps_per_octave;
    expr_list ratios; /* of the knots to the base: rational, rising, and 1 at first */
    expr_list moving; /* jumps of the objective that are no rational multiple of the base */
    int jumps, rows;
    bool adds_optional_rows;
    const symbol_table *symbols;
} expansion;

static double at_defaults(problem *p, const expr *e)
{
    const expr **defaults = memory_zeroed((size_t)p->param_count + 1, sizeof(const expr *));
    for (int i = 0; i < p->param_count; i++)
        defaults[i] = p->params[i].value;
    double value = expr_approximate(expr_substitute(&p->pool, e, NULL, defaults));
    free(defaults);
    return value;
}

/* So that a step takes at most a third off a Pareto tail. */
static int steps_per_octave(problem *p)
{
    return (int)fmin(fmax(ceil(2.5 * at_defaults(p, p->index.alpha) - 1e-9), 2), 1e9);
}

/* A support has two tails, and the sign of the point tells which is meant. */
static int index_direction(problem *p)
{
    bool is_lower =
        p->is_whole && p->index.beyond ? at_defaults(p, p->index.beyond) < 0 : p->direction < 0;
    return is_lower ? -1 : 1;
}

static const expr *grid_ratio(expansion *e, int step)
{
    int steps = e->steps_per_octave;
    return expr_mul(e->pool, expr_fraction(e->pool, steps + step % steps, (unsigned long)steps),
                    expr_pow_si(e->pool, expr_integer(e->pool, 2), step / steps));
}

static void add_knot(expansion *e, const expr *ratio)
{
    expr_list *knots = &e->ratios;
    for (int i = 0; i < knots->count; i++)
        if (fmpq_equal(knots->items[i]->number, ratio->number))
            return;
    APPEND(knots->items, knots->count, ratio);
    int i = knots->count - 1;
    for (; i > 0 && fmpq_cmp(knots->items[i - 1]->number, ratio->number) > 0; i--)
        knots->items[i] = knots->items[i - 1];
    knots->items[i] = ratio;
}

static void add_grid(expansion *e)
{
    for (int step = 0; step <= FINE_STEPS; step++)
        add_knot(e, grid_ratio(e, step));
    for (size_t i = 0; i < sizeof far_steps / sizeof *far_steps; i++)
        add_knot(e, grid_ratio(e, far_steps[i]));
}

/* The zero of x + c or c - x, where c has no x; NULL for any other function. */
static const expr *jump_of(expr_pool *pool, const expr *g)
{
    if (g->kind != EXPR_ADD || g->left->has_x == g->right->has_x)
        return g->kind == EXPR_X ? expr_integer(pool, 0) : NULL;
    const expr *with_x = g->left->has_x ? g->left : g->right;
    const expr *rest = g->left->has_x ? g->right : g->left;
    if (with_x->kind == EXPR_X)
        return expr_simplify(pool, expr_neg(pool, rest));
    return expr_same(with_x, expr_neg(pool, expr_x(pool))) ? expr_simplify(pool, rest) : NULL;
}

/* The rows of a lower tail are built in -x, and turned round as they are added. */
static const expr *outward(problem *p, const expr *x)
{
    return p->index.direction < 0 ? expr_simplify(&p->pool, expr_neg(&p->pool, x)) : x;
}

static void add_jump(expansion *e, const expr *at, bool may_move)
{
    const expr *ratio = expr_simplify(e->pool, expr_div(e->pool, at, e->base));
    if (ratio->kind == EXPR_NUMBER) {
        const expr *last = e->ratios.items[e->ratios.count - 1];
        if (fmpq_cmp_ui(ratio->number, 1) > 0 &&
            (may_move || fmpq_cmp(ratio->number, last->number) < 0)) {
            add_knot(e, ratio);
            e->jumps++;
        }
    } else if (may_move && e->moving.count < MOST_MOVING_JUMPS &&
               !(e->moving.count && expr_same(e->moving.items[0], at))) {
        APPEND(e->moving.items, e->moving.count, at);
    }
}

/* Between two knots the rows are slack, and a probability loses most by that. */
static void add_jumps(expansion *e, const expr *g, bool may_move)
{
    if (!g || !g->has_switch || e->jumps == MOST_JUMPS)
        return;
    if (g->kind == EXPR_POSITIVE || g->kind == EXPR_NONNEGATIVE) {
        const expr *at = jump_of(e->pool, g->left);
        if (at)
            add_jump(e, outward(e->problem, at), may_move);
        return;
    }
    add_jumps(e, g->left, may_move);
    add_jumps(e, g->right, may_move);
}

/* x/b */
static const expr *relative_x(expansion *e)
{
    return expr_div(e->pool, expr_x(e->pool), e->base);
}

/* ratio^alpha. As an exact fraction, a high power would be too long. */
static const expr *weight(expansion *e, const expr *ratio)
{
    expr_pool *pool = e->pool;
    if (expr_is(ratio, 1))
        return ratio;
    if (e->steps_per_octave <= MOST_EXACT_STEPS)
        return expr_pow(pool, ratio, e->alpha);
    return expr_call(pool, EXPR_EXP, expr_mul(pool, e->alpha, expr_call(pool, EXPR_LOG, ratio)));
}

/* ratio^alpha I(x > ratio b), or with EXPR_NONNEGATIVE the same for >=. */
static const expr *scaled_tail(expansion *e, const expr *ratio, expr_kind comparison)
{
    expr_pool *pool = e->pool;
    const expr *past = expr_sub(pool, expr_x(pool), expr_mul(pool, ratio, e->base));
    return expr_mul(pool, weight(e, ratio), expr_call(pool, comparison, past));
}

/* E[g] <= 0 */
static void add_row(expansion *e, const expr *g, double link)
{
    problem *p = e->problem;
    if (e->adds_optional_rows && p->constraint_count >= LIMIT_CONSTRAINTS)
        return;
    g = expr_facing(e->pool, g, p->index.direction);
    char *function = expr_text(g, &(expr_names){"x", p->param_names});
    constraint c = {.label = memory_format("index %d", ++e->rows),
                    .quantity = {.kind = QUANTITY_MEAN,
                                 .argument = g,
                                 .text = memory_format("E[%s]", function),
                                 .at = p->index.at},
                    .high = expr_integer(e->pool, 0),
                    .index_link = e->adds_optional_rows ? link / 4 : link,
                    .is_optional = e->adds_optional_rows,
                    .text = memory_format("E[%s] <= 0", function),
                    .at = p->index.at};
    APPEND(p->constraints, p->constraint_count, c);
    free(function);
}

/* The links fall by this from step to step. The other rows get so much less that the sum of all,
 * with the mass, stays positive. */
static double link_step(const expansion *e)
{
    return 0.5 / e->ratios.count;
}

static void add_steps(expansion *e)
{
    const expr **ratios = e->ratios.items;
    for (int i = 1; i < e->ratios.count; i++)
        add_row(e,
                expr_sub(e->pool, scaled_tail(e, ratios[i], EXPR_NONNEGATIVE),
                         scaled_tail(e, ratios[i - 1], EXPR_POSITIVE)),
                link_step(e) * (e->ratios.count - i));
}

/* From the base to s in one step. It is 0 unless s lies past the base. */
static void add_moving_step(expansion *e, const expr *s)
{
    expr_pool *pool = e->pool;
    const expr *one = expr_integer(pool, 1);
    const expr *ratio = expr_apply(pool, EXPR_MAX, expr_div(pool, s, e->base), one);
    const expr *far = expr_mul(pool, weight(e, ratio),
                               expr_call(pool, EXPR_NONNEGATIVE, expr_sub(pool, expr_x(pool), s)));
    add_row(e, expr_mul(pool, scaled_tail(e, one, EXPR_POSITIVE), expr_sub(pool, far, one)),
            link_step(e) / 4);
}

/* Integrating the index from t = ratio b on gives, for 0 < power < alpha,
 *     (alpha - power) E[max((x/t)^power - 1, 0)] <= power P(x > t).
 * At any other alpha or power the left side is taken as 0. */
static void add_closure(expansion *e, const expr *ratio, const expr *power)
{
    expr_pool *pool = e->pool;
    const expr *one = expr_integer(pool, 1);
    const expr *room =
        expr_apply(pool, EXPR_MAX, expr_sub(pool, expr_div(pool, e->alpha, power), one),
                   expr_integer(pool, 0));
    if (e->adds_optional_rows) /* whose power a param may make 0 */
        room = expr_mul(pool, expr_call(pool, EXPR_POSITIVE, power), room);
    const expr *excess =
        expr_sub(pool, expr_pow(pool, expr_div(pool, relative_x(e), ratio), power), one);
    add_row(e,
            expr_mul(pool, scaled_tail(e, ratio, EXPR_POSITIVE),
                     expr_sub(pool, expr_mul(pool, room, excess), one)),
            link_step(e) / 4);
}

/* The power of one factor, in a form that needs a value only where the other factor leaves it
 * switched on. NULL if that depends on x. */
static const expr *behind_switches(expansion *e, const expr *power, const expr *other)
{
    if (!power || symbols_keep_finite(e->symbols, power))
        return power;
    if (other->kind == EXPR_MUL)
        return behind_switches(e, behind_switches(e, power, other->left), other->right);
    if (other->has_switch)
        return NULL;
    return expr_is_indicator(other) ? expr_mul(e->pool, other, power) : power;
}

/* The highest power of x in g, as it is written; NULL if it has other functions of x. Clears
 * `is_rational` at an exponent that is no rational number. */
static const expr *written_power(expansion *e, const expr *g, bool *is_rational)
{
    expr_pool *pool = e->pool;
    if (!g->has_x || g->kind == EXPR_POSITIVE || g->kind == EXPR_NONNEGATIVE)
        return expr_integer(pool, 0);
    if (g->kind == EXPR_X)
        return expr_integer(pool, 1);
    const expr *left = written_power(e, g->left, is_rational);
    if (g->kind == EXPR_ABS || !left)
        return left;
    if (g->kind == EXPR_POW) {
        *is_rational &= g->right->kind == EXPR_NUMBER;
        return g->right->has_x ? NULL : expr_mul(pool, left, g->right);
    }
    const expr *right = g->right ? written_power(e, g->right, is_rational) : NULL;
    if (right && g->kind == EXPR_MUL) {
        left = behind_switches(e, left, g->right);
        right = behind_switches(e, right, g->left);
    }
    if (!left || !right)
        return NULL;
    return expr_apply(pool, g->kind == EXPR_MUL ? EXPR_ADD : EXPR_MAX, left, right);
}

/* The t of I(x > t) or I(x >= t), counted outward; NULL for any other function. */
static const expr *start_of_tail(expansion *e, const expr *g)
{
    if (g->kind != EXPR_POSITIVE && g->kind != EXPR_NONNEGATIVE)
        return NULL;
    const expr *excess = expr_facing(e->pool, g->left, e->problem->index.direction);
    const expr *t = jump_of(e->pool, g->left) ? expr_sub(e->pool, expr_x(e->pool), excess) : NULL;
    t = t ? expr_simplify(e->pool, t) : NULL;
    return t && !t->has_x ? t : NULL;
}

/* The least bound on P(x > b) that a constraint states outright. Only one may have params. */
static const expr *most_past_base(expansion *e)
{
    problem *p = e->problem;
    const expr *most = expr_integer(e->pool, 1);
    const expr *beyond = outward(p, p->index.beyond ? p->index.beyond : p->threshold);
    for (const constraint *c = p->constraints; c->index_link == 0; c++) {
        if (c->quantity.kind != QUANTITY_MEAN || !c->high ||
            (c->high->has_param && most->has_param))
            continue;
        const expr *t = start_of_tail(e, c->quantity.argument);
        if (expr_is(c->quantity.argument, 1) ||
            (t && (scalar_at_most(e->pool, t, beyond) || scalar_at_most(e->pool, t, e->base))))
            most = expr_apply(e->pool, EXPR_MIN, most, c->high);
    }
    return most;
}

/* The knots end, but a VaR may lie anywhere. This steps to the quantile of the heaviest Pareto
 * tail, and on until what is left falls short of the level's chance by the margin. */
static void add_quantile_step(expansion *e, const expr *margin)
{
    expr_pool *pool = e->pool;
    const expr *one = expr_integer(pool, 1), *level = e->problem->objective.argument;
    const expr *chance = e->problem->sense > 0 ? expr_sub(pool, one, level) : level;
    const expr *fall =
        expr_mul(pool, expr_add(pool, one, margin), expr_div(pool, most_past_base(e), chance));
    /* Where there is no chance, the level is the fault to report. */
    fall = expr_mul(pool, expr_call(pool, EXPR_POSITIVE, chance), fall);
    const expr *log_ratio =
        expr_div(pool, expr_call(pool, EXPR_LOG, expr_apply(pool, EXPR_MAX, fall, one)), e->alpha);
    log_ratio = expr_apply(pool, EXPR_MIN, log_ratio, expr_integer(pool, LARGEST_LOG_RATIO));
    if (chance->has_param || scalar_is_positive(pool, chance))
        add_moving_step(e, expr_mul(pool, e->base, expr_call(pool, EXPR_EXP, log_ratio)));
}

static void add_rows_for_objective(expansion *e)
{
    const quantity *objective = &e->problem->objective;
    const expr *one = expr_integer(e->pool, 1), *far = grid_ratio(e, FINE_STEPS);
    bool is_rational = true, is_mean = objective->kind == QUANTITY_MEAN;
    const expr *power = is_mean ? written_power(e, objective->argument, &is_rational) : one;
    bool rises = power && !sign_is_nonpositive(scalar_sign(e->pool, power));
    add_closure(e, far, one);
    if (!power || !is_rational)
        add_closure(e, far, expr_mul(e->pool, expr_fraction(e->pool, 15, 16), e->alpha));
    else if (rises && !expr_is(power, 1))
        add_closure(e, far, power);

    e->adds_optional_rows = true;
    if (rises && !is_rational)
        add_closure(e, far, power);
    /* From the base it is exact for a moment. A layer gains nothing by it. */
    if (rises && is_mean && !(objective->argument->has_switch && expr_is(power, 1)))
        add_closure(e, one, power);
    if (objective->kind == QUANTITY_VAR && e->problem->sense == e->problem->index.direction) {
        /* The first costs no sharpness. Far out, doubles can make use only of the second. */
        const expr *two = expr_integer(e->pool, 2);
        add_quantile_step(e, expr_mul(e->pool, e->alpha, expr_pow_si(e->pool, two, -33)));
        add_quantile_step(e, expr_pow_si(e->pool, two, -16));
    }
}

/* The rows would be false at a value that is not positive. Returns 0, in a form that has no value
 * there, unless a constant or a param's range already rules that out. */
static const expr *demand_positive(problem *p, const expr *value, const char *advice)
{
    expr_pool *pool = &p->pool;
    const expr *zero = expr_integer(pool, 0);
    if (value->kind == EXPR_PARAM && !p->params[value->index].low) {
        p->params[value->index].low = zero;
        return zero;
    }
    if (value->has_param)
        return expr_sub(pool, expr_call(pool, EXPR_LOG, value), expr_call(pool, EXPR_LOG, value));
    if (scalar_check(pool, value, p->index.at) && !scalar_is_positive(pool, value))
        fail(&pool->failure, p->index.at, "%s", advice);
    return zero;
}

/* Nothing is known below the threshold, so the knots start no lower. */
static const expr *first_knot(problem *p)
{
    const expr *b = p->index.beyond;
    if (!b || expr_same(b, p->threshold))
        return outward(p, p->threshold);
    if (p->is_whole)
        return outward(p, b);
    return expr_apply(&p->pool, EXPR_MAX, outward(p, b), outward(p, p->threshold));
}

void add_index_rows(problem *p, const symbol_table *symbols)
{
    expr_pool *pool = &p->pool;
    pool->at = p->index.at;
    p->index.direction = index_direction(p);
    const expr *zero = demand_positive(p, p->index.alpha, "the tail index must be positive");
    zero = expr_add(
        pool, zero,
        demand_positive(p, outward(p, p->index.beyond ? p->index.beyond : p->threshold),
                        p->index.direction < 0
                            ? "the index of a lower tail holds beyond a negative point, by default "
                              "the threshold; give one, as in 'index >= 2 beyond -10'"
                            : "a tail index holds beyond a positive point, by default the "
                              "threshold; give one, as in 'index >= 2 beyond 10'"));
    if (pool->failure.failed)
        return;
    expansion e = {p,
                   pool,
                   p->index.alpha,
                   first_knot(p),
                   .steps_per_octave = steps_per_octave(p),
                   .symbols = symbols};
    if (e.alpha->has_param) /* any lower index holds too, and keeps the weights within doubles */
        e.alpha = expr_apply(pool, EXPR_MIN, e.alpha, expr_integer(pool, 4L * e.steps_per_octave));
    int own = p->constraint_count;
    add_grid(&e);
    add_jumps(&e, p->objective.argument, true);
    for (int i = 0; i < own; i++)
        add_jumps(&e, p->constraints[i].quantity.argument, false);
    add_steps(&e);
    for (int i = 0; i < e.moving.count; i++)
        add_moving_step(&e, e.moving.items[i]);
    add_rows_for_objective(&e);
    p->constraints[own].high = zero;
    if (p->constraint_count > LIMIT_CONSTRAINTS)
        fail(&pool->failure, p->index.at,
             "with the %d rows of this index, there are more constraints than the limit of %d",
             e.rows, LIMIT_CONSTRAINTS);
    free(e.ratios.items);
    free(e.moving.items);
}
