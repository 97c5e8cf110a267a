/* Expressions as text in the problem language. */
#ifndef ALGEBRA_PRINT_H
#define ALGEBRA_PRINT_H

#include "algebra/expr.h"

typedef struct {
    const char *variable;      /* what to call x */
    const char *const *params; /* their names, by index; may be NULL for a constant */
} expr_names;

/* Prints with no more brackets than needed, and with -, / and sqrt where a person writes them.
 * Rationals come out exactly, as decimals where that is short. Reading the text back gives the
 * same function, except that a root prints as "root(FUNCTION, near DECIMAL)". */
void expr_print(FILE *out, const expr *e, const expr_names *names);

/* The same as a string, which the caller frees. NULL names call the variable x. */
char *expr_text(const expr *e, const expr_names *names);

#endif
