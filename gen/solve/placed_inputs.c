#include "solve/placed_inputs.h"

#include "base/memory.h"
#include "certify/tg_ledger.h"
#include "curves/tg_rough.h"

#include <stdlib.h>

/* A symbol, a whole number, or an operation on the results of earlier instructions. */
struct instruction {
    const placed_symbol *symbol;
    double whole;
    operation operation;
    int first, second;
    int input; /* that gets the result, or TG_NONE */
};

static int compile(placing *p, const lowered *l, expr_pool *pool, const expr *e)
{
    instruction own = {.symbol = formula_symbol(l, e), .input = TG_NONE};
    if (e->kind == EXPR_NUMBER) {
        own.whole = fmpq_get_d(e->number);
    } else if (!own.symbol) {
        formula_step step = formula_step_of(pool, e, lowered_places_roughly(l));
        own.operation = step.operation;
        own.first = compile(p, l, pool, step.first);
        own.second = step.second ? compile(p, l, pool, step.second) : TG_NONE;
    }
    APPEND(p->instructions, p->count, own);
    return p->count - 1;
}

placing *placing_new(const lowered *l)
{
    placing *p = memory_zeroed(1, sizeof *p);
    expr_pool pool = {0};
    for (int i = 0; i < l->input_count; i++)
        if (l->inputs[i].placed) {
            int last = compile(p, l, &pool, l->inputs[i].placed);
            p->instructions[last].input = i;
        }
    p->results = memory_zeroed((size_t)p->count, sizeof *p->results);
    expr_pool_clear(&pool);
    return p;
}

void placing_free(placing *p)
{
    if (p) {
        free(p->instructions);
        free(p->results);
    }
    free(p);
}

static tg_number symbol_value(const tg_instance *in, const placed_symbol *s)
{
    switch (s->kind) {
    case SYMBOL_NUMBER:
        return *tg_numbers(in, s->other);
    case SYMBOL_START_PAST:
        return tg_start_past(in, s->span, s->other);
    default:
        return tg_at_threshold(in, s->span);
    }
}

void tg_place_inputs(tg_instance *in)
{
    const placing *p = in->host;
    tg_number *results = p->results;
    for (int i = 0; i < p->count; i++) {
        const instruction *own = &p->instructions[i];
        results[i] = own->symbol            ? symbol_value(in, own->symbol)
                     : own->operation.unary ? own->operation.unary(results[own->first])
                     : own->operation.binary
                         ? own->operation.binary(results[own->first], results[own->second])
                         : tg_exact(own->whole);
        if (own->input != TG_NONE)
            in->input[own->input] = results[i];
    }
}
