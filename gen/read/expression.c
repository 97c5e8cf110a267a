/* The grammar of expressions. */
#include "read/parser.h"

#include "base/limits.h"
#include "read/chain.h"
#include "read/decimal.h"

static const expr *parse_signed(parser *p);

static const expr *declared_value(parser *p, symbol *s)
{
    token name = parser_take(p);
    p->pool->at = name.at;
    const expr *value = s->param >= 0 ? expr_param(p->pool, s->param) : const_value(p, s);
    if (p->scope.is_default && value->has_param)
        REFUSE(p, name.at,
               "the default of a param cannot depend on a param, as '%.*s' does; use const for a "
               "derived value",
               SPELLED(name));
    if (p->scope.in_quantile && s->uses_quantile)
        REFUSE(p, name.at, "the level of a quantile cannot use another quantile");
    p->saw_quantile |= s->uses_quantile;
    return value;
}

/* After another quantity, p(1 - p) with a declared p is more likely to lack its sign. */
static bool at_allowed_quantity(const parser *p, token name, token next)
{
    bool may_be_product =
        p->term_count > 0 && next.kind == TOKEN_OPEN && symbols_find(&p->symbols, name);
    return p->scope.allows_quantity && starts_quantity(name, next) && !may_be_product;
}

/* named = call | quantity | NAME | "x" | "pi" */
static const expr *parse_named(parser *p)
{
    token name = p->token, next = parser_peek(p);
    symbol *declared = symbols_find(&p->symbols, name);
    const builtin *function = next.kind == TOKEN_OPEN ? builtin_find(name) : NULL;
    if (function)
        return parse_call(p, function);
    if (at_allowed_quantity(p, name, next))
        return parse_quantity(p);
    p->pool->at = name.at;
    if (next.kind == TOKEN_OPEN || starts_quantity(name, next)) {
        refuse_call(p);
    } else if (declared) {
        return declared_value(p, declared);
    } else if (parser_accept_word(p, "pi")) {
        return expr_pi(p->pool);
    } else if (!p->problem || !parser_accept_word(p, "x")) {
        refuse_name(p);
    } else if (!p->scope.allows_x) {
        REFUSE(p, name.at, "expected a number here; x has a meaning only inside E[...] and P(...)");
    } else {
        *(*name.spelling == 'x' ? &p->saw_small_x : &p->saw_capital_x) = true;
    }
    return expr_x(p->pool);
}

/* primary = NUMBER | named | "(" expression ")" */
static const expr *parse_primary(parser *p)
{
    if (parser_accept(p, TOKEN_NUMBER))
        return decimal_value(p->pool, p->previous);
    if (parser_ok(p) && p->token.kind == TOKEN_NAME)
        return parse_named(p);
    if (parser_ok(p) && p->token.kind == TOKEN_OPEN) {
        token opening = parser_open(p);
        const expr *inner = parse_expression(p);
        parser_close(p, opening);
        return inner;
    }
    refuse_token(p, p->scope.allows_x ? "an expression" : "a number");
    return expr_integer(p->pool, 0);
}

static const expr *charged(parser *p, const expr *e, place at)
{
    long bits = e->kind == EXPR_NUMBER ? (long)fmpq_height_bits(e->number) : 0;
    if (bits > LONG_NUMBER_BITS && (p->long_number_bits += bits) > LIMIT_LONG_NUMBER_BITS)
        REFUSE(p, at, "the long numbers up to here pass the limit of %d bits in all",
               LIMIT_LONG_NUMBER_BITS);
    return e;
}

/* power = primary ["^" signed | SUPERSCRIPT] */
static const expr *parse_power(parser *p)
{
    place start = p->token.at;
    bool is_exponent = p->scope.is_exponent;
    p->scope.is_exponent = false;
    const expr *base = charged(p, parse_primary(p), start);
    token sign = p->token;
    /* Spreadsheets group powers from the left. A superscript on a name leaves no doubt. */
    if (is_exponent && (sign.kind == TOKEN_POWER ||
                        (sign.kind == TOKEN_SUPERSCRIPT && p->previous.kind == TOKEN_NUMBER)))
        DOUBT(p, sign.at, "a^b^c is read as a^(b^c); write that, or (a^b)^c");
    const expr *exponent = NULL;
    if (parser_accept(p, TOKEN_SUPERSCRIPT)) {
        p->pool->at = sign.at;
        exponent = expr_integer(p->pool, sign.spelling[1] - '0');
    } else if (parser_accept(p, TOKEN_POWER)) {
        if (++p->scope.powers > LIMIT_NESTING)
            REFUSE(p, sign.at, "powers are nested deeper than the limit of %d", LIMIT_NESTING);
        p->scope.is_exponent = true;
        exponent = parse_signed(p);
        p->scope.powers--;
    }
    p->value_end = p->previous.span.end;
    p->pool->at = sign.at;
    return exponent ? charged(p, apply_as_written(p, EXPR_POW, base, exponent), sign.at) : base;
}

/* signed = {"+" | "-"} power */
static const expr *parse_signed(parser *p)
{
    place start = p->token.at;
    bool negative = false;
    for (int count = 1; parser_accept(p, TOKEN_MINUS) || parser_accept(p, TOKEN_PLUS); count++) {
        negative ^= p->previous.kind == TOKEN_MINUS;
        if (count > LIMIT_NESTING)
            REFUSE(p, p->previous.at, "more signs in a row than the limit of %d", LIMIT_NESTING);
    }
    const expr *value = parse_power(p);
    p->pool->at = start;
    return negative ? expr_neg(p->pool, value) : value;
}

static const expr *parse_chain(parser *p, const expr *(*parse_operand)(parser *), expr_kind kind,
                               token_kind direct, token_kind inverse)
{
    chain c;
    chain_start(&c, p, kind, parse_operand(p));
    while (parser_accept(p, direct) || parser_accept(p, inverse)) {
        token sign = p->previous;
        chain_append(&c, parse_operand(p), sign.kind == inverse, sign.at);
    }
    return chain_finish(&c);
}

/* product = signed {("*" | "/") signed} */
static const expr *parse_product(parser *p)
{
    return parse_chain(p, parse_signed, EXPR_MUL, TOKEN_TIMES, TOKEN_DIVIDE);
}

/* expression = product {("+" | "-") product} */
const expr *parse_expression(parser *p)
{
    return parse_chain(p, parse_product, EXPR_ADD, TOKEN_PLUS, TOKEN_MINUS);
}

/* endpoint = ["+" | "-"] "inf" | expression */
endpoint parse_endpoint(parser *p)
{
    token first = p->token;
    lexer ahead = p->lexer;
    bool has_sign = first.kind == TOKEN_PLUS || first.kind == TOKEN_MINUS;
    token word = has_sign ? lexer_next(&ahead) : first;
    if (!token_is(word, "inf") || symbols_find(&p->symbols, word) ||
        token_is_arithmetic(lexer_next(&ahead)))
        return (endpoint){.value = parse_expression(p), .at = first.at};
    if (has_sign)
        parser_take(p);
    parser_take(p);
    return (endpoint){.infinity = first.kind == TOKEN_MINUS ? -1 : 1, .at = first.at};
}
