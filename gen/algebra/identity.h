/* Proving that a constant is exactly 0, where the simplifier does not cancel it. Digits only ever
 * suggest an identity; each is then proved. */
#ifndef ALGEBRA_IDENTITY_H
#define ALGEBRA_IDENTITY_H

#include "algebra/expr.h"

/* e must be defined. No means only that no proof was found. */
bool identity_is_zero(const expr *e);

/* One attempt, which identity.c and normal_form.c carry out by turns. */
typedef struct {
    expr_pool pool;      /* its own, so that a limit that it meets ends only the attempt */
    expr_list arguments; /* of the functions met so far, none a rational multiple of another */
    expr_list roots;     /* met so far, none equal to another */
    int steps_left;
} identity_search;

bool identity_vanishes(identity_search *s, const expr *e);

/* Whether a constant is certain to be this root. */
bool identity_is_root(identity_search *s, const expr *root, const expr *constant);

#endif
