#include "algebra/expr.h"

#include "algebra/fold.h"
#include "base/limits.h"
#include "base/memory.h"

#include <stdlib.h>

enum { BLOCK_NODES = 128 };

struct expr_block {
    expr_block *older;
    int used, serial;
    expr nodes[BLOCK_NODES];
};

static const expr poison = {.kind = EXPR_NUMBER, .number = {{0, 1}}, .depth = 1, .size = 1};

void expr_pool_clear(expr_pool *pool)
{
    while (pool->blocks) {
        expr_block *block = pool->blocks;
        for (int i = 0; i < block->used; i++)
            fmpq_clear(block->nodes[i].number);
        pool->blocks = block->older;
        free(block);
    }
    *pool = (expr_pool){0};
}

static uint64_t mix(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * 0x9E3779B97F4A7C15U;
    return hash ^ (hash >> 29);
}

static void inherit(expr *e, const expr *child)
{
    if (!child)
        return;
    e->has_x |= child->has_x;
    e->has_param |= child->has_param;
    e->has_switch |= child->has_switch;
    e->has_doubtful_constant |= child->has_doubtful_constant;
    e->depth = child->depth >= e->depth ? child->depth + 1 : e->depth;
    e->size += child->size;
    e->hash = mix(e->hash, child->hash);
}

static expr *allocate(expr_pool *pool, expr_kind kind, const expr *left, const expr *right)
{
    if (!pool->blocks || pool->blocks->used == BLOCK_NODES) {
        expr_block *block = memory_resized(NULL, 1, sizeof *block);
        block->older = pool->blocks;
        block->used = 0;
        block->serial = pool->blocks ? pool->blocks->serial + 1 : 0;
        pool->blocks = block;
        if (block->serial > LIMIT_POOL_NODES / BLOCK_NODES)
            fail(&pool->failure, pool->at,
                 "reducing the problem passes the limit of %d terms in all; simplify this",
                 LIMIT_POOL_NODES);
    }
    expr *e = &pool->blocks->nodes[pool->blocks->used++];
    *e = (expr){.kind = kind, .left = left, .right = right, .at = pool->at, .depth = 1, .size = 1};
    fmpq_init(e->number);
    e->hash = mix(0, kind);
    inherit(e, left);
    inherit(e, right);
    return e;
}

const expr *expr_rational(expr_pool *pool, const fmpq_t value)
{
    const ulong prime = 4294967291U;
    if (fmpq_is_zero(value))
        return &poison;
    if (fmpq_height_bits(value) > LIMIT_NUMBER_BITS)
        return fold_refuse_size(pool);
    expr *e = allocate(pool, EXPR_NUMBER, NULL, NULL);
    fmpq_set(e->number, value);
    e->hash = mix(mix(1, fmpz_fdiv_ui(fmpq_numref(value), prime)),
                  fmpz_fdiv_ui(fmpq_denref(value), prime));
    return e;
}

/* Takes the value over. */
static const expr *adopt(expr_pool *pool, fmpq_t value)
{
    const expr *e = expr_rational(pool, value);
    fmpq_clear(value);
    return e;
}

const expr *expr_fraction(expr_pool *pool, long numerator, unsigned long denominator)
{
    fmpq_t value;
    fmpq_init(value);
    fmpq_set_si(value, numerator, denominator);
    return adopt(pool, value);
}

const expr *expr_integer(expr_pool *pool, long value)
{
    return expr_fraction(pool, value, 1);
}

const expr *expr_dyadic(expr_pool *pool, const arf_t value)
{
    if (arf_is_zero(value))
        return &poison;
    if (!arf_is_finite(value) || arf_cmpabs_2exp_si(value, LIMIT_NUMBER_BITS) > 0 ||
        arf_cmpabs_2exp_si(value, -LIMIT_NUMBER_BITS) < 0)
        return fold_refuse_size(pool);
    fmpq_t exact;
    fmpq_init(exact);
    arf_get_fmpq(exact, value);
    return adopt(pool, exact);
}

