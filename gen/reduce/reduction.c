#include "reduce/reduction.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "reduce/exclusions.h"
#include "reduce/sides.h"

#include <stdlib.h>

/* With the params' values. NULL if that makes it the infinity of this side, which may be 0. */
static const expr *bound_formula(reduction *r, const expr *e, int side, place at)
{
    e = unlimited_substitute(&r->pool, e, r->values);
    if (e && (infinity_sign(e) == 0 || infinity_sign(e) == side))
        return infinity_sign(e) ? NULL : e;
    fail(&r->pool.failure, at, "this has no meaning when all of these params are infinite");
    return expr_integer(&r->pool, 0);
}

static const expr *bound_side(reduction *r, const expr *e, int side, place at)
{
    r->pool.at = at;
    e = e ? bound_formula(r, e, side, at) : NULL;
    if (!e)
        return NULL;
    if (!e->has_param) {
        e = scalar_check(&r->pool, e, at) ? scalar_settled(&r->pool, e) : NULL;
        return e ? expr_simplify(&r->pool, e) : expr_integer(&r->pool, 0);
    }
    const expr *value = expr_simplify(&r->pool, e);
    cell tail = cell_from(&r->pool, r->threshold ? r->threshold : value);
    exclude_undefined(&r->splitter, tail, unlimited_held(&r->pool, r->unlimited, e), false);
    return mentions_unlimited(r->unlimited, e)
               ? unlimited_number(&r->splitter, r->unlimited, e, side, tail)
               : value;
}

static const expr *bound_number(reduction *r, const expr *e, place at)
{
    return bound_side(r, e, 0, at);
}

/* g is a function of the user's x. */
static void set_function(reduction *r, row *w, const expr *g)
{
    w->function = g;
    split_row(r, w);
}

/* False if `less` is certain not to lie below `more`, or with `or_equal` at it. Params that may
 * bring that about are bad. */
static bool may_be_ordered(reduction *r, const expr *less, const expr *more, bool or_equal)
{
    if (!less || !more)
        return true;
    signum order = order_for_now(r, less, more);
    if (or_equal ? sign_is_positive(order) : sign_is_nonnegative(order))
        return false;
    if ((or_equal ? sign_is_nonpositive(order) : sign_is_negative(order)) || !r->splitter.excluded)
        return true;
    cell bad = cell_from(&r->pool, r->threshold);
    const expr *excess = expr_sub(&r->pool, less, more);
    bad.enabled = expr_call(&r->pool, or_equal ? EXPR_POSITIVE : EXPR_NONNEGATIVE, excess);
    cell_append(&r->splitter, &r->splitter.excluded->undefined, bad, excess);
    return true;
}

/* A density is the limit from the side away from the threshold, so at the far end it would be 0. */
static void set_density(reduction *r, row *w, const quantity *q)
{
    const problem *p = r->problem;
    const expr *t = w->density_at = bound_number(r, q->argument, q->at);
    w->derivative = q->derivative;
    split_row(r, w);
    if (p->is_whole &&
        !(may_be_ordered(r, r->ends[0], t,
                         p->direction > 0 ||
                             (p->has_mode && scalar_equal(&r->pool, t, r->origin))) &&
          may_be_ordered(r, t, r->ends[1], p->direction < 0)))
        fail(&r->pool.failure, q->at,
             "the density is modelled only inside the support, and at the end that its shape "
             "starts from; move the point");
    if (!p->has_mode && sign_is_negative(order_for_now(r, w->point, r->threshold)))
        fail(&r->pool.failure, q->at,
             "the density is modelled only on the tail, and this point lies %s its threshold%s",
             expr_users_way(&r->pool, -1),
             w->point->has_param ? ""
             : r->direction < 0  ? "; move the point, or raise the threshold"
                                 : "; move the point, or lower the threshold");
}

static bool is_mass(reduction *r, const row *w)
{
    if (r->problem->is_whole || w->point || w->cells.count != 1)
        return false;
    const cell *c = &w->cells.items[0];
    return c->high.count == 0 && c->low.count == 1 && expr_is(c->enabled, 1) &&
           (c->low.items[0].closed || r->order > 0) &&
           scalar_equal(&r->pool, c->low.items[0].at, r->threshold) &&
           expr_is(expr_simplify(&r->pool, c->value), 1);
}

