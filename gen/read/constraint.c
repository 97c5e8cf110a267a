/* Constraints, written either way round. */
#include "read/parser.h"

#include "algebra/print.h"
#include "base/limits.h"
#include "base/memory.h"
#include "read/chain.h"
#include "read/infinity.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SHOWN_NODES = 400 };

/* relation = "<=" | ">=" | "=" */
static token parse_relation(parser *p, const char *wanted)
{
    token sign = p->token;
    if (!token_is_comparison(sign))
        refuse_token(p, wanted);
    else if (sign.kind == TOKEN_LESS || sign.kind == TOKEN_GREATER)
        REFUSE(p, sign.at, "a bound cannot be strict; write %.*s= in place of %.*s", SPELLED(sign),
               SPELLED(sign));
    return parser_take(p);
}

static void set_equality(parser *p, constraint *c, endpoint bound)
{
    c->low = c->high = bound.value;
    c->infinite = bound.infinity != 0;
    if (c->infinite && (c->quantity.kind != QUANTITY_MEAN || c->quantity.is_probability))
        REFUSE(p, bound.at, "only an E[...] can be infinite");
    if (bound.infinity < 0)
        REFUSE(p, bound.at, "write E[-g] = inf in place of E[g] = -inf");
}

static void set_bound(parser *p, constraint *c, token sign, endpoint bound, bool bound_is_first)
{
    if (c->quantity.is_probability)
        doubt_probability(p, bound);
    if (sign.kind == TOKEN_EQUAL) {
        set_equality(p, c, bound);
        return;
    }
    bool is_upper = (sign.kind == TOKEN_AT_MOST) != bound_is_first;
    *(is_upper ? &c->high : &c->low) = bound.value;
    if (bound.infinity == (is_upper ? -1 : 1))
        REFUSE(p, bound.at, "%s; an infinite mean is written E[g] = inf",
               is_upper ? "an upper bound cannot be -inf" : "a lower bound cannot be inf");
}

static void refuse_second_quantity(parser *p, comparand bound)
{
    if (bound.has_quantity)
        REFUSE(p, bound.first.at,
               "with two bounds, only the middle may hold quantities; write two constraints");
}

/* `text` is that of the side with the quantities. */
static combination set_quantity(parser *p, constraint *c, const expr *formula, comparand text)
{
    if (!parser_ok(p))
        return (combination){0};
    combination whole = combine_terms(p, formula, false);
    c->quantity = whole.term.quantity;
    c->quantity.text =
        lexer_plain_text(p->lexer.text, (text_span){text.first.span.start, text.end});
    if (c->quantity.kind == QUANTITY_VAR || c->quantity.kind == QUANTITY_ES)
        REFUSE(p, c->quantity.at, RISK_IN_A_CONSTRAINT);
    return whole;
}

/* describe_rewritten_rows gives it another. */
static void forget_text(constraint *c)
{
    free(c->quantity.text);
    c->quantity.text = NULL;
}

static combination parse_from_data(parser *p, constraint *c, comparand left)
{
    combination whole = set_quantity(p, c, left.endpoint.value, left);
    c->from_data = true;
    if (!parser_accept_word(p, "data"))
        REFUSE(p, p->token.at, "expected 'data': write 'from data', and name the file with --data");
    if (whole.term.given)
        REFUSE(p, left.first.at,
               "a conditional mean or probability cannot come from data; take E[g*I(cond)] and "
               "P(cond) from data instead");
    else if (whole.term.is_variance)
        REFUSE(p, left.first.at,
               "a variance cannot come from data; take E[x] and E[x^2] from data instead");
    else if (whole.offset)
        REFUSE(p, left.first.at, "leave the added number out of what comes from data");
    return whole;
}

static combination parse_comparison_of_means(parser *p, constraint *c, comparand left, token sign,
                                             comparand right)
{
    p->pool->at = sign.at;
    combination whole =
        set_quantity(p, c, expr_sub(p->pool, left.endpoint.value, right.endpoint.value), left);
    forget_text(c);
    set_bound(p, c, sign, (endpoint){.value = expr_integer(p->pool, 0), .at = sign.at}, false);
    return whole;
}

/* body = comparand "from" "data" | comparand relation comparand [relation comparand] */
static combination parse_body(parser *p, constraint *c)
{
    p->term_count = 0;
    comparand left = parse_comparand(p);
    if (left.has_quantity && parser_accept_word(p, "from"))
        return parse_from_data(p, c, left);
    token first = parse_relation(p, left.has_quantity ? "<=, >=, = or 'from data'"
                                                      : "<=, >= or = and a quantity");
    comparand right = parse_comparand(p);
    if (!left.has_quantity && !right.has_quantity)
        REFUSE(p, right.first.at,
               "expected E[...], P(...) or f(...), the quantity that is bounded");
    if (left.has_quantity && token_is_comparison(p->token))
        REFUSE(p, p->token.at, "the quantity goes between its two bounds: LO <= Q <= HI");
    if (left.has_quantity && right.has_quantity)
        return parse_comparison_of_means(p, c, left, first, right);
    comparand middle = left.has_quantity ? left : right, last = {0};
    token second = p->token;
    bool has_last = parser_ok(p) && token_is_comparison(second);
    if (has_last) {
        parse_relation(p, "<= or >=");
        if (second.kind != first.kind || second.kind == TOKEN_EQUAL)
            REFUSE(p, second.at, "both signs must point the same way: LO <= Q <= HI");
        last = parse_comparand(p);
        refuse_second_quantity(p, last);
    }
    combination whole = set_quantity(p, c, middle.endpoint.value, middle);
    set_bound(p, c, first, (left.has_quantity ? right : left).endpoint, !left.has_quantity);
    if (has_last)
        set_bound(p, c, second, last.endpoint, false);
    if (token_is_comparison(p->token))
        REFUSE(p, p->token.at, "the quantity goes between its two bounds: LO <= Q <= HI");
    return whole;
}

