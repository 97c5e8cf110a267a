/* Arithmetic on quantities. The grammar of expressions reads each quantity as a symbol, and a sum
 * of those, times or plus numbers, is the mean of one function plus a number. */
#include "read/parser.h"

typedef struct {
    const expr *function; /* NULL if there is no quantity */
    const expr *offset;   /* NULL for none */
} linear;

comparand parse_comparand(parser *p)
{
    comparand s = {.first = p->token};
    int earlier = p->term_count;
    p->scope.allows_quantity = true;
    s.endpoint = parse_endpoint(p);
    p->scope.allows_quantity = false;
    s.has_quantity = p->term_count > earlier;
    s.end = p->previous.span.end;
    return s;
}

static bool is_term(const expr *e)
{
    return e->kind == EXPR_PARAM && e->index >= FIRST_TERM;
}

static const expr *sum_of(expr_pool *pool, const expr *a, const expr *b)
{
    return a && b ? expr_add(pool, a, b) : a ? a : b;
}

static linear scaled(expr_pool *pool, const expr *factor, linear l)
{
    return (linear){expr_mul(pool, factor, l.function),
                    l.offset ? expr_mul(pool, factor, l.offset) : NULL};
}

static void refuse_ratio(parser *p, place at, bool is_objective)
{
    if (is_objective)
        REFUSE(p, at,
               "a ratio of means is not linear in the distribution, so it cannot be the objective. "
               "Where E[h] > 0, E[g]/E[h] is at most r just if 'maximize E[g] - r*E[h]' gives at "
               "most 0, and at least r just if 'minimize' gives at least 0; make r a param, and "
               "search with --sweep");
    else
        REFUSE(p, at,
               "a ratio of means is not linear in the distribution. Where E[h] > 0, multiply it "
               "out: write E[g] <= r*E[h] for E[g]/E[h] <= r");
}

static void refuse_nonlinear(parser *p, const expr *e, bool is_product, bool is_objective)
{
    bool is_power = e->kind == EXPR_POW && e->right && e->right->kind == EXPR_NUMBER;
    if (is_power && expr_is(e->right, -1))
        refuse_ratio(p, e->at, is_objective);
    else if (is_product ||
             (is_power && expr_is_integer(e->right) && fmpq_sgn(e->right->number) > 0))
        REFUSE(p, e->at,
               "a product of means is not linear in the distribution. Fix one factor by a "
               "constraint E[g] = m, and write m in its place; if m is not known, make it a param, "
               "and " WORST_OVER_ALL_VALUES);
    else if (is_objective)
        REFUSE(
            p, e->at,
            "a function of a mean is not linear in the distribution. If the whole objective is an "
            "increasing function of one mean, bound that mean, and apply the function to that "
            "bound");
    else
        REFUSE(p, e->at,
               "a function of a mean is not linear in the distribution. Solve the inequality for "
               "the mean: write E[g] <= exp(c) for log(E[g]) <= c");
}

static linear linear_form(parser *p, const expr *e, bool is_objective)
{
    if (is_term(e))
        return (linear){p->terms[e->index - FIRST_TERM].quantity.argument, NULL};
    if (!e->has_param || !e->left || !parser_ok(p))
        return (linear){NULL, e};
    linear a = linear_form(p, e->left, is_objective);
    linear b = e->right ? linear_form(p, e->right, is_objective) : (linear){0};
    p->pool->at = e->at;
    if (!a.function && !b.function)
        return (linear){NULL, e};
    if (e->kind == EXPR_ADD)
        return (linear){sum_of(p->pool, a.function, b.function),
                        sum_of(p->pool, a.offset, b.offset)};
    if (e->kind == EXPR_MUL && !(a.function && b.function))
        return a.function ? scaled(p->pool, e->right, a) : scaled(p->pool, e->left, b);
    refuse_nonlinear(p, e, e->kind == EXPR_MUL, is_objective);
    return (linear){NULL, e};
}

static void check_term(parser *p, const written_term *t, bool is_objective)
{
    const expr *given = p->terms[0].given;
    place at = t->quantity.at;
    if (t->quantity.kind == QUANTITY_DENSITY)
        REFUSE(p, at, "f(...) stands alone between its bounds; move the arithmetic into them");
    else if (t->quantity.kind != QUANTITY_MEAN && !is_objective)
        REFUSE(p, at, RISK_IN_A_CONSTRAINT);
    else if (t->quantity.kind != QUANTITY_MEAN)
        REFUSE(p, at,
               "VaR and ES stand alone as the objective. Bound each term by itself: those bounds "
               "may be added, and multiplied by positive numbers. Never subtract one, since the "
               "result is no bound");
    else if (given && t->given ? !expr_same(given, t->given) : given != t->given)
        REFUSE(p, at,
               "a conditional mean is a ratio, so it can be added to or compared with only others "
               "under the same condition. If P(cond) = q is known, write E[g*I(cond)]/q for "
               "E[g | cond]");
}

combination combine_terms(parser *p, const expr *formula, bool is_objective)
{
    const written_term *first = &p->terms[0];
    combination c = {.term = *first};
    if (p->term_count == 1 && is_term(formula))
        return c;
    for (const written_term *t = first; t < first + p->term_count; t++) {
        check_term(p, t, is_objective);
        c.term.is_variance |= t->is_variance;
    }
    linear l = linear_form(p, formula, is_objective);
    c.term.quantity.argument = l.function ? l.function : expr_integer(p->pool, 0);
    c.term.quantity.is_probability = false;
    c.offset = l.offset && !expr_is(l.offset, 0) ? l.offset : NULL;
    return c;
}

quantity parse_objective_quantity(parser *p)
{
    p->term_count = 0;
    p->scope.allows_x = true; /* for a better error */
    comparand s =
        p->token.kind == TOKEN_END ? (comparand){.endpoint.at = p->token.at} : parse_comparand(p);
    p->scope.allows_x = false;
    if (!s.has_quantity)
        REFUSE(p, s.endpoint.at,
               "expected E[...], P(...), Var[x], VaR(p) or ES(p) as the objective");
    else if (s.endpoint.value->has_x)
        REFUSE(p, s.endpoint.at, "x has a meaning only inside E[...] and P(...)");
    if (!parser_ok(p))
        return (quantity){.argument = expr_integer(p->pool, 0)};
    combination c = combine_terms(p, s.endpoint.value, true);
    if (c.term.given)
        REFUSE(
            p, c.term.quantity.at,
            "a conditional mean or probability is a ratio, so it cannot be the objective. "
            "E[g | cond] is at most r just if 'maximize E[(g - r)*I(cond)]' gives at most 0, and "
            "at least r just if 'minimize' gives at least 0; make r a param, and search with "
            "--sweep. If P(cond) = q is known, write E[g*I(cond)]/q. For P(A | cond), g is I(A)");
    p->problem->offset = c.offset;
    c.term.quantity.text = parser_text_since(p, s.first);
    return c.term.quantity;
}
