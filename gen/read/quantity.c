/* The quantities that a problem optimizes and bounds. */
#include "read/parser.h"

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

/* quantity = "E" "[" expression "]" | "P" "(" condition ")" | "f" {"'"} "(" NUM ")"
 *          | ("VaR" | "ES") "(" NUM ")"
 *
 * Either kind of bracket will do. The current token must start a quantity. */
quantity parse_quantity(parser *p)
{
    token name = parser_take(p);
    quantity q = {.kind = kind_of(name), .is_probability = token_is(name, "P"), .at = name.at};
    while (parser_accept(p, TOKEN_PRIMES))
        q.derivative += p->previous.length;
    if (!is_opening(p->token))
        refuse_token(p, "'(' and the point, as in f'(t)");
    token opening = parser_open(p);
    p->saw_small_x = p->saw_capital_x = false;
    p->scope.allows_x = q.kind == QUANTITY_MEAN;
    q.argument = q.is_probability ? parse_condition(p) : parse_expression(p);
    p->scope.allows_x = false;
    parser_close(p, opening);
    doubt_variable(p, &q);
    q.text = parser_text_since(p, name);
    if (token_is_arithmetic(p->token))
        REFUSE(p, p->token.at,
               "a quantity cannot be part of an expression; move the arithmetic inside one E[...], "
               "or into the bounds");
    return q;
}
