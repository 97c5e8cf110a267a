#include "reduce/exclusions.h"

#include "algebra/kernel.h"
#include "algebra/scalar.h"
#include "algebra/simplify.h"
#include "reduce/crossings.h"
#include "reduce/signs.h"

#include <stdlib.h>

static bool same_edges(const edge_set *a, const edge_set *b)
{
    bool same = a->count == b->count;
    for (int i = 0; same && i < a->count; i++)
        same =
            a->items[i].closed == b->items[i].closed && expr_same(a->items[i].at, b->items[i].at);
    return same;
}

static void record(splitter *s, cell_list *list, cell c, const expr *cause)
{
    if (expr_is(c.enabled, 0))
        return;
    for (int i = 0; !s->keeps_points && i < CELL_EDGES; i++)
        c.low.items[i].closed = c.high.items[i].closed = false;
    for (int i = 0; i < list->count; i++)
        if (expr_same(list->items[i].enabled, c.enabled) &&
            same_edges(&list->items[i].low, &c.low) && same_edges(&list->items[i].high, &c.high))
            return;
    cell_append(s, list, c, cause);
}

static cell only_if(splitter *s, cell c, const expr *condition)
{
    c.enabled = condition ? expr_mul(s->pool, c.enabled, condition) : c.enabled;
    return c;
}

void exclude_unknown(splitter *s, cell c, const expr *cause)
{
    if (s->excluded)
        record(s, &s->excluded->unknown, only_if(s, c, s->guard), cause);
}

const expr *exclusion_guard(splitter *s, const expr *outer, const expr *product)
{
    if (!s->excluded || !product->has_param)
        return outer;
    if (product->kind == EXPR_MUL)
        return exclusion_guard(s, exclusion_guard(s, outer, product->left), product->right);
    if (product->has_x || !expr_is_indicator(product))
        return outer;
    return outer ? expr_mul(s->pool, outer, product) : product;
}

const expr *scalar_vanishes(expr_pool *pool, const expr *e)
{
    signum sign = scalar_sign(pool, e);
    if (sign_is_zero(sign) || sign_is_nonzero(sign))
        return expr_integer(pool, sign_is_zero(sign));
    return expr_call(pool, EXPR_NONNEGATIVE, expr_neg(pool, expr_call(pool, EXPR_ABS, e)));
}

/* Records the params that make e, an argument of `node`, zero for every x. */
static void exclude_vanishing(splitter *s, cell c, const expr *e, const expr *node)
{
    expr_pool *pool = s->pool;
    polynomial p;
    if (e->kind == EXPR_EXP || e->kind == EXPR_COSH || e->kind == EXPR_ERFC ||
        e->kind == EXPR_PHI || expr_is(c.enabled, 0))
        return;
    if (e->has_x && (e->kind == EXPR_MUL || e->kind == EXPR_POW)) {
        exclude_vanishing(s, c, e->left, node);
        if (e->kind == EXPR_MUL)
            exclude_vanishing(s, c, e->right, node);
    } else if (expr_polynomial(pool, e, NULL, &p)) {
        for (int k = p.degree; k >= 0; k--)
            c = only_if(s, c, scalar_vanishes(pool, p.coefficients[k]));
        record(s, &s->excluded->undefined, c, node);
    } else if (e->has_param && !scalar_is_positive(pool, e)) {
        /* A function that is 0 throughout is 0 at any one point. */
        const expr *probe =
            expr_add(pool, binding_edge(pool, &c.low, true), expr_fraction(pool, 113, 355));
        c = only_if(s, c, scalar_vanishes(pool, expr_substitute(pool, e, probe, NULL)));
        record(s, &s->excluded->unknown, c, node);
    }
}

static void exclude_negative(splitter *s, cell c, const expr *node, cell_list *list)
{
    cell_list signs = {0};
    s->pool->at = node->at;
    if (!node->left->has_param || !scalar_is_positive(s->pool, node->left))
        signs_split(s, node->left, false, c, &signs);
    for (int i = 0; i < signs.count; i++)
        if (expr_is(signs.items[i].value, 0))
            record(s, list, signs.items[i], node);
    free(signs.items);
}

static bool is_real_power(const expr *e)
{
    return e->kind == EXPR_POW && !expr_is_integer(e->right);
}

/* Whether a term of the simplified value has this power, give or take a whole exponent, and
 * no other to merge it with. Whoever evaluates that term then meets the negative base. */
