#include "explain/ends.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"

enum { MOST_REGIONS = 40 };

/* Far out, the size of g as a function of x; near 0, that of G as a function of u. */
static const expr *size_of(reduction *r, const trend *t, tail_end end)
{
    expr_pool *pool = &r->pool;
    const expr *x = expr_x(pool);
    if (end_is_far(end))
        return growth_expr(pool, &t->growth,
                           expr_facing(pool, x, r->sides[end_side(end)].direction));
    growth rest = t->growth;
    const expr *power =
        expr_simplify(pool, expr_sub(pool, expr_integer(pool, r->weight - r->order), rest.power));
    rest.power = expr_integer(pool, 0);
    return expr_mul(pool, expr_pow(pool, x, power),
                    growth_expr(pool, &rest, expr_pow_si(pool, x, -1)));
}

static json_t *finite_limit(const expr *value)
{
    json_t *limit = json_pack("{ss}", "kind", "finite");
    json_object_update_new(limit, notation_constant(value));
    return limit;
}

static json_t *lambda_of(reduction *r, const end_limits *e, int j)
{
    const trend *t = &e->trends[j];
    const char *kind = "undecided";
    if (e->dominant >= 0 && e->lambda[j])
        return finite_limit(e->lambda[j]);
    /* The objective's lambda is a limsup, so its crests are enough. */
    if (e->dominant >= 0 && trend_compare(&r->pool, t, &e->trends[e->dominant]) > 0) {
        if (t->lead)
            kind = scalar_demand_sign(&r->pool, t->lead) > 0 ? "inf" : "-inf";
        else if (t->crests && j == r->row_count)
            kind = "inf";
    }
    return json_pack("{ss}", "kind", kind);
}

static json_t *describe_trend(reduction *r, const limits *l, tail_end end, int j, const char *u)
{
    const end_limits *e = &l->ends[end];
    const trend *t = &e->trends[j];
    expr_names names = {end_is_far(end) ? "x" : u, NULL};
    const expr *size = t->negligible ? NULL : size_of(r, t, end);
    bool dropped = j < r->row_count && l->fates[j].dropped;
    return json_pack("{so ss so? so? so?}", "row", notation_row(r, j), "label", r->rows[j].label,
                     "order", size ? notation_formula(size, &names) : NULL, "leading_term",
                     size && t->lead ? notation_formula(expr_mul(&r->pool, t->lead, size), &names)
                                     : NULL,
                     "lambda", dropped ? NULL : lambda_of(r, e, j));
}

static json_t *redundancy_on_both_sides(reduction *r, int j)
{
    return json_pack(
        "{so ss ss}", "row", notation_row(r, j), "label", r->rows[j].label, "reason",
        "It outgrows every row that is kept. Vanishing masses at this end of the two "
        "sides push the one row that would stop them in opposite ways, so together they "
        "meet its bounds for free.");
}

static json_t *redundancy(reduction *r, const end_limits *e, int j)
{
    const trend *t = &e->trends[j];
    const row *w = &r->rows[j];
    bool rises = !t->lead || scalar_demand_sign(&r->pool, t->lead) > 0;
    bool is_free = trend_compare(&r->pool, &e->trends[r->row_count], t) < 0;
    json_t *why = json_sprintf(
        "It outgrows every row that is kept, and has no %s bound to stop mass at this end from "
        "pushing it %s. So %s, %s.",
        rises ? "upper" : "lower", rises ? "up" : "down",
        !w->low && !w->high ? "it limits nothing"
        : rises             ? "a vanishing mass there meets its lower bound"
                            : "a vanishing mass there meets its upper bound",
        is_free ? "at no cost to H, which it outgrows too"
                : "and H, which outgrows the rows that limit mass, is not held back");
    return json_pack("{so ss so}", "row", notation_row(r, j), "label", w->label, "reason", why);
}

json_t *explain_end(reduction *r, const limits *l, tail_end end, const char *u)
{
    const end_limits *e = &l->ends[end];
    json_t *rows = json_array(), *redundant = json_array();
    for (int i = 0; e->open && i <= r->row_count; i++) {
        int j = i == 0 ? r->row_count : i - 1;
        json_array_append_new(rows, describe_trend(r, l, end, j, u));
        if (i > 0 && l->fates[j].dropped && l->fates[j].end == end && !r->rows[j].infinite)
            json_array_append_new(redundant, l->fates[j].needs_both ? redundancy_on_both_sides(r, j)
                                                                    : redundancy(r, e, j));
    }
    return json_pack("{sb so so so? sb sb}", "open", e->open, "rows", rows, "redundant", redundant,
                     "dominant", e->dominant >= 0 ? notation_row(r, e->dominant) : NULL, "outgrown",
                     l->outgrown && l->outgrown_at == end, "with_other_side", l->outgrown_at_both);
}

static json_t *region_end(const expr *x, int direction)
{
    expr_pool pool = {0};
    json_t *text = !x ? json_string(direction < 0 ? "-inf" : "inf")
                   : direction < 0
                       ? notation_formula(expr_simplify(&pool, expr_neg(&pool, x)), NULL)
                       : notation_formula(x, NULL);
    expr_pool_clear(&pool);
    return text;
}

static json_t *region(const reduction *r, const row_piece *first, const row_piece *last)
{
    int direction = r->sides[first->side].direction;
    json_t *ends[] = {region_end(first->low, direction), region_end(last->high, direction)};
    const bool holds[] = {first->is_point, last->is_point || (last->high && r->order > 0)};
    int low = direction < 0;
    json_t *text = json_sprintf("%c%s, %s%c", holds[low] ? '[' : '(', json_string_value(ends[low]),
                                json_string_value(ends[!low]), holds[!low] ? ']' : ')');
    json_decref(ends[0]);
    json_decref(ends[1]);
    return text;
}

static bool is_left_to_upper_side(const partition *t, int i)
{
    return t->pieces[i].side == LOWER_SIDE && i < partition_first(t, LOWER_SIDE);
}

json_t *explain_forbidden(const reduction *r, const partition *t)
{
    json_t *rows = json_array(), *together = json_array(), *regions = json_array();
    int count = 0;
    for (int j = 0; j < r->row_count; j++)
        if (t->forbids[j])
            json_array_append_new(rows, notation_row(r, j));
        else if (t->pinned[j] != 0)
            json_array_append_new(together, notation_row(r, j));
    for (int i = 0, first = 0; i < t->count; i++) {
        if (i > 0 && t->pieces[i].side != t->pieces[i - 1].side)
            first = i;
        if (!t->pieces[i].closed || is_left_to_upper_side(t, i))
            first = i + 1;
        else if ((i == partition_last(t, t->pieces[i].side) || !t->pieces[i + 1].closed) &&
                 count++ < MOST_REGIONS)
            json_array_append_new(regions, region(r, &t->pieces[first], &t->pieces[i]));
    }
    if (count > MOST_REGIONS)
        json_array_append_new(regions, json_sprintf("and %d more", count - MOST_REGIONS));
    return json_pack("{so so so}", "rows", rows, "pinned", together, "regions", regions);
}
