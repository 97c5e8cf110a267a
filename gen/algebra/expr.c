#include "algebra/expr.h"

#include "base/limits.h"
#include "base/memory.h"

#include <stdlib.h>

enum { BLOCK_NODES = 128, POOL_BLOCKS = 1 << 15 };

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
        if (block->serial > POOL_BLOCKS)
            fail(&pool->failure, pool->at, "the problem is too intricate to reduce; simplify this");
    }
    expr *e = &pool->blocks->nodes[pool->blocks->used++];
    *e = (expr){.kind = kind, .left = left, .right = right, .at = pool->at, .depth = 1, .size = 1};
    fmpq_init(e->number);
    e->hash = mix(0, kind);
    inherit(e, left);
    inherit(e, right);
    return e;
}

static const expr *too_large(expr_pool *pool)
{
    fail(&pool->failure, pool->at, "this number needs more than the limit of %d bits",
         LIMIT_NUMBER_BITS);
    return &poison;
}

const expr *expr_rational(expr_pool *pool, const fmpq_t value)
{
    const ulong prime = 4294967291U;
    if (fmpq_is_zero(value))
        return &poison;
    if (fmpq_height_bits(value) > LIMIT_NUMBER_BITS)
        return too_large(pool);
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
        return too_large(pool);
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
    e->has_x = e->has_switch = false;
    return e;
}

/* base^exponent where that is rational, else NULL. */
static const expr *fold_power(expr_pool *pool, const fmpq_t base, const fmpq_t exponent)
{
    const fmpz *top = fmpq_numref(exponent);
    const fmpz *bottom = fmpq_denref(exponent);
    if (fmpq_is_zero(base))
        return fmpz_sgn(top) > 0 ? &poison : NULL;
    if (fmpz_cmp_ui(bottom, 64) > 0 || (fmpq_sgn(base) < 0 && !fmpz_is_one(bottom)))
        return NULL;
    fmpq_t root;
    fmpq_t back;
    fmpq_init(root);
    fmpq_init(back);
    fmpz_root(fmpq_numref(root), fmpq_numref(base), *bottom);
    fmpz_root(fmpq_denref(root), fmpq_denref(base), *bottom);
    fmpq_pow_si(back, root, *bottom);
    const expr *power = NULL;
    if (fmpq_equal(back, base)) {
        if (fmpz_bits(top) > 30 ||
            (double)labs(*top) * ((double)fmpq_height_bits(root) - 1) > LIMIT_NUMBER_BITS) {
            power = too_large(pool);
        } else {
            fmpq_pow_si(back, root, *top);
            power = expr_rational(pool, back);
        }
    }
    fmpq_clear(root);
    fmpq_clear(back);
    return power;
}

static const expr *fold_numbers(expr_pool *pool, expr_kind kind, const expr *a, const expr *b)
{
    fmpq_t value;
    switch (kind) {
    case EXPR_ADD:
    case EXPR_MUL:
        fmpq_init(value);
        (kind == EXPR_ADD ? fmpq_add : fmpq_mul)(value, a->number, b->number);
        return adopt(pool, value);
    case EXPR_POW:
        return fold_power(pool, a->number, b->number);
    default:
        return (fmpq_cmp(a->number, b->number) < 0) == (kind == EXPR_MIN) ? a : b;
    }
}

static const expr *fold_call(expr_pool *pool, expr_kind kind, const expr *a)
{
    int sign = fmpq_sgn(a->number);
    switch (kind) {
    case EXPR_ABS:
        return sign < 0 ? expr_neg(pool, a) : a;
    case EXPR_POSITIVE:
        return expr_integer(pool, sign > 0);
    case EXPR_NONNEGATIVE:
        return expr_integer(pool, sign >= 0);
    case EXPR_LOG:
        return expr_is(a, 1) ? &poison : NULL;
    case EXPR_EXP:
    case EXPR_COS:
    case EXPR_COSH:
        return sign ? NULL : expr_integer(pool, 1);
    case EXPR_QUANTILE:
        return NULL;
    default:
        return sign ? NULL : a;
    }
}

static const expr *fold(expr_pool *pool, expr_kind kind, const expr *a, const expr *b)
{
    if (!b)
        return a->kind == EXPR_NUMBER ? fold_call(pool, kind, a) : NULL;
    if (kind == EXPR_ADD && (expr_is(a, 0) || expr_is(b, 0)))
        return expr_is(a, 0) ? b : a;
    if (kind == EXPR_MUL && (expr_is(a, 0) || expr_is(b, 1)))
        return a;
    if (kind == EXPR_MUL && (expr_is(b, 0) || expr_is(a, 1)))
        return b;
    if (kind == EXPR_POW && expr_is(b, 0))
        return expr_integer(pool, 1);
    if (kind == EXPR_POW && (expr_is(b, 1) || (expr_is(a, 1) && b->kind == EXPR_NUMBER)))
        return a;
    return a->kind == EXPR_NUMBER && b->kind == EXPR_NUMBER ? fold_numbers(pool, kind, a, b) : NULL;
}

const expr *expr_apply(expr_pool *pool, expr_kind kind, const expr *left, const expr *right)
{
    if (pool->failure.failed)
        return &poison;
    const expr *folded = fold(pool, kind, left, right);
    if (folded)
        return folded;
    expr *e = allocate(pool, kind, left, right);
    e->has_switch |= e->has_x && kind >= EXPR_ABS && kind <= EXPR_NONNEGATIVE;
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
    if (expr_is(a, 0) && inverse->kind != EXPR_NUMBER)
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
    return e->kind == EXPR_POSITIVE || e->kind == EXPR_NONNEGATIVE;
}

/* Whether a factor that has become zero may hide the other one. */
static bool hides(const expr *factor, const expr *value, const expr *other)
{
    return expr_is(value, 0) && (expr_is_indicator(factor) || other->kind == EXPR_NUMBER);
}

const expr *expr_substitute(expr_pool *pool, const expr *e, const expr *x,
                            const expr *const *params)
{
    if (!(x && e->has_x) && !(params && e->has_param))
        return e;
    if (e->kind == EXPR_X)
        return x;
    if (e->kind == EXPR_PARAM)
        return params[e->index] ? params[e->index] : e;
    const expr *left = expr_substitute(pool, e->left, x, params);
    const expr *right = e->right ? expr_substitute(pool, e->right, x, params) : NULL;
    place outer = pool->at;
    pool->at = e->at;
    const expr *result;
    if (e->kind == EXPR_MUL && right && (expr_is(left, 0) || expr_is(right, 0)) &&
        !hides(e->left, left, right) && !hides(e->right, right, left) &&
        expr_is_constant(expr_is(left, 0) ? right : left)) {
        const expr *other = expr_is(left, 0) ? right : left; /* as in expr_div */
        result = expr_sub(pool, other, other);
    } else {
        result = expr_apply(pool, e->kind, left, right);
    }
    pool->at = outer;
    return result;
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