static bool survives(expr_pool *pool, const expr *power, const expr *value)
{
    const expr *base = expr_simplify(pool, power->left);
    expr_list terms = expr_operands(expr_simplify(pool, value), EXPR_ADD);
    bool found = false;
    for (int i = 0; i < terms.count && !found; i++) {
        expr_list factors = expr_operands(terms.items[i], EXPR_MUL);
        int rivals = 0;
        for (int j = 0; j < factors.count; j++) {
            const expr *f = factors.items[j];
            if (!is_real_power(f) || f->has_x != power->has_x)
                continue;
            rivals++;
            for (int sign = -1; sign <= 1 && expr_same(f->left, base); sign += 2) {
                const expr *own = expr_mul(pool, expr_integer(pool, sign), power->right);
                found |= expr_is_integer(expr_simplify(pool, expr_add(pool, f->right, own)));
            }
        }
        found &= rivals == 1;
        free(factors.items);
    }
    free(terms.items);
    return found;
}

/* `shown` is the value that will be integrated, or NULL if the power only decides a switch. */
static void exclude_power(splitter *s, cell c, const expr *power, const expr *shown)
{
    expr_pool *pool = s->pool;
    const expr *exponent = kernel_exponent(pool, power->right);
    bool may_be_whole = exponent->has_param && !exponent->has_x;
    if (!expr_is_integer(exponent) && !(may_be_whole && shown && survives(pool, power, shown)))
        exclude_negative(s, c, power,
                         may_be_whole ? &s->excluded->unknown : &s->excluded->undefined);
    signum rise = exponent->has_x ? sign_of(-1) : scalar_sign(pool, exponent);
    if (!sign_is_nonzero(rise))
        c = only_if(s, c, expr_call(pool, EXPR_POSITIVE, expr_neg(pool, exponent)));
    if (!sign_is_nonnegative(rise))
        exclude_vanishing(s, c, power->left, power);
}

static void visit(splitter *s, cell c, const expr *e, const expr *shown)
{
    if (!e || !e->left || s->pool->failure.failed)
        return;
    if (expr_is_constant(e)) {
        if (!scalar_settled(s->pool, e))
            record(s, &s->excluded->undefined, c, e);
        return;
    }
    bool is_product = e->kind == EXPR_MUL;
    visit(s, only_if(s, c, is_product ? exclusion_guard(s, NULL, e->right) : NULL), e->left, shown);
    visit(s, only_if(s, c, is_product ? exclusion_guard(s, NULL, e->left) : NULL), e->right, shown);
    if (e->kind == EXPR_POW) {
        exclude_power(s, c, e, shown);
    } else if (e->kind == EXPR_LOG) {
        exclude_negative(s, c, e, &s->excluded->undefined);
        exclude_vanishing(s, c, e->left, e);
    } else if (e->kind == EXPR_GAMMA && !scalar_is_positive(s->pool, e->left)) {
        /* gamma is never 0, but at its poles this condition has no value either. */
        const expr *below_one = expr_apply(s->pool, EXPR_MIN, e->left, expr_integer(s->pool, 1));
        c = only_if(s, c, scalar_vanishes(s->pool, expr_call(s->pool, EXPR_GAMMA, below_one)));
        record(s, &s->excluded->undefined, c, e);
    }
}

void exclude_undefined(splitter *s, cell within, const expr *e, bool is_hidden)
{
    place outer = s->pool->at;
    if (s->excluded)
        visit(s, only_if(s, within, s->guard), e, is_hidden ? NULL : e);
    s->pool->at = outer;
}

static void exclude_zero_divisors(splitter *s, cell point, const expr *at, const expr *e)
{
    expr_pool *pool = s->pool;
    if (!e || !e->has_x)
        return;
    exclude_zero_divisors(s, point, at, e->left);
    exclude_zero_divisors(s, point, at, e->right);
    if (e->kind == EXPR_POW && e->left->has_x &&
        (e->right->has_x || !sign_is_nonnegative(scalar_sign(pool, e->right)))) {
        if (!e->right->has_x && e->right->has_param)
            point = only_if(s, point, expr_call(pool, EXPR_POSITIVE, expr_neg(pool, e->right)));
        exclude_unknown(
            s, only_if(s, point, scalar_vanishes(pool, expr_substitute(pool, e->left, at, NULL))),
            e);
    }
}

void exclude_singular_points(splitter *s, cell c, const expr *g)
{
    if (!s->excluded || !s->keeps_points || (cell_is_fixed(&c) && !g->has_param))
        return;
    for (int i = 0; i < c.high.count; i++) {
        cell end = c;
        if (c.high.items[i].closed && cell_restrict(s, &end, c.high.items[i], true))
            exclude_zero_divisors(s, end, c.high.items[i].at, g);
    }
}
