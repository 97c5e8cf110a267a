/* A function that is on from c to d is switched on at c and its negative at d, so that each cut
 * gives one term. In the formulas here, the expression x stands for u. */
#include "explain/formula.h"

#include "algebra/scalar.h"
#include "base/memory.h"
#include "reduce/antiderivative.h"
#include "reduce/closed_form.h"
#include "reduce/partition.h"

#include <stdlib.h>

enum { MOST_CELLS = 40, MOST_NAMED_CUTS = 1000, SIMPLEST_NAMED = 4 };

/* Named cuts are further params, after the problem's own and the moving cut of VaR and ES. */
typedef struct {
    expr_pool pool;
    const reduction *r;
    char **names;
    int *signs;
    int first_cut;
    expr_list cuts;
    expr_names in_u, in_x;
    const expr *x; /* a + u */
    json_t *terms; /* of the row in hand */
    const expr *last_term;
    bool too_long;
    expr_list nonzero;
} writer;

/* g, switched on at the length `from` and, unless that is NULL, off at `to`. */
typedef struct {
    const expr *enabled, *from, *to, *g;
} stretch;

typedef struct {
    stretch *items;
    int count;
} stretch_list;

static const expr *length_of(writer *w, const expr *x)
{
    return expr_simplify(&w->pool, expr_sub(&w->pool, x, w->r->threshold));
}

static int by_structure(const void *a, const void *b)
{
    return expr_order(*(const expr *const *)b, *(const expr *const *)a);
}

/* The greatest or least of the lengths, less those known not to be it, written in one way only. */
static const expr *extreme(writer *w, expr_kind kind, const expr **lengths, int count)
{
    const expr *result = NULL;
    qsort(lengths, (size_t)count, sizeof(const expr *), by_structure);
    for (int i = 0; i < count; i++) {
        bool beaten = false;
        for (int j = 0; j < count && !beaten; j++) {
            signum order = scalar_compare(&w->pool, lengths[j], lengths[i]);
            beaten = sign_is(order, kind == EXPR_MAX ? 1 : -1) || (sign_is_zero(order) && j < i);
        }
        if (!beaten)
            result = result ? expr_apply(&w->pool, kind, result, lengths[i]) : lengths[i];
    }
    return result ? result : lengths[0];
}

static stretch stretch_of(writer *w, const cell *c)
{
    const expr *lows[CELL_EDGES + 2] = {expr_integer(&w->pool, 0)}, *highs[CELL_EDGES];
    int count = 1;
    for (int i = 0; i < c->low.count; i++)
        lows[count++] = length_of(w, c->low.items[i].at);
    for (int i = 0; i < c->high.count; i++)
        highs[i] = length_of(w, c->high.items[i].at);
    stretch s = {c->enabled, extreme(w, EXPR_MAX, lows, count), NULL, c->value};
    if (c->high.count > 0) {
        lows[count++] = extreme(w, EXPR_MIN, highs, c->high.count);
        s.to = extreme(w, EXPR_MAX, lows, count);
    }
    return s;
}

static const expr *named(writer *w, const expr *length)
{
    if (length->kind == EXPR_NUMBER || length->kind == EXPR_PARAM ||
        (length->size < SIMPLEST_NAMED && !length->has_param))
        return length;
    int i = 0;
    while (i < w->cuts.count && !expr_same(w->cuts.items[i], length))
        i++;
    if (i == MOST_NAMED_CUTS)
        return length;
    if (i == w->cuts.count) {
        char *name = memory_format("c%d", i + 1);
        w->names[w->first_cut + i] = notation_fresh_name(w->r->problem, name);
        free(name);
        APPEND(w->cuts.items, w->cuts.count, length);
    }
    return expr_param(&w->pool, w->first_cut + i);
}

/* The x at a length. Coefficients cancel best with the cut written out, unless it is a max. */
static const expr *position(writer *w, const expr *length)
{
    const expr *written = length->kind == EXPR_MAX ? named(w, length) : length;
    return expr_simplify(&w->pool, expr_add(&w->pool, written, w->r->threshold));
}

