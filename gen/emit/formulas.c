#include "emit/formulas.h"

#include "base/memory.h"
#include "emit/phrases.h"
#include "lower/formula_step.h"
#include "reduce/crossings.h"

#include <stdlib.h>

enum { LONGEST_OPERAND = 32, FIRST_CAPACITY = 64 };

struct formula_part {
    const expr *e;
    int uses;
    int slot; /* in v->shared, or TG_NONE until it is defined */
};

typedef struct {
    FILE *out;
    int temporaries;
} function_body;

static bool is_leaf(const expr *e)
{
    return !e->has_param || e->kind == EXPR_PARAM;
}

/* The entry of e, or the empty one where it belongs. */
static formula_part *find_part(const formula_set *set, const expr *e)
{
    size_t i = e->hash % set->capacity;
    while (set->parts[i].e && !(set->parts[i].e->hash == e->hash && expr_same(set->parts[i].e, e)))
        i = (i + 1) % set->capacity;
    return &set->parts[i];
}

static void grow(formula_set *set)
{
    formula_part *old = set->parts;
    size_t old_capacity = set->capacity;
    set->capacity = 2 * old_capacity + FIRST_CAPACITY + 1;
    set->parts = memory_zeroed(set->capacity, sizeof *set->parts);
    for (size_t i = 0; i < old_capacity; i++)
        if (old[i].e)
            *find_part(set, old[i].e) = old[i];
    free(old);
}

void formulas_note(formula_set *set, const expr *e)
{
    if (is_leaf(e))
        return;
    if (2 * set->part_count >= set->capacity)
        grow(set);
    formula_part *part = find_part(set, e);
    if (part->e) {
        part->uses++;
        return;
    }
    *part = (formula_part){e, 1, TG_NONE};
    set->part_count++;
    formula_step s = formula_step_of(set->pool, e, false);
    formulas_note(set, s.first);
    if (s.second)
        formulas_note(set, s.second);
}

static char *leaf_text(formula_set *set, const expr *e)
{
    if (crossing_index(e) >= 0)
        return memory_format("v->found[%d]", crossing_index(e));
    if (e->kind == EXPR_PARAM)
        return memory_format("v->param.%s", set->members[e->index]);
    return number_literal(lowered_number(set->lowered, set->pool, e));
}

static void define_function(formula_set *set, const expr *e, const char *name);

/* The text of a leaf or of a shared part; NULL for anything else. */
static char *ready_text(formula_set *set, const expr *e)
{
    if (is_leaf(e))
        return leaf_text(set, e);
    formula_part *part = set->capacity ? find_part(set, e) : NULL;
    if (!part || part->uses < 2)
        return NULL;
    if (part->slot == TG_NONE) {
        part->slot = set->shared_count++;
        char *name = memory_format("tg_fixed_shared_%d", part->slot);
        define_function(set, e, name);
        c_line(set->statements, NULL, "v->shared[%d] = %s(v);", part->slot, name);
        free(name);
    }
    return memory_format("v->shared[%d]", part->slot);
}

static char *step_text(formula_set *set, function_body *body, const expr *e);

/* Long operands get a name, which keeps both the lines and the nesting short. */
static char *operand_text(formula_set *set, function_body *body, const expr *e)
{
    char *text = ready_text(set, e);
    if (!text)
        text = step_text(set, body, e);
    if (strlen(text) <= LONGEST_OPERAND)
        return text;
    char *note = e->has_param ? NULL : phrase_formula(set->lowered, e);
    c_line(body->out, note, "tg_number t%d = %s;", ++body->temporaries, text);
    free(note);
    free(text);
    return memory_format("t%d", body->temporaries);
}

static char *step_text(formula_set *set, function_body *body, const expr *e)
{
    formula_step s = formula_step_of(set->pool, e, false);
    char *first = operand_text(set, body, s.first);
    char *second = s.second ? operand_text(set, body, s.second) : NULL;
    char *text = second ? memory_format("%s(%s, %s)", s.operation.name, first, second)
                        : memory_format("%s(%s)", s.operation.name, first);
    free(first);
    free(second);
    return text;
}

static void define_function(formula_set *set, const expr *e, const char *name)
{
    builder b;
    function_body body = {builder_open(&b), 0};
    char *result = step_text(set, &body, e);
    c_line(body.out, NULL, "return %s;", result);
    char *statements = builder_close(&b), *formula = phrase_formula(set->lowered, e);
    c_comment(set->functions, 0, "%s", formula);
    fprintf(set->functions, "static tg_number %s(const tg_fixed_values *v)\n{\n%s}\n\n", name,
            statements);
    free(formula);
    free(statements);
    free(result);
}

char *formulas_value(formula_set *set, const expr *e, const char *function)
{
    char *text = ready_text(set, e);
    if (text)
        return text;
    define_function(set, e, function);
    return memory_format("%s(v)", function);
}

void formulas_clear(formula_set *set)
{
    free(set->parts);
    *set = (formula_set){0};
}
