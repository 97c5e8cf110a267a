/* cells_of: takes abs, min, max and I apart. */
#include "reduce/cells.h"

#include "algebra/simplify.h"
#include "reduce/domain.h"
#include "reduce/exclusions.h"
#include "reduce/signs.h"
#include "reduce/unions.h"

#include <limits.h>
#include <stdlib.h>

enum { LONG_FORMULA = 40, FEW_CELLS = 48 };

static void split(splitter *s, const expr *e, cell within, cell_list *out);

/* Splits where a kink of abs, min, max or I falls, given smooth arguments. */
static void split_switch(splitter *s, const expr *e, const expr *left, const expr *right,
                         cell within, cell_list *out)
{
    expr_pool *pool = s->pool;
    const expr *difference = right ? expr_sub(pool, left, right) : left;
    cell_list smooth = {0}, signs = {0};
    within.value = difference;
    if (s->checks_domain)
        domain_split(s, within, &smooth);
    else
        cell_append(s, &smooth, within, difference);
    exclude_undefined(s, within, left, true);
    exclude_undefined(s, within, right, true);
    pool->at = e->at;
    for (int i = 0; i < smooth.count; i++)
        if (expr_is_indicator(e))
            signs_split(s, difference, e->kind == EXPR_POSITIVE, smooth.items[i], &signs);
        else
            signs_split_sides(s, difference, smooth.items[i], &signs);
    for (int i = 0; i < signs.count; i++) {
        const expr *value = signs.items[i].value;
        bool holds = expr_is(value, 1);
        if (e->kind == EXPR_ABS)
            value = holds ? left : expr_neg(pool, left);
        else if (right)
            value = holds == (e->kind == EXPR_MAX) ? left : right;
        cell_append(s, out, signs.items[i], value);
    }
    free(smooth.items);
    free(signs.items);
}

static bool is_arithmetic(const expr *e)
{
    return !e->left || (e->kind <= EXPR_MUL && is_arithmetic(e->left) && is_arithmetic(e->right));
}

/* A long sum of layers would otherwise leave a long formula in each of its many cells. Sums and
 * products are defined everywhere, so multiplying them out hides nothing. */
static const expr *compacted(expr_pool *pool, const expr *e)
{
    return e->kind == EXPR_ADD && e->size > LONG_FORMULA && is_arithmetic(e)
               ? expr_simplify(pool, e)
               : e;
}

static void combine(splitter *s, const expr *e, const expr *left, const expr *right, cell within,
                    cell_list *out)
{
    s->pool->at = e->at;
    if (e->kind >= EXPR_ABS && (left->has_x || (right && right->has_x)))
        split_switch(s, e, left, right, within, out);
    else
        cell_append(s, out, within, compacted(s->pool, expr_apply(s->pool, e->kind, left, right)));
}

/* Whether e is written as a polynomial in x, and so is defined everywhere and has few zeros. */
static bool is_plain(const expr *e)
{
    if (!e->has_x || e->kind == EXPR_X)
        return true;
    if (e->kind == EXPR_POW)
        return is_plain(e->left) && expr_is_count(e->right, LIMIT_DEGREE);
    return e->kind < EXPR_POW && is_plain(e->left) && is_plain(e->right);
}

static int precedence(const expr *factor)
{
    return expr_is_indicator(factor) ? 2 + is_plain(factor->left) : factor->has_switch;
}

/* Indicators go first, the plain ones before the others, so that the factors they switch off are
 * never looked at. */
static void split_product(splitter *s, const expr *e, cell within, cell_list *out)
{
    expr_list factors = expr_operands(e, EXPR_MUL);
    const expr *outer = s->guard;
    cell_list done = {0};
    cell_append(s, &done, within, expr_integer(s->pool, 1));
    for (int rank = 3; rank >= 0; rank--)
        for (int f = 0; f < factors.count; f++) {
            if (precedence(factors.items[f]) != rank)
                continue;
            cell_list next = {0};
            for (int i = 0; i < done.count; i++) {
                int first = next.count;
                const expr *so_far = done.items[i].value;
                s->guard = exclusion_guard(s, outer, so_far);
                split(s, expr_is(so_far, 0) ? so_far : factors.items[f], done.items[i], &next);
                s->guard = outer;
                s->pool->at = e->at;
                for (int j = first; j < next.count; j++)
                    if (!expr_is(next.items[j].value, 0))
                        next.items[j].value = expr_mul(s->pool, so_far, next.items[j].value);
            }
            free(done.items);
            done = next;
        }
    for (int i = 0; i < done.count; i++)
        cell_append(s, out, done.items[i], done.items[i].value);
    free(done.items);
    free(factors.items);
}

static bool is_condition(const expr *e)
{
    return e->kind == EXPR_MUL ? is_condition(e->left) && is_condition(e->right)
                               : e->kind == EXPR_POSITIVE || e->kind == EXPR_NONNEGATIVE ||
                                     expr_is(e, 0) || expr_is(e, 1);
}

