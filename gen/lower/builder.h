/* Adding to a lowered problem. Each group of functions is in the file that its comment names. */
#ifndef LOWER_BUILDER_H
#define LOWER_BUILDER_H

#include "algebra/growth.h"
#include "lower/basis.h"
#include "lower/joints.h"
#include "lower/lowered.h"
#include "reduce/closed_form.h"

typedef struct {
    lowered *out;
    reduction *r;
    expr_pool *pool;
    lowering_options options;
    const row_basis *basis;
    joint_list joints; /* of the side in hand */
    int row;
    const cell *cell;   /* each part that is added lies within it */
    const expr *factor; /* multiplies each part that is added; NULL for 1 */
    const expr *seam;   /* the x at which the table in hand ends, or NULL */
    bool is_tabulating;
    bool is_jointed;         /* the row in hand is one polynomial, which is cut at the joints */
    bool may_cancel_at_zero; /* the cell has several powers, and params */
    expr_list snaps, exact_doubles;
    double top_rate; /* of any exponential, among those without params */
    double horizon;  /* past this x that exponential is out of range */
    bool has_small_rates;
} builder_state;

/* A part of the builder's cell: from `low` on and before `high`, either of which may be NULL. */
typedef struct {
    const expr *low, *high;
} zone;

#define WHOLE_CELL ((zone){NULL, NULL})

/* numbers.c. Each returns a name. A run of numbers lies side by side. */
tg_number number_from_ball(const arb_t ball);
tg_number checked_constant(builder_state *b, tg_number value); /* fails unless it is finite */
int add_numbers(builder_state *b, const expr *const *values, int count);
int add_number(builder_state *b, const expr *value); /* TG_NONE for NULL */
int add_raw_number(builder_state *b, tg_number value);

/* These two give formulas: for a symbol, and for some number no larger than `size`. */
const expr *symbol_for(builder_state *b, symbol_kind kind, int span, int other);
const expr *error_of_size(builder_state *b, const expr *size);
bool is_placed(const builder_state *b, const expr *e); /* it has a symbol, or the risk cut */

/* snaps.c */
void note_snap(builder_state *b, const expr *value);
void choose_snaps(builder_state *b);
tg_number name_constant(builder_state *b, const expr *e);

/* spans.c */
int add_cut(builder_state *b, const expr *x, tg_cut_kind kind);
bool narrow(builder_state *b, zone within, cell *c); /* false if nothing is left */
int add_span(builder_state *b, const cell *c);
int add_span_after(builder_state *b, const cell *c);
const expr *fixed_width(builder_state *b, const cell *c); /* NULL unless it is a constant */
const expr *start_past(builder_state *b, const cell *c, const expr *point);
void sort_cuts(builder_state *b);

/* terms.c. The first adds coefficient * v^power/power!. */
void add_term(builder_state *b, int span, int power, const expr *coefficient);
void add_polynomial(builder_state *b, const expr *g, const cell *c, bool as_error);
const expr *expand_at_start(builder_state *b, const expr *g, const cell *c, polynomial *p);

/* kernels.c. With `as_error`, adds an unknown function that is no larger than the form, which must
 * be >= 0 and have no negative coefficient about its origin. */
void add_form(builder_state *b, const form *f, zone within, bool as_error);
bool add_growth(builder_state *b, const growth *g,
                tg_growth_term *term); /* false if it won't fit */

/* zones.c */
void add_zone(builder_state *b, tg_zone_kind kind, int span, int row_index);
void demand_finite_inputs(builder_state *b); /* after all the other zones */
void add_exclusions(builder_state *b);
void add_forbidden_zones(builder_state *b);
const expr *is_zero_formula(expr_pool *pool, const expr *e); /* I(e = 0) */

typedef struct {
    bool open[TG_MOST_ENDS];
    bool may_change; /* with the params */
} openness;
openness ends_left_open(builder_state *b);

/* limits.c */
void add_limits(builder_state *b);

/* rows.c, on the side that is faced. The objective is the last row. */
void add_row(builder_state *b, int j);

/* Splits a product into the params that merely scale it, and the rest. */
const expr *take_scale(expr_pool *pool, const expr *e, const expr **rest);

#endif
