#include "reduce/reduction.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "reduce/domain.h"
#include "reduce/exclusions.h"

#include <stdlib.h>

static bool check_range_end(expr_pool *pool, const param *declared, const expr *const *values,
                            const expr *value, bool is_low)
{
    const expr *end = is_low ? declared->low : declared->high;
    if (!end)
        return true;
    end = expr_substitute(pool, end, NULL, values);
    if (!scalar_check(pool, end, declared->at))
        return false;
    bool closed = is_low ? declared->low_closed : declared->high_closed;
    pool->at = declared->at;
    int order = scalar_demand_order(pool, value, end);
    if (order == (is_low ? 1 : -1) || (order == 0 && closed))
        return true;
    static const char *const relation[2][2] = {{"below", "at most"}, {"above", "at least"}};
    return fail(&pool->failure, declared->at,
                "%s%s = %.15g is out of its range: it must be %s %.15g",
                value == declared->value ? "the default " : "", declared->name,
                expr_approximate(value), relation[is_low][closed], expr_approximate(end));
}

bool bind_params(expr_pool *pool, const problem *p, const expr *const *settings,
                 const expr **values)
{
    for (int i = 0; i < p->param_count; i++) {
        values[i] = settings && settings[i] ? settings[i] : p->params[i].value;
        if (scalar_check(pool, values[i], p->params[i].at))
            continue;
        if (values[i] != p->params[i].value)
            pool->failure.at = p->params[i].at;
        return false;
    }
    for (int i = 0; i < p->param_count; i++)
        if (!check_range_end(pool, &p->params[i], values, values[i], true) ||
            !check_range_end(pool, &p->params[i], values, values[i], false))
            return false;
    return true;
}

static const expr *bound_number(reduction *r, const expr *e, place at)
{
    if (!e)
        return NULL;
    r->pool.at = at;
    e = expr_substitute(&r->pool, e, NULL, r->values);
    if (!e->has_param) {
        e = scalar_check(&r->pool, e, at) ? scalar_settled(&r->pool, e) : NULL;
        return e ? expr_simplify(&r->pool, e) : expr_integer(&r->pool, 0);
    }
    const expr *value = expr_simplify(&r->pool, e);
    cell tail = cell_from(&r->pool, r->threshold ? r->threshold : value);
    exclude_undefined(&r->splitter, tail, e, false);
    return value;
}

static void set_function(reduction *r, row *w, const expr *g)
{
    r->pool.at = w->at;
    cells_of(&r->splitter, g, cell_from(&r->pool, r->threshold), &w->cells);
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
    w->point = bound_number(r, q->argument, q->at);
    w->derivative = q->derivative;
    if (sign_is_negative(order_for_now(r, w->point, r->threshold)))
        fail(&r->pool.failure, q->at,
             "the density is modelled only on the tail, and this point lies below its threshold%s",
             w->point->has_param ? "" : "; move the point, or lower the threshold");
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
    w->low = bound_number(r, c->low, c->at);
    w->high = c->high == c->low ? w->low : bound_number(r, c->high, c->at);
    if (c->quantity.kind == QUANTITY_DENSITY)
        set_density(r, w, &c->quantity);
    else
        set_function(r, w, expr_substitute(&r->pool, c->quantity.argument, NULL, r->values));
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

static void set_objective(reduction *r, binding b)
{
    expr_pool *pool = &r->pool;
    const problem *p = r->problem;
    const quantity *q = &p->objective;
    const expr *g;
    pool->at = q->at;
    if (q->kind == QUANTITY_MEAN) {
        g = expr_substitute(pool, q->argument, NULL, r->values);
        g = expr_mul(pool, expr_integer(pool, p->sense), g);
    } else {
        r->level = bound_number(r, q->argument, q->at);
        if (sign_is_nonpositive(order_for_now(r, r->level, expr_integer(pool, 0))) ||
            sign_is_nonnegative(order_for_now(r, r->level, expr_integer(pool, 1))))
            fail(&pool->failure, q->at,
                 "the level must lie strictly between 0 and 1, as 0.995 does");
        const expr *cut = expr_add(pool, r->threshold,
                                   b.risk_cut ? b.risk_cut : expr_param(pool, p->param_count));
        const expr *excess = expr_sub(pool, expr_x(pool), cut);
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
    *r = (reduction){.problem = p, .order = p->order, .mass_row = -1};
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
    r->threshold = bound_number(r, p->threshold, p->threshold_at);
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

static int sign_from_range(expr_pool *pool, const param *declared)
{
    signum low = declared->low ? scalar_sign(pool, declared->low) : SIGN_UNKNOWN;
    signum high = declared->high ? scalar_sign(pool, declared->high) : SIGN_UNKNOWN;
    if (sign_is_positive(low) || (sign_is_zero(low) && !declared->low_closed))
        return 1;
    return sign_is_negative(high) || (sign_is_zero(high) && !declared->high_closed) ? -1 : 0;
}

bool reduce_symbolic(reduction *r, const problem *p, const expr *floor)
{
    start(r, p);
    r->splitter.floor = floor;
    r->splitter.excluded = &r->excluded;
    for (int i = 0; i < p->param_count; i++)
        r->param_signs[i] = sign_from_range(&r->pool, &p->params[i]);
    return build_rows(r, (binding){0});
}

void reduction_clear(reduction *r)
{
    for (int j = 0; r->rows && j < r->problem->constraint_count + 3; j++)
        free(r->rows[j].cells.items);
    free(r->rows);
    free(r->excluded.undefined.items);
    free(r->excluded.unknown.items);
    free(r->values);
    free(r->param_signs);
    expr_pool_clear(&r->pool);
    *r = (reduction){0};
}

bool objective_reaches_below(const reduction *r)
{
    const quantity *q = &r->problem->objective;
    if (q->kind != QUANTITY_MEAN)
        return false;
    expr_pool pool = {0};
    splitter s = {.pool = &pool, .checks_domain = false, .names = r->problem->param_names};
    const expr *far_below = expr_sub(&pool, r->threshold, expr_double(&pool, 1e30));
    cell below = cell_from(&pool, far_below);
    cell_list cells = {0};
    cell_restrict(&s, &below, (edge){r->threshold, false}, false);
    cells_of(&s, expr_substitute(&pool, q->argument, NULL, r->values), below, &cells);
    bool reaches = cells.count > 0 || pool.failure.failed;
    free(cells.items);
    expr_pool_clear(&pool);
    return reaches;
}
