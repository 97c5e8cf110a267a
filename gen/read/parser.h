/* The state that the files of the grammar share. Other stages use read/problem.h.
 *
 * Faults go to the pool's failure. After the first, no token is accepted and every rule returns
 * zero or does nothing, so a rule need not test each step. */
#ifndef READ_PARSER_H
#define READ_PARSER_H

#include "read/symbols.h"

/* Arithmetic on long numbers is slow, so their total size in one file is limited too. */
enum { LONG_NUMBER_BITS = 128, LIMIT_LONG_NUMBER_BITS = 1 << 26 };

/* What the expression being read may contain. */
typedef struct {
    bool allows_x, allows_quantity;
    bool is_default;      /* of a param, so it may use no param */
    bool in_quantile;     /* so it may use no quantile */
    bool is_exponent;     /* it comes straight after a ^ */
    int brackets, powers; /* how many of each are open */
} scope;

/* A quantity of the statement being read. Term i stands in expressions as param FIRST_TERM + i. */
enum { FIRST_TERM = 1 << 24 };
typedef struct {
    quantity quantity; /* with no text */
    const expr *given; /* the indicator after a '|', else NULL */
    bool is_variance;
} written_term;

typedef struct {
    const expr *function;
    place at;
} variance_use;

/* The bound of a conditional mean, which has moved into the function of that constraint. */
typedef struct {
    int constraint;
    const expr *bound;
} inner_bound;

/* A side of a comparison or range. */
typedef struct {
    const expr *value; /* NULL where infinite */
    int infinity;      /* -1, 0 or 1 */
    place at;
} endpoint;

typedef struct {
    expr_pool *pool;
    problem *problem; /* NULL for a number on its own */
    doubt_list *doubts;
    symbol_table symbols;
    lexer lexer;
    token previous, token;
    scope scope;
    size_t value_end;                /* of the last operand read */
    bool saw_quantile;               /* in the const being read */
    bool saw_small_x, saw_capital_x; /* in the quantity being read */
    token shape;                     /* the word after `shape`, if there was one */
    endpoint mode;
    long long_number_bits; /* spent so far, of LIMIT_LONG_NUMBER_BITS */
    written_term *terms;
    variance_use *variances;
    inner_bound *inner_bounds;
    int term_count, variance_count, inner_bound_count;
    int constraint_lines; /* read so far; a line may give two constraints */
} parser;

#define REFUSE(p, ...) fail(&(p)->pool->failure, __VA_ARGS__)
#define DOUBT(p, ...) doubts_add((p)->doubts, __VA_ARGS__)

#define WORST_OVER_ALL_VALUES                                                                      \
    "take the worst of the bounds for all its values, not just for those of a sweep"
#define RISK_IN_A_CONSTRAINT                                                                       \
    "VaR and ES can only be the objective. For VaR(p) <= c write P(x > c) <= 1 - p; in a lower "   \
    "tail, for VaR(p) >= c write P(x < c) <= p. The same bound on ES(p) implies these, so they "   \
    "are safe for it too, but may be loose"

/* parser.c */
bool parser_ok(const parser *p);
void parser_move_to(parser *p, lexer position);
token parser_take(parser *p);
token parser_peek(const parser *p); /* the token after the current one */
bool parser_accept(parser *p, token_kind kind);
bool parser_accept_word(parser *p, const char *word);
bool parser_expect(parser *p, token_kind kind, const char *wanted);
bool parser_check_length(parser *p, token name);
token parser_expect_name(parser *p, const char *wanted);
token parser_open(parser *p); /* takes the bracket that is the current token */
void parser_close(parser *p, token opening);
char *parser_text_since(const parser *p, token first); /* in plain ASCII */

/* mistakes.c: each records the likeliest cause, and returns false. */
bool refuse_token(parser *p, const char *wanted);
bool refuse_unclosed(parser *p, token opening);
bool refuse_name(parser *p);
bool refuse_call(parser *p);

/* doubt_scan.c: once the grammar has accepted the text, shows each token to one of the three rules
 * that follow. They may look at its neighbours, which are TOKEN_END beyond the line. */
enum { SEEN_BEFORE = 2, SEEN_AFTER = 4 };
void doubt_text(parser *p, const char *text);
void doubt_number(parser *p, const token *t);
void doubt_sign(parser *p, const token *t);
void doubt_name(parser *p, const token *t);

/* doubt_numbers.c: the token is the one before a comma. */
bool refuse_comma_in_number(parser *p, token first);        /* false if it is in no number */
void doubt_comma(parser *p, token before, size_t *covered); /* once for text up to `covered` */

/* doubt_signs.c: two comparisons in a row, and the sides beyond them. */
void doubt_chain(parser *p, endpoint left, token first, token second, endpoint right);

/* doubt_names.c */
void doubt_variable(parser *p, const quantity *q);
void doubt_probability(parser *p, endpoint bound);
void doubt_level(parser *p, const expr *level, place at);
void doubt_lower_level(parser *p, const expr *level, place at);

/* functions.c */
typedef struct {
    const char *name;
    expr_kind kind; /* EXPR_POW for sqrt, EXPR_POSITIVE for I */
} builtin;

const builtin *builtin_list(void); /* ends with a NULL name */
const builtin *builtin_find(token name);
const expr *parse_call(parser *p, const builtin *function);

/* expression.c */
const expr *parse_expression(parser *p);
endpoint parse_endpoint(parser *p);

/* condition.c */
const expr *parse_condition(parser *p);

/* declaration.c: the parse rules start after the keyword. */
void parse_const(parser *p);
void parse_param(parser *p);
const expr *const_value(parser *p, symbol *s);

/* quantity.c */
bool starts_quantity(token name, token next);
const expr *parse_quantity(parser *p); /* gives the symbol of a new term */

/* combination.c */
typedef struct {
    endpoint endpoint; /* which may hold terms */
    bool has_quantity;
    token first;
    size_t end;
} comparand;

/* The mean of one function, under the condition that all the terms share, plus a number. */
typedef struct {
    written_term term;  /* is_variance if any of them is */
    const expr *offset; /* NULL for none */
} combination;

comparand parse_comparand(parser *p);
combination combine_terms(parser *p, const expr *formula, bool is_objective); /* all of them */
quantity parse_objective_quantity(parser *p); /* sets the problem's offset too */

/* variance.c */
const expr *squared_deviation(parser *p, const expr *g, place at);
void settle_variances(parser *p); /* once all is read */

/* constraint.c */
void parse_constraint(parser *p);
void let_inner_bounds_open(parser *p);    /* once all is read */
void describe_rewritten_rows(problem *p); /* once the params have their names */

/* extent.c: the parse rules start after the keyword. */
void parse_tail(parser *p);
void parse_support(parser *p);
void parse_shape(parser *p);
int parse_order(parser *p, const char *what);
void settle_extent(parser *p); /* with the shape and the objective, once all are read */

/* statement.c */
void parse_statements(parser *p);

/* band.c */
bool starts_band(const parser *p);
void parse_band(parser *p);

/* index_rows.c: appends the rows of the index, to a problem that is complete and needs no data. */
void add_index_rows(problem *p, const symbol_table *symbols);

/* consistency.c: the checks that need the whole file. */
void check_derivatives(parser *p);
void check_data_names(parser *p);

#endif
