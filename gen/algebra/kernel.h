/* The identities that expr_simplify applies to functions and powers. */
#ifndef ALGEBRA_KERNEL_H
#define ALGEBRA_KERNEL_H

#include "algebra/expr.h"

/* Simplifies a kernel's arguments. The result is marked canonical if it is still a kernel. */
const expr *kernel_canonical(expr_pool *pool, const expr *e);

/* A simplified exponent, as an integer if it is proved to be one, since that allows a negative
 * base. */
const expr *kernel_exponent(expr_pool *pool, const expr *exponent);

/* The product of kernels[i]^powers[i], with exponentials and powers of one base combined. */
const expr *kernel_product(expr_pool *pool, const expr_list *kernels, const slong *powers,
                           bool *merged);

#endif
