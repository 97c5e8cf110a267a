/* Var[g] is E[(g - m)^2] for the mean m that a constraint fixes. That may come later in the file,
 * so until all is read m is a symbol, numbered on from the declared names. */
#include "read/parser.h"

#include "algebra/simplify.h"
#include "base/memory.h"
#include "read/chain.h"

#include <stdlib.h>

const expr *squared_deviation(parser *p, const expr *g, place at)
{
    p->pool->at = at;
    const expr *mean = g->has_x ? expr_param(p->pool, p->symbols.count + p->variance_count) : g;
    APPEND(p->variances, p->variance_count, ((variance_use){g, at}));
    return expr_pow_si(p->pool, expr_sub(p->pool, g, mean), 2);
}

static bool has_unknown_mean(const parser *p, const expr *e)
{
    if (!e || !e->has_param)
        return false;
    return e->kind == EXPR_PARAM ? e->index >= p->symbols.count
                                 : has_unknown_mean(p, e->left) || has_unknown_mean(p, e->right);
}

static bool fixes_a_mean(const constraint *c)
{
    return c->quantity.kind == QUANTITY_MEAN && c->low && c->high && expr_same(c->low, c->high);
}

/* By its form alone, so that no time goes into multiplying out what is no line. */
static bool is_line(const expr *e)
{
    if (!e->has_x || e->kind == EXPR_X)
        return true;
    bool adds = e->kind == EXPR_ADD,
         scales = e->kind == EXPR_MUL && e->left->has_x != e->right->has_x;
    return (adds || scales) && is_line(e->left) && is_line(e->right);
}

/* E[x], from the first constraint that fixes the mean of a line; else NULL. Params may switch a
 * line off, so one whose slope has none goes first. */
static const expr *known_mean(parser *p)
{
    const problem *whole = p->problem;
    expr_pool *pool = p->pool;
    const expr *last_resort = NULL;
    for (int i = 0; i < whole->constraint_count; i++) {
        const constraint *c = &whole->constraints[i];
        const expr *g = c->quantity.argument;
        if (!fixes_a_mean(c) || !is_line(g))
            continue;
        const expr *start = expr_substitute(pool, g, expr_integer(pool, 0), NULL);
        const expr *end = expr_substitute(pool, g, expr_integer(pool, 1), NULL);
        const expr *slope = expr_simplify(pool, expr_sub(pool, end, start));
        if (expr_is(slope, 0))
            continue;
        const expr *mean = expr_div(pool, expr_sub(pool, c->low, start), slope);
        if (!slope->has_param)
            return mean;
        /* A line that is switched off fixes no mean, though its indicator would hide the 0/0. */
        if (!last_resort)
            last_resort = provided_finite(p, mean, expr_pow_si(pool, slope, -1));
    }
    return last_resort;
}

static const expr *mean_of(parser *p, const expr *g, const expr *of_x)
{
    if (of_x && is_line(g))
        return expr_substitute(p->pool, g, of_x, NULL);
    for (int i = 0; i < p->problem->constraint_count; i++) {
        const constraint *c = &p->problem->constraints[i];
        if (expr_same(c->quantity.argument, g) && fixes_a_mean(c))
            return c->low;
    }
    return NULL;
}

static void refuse_free_mean(parser *p, variance_use use)
{
    if (use.function->kind == EXPR_X)
        REFUSE(p, use.at,
               "a variance is not linear in the distribution while the mean is free. Add E[x] = m; "
               "if m is not known, make it a param, and " WORST_OVER_ALL_VALUES
               ". Or, where lo <= E[x] <= hi, write E[(x - lo)*(x - hi)] <= v for "
               "Var[x] <= v, which is safe but may be loose");
    else
        REFUSE(p, use.at,
               "a variance is not linear in the distribution while the mean is free. Add E[g] = m, "
               "with g written as it is here; if m is not known, make it a param, "
               "and " WORST_OVER_ALL_VALUES);
}

static void put_in_means(parser *p, quantity *q, const expr *const *means)
{
    if (has_unknown_mean(p, q->argument))
        q->argument = expr_substitute(p->pool, q->argument, NULL, means);
}

void settle_variances(parser *p)
{
    problem *whole = p->problem;
    if (p->variance_count == 0 || !parser_ok(p))
        return;
    p->pool->at = p->variances[0].at;
    if (!whole->is_whole)
        REFUSE(p, p->variances[0].at,
               "a variance belongs to a whole distribution; write 'support [LO, HI]' in place of "
               "'tail', or use E[(x - m)^2], which counts the tail alone");
    const expr *of_x = known_mean(p);
    const expr **means =
        memory_zeroed((size_t)p->symbols.count + (size_t)p->variance_count, sizeof(const expr *));
    for (int i = 0; i < p->variance_count && parser_ok(p); i++) {
        p->pool->at = p->variances[i].at;
        means[p->symbols.count + i] = mean_of(p, p->variances[i].function, of_x);
        if (!means[p->symbols.count + i])
            refuse_free_mean(p, p->variances[i]);
    }
    for (int i = 0; i < whole->constraint_count; i++)
        put_in_means(p, &whole->constraints[i].quantity, means);
    put_in_means(p, &whole->objective, means);
    free(means);
}
