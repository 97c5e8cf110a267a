#include "explain/treatment.h"

#include "algebra/scalar.h"
#include "base/memory.h"
#include "lower/panel.h"
#include "reduce/closed_form.h"
#include "solve/solution.h"

#include <stdlib.h>

typedef enum { AS_POLYNOMIAL, AS_CLOSED_FORM, AS_TABLE } treatment;

/* `deciding` has an entry for each param, and one for the moving cut of VaR and ES. */
static void mark_params(const expr *e, bool *deciding)
{
    if (!e || !e->has_param)
        return;
    if (e->kind == EXPR_PARAM)
        deciding[e->index] = true;
    mark_params(e->left, deciding);
    mark_params(e->right, deciding);
}

/* Marks the params that set a form's order of growth, or can cancel or reverse its leading term. */
static void mark_growth(expr_pool *pool, const cell *c, const form *f, bool *deciding)
{
    polynomial p = {0, {f->factor}};
    expr_polynomial(pool, f->factor, NULL, &p);
    if (f->kind == FORM_POLYNOMIAL && p.degree == 0)
        return;
    mark_params(c->enabled, deciding);
    mark_params(f->exponent, deciding);
    mark_params(linear_slope(pool, f->growth), deciding);
    if (!sign_is_known(scalar_sign(pool, p.coefficients[p.degree])))
        mark_params(p.coefficients[p.degree], deciding);
}

static treatment treat_row(reduction *r, const row *w, bool *deciding)
{
    treatment result = AS_POLYNOMIAL;
    for (int i = 0; i < w->cells.count; i++) {
        const cell *c = &w->cells.items[i];
        form_list forms = {0};
        const expr *rest = closed_forms(&r->pool, c->value, &forms);
        if (!expr_is(rest, 0))
            result = AS_TABLE;
        if (c->high.count == 0)
            mark_params(rest, deciding);
        for (int k = 0; k < forms.count; k++) {
            if (result == AS_POLYNOMIAL && forms.items[k].kind != FORM_POLYNOMIAL)
                result = AS_CLOSED_FORM;
            if (c->high.count == 0)
                mark_growth(&r->pool, c, &forms.items[k], deciding);
        }
        free(forms.items);
    }
    return result;
}

static void add_refusal(json_t *explanation, const char *command, const failure *f)
{
    json_array_append_new(
        json_object_get(explanation, "notes"),
        f->at.line ? json_sprintf("%s refuses line %d: %s.", command, f->at.line, f->message)
                   : json_sprintf("%s refuses this problem: %s.", command, f->message));
}

/* Params can leave one reduction with a mass row of its own that the other lacks. */
static int same_row(const reduction *from, int j, const reduction *to)
{
    return j == from->row_count ? to->row_count : from->rows[j].source ? j : to->mass_row;
}

static void measure_tables(json_t *explanation, reduction *r, const expr *const *settings)
{
    solution s;
    failure f = {0};
    bool built =
        solution_init(&s, r->problem, settings, (solver_options){.runtime.max_work = 1}, &f);
    json_t *rows = json_object_get(explanation, "rows");
    for (int j = 0; built && j <= r->row_count; j++) {
        int panels = lowered_panel_count(&s.lowered, same_row(r, j, &s.reduction));
        if (panels > 0)
            json_object_set_new(json_array_get(rows, j < r->row_count ? (size_t)j + 1 : 0), "table",
                                json_pack("{si sf}", "panels", panels, "error", PANEL_ACCURACY));
    }
    solution_clear(&s);
    if (!built) {
        add_refusal(explanation, "solve", &f);
    } else if (r->problem->param_count > 0) {
        lowered l;
        if (!lower(&l, r, (lowering_options){0}))
            add_refusal(explanation, "gen", &r->pool.failure);
        lowered_clear(&l);
    }
}

void explain_treatments(json_t *explanation, reduction *r, const expr *const *settings)
{
    static const char *const names[] = {"polynomial", "closed form", "tabulated"};
    const problem *p = r->problem;
    json_t *rows = json_object_get(explanation, "rows"), *params = json_array();
    bool *deciding = memory_zeroed((size_t)p->param_count + 1, sizeof(bool)), has_table = false;
    for (int j = 0; j <= r->row_count; j++) {
        treatment t = AS_POLYNOMIAL;
        for (int side = 0; side < tail_count(r); side++) {
            treatment own = treat_row(r, &r->sides[side].rows[j], deciding);
            t = own > t ? own : t;
        }
        has_table |= t == AS_TABLE;
        json_object_set_new(json_array_get(rows, j < r->row_count ? (size_t)j + 1 : 0), "treatment",
                            json_string(names[t]));
    }
    for (int i = 0; i < p->param_count; i++)
        if (deciding[i])
            json_array_append_new(params, json_string(p->param_names[i]));
    json_object_set_new(explanation, "dominance_params", params);
    free(deciding);
    if (has_table)
        measure_tables(explanation, r, settings);
}
