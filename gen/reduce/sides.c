/* The rows on each side of the threshold. */
#include "reduce/sides.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "reduce/divergence.h"
#include "reduce/domain.h"
#include "reduce/exclusions.h"

#include <limits.h>
#include <stdlib.h>

void reduction_face(reduction *r, int side)
{
    tail_side *old = &r->sides[r->faced];
    old->excluded = r->excluded;
    old->used_floor = r->splitter.used_floor;
    const tail_side *own = &r->sides[r->faced = side];
    r->direction = own->direction;
    r->threshold = r->splitter.threshold = own->threshold;
    r->rows = own->rows;
    r->excluded = own->excluded;
    r->splitter.floor = own->floor;
    r->splitter.used_floor = own->used_floor;
    r->pool.is_mirrored = own->direction < 0;
}

reduction reduction_view(const reduction *r, int side)
{
    reduction view = *r;
    reduction_face(&view, side);
    return view;
}

bool reduction_used_floor(const reduction *r)
{
    return r->splitter.used_floor || r->sides[!r->faced].used_floor;
}

const expr *facing(reduction *r, const expr *x)
{
    return r->direction < 0 ? expr_simplify(&r->pool, expr_neg(&r->pool, x)) : x;
}

signum order_for_now(reduction *r, const expr *a, const expr *b)
{
    signum order = scalar_compare(&r->pool, a, b);
    return a->has_param || b->has_param ? order : sign_of(sign_demand(&r->pool, order));
}

bool is_piecewise_polynomial(const expr *g)
{
    if (!g || !g->has_x)
        return true;
    bool is_plain = g->kind == EXPR_POW ? expr_is_count(g->right, ULONG_MAX)
                                        : g->kind < EXPR_POW || g->kind >= EXPR_ABS;
    return is_plain && is_piecewise_polynomial(g->left) && is_piecewise_polynomial(g->right);
}

static const expr *at_params(reduction *r, const expr *e)
{
    e = unlimited_substitute(&r->pool, e, r->values);
    return e ? e : expr_integer(&r->pool, 0);
}

/* A function need not be defined outside the support, nor have a limit there. */
static const expr *confined(reduction *r, const expr *g)
{
    if (!r->problem->is_whole || is_piecewise_polynomial(g))
        return g;
    return expr_mul(&r->pool, at_params(r, problem_inside(&r->pool, r->problem)), g);
}

/* As without a shape: a formula that fails there has its limit for a value. NULL if it has none.
 * That is the limit from above (1) or below (-1), or for 0 from the side that the formula names. */
static const expr *value_at_point(reduction *r, const expr *g, const expr *x, int side)
{
    g = expr_facing(&r->pool, g, side);
    x = side < 0 ? expr_neg(&r->pool, x) : x;
    splitter s = {.pool = &r->pool,
                  .keeps_points = true,
                  .checks_domain = true,
                  .threshold = x,
                  .has_other_side = side == 0};
    cell point = cell_from(&r->pool, x);
    cell_list cells = {0};
    point.high = point.low;
    cells_of(&s, g, point, &cells);
    const expr *value = cells.count > 0 ? cells.items[0].value : expr_integer(&r->pool, 0);
    free(cells.items);
    return value->has_x ? NULL : value;
}

/* A mode at an end of the support takes limits from inside. Where params decide if it is there, and
 * that would change the value, the cell is unknown. In g, the mode is at x. */
static const expr *value_at_mode(reduction *r, const expr *g, const expr *x, cell mode)
{
    expr_pool *pool = &r->pool;
    for (int end = 0; end < 2; end++)
        if (r->ends[end] && scalar_equal(pool, r->ends[end], r->origin))
            return value_at_point(r, g, x, 1 - 2 * end);
    const expr *value = value_at_point(r, g, x, 0);
    for (int end = 0; end < 2 && r->splitter.excluded && !pool->failure.failed; end++) {
        const expr *room = r->ends[end] ? expr_sub(pool, r->ends[end], r->origin) : NULL;
        if (!room || !room->has_param)
            continue;
        const expr *inner = value_at_point(r, g, x, 1 - 2 * end);
        bool is_same = value && inner ? scalar_equal(pool, value, inner) : value == inner;
        is_same &= !pool->failure.failed;
        pool->failure = (failure){0};
        mode.enabled = expr_call(pool, EXPR_NONNEGATIVE, end ? expr_neg(pool, room) : room);
        if (!is_same)
            exclude_unknown(&r->splitter, mode, g);
    }
    return value;
}

