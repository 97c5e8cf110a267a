#include "lower/integrate_panels.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "curves/tg_polynomial.h"
#include "reduce/antiderivative.h"

enum { TABLE_BITS = 192 };

/* The panel's own repeated integral, with its error in the radius of coefficient D. */
static void integrate_panel(arb_poly_t integral, const panel *p, int order)
{
    arb_t c;
    arb_init(c);
    arb_poly_zero(integral);
    for (int k = 0; k <= p->degree; k++) {
        arb_set_d(c, p->coefficients[k]);
        if (k == 0)
            mag_set_d(arb_radref(c), p->error);
        arb_poly_set_coeff_arb(integral, k, c);
    }
    for (int i = 0; i < order; i++)
        arb_poly_integral(integral, integral, TABLE_BITS);
    arb_clear(c);
}

static tg_number coefficient_of(const arb_poly_t p, int k)
{
    return k < p->length ? number_from_ball(p->coeffs + k) : tg_exact(0);
}

/* The first D coefficients come from `low`. The runtime allows for one rounding of each, so only
 * an underflow counts as an error of those above D. */
static void store_panel(lowered *l, const panel *p, int degree, int order, const arb_poly_t low,
                        const arb_poly_t high)
{
    double lost = 0, reach = 1;
    APPEND(l->panels, l->panel_number_count, p->left);
    for (int k = 0; k <= degree; k++) {
        tg_number n = coefficient_of(k < order ? low : high, k);
        APPEND(l->panels, l->panel_number_count, n.value);
        if (k > order) {
            reach *= 1.001 * (p->right - p->left) * k / (k - order);
            lost += n.value == 0 && n.error > 0 ? n.error * reach : 0;
        }
    }
    for (int k = 0; k <= order; k++) {
        tg_number n = coefficient_of(k < order ? low : high, k);
        APPEND(l->panels, l->panel_number_count, 1.001 * (tg_radius(n) + (k == order ? lost : 0)));
    }
}

static void taylor_at(arb_poly_t out, const arb_poly_t p, const arb_t distance, int order)
{
    arb_poly_taylor_shift(out, p, distance, TABLE_BITS);
    arb_poly_truncate(out, order);
}

/* Leaves in `carried` the first D Taylor coefficients at `end` past the origin, or at the last edge
 * if that is NULL. */
static void store_panels(builder_state *b, const fitted_table *fitted, const tg_table *table,
                         const expr *end, arb_poly_t carried)
{
    int order = b->r->order;
    arb_poly_t own, gained;
    arb_t width, left;
    arb_poly_init(own);
    arb_poly_init(gained);
    arb_init(width);
    arb_init(left);
    for (int i = 0; i < fitted->count; i++) {
        const panel *p = &fitted->panels[i];
        arb_set_d(width, p->right);
        if (end && i + 1 == fitted->count)
            expr_ball(width, end, NULL, TABLE_BITS);
        arb_set_d(left, p->left);
        arb_sub(width, width, left, TABLE_BITS);
        integrate_panel(own, p, order);
        taylor_at(gained, own, width, order);
        store_panel(b->out, p, table->degree, order, table->restarts == TG_NONE ? carried : gained,
                    own);
        taylor_at(carried, carried, width, order);
        arb_poly_add(carried, carried, gained, TABLE_BITS);
    }
    APPEND(b->out->panels, b->out->panel_number_count, fitted->panels[fitted->count - 1].right);
    arb_poly_clear(own);
    arb_poly_clear(gained);
    arb_clear(width);
    arb_clear(left);
}

/* Returns false if a coefficient is out of range, which leaves them all to the runtime. */
static bool carry_on(builder_state *b, const cell *c, const arb_poly_t carried)
{
    for (int k = 0; k < b->r->order; k++)
        if (!tg_is_finite(coefficient_of(carried, k)))
            return false;
    for (int k = 0; k < carried->length; k++) {
        const expr *own =
            symbol_for(b, SYMBOL_NUMBER, TG_NONE, add_raw_number(b, coefficient_of(carried, k)));
        own = expr_div(b->pool, own, integrated_power(b->pool, 0, k));
        add_term(b, add_span_after(b, c), k, b->factor ? expr_mul(b->pool, b->factor, own) : own);
    }
    return true;
}

/* By Bernstein's coefficients, with room to spare for their rounding and for the overlap. */
static bool keeps_sign(const fitted_table *fitted, int sign)
{
    bool keeps = true;
    for (int i = 0; i < fitted->count && keeps; i++) {
        const panel *p = &fitted->panels[i];
        double scaled[PANEL_DEGREE + 1], points[PANEL_DEGREE + 1], power = sign, size = 0;
        for (int k = 0; k <= p->degree; k++, power *= p->right - p->left)
            size += fabs(scaled[k] = p->coefficients[k] * power);
        tg_control_points(scaled, p->degree, points);
        for (int k = 0; k <= p->degree; k++)
            keeps &= points[k] > 2 * p->error + 1e-6 * size + 1e-250 && fabs(power) > 1e-290;
    }
    return keeps;
}

tg_table *add_table(builder_state *b, const fitted_table *fitted, zone within)
{
    lowered *l = b->out;
    int order = b->r->order, *space = &l->model.size[TG_SIZE_TABLE_SPACE];
    cell c;
    if (!narrow(b, within, &c))
        return NULL;
    tg_table table = {.row = b->row,
                      .span = add_span(b, &c),
                      .factor = add_number(b, b->factor),
                      .origin = add_cut(b, fitted->origin, TG_JOINT),
                      .panels = l->panel_number_count,
                      .panel_count = fitted->count,
                      .restarts = TG_NONE,
                      .sign = keeps_sign(fitted, 1) - keeps_sign(fitted, -1),
                      .opaque = TG_NONE};
    for (int i = 0; i < fitted->count; i++)
        table.degree = FLINT_MAX(table.degree, fitted->panels[i].degree + order);
    if (order > 0 && !(c.low.count == 1 && scalar_equal(b->pool, c.low.items[0].at, within.low))) {
        table.restarts = *space;
        *space += table.degree + order + 3 + 2 * order * fitted->count;
    }
    const expr *last = within.high ? within.high : c.high.count == 1 ? c.high.items[0].at : NULL;
    bool is_fixed = table.restarts == TG_NONE && last && fixed_width(b, &c) &&
                    scalar_equal(b->pool, c.high.items[0].at, last);
    arb_poly_t carried;
    arb_poly_init(carried);
    store_panels(b, fitted, &table, is_fixed ? expr_sub(b->pool, last, fitted->origin) : NULL,
                 carried);
    table.continues = order > 0 && !(is_fixed && carry_on(b, &c, carried));
    arb_poly_clear(carried);
    int at = l->table_count;
    APPEND(l->table_notes, at, ((part_note){fitted->function, false}));
    APPEND(l->tables, l->table_count, table);
    return &l->tables[l->table_count - 1];
}
