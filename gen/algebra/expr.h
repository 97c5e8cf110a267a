/* Immutable expressions in x and the params, owned by a pool.
 *
 * Constructors fold rational constants and never return NULL. Past a limit they record a failure
 * in the pool and return zero, so callers test the pool once, after a whole step. Undefined values
 * such as 1/0 are kept as they are, even times 0: only an indicator switches them off. */
#ifndef ALGEBRA_EXPR_H
#define ALGEBRA_EXPR_H

#include "base/failure.h"
#include "base/numbers.h"

#include <stdint.h>

typedef enum {
    EXPR_NUMBER,
    EXPR_PI,
    EXPR_PARAM,
    EXPR_X,
    EXPR_ADD,
    EXPR_MUL,
    EXPR_POW, /* also stands for division and sqrt */
    EXPR_EXP,
    EXPR_LOG,
    EXPR_SIN,
    EXPR_COS,
    EXPR_ATAN,
    EXPR_SINH,
    EXPR_COSH,
    EXPR_TANH,
    EXPR_ERF,
    EXPR_ERFC,
    EXPR_PHI,   /* the standard normal distribution function */
    EXPR_GAMMA, /* never of x */
    EXPR_ABS,
    EXPR_MIN,
    EXPR_MAX,
    EXPR_POSITIVE,    /* I(left > 0) */
    EXPR_NONNEGATIVE, /* I(left >= 0) */
    EXPR_QUANTILE,    /* of the data at level `left`; gone once the problem is calibrated */
    EXPR_ROOT,        /* the one zero of `left` within `number` +- `right`, where it is monotone */
} expr_kind;

typedef struct expr expr;
struct expr {
    expr_kind kind;
    const expr *left, *right; /* NULL where unused */
    fmpq_t number;
    int index; /* of a param; a negative one names a number that a solver finds for itself */
    place at;
    bool has_x, has_param;
    bool has_switch;            /* abs, min, max or I of something that depends on x */
    bool has_doubtful_constant; /* a constant logarithm or power that may be undefined */
    bool canonical;             /* a function whose arguments expr_simplify has already done */
    int depth;
    long size;
    uint64_t hash;
};

typedef struct expr_block expr_block;

/* All zero is an empty pool. A pool serves one thread, but may refer to the expressions of
 * another that outlives it. */
typedef struct {
    expr_block *blocks;
    place at; /* given to each new expression */
    failure failure;
    const int *param_signs; /* 1 or -1 where a param's range fixes its sign; may be NULL */
    bool is_mirrored;       /* the x in hand is minus the user's, which only messages heed */
} expr_pool;

void expr_pool_clear(expr_pool *pool);

/* For messages: a value of x as the user has it, and the word for the way up (1) or down (-1). */
double expr_users_x(const expr_pool *pool, double x);
const char *expr_users_way(const expr_pool *pool, int way);

const expr *expr_rational(expr_pool *pool, const fmpq_t value);
const expr *expr_fraction(expr_pool *pool, long numerator, unsigned long denominator);
const expr *expr_integer(expr_pool *pool, long value);
const expr *expr_dyadic(expr_pool *pool, const arf_t value); /* exact; the value must be finite */
const expr *expr_double(expr_pool *pool, double value);      /* likewise */
const expr *expr_pi(expr_pool *pool);
const expr *expr_x(expr_pool *pool);
const expr *expr_param(expr_pool *pool, int index);
const expr *expr_root(expr_pool *pool, const expr *function, const fmpq_t middle,
                      const fmpq_t radius);

/* Any kind from EXPR_ADD to EXPR_QUANTILE; `right` is NULL for those of one argument. */
const expr *expr_apply(expr_pool *pool, expr_kind kind, const expr *left, const expr *right);
const expr *expr_call(expr_pool *pool, expr_kind kind, const expr *argument);
const expr *expr_add(expr_pool *pool, const expr *a, const expr *b);
const expr *expr_sub(expr_pool *pool, const expr *a, const expr *b);
const expr *expr_mul(expr_pool *pool, const expr *a, const expr *b);
const expr *expr_div(expr_pool *pool, const expr *a, const expr *b);
const expr *expr_pow(expr_pool *pool, const expr *base, const expr *exponent);
const expr *expr_pow_si(expr_pool *pool, const expr *base, long exponent);
const expr *expr_neg(expr_pool *pool, const expr *a);
const expr *expr_sqrt(expr_pool *pool, const expr *a);

/* Replaces x, and each param i by params[i]. NULL, for either or for an entry, keeps what is. */
const expr *expr_substitute(expr_pool *pool, const expr *e, const expr *x,
                            const expr *const *params);

/* The same function of -x for a negative direction; else e itself. */
const expr *expr_facing(expr_pool *pool, const expr *e, int direction);

/* A total order on structure: 0 means the same tree, wherever it was written. */
int expr_order(const expr *a, const expr *b);
bool expr_same(const expr *a, const expr *b);

bool expr_is(const expr *e, long value);
bool expr_is_integer(const expr *e);
bool expr_is_count(const expr *e, unsigned long most); /* a whole number from 0 to most */
bool expr_is_constant(const expr *e);                  /* neither x nor a param */
bool expr_is_indicator(const expr *e);                 /* has a factor I(...) */
const expr *expr_find(const expr *e, expr_kind kind);  /* the first such node, or NULL */

/* The operands of a chain of one kind, such as the terms of a sum. The caller frees the array. */
typedef struct {
    const expr **items;
    int count;
} expr_list;
expr_list expr_operands(const expr *e, expr_kind kind);
const expr *expr_sum(expr_pool *pool, const expr *const *terms, int count);

#endif
