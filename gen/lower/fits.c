#include "lower/fits.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "lower/formula_step.h"
#include "lower/programs.h"
#include "search/tg_workspace.h"

#include <stdlib.h>

enum { SMALL_EXPONENT = 64, DISTANT_ZERO = 256, LEAD_POWER = 2, LEAD_VALUE = 5, LEAD_SWING = 6 };

/* Whether some term has no closed form, and has params that do more than scale it. */
static bool is_reshaped(builder_state *b, const cell *c, const expr *without_forms)
{
    expr_list terms = expr_operands(without_forms, EXPR_ADD);
    bool found = b->options.fits_moving_cells && !expr_is(without_forms, 0) && !cell_is_fixed(c);
    for (int i = 0; i < terms.count; i++) {
        const expr *rest;
        take_scale(b->pool, terms.items[i], &rest);
        found |= rest->has_param;
    }
    free(terms.items);
    return found;
}

static bool divides_by_params(const expr *e)
{
    if (!e || !e->has_param)
        return false;
    bool divides = e->kind == EXPR_POW && e->left->has_param && !e->left->has_x &&
                   e->right->kind == EXPR_NUMBER && fmpq_sgn(e->right->number) < 0;
    return divides || divides_by_params(e->left) || divides_by_params(e->right);
}

static const expr *size_of(expr_pool *pool, const expr *e)
{
    return expr_call(pool, EXPR_ABS, e);
}

static const expr *larger(expr_pool *pool, const expr *a, const expr *b)
{
    return a ? expr_apply(pool, EXPR_MAX, a, b) : b;
}

/* A power's kernels cancel as its exponent nears 0 under a divisor, as in (x^l - 1)/l. They are
 * written about the zero of its base, which goes far away as a slope nears 0, as in 1/(k x + c).
 * Returns the larger of `risk` and a formula that is positive in those cases. */
static const expr *risk_of_cancelling(builder_state *b, const form *f, const expr *risk)
{
    expr_pool *pool = b->pool;
    const expr *slope = linear_slope(pool, f->base), *factor = expr_simplify(pool, f->factor);
    polynomial p;
    if (f->exponent->has_param && divides_by_params(factor))
        risk = larger(
            pool, risk,
            expr_sub(pool, expr_fraction(pool, 1, SMALL_EXPONENT), size_of(pool, f->exponent)));
    bool is_harmless = sign_is_nonzero(scalar_sign(pool, slope)) && !f->exponent->has_param &&
                       expr_polynomial(pool, factor, NULL, &p) && p.degree == 0;
    if (is_harmless || !divides_by_params(linear_zero(pool, f->base)))
        return risk;
    double length = fmax(fmax(b->options.reach, 1),
                         b->r->threshold->has_param ? 0 : fabs(expr_approximate(b->r->threshold)));
    const expr *offset =
        expr_simplify(pool, expr_substitute(pool, f->base, expr_integer(pool, 0), NULL));
    const expr *far = expr_double(pool, ldexp(DISTANT_ZERO, ilogb(length)));
    return larger(pool, risk,
                  expr_sub(pool, size_of(pool, offset), expr_mul(pool, far, size_of(pool, slope))));
}

cell_parts part_for_fitting(builder_state *b, const cell *c)
{
    expr_pool *pool = b->pool;
    cell_parts parts = {*c, *c};
    const expr *risk = NULL, *zero = expr_integer(pool, 0);
    form_list forms = {0};
    bool may_fit = c->value->has_x && !b->r->splitter.checks_domain && !is_placed(b, c->value) &&
                   (c->value->has_param || b->options.fits_moving_cells);
    if (may_fit && is_reshaped(b, c, closed_forms(pool, c->value, &forms))) {
        parts.direct.enabled = zero;
    } else {
        for (int i = 0; i < forms.count; i++)
            if (forms.items[i].kind == FORM_POWER)
                risk = risk_of_cancelling(b, &forms.items[i], risk);
        parts.fitted.enabled =
            risk ? expr_mul(pool, c->enabled, expr_call(pool, EXPR_POSITIVE, risk)) : zero;
        if (risk)
            parts.direct.enabled =
                expr_mul(pool, c->enabled, expr_call(pool, EXPR_NONNEGATIVE, expr_neg(pool, risk)));
    }
    free(forms.items);
    return parts;
}

