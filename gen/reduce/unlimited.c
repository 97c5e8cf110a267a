#include "reduce/unlimited.h"

#include "algebra/fold.h"
#include "algebra/scalar.h"
#include "base/memory.h"

#include <stdlib.h>

/* Each doubles the cells of the term. */
enum { MOST_IN_A_TERM = 6 };

/* Of an operation with an operand that is infinite. */
static const expr *infinite_result(expr_pool *pool, expr_kind kind, const expr *a, const expr *b)
{
    int first = infinity_sign(a), second = infinity_sign(b), sign = first ? first : second;
    const expr *other = first ? b : a;
    signum scale = other && !other->has_x ? scalar_sign(pool, other) : SIGN_UNKNOWN;
    switch (kind) {
    case EXPR_ADD:
        return first * second < 0 ? NULL : infinity_of(sign);
    case EXPR_MUL:
        return sign_is_nonzero(scale) && sign_is_known(scale)
                   ? infinity_of(sign_is_positive(scale) ? sign : -sign)
                   : NULL;
    case EXPR_POW:
        return first > 0 && sign_is_positive(scale) ? a : NULL;
    case EXPR_EXP:
    case EXPR_LOG:
        return sign > 0 ? a : NULL;
    case EXPR_MIN:
    case EXPR_MAX:
        return (sign > 0) == (kind == EXPR_MAX) ? infinity_of(sign) : other;
    case EXPR_POSITIVE:
    case EXPR_NONNEGATIVE:
        return expr_call(pool, kind, expr_integer(pool, sign));
    default:
        return NULL;
    }
}

const expr *unlimited_substitute(expr_pool *pool, const expr *e, const expr *const *values)
{
    if (!e->has_param || e->kind == EXPR_PARAM)
        return expr_substitute(pool, e, NULL, values);
    const expr *left = unlimited_substitute(pool, e->left, values);
    const expr *right = e->right ? unlimited_substitute(pool, e->right, values) : NULL;
    bool is_defined = left && (right || !e->right);
    bool is_finite = is_defined && !infinity_sign(left) && !infinity_sign(right);
    place outer = pool->at;
    pool->at = e->at;
    const expr *result = NULL;
    if (is_finite)
        result = expr_apply(pool, e->kind, left, right);
    else if (e->kind == EXPR_MUL && (fold_is_switched_off(left) || fold_is_switched_off(right)))
        result = fold_is_switched_off(left) ? left : right;
    else if (is_defined)
        result = infinite_result(pool, e->kind, left, right);
    pool->at = outer;
    return result;
}

/* Whether it is finite, or the infinity that leaves that side open. */
static bool fits(const expr *value, int side)
{
    return value && (infinity_sign(value) == 0 || infinity_sign(value) == side);
}

static bool stays_fit(expr_pool *pool, const expr *e, const expr *const *values, int side)
{
    return !e || fits(unlimited_substitute(pool, e, values), side);
}

const place *unlimited_fault(expr_pool *pool, const problem *p, int index, int sign)
{
    const expr **values = memory_zeroed((size_t)p->param_count, sizeof(const expr *));
    values[index] = infinity_of(sign);
    const place *at = !stays_fit(pool, p->threshold, values, 0)            ? &p->threshold_at
                      : !stays_fit(pool, p->objective.argument, values, 0) ? &p->objective.at
                                                                           : NULL;
    if (!at && !stays_fit(pool, p->offset, values, 0))
        at = &p->objective.at;
    for (int end = 0; !at && end < 2; end++)
        if (!stays_fit(pool, p->ends[end].at, values, 2 * end - 1))
            at = &p->threshold_at;
    for (const constraint *c = p->constraints; !at && c < p->constraints + p->constraint_count; c++)
        if (!stays_fit(pool, c->quantity.argument, values, 0) ||
            !stays_fit(pool, c->low, values, -1) || !stays_fit(pool, c->high, values, 1))
            at = &c->at;
    free(values);
    return at;
}

bool is_unlimited(infinities allowed)
{
    return allowed.sides[0] || allowed.sides[1];
}

/* The first from index `from` on; else their count. */
static int next_unlimited(unlimited_params params, const expr *e, int from)
{
    if (!e || !e->has_param)
        return params.count;
    if (e->kind == EXPR_PARAM)
        return e->index >= from && e->index < params.count && is_unlimited(params.allowed[e->index])
                   ? e->index
                   : params.count;
    int left = next_unlimited(params, e->left, from),
        right = next_unlimited(params, e->right, from);
    return left < right ? left : right;
}

bool mentions_unlimited(unlimited_params params, const expr *e)
{
    return next_unlimited(params, e, 0) < params.count;
}

static const expr *power_of_ten(expr_pool *pool, int sign, int digits)
{
    return expr_mul(pool, expr_integer(pool, sign),
                    expr_pow_si(pool, expr_integer(pool, 10), digits));
}

static const expr *held_param(expr_pool *pool, unlimited_params params, int index)
{
    const expr *held = expr_param(pool, index);
    for (int sign = -1; sign <= 1; sign += 2)
        if (params.allowed[index].sides[sign > 0])
            held = expr_apply(pool, sign > 0 ? EXPR_MIN : EXPR_MAX, held,
                              power_of_ten(pool, sign, UNLIMITED_DIGITS + 1));
    return held;
}

