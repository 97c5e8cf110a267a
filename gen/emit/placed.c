#include "emit/placed.h"

#include "base/memory.h"
#include "emit/phrases.h"
#include "lower/formula_step.h"

#include <stdlib.h>

enum { LONGEST_OPERAND = 60 };

typedef struct {
    FILE *out;
    const lowered *lowered;
    expr_pool *pool;
    bool *is_declared; /* by symbol */
    int temporaries;
} writer;

static char *symbol_text(writer *w, const placed_symbol *s)
{
    if (s->kind == SYMBOL_NUMBER && s->other < TG_FIRST_INPUT)
        return memory_format("tg_fixed_constants[%d]", s->other);
    if (s->kind == SYMBOL_NUMBER) {
        char *name = input_name(w->lowered, s->other), *text = memory_format("in->input[%s]", name);
        free(name);
        return text;
    }
    char *variable = symbol_variable(s), *where = phrase_span(w->lowered, s->span);
    bool *is_declared = &w->is_declared[s - w->lowered->symbols];
    if (!*is_declared && s->kind == SYMBOL_START_PAST)
        c_line(w->out, where, "tg_number %s = tg_start_past(in, %d, %d);", variable, s->span,
               s->other);
    else if (!*is_declared)
        c_line(w->out, where, "tg_number %s = tg_at_threshold(in, %d);", variable, s->span);
    *is_declared = true;
    free(where);
    return variable;
}

/* Long operands get a name, which keeps both the lines and the nesting short. */
static char *text_of(writer *w, const expr *e, bool is_operand)
{
    if (formula_symbol(w->lowered, e))
        return symbol_text(w, formula_symbol(w->lowered, e));
    if (e->kind == EXPR_NUMBER)
        return number_literal(lower_constant(w->pool, e));
    formula_step s = formula_step_of(w->pool, e, lowered_places_roughly(w->lowered));
    char *first = text_of(w, s.first, true), *second = s.second ? text_of(w, s.second, true) : NULL;
    char *text = second ? memory_format("%s(%s, %s)", s.operation.name, first, second)
                        : memory_format("%s(%s)", s.operation.name, first);
    free(first);
    free(second);
    if (!is_operand || strlen(text) <= LONGEST_OPERAND)
        return text;
    c_line(w->out, NULL, "tg_number t%d = %s;", ++w->temporaries, text);
    free(text);
    return memory_format("t%d", w->temporaries);
}

void print_placed_inputs(FILE *out, const lowered *l, expr_pool *pool)
{
    writer w = {out, l, pool, memory_zeroed((size_t)l->symbol_count, sizeof(bool)), 0};
    for (int i = 0; i < l->input_count; i++) {
        if (!l->inputs[i].placed)
            continue;
        char *text = text_of(&w, l->inputs[i].placed, false), *note = phrase_number(l, TG_INPUT(i));
        char *name = input_name(l, TG_INPUT(i));
        c_line(out, note, "in->input[%s] = %s;", name, text);
        free(name);
        free(note);
        free(text);
    }
    free(w.is_declared);
}