static int add_runtime_inputs(lowered *l, int count)
{
    for (int i = 0; i < count; i++)
        APPEND(l->inputs, l->input_count, ((input_formula){NULL, NULL}));
    return TG_INPUT(l->input_count - count);
}

/* The seam's order among the cuts is left to the runtime. */
static void end_at_seam(builder_state *b, const cell *c, tg_table *table)
{
    tg_model *model = &b->out->model;
    cell before = *c, after = *c;
    if (model->seam_input == TG_NONE)
        model->seam_input = add_runtime_inputs(b->out, 1);
    b->seam = expr_add(b->pool, b->r->threshold,
                       symbol_for(b, SYMBOL_NUMBER, TG_NONE, model->seam_input));
    before.high.items[before.high.count++] = (edge){b->seam, false};
    if (after.low.count == CELL_EDGES)
        refuse_param(&b->r->splitter, c->value, "in so many cuts of one term");
    else
        after.low.items[after.low.count++] = (edge){b->seam, true};
    table->span = add_span(b, &before);
    table->opaque = add_span(b, &after);
    table->envelope_count = TG_EXPANSION_TERMS;
    b->seam = NULL;
}

void add_fitted_table(builder_state *b, const cell *c)
{
    lowered *l = b->out;
    tg_table table = {.row = b->row,
                      .factor = TG_NONE,
                      .origin = add_cut(b, b->r->threshold, TG_JOINT), /* only to name its side */
                      .degree = TG_SERIES_DEGREE + b->r->order,
                      .restarts = TG_NONE,
                      .continues = b->r->order > 0,
                      .opaque = TG_NONE,
                      .program = add_program(b, c->value)};
    table.leads = add_runtime_inputs(l, 2 * TG_FITTED_LEAD);
    if (c->high.count == 0)
        end_at_seam(b, c, &table);
    else
        table.span = add_span(b, c);
    if (b->row == b->r->row_count)
        l->guide.resolution += 4 * TG_LOWEST_FLOOR;
    l->model.size[TG_SIZE_FITS]++;
    int at = l->table_count;
    APPEND(l->table_notes, at, ((part_note){c->value, false}));
    APPEND(l->tables, l->table_count, table);
}

void add_fitted_leads(builder_state *b, int row_index, tg_end end, lead_list *leads)
{
    for (int i = 0; i < b->out->table_count; i++) {
        const tg_table *table = &b->out->tables[i];
        if (table->row != row_index || b->out->cuts[table->origin].side != b->r->faced ||
            table->program.step_count == 0 || (end == TG_FAR_SIDE && table->opaque == TG_NONE))
            continue;
        int first = table->leads + (int)end * TG_FITTED_LEAD;
        lead own = {.growth = growth_of(b->pool, 0, 0),
                    .value = symbol_for(b, SYMBOL_NUMBER, TG_NONE, first + LEAD_VALUE),
                    .swing = symbol_for(b, SYMBOL_NUMBER, TG_NONE, first + LEAD_SWING),
                    .is_last = true};
        own.growth.power = symbol_for(b, SYMBOL_NUMBER, TG_NONE, first + LEAD_POWER);
        APPEND(leads->items, leads->count, own);
    }
}

bool fitted_growth(const builder_state *b, const growth *g, tg_growth_term *term)
{
    const placed_symbol *power = formula_symbol(b->out, g->power);
    if (power)
        *term = (tg_growth_term){power->other - LEAD_POWER, TG_FITTED_STRETCH, 0};
    return power != NULL;
}
