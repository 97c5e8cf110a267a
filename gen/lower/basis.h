/* Powers of a length are nearly dependent if they are high, or if the mass lies far from the
 * threshold. Without a shape, the same problem can be put in a better basis: lengths may count from
 * any point, and multiples of the equality rows may be taken off the other polynomial rows. */
#ifndef LOWER_BASIS_H
#define LOWER_BASIS_H

#include "lower/orthogonal.h"

/* `factor` times row `from`, as that stood by then, was taken off `row`. */
typedef struct {
    int row, from;
    const expr *factor;
} blend;

typedef struct {
    bool is_blended;
    signed char sign; /* not 0 if the row became a multiple of an orthogonal polynomial's square */
} row_form;

typedef struct {
    const expr *pivot;     /* where two sides are to part; NULL for the threshold */
    const expr *centre;    /* the rows become polynomials in x - centre; NULL leaves them */
    recurrence orthogonal; /* of those polynomials; an empty one gives plain powers */
    double spreads;        /* from 0 to the mean; infinite if blending pays whatever the degree */
    /* change_basis fills these in. */
    blend *blends; /* in the order of taking */
    int blend_count;
    row_form *forms; /* by row, the objective last */
} row_basis;

/* False if the problem is best left as it is. */
bool choose_basis(reduction *r, row_basis *basis);

/* The reduction is spoilt if this records a failure in its pool. */
void change_basis(reduction *r, row_basis *basis);

void row_basis_clear(row_basis *basis);

static inline row_form form_of_row(const row_basis *basis, int j)
{
    return basis->forms ? basis->forms[j] : (row_form){false, 0};
}

#endif