const expr *unlimited_held(expr_pool *pool, unlimited_params params, const expr *e)
{
    if (!mentions_unlimited(params, e))
        return e;
    if (e->kind == EXPR_PARAM)
        return held_param(pool, params, e->index);
    return expr_apply(pool, e->kind, unlimited_held(pool, params, e->left),
                      unlimited_held(pool, params, e->right));
}

/* The indicator that the param is that infinity or, for a sign of 0, finite. */
static const expr *is_at(expr_pool *pool, unlimited_params params, int index, int sign)
{
    const expr *held = held_param(pool, params, index);
    const expr *edge_of_range = power_of_ten(pool, 1, UNLIMITED_DIGITS);
    return expr_call(
        pool, EXPR_POSITIVE,
        sign ? expr_sub(pool, expr_mul(pool, expr_integer(pool, sign), held), edge_of_range)
             : expr_sub(pool, edge_of_range, expr_call(pool, EXPR_ABS, held)));
}

/* Appends a cell for each way in which the params of e may be infinite, from index `from` on. Its
 * value is what becomes of e. */
static void add_readings(splitter *s, unlimited_params params, const expr *e, int from, int depth,
                         const expr **values, cell within, cell_list *out)
{
    int index = next_unlimited(params, e, from);
    if (index == params.count) {
        cell_append(s, out, within, unlimited_substitute(s->pool, e, values));
        return;
    }
    if (depth == MOST_IN_A_TERM)
        fail(&s->pool->failure, e->at,
             "a generated solver cannot keep more than %d params that may be infinite in one term; "
             "end some of their ranges with 'inf)'",
             MOST_IN_A_TERM);
    for (int sign = -1; sign <= 1 && !s->pool->failure.failed; sign++) {
        if (sign != 0 && !params.allowed[index].sides[sign > 0])
            continue;
        cell own = within;
        own.enabled = expr_mul(s->pool, within.enabled, is_at(s->pool, params, index, sign));
        values[index] = sign ? infinity_of(sign) : NULL;
        add_readings(s, params, e, index + 1, depth + 1, values, own, out);
    }
    values[index] = NULL;
}

/* Those in which e does not fit the side make the params bad, and are left out. */
static cell_list readings_of(splitter *s, unlimited_params params, const expr *e, int side,
                             cell within)
{
    cell_list all = {0};
    int kept = 0;
    const expr **values = memory_zeroed((size_t)params.count + 1, sizeof(const expr *));
    add_readings(s, params, e, 0, 0, values, within, &all);
    for (int i = 0; i < all.count; i++)
        if (fits(all.items[i].value, side))
            all.items[kept++] = all.items[i];
        else
            cell_append(s, &s->excluded->undefined, all.items[i], e);
    all.count = kept;
    free(values);
    return all;
}

static bool mentions_several(unlimited_params params, const expr *e)
{
    return next_unlimited(params, e, next_unlimited(params, e, 0) + 1) < params.count;
}

static bool is_scaled(unlimited_params params, const expr *e)
{
    return e->kind == EXPR_MUL && !e->left->has_x && !expr_is_indicator(e->left) &&
           !mentions_unlimited(params, e->left);
}

/* A sum is parted only to keep the readings few, since terms may cancel in one, as in
 * x - min(x, limit). */
static void add_term_cells(splitter *s, unlimited_params params, const expr *factor, const expr *e,
                           cell within, cell_list *out)
{
    if (!mentions_unlimited(params, e)) {
        cells_of(s, expr_mul(s->pool, factor, e), within, out);
    } else if (e->kind == EXPR_ADD && mentions_several(params, e)) {
        add_term_cells(s, params, factor, e->left, within, out);
        add_term_cells(s, params, factor, e->right, within, out);
    } else if (is_scaled(params, e)) {
        add_term_cells(s, params, expr_mul(s->pool, factor, e->left), e->right, within, out);
    } else {
        cell_list readings = readings_of(s, params, e, 0, within);
        for (const cell *c = readings.items; c < readings.items + readings.count; c++)
            cells_of(s, expr_mul(s->pool, factor, c->value), *c, out);
        free(readings.items);
    }
}

void unlimited_cells(splitter *s, unlimited_params params, const expr *g, cell within,
                     cell_list *out)
{
    if (mentions_unlimited(params, g))
        add_term_cells(s, params, expr_integer(s->pool, 1), g, within, out);
    else
        cells_of(s, g, within, out);
}

const expr *unlimited_function(splitter *s, unlimited_params params, const expr *g, cell within)
{
    if (!mentions_several(params, g) || !(is_scaled(params, g) || g->kind == EXPR_ADD))
        return unlimited_number(s, params, g, 0, within);
    const expr *left = unlimited_function(s, params, g->left, within);
    return expr_apply(s->pool, g->kind, left, unlimited_function(s, params, g->right, within));
}

const expr *unlimited_number(splitter *s, unlimited_params params, const expr *e, int side,
                             cell tail)
{
    expr_pool *pool = s->pool;
    if (e->kind == EXPR_PARAM || !mentions_unlimited(params, e))
        return unlimited_held(pool, params, e);
    const expr *sum = expr_integer(pool, 0);
    cell_list readings = readings_of(s, params, e, side, tail);
    for (const cell *c = readings.items; c < readings.items + readings.count; c++) {
        const expr *value = infinity_sign(c->value) ? power_of_ten(pool, side, UNLIMITED_DIGITS + 1)
                                                    : unlimited_held(pool, params, c->value);
        sum = expr_add(pool, sum, expr_mul(pool, c->enabled, value));
    }
    free(readings.items);
    return sum;
}
