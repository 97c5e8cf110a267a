/* The quantities that a problem optimizes and bounds. */
#include "read/parser.h"

#include "base/memory.h"

static bool is_opening(token t)
{
    return t.kind == TOKEN_OPEN || t.kind == TOKEN_OPEN_SQUARE;
}

bool starts_quantity(token name, token next)
{
    if (token_is(name, "f"))
        return is_opening(next) || next.kind == TOKEN_PRIMES;
    return is_opening(next) && (token_is(name, "E") || token_is(name, "P") ||
                                token_is(name, "VaR") || token_is(name, "ES"));
}

static quantity_kind kind_of(token name)
{
    if (token_is(name, "f"))
        return QUANTITY_DENSITY;
    if (token_is(name, "VaR"))
        return QUANTITY_VAR;
    return token_is(name, "ES") ? QUANTITY_ES : QUANTITY_MEAN;
}

/* Keywords ignore case, so only an x in the argument tells Var from VaR. */
static void read_as_variance(parser *p, written_term *t, token name)
{
    if (token_is_exactly(name, "VaR"))
        REFUSE(p, name.at, "VaR takes a level, as in VaR(0.99); the variance is Var[x]");
    t->quantity.kind = QUANTITY_MEAN;
    t->quantity.argument = squared_deviation(p, t->quantity.argument, name.at);
    t->is_variance = true;
}

/* quantity = "E" "[" expression ["|" condition] "]" | "P" "(" condition ["|" condition] ")"
 *          | "Var" "[" expression "]" | "f" {"'"} "(" NUM ")" | ("VaR" | "ES") "(" NUM ")"
 *
 * Either kind of bracket will do. The current token must start a quantity. */
const expr *parse_quantity(parser *p)
{
    token name = parser_take(p);
    written_term t = {
        .quantity = {.kind = kind_of(name), .is_probability = token_is(name, "P"), .at = name.at}};
    quantity *q = &t.quantity;
    while (parser_accept(p, TOKEN_PRIMES))
        q->derivative += p->previous.length;
    if (!is_opening(p->token))
        refuse_token(p, "'(' and the point, as in f'(t)");
    token opening = parser_open(p);
    p->saw_small_x = p->saw_capital_x = false;
    p->scope.allows_quantity = false;
    p->scope.allows_x = q->kind == QUANTITY_MEAN || q->kind == QUANTITY_VAR;
    q->argument = q->is_probability ? parse_condition(p) : parse_expression(p);
    if (q->kind == QUANTITY_VAR && (p->saw_small_x || p->saw_capital_x))
        read_as_variance(p, &t, name);
    if (t.is_variance && p->token.kind == TOKEN_BAR)
        REFUSE(p, p->token.at,
               "a conditional variance needs its own mean; fix that by E[x | cond] = m, and bound "
               "E[(x - m)^2 | cond]");
    if (q->kind == QUANTITY_MEAN && parser_accept(p, TOKEN_BAR))
        t.given = parse_condition(p);
    p->scope.allows_x = false;
    p->scope.allows_quantity = true;
    parser_close(p, opening);
    doubt_variable(p, q);
    APPEND(p->terms, p->term_count, t);
    p->pool->at = name.at;
    return expr_param(p->pool, FIRST_TERM + p->term_count - 1);
}
