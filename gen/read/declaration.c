/* The const and param statements. */
#include "read/parser.h"

#include "base/limits.h"
#include "base/memory.h"
#include "read/infinity.h"

#include <stdlib.h>

/* A const whose line is being searched for the consts that it uses. */
typedef struct {
    symbol *symbol;
    lexer position;
} search;

/* The next const on the line that has no value yet, or NULL. */
static symbol *next_unread(const parser *p, lexer *position, place *at)
{
    for (token t = lexer_next(position); t.kind != TOKEN_END; t = lexer_next(position)) {
        symbol *s = t.kind == TOKEN_NAME ? symbols_find(&p->symbols, t) : NULL;
        if (!s || s->param >= 0 || s->value)
            continue;
        lexer ahead = *position;
        token next = lexer_next(&ahead);
        if (next.kind != TOKEN_OPEN && !starts_quantity(t, next)) {
            *at = t.at;
            return s;
        }
    }
    return NULL;
}

/* definition = "=" NUM END */
static void read_definition(parser *p, symbol *s)
{
    parser inner = *p;
    inner.scope = (scope){0};
    inner.saw_quantile = false;
    parser_move_to(&inner, s->definition);
    parser_expect(&inner, TOKEN_EQUAL, "'=' and the const's value");
    s->value = parse_expression(&inner);
    if (token_is(inner.token, "in"))
        REFUSE(p, inner.token.at, "only a param has a range; write param in place of const");
    parser_expect(&inner, TOKEN_END, "the end of the line");
    s->uses_quantile = inner.saw_quantile;
    p->long_number_bits = inner.long_number_bits;
}

static void refuse_cycle(parser *p, const symbol *user, const symbol *used, place at)
{
    if (user == used)
        REFUSE(p, at, "'%.*s' is defined in terms of itself", SPELLED(user->name));
    else
        REFUSE(p, at, "'%.*s' is defined in terms of itself, by way of '%.*s' on line %d",
               SPELLED(user->name), SPELLED(used->name), used->name.at.line);
}

/* Reads the consts that `s` uses before `s` itself. The stack is explicit, since a file may chain
 * more consts than the call stack could hold. */
const expr *const_value(parser *p, symbol *s)
{
    if (s->value)
        return s->value;
    search *stack = memory_resized(NULL, 1, sizeof *stack);
    size_t depth = 1, capacity = 1;
    stack[0] = (search){s, s->definition};
    while (depth > 0 && parser_ok(p)) {
        search *top = &stack[depth - 1];
        top->symbol->in_progress = true;
        place at = NOWHERE;
        symbol *used = next_unread(p, &top->position, &at);
        if (!used) {
            read_definition(p, top->symbol);
            depth--;
        } else if (used->in_progress) {
            refuse_cycle(p, top->symbol, used, at);
        } else {
            if (depth == capacity)
                stack = memory_resized(stack, capacity *= 2, sizeof *stack);
            stack[depth++] = (search){used, used->definition};
        }
    }
    free(stack);
    return s->value ? s->value : expr_integer(p->pool, 0);
}

/* NULL on failure. */
static symbol *parse_new_name(parser *p)
{
    token name = parser_expect_name(p, "a name, which starts with a letter");
    if (symbols_is_reserved(name))
        REFUSE(p, name.at, "'%.*s' is reserved; choose another name", SPELLED(name));
    symbol *first = symbols_find(&p->symbols, name);
    if (first && first->name.at.line != name.at.line)
        REFUSE(p, name.at, "'%.*s' is already declared on line %d", SPELLED(name),
               first->name.at.line);
    return parser_ok(p) ? first : NULL;
}

/* const = "const" NAME definition */
void parse_const(parser *p)
{
    symbol *s = parse_new_name(p);
    if (s)
        const_value(p, s);
    while (parser_ok(p) && p->token.kind != TOKEN_END)
        parser_take(p);
}

/* range = ("(" | "[") endpoint "," endpoint (")" | "]") */
static void parse_range(parser *p, param *declared)
{
    declared->low_closed = parser_accept(p, TOKEN_OPEN_SQUARE);
    if (!declared->low_closed)
        parser_expect(p, TOKEN_OPEN, "a range, such as (0, inf) or [0, 1]");
    endpoint low = parse_endpoint(p);
    parser_expect(p, TOKEN_COMMA, "',' between the ends of the range");
    endpoint high = parse_endpoint(p);
    declared->high_closed = parser_accept(p, TOKEN_CLOSE_SQUARE);
    if (!declared->high_closed)
        parser_expect(p, TOKEN_CLOSE, "')' or ']' to close the range");
    if (low.infinity > 0 || high.infinity < 0)
        REFUSE(p, low.infinity > 0 ? low.at : high.at,
               "this range is empty; the lower end comes first");
    declared->low = low.value;
    declared->high = high.value;
}

/* param = "param" NAME "=" endpoint ["in" range] */
void parse_param(parser *p)
{
    const symbol *s = parse_new_name(p);
    if (!s)
        return;
    if (s->param >= LIMIT_PARAMS)
        REFUSE(p, s->name.at, "more params than the limit of %d", LIMIT_PARAMS);
    param declared = {.at = s->name.at};
    parser_expect(p, TOKEN_EQUAL, "'=' and the param's default");
    p->scope.is_default = true;
    endpoint usual = parse_endpoint(p);
    declared.value = usual.infinity ? infinity_of(usual.infinity) : usual.value;
    p->scope.is_default = false;
    if (parser_accept_word(p, "in"))
        parse_range(p, &declared);
    if (usual.infinity && !range_includes_infinity(&declared, usual.infinity))
        REFUSE(p, usual.at, "a default can be infinite only if the range includes that, as %s does",
               usual.infinity > 0 ? "(0, inf]" : "[-inf, 0)");
    declared.name = memory_format("%.*s", s->name.length, s->name.spelling);
    APPEND(p->problem->params, p->problem->param_count, declared);
}
