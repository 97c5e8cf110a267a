#include "read/chain.h"

#include "algebra/fold.h"

enum { RUN_LENGTH = 8 };

const expr *provided_finite(parser *p, const expr *value, const expr *needed)
{
    if (symbols_keep_finite(&p->symbols, needed))
        return value;
    return expr_add(p->pool, value, expr_sub(p->pool, needed, needed));
}

static bool has_term(const expr *e)
{
    if (!e || !e->has_param)
        return false;
    return e->kind == EXPR_PARAM ? e->index >= FIRST_TERM : has_term(e->left) || has_term(e->right);
}

const expr *apply_as_written(parser *p, expr_kind kind, const expr *a, const expr *b)
{
    const expr *value = expr_apply(p->pool, kind, a, b), *other = a->has_param ? a : b;
    bool drops_params = other->has_param && !value->has_param && !fold_is_switched_off(value);
    return drops_params && !other->has_x && !has_term(other) ? provided_finite(p, value, other)
                                                             : value;
}

void chain_start(chain *c, parser *p, expr_kind kind, const expr *first)
{
    *c = (chain){.parser = p, .kind = kind, .run = first, .run_length = 1};
}

static void close_run(chain *c)
{
    const expr *carry = c->run;
    int level = 0;
    for (; c->merged[level]; level++) {
        carry = apply_as_written(c->parser, c->kind, c->merged[level], carry);
        c->merged[level] = NULL;
    }
    c->merged[level] = carry;
}

void chain_append(chain *c, const expr *operand, bool inverted, place at)
{
    bool is_sum = c->kind == EXPR_ADD;
    c->parser->pool->at = at;
    /* A zero stays in the open run, where expr_div can see a later 0/0. */
    if (c->run_length >= RUN_LENGTH && !expr_is(c->run, 0)) {
        close_run(c);
        c->run_length = 0;
        c->run = is_sum || c->kind == EXPR_MUL ? expr_integer(c->parser->pool, !is_sum) : NULL;
    }
    if (!c->run)
        c->run = operand;
    else if (inverted)
        c->run = (is_sum ? expr_sub : expr_div)(c->parser->pool, c->run, operand);
    else
        c->run = apply_as_written(c->parser, c->kind, c->run, operand);
    c->run_length++;
}

const expr *chain_finish(const chain *c)
{
    const expr *whole = c->run;
    for (int level = 0; level < CHAIN_LEVELS; level++)
        if (c->merged[level])
            whole = apply_as_written(c->parser, c->kind, c->merged[level], whole);
    return whole;
}
