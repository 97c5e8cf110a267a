#include "algebra/simplify.h"

#include "algebra/kernel.h"
#include "base/memory.h"

#include <stdlib.h>

enum { MAX_FACTORED_TERMS = 300, MAX_PASSES = 4 };

typedef struct {
    expr_pool *pool;
    expr_list kernels;
    fmpq_mpoly_ctx_t context;
    fmpq_mpoly_t value;
} expansion;

static bool multiplies_out(const expr *e)
{
    return e->kind == EXPR_POW && expr_is_integer(e->right) && fmpq_sgn(e->right->number) > 0 &&
           fmpq_cmp_ui(e->right->number, LIMIT_DEGREE) <= 0;
}

static bool is_kernel(const expr *e)
{
    return e->kind != EXPR_NUMBER && e->kind != EXPR_ADD && e->kind != EXPR_MUL &&
           !multiplies_out(e);
}

/* The same tree, with every kernel in its canonical form. */
static const expr *with_canonical_kernels(expr_pool *pool, const expr *e)
{
    if (!e->left || e->canonical || e->kind == EXPR_ROOT || pool->failure.failed)
        return e;
    place outer = pool->at;
    pool->at = e->at;
    const expr *result;
    if (is_kernel(e)) {
        result = kernel_canonical(pool, e);
        if (!result->canonical)
            result = with_canonical_kernels(pool, result);
    } else {
        const expr *left = with_canonical_kernels(pool, e->left);
        const expr *right = with_canonical_kernels(pool, e->right);
        result = left == e->left && right == e->right ? e : expr_apply(pool, e->kind, left, right);
    }
    pool->at = outer;
    return result;
}

static int kernel_index(const expr_list *kernels, const expr *e)
{
    for (int i = 0; i < kernels->count; i++)
        if (expr_same(kernels->items[i], e))
            return i;
    return -1;
}

static void gather_kernels(expansion *x, const expr *e)
{
    if (e->kind == EXPR_NUMBER || x->pool->failure.failed)
        return;
    if (!is_kernel(e)) {
        gather_kernels(x, e->left);
        gather_kernels(x, e->right);
    } else if (x->kernels.count == LIMIT_FUNCTIONS) {
        fail(&x->pool->failure, e->at, "an expression may hold at most %d different functions",
             LIMIT_FUNCTIONS);
    } else if (kernel_index(&x->kernels, e) < 0) {
        APPEND(x->kernels.items, x->kernels.count, e);
    }
}

/* Checks the sizes first: GMP aborts on a number that is too large. */
static void multiply(expansion *x, fmpq_mpoly_t product, const fmpq_mpoly_t factor, place at)
{
    failure *f = &x->pool->failure;
    int variable = kernel_index(&x->kernels, expr_x(x->pool));
    double work = (double)fmpq_mpoly_length(product, x->context) *
                  (double)fmpq_mpoly_length(factor, x->context) * (1 + x->kernels.count / 16.0);
    if (work > LIMIT_TERM_PRODUCTS)
        fail(f, at, "multiplied out, this passes the limit of %d products of terms",
             LIMIT_TERM_PRODUCTS);
    if (!f->failed)
        fmpq_mpoly_mul(product, product, factor, x->context);
    if (fmpq_mpoly_length(product, x->context) > LIMIT_EXPANDED_TERMS)
        fail(f, at, "multiplied out, this passes the limit of %d terms", LIMIT_EXPANDED_TERMS);
    if (variable >= 0 && fmpq_mpoly_degree_si(product, variable, x->context) > LIMIT_DEGREE)
        fail(f, at, "the degree in x passes the limit of %d", LIMIT_DEGREE);
    if (product->zpoly->bits > 32 || fmpq_height_bits(product->content) > LIMIT_NUMBER_BITS ||
        labs(fmpz_mpoly_max_bits(product->zpoly)) > LIMIT_NUMBER_BITS)
        fail(f, at, "multiplied out, this needs more than the limit of %d bits", LIMIT_NUMBER_BITS);
}

static void convert(expansion *x, fmpq_mpoly_t out, const expr *e)
{
    if (x->pool->failure.failed)
        return;
    if (e->kind == EXPR_NUMBER) {
        fmpq_mpoly_set_fmpq(out, e->number, x->context);
        return;
    }
    if (is_kernel(e)) {
        fmpq_mpoly_gen(out, kernel_index(&x->kernels, e), x->context);
        return;
    }
    fmpq_mpoly_t other;
    fmpq_mpoly_init(other, x->context);
    convert(x, out, e->left);
    if (e->kind == EXPR_POW) {
        fmpq_mpoly_set(other, out, x->context);
        for (slong n = *fmpq_numref(e->right->number); n > 1; n--)
            multiply(x, out, other, e->at);
    } else {
        convert(x, other, e->right);
        if (e->kind == EXPR_ADD)
            fmpq_mpoly_add(out, out, other, x->context);
        else
            multiply(x, out, other, e->at);
    }
    fmpq_mpoly_clear(other, x->context);
}

static int compare_kernels(const void *a, const void *b)
{
    return expr_order(*(const expr *const *)a, *(const expr *const *)b);
}

