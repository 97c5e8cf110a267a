#include "emit/phrases.h"

#include "algebra/print.h"
#include "algebra/simplify.h"
#include "base/memory.h"

#include <stdlib.h>

enum { LARGEST_PHRASE = 400 };

char *symbol_variable(const placed_symbol *s)
{
    if (s->kind == SYMBOL_START_PAST)
        return memory_format("start_%d_past_%d", s->span, s->other);
    return memory_format("%s_%d",
                         s->kind == SYMBOL_WIDTH            ? "width"
                         : s->kind == SYMBOL_WIDTH_IN_YARDS ? "yards"
                                                            : "at_threshold",
                         s->span);
}

static void name_params(const lowered *l, const expr *e, char **names)
{
    if (!e || !e->has_param)
        return;
    name_params(l, e->left, names);
    name_params(l, e->right, names);
    if (e->kind != EXPR_PARAM || e->index < 0 || names[e->index])
        return;
    const problem *p = l->source->problem;
    const placed_symbol *s =
        e->index >= l->first_symbol ? &l->symbols[e->index - l->first_symbol] : NULL;
    names[e->index] =
        !s ? memory_string(e->index < p->param_count ? p->params[e->index].name : "<trial length>")
        : s->kind != SYMBOL_NUMBER   ? symbol_variable(s)
        : s->other >= TG_FIRST_INPUT ? memory_format("input[%d]", s->other - TG_FIRST_INPUT)
                                     : memory_format("constant[%d]", s->other);
}

char *phrase_formula(const lowered *l, const expr *e)
{
    if (e->size > LARGEST_PHRASE)
        return memory_format("a formula of %ld operations and operands", e->size);
    int count = l->first_symbol + l->symbol_count;
    char **names = memory_zeroed((size_t)count, sizeof *names);
    name_params(l, e, names);
    char *text = expr_text(e, &(expr_names){"x", (const char *const *)names});
    for (int i = 0; i < count; i++)
        free(names[i]);
    free(names);
    return text;
}

static int direction_of(const lowered *l, int side)
{
    return l->source->sides[side].direction;
}

char *phrase_function(const lowered *l, const expr *g, int span)
{
    expr_pool pool = {0};
    char *text =
        phrase_formula(l, expr_facing(&pool, g, direction_of(l, lowered_side_of_span(l, span))));
    expr_pool_clear(&pool);
    return text;
}

char *phrase_cut(const lowered *l, int cut)
{
    expr_pool pool = {0};
    const expr *x = l->cut_formulas[cut];
    char *text = phrase_formula(
        l, direction_of(l, l->cut_sides[cut]) < 0 ? expr_simplify(&pool, expr_neg(&pool, x)) : x);
    expr_pool_clear(&pool);
    return text;
}

char *phrase_number(const lowered *l, int name)
{
    const expr *e = name >= TG_FIRST_INPUT ? l->inputs[name - TG_FIRST_INPUT].formula
                                           : l->constant_formulas[name];
    return e ? phrase_formula(l, e) : NULL;
}

char *phrase_span(const lowered *l, int span)
{
    static const char *const signs[2][4] = {
        {[TG_FROM] = ">=", [TG_PAST] = ">", [TG_BEFORE] = "<", [TG_UP_TO] = "<="},
        {[TG_FROM] = "<=", [TG_PAST] = "<", [TG_BEFORE] = ">", [TG_UP_TO] = ">="}};
    const tg_span *own = &l->spans[span];
    int direction = direction_of(l, lowered_side_of_span(l, span));
    builder b;
    FILE *out = builder_open(&b);
    if (own->follows != TG_NONE) {
        char *before = phrase_span(l, own->follows);
        fprintf(out, "past the end of %s", before);
        free(before);
    } else if (own->edge_count == 0) {
        fputs(l->source->side_count > 1 ? "the upper side" : "the whole tail", out);
    }
    for (int i = 0; i < own->edge_count; i++) {
        tg_edge e = l->edges[own->edges + i];
        char *cut = phrase_cut(l, e.cut);
        fprintf(out, "%sx %s %s", i ? " and " : "",
                direction == 0 ? "=" : signs[direction < 0][e.relation], cut);
        free(cut);
    }
    char *condition = own->enabled == TG_NONE ? NULL : phrase_number(l, own->enabled);
    if (condition)
        fprintf(out, ", if %s", condition);
    free(condition);
    return builder_close(&b);
}

char *phrase_row(const lowered *l, int row_index)
{
    return row_index == l->source->row_count ? memory_string("H")
                                             : memory_format("G%d", row_index + 1);
}

c_literal number_name(int name)
{
    c_literal c = {"TG_NONE"};
    if (name >= TG_FIRST_INPUT)
        snprintf(c.text, sizeof c.text, "TG_INPUT(%d)", name - TG_FIRST_INPUT);
    else if (name != TG_NONE)
        snprintf(c.text, sizeof c.text, "%d", name);
    return c;
}

char *number_literal(tg_number n)
{
    if (n.rest == 0 && n.error == 0)
        return memory_format("tg_exact(%s)", c_double(n.value).text);
    return memory_format("tg_constant(%s, %s, %s, %s)", c_double(n.value).text,
                         c_double(n.rest).text, c_double(n.error).text, c_double(n.grain).text);
}
