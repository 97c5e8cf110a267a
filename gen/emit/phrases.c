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
    return memory_format("at_threshold_%d", s->span);
}

/* The part of an input's name that says what it serves for first, or NULL. */
static char *role_of(const lowered *l, int name)
{
    const problem *p = l->source->problem;
    const expr *e = l->inputs[name - TG_FIRST_INPUT].formula;
    if (l->source->level && name <= TG_INPUT(1))
        return memory_string(name == TG_INPUT(0) ? "CUT" : "MINUS_CUT");
    if (e && e->kind == EXPR_PARAM && e->index >= 0 && e->index < p->param_count) {
        int first = 0;
        while (!l->inputs[first].formula || !expr_same(l->inputs[first].formula, e))
            first++;
        if (TG_INPUT(first) == name)
            return memory_format("PARAM_%s", p->params[e->index].name);
    }
    for (int c = 0; c < l->cut_count; c++)
        if (l->cuts[c].length == name || l->cuts[c].position == name)
            return memory_format("%s_AT_CUT_%d", l->cuts[c].length == name ? "U" : "X", c);
    for (int j = 0; j < l->source->row_count; j++)
        if (l->bounds[j].low == name || l->bounds[j].high == name)
            return memory_format("G%d_%s", j + 1, l->bounds[j].high == name ? "HIGH" : "LOW");
    return NULL;
}

char *input_name(const lowered *l, int name)
{
    char *role = role_of(l, name), *text = NULL;
    for (int i = 0; !role && !text && i < l->term_count; i++)
        if (l->terms[i].input == name) {
            char *row_name = phrase_row(l, l->terms[i].row);
            text = memory_format("TG_%s_FACTOR_%d", row_name, name - TG_FIRST_INPUT);
            free(row_name);
        }
    if (!text)
        text = role ? memory_format("TG_%s", role)
                    : memory_format("TG_FORMULA_%d", name - TG_FIRST_INPUT);
    free(role);
    return text;
}

void print_input_names(FILE *out, const lowered *l)
{
    if (l->input_count == 0)
        return;
    c_comment(out, 0,
              "The inputs: the numbers that the params decide, worked out once for each solve.");
    fputs("enum {\n", out);
    for (int i = 0; i < l->input_count; i++) {
        char *name = input_name(l, TG_INPUT(i)), *formula = phrase_number(l, TG_INPUT(i));
        c_line(out, formula, "%s = %d%s", name, i, i + 1 < l->input_count ? "," : "");
        free(formula);
        free(name);
    }
    fputs("};\n\n", out);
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
    names[e->index] = !s ? memory_string(e->index < p->param_count ? p->params[e->index].name : "t")
                      : s->kind != SYMBOL_NUMBER   ? symbol_variable(s)
                      : s->other >= TG_FIRST_INPUT ? input_name(l, s->other)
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
    char *text = phrase_formula(l, expr_facing(&pool, g, direction_of(l, l->spans[span].side)));
    expr_pool_clear(&pool);
    return text;
}

char *phrase_cut(const lowered *l, int cut)
{
    expr_pool pool = {0};
    const expr *x = l->cut_formulas[cut];
    char *text = phrase_formula(
        l, direction_of(l, l->cuts[cut].side) < 0 ? expr_simplify(&pool, expr_neg(&pool, x)) : x);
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
    int direction = direction_of(l, l->spans[span].side);
    builder b;
    FILE *out = builder_open(&b);
    if (own->follows != TG_NONE) {
        char *before = phrase_span(l, own->follows);
        fprintf(out, "past the end of %s", before);
        free(before);
    } else if (own->edge_count == 0) {
        static const char *const sides[] = {"the upper side", "the lower side", "the mode"};
        fputs(l->source->side_count > 1 ? sides[own->side] : "the whole tail", out);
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

char *number_reference(const lowered *l, int name)
{
    if (name < TG_FIRST_INPUT)
        return memory_string(number_name(name).text);
    char *own = input_name(l, name), *text = memory_format("TG_INPUT(%s)", own);
    free(own);
    return text;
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
    return memory_format("(tg_number){%s, %s, %s, %s}", c_double(n.value).text,
                         c_double(n.rest).text, c_double(n.error).text, c_double(n.grain).text);
}
