#include "check/walk.h"

#include "algebra/ball.h"
#include "algebra/scalar.h"
#include "base/memory.h"
#include "check/singular.h"
#include "reduce/domain.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_HALVINGS = 400, SIGN_ACCURACY = 8, LONG_FORMULA = 16 };
enum { MANY_ROWS = 32 };

void walk_init(walk *w, subject *s, const expr *const *weights)
{
    *w = (walk){.subject = s, .weights = weights};
    arb_init(w->length);
    arb_init(w->end_value);
    arf_init(w->at);
    arf_init(w->reach);
    arf_init(w->step);
    arf_init(w->stop);
    arb_poly_init(w->jets);
    arb_poly_init(w->model);
}

void walk_clear(walk *w)
{
    arb_clear(w->length);
    arb_clear(w->end_value);
    arf_clear(w->at);
    arf_clear(w->reach);
    arf_clear(w->step);
    arf_clear(w->stop);
    arb_poly_clear(w->jets);
    arb_poly_clear(w->model);
}

double walk_position(const walk *w, double distance)
{
    return piece_users_x(&w->subject->reduction, w->piece,
                         expr_approximate(w->piece->low) + arf_get_d(w->at, ARF_RND_NEAR) +
                             distance);
}

static void add_to_coefficient(arb_poly_t p, slong k, const arb_t value, slong prec)
{
    arb_t sum;
    arb_init(sum);
    arb_poly_get_coeff_arb(sum, p, k);
    arb_add(sum, sum, value, prec);
    arb_poly_set_coeff_arb(p, k, sum);
    arb_clear(sum);
}

/* A density row is +-(u - t)^n/n! from its point t on. */
static void switch_on_density(walk *w, const row *density, const expr *weight)
{
    reduction *r = &w->subject->reduction;
    arb_t jump, factorial;
    arb_init(jump);
    arb_init(factorial);
    expr_ball(jump, weight, NULL, w->subject->prec);
    arb_fac_ui(factorial, (ulong)density_power(r, density), w->subject->prec);
    arb_mul_si(factorial, factorial, density_sign(density), w->subject->prec);
    arb_div(jump, jump, factorial, w->subject->prec);
    add_to_coefficient(w->jets, density_power(r, density), jump, w->subject->prec);
    arb_clear(jump);
    arb_clear(factorial);
}

static bool refuse_cut(const walk *w, failure *f)
{
    return fail(f, NOWHERE, "the cut at the end of the piece from x = %.10g could not be placed",
                piece_users_x(&w->subject->reduction, w->piece, expr_approximate(w->piece->low)));
}

/* No model holds to the left of its start, so the walk must never pass the end of its piece. A
 * singular zone may be wider than the piece, and the ball of a cut wider than a step. */
static bool is_within_piece(const walk *w)
{
    if (!w->piece->high || arf_is_zero(w->at))
        return true;
    arb_t room;
    arb_init(room);
    arb_sub_arf(room, w->length, w->at, w->subject->prec);
    bool within = arb_is_positive(room);
    arb_clear(room);
    return within;
}

/* Whether e is written as a polynomial in x with rational coefficients. */
static bool is_plain(const expr *e)
{
    if (e->kind == EXPR_POW)
        return expr_is_count(e->right, LIMIT_DEGREE) && is_plain(e->left);
    if (e->kind == EXPR_ADD || e->kind == EXPR_MUL)
        return is_plain(e->left) && is_plain(e->right);
    return e->kind == EXPR_NUMBER || e->kind == EXPR_X;
}

/* Simplifying can bring in cancellation, so it must gain much. */
static const expr *shortest_form(expr_pool *pool, const expr *e)
{
    const expr *simple = e->size > LONG_FORMULA ? expr_simplify(pool, e) : e;
    return 4 * simple->size < e->size ? simple : e;
}

int walk_run_of_row(subject *s, int j, int first, row_piece *run)
{
    const row_piece *pieces = s->partition.pieces;
    const expr *point = piece_row(&s->reduction, &pieces[first], j)->point,
               *g = pieces[first].values[j];
    int last = first;
    *run = pieces[first];
    while (run->high && (point ? scalar_demand_order(&s->reduction.pool, point, run->high) != 0
                               : pieces[last + 1].values[j] == g &&
                                     (is_plain(g) || domain_is_smooth_at(g, run->high))))
        run->high = pieces[++last].high;
    return last;
}

/* Neighbouring pieces differ in few rows, so with many the sum of the plain ones is carried on. */
static void carry_sum(walk *w, const row_piece *p)
{
    expr_pool *pool = &w->subject->reduction.pool;
    const expr *sum = w->carried ? w->carried : expr_integer(pool, 0);
    for (int j = 0; j <= w->subject->reduction.row_count; j++) {
        const expr *before = w->carried ? w->carried_values[j] : NULL;
        if (!w->weights[j] || before == p->values[j])
            continue;
        if (before && is_plain(before))
            sum = expr_sub(pool, sum, expr_mul(pool, w->weights[j], before));
        if (is_plain(p->values[j]))
            sum = expr_add(pool, sum, expr_mul(pool, w->weights[j], p->values[j]));
    }
    w->carried = expr_simplify(pool, sum);
    w->carried_values = p->values;
}

