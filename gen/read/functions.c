/* The built-in functions and their arguments. */
#include "read/parser.h"

#include "base/memory.h"
#include "read/chain.h"

const builtin *builtin_list(void)
{
    static const builtin all[] = {
        {"exp", EXPR_EXP},     {"log", EXPR_LOG},    {"sqrt", EXPR_POW},
        {"abs", EXPR_ABS},     {"min", EXPR_MIN},    {"max", EXPR_MAX},
        {"sin", EXPR_SIN},     {"cos", EXPR_COS},    {"atan", EXPR_ATAN},
        {"sinh", EXPR_SINH},   {"cosh", EXPR_COSH},  {"tanh", EXPR_TANH},
        {"erf", EXPR_ERF},     {"erfc", EXPR_ERFC},  {"Phi", EXPR_PHI},
        {"gamma", EXPR_GAMMA}, {"I", EXPR_POSITIVE}, {"quantile", EXPR_QUANTILE},
        {NULL, EXPR_NUMBER},
    };
    return all;
}

const builtin *builtin_find(token name)
{
    for (const builtin *function = builtin_list(); function->name; function++)
        if (token_is(name, function->name))
            return function;
    return NULL;
}

/* extremum = expression "," expression {"," expression} */
static const expr *parse_extremum(parser *p, const builtin *function, token name)
{
    chain c;
    chain_start(&c, p, function->kind, parse_expression(p));
    if (p->token.kind == TOKEN_CLOSE)
        REFUSE(p, name.at, "%s takes two or more arguments, as in %s(x - c, 0)", function->name,
               function->name);
    /* A lone comma, as in max(x-2,0), can only part the two arguments. */
    size_t covered = 0;
    token before = p->previous;
    for (bool is_first = true; parser_accept(p, TOKEN_COMMA); is_first = false) {
        chain_append(&c, parse_expression(p), false, name.at);
        if (!is_first || p->token.kind == TOKEN_COMMA)
            doubt_comma(p, before, &covered);
        before = p->previous;
    }
    return chain_finish(&c);
}

/* argument = expression */
static const expr *parse_argument(parser *p, const builtin *function)
{
    const expr *argument = parse_expression(p);
    bool decimal_comma =
        p->previous.kind == TOKEN_NUMBER && parser_peek(p).span.start == p->previous.span.end + 1;
    if (p->token.kind == TOKEN_COMMA && !decimal_comma)
        REFUSE(p, p->token.at, "%s takes one argument", function->name);
    return argument;
}

/* quantile = "quantile" "(" NUM ")" */
static const expr *parse_quantile(parser *p, const builtin *function, token name)
{
    if (!p->problem)
        REFUSE(p, name.at, "quantile(p) can only be used in the problem file");
    if (p->scope.in_quantile)
        REFUSE(p, name.at, "the level of a quantile cannot use another quantile");
    scope outer = p->scope;
    p->scope.allows_x = p->scope.allows_quantity = false;
    p->scope.in_quantile = true;
    const expr *level = parse_argument(p, function);
    p->scope = outer;
    p->saw_quantile = true;
    if (p->problem) {
        quantile_use use = {level, {name.span.start, p->token.span.end}, name.at};
        APPEND(p->problem->quantiles, p->problem->quantile_count, use);
    }
    p->pool->at = name.at;
    return expr_call(p->pool, EXPR_QUANTILE, level);
}

/* call = "I" "(" condition ")" | ("min" | "max") "(" extremum ")" | quantile
 *      | FUNCTION "(" argument ")" */
const expr *parse_call(parser *p, const builtin *function)
{
    token name = parser_take(p);
    token opening = parser_open(p);
    const expr *value;
    if (function->kind == EXPR_POSITIVE) {
        value = parse_condition(p);
    } else if (function->kind == EXPR_MIN || function->kind == EXPR_MAX) {
        value = parse_extremum(p, function, name);
    } else if (function->kind == EXPR_QUANTILE) {
        value = parse_quantile(p, function, name);
    } else {
        const expr *argument = parse_argument(p, function);
        if (function->kind == EXPR_GAMMA && argument->has_x)
            REFUSE(p, name.at, "gamma takes a number or a formula in the params, and not x");
        /* Other names may be in any case, but phi is the usual name of the normal density. */
        if (function->kind == EXPR_PHI && token_is_exactly(name, "phi"))
            REFUSE(p, name.at,
                   "write Phi(g) for the normal distribution function, or exp(-g^2/2)/sqrt(2*pi) "
                   "for its density");
        p->pool->at = name.at;
        value = function->kind == EXPR_POW ? expr_sqrt(p->pool, argument)
                                           : expr_call(p->pool, function->kind, argument);
    }
    parser_close(p, opening);
    return value;
}