static const expr *past(writer *w, const expr *length)
{
    return expr_sub(&w->pool, expr_x(&w->pool), named(w, length));
}

static const expr *switched_on(writer *w, const expr *length)
{
    return expr_is(length, 0) ? expr_integer(&w->pool, 1)
                              : expr_call(&w->pool, EXPR_POSITIVE, past(w, length));
}

static void add_term(writer *w, const expr *condition, const expr *value)
{
    const expr *term = expr_mul(&w->pool, condition, value);
    if (expr_is(term, 0))
        return;
    w->too_long |= term->size > LARGEST_PRINTED;
    w->last_term = term;
    json_array_append_new(w->terms, notation_formula(term, &w->in_u));
}

/* Adds enabled * integral((a + u - x)^(D-1)/(D-1)! g, x, from, to). */
static void add_integral(writer *w, stretch s)
{
    expr_pool *pool = &w->pool;
    const expr *u = expr_param(pool, w->first_cut - 1), *end = w->x;
    const expr *weight = taylor_monomial(
        pool, expr_sub(pool, expr_add(pool, u, w->r->threshold), expr_x(pool)), w->r->order - 1);
    const expr *condition = expr_mul(pool, s.enabled, switched_on(w, s.from));
    if (s.to)
        end = expr_apply(pool, EXPR_MIN, end, position(w, s.to));
    const expr *integrand = expr_mul(pool, weight, s.g), *start = position(w, s.from);
    if (w->r->direction < 0) {
        const expr *first = expr_simplify(pool, expr_neg(pool, w->x));
        integrand = expr_facing(pool, integrand, -1);
        end = expr_simplify(pool, expr_neg(pool, start));
        start = s.to ? expr_apply(pool, EXPR_MAX, first,
                                  expr_simplify(pool, expr_neg(pool, position(w, s.to))))
                     : first;
    }
    json_t *parts = json_pack("[oooo]", notation_formula(condition, &w->in_u),
                              notation_formula(integrand, &w->in_x),
                              notation_formula(start, &w->in_u), notation_formula(end, &w->in_u));
    const char *text[4] = {NULL};
    json_unpack(parts, "[ssss]", &text[0], &text[1], &text[2], &text[3]);
    bool always = expr_is(condition, 1);
    json_array_append_new(w->terms,
                          json_sprintf("%s%sintegral(%s, x, %s, %s)", always ? "" : text[0],
                                       always ? "" : "*", text[1], text[2], text[3]));
    json_decref(parts);
    w->last_term = NULL;
}

/* Past the end of a stretch, its integral goes on as its Taylor polynomial there. */
static const expr *continuation(writer *w, stretch s)
{
    expr_pool *pool = &w->pool;
    const expr *from = position(w, s.from), *to = position(w, s.to), *sum = expr_integer(pool, 0);
    integration_range range = {from, to, expr_simplify(pool, expr_sub(pool, to, from))};
    for (int k = w->r->order - 1; k >= 0; k--) {
        const expr *value = antiderivative_of(pool, s.g, w->r->order - k, range, &w->nonzero).value;
        if (value->size <= LARGEST_PRINTED)
            value = expr_simplify(pool, value);
        sum = expr_add(pool, sum, expr_mul(pool, value, taylor_monomial(pool, past(w, s.to), k)));
    }
    return sum;
}

/* Whether g may be carried on past the end of its cell: a power or a logarithm may not. */
static bool is_entire(expr_pool *pool, const expr *g)
{
    form_list forms = {0};
    bool entire = expr_is(closed_forms(pool, g, &forms), 0);
    for (int i = 0; i < forms.count; i++)
        entire &= forms.items[i].kind != FORM_POWER;
    free(forms.items);
    return entire;
}

