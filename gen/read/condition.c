/* Conditions, each read as the indicator that it holds. */
#include "read/parser.h"

#include "read/chain.h"

#include <string.h>

/* Stands for high - low where a side is inf or -inf. The other side decides nothing, but it must
 * have a value, and must not reach that infinity where a tie would change the answer. */
static const expr *infinite_excess(parser *p, endpoint high, endpoint low, bool strictly)
{
    expr_pool *pool = p->pool;
    const expr *excess = expr_integer(pool, high.infinity - low.infinity);
    const expr *other = high.value ? high.value : low.value;
    if (!other || other->kind == EXPR_X)
        return excess;
    if (other->has_param) {
        const expr *toward =
            expr_mul(pool, expr_integer(pool, high.infinity + low.infinity), other);
        bool tie_matters = strictly == (high.infinity > low.infinity);
        other = tie_matters ? expr_apply(pool, EXPR_MAX, toward, expr_integer(pool, 0))
                            : expr_call(pool, EXPR_POSITIVE, toward);
    }
    return provided_finite(p, excess, other);
}

static const expr *exceeds(parser *p, endpoint high, endpoint low, bool strictly)
{
    const expr *excess = high.value && low.value ? expr_sub(p->pool, high.value, low.value)
                                                 : infinite_excess(p, high, low, strictly);
    return expr_call(p->pool, strictly ? EXPR_POSITIVE : EXPR_NONNEGATIVE, excess);
}

static const expr *compare(parser *p, endpoint left, token sign, endpoint right)
{
    p->pool->at = sign.at;
    if (sign.kind == TOKEN_LESS || sign.kind == TOKEN_AT_MOST)
        return exceeds(p, right, left, sign.kind == TOKEN_LESS);
    const expr *above = exceeds(p, left, right, sign.kind == TOKEN_GREATER);
    return sign.kind == TOKEN_EQUAL ? expr_mul(p->pool, above, exceeds(p, right, left, false))
                                    : above;
}

/* comparisons = endpoint comparison endpoint {comparison endpoint} */
static const expr *parse_comparisons(parser *p)
{
    endpoint left = parse_endpoint(p);
    if (!token_is_comparison(p->token))
        refuse_token(p, "a comparison, as in x >= c");
    chain all;
    chain_start(&all, p, EXPR_MUL, expr_integer(p->pool, 1));
    endpoint earlier = {0};
    token earlier_sign = {.kind = TOKEN_END};
    while (parser_ok(p) && token_is_comparison(p->token)) {
        token sign = parser_take(p);
        endpoint right = parse_endpoint(p);
        if (earlier_sign.kind != TOKEN_END)
            doubt_chain(p, earlier, earlier_sign, sign, right);
        chain_append(&all, compare(p, left, sign, right), false, sign.at);
        earlier = left;
        earlier_sign = sign;
        left = right;
    }
    if (p->token.kind == TOKEN_COMMA && parser_peek(p).kind != TOKEN_NUMBER)
        REFUSE(p, p->token.at, "join two conditions by 'and' or 'or', not by a comma");
    return chain_finish(&all);
}

/* Brackets hold a condition unless something is done with their value, as in (x - 1)^2 > 4. */
static bool at_bracketed_condition(const parser *p)
{
    if (p->token.kind != TOKEN_OPEN || !parser_ok(p))
        return false;
    lexer after = p->lexer;
    for (int depth = 1; depth > 0; after.offset++) {
        after.offset += strcspn(after.text + after.offset, "()#\n");
        char c = after.text[after.offset];
        if (c != '(' && c != ')')
            return false;
        depth += c == '(' ? 1 : -1;
    }
    token next = lexer_next(&after);
    return !token_is_arithmetic(next) && !token_is_comparison(next);
}

/* test = "(" condition ")" | comparisons */
static const expr *parse_test(parser *p)
{
    if (!at_bracketed_condition(p))
        return parse_comparisons(p);
    token opening = parser_open(p);
    const expr *inner = parse_condition(p);
    parser_close(p, opening);
    return inner;
}

/* conjunction = test {"and" test} */
static const expr *parse_conjunction(parser *p)
{
    chain all;
    chain_start(&all, p, EXPR_MUL, parse_test(p));
    while (parser_accept_word(p, "and")) {
        place at = p->previous.at;
        chain_append(&all, parse_test(p), false, at);
    }
    return chain_finish(&all);
}

/* condition = conjunction {"or" conjunction}
 *
 * The count of those that hold goes into one indicator, which can then switch a factor off. */
const expr *parse_condition(parser *p)
{
    const expr *first = parse_conjunction(p);
    if (!token_is(p->token, "or"))
        return first;
    chain count;
    chain_start(&count, p, EXPR_ADD, first);
    while (parser_accept_word(p, "or")) {
        place at = p->previous.at;
        chain_append(&count, parse_conjunction(p), false, at);
    }
    return expr_call(p->pool, EXPR_POSITIVE, chain_finish(&count));
}