static bool counts_conditions(const expr *e)
{
    return e->kind == EXPR_ADD ? counts_conditions(e->left) && counts_conditions(e->right)
                               : is_condition(e);
}

static bool is_choice(const expr *e)
{
    return e->kind == EXPR_POSITIVE && e->has_param && counts_conditions(e->left);
}

static bool has_choice(const expr *e)
{
    return e && e->has_switch && (is_choice(e) || has_choice(e->left) || has_choice(e->right));
}

/* Each condition is split alone: one within another, n of them would make 2^n cells. An inner `or`
 * forms no union, since this one would square the number of its cells. */
static void split_alternatives(splitter *s, const expr *count, cell within, cell_list *out)
{
    expr_list conditions = expr_operands(count, EXPR_ADD);
    cell_list members = {0};
    s->forms_unions = false;
    for (int i = 0; i < conditions.count; i++)
        split(s, conditions.items[i], within, &members);
    s->forms_unions = true;
    s->pool->at = count->at;
    if (!s->pool->failure.failed)
        split_by_union(s, &members, within, out);
    free(members.items);
    free(conditions.items);
}

static void split(splitter *s, const expr *e, cell within, cell_list *out)
{
    if (s->pool->failure.failed)
        return;
    if (!e->has_switch) {
        cell_append(s, out, within, e);
        return;
    }
    if (e->kind == EXPR_MUL) {
        split_product(s, e, within, out);
        return;
    }
    if (s->forms_unions && is_choice(e)) {
        split_alternatives(s, e->left, within, out);
        return;
    }
    cell_list lefts = {0};
    split(s, e->left, within, &lefts);
    for (int i = 0; i < lefts.count; i++) {
        cell_list rights = {0};
        if (e->right)
            split(s, e->right, lefts.items[i], &rights);
        else
            combine(s, e, lefts.items[i].value, NULL, lefts.items[i], out);
        for (int j = 0; j < rights.count; j++)
            combine(s, e, lefts.items[i].value, rights.items[j].value, rights.items[j], out);
        free(rights.items);
    }
    free(lefts.items);
}

/* How many cells e would make, or INT_MAX if it would be refused. This leaves no trace. */
static int count_cells(const splitter *s, const expr *e, cell within, bool forms_unions)
{
    splitter trial = *s;
    exclusions excluded = {0};
    search_list searches = s->searches ? *s->searches : (search_list){0};
    cell_list cells = {0};
    trial.forms_unions = forms_unions;
    trial.excluded = s->excluded ? &excluded : NULL;
    split(&trial, e, within, &cells);
    int count = s->pool->failure.failed ? INT_MAX : cells.count;
    s->pool->failure = (failure){0};
    if (s->searches) {
        s->searches->count = searches.count;
        s->searches->result_count = searches.result_count;
    }
    free(excluded.undefined.items);
    free(excluded.unknown.items);
    free(cells.items);
    return count;
}

/* A union makes fewer cells of many alternatives, but more of few or nested ones. Its cells also
 * have longer conditions, so a small saving is not worth it. */
static void split_term(splitter *s, const expr *e, cell within, cell_list *out)
{
    if (has_choice(e) && !s->pool->failure.failed) {
        int nested = count_cells(s, e, within, false);
        s->forms_unions =
            nested == INT_MAX || (nested > FEW_CELLS && count_cells(s, e, within, true) < nested);
    }
    split(s, e, within, out);
    s->forms_unions = false;
}

/* Terms whose cuts are params are kept apart: together, n of them would make 2^n cells. */
static void split_terms(splitter *s, const expr *factor, const expr *e, cell within, cell_list *out)
{
    if (e->has_param && e->kind == EXPR_ADD && e->has_switch) {
        split_terms(s, factor, e->left, within, out);
        split_terms(s, factor, e->right, within, out);
    } else if (e->has_param && e->kind == EXPR_MUL && e->has_switch &&
               e->left->has_x != e->right->has_x) {
        split_terms(s, expr_mul(s->pool, factor, e->left->has_x ? e->right : e->left),
                    e->left->has_x ? e->left : e->right, within, out);
    } else {
        split_term(s, expr_mul(s->pool, factor, e), within, out);
    }
}

void cells_of(splitter *s, const expr *g, cell within, cell_list *out)
{
    cell_list rough = {0};
    split_terms(s, expr_integer(s->pool, 1), g, within, &rough);
    for (int i = 0; i < rough.count; i++) {
        cell c = rough.items[i];
        exclude_undefined(s, c, c.value, false);
        exclude_singular_points(s, c, g);
        if (s->checks_domain)
            domain_split(s, c, out);
        else if (!expr_is(c.value, 0))
            cell_append(s, out, c, c.value);
    }
    for (int i = 0; i < out->count; i++)
        domain_fix_point(s->pool, &out->items[i]);
    for (int i = 0; s->checks_domain && i < out->count; i++)
        domain_check_ends(s, &out->items[i], within.low.items[0].at);
    free(rough.items);
}
