/* Constraints, written either way round. */
#include "read/parser.h"

#include "base/limits.h"
#include "base/memory.h"

#include <string.h>

static bool at_quantity(const parser *p)
{
    return parser_ok(p) && starts_quantity(p->token, parser_peek(p));
}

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

static void parse_bounded_quantity(parser *p, constraint *c)
{
    if (!at_quantity(p)) {
        /* An expression here may hold a better clue, such as a misspelt or scaled quantity. */
        place at = p->token.at;
        parse_endpoint(p);
        REFUSE(p, at, "expected E[...], P(...) or f(...), the quantity that is bounded");
        return;
    }
    c->quantity = parse_quantity(p);
    if (c->quantity.kind == QUANTITY_VAR || c->quantity.kind == QUANTITY_ES)
        REFUSE(p, c->quantity.at,
               "VaR and ES can only be the objective; bound P(x > c) or E[max(x - c, 0)] instead");
}

static void parse_right_side(parser *p, constraint *c, token sign)
{
    if (at_quantity(p))
        REFUSE(p, p->token.at, "a constraint has one quantity; compare two means by E[g - h] <= 0");
    set_bound(p, c, sign, parse_endpoint(p), false);
}

/* Var(x) or Var[x], which would otherwise be taken for VaR, since keywords ignore case. */
static bool at_variance(const parser *p)
{
    lexer ahead = p->lexer;
    token opening = lexer_next(&ahead), argument = lexer_next(&ahead);
    return token_is(p->token, "var") &&
           (opening.kind == TOKEN_OPEN || opening.kind == TOKEN_OPEN_SQUARE) &&
           token_is(argument, "x");
}

/* body = quantity "from" "data" | quantity relation endpoint
 *      | endpoint relation quantity [relation endpoint] */
static void parse_body(parser *p, constraint *c)
{
    if (at_variance(p)) {
        REFUSE(p, p->token.at,
               "a variance cannot be bounded as such; bound E[x] and E[x^2], or E[(x - m)^2] for a "
               "known mean m");
    } else if (at_quantity(p)) {
        parse_bounded_quantity(p, c);
        c->from_data = parser_accept_word(p, "from");
        if (!c->from_data)
            parse_right_side(p, c, parse_relation(p, "<=, >=, = or 'from data'"));
        else if (!parser_accept_word(p, "data"))
            REFUSE(p, p->token.at,
                   "expected 'data': write 'from data', and name the file with --data");
    } else {
        endpoint bound = parse_endpoint(p);
        token first = parse_relation(p, "<=, >= or = and a quantity");
        parse_bounded_quantity(p, c);
        set_bound(p, c, first, bound, true);
        if (token_is_comparison(p->token)) {
            token second = parse_relation(p, "<= or >=");
            if (second.kind != first.kind || second.kind == TOKEN_EQUAL)
                REFUSE(p, second.at, "both signs must point the same way: LO <= Q <= HI");
            parse_right_side(p, c, second);
        }
    }
    if (token_is_comparison(p->token))
        REFUSE(p, p->token.at, "the quantity goes between its two bounds: LO <= Q <= HI");
}

static void check_label(parser *p, const constraint *c)
{
    for (int i = 0; i < p->problem->constraint_count; i++) {
        const constraint *earlier = &p->problem->constraints[i];
        if (!strcmp(earlier->label, c->label))
            REFUSE(p, c->at, "the label '%s' is already used on line %d", c->label,
                   earlier->at.line);
    }
}

/* constraint = [NAME ":"] body */
void parse_constraint(parser *p)
{
    problem *whole = p->problem;
    token first = p->token;
    constraint c = {.at = first.at, .labelled = parser_peek(p).kind == TOKEN_COLON};
    if (whole->constraint_count == LIMIT_CONSTRAINTS)
        REFUSE(p, c.at, "more constraints than the limit of %d", LIMIT_CONSTRAINTS);
    if (c.labelled) {
        parser_expect_name(p, "a label, which starts with a letter");
        parser_take(p);
        c.label = memory_format("%.*s", first.length, first.spelling);
        check_label(p, &c);
    } else {
        c.label = memory_format("constraint %d", whole->constraint_count + 1);
    }
    token body = p->token;
    parse_body(p, &c);
    c.text = parser_text_since(p, body);
    c.span = (text_span){first.span.start, p->previous.span.end};
    APPEND(whole->constraints, whole->constraint_count, c);
}
