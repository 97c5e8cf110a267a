/* The names and numbers of an explanation. Each json_t that is returned is a new reference. */
#ifndef EXPLAIN_NOTATION_H
#define EXPLAIN_NOTATION_H

#include "algebra/print.h"
#include "reduce/reduction.h"

#include <jansson.h>

enum { LARGEST_PRINTED = 3000 }; /* nodes of one formula */

/* The name, with underscores added until no param has it. The caller frees it. */
char *notation_fresh_name(const problem *p, const char *name);

/* "H" for the objective, else "G1", "G2"... */
json_t *notation_row(const reduction *r, int j);

/* A formula in the problem language, or words that say that it is too long. */
json_t *notation_formula(const expr *e, const expr_names *names);

/* A constant as {"exact", "ball", "value"}. */
json_t *notation_constant(const expr *e);

#endif
