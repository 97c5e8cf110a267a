#include "lower/programs.h"

#include "algebra/derivative.h"
#include "base/memory.h"

#include <stdlib.h>

typedef struct {
    builder_state *b;
    tg_program program;
} compiler;

/* The same function in the runtime's operations. Their sums keep the digits that these would lose.
 */
static const expr *rewritten(expr_pool *pool, const expr *e)
{
    const expr *u = e->left, *one = expr_integer(pool, 1), *half = expr_fraction(pool, 1, 2);
    const expr *two = expr_integer(pool, 2);
    if (e->kind == EXPR_POW && e->right->has_x)
        return expr_call(pool, EXPR_EXP, expr_mul(pool, e->right, expr_call(pool, EXPR_LOG, u)));
    if (e->kind == EXPR_SINH || e->kind == EXPR_COSH) {
        const expr *rising = expr_call(pool, EXPR_EXP, u), *falling = expr_pow_si(pool, rising, -1);
        return expr_mul(pool, half,
                        (e->kind == EXPR_SINH ? expr_sub : expr_add)(pool, rising, falling));
    }
    if (e->kind == EXPR_TANH) {
        const expr *sum = expr_add(pool, one, expr_call(pool, EXPR_EXP, expr_mul(pool, two, u)));
        return expr_sub(pool, one, expr_div(pool, two, sum));
    }
    if (e->kind == EXPR_ERF)
        return expr_sub(pool, one, expr_call(pool, EXPR_ERFC, u));
    if (e->kind == EXPR_PHI)
        return expr_mul(
            pool, half,
            expr_call(pool, EXPR_ERFC, expr_mul(pool, expr_neg(pool, expr_sqrt(pool, half)), u)));
    return e;
}

/* A product with all its factors that are numbers in one, which then comes first. */
static const expr *gathered(expr_pool *pool, const expr *e)
{
    expr_list factors = expr_operands(e, EXPR_MUL);
    const expr *parts[] = {expr_integer(pool, 1), expr_integer(pool, 1)};
    for (int i = 0; i < factors.count; i++)
        parts[factors.items[i]->has_x] =
            expr_mul(pool, parts[factors.items[i]->has_x], factors.items[i]);
    free(factors.items);
    return expr_mul(pool, parts[0], parts[1]);
}

static int append_step(compiler *c, tg_step step, const expr *formula)
{
    lowered *l = c->b->out;
    int at = l->step_count;
    APPEND(l->step_formulas, at, formula);
    APPEND(l->steps, l->step_count, step);
    if (c->program.step_count == LIMIT_PROGRAM_STEPS)
        fail(&c->b->pool->failure, c->b->pool->at,
             "a generated solver takes at most %d operations in a function that its params "
             "reshape; make them const, or use tailgen solve",
             LIMIT_PROGRAM_STEPS);
    return c->program.step_count++;
}

static int compile(compiler *c, const expr *e)
{
    static const tg_operation operations[] = {
        [EXPR_ADD] = TG_STEP_ADD, [EXPR_MUL] = TG_STEP_MULTIPLY, [EXPR_POW] = TG_STEP_POWER,
        [EXPR_EXP] = TG_STEP_EXP, [EXPR_LOG] = TG_STEP_LOG,      [EXPR_SIN] = TG_STEP_SIN,
        [EXPR_COS] = TG_STEP_COS, [EXPR_ATAN] = TG_STEP_ATAN,    [EXPR_ERFC] = TG_STEP_ERFC};
    expr_pool *pool = c->b->pool;
    const expr *own = e->has_x ? rewritten(pool, e) : e;
    own = own->has_x && own->kind == EXPR_MUL ? gathered(pool, own) : own;
    for (int i = 0; i < c->program.step_count; i++)
        if (expr_same(c->b->out->step_formulas[c->program.steps + i], own))
            return i;
    if (pool->failure.failed)
        return 0;
    if (!own->has_x)
        return append_step(c, (tg_step){TG_STEP_NUMBER, add_number(c->b, own), TG_NONE}, own);
    tg_step step = {operations[own->kind], compile(c, own->left), TG_NONE};
    if (own->right)
        step.second = own->kind == EXPR_POW ? add_number(c->b, own->right) : compile(c, own->right);
    if (own->kind == EXPR_POW)
        note_snap(c->b, own->right);
    return append_step(c, step, own);
}

tg_program add_program(builder_state *b, const expr *e)
{
    compiler c = {b, {b->out->step_count, 0}};
    int *longest = &b->out->model.size[TG_SIZE_PROGRAM];
    append_step(&c, (tg_step){TG_STEP_X, TG_NONE, TG_NONE}, expr_x(b->pool));
    compile(&c, e);
    *longest = FLINT_MAX(*longest, c.program.step_count);
    return c.program;
}

void add_searches(builder_state *b)
{
    lowered *l = b->out;
    const search_list *all = &b->r->searches;
    for (int i = 0; i < all->count; i++) {
        const kink_search *own = &all->items[i];
        tg_kink_search added = {.crossings = own->crossings};
        b->pool->at = own->function->at;
        added.function = add_program(b, own->function);
        added.slope = add_program(b, expr_derivative(b->pool, own->function));
        added.threshold = add_number(b, own->threshold);
        added.low = add_number(b, own->low);
        added.high = add_number(b, own->high);
        int at = l->search_count;
        APPEND(l->search_turns, at, l->input_count);
        APPEND(l->searches, l->search_count, added);
    }
}
