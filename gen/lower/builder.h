/* Adding numbers, cuts and terms to a lowered problem. */
#ifndef LOWER_BUILDER_H
#define LOWER_BUILDER_H

#include "lower/lowered.h"
#include "reduce/closed_form.h"

typedef struct {
    lowered *out;
    reduction *r;
    expr_pool *pool;
    lowering_options options;
    int row;
    const cell *cell;    /* its conditions guard each term that is added */
    const expr *factor;  /* multiplies each term that is added; NULL for 1 */
    term_note note;      /* describes them */
    const expr *far_end; /* the first x at which a far term starts, or NULL */
    bool ends_at_far;    /* no table may pass far_end */
    bool passed_far_end;
    double top_rate;     /* of any exponential term, among those without params */
    double horizon;      /* past this x that term is out of range, or a far term has started */
    double farthest_cut; /* among those that only serve accuracy */
    double latest_from;  /* the least x at which every table could end */
} builder_state;

/* A part of the builder's cell: from `low` on and before `high`, either of which may be NULL. */
typedef struct {
    const expr *low, *high;
} zone;

#define WHOLE_CELL ((zone){NULL, NULL})

int add_numbers(builder_state *b, const expr *const *values, int count);
int add_number(builder_state *b, const expr *value);
int add_raw_numbers(builder_state *b, const tg_number *values, int count);
int add_cut(builder_state *b, const expr *x);
void add_snap(builder_state *b, const expr *value);

/* Fills in the row, the guards and the factor. */
void add_term(builder_state *b, tg_term term, zone within);

/* With `as_error`, adds an unknown function that is no larger than the form, which must be >= 0
 * and have no negative coefficient about its origin. */
void add_form(builder_state *b, const form *f, zone within, bool as_error);

tg_number number_from_ball(const arb_t ball);

#endif