static void add_stretch(writer *w, stretch s)
{
    expr_pool *pool = &w->pool;
    integration_range range = {position(w, s.from), w->x, past(w, s.from)};
    antiderivative a = antiderivative_of(pool, s.g, w->r->order, range, &w->nonzero);
    const expr *condition = expr_mul(pool, s.enabled, switched_on(w, s.from));
    if (s.to && a.rest != s.g) {
        range.to = position(w, s.to);
        /* Terms may diverge at the end though their sum does not. */
        if (antiderivative_of(pool, s.g, 1, range, &w->nonzero).rest == s.g) {
            add_integral(w, s);
            return;
        }
        const expr *before = expr_call(pool, EXPR_POSITIVE, expr_neg(pool, past(w, s.to)));
        const expr *after = expr_call(pool, EXPR_NONNEGATIVE, past(w, s.to));
        add_term(w, expr_mul(pool, condition, before), a.value);
        add_term(w, expr_mul(pool, s.enabled, after), continuation(w, s));
    } else {
        add_term(w, condition, a.value);
    }
    s.g = a.rest;
    if (!expr_is(s.g, 0))
        add_integral(w, s);
}

static void merge(expr_pool *pool, stretch_list *list, stretch s)
{
    for (int i = 0; i < list->count && !s.to; i++) {
        stretch *known = &list->items[i];
        if (!known->to && expr_same(known->from, s.from) && expr_same(known->enabled, s.enabled)) {
            known->g = expr_add(pool, known->g, s.g);
            return;
        }
    }
    APPEND(list->items, list->count, s);
}

static void add_integrated_cells(writer *w, const cell_list *cells)
{
    expr_pool *pool = &w->pool;
    stretch_list list = {0};
    for (int i = 0; i < cells->count; i++) {
        stretch s = stretch_of(w, &cells->items[i]);
        if (expr_is(s.g, 0) || (s.to && expr_same(s.from, s.to)))
            continue;
        if (s.to && is_entire(pool, s.g)) {
            merge(pool, &list, (stretch){s.enabled, s.from, NULL, s.g});
            s = (stretch){s.enabled, s.to, NULL, expr_neg(pool, s.g)};
        }
        merge(pool, &list, s);
    }
    for (int i = 0; i < list.count && !w->too_long && !pool->failure.failed; i++)
        add_stretch(w, list.items[i]);
    free(list.items);
}

static const expr *edge_conditions(writer *w, const edge_set *edges, bool is_low)
{
    expr_pool *pool = &w->pool;
    const expr *product = expr_integer(pool, 1);
    for (int i = 0; i < edges->count; i++) {
        edge e = edges->items[i];
        const expr *length = length_of(w, e.at), *room = past(w, length);
        if (!is_low || !e.closed || !expr_is(length, 0))
            product = expr_mul(pool, product,
                               expr_call(pool, e.closed ? EXPR_NONNEGATIVE : EXPR_POSITIVE,
                                         is_low ? room : expr_neg(pool, room)));
    }
    return product;
}

static void add_shifted_cell(writer *w, const cell *c)
{
    expr_pool *pool = &w->pool;
    if (expr_is(c->value, 0))
        return;
    const expr *condition = expr_mul(pool, c->enabled, edge_conditions(w, &c->low, true));
    add_term(w, expr_mul(pool, condition, edge_conditions(w, &c->high, false)),
             expr_substitute(pool, c->value, w->x, NULL));
}

static void add_terms(writer *w, const row *source)
{
    expr_pool *pool = &w->pool;
    if (source->point) {
        const expr *length = length_of(w, source->point);
        add_term(w, expr_mul(pool, source->enabled, switched_on(w, length)),
                 expr_mul(pool, expr_integer(pool, density_sign(source)),
                          taylor_monomial(pool, past(w, length), density_power(w->r, source))));
    } else if (source->cells.count > MOST_CELLS) {
        w->too_long = true;
    } else if (w->r->order > 0) {
        add_integrated_cells(w, &source->cells);
    } else {
        for (int i = 0; i < source->cells.count; i++)
            add_shifted_cell(w, &source->cells.items[i]);
    }
}

