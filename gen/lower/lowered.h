/* A reduction as the runtime takes it. `solve` runs this model, and `gen` prints it. */
#ifndef LOWER_LOWERED_H
#define LOWER_LOWERED_H

#include "reduce/reduction.h"
#include "tg_model.h"

typedef struct {
    const expr *formula; /* in x: what the term equals or, if tabulated, helps to approximate */
    bool tabulated;
} term_note;

typedef struct {
    tg_model model; /* points into the arrays below */
    reduction *source;
    tg_number *constants;
    const expr **constant_formulas; /* NULL entries for the numbers of a table */
    int constant_count;
    /* Formulas in the params, for TG_INPUT(i). The runtime sets model.risk_input itself. */
    const expr **inputs;
    int input_count;
    int *cuts;
    const expr **cut_formulas; /* as values of x */
    int cut_count;
    tg_guard *guards;
    int guard_count;
    tg_term *terms;
    term_note *notes; /* by term */
    int term_count;
    tg_row *rows;
    tg_number *snaps; /* for tg_snap: the sizes of the constants that a param may tie with */
    int snap_count;
    const expr *floor; /* if not NULL, a threshold below this is a bad param */
    int table_panels;
    bool tabulated_all;
} lowered;

typedef struct {
    bool tabulate_all; /* also what has a closed form, since Arb's values do not cancel */
    double reach;      /* tables that end in a far term should pass this x, if they can */
} lowering_options;

/* A failure is recorded in the reduction's pool. Clear the result in either case. */
bool lower(lowered *l, reduction *r, lowering_options options);
void lowered_clear(lowered *l);

/* A constant as the runtime holds it; NaN if it is undefined or too large. */
tg_number lower_constant(expr_pool *pool, const expr *e);

#endif
