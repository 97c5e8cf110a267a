/* What the constructors of expressions work out at once. */
#ifndef ALGEBRA_FOLD_H
#define ALGEBRA_FOLD_H

#include "algebra/expr.h"

/* The result of an operation, if that needs no new node of its kind; else NULL. */
const expr *fold_operation(expr_pool *pool, expr_kind kind, const expr *a, const expr *b);

/* Whether e is the zero of an indicator, which hides even an undefined factor. */
bool fold_is_switched_off(const expr *e);

/* Fails in the pool, and returns zero. */
const expr *fold_refuse_size(expr_pool *pool);

#endif