/* u^(J-D) times a lone polynomial, multiplied out; NULL for any other row. */
static const expr *weighted_polynomial(writer *w, const expr *factor)
{
    polynomial p;
    expr_pool *pool = &w->pool;
    if (json_array_size(w->terms) != 1 || !w->last_term || w->last_term->has_switch ||
        !expr_polynomial(pool, w->last_term, NULL, &p))
        return NULL;
    const expr *product = expr_simplify(pool, expr_mul(pool, factor, w->last_term));
    return pool->failure.failed || product->size > 2 * w->last_term->size + 10 ? NULL : product;
}

static json_t *joined(const json_t *terms, const json_t *factor)
{
    builder b;
    FILE *out = builder_open(&b);
    for (size_t i = 0; i < json_array_size(terms); i++) {
        const char *term = json_string_value(json_array_get(terms, i));
        fputs(i == 0 ? "" : *term == '-' ? " - " : " + ", out);
        fputs(term + (i > 0 && *term == '-'), out);
    }
    char *sum = builder_close(&b);
    json_t *formula = !*sum    ? json_string("0")
                      : factor ? json_sprintf("%s*(%s)", json_string_value(factor), sum)
                               : json_string(sum);
    free(sum);
    return formula;
}

static void set_formula(writer *w, json_t *out, const row *source)
{
    expr_pool *pool = &w->pool;
    int power = w->r->weight - w->r->order;
    w->terms = json_array();
    w->too_long = false;
    w->nonzero.count = 0;
    add_terms(w, source);
    bool omitted = w->too_long || pool->failure.failed;
    pool->failure = (failure){0};
    json_t *factor = power ? json_sprintf("%s^(%d)", w->in_u.variable, power) : NULL;
    const expr *whole =
        omitted ? NULL : weighted_polynomial(w, expr_pow_si(pool, expr_x(pool), power));
    pool->failure = (failure){0};
    json_t *excluded = json_array();
    for (int i = 0; i < w->nonzero.count && !omitted; i++)
        json_array_append_new(excluded, notation_formula(w->nonzero.items[i], &w->in_u));
    if (omitted)
        json_array_clear(w->terms);
    json_object_set_new(out, "formula",
                        omitted ? json_null()
                        : whole ? notation_formula(whole, &w->in_u)
                                : joined(w->terms, factor));
    json_object_set_new(out, "terms", w->terms);
    json_object_set_new(out, "nonzero", excluded);
    json_decref(factor);
}

/* A bound that may be infinite reads better as the file has it. */
static json_t *describe_bound(writer *w, const row *own, int side)
{
    const expr *bound = side > 0 ? own->high : own->low;
    if (own->source && mentions_unlimited(w->r->unlimited, bound))
        bound = side > 0 ? own->source->high : own->source->low;
    return bound ? notation_formula(bound, &w->in_x) : NULL;
}

static void writer_face(writer *w, const reduction *r)
{
    w->r = r;
    w->x = expr_add(&w->pool, expr_x(&w->pool), r->threshold);
}

static json_t *describe_row(writer *w, int j)
{
    const row *source = &w->r->rows[j];
    json_t *out = json_pack(
        "{so ss ss so? so? sb}", "name", notation_row(w->r, j), "label", source->label, "quantity",
        source->quantity ? source->quantity->text : "E[1]", "low", describe_bound(w, source, -1),
        "high", describe_bound(w, source, 1), "infinite", source->infinite);
    const reduction *first = w->r;
    set_formula(w, out, source);
    if (first->side_count > LOWER_SIDE) {
        reduction lower = reduction_view(first, LOWER_SIDE);
        json_t *below = json_object();
        writer_face(w, &lower);
        set_formula(w, below, &lower.rows[j]);
        json_object_set_new(out, "lower", below);
        writer_face(w, first);
    }
    if (first->side_count > MODE_SIDE) {
        const cell_list *point = &first->sides[MODE_SIDE].rows[j].cells;
        json_object_set_new(out, "mode",
                            point->count ? notation_formula(point->items[0].value, &w->in_x)
                                         : json_string("0"));
    }
    return out;
}