static const expr *unless(expr_pool *pool, const expr *indicator)
{
    return expr_call(pool, EXPR_POSITIVE, expr_sub(pool, expr_integer(pool, 1), indicator));
}

/* The indicator that a formula in the params alone has a value. */
static const expr *is_defined(reduction *r, const expr *value, cell point)
{
    exclusions failures = {0};
    splitter s = r->splitter;
    s.excluded = &failures;
    exclude_undefined(&s, point, value, false);
    const expr *all = expr_integer(&r->pool, 1);
    for (int i = 0; i < failures.undefined.count; i++)
        all = expr_mul(&r->pool, all, unless(&r->pool, failures.undefined.items[i].enabled));
    for (int i = 0; i < failures.unknown.count; i++)
        all = expr_mul(&r->pool, all, unless(&r->pool, failures.unknown.items[i].enabled));
    free(failures.undefined.items);
    free(failures.unknown.items);
    return all;
}

/* Params at which the formula fails at the mode alone are not bad. If g diverges there, the mode
 * takes no mass. Otherwise it may have a limit, which is not known. */
static const expr *formula_at_mode(reduction *r, row *w, const expr *g, cell mode)
{
    expr_pool *pool = &r->pool;
    const expr *value = expr_substitute(pool, g, r->threshold, NULL);
    const expr *has_value = is_defined(r, value, mode);
    w->diverges = diverges_at(pool, g, r->threshold);
    mode.enabled = expr_mul(pool, unless(pool, w->diverges), unless(pool, has_value));
    if (expr_is(mode.enabled, 1))
        refuse_param(&r->splitter, g, "in a function whose formula fails at the mode");
    exclude_unknown(&r->splitter, mode, g);
    return expr_is(has_value, 0) ? has_value : expr_mul(pool, has_value, value);
}

static void split_at_mode(reduction *r, row *w, const expr *g)
{
    expr_pool *pool = &r->pool;
    cell point = cell_from(pool, r->threshold);
    point.high = point.low;
    g = unlimited_function(&r->splitter, r->unlimited, g, point);
    const expr *moved = expr_add(pool, expr_x(pool), r->threshold), *value;
    if (!g->has_param && !r->threshold->has_param) {
        value = value_at_mode(r, g, r->threshold, point);
    } else if (!is_piecewise_polynomial(g) &&
               !(moved = expr_simplify(pool, expr_substitute(pool, g, moved, NULL)))->has_param) {
        value = value_at_mode(r, moved, expr_integer(pool, 0), point);
    } else {
        value = formula_at_mode(r, w, g, point);
    }
    w->no_value_at_threshold = !value;
    cell_append(&r->splitter, &w->cells, point, value ? value : expr_integer(pool, 0));
}

static void split_function(reduction *r, row *w)
{
    const expr *g = expr_facing(&r->pool, confined(r, w->function), r->direction);
    unlimited_cells(&r->splitter, r->unlimited, g, cell_from(&r->pool, r->threshold), &w->cells);
    for (int i = 0; i < w->cells.count; i++)
        expr_simplify(&r->pool, w->cells.items[i].value); /* meets the limits on size here */
    if (r->order == 0 && r->splitter.checks_domain && !r->pool.failure.failed)
        w->no_value_at_threshold = domain_lacks_value_at(
            &r->pool, w->cells.items[0].value, r->threshold, w->cells.items[0].from_below ? -1 : 1);
}

/* At a mode, the density is that just above it. */
static void place_density(reduction *r, row *w)
{
    const expr *point = facing(r, w->density_at);
    w->enabled = expr_integer(&r->pool, 1);
    w->point = r->direction != 0 ? point : NULL;
    if (!r->problem->has_mode || r->direction == 0)
        return;
    signum order = order_for_now(r, point, r->threshold);
    if (r->direction > 0 ? sign_is_negative(order) : sign_is_nonpositive(order))
        w->point = NULL;
    else if (r->direction > 0 ? !sign_is_nonnegative(order) : !sign_is_positive(order))
        w->enabled = expr_call(&r->pool, r->direction > 0 ? EXPR_NONNEGATIVE : EXPR_POSITIVE,
                               expr_sub(&r->pool, point, r->threshold));
}

