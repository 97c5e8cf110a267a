#include "read/symbols.h"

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
    if (table->items)
        qsort(table->items, (size_t)table->count, sizeof *table->items, compare_symbols);
}

void symbols_clear(symbol_table *table)
{
    free(table->items);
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