static void writer_init(writer *w, const reduction *r)
{
    const problem *p = r->problem;
    *w = (writer){.r = r, .first_cut = p->param_count + 2};
    w->names = memory_zeroed((size_t)w->first_cut + MOST_NAMED_CUTS, sizeof(char *));
    w->pool.param_signs = w->signs =
        memory_zeroed((size_t)w->first_cut + MOST_NAMED_CUTS, sizeof(int));
    for (int i = 0; i < p->param_count; i++) {
        w->names[i] = memory_string(p->param_names[i]);
        w->signs[i] = r->param_signs[i];
    }
    w->names[p->param_count] = notation_fresh_name(p, "s");
    w->names[p->param_count + 1] = notation_fresh_name(p, "u");
    w->signs[p->param_count] = r->side_count == 1 && !p->is_whole; /* so that max(s, 0) is s */
    w->in_u = (expr_names){w->names[p->param_count + 1], (const char *const *)w->names};
    w->in_x = (expr_names){"x", w->in_u.params};
    writer_face(w, r);
}

static void writer_clear(writer *w)
{
    for (int i = 0; i < w->first_cut + w->cuts.count; i++)
        free(w->names[i]);
    free(w->names);
    free(w->signs);
    free(w->cuts.items);
    free(w->nonzero.items);
    expr_pool_clear(&w->pool);
}

static json_t *objective_note(const writer *w)
{
    const problem *p = w->r->problem;
    const char *s = w->names[p->param_count];
    const char *range = p->is_whole || w->r->side_count > 1 ? "of either sign" : ">= 0";
    if (p->objective.kind == QUANTITY_VAR && p->sense < 0)
        return json_sprintf("H is the row of P(x < a - %s). The least VaR is the greatest a - %s, "
                            "with %s %s, at which the supremum is at most the level.",
                            s, s, s, range);
    if (p->objective.kind == QUANTITY_ES && p->sense < 0)
        return json_sprintf("H is the row of E[max(a - %s - x, 0)]. The least ES is the greatest "
                            "value of a - %s - supremum/level over %s %s.",
                            s, s, s, range);
    if (p->objective.kind == QUANTITY_VAR)
        return json_sprintf("H is the row of P(x > a + %s). The worst VaR is the least a + %s, "
                            "with %s %s, at which the supremum is at most 1 - level.",
                            s, s, s, range);
    if (p->objective.kind == QUANTITY_ES)
        return json_sprintf("H is the row of E[max(x - a - %s, 0)]. The worst ES is the least "
                            "value of a + %s + supremum/(1 - level) over %s %s.",
                            s, s, s, range);
    return json_string(
        "H is the row of minus the objective, so the infimum is minus the supremum.");
}

static json_t *offset_note(const writer *w)
{
    char *offset = expr_text(w->r->problem->offset, &w->in_x);
    json_t *note = json_sprintf("H leaves out the objective's number %.200s, which is added to the "
                                "bound at the end.",
                                offset);
    free(offset);
    return note;
}

void explain_formulas(json_t *explanation, const reduction *r)
{
    writer w;
    writer_init(&w, r);
    json_t *objective = describe_row(&w, r->row_count), *rows = json_array(), *cuts = json_object();
    for (int j = 0; j < r->row_count; j++)
        json_array_append_new(rows, describe_row(&w, j));
    json_array_insert_new(rows, 0, objective);
    for (int i = 0; i < w.cuts.count; i++)
        json_object_set_new(cuts, w.names[w.first_cut + i],
                            notation_formula(w.cuts.items[i], &w.in_u));
    json_object_set_new(explanation, "threshold", notation_formula(r->pivot, &w.in_x));
    json_object_set_new(explanation, "direction",
                        json_integer(r->side_count > 1 ? 0 : r->direction));
    json_object_set_new(explanation, "variable", json_string(w.in_u.variable));
    json_object_set_new(explanation, "cuts", cuts);
    json_object_set_new(explanation, "rows", rows);
    if (r->level || r->problem->sense < 0)
        json_array_append_new(json_object_get(explanation, "notes"), objective_note(&w));
    if (r->offset)
        json_array_append_new(json_object_get(explanation, "notes"), offset_note(&w));
    writer_clear(&w);
}