const expr *expr_double(expr_pool *pool, double value)
{
    arf_t exact;
    arf_init(exact);
    arf_set_d(exact, value);
    const expr *e = expr_dyadic(pool, exact);
    arf_clear(exact);
    return e;
}

const expr *expr_pi(expr_pool *pool)
{
    return allocate(pool, EXPR_PI, NULL, NULL);
}

const expr *expr_x(expr_pool *pool)
{
    expr *e = allocate(pool, EXPR_X, NULL, NULL);
    e->has_x = true;
    return e;
}

const expr *expr_param(expr_pool *pool, int index)
{
    expr *e = allocate(pool, EXPR_PARAM, NULL, NULL);
    e->index = index;
    e->has_param = true;
    e->hash = mix(e->hash, (uint64_t)index);
    return e;
}

const expr *expr_root(expr_pool *pool, const expr *function, const fmpq_t middle,
                      const fmpq_t radius)
{
    expr *e = allocate(pool, EXPR_ROOT, function, expr_rational(pool, radius));
    fmpq_set(e->number, middle);
    e->has_x = e->has_switch = e->has_doubtful_constant = false;
    return e;
}

static bool is_evidently_defined(const expr *e)
{
    if (e->kind != EXPR_LOG && e->kind != EXPR_POW && e->kind != EXPR_GAMMA)
        return true;
    return (e->left->kind == EXPR_NUMBER && fmpq_sgn(e->left->number) > 0) ||
           (e->right && expr_is_integer(e->right) && fmpq_sgn(e->right->number) >= 0);
}

const expr *expr_apply(expr_pool *pool, expr_kind kind, const expr *left, const expr *right)
{
    if (pool->failure.failed)
        return &poison;
    const expr *folded = fold_operation(pool, kind, left, right);
    if (folded)
        return folded;
    expr *e = allocate(pool, kind, left, right);
    e->has_switch |= e->has_x && kind >= EXPR_ABS && kind <= EXPR_NONNEGATIVE;
    e->has_doubtful_constant |= expr_is_constant(e) && !is_evidently_defined(e);
    if (e->size > LIMIT_EXPR_NODES || e->depth > LIMIT_EXPR_DEPTH) {
        fail(&pool->failure, pool->at,
             "written out, this expression passes the limit of %d operations or %d levels",
             LIMIT_EXPR_NODES, LIMIT_EXPR_DEPTH);
        return &poison;
    }
    return e;
}

const expr *expr_call(expr_pool *pool, expr_kind kind, const expr *argument)
{
    return expr_apply(pool, kind, argument, NULL);
}

const expr *expr_add(expr_pool *pool, const expr *a, const expr *b)
{
    return expr_apply(pool, EXPR_ADD, a, b);
}

const expr *expr_sub(expr_pool *pool, const expr *a, const expr *b)
{
    return expr_add(pool, a, expr_neg(pool, b));
}

const expr *expr_mul(expr_pool *pool, const expr *a, const expr *b)
{
    return expr_apply(pool, EXPR_MUL, a, b);
}

const expr *expr_div(expr_pool *pool, const expr *a, const expr *b)
{
    const expr *inverse = expr_pow_si(pool, b, -1);
    /* 0/b stays as written until b is known, so that 0/0 is still seen to be undefined. */
    if (expr_is(a, 0) && !fold_is_switched_off(a) && !expr_is_constant(inverse))
        return expr_sub(pool, inverse, inverse);
    return expr_mul(pool, a, inverse);
}

const expr *expr_pow(expr_pool *pool, const expr *base, const expr *exponent)
{
    return expr_apply(pool, EXPR_POW, base, exponent);
}

const expr *expr_pow_si(expr_pool *pool, const expr *base, long exponent)
{
    return expr_pow(pool, base, expr_integer(pool, exponent));
}