static void add_constraint(reduction *r, const constraint *c)
{
    row *w = &r->rows[r->row_count];
    *w = (row){.label = c->label,
               .source = c,
               .quantity = &c->quantity,
               .infinite = c->infinite,
               .at = c->quantity.at};
    w->low = bound_side(r, c->low, c->high == c->low ? 0 : -1, c->at);
    w->high = c->high == c->low ? w->low : bound_side(r, c->high, 1, c->at);
    if (c->quantity.kind == QUANTITY_DENSITY)
        set_density(r, w, &c->quantity);
    else
        set_function(r, w, bound_formula(r, c->quantity.argument, 0, w->at));
    if (r->mass_row < 0 && w->high && is_mass(r, w))
        r->mass_row = r->row_count;
    r->row_count++;
}

/* P(x >= a) <= 1 always holds. It joins the file's own bound on the mass, if there is one. A whole
 * distribution has a row of its own, which is an equality. */
static void limit_mass(reduction *r)
{
    const expr *one = expr_integer(&r->pool, 1);
    if (r->mass_row < 0) {
        r->mass_row = r->row_count++;
        r->rows[r->mass_row] = (row){.label = "total mass",
                                     .low = r->problem->is_whole ? one : NULL,
                                     .high = one,
                                     .at = r->problem->threshold_at};
        set_function(r, &r->rows[r->mass_row], one);
    }
    row *mass = &r->rows[r->mass_row];
    r->mass_bound = mass->high;
    if (mass->high != one)
        mass->high = expr_simplify(&r->pool, expr_apply(&r->pool, EXPR_MIN, mass->high, one));
}

static void set_level(reduction *r, const quantity *q)
{
    expr_pool *pool = &r->pool;
    const expr *one = expr_integer(pool, 1);
    r->level = bound_number(r, q->argument, q->at);
    if (sign_is_nonpositive(order_for_now(r, r->level, expr_integer(pool, 0))) ||
        sign_is_nonnegative(order_for_now(r, r->level, one)))
        fail(&pool->failure, q->at, "the level must lie strictly between 0 and 1, as %s does",
             r->problem->sense > 0 ? "0.995" : "0.005");
    if (r->problem->sense > 0)
        return;
    if (q->kind == QUANTITY_ES && !may_be_ordered(r, r->level, expr_fraction(pool, 1, 2), false))
        fail(&pool->failure, q->at,
             "minimize ES(p) is the least mean of the lowest share p, so p must be below 1/2; "
             "write 0.01 for the lowest 1%%. The best case of the upper ES is outside the method");
    r->level = expr_simplify(pool, expr_sub(pool, one, r->level));
}

static void set_objective(reduction *r, binding b)
{
    expr_pool *pool = &r->pool;
    const problem *p = r->problem;
    const quantity *q = &p->objective;
    const expr *g;
    pool->at = q->at;
    if (q->kind == QUANTITY_MEAN) {
        g = bound_formula(r, q->argument, 0, q->at);
        g = expr_mul(pool, expr_integer(pool, p->sense), g);
        if (p->offset)
            r->offset =
                bound_number(r, expr_mul(pool, expr_integer(pool, p->sense), p->offset), q->at);
    } else {
        set_level(r, q);
        const expr *cut = expr_add(pool, risk_origin(r),
                                   b.risk_cut ? b.risk_cut : expr_param(pool, p->param_count));
        const expr *excess = expr_sub(pool, expr_facing(pool, expr_x(pool), p->sense), cut);
        g = expr_call(pool, EXPR_POSITIVE, excess);
        if (b.watch_risk_cut) {
            r->rows[r->row_count] = (row){.label = "P(x > t)", .at = q->at};
            set_function(r, &r->rows[r->row_count++], g);
        }
        if (q->kind == QUANTITY_ES)
            g = expr_mul(pool, g, excess);
    }
    row *w = &r->rows[r->row_count];
    *w = (row){.label = "objective", .quantity = q, .at = q->at};
    set_function(r, w, g);
}

/* The highest derivative of F that is bounded at the threshold. */
static int default_weight(reduction *r)
{
    int weight = 0;
    for (int j = 0; j < r->row_count; j++) {
        const row *w = &r->rows[j];
        if (w->point && w->derivative >= weight && scalar_equal(&r->pool, w->point, r->threshold))
            weight = w->derivative + 1;
    }
    return weight;
}

static void start(reduction *r, const problem *p)
{
    *r = (reduction){.problem = p, .order = p->order, .mass_row = -1};
    r->values = memory_zeroed((size_t)p->param_count + 1, sizeof(const expr *));
    r->pool.param_signs = r->param_signs = memory_zeroed((size_t)p->param_count + 1, sizeof(int));
    r->splitter = (splitter){.pool = &r->pool,
                             .keeps_points = p->order == 0,
                             .has_other_side = p->direction == 0,
                             .names = p->param_names};
}