bool walk_enter(walk *w, const row_piece *p, failure *f)
{
    reduction *r = &w->subject->reduction;
    expr_pool *pool = &r->pool;
    expr_list terms = {0};
    bool carries = r->row_count > MANY_ROWS && !p->is_point;
    if (carries) {
        carry_sum(w, p);
        APPEND(terms.items, terms.count, w->carried);
    }
    for (int j = 0; j <= r->row_count; j++) {
        if (!w->weights[j])
            continue;
        if (!expr_is(p->values[j], 0) && !(carries && is_plain(p->values[j])))
            APPEND(terms.items, terms.count,
                   expr_mul(pool, w->weights[j], shortest_form(pool, p->values[j])));
        const row *own = piece_row(r, p, j);
        if (own->point && scalar_demand_order(pool, own->point, p->low) == 0)
            switch_on_density(w, own, w->weights[j]);
    }
    w->piece = p;
    w->f = expr_sum(pool, terms.items, terms.count);
    free(terms.items);
    w->is_polynomial = expr_polynomial(pool, w->f, p->low, &w->exact);
    w->shifted = expr_substitute(pool, w->f, expr_add(pool, expr_x(pool), p->low), NULL);
    w->is_last = false;
    arf_zero(w->at);
    arf_one(w->step);
    arf_pos_inf(w->stop);
    if (p->high) {
        expr_ball(w->length, expr_sub(pool, p->high, p->low), NULL,
                  w->subject->prec + SINGULAR_BITS);
        arb_get_ubound_arf(w->stop, w->length, w->subject->prec);
        if (!arb_is_finite(w->length))
            return refuse_cut(w, f);
    }
    w->ends_singular = !w->is_polynomial && p->high && !domain_is_smooth_at(w->f, p->high);
    return !w->ends_singular || singular_plan_end(w, f);
}

bool walk_start(walk *w, const expr *before, bool nonnegative, failure *f)
{
    return w->is_polynomial || domain_is_smooth_at(w->f, w->piece->low) ||
           singular_cross_start(w, before, nonnegative, f);
}

/* Turns a model of the function into one of its integral. */
static void integrate(walk *w, slong times)
{
    for (slong i = 0; i < times; i++)
        arb_poly_integral(w->model, w->model, w->subject->prec);
    arb_poly_add(w->model, w->model, w->jets, w->subject->prec);
}

/* What error a model may have: a share of the function's size, or of its integral's. */
static void allowed_error(mag_t allowed, const walk *w, const arb_poly_t model, const arf_t radius)
{
    mag_t size, scale;
    mag_init(size);
    mag_init(scale);
    arf_get_mag(scale, radius);
    mag_zero(allowed);
    for (slong k = FLINT_MIN(model->length, 4) - 1; k >= 0; k--) {
        arb_get_mag_lower(size, model->coeffs + k);
        mag_mul(allowed, allowed, scale);
        mag_add(allowed, allowed, size);
    }
    if (w->jets->length == w->subject->reduction.order && w->jets->length > 0) {
        arb_get_mag_lower(size, w->jets->coeffs + w->jets->length - 1);
        arf_get_mag(scale, arf_cmp(w->at, radius) > 0 ? w->at : radius);
        mag_div(size, size, scale);
        mag_max(allowed, allowed, size);
    }
    /* Without a shape no error is carried along, and a segment in doubt is tried again. */
    mag_mul_2exp_si(allowed, allowed,
                    w->subject->reduction.order > 0 ? -w->subject->accuracy : -SIGN_ACCURACY);
    mag_set_ui_2exp_si(size, 1, -6 * w->subject->accuracy);
    mag_max(allowed, allowed, size);
    mag_clear(size);
    mag_clear(scale);
}

/* Models the function on [at, at + reach]. Returns by how many bits the error beats what is
 * allowed; the model is valid whenever that is finite. */