const expr *expr_neg(expr_pool *pool, const expr *a)
{
    if (a->kind == EXPR_MUL && a->left->kind == EXPR_NUMBER)
        return expr_mul(pool, expr_neg(pool, a->left), a->right);
    return expr_mul(pool, expr_integer(pool, -1), a);
}

const expr *expr_sqrt(expr_pool *pool, const expr *a)
{
    return expr_pow(pool, a, expr_fraction(pool, 1, 2));
}

bool expr_is_indicator(const expr *e)
{
    if (e->kind == EXPR_MUL)
        return expr_is_indicator(e->left) || expr_is_indicator(e->right);
    return e->kind == EXPR_POSITIVE || e->kind == EXPR_NONNEGATIVE || fold_is_switched_off(e);
}

const expr *expr_substitute(expr_pool *pool, const expr *e, const expr *x,
                            const expr *const *params)
{
    if (!(x && e->has_x) && !(params && e->has_param))
        return e;
    if (e->kind == EXPR_X)
        return x;
    if (e->kind == EXPR_PARAM)
        return e->index >= 0 && params[e->index] ? params[e->index] : e;
    const expr *left = expr_substitute(pool, e->left, x, params);
    const expr *right = e->right ? expr_substitute(pool, e->right, x, params) : NULL;
    place outer = pool->at;
    pool->at = e->at;
    const expr *result = expr_apply(pool, e->kind, left, right);
    pool->at = outer;
    return result;
}

const expr *expr_facing(expr_pool *pool, const expr *e, int direction)
{
    return direction < 0 ? expr_substitute(pool, e, expr_neg(pool, expr_x(pool)), NULL) : e;
}

double expr_users_x(const expr_pool *pool, double x)
{
    return pool->is_mirrored ? 0 - x : x;
}

const char *expr_users_way(const expr_pool *pool, int way)
{
    return (way > 0) != pool->is_mirrored ? "above" : "below";
}

int expr_order(const expr *a, const expr *b)
{
    if (a == b)
        return 0;
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    if (a->index != b->index)
        return a->index < b->index ? -1 : 1;
    int order = fmpq_cmp(a->number, b->number);
    if (!order && a->left)
        order = expr_order(a->left, b->left);
    if (!order && a->right)
        order = expr_order(a->right, b->right);
    return order;
}

bool expr_same(const expr *a, const expr *b)
{
    return a->hash == b->hash && expr_order(a, b) == 0;
}

bool expr_is(const expr *e, long value)
{
    return expr_is_integer(e) && fmpz_equal_si(fmpq_numref(e->number), value);
}

bool expr_is_integer(const expr *e)
{
    return e->kind == EXPR_NUMBER && fmpz_is_one(fmpq_denref(e->number));
}

bool expr_is_count(const expr *e, unsigned long most)
{
    return expr_is_integer(e) && fmpq_sgn(e->number) >= 0 && fmpq_cmp_ui(e->number, most) <= 0;
}

bool expr_is_constant(const expr *e)
{
    return !e->has_x && !e->has_param;
}

const expr *expr_find(const expr *e, expr_kind kind)
{
    if (!e || e->kind == kind)
        return e;
    const expr *found = expr_find(e->left, kind);
    return found ? found : expr_find(e->right, kind);
}

static void gather(expr_list *list, const expr *e, expr_kind kind)
{
    if (e->kind == kind) {
        gather(list, e->left, kind);
        gather(list, e->right, kind);
    } else {
        APPEND(list->items, list->count, e);
    }
}

expr_list expr_operands(const expr *e, expr_kind kind)
{
    expr_list list = {0};
    gather(&list, e, kind);
    return list;
}

const expr *expr_sum(expr_pool *pool, const expr *const *terms, int count)
{
    if (count <= 1)
        return count ? terms[0] : &poison;
    int half = (count + 1) / 2;
    const expr *first = expr_sum(pool, terms, half);
    return expr_add(pool, first, expr_sum(pool, terms + half, count - half));
}
