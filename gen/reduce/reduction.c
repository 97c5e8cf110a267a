#include "reduce/reduction.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "reduce/domain.h"
#include "reduce/exclusions.h"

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

static const expr *facing(reduction *r, const expr *x)
{
    return r->direction < 0 ? expr_simplify(&r->pool, expr_neg(&r->pool, x)) : x;
}

/* g is a function of the user's x. */
static void set_function(reduction *r, row *w, const expr *g)
{
    r->pool.at = w->at;
    g = expr_facing(&r->pool, g, r->direction);
    unlimited_cells(&r->splitter, r->unlimited, g, cell_from(&r->pool, r->threshold), &w->cells);
    for (int i = 0; i < w->cells.count; i++)
        expr_simplify(&r->pool, w->cells.items[i].value); /* meets the limits on size here */
    if (r->order == 0 && r->splitter.checks_domain && !r->pool.failure.failed)
        w->no_value_at_threshold =
            domain_lacks_value_at(&r->pool, w->cells.items[0].value, r->threshold, 1);
    if (r->pool.failure.failed && r->pool.failure.at.line == 0)
        r->pool.failure.at = w->at;
}

/* What params leave open is tested once they have values. */
static signum order_for_now(reduction *r, const expr *a, const expr *b)
{
    signum order = scalar_compare(&r->pool, a, b);
    return a->has_param || b->has_param ? order : sign_of(sign_demand(&r->pool, order));
}

static void set_density(reduction *r, row *w, const quantity *q)
{
    w->point = facing(r, bound_number(r, q->argument, q->at));
    w->direction = r->direction;
    w->derivative = q->derivative;
    if (sign_is_negative(order_for_now(r, w->point, r->threshold)))
        fail(&r->pool.failure, q->at,
             "the density is modelled only on the tail, and this point lies %s its threshold%s",
             expr_users_way(&r->pool, -1),
             w->point->has_param ? ""
             : r->direction < 0  ? "; move the point, or raise the threshold"
                                 : "; move the point, or lower the threshold");
}

static bool is_mass(reduction *r, const row *w)
{
    if (w->point || w->cells.count != 1)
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

/* P(x >= a) <= 1 always holds. It joins the file's own bound on the mass, if there is one. */
static void limit_mass(reduction *r)
{
    const expr *one = expr_integer(&r->pool, 1);
    if (r->mass_row < 0) {
        r->mass_row = r->row_count++;
        r->rows[r->mass_row] =
            (row){.label = "total mass", .high = one, .at = r->problem->threshold_at};
        set_function(r, &r->rows[r->mass_row], one);
    }
    row *mass = &r->rows[r->mass_row];
    r->mass_bound = mass->high;
    mass->high = expr_simplify(&r->pool, expr_apply(&r->pool, EXPR_MIN, mass->high, one));
}

/* The best case of the upper ES is not convex, and is what a level near 1 would be asking for. */
static void refuse_high_level(reduction *r, const quantity *q)
{
    expr_pool *pool = &r->pool;
    const expr *half = expr_fraction(pool, 1, 2);
    signum order = order_for_now(r, r->level, half);
    if (sign_is_nonnegative(order)) {
        fail(&pool->failure, q->at,
             "minimize ES(p) is the least mean of the lowest share p, so p must be below 1/2; "
             "write 0.01 for the lowest 1%%. The best case of the upper ES is outside the method");
    } else if (!sign_is_negative(order) && r->splitter.excluded) {
        cell bad = cell_from(pool, r->threshold);
        bad.enabled = expr_call(pool, EXPR_NONNEGATIVE, expr_sub(pool, r->level, half));
        cell_append(&r->splitter, &r->splitter.excluded->undefined, bad, r->level);
    }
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
    if (q->kind == QUANTITY_ES)
        refuse_high_level(r, q);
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
        const expr *cut = expr_add(pool, r->threshold,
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
    bool checks_domain = r->splitter.checks_domain;
    r->splitter.checks_domain &= !g->has_param;
    set_function(r, w, g);
    r->splitter.checks_domain = checks_domain;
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
    *r = (reduction){.problem = p, .order = p->order, .mass_row = -1, .direction = p->direction};
    r->pool.is_mirrored = p->direction < 0;
    r->values = memory_zeroed((size_t)p->param_count + 1, sizeof(const expr *));
    r->pool.param_signs = r->param_signs = memory_zeroed((size_t)p->param_count + 1, sizeof(int));
    r->rows = memory_zeroed((size_t)p->constraint_count + 3, sizeof *r->rows);
    r->splitter =
        (splitter){.pool = &r->pool, .keeps_points = p->order == 0, .names = p->param_names};
}

static bool build_rows(reduction *r, binding b)
{
    const problem *p = r->problem;
    if (problem_needs_data(p))
        return fail(&r->pool.failure, NOWHERE,
                    "this problem takes numbers from data: give --data FILE");
    r->origin = bound_number(r, p->threshold, p->threshold_at);
    r->threshold = facing(r, r->origin);
    for (int i = 0; i < p->constraint_count && !r->pool.failure.failed; i++)
        add_constraint(r, &p->constraints[i]);
    if (r->pool.failure.failed)
        return false;
    limit_mass(r);
    set_objective(r, b);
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
    start(r, p);
    r->splitter.floor = floor;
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
    for (int j = 0; r->rows && j < r->problem->constraint_count + 3; j++)
        free(r->rows[j].cells.items);
    free(r->rows);
    free(r->excluded.undefined.items);
    free(r->excluded.unknown.items);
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
    if (q->kind != QUANTITY_MEAN)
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