static void expansion_init(expansion *x, expr_pool *pool, const expr *e)
{
    *x = (expansion){.pool = pool};
    e = with_canonical_kernels(pool, e);
    gather_kernels(x, e);
    if (x->kernels.count > 1)
        qsort(x->kernels.items, (size_t)x->kernels.count, sizeof(const expr *), compare_kernels);
    fmpq_mpoly_ctx_init(x->context, FLINT_MAX(x->kernels.count, 1), ORD_DEGLEX);
    fmpq_mpoly_init(x->value, x->context);
    convert(x, x->value, e);
    if (pool->failure.failed)
        fmpq_mpoly_zero(x->value, x->context);
}

static void expansion_clear(expansion *x)
{
    fmpq_mpoly_clear(x->value, x->context);
    fmpq_mpoly_ctx_clear(x->context);
    free(x->kernels.items);
}

/* Sets *merged if kernels combined, as in x * x^-1, so that another pass may find like terms. */
static const expr *rebuild(expansion *x, const fmpq_mpoly_t value, bool *merged)
{
    int count = (int)fmpq_mpoly_length(value, x->context);
    const expr **terms = memory_zeroed((size_t)count, sizeof(const expr *));
    slong *powers = memory_zeroed((size_t)x->kernels.count + 1, sizeof *powers);
    fmpq_t coefficient;
    fmpq_init(coefficient);
    for (int i = 0; i < count; i++) {
        fmpq_mpoly_get_term_coeff_fmpq(coefficient, value, i, x->context);
        fmpq_mpoly_get_term_exp_si(powers, value, i, x->context);
        terms[i] = expr_mul(x->pool, expr_rational(x->pool, coefficient),
                            kernel_product(x->pool, &x->kernels, powers, merged));
    }
    const expr *sum = expr_sum(x->pool, terms, count);
    fmpq_clear(coefficient);
    free(powers);
    free(terms);
    return sum;
}

const expr *expr_simplify(expr_pool *pool, const expr *e)
{
    place outer = pool->at;
    pool->at = e->at.line ? e->at : outer;
    bool merged = true;
    for (int pass = 0; merged && pass < MAX_PASSES && e->left && !e->canonical; pass++) {
        expansion x;
        expansion_init(&x, pool, e);
        merged = false;
        e = rebuild(&x, x.value, &merged);
        expansion_clear(&x);
    }
    pool->at = outer;
    return e;
}

const expr *expr_factored(expr_pool *pool, const expr *e)
{
    e = expr_simplify(pool, e);
    if (e->kind != EXPR_ADD)
        return e;
    expansion x;
    fmpq_mpoly_factor_t factors;
    expansion_init(&x, pool, e);
    fmpq_mpoly_factor_init(factors, x.context);
    if (fmpq_mpoly_length(x.value, x.context) <= MAX_FACTORED_TERMS && x.kernels.count <= 8 &&
        fmpq_mpoly_total_degree_si(x.value, x.context) <= LIMIT_DEGREE + LIMIT_ORDER &&
        fmpq_mpoly_factor(factors, x.value, x.context) &&
        (factors->num > 1 || (factors->num == 1 && factors->exp[0] > 1))) {
        bool merged = false;
        e = expr_rational(pool, factors->constant);
        for (slong i = 0; i < factors->num; i++)
            e = expr_mul(
                pool, e,
                expr_pow_si(pool, rebuild(&x, factors->poly + i, &merged), factors->exp[i]));
    }
    fmpq_mpoly_factor_clear(factors, x.context);
    expansion_clear(&x);
    return e;
}

static bool depends_on_other_kernels(const expansion *x)
{
    for (int i = 0; i < x->kernels.count; i++)
        if (x->kernels.items[i]->has_x && x->kernels.items[i]->kind != EXPR_X &&
            fmpq_mpoly_degree_si(x->value, i, x->context) > 0)
            return true;
    return false;
}

static bool read_polynomial(expr_pool *pool, const expr *e, polynomial *p)
{
    expansion x;
    expansion_init(&x, pool, e);
    bool is_polynomial = !depends_on_other_kernels(&x);
    slong variable = kernel_index(&x.kernels, expr_x(pool));
    p->degree =
        variable < 0 ? 0 : (int)FLINT_MAX(0, fmpq_mpoly_degree_si(x.value, variable, x.context));
    fmpq_mpoly_t part;
    fmpq_mpoly_init(part, x.context);
    for (ulong k = 0; is_polynomial && k <= (ulong)p->degree; k++) {
        bool merged = false;
        if (variable >= 0)
            fmpq_mpoly_get_coeff_vars_ui(part, x.value, &variable, &k, 1, x.context);
        const expr *c = rebuild(&x, variable >= 0 ? part : x.value, &merged);
        p->coefficients[k] = merged ? expr_simplify(pool, c) : c;
    }
    while (is_polynomial && p->degree > 0 && expr_is(p->coefficients[p->degree], 0))
        p->degree--;
    fmpq_mpoly_clear(part, x.context);
    expansion_clear(&x);
    return is_polynomial;
}

bool expr_polynomial(expr_pool *pool, const expr *e, const expr *origin, polynomial *p)
{
    if (!e->has_x) {
        p->degree = 0;
        p->coefficients[0] = expr_simplify(pool, e);
        return true;
    }
    const expr *moved = origin ? expr_add(pool, expr_x(pool), origin) : NULL;
    if (read_polynomial(pool, expr_substitute(pool, e, moved, NULL), p))
        return true;
    /* Kernels may cancel only once they are merged, as in sqrt(x)^2. */
    return read_polynomial(pool, expr_substitute(pool, expr_simplify(pool, e), moved, NULL), p);
}
