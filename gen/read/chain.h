/* Sums, products, minima and maxima of any length, as trees of logarithmic depth.
 *
 * A short chain groups from the left, as it is written. Longer ones are cut into such runs, which
 * merge like the digits of a binary counter. */
#ifndef READ_CHAIN_H
#define READ_CHAIN_H

#include "read/parser.h"

enum { CHAIN_LEVELS = 32 };

typedef struct {
    parser *parser;
    expr_kind kind;
    const expr *run;
    int run_length;
    const expr *merged[CHAIN_LEVELS]; /* 2^i earlier runs, or NULL */
} chain;

void chain_start(chain *c, parser *p, expr_kind kind, const expr *first);

/* An inverted operand is subtracted from a sum, or divides a product. */
void chain_append(chain *c, const expr *operand, bool inverted, place at);

const expr *chain_finish(const chain *c);

/* The same value, but undefined wherever `needed` is undefined or infinite. Where that
 * cannot happen the value keeps its form, on which variances and certificates depend. */
const expr *provided_finite(parser *p, const expr *value, const expr *needed);

/* expr_apply, except that 0*b and b^0 still need a formula b in the params to be finite. */
const expr *apply_as_written(parser *p, expr_kind kind, const expr *a, const expr *b);

#endif
