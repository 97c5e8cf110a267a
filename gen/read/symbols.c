#include "read/symbols.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static int compare_names(token a, token b)
{
    return a.length != b.length ? a.length - b.length
                                : memcmp(a.spelling, b.spelling, (size_t)a.length);
}

static int compare_symbols(const void *left, const void *right)
{
    const symbol *a = left, *b = right;
    int order = compare_names(a->name, b->name);
    return order ? order : a->name.at.line - b->name.at.line;
}

bool symbols_is_reserved(token name)
{
    return token_is(name, "x") || token_is_exactly(name, "pi") || token_is_exactly(name, "inf");
}

/* For the text after `in`: whether its lower end is a plain number that excludes 0. */
static bool starts_above_zero(lexer range)
{
    token bracket = lexer_next(&range), low = lexer_next(&range);
    if (low.kind != TOKEN_NUMBER || lexer_next(&range).kind != TOKEN_COMMA)
        return false;
    char lead = low.spelling[strspn(low.spelling, "0.")];
    return bracket.kind == TOKEN_OPEN || (lead >= '1' && lead <= '9');
}

/* A formula may come before the declaration, and so cannot wait for the parser to read it. */
static void note_range(symbol_table *table, const symbol *s)
{
    lexer rest = s->definition;
    token earlier = s->name, last = s->name;
    for (token t = lexer_next(&rest); t.kind != TOKEN_END; t = lexer_next(&rest)) {
        table->signs[s->param] |= token_is(t, "in") && starts_above_zero(rest);
        table->may_be_infinite[s->param] |=
            (token_is(t, "inf") && earlier.kind == TOKEN_OPEN_SQUARE && last.kind == TOKEN_MINUS) ||
            (token_is(last, "inf") && t.kind == TOKEN_CLOSE_SQUARE);
        earlier = last;
        last = t;
    }
}

void symbols_gather(symbol_table *table, const char *text)
{
    lexer l = {.text = text, .at = {1, 1}};
    int params = 0;
    do {
        token keyword = lexer_next(&l);
        bool is_param = token_is(keyword, "param");
        if (!is_param && !token_is(keyword, "const"))
            continue;
        token name = lexer_next(&l);
        if (name.kind != TOKEN_NAME || symbols_is_reserved(name))
            continue;
        symbol s = {.name = name, .definition = l, .param = is_param ? params++ : -1};
        APPEND(table->items, table->count, s);
    } while (lexer_next_line(&l));
    if (!table->items)
        return;
    qsort(table->items, (size_t)table->count, sizeof *table->items, compare_symbols);
    table->param_count = params;
    table->signs = memory_zeroed((size_t)params + 1, sizeof *table->signs);
    table->may_be_infinite = memory_zeroed((size_t)params + 1, sizeof *table->may_be_infinite);
    for (int i = 0; i < table->count; i++)
        if (table->items[i].param >= 0)
            note_range(table, &table->items[i]);
}

void symbols_clear(symbol_table *table)
{
    free(table->items);
    free(table->signs);
    free(table->may_be_infinite);
    *table = (symbol_table){0};
}

symbol *symbols_find(const symbol_table *table, token name)
{
    int low = 0, high = table->count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (compare_names(table->items[middle].name, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    bool found = low < table->count && !compare_names(table->items[low].name, name);
    return found ? &table->items[low] : NULL;
}

static bool is_even(const expr *e)
{
    return expr_is_integer(e) && fmpz_is_even(fmpq_numref(e->number));
}

/* scalar_sign, which by itself does not know that 1 + k^2 is positive. */
static signum sign_at_all_params(const symbol_table *table, const expr *e)
{
    if (e->has_param && (e->kind == EXPR_ADD || e->kind == EXPR_MUL))
        return (e->kind == EXPR_ADD ? sign_sum : sign_product)(sign_at_all_params(table, e->left),
                                                               sign_at_all_params(table, e->right));
    expr_pool scratch = {.param_signs = table->signs};
    signum sign = scalar_sign(&scratch, e);
    expr_pool_clear(&scratch);
    sign.not_negative |= e->kind == EXPR_ABS || (e->kind == EXPR_POW && is_even(e->right));
    return sign;
}

bool symbols_keep_finite(const symbol_table *table, const expr *e)
{
    if (e->has_x)
        return false;
    if (!e->has_param)
        return !e->has_doubtful_constant || expr_has_finite_ball(e);
    if (e->kind == EXPR_PARAM)
        return e->index < table->param_count && !table->may_be_infinite[e->index];
    if (!symbols_keep_finite(table, e->left) || (e->right && !symbols_keep_finite(table, e->right)))
        return false;
    bool needs_positive = e->kind == EXPR_POW
                              ? !expr_is_integer(e->right) || fmpq_sgn(e->right->number) < 0
                              : e->kind == EXPR_LOG || e->kind == EXPR_GAMMA;
    return e->kind != EXPR_QUANTILE &&
           (!needs_positive || sign_is_positive(sign_at_all_params(table, e->left)));
}