static double try_taylor(walk *w)
{
    slong terms = w->subject->terms;
    arb_t middle, rest;
    arf_t radius;
    mag_t error, allowed;
    arb_init(middle);
    arb_init(rest);
    arf_init(radius);
    mag_init(error);
    mag_init(allowed);
    arf_mul_2exp_si(radius, w->reach, -1);
    arf_add(arb_midref(middle), w->at, radius, ARF_PREC_EXACT, ARF_RND_DOWN);
    slong depth = arf_abs_bound_lt_2exp_si(arb_midref(middle)) - arf_abs_bound_lt_2exp_si(radius);
    slong prec = w->subject->prec + depth + FLINT_MAX(0, -arf_abs_bound_lt_2exp_si(radius));
    double margin = -INFINITY;
    if (expr_taylor_model(w->model, w->shifted, arb_midref(middle), radius, terms, prec)) {
        arb_poly_get_coeff_arb(rest, w->model, terms - 1);
        arb_poly_truncate(w->model, terms - 1);
        arb_set_arf(middle, radius);
        arb_pow_ui(middle, middle, (ulong)terms - 1, MAG_BITS);
        arb_mul(rest, rest, middle, MAG_BITS);
        arb_get_mag(error, rest);
        allowed_error(allowed, w, w->model, radius);
        margin = mag_is_zero(error) ? 1e3
                                    : mag_get_d_log2_approx(allowed) - mag_get_d_log2_approx(error);
        arb_set_arf(middle, radius);
        arb_neg(middle, middle);
        if (margin >= 0)
            arb_poly_taylor_shift(w->model, w->model, middle, w->subject->prec);
        arb_zero(rest);
        arb_add_error_mag(rest, error);
        add_to_coefficient(w->model, 0, rest, w->subject->prec);
    }
    arb_clear(middle);
    arb_clear(rest);
    arf_clear(radius);
    mag_clear(error);
    mag_clear(allowed);
    return margin;
}

static void scale_step(arf_t out, const arf_t step, double factor)
{
    arf_t scale;
    arf_init(scale);
    arf_set_d(scale, factor);
    arf_mul(out, step, scale, 16, ARF_RND_UP);
    arf_clear(scale);
}

static bool model_by_taylor(walk *w, failure *f)
{
    arf_t room;
    arf_init(room);
    arf_sub(room, w->stop, w->at, ARF_PREC_EXACT, ARF_RND_UP);
    double margin = -INFINITY;
    double cost = 4.0 * (double)w->shifted->size * (double)w->subject->terms;
    for (int tries = 0;
         !(margin >= 0) && tries < MOST_HALVINGS && subject_spend(w->subject, cost, f); tries++) {
        if (tries > 0)
            scale_step(w->step, w->step, fmax(0.3, 0.9 * exp2(margin / (double)w->subject->terms)));
        w->is_last = arf_cmp(w->step, room) >= 0;
        arf_min(w->step, w->step, room);
        scale_step(w->reach, w->step, 1.002);
        /* Past a cut at which the dual function touches 0, this piece's formula goes negative. */
        if (!w->ends_singular)
            arf_min(w->reach, w->reach, room);
        margin = try_taylor(w);
    }
    arf_clear(room);
    w->is_last &= !w->ends_singular;
    w->growth = fmin(2, exp2((margin - 3) / (double)w->subject->terms));
    w->subject->hopeless |= !(margin >= 0);
    return margin >= 0 ||
           fail(f, NOWHERE, "no Taylor model fits near x = %.10g", walk_position(w, 0));
}

bool walk_model(walk *w, failure *f)
{
    slong order = w->subject->reduction.order;
    if (++w->segments > w->subject->most_segments) {
        w->subject->hopeless = true;
        return fail(f, NOWHERE, "the budget of %d intervals ran out at x = %.10g",
                    w->subject->most_segments, walk_position(w, 0));
    }
    if (!is_within_piece(w))
        return refuse_cut(w, f);
    if (!subject_spend(w->subject, (double)w->subject->reduction.row_count, f))
        return false;
    if (!w->is_polynomial && arf_cmp(w->at, w->stop) < 0) {
        if (!model_by_taylor(w, f))
            return false;
        integrate(w, order);
        return true;
    }
    w->is_last = true;
    arb_poly_zero(w->model);
    arb_t c;
    arb_init(c);
    for (int k = 0; w->is_polynomial && k <= w->exact.degree; k++) {
        expr_ball(c, w->exact.coefficients[k], NULL, w->subject->prec);
        arb_poly_set_coeff_arb(w->model, k, c);
    }
    if (!w->is_polynomial)
        arb_poly_set_coeff_arb(w->model, 0, w->end_value);
    integrate(w, w->is_polynomial || order == 0 ? order : order - 1);
    arb_sub_arf(c, w->length, w->at, w->subject->prec);
    arb_get_ubound_arf(w->reach, c, w->subject->prec);
    if (!w->piece->high)
        arf_pos_inf(w->reach);
    arb_clear(c);
    return true;
}

void walk_advance(walk *w)
{
    arb_t distance;
    arb_init(distance);
    if (w->is_last)
        arb_sub_arf(distance, w->length, w->at, w->subject->prec);
    else
        arb_set_arf(distance, w->step);
    slong order = w->subject->reduction.order, length = w->model->length;
    arb_poly_set(w->jets, w->model);
    for (slong done = 0; done < order; done++)
        for (slong k = length - 2; k >= done; k--)
            arb_addmul(w->jets->coeffs + k, w->jets->coeffs + k + 1, distance, w->subject->prec);
    arb_poly_truncate(w->jets, order);
    if (!w->is_last) {
        arf_add(w->at, w->at, w->step, ARF_PREC_EXACT, ARF_RND_DOWN);
        scale_step(w->step, w->step, w->growth);
    }
    arb_clear(distance);
}
