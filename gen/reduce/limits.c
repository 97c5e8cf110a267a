#include "reduce/limits.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/memory.h"
#include "reduce/trend.h"

#include <stdlib.h>

int trend_compare(expr_pool *pool, const trend *a, const trend *b)
{
    if (a->negligible || b->negligible)
        return b->negligible - a->negligible;
    return growth_compare(pool, &a->growth, &b->growth);
}

static int lead_sign(reduction *r, const trend *t)
{
    return t->negligible || !t->lead ? 0 : scalar_demand_sign(&r->pool, t->lead);
}

/* Whether the row has a bound on the side that mass at this end pushes it to. */
static bool limits_mass(reduction *r, const end_limits *e, int j)
{
    int sign = lead_sign(r, &e->trends[j]);
    return (sign == 1 && r->rows[j].high) || (sign == -1 && r->rows[j].low);
}

static void set_lambdas(limits *l, reduction *r, end_limits *e, int dominant)
{
    expr_pool *pool = &r->pool;
    const trend *top = &e->trends[dominant];
    const expr *size = expr_call(pool, EXPR_ABS, top->lead);
    e->dominant = dominant;
    e->has_column = true;
    for (int j = 0; j <= r->row_count; j++) {
        const trend *t = &e->trends[j];
        int order = trend_compare(pool, t, top);
        e->lambda[j] = NULL;
        if (j < r->row_count && l->fates[j].dropped)
            continue;
        if (order < 0)
            e->lambda[j] = expr_integer(pool, 0);
        else if (order == 0 && t->lead)
            e->lambda[j] = expr_simplify(pool, expr_div(pool, t->lead, size));
        else if (j < r->row_count || !l->outgrown)
            e->has_column = false;
    }
}

/* Looks at the fastest rows left. Returns whether that changed anything for the next look. */
static bool settle_level(limits *l, reduction *r, tail_end end)
{
    expr_pool *pool = &r->pool;
    end_limits *e = &l->ends[end];
    int top = r->mass_row;
    bool unsure = false;
    for (int j = 0; j < r->row_count; j++) {
        int order = l->fates[j].dropped ? -1 : trend_compare(pool, &e->trends[j], &e->trends[top]);
        if (order >= 0)
            unsure = (unsure && order == 0) || !e->trends[j].lead;
        if (order > 0 || (order == 0 && !limits_mass(r, e, top)))
            top = j;
    }
    const trend *goal = &e->trends[r->row_count];
    int race = l->outgrown ? -1 : trend_compare(pool, goal, &e->trends[top]);
    bool limited = limits_mass(r, e, top);
    e->dominant = -1;
    e->has_column = false;
    if ((race > 0 || (race == 0 && !limited && !unsure)) &&
        (lead_sign(r, goal) == 1 || goal->crests)) {
        l->outgrown = true;
        l->outgrown_at = end;
        return true;
    }
    if (limited || (race >= 0 && !unsure))
        set_lambdas(l, r, e, top);
    if (limited || race >= 0 || unsure)
        return false;
    for (int j = 0; j < r->row_count; j++)
        if (!l->fates[j].dropped && trend_compare(pool, &e->trends[j], &e->trends[top]) == 0)
            l->fates[j] = (row_fate){.dropped = true, .end = end};
    return true;
}

/* The one row that limits mass at an end, if all that grow as fast have a leading term; else -1. */
static int lone_limit(const limits *l, reduction *r, const end_limits *e)
{
    int found = -1;
    for (int j = 0; e->dominant >= 0 && j < r->row_count; j++) {
        if (l->fates[j].dropped ||
            trend_compare(&r->pool, &e->trends[j], &e->trends[e->dominant]) < 0)
            continue;
        if (!e->trends[j].lead || (found >= 0 && limits_mass(r, e, j)))
            return -1;
        found = limits_mass(r, e, j) ? j : found;
    }
    return found;
}

/* Where one row alone limits the mass at the same end of both sides, and they push it opposite
 * ways, the two masses together can give it any value. Returns whether that changed anything. */
