/* The inverse of a simplex basis, in floats of any precision.
 *
 * A sum that cancels to its last bits is set to 0. Rows such as P(x > t) and E[max(x - t, 0)] give
 * a dense basis with a banded inverse, and so it stays banded. */
#ifndef PROVE_BASIS_H
#define PROVE_BASIS_H

#include "base/numbers.h"

typedef struct {
    int size;
    slong prec;
    arb_mat_t inverse; /* only midpoints are used, here and in every vector */
    int *pattern;      /* by row: the columns of the entries that are not 0 */
    int *counts;
    double work; /* multiplications so far */
} basis;

/* The basis starts as minus the identity. */
void basis_init(basis *b, int size, slong prec);
void basis_reset(basis *b);
void basis_clear(basis *b);

/* Row i of the inverse times a column, and all rows. */
void basis_solve_row(basis *b, arf_t out, int i, arb_srcptr column);
void basis_solve(basis *b, arb_ptr out, arb_srcptr column);

/* Adds a multiple of row i of the inverse. */
void basis_add_row(basis *b, arb_ptr sum, int i, const arf_t factor);

/* Puts at position i the column whose basis_solve is `solved`. */
void basis_replace(basis *b, int i, arb_srcptr solved);

/* sum += x y, or 0 if only rounding is left. */
void add_product(arf_t sum, const arf_t x, const arf_t y, slong prec);

#endif
