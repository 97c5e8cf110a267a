#include "reduce/cells.h"

#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "base/limits.h"
#include "base/memory.h"
#include "reduce/domain.h"
#include "reduce/signs.h"

#include <stdlib.h>

enum { LONG_FORMULA = 40 };

cell cell_from(expr_pool *pool, const expr *threshold)
{
    return (cell){.low = {{{threshold, true}}, 1}, .enabled = expr_integer(pool, 1)};
}

bool cell_is_point(expr_pool *pool, const cell *c)
{
    for (int i = 0; i < c->low.count; i++)
        for (int j = 0; j < c->high.count; j++)
            if (scalar_equal(pool, c->low.items[i].at, c->high.items[j].at))
                return true;
    return false;
}

/* Only params may leave the order of two cuts open. */
static signum cut_order(expr_pool *pool, const expr *a, const expr *b)
{
    signum order = scalar_compare(pool, a, b);
    return a->has_param || b->has_param ? order : sign_of(sign_demand(pool, order));
}

/* Positive if a is tighter than b, and negative if it is no tighter. */
static signum tightness(expr_pool *pool, edge a, edge b, bool is_low)
{
    signum order = is_low ? cut_order(pool, a.at, b.at) : cut_order(pool, b.at, a.at);
    return sign_is_zero(order) ? sign_of(!a.closed && b.closed ? 1 : -1) : order;
}

bool cell_restrict(splitter *s, cell *c, edge e, bool is_low)
{
    edge_set *own = is_low ? &c->low : &c->high;
    const edge_set *other = is_low ? &c->high : &c->low;
    for (int i = 0; i < other->count; i++) {
        signum order = cut_order(s->pool, e.at, other->items[i].at);
        if (sign_is(order, is_low ? 1 : -1) ||
            (sign_is_zero(order) && !(s->keeps_points && e.closed && other->items[i].closed)))
            return false;
    }
    edge_set kept = {.count = 0};
    for (int i = 0; i < own->count; i++) {
        signum order = tightness(s->pool, e, own->items[i], is_low);
        if (sign_is_negative(order))
            return true;
        if (!sign_is_positive(order))
            kept.items[kept.count++] = own->items[i];
    }
    if (kept.count == CELL_EDGES)
        return refuse_param(s, e.at, "in so many cuts of one term");
    kept.items[kept.count++] = e;
    *own = kept;
    return true;
}

void cell_append(splitter *s, cell_list *list, cell c, const expr *value)
{
    c.value = value;
    if (list->count >= LIMIT_PIECES)
        fail(&s->pool->failure, s->pool->at, "this function has more than the limit of %d pieces",
             LIMIT_PIECES);
    else
        APPEND(list->items, list->count, c);
}

static const expr *constant_edge(const edge_set *edges)
{
    for (int i = 0; i < edges->count; i++)
        if (!edges->items[i].at->has_param)
            return edges->items[i].at;
    return NULL;
}

void cell_hull(splitter *s, const cell *c, const expr **low, const expr **high)
{
    *low = constant_edge(&c->low);
    *high = constant_edge(&c->high);
    if (!*low) {
        *low = s->floor;
        s->used_floor = true;
    }
}

bool refuse_param(splitter *s, const expr *e, const char *where)
{
    const expr *found = expr_find(e, EXPR_PARAM);
    if (!found)
        return fail(&s->pool->failure, s->pool->at, "could not order the cuts of this function");
    const char *name = s->names[found->index];
    return fail(&s->pool->failure, found->at,
                "a generated solver cannot keep the param '%s' %s; make it a const "
                "(const %s = ...), or use tailgen solve",
                name, where, name);
}

static void split(splitter *s, const expr *e, cell within, cell_list *out);

/* Splits where a kink of abs, min, max or I falls, given smooth arguments. */
static void split_switch(splitter *s, const expr *e, const expr *left, const expr *right,
                         cell within, cell_list *out)
{
    expr_pool *pool = s->pool;
    const expr *difference = right ? expr_sub(pool, left, right) : left;
    cell_list smooth = {0}, signs = {0};
    within.value = difference;
    if (s->checks_domain)
        domain_split(s, within, &smooth);
    else
        cell_append(s, &smooth, within, difference);
    pool->at = e->at;
    for (int i = 0; i < smooth.count; i++)
        signs_split(s, difference, e->kind == EXPR_POSITIVE, smooth.items[i], &signs);
    for (int i = 0; i < signs.count; i++) {
        const expr *value = signs.items[i].value;
        bool holds = expr_is(value, 1);
        if (e->kind == EXPR_ABS)
            value = holds ? left : expr_neg(pool, left);
        else if (right)
            value = holds == (e->kind == EXPR_MAX) ? left : right;
        cell_append(s, out, signs.items[i], value);
    }
    free(smooth.items);
    free(signs.items);
}