static void check_label(parser *p, const constraint *c)
{
    size_t length = strlen(c->label);
    for (int i = 0; i < p->problem->constraint_count; i++) {
        const constraint *earlier = &p->problem->constraints[i];
        if (earlier->labelled && strcspn(earlier->label, " ") == length &&
            strncmp(earlier->label, c->label, length) == 0)
            REFUSE(p, c->at, "the label '%s' is already used on line %d", c->label,
                   earlier->at.line);
    }
}

static void add_constraint(parser *p, constraint c)
{
    if (p->problem->constraint_count == LIMIT_CONSTRAINTS)
        REFUSE(p, c.at, "more constraints than the limit of %d", LIMIT_CONSTRAINTS);
    APPEND(p->problem->constraints, p->problem->constraint_count, c);
}

static void move_offset_to_bounds(parser *p, constraint *c, const expr *offset)
{
    bool is_equality = c->low == c->high;
    if (c->infinite)
        c->quantity.argument = provided_finite(p, c->quantity.argument, offset);
    c->low = c->low ? expr_sub(p->pool, c->low, offset) : NULL;
    c->high = is_equality ? c->low : c->high ? expr_sub(p->pool, c->high, offset) : NULL;
    forget_text(c);
}

/* E[g | cond] <= bound is E[(g - bound) I(cond)] <= 0. */
static void add_conditional(parser *p, constraint c, const expr *given)
{
    const expr *bound = c.low ? c.low : c.high, *zero = expr_integer(p->pool, 0);
    const expr *g = c.quantity.argument;
    c.quantity.argument = expr_mul(p->pool, bound ? expr_sub(p->pool, g, bound) : g, given);
    c.quantity.is_probability = false;
    if (c.low != c.high)
        APPEND(p->inner_bounds, p->inner_bound_count,
               ((inner_bound){p->problem->constraint_count, bound}));
    c.low = c.low ? zero : NULL;
    c.high = c.high ? zero : NULL;
    forget_text(&c);
    add_constraint(p, c);
}

static void add_conditional_side(parser *p, constraint c, const expr *given, bool is_upper)
{
    c.label = memory_format("%s (%s)", c.label, is_upper ? "upper" : "lower");
    c.text = memory_string(c.text);
    c.quantity.text = NULL;
    *(is_upper ? &c.low : &c.high) = NULL;
    add_conditional(p, c, given);
}

static void add_rows(parser *p, constraint c, combination whole)
{
    p->pool->at = c.quantity.at;
    if (whole.offset)
        move_offset_to_bounds(p, &c, whole.offset);
    if (!whole.term.given) {
        add_constraint(p, c);
    } else if (!c.low || !c.high || c.low == c.high) {
        add_conditional(p, c, whole.term.given);
    } else {
        add_conditional_side(p, c, whole.term.given, false);
        add_conditional_side(p, c, whole.term.given, true);
        free(c.label);
        free(c.text);
        free(c.quantity.text);
    }
}

/* constraint = [NAME ":"] body */
void parse_constraint(parser *p)
{
    token first = p->token;
    constraint c = {.at = first.at, .labelled = parser_peek(p).kind == TOKEN_COLON};
    p->constraint_lines++;
    if (c.labelled) {
        parser_expect_name(p, "a label, which starts with a letter");
        parser_take(p);
        c.label = memory_format("%.*s", first.length, first.spelling);
        check_label(p, &c);
    } else {
        c.label = memory_format("constraint %d", p->constraint_lines);
    }
    token body = p->token;
    combination whole = parse_body(p, &c);
    c.text = parser_text_since(p, body);
    c.span = (text_span){first.span.start, p->previous.span.end};
    add_rows(p, c, whole);
}

static bool has_unlimited_param(const problem *p, const expr *e)
{
    if (!e || !e->has_param)
        return false;
    if (e->kind != EXPR_PARAM)
        return has_unlimited_param(p, e->left) || has_unlimited_param(p, e->right);
    return range_includes_infinity(&p->params[e->index], 1) ||
           range_includes_infinity(&p->params[e->index], -1);
}

/* An indicator switches the row off where its bound is infinite. */
void let_inner_bounds_open(parser *p)
{
    expr_pool *pool = p->pool;
    for (int i = 0; i < p->inner_bound_count && parser_ok(p); i++) {
        const expr *bound = p->inner_bounds[i].bound;
        constraint *c = &p->problem->constraints[p->inner_bounds[i].constraint];
        if (!has_unlimited_param(p->problem, bound))
            continue;
        pool->at = c->quantity.at;
        const expr *most = expr_pow_si(pool, expr_integer(pool, 10), UNLIMITED_DIGITS);
        const expr *room = (c->high ? expr_sub : expr_add)(pool, most, bound);
        c->quantity.argument =
            expr_mul(pool, expr_call(pool, EXPR_POSITIVE, room), c->quantity.argument);
    }
}

/* Results show a quantity beside its row's bounds, so the text must be that of the row. */
void describe_rewritten_rows(problem *p)
{
    for (int i = 0; i < p->constraint_count; i++) {
        constraint *c = &p->constraints[i];
        const expr *g = c->quantity.argument;
        if (c->quantity.text)
            continue;
        char *function = g->size <= MOST_SHOWN_NODES
                             ? expr_text(g, &(expr_names){"x", p->param_names})
                             : memory_format("the function of line %d", c->at.line);
        c->quantity.text = memory_format("E[%s]", function);
        free(function);
    }
}
