/* A problem file as read: checked for form, but with no number evaluated. */
#ifndef READ_PROBLEM_H
#define READ_PROBLEM_H

#include "algebra/expr.h"
#include "read/doubts.h"

/* Bytes [start, end) of the problem's text. */
typedef struct {
    size_t start, end;
} text_span;

typedef struct {
    char *name;
    const expr *value;      /* the default: a constant, or an infinity */
    const expr *low, *high; /* NULL where unlimited; may use other params */
    bool low_closed, high_closed;
    place at;
} param;

typedef struct {
    const expr *at; /* NULL where unlimited */
    bool is_open;   /* no atom may lie on it */
} extent_end;

typedef enum { QUANTITY_MEAN, QUANTITY_DENSITY, QUANTITY_VAR, QUANTITY_ES } quantity_kind;

typedef struct {
    quantity_kind kind;
    const expr *argument; /* the g of E[g] or P(...), the t of f(t), or the level of VaR and ES */
    int derivative;       /* the number of primes on f */
    bool is_probability;  /* written as P(...) */
    char *text;           /* in plain ASCII; as written, unless the bounds changed the function */
    place at;
} quantity;

typedef struct {
    /* Unique; "constraint N" where the file gives none. A conditional mean between two bounds makes
     * two constraints, whose labels end in " (lower)" and " (upper)". */
    char *label;
    bool labelled;
    quantity quantity;
    const expr *low, *high; /* NULL where open; the same pointer for an equality */
    bool infinite;          /* E[g] = inf */
    bool from_data;
    double index_link; /* positive in a row of the `index` statement: the `link` of tg_guide.h */
    bool is_optional;  /* a row of the index that a certificate may leave out */
    char *text;        /* the statement without its label, in plain ASCII */
    text_span span;    /* the statement with its label */
    place at;
} constraint;

typedef struct {
    const expr *level;
    text_span span; /* the whole call */
    place at;
} quantile_use;

/* `index >= alpha beyond b`. Its rows come last among the constraints. */
typedef struct {
    const expr *alpha;  /* NULL without the statement */
    const expr *beyond; /* NULL for the threshold */
    int direction;      /* of the tail that it is about; set with the rows */
    char *text;         /* in plain ASCII */
    place at;
} index_statement;

/* `band from data`. Calibration turns it into constraints. */
typedef struct {
    char *label; /* NULL without the statement; "band" where the file gives none */
    text_span span;
    place at;
} band_statement;

typedef struct {
    expr_pool pool;
    char *text; /* UTF-8, with \n ending each line */
    char *name; /* a C identifier */
    param *params;
    const char **param_names; /* for expr_names */
    int param_count;
    const expr *threshold;
    place threshold_at;
    /* In which the distribution leaves the threshold: 1 upward, -1 downward, 0 both ways. That of a
     * support is its mode, else the end that its shape starts from, else 0. */
    int direction;
    extent_end ends[2]; /* of what is modelled, the lower first */
    bool has_mode;
    int order;     /* D */
    int weight;    /* J, or -1 for the default */
    int sense;     /* 1 to maximize, -1 to minimize */
    bool is_whole; /* the whole distribution is modelled, so its mass is 1 */
    quantity objective;
    const expr *offset; /* a number added to the objective's mean, or NULL */
    constraint *constraints;
    int constraint_count;
    index_statement index;
    band_statement band;
    const expr *confidence; /* NULL for the default */
    quantile_use *quantiles;
    int quantile_count;
    doubt_list doubts; /* to show to whoever relies on the problem */
} problem;

/* Reads a file, in any encoding that people save. Whatever the outcome, clear the problem after
 * use; after a failure its text, if there is one, serves failure_print. */
bool problem_read(problem *p, const char *path, failure *f);

/* The same from bytes in memory. `path` only gives the default name. */
bool problem_parse(problem *p, const char *bytes, size_t length, const char *path, failure *f);

void problem_clear(problem *p);

void problem_drop_last_constraint(problem *p);

int problem_find_param(const problem *p, const char *name); /* -1 if there is none */
/* The indicator that x lies within what is modelled, and a function that is 0 only there. */
const expr *problem_inside(expr_pool *pool, const problem *p);
const expr *problem_outside(expr_pool *pool, const problem *p);

bool problem_needs_data(const problem *p);

/* Whether a mean is minimized over a tail that no constraint asks to have any probability. */
bool problem_minimizes_free_mass(const problem *p);
#define FREE_MASS_NOTE                                                                             \
    "the tail's mass has no lower bound, and the rest of the mass counts for nothing in the "      \
    "minimum; bound the tail's probability from below, or use 'support' for a whole distribution"

/* Whether the constraints allow more than the text does, as the rows of an index do. A safe bound
 * and infeasibility then carry over to the text, but a distribution that meets the constraints
 * shows nothing about it. */
bool problem_is_relaxed(const problem *p);
#define RELAXED_ATOMS_NOTE                                                                         \
    "This meets the rows that stand for the index, but need not have the index itself."

/* Reads a constant such as "0.1", "-1e7" or "1/3" exactly. NULL on failure. */
const expr *problem_parse_number(expr_pool *pool, const char *text, failure *f);

/* The same for the value of a param, which may also be inf or -inf: see read/infinity.h. */
const expr *problem_parse_value(expr_pool *pool, const char *text, failure *f);

/* Adds the doubts about such a constant. Their places mean nothing. */
void problem_doubt_number(doubt_list *doubts, const char *text);

/* Reads "name=value" into values[index of that param], allocating in `pool`. */
bool problem_parse_setting(const problem *p, expr_pool *pool, const char *setting,
                           const expr **values, failure *f);

#endif