/* A concrete reduction may still have the moving cut of VaR and ES for a param. */
void split_row(reduction *r, row *w)
{
    bool checks_domain = r->splitter.checks_domain;
    r->splitter.checks_domain &= !w->function || !w->function->has_param;
    r->pool.at = w->at;
    w->direction = r->direction;
    w->cells = (cell_list){0};
    w->no_value_at_threshold = false;
    w->diverges = NULL;
    if (w->density_at)
        place_density(r, w);
    else if (r->direction == 0)
        split_at_mode(r, w, w->function);
    else
        split_function(r, w);
    r->splitter.checks_domain = checks_domain;
    if (r->pool.failure.failed && r->pool.failure.at.line == 0)
        r->pool.failure.at = w->at;
}

static size_t row_room(const reduction *r)
{
    return (size_t)r->problem->constraint_count + 3;
}

static void face_new_side(reduction *r, int side, int direction)
{
    tail_side *own = &r->sides[side];
    own->direction = r->direction = direction;
    own->threshold = facing(r, r->pivot);
    own->rows = own->rows ? own->rows : memory_zeroed(row_room(r), sizeof(row));
    r->side_count = side + 1;
    reduction_face(r, side);
}

void start_first_side(reduction *r, int direction)
{
    face_new_side(r, 0, direction);
}

/* Without a shape, the point where two sides part belongs to the upper one. */
static void split_outside(reduction *r)
{
    expr_pool *pool = &r->pool;
    row *w = &r->sides[r->faced].outside;
    if (!r->problem->is_whole && r->pivot == r->origin)
        return;
    *w = (row){.function = at_params(r, problem_outside(pool, r->problem)),
               .at = r->problem->threshold_at};
    if (r->faced == LOWER_SIDE && r->order == 0)
        w->function =
            expr_add(pool, w->function,
                     expr_call(pool, EXPR_NONNEGATIVE, expr_sub(pool, expr_x(pool), r->pivot)));
    split_row(r, w);
}

static void add_side(reduction *r, int side, int direction)
{
    face_new_side(r, side, direction);
    for (int j = 0; j <= r->row_count && !r->pool.failure.failed; j++) {
        r->rows[j] = r->sides[0].rows[j];
        split_row(r, &r->rows[j]);
    }
    split_outside(r);
    reduction_face(r, 0);
}

void finish_sides(reduction *r)
{
    split_outside(r);
    if (r->problem->direction == 0)
        add_side(r, LOWER_SIDE, -1);
    if (r->problem->has_mode)
        add_side(r, MODE_SIDE, 0);
}

static void clear_cells(reduction *r, tail_side *own)
{
    for (size_t j = 0; own->rows && j < row_room(r); j++) {
        free(own->rows[j].cells.items);
        own->rows[j].cells = (cell_list){0};
    }
    free(own->outside.cells.items);
    own->outside = (row){0};
}

/* The objective of VaR or ES, with its moving cut counted from the pivot. */
static const expr *recounted(reduction *r, const expr *g)
{
    expr_pool *pool = &r->pool;
    int cut = r->problem->param_count;
    const expr **values = memory_zeroed((size_t)cut + 1, sizeof(const expr *));
    values[cut] = expr_add(
        pool, expr_param(pool, cut),
        expr_mul(pool, expr_integer(pool, r->problem->sense), expr_sub(pool, r->pivot, r->origin)));
    g = expr_substitute(pool, g, NULL, values);
    free(values);
    return g;
}

bool reduction_part(reduction *r, const expr *pivot)
{
    for (int k = 0; k < r->side_count; k++)
        clear_cells(r, &r->sides[k]);
    r->pivot = pivot;
    r->sides[UPPER_SIDE].floor = r->sides[LOWER_SIDE].floor = expr_integer(&r->pool, 0);
    r->rows[r->mass_row].function = expr_integer(&r->pool, 1);
    if (r->level)
        r->rows[r->row_count].function = recounted(r, r->rows[r->row_count].function);
    add_side(r, UPPER_SIDE, 1);
    add_side(r, LOWER_SIDE, -1);
    return !r->pool.failure.failed;
}

const expr *risk_origin(reduction *r)
{
    return expr_mul(&r->pool, expr_integer(&r->pool, r->problem->sense), r->origin);
}

const expr *risk_floor(reduction *r)
{
    const expr *end = r->ends[r->problem->sense < 0];
    return end ? expr_mul(&r->pool, expr_integer(&r->pool, r->problem->sense), end) : NULL;
}

void sides_clear(reduction *r)
{
    reduction_face(r, 0);
    for (tail_side *own = r->sides; own < r->sides + MOST_SIDES; own++) {
        clear_cells(r, own);
        free(own->rows);
        free(own->excluded.undefined.items);
        free(own->excluded.unknown.items);
    }
}