static bool is_arithmetic(const expr *e)
{
    return !e->left || (e->kind <= EXPR_MUL && is_arithmetic(e->left) && is_arithmetic(e->right));
}

/* A long sum of layers would otherwise leave a long formula in each of its many cells. Sums and
 * products are defined everywhere, so multiplying them out hides nothing. */
static const expr *compacted(expr_pool *pool, const expr *e)
{
    return e->kind == EXPR_ADD && e->size > LONG_FORMULA && is_arithmetic(e)
               ? expr_simplify(pool, e)
               : e;
}

static void combine(splitter *s, const expr *e, const expr *left, const expr *right, cell within,
                    cell_list *out)
{
    s->pool->at = e->at;
    if (e->kind >= EXPR_ABS && (left->has_x || (right && right->has_x)))
        split_switch(s, e, left, right, within, out);
    else
        cell_append(s, out, within, compacted(s->pool, expr_apply(s->pool, e->kind, left, right)));
}

/* Whether e is written as a polynomial in x, and so is defined everywhere and has few zeros. */
static bool is_plain(const expr *e)
{
    if (!e->has_x || e->kind == EXPR_X)
        return true;
    if (e->kind == EXPR_POW)
        return is_plain(e->left) && expr_is_count(e->right, LIMIT_DEGREE);
    return e->kind < EXPR_POW && is_plain(e->left) && is_plain(e->right);
}

static int precedence(const expr *factor)
{
    return expr_is_indicator(factor) ? 2 + is_plain(factor->left) : factor->has_switch;
}

/* Indicators go first, the plain ones before the others, so that the factors they switch off are
 * never looked at. */
static void split_product(splitter *s, const expr *e, cell within, cell_list *out)
{
    expr_list factors = expr_operands(e, EXPR_MUL);
    cell_list done = {0};
    cell_append(s, &done, within, expr_integer(s->pool, 1));
    for (int rank = 3; rank >= 0; rank--)
        for (int f = 0; f < factors.count; f++) {
            if (precedence(factors.items[f]) != rank)
                continue;
            cell_list next = {0};
            for (int i = 0; i < done.count; i++) {
                int first = next.count;
                const expr *so_far = done.items[i].value;
                split(s, expr_is(so_far, 0) ? so_far : factors.items[f], done.items[i], &next);
                s->pool->at = e->at;
                for (int j = first; j < next.count; j++)
                    next.items[j].value = expr_mul(s->pool, so_far, next.items[j].value);
            }
            free(done.items);
            done = next;
        }
    for (int i = 0; i < done.count; i++)
        cell_append(s, out, done.items[i], done.items[i].value);
    free(done.items);
    free(factors.items);
}

static void split(splitter *s, const expr *e, cell within, cell_list *out)
{
    if (s->pool->failure.failed)
        return;
    if (!e->has_switch) {
        cell_append(s, out, within, e);
        return;
    }
    if (e->kind == EXPR_MUL) {
        split_product(s, e, within, out);
        return;
    }
    cell_list lefts = {0};
    split(s, e->left, within, &lefts);
    for (int i = 0; i < lefts.count; i++) {
        cell_list rights = {0};
        if (e->right)
            split(s, e->right, lefts.items[i], &rights);
        else
            combine(s, e, lefts.items[i].value, NULL, lefts.items[i], out);
        for (int j = 0; j < rights.count; j++)
            combine(s, e, lefts.items[i].value, rights.items[j].value, rights.items[j], out);
        free(rights.items);
    }
    free(lefts.items);
}

/* Terms whose cuts are params are kept apart: together, n of them would make 2^n cells. */
static void split_terms(splitter *s, const expr *factor, const expr *e, cell within, cell_list *out)
{
    if (e->has_param && e->kind == EXPR_ADD && e->has_switch) {
        split_terms(s, factor, e->left, within, out);
        split_terms(s, factor, e->right, within, out);
    } else if (e->has_param && e->kind == EXPR_MUL && e->has_switch &&
               e->left->has_x != e->right->has_x) {
        split_terms(s, expr_mul(s->pool, factor, e->left->has_x ? e->right : e->left),
                    e->left->has_x ? e->left : e->right, within, out);
    } else {
        split(s, expr_mul(s->pool, factor, e), within, out);
    }
}

void cells_of(splitter *s, const expr *g, cell within, cell_list *out)
{
    cell_list rough = {0};
    split_terms(s, expr_integer(s->pool, 1), g, within, &rough);
    for (int i = 0; i < rough.count; i++)
        if (s->checks_domain)
            domain_split(s, rough.items[i], out);
        else if (!expr_is(rough.items[i].value, 0))
            cell_append(s, out, rough.items[i], rough.items[i].value);
    for (int i = 0; s->checks_domain && i < out->count; i++)
        domain_check_ends(s, &out->items[i], within.low.items[0].at);
    free(rough.items);
}
