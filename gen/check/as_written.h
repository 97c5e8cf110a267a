/* A function exactly as the file has it, in balls: nothing is substituted, folded or simplified.
 *
 * This is a second opinion on the reduction, and no proof. A ball cannot show that something is 0,
 * so at a cut a tiny one that holds 0 is read as 0, and a limit is read off points nearby. */
#ifndef CHECK_AS_WRITTEN_H
#define CHECK_AS_WRITTEN_H

#include "algebra/expr.h"

enum { AS_WRITTEN_BUDGET = 100000000 };

typedef struct {
    const expr *const *params; /* a constant for each */
    bool is_mirrored;          /* the x given is minus the file's */
    slong prec;
    double work; /* operations so far; past the budget, no value is finite */
} as_written;

/* Away from the cuts. Not finite where g is undefined. x is NULL for a constant. */
void as_written_value(as_written *w, arb_t value, const expr *g, const arb_t x);

/* At a cut. Where g has no value, gives its limit from `side` and returns false. For that limit
 * each indicator keeps the value that it has at the cut itself. */
bool as_written_at_cut(as_written *w, arb_t value, const expr *g, const arb_t cut, int side);

#endif
