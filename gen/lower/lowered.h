/* A reduction as the runtime takes it: integrated, with its limits, and with every number that no
 * param changes rounded once. `solve` runs this model, and `gen` prints it. */
#ifndef LOWER_LOWERED_H
#define LOWER_LOWERED_H

#include "certify/tg_indicators.h"
#include "certify/tg_zones.h"
#include "reduce/reduction.h"
#include "search/tg_guide.h"

/* What a formula may use besides the params, once the cuts are in order. Symbol i stands in
 * formulas as the param first_symbol + i. The runtime has a function for each kind. */
typedef enum { SYMBOL_NUMBER, SYMBOL_START_PAST, SYMBOL_AT_THRESHOLD } symbol_kind;

typedef struct {
    symbol_kind kind;
    int span;
    int other; /* the name of the number, or the cut */
} placed_symbol;

typedef struct {
    const expr *formula; /* NULL if the runtime sets it as it fits tables */
    const expr *placed;  /* NULL if the params alone decide it; else the same in symbols alone */
} input_formula;

/* coefficient * v^power/power! on a span. An emitted solver has its terms as code. */
typedef struct tg_term {
    int row, span, power;
    int input; /* that holds the coefficient, or TG_NONE */
    tg_number constant;
} lowered_term;

typedef struct {
    const expr *size; /* positive */
    tg_number number;
} named_constant;

typedef struct {
    named_constant *items;
    int count;
} named_constants;

typedef struct {
    const expr *function; /* of x: what is integrated */
    bool is_error;        /* it only bounds what an approximation leaves out */
} part_note;

/* The limits, where no param changes which rows they are taken against. */
typedef struct {
    int dominant;          /* M, or TG_NONE */
    const expr **formulas; /* by row, the objective last */
    tg_lambda *lambdas;
} lowered_end;

typedef struct {
    tg_model model; /* these two point into the arrays below */
    tg_guide guide;
    reduction *source;
    reduction *rewritten; /* the source, if the lowering made it by a change of basis */
    tg_number *constants;
    const expr **constant_formulas; /* NULL entries for the bounds on errors */
    input_formula *inputs;          /* see lowered_reads_first */
    placed_symbol *symbols;
    int constant_count, input_count, symbol_count, first_symbol;
    named_constants irrationals; /* those with a name for a grain */
    named_constants snaps;       /* those that a param is read as, if it is their nearest double */
    tg_cut *cuts;
    const expr **cut_formulas; /* as values of their side's x */
    tg_edge *edges;
    tg_span *spans;
    int cut_count, edge_count, span_count;
    lowered_term *terms;
    const expr **term_formulas; /* of their coefficients */
    int term_count;
    tg_kernel_term *kernels;
    part_note *kernel_notes;
    tg_table *tables;
    part_note *table_notes;
    double *panels;
    tg_envelope_term *envelopes;
    int kernel_count, table_count, panel_number_count, envelope_count;
    tg_step *steps;
    const expr **step_formulas;
    tg_kink_search *searches;
    int *search_turns; /* by search: how many inputs come before it */
    int step_count, search_count;
    tg_zone *zones;
    tg_forbidding *forbidding;
    int zone_count, forbidding_count;
    tg_bounds *bounds;
    tg_row *rows;
    tg_blend *blends;
    int blend_count;
    int *redundant;
    lowered_end ends[TG_MOST_ENDS];
    tg_lead *leads;
    tg_growth_term *growths;
    int lead_count, growth_count;
    const expr *floors[2]; /* by side: if not NULL, a threshold below this is a bad param */
    bool may_cancel;       /* in a concrete problem: `tabulate_all` would change something */
    bool tabulated_all;
} lowered;

typedef struct {
    bool tabulate_all;      /* also what has a closed form, since Arb's values do not cancel */
    double reach;           /* tables that leave only an envelope should pass this x, if they can */
    bool fits_moving_cells; /* leave to the runtime the tables whose ends params move */
} lowering_options;

/* A failure is recorded in the reduction's pool. Clear the result in either case. */
bool lower(lowered *l, reduction *r, lowering_options options);
void lowered_clear(lowered *l);

/* Whether the params alone decide an input. The runtime sets the others. */
bool lowered_reads_first(const lowered *l, int input);

/* A copy by assignment must be told where it now stands. */
void lowered_move(lowered *to, const lowered *from);

/* Whether formulas in symbols are worked out in one double, which is enough for a curve. */
bool lowered_places_roughly(const lowered *l);

int lowered_panel_count(const lowered *l, int row_index); /* TG_NONE for all the rows */

/* A constant as the runtime holds it; NaN if it is undefined or too large. */
tg_number lower_constant(expr_pool *pool, const expr *e);

/* The same, and known to equal the model's own copy of it if there is one. */
tg_number lowered_number(const lowered *l, expr_pool *pool, const expr *e);

/* The exact value that an emitted solver takes a double for. Without a model, only the problem's
 * defaults and the ends of its ranges count as its constants. */
const expr *lowered_reading(const lowered *l, const problem *p, expr_pool *pool, double given);

#endif