static bool settle_both(limits *l, reduction *r, bool is_far)
{
    expr_pool *pool = &r->pool;
    tail_end upper = end_of_side(UPPER_SIDE, is_far);
    const end_limits *both[] = {&l->ends[upper], &l->ends[end_of_side(LOWER_SIDE, is_far)]};
    int j = lone_limit(l, r, both[0]), goal = r->row_count;
    if (j < 0 || j != lone_limit(l, r, both[1]) ||
        lead_sign(r, &both[0]->trends[j]) == lead_sign(r, &both[1]->trends[j]))
        return false;
    if (!l->outgrown && !(trend_compare(pool, &both[0]->trends[goal], &both[0]->trends[j]) < 0 &&
                          trend_compare(pool, &both[1]->trends[goal], &both[1]->trends[j]) < 0)) {
        const expr *first = both[0]->lambda[goal], *second = both[1]->lambda[goal];
        l->outgrown = l->outgrown_at_both =
            first && second && scalar_is_positive(pool, expr_add(pool, first, second));
        l->outgrown_at = upper;
        return l->outgrown;
    }
    for (int k = 0; k < r->row_count; k++)
        for (int side = 0; side < 2 && !l->fates[k].dropped; side++)
            if (trend_compare(pool, &both[side]->trends[k], &both[side]->trends[j]) == 0)
                l->fates[k] = (row_fate){.dropped = true, .end = upper, .needs_both = true};
    return true;
}

/* The expectation is finite if, at each end, g is negative or O(a row that limits mass there). It
 * is infinite at no cost if, at one end, g outgrows every row that could object. */
static row_fate judge_infinite(const limits *l, reduction *r, int index)
{
    expr_pool *pool = &r->pool;
    row_fate fate = {.dropped = true, .infinite = INFINITE_CONTRADICTED};
    for (int end = l->end_count - 1; end >= 0; end--) {
        const end_limits *e = &l->ends[end];
        const trend *g = &e->trends[index], *goal = &e->trends[r->row_count];
        bool held = !e->open || lead_sign(r, g) == -1, hindered = lead_sign(r, g) != 1;
        for (int j = 0; j < r->row_count && !held; j++)
            if (j != index && trend_compare(pool, &e->trends[j], g) >= 0) {
                held = limits_mass(r, e, j);
                hindered |=
                    !e->trends[j].lead || (r->rows[j].infinite && lead_sign(r, &e->trends[j]) < 0);
            }
        if (held)
            continue;
        hindered |= trend_compare(pool, goal, g) >= 0 && lead_sign(r, goal) != 1;
        if (!hindered || fate.infinite == INFINITE_CONTRADICTED)
            fate = (row_fate){.dropped = true,
                              .end = (tail_end)end,
                              .infinite = hindered ? INFINITE_UNDECIDED : INFINITE_FREE};
    }
    return fate;
}

bool limits_init(limits *l, reduction *r, const partition *t)
{
    size_t rows = (size_t)r->row_count + 1;
    *l = (limits){.fates = memory_zeroed(rows, sizeof *l->fates), .end_count = 2 * tail_count(r)};
    for (int end = 0; end < l->end_count; end++) {
        int side = end_side((tail_end)end);
        const row_piece *p =
            &t->pieces[(end_is_far((tail_end)end) ? partition_last : partition_first)(t, side)];
        reduction_face(r, side);
        end_limits *e = &l->ends[end];
        *e = (end_limits){!p->closed, memory_zeroed(rows, sizeof(trend)), -1,
                          memory_zeroed(rows, sizeof(const expr *)), false};
        for (int j = 0; j <= r->row_count; j++)
            e->trends[j] = e->open ? trend_of(r, p, j, (tail_end)end) : (trend){.negligible = true};
    }
    reduction_face(r, 0);
    if (r->pool.failure.failed)
        return false;
    for (int j = 0; j < r->row_count; j++)
        if (r->rows[j].infinite) {
            l->fates[j] = judge_infinite(l, r, j);
            l->contradicted |= l->fates[j].infinite == INFINITE_CONTRADICTED;
            l->undecided |= l->fates[j].infinite == INFINITE_UNDECIDED;
        }
    for (bool changed = true; changed && !r->pool.failure.failed;) {
        changed = false;
        for (int end = 0; end < l->end_count; end++)
            changed |= l->ends[end].open && settle_level(l, r, (tail_end)end);
        if (!changed && tail_count(r) == 2)
            changed = settle_both(l, r, true) || settle_both(l, r, false);
    }
    return !r->pool.failure.failed;
}

void limits_clear(limits *l)
{
    for (int end = 0; end < l->end_count; end++) {
        free(l->ends[end].trends);
        free(l->ends[end].lambda);
    }
    free(l->fates);
    *l = (limits){0};
}