static void set_extent(reduction *r)
{
    const problem *p = r->problem;
    r->pivot = r->origin = bound_number(r, p->threshold, p->threshold_at);
    start_first_side(r, p->direction < 0 ? -1 : 1);
    for (int end = 0; end < 2; end++)
        r->ends[end] = p->ends[end].at == p->threshold
                           ? r->origin
                           : bound_side(r, p->ends[end].at, 2 * end - 1, p->threshold_at);
    if (p->has_mode && !(may_be_ordered(r, r->ends[0], r->origin, true) &&
                         may_be_ordered(r, r->origin, r->ends[1], true)))
        fail(&r->pool.failure, p->threshold_at, "the mode must lie in the support");
}

static bool build_rows(reduction *r, binding b)
{
    const problem *p = r->problem;
    if (problem_needs_data(p))
        return fail(&r->pool.failure, NOWHERE,
                    "this problem takes numbers from data: give --data FILE");
    set_extent(r);
    for (int i = 0; i < p->constraint_count && !r->pool.failure.failed; i++)
        add_constraint(r, &p->constraints[i]);
    if (r->pool.failure.failed)
        return false;
    limit_mass(r);
    set_objective(r, b);
    finish_sides(r);
    r->weight = p->weight >= 0 ? p->weight : default_weight(r);
    return !r->pool.failure.failed;
}

bool reduce_concrete(reduction *r, const problem *p, binding b)
{
    start(r, p);
    r->splitter.checks_domain = true;
    return (problem_needs_data(p) || bind_params(&r->pool, p, b.values, r->values)) &&
           build_rows(r, b);
}

bool reduce_symbolic(reduction *r, const problem *p, const expr *floor)
{
    return reduce_symbolic_within(r, p, floor, floor);
}

bool reduce_symbolic_within(reduction *r, const problem *p, const expr *floor, const expr *ceiling)
{
    start(r, p);
    r->sides[UPPER_SIDE].floor = floor;
    r->sides[LOWER_SIDE].floor = expr_neg(&r->pool, ceiling);
    r->splitter.excluded = &r->excluded;
    r->splitter.searches = &r->searches;
    for (int i = 0; i < p->param_count; i++)
        r->param_signs[i] = sign_from_range(&r->pool, &p->params[i]);
    infinities *allowed = memory_zeroed((size_t)p->param_count, sizeof *allowed);
    for (int i = 0; i < p->param_count; i++)
        allowed[i] =
            (infinities){{may_be_infinite(p, i, -1, NULL), may_be_infinite(p, i, 1, NULL)}};
    r->unlimited = (unlimited_params){allowed, p->param_count};
    return build_rows(r, (binding){0});
}

void reduction_clear(reduction *r)
{
    sides_clear(r);
    free(r->searches.items);
    free(r->values);
    free(r->param_signs);
    free(r->unlimited.allowed);
    expr_pool_clear(&r->pool);
    *r = (reduction){0};
}

bool bounds_may_open(const reduction *r)
{
    bool may = false;
    for (int j = 0; j < r->row_count; j++)
        may |= mentions_unlimited(r->unlimited, r->rows[j].low) ||
               mentions_unlimited(r->unlimited, r->rows[j].high);
    return may;
}

bool objective_reaches_outside(const problem *p, const expr *const *values)
{
    const quantity *q = &p->objective;
    if (q->kind != QUANTITY_MEAN || p->is_whole)
        return false;
    expr_pool pool = {0};
    splitter s = {.pool = &pool, .checks_domain = false, .names = p->param_names};
    const expr *threshold = expr_mul(&pool, expr_integer(&pool, p->direction),
                                     expr_substitute(&pool, p->threshold, NULL, values));
    cell outside = cell_from(&pool, expr_sub(&pool, threshold, expr_double(&pool, 1e30)));
    cell_list cells = {0};
    cell_restrict(&s, &outside, (edge){threshold, false}, false);
    const expr *g = unlimited_substitute(&pool, q->argument, values);
    if (g && !infinity_sign(g))
        cells_of(&s, expr_facing(&pool, g, p->direction), outside, &cells);
    bool reaches = cells.count > 0 || pool.failure.failed;
    free(cells.items);
    expr_pool_clear(&pool);
    return reaches;
}
