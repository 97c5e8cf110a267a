/* Chebyshev interpolation proposes the polynomial. Taylor models of the difference, on as many
 * small intervals as it takes, then prove how far off it can be. */
#include "lower/panel.h"

#include "algebra/ball.h"
#include "lower/builder.h"

enum { NODES = PANEL_DEGREE + 3, FIT_BITS = 128, MODEL_TERMS = PANEL_DEGREE + 3, MAX_MODELS = 200 };

/* The Chebyshev coefficients of f, and its sizes. False if f is not finite at a node. */
static bool interpolate(panel *p, arb_ptr chebyshev, const expr *f, const arb_t left,
                        const arb_t half, double *smallest)
{
    arb_t node, x, value, before, here;
    fmpq_t angle;
    arb_init(node);
    arb_init(x);
    arb_init(value);
    arb_init(before);
    arb_init(here);
    fmpq_init(angle);
    p->largest = 0;
    *smallest = INFINITY;
    for (int i = 0; i < NODES && isfinite(p->largest); i++) {
        fmpq_set_si(angle, 2 * i + 1, 2UL * NODES);
        arb_cos_pi_fmpq(node, angle, FIT_BITS);
        arb_add(x, left, half, FIT_BITS);
        arb_addmul(x, node, half, FIT_BITS);
        arb_get_mid_arb(x, x);
        for (slong prec = FIT_BITS;
             prec == FIT_BITS || (prec < 2000 && arb_rel_accuracy_bits(value) < 64); prec *= 3)
            expr_ball(value, f, x, prec);
        double size =
            arb_is_finite(value) ? fabs(arf_get_d(arb_midref(value), ARF_RND_NEAR)) : INFINITY;
        p->largest = fmax(p->largest, size);
        p->last = i == 0 ? size : p->last;
        *smallest = fmin(*smallest, size);
        arb_div_ui(here, value, NODES, FIT_BITS);
        arb_add(chebyshev, chebyshev, here, FIT_BITS);
        arb_mul_2exp_si(here, here, 1);
        arb_mul(before, here, node, FIT_BITS);
        arb_mul_2exp_si(node, node, 1);
        for (int k = 1; k < NODES; k++) {
            arb_neg(before, before);
            arb_addmul(before, here, node, FIT_BITS);
            arb_swap(before, here);
            arb_add(chebyshev + k, chebyshev + k, here, FIT_BITS);
        }
    }
    arb_clear(node);
    arb_clear(x);
    arb_clear(value);
    arb_clear(before);
    arb_clear(here);
    fmpq_clear(angle);
    return p->largest < 1e300;
}

/* Clenshaw's recurrence, in powers of the distance from the left end. The result is rounded to
 * doubles, and it is the rounded polynomial whose error is proved. */
static bool to_powers(panel *p, arb_poly_t powers, arb_srcptr chebyshev, const arb_t half)
{
    arb_poly_t s, later, product;
    arb_t c;
    arb_poly_init(s);
    arb_poly_init(later);
    arb_poly_init(product);
    arb_init(c);
    arb_inv(c, half, FIT_BITS);
    arb_poly_set_coeff_si(s, 0, -1);
    arb_poly_set_coeff_arb(s, 1, c);
    for (int k = p->degree; k >= 0; k--) {
        arb_poly_mul(product, powers, s, FIT_BITS);
        arb_poly_scalar_mul_2exp_si(product, product, k > 0);
        arb_poly_sub(later, product, later, FIT_BITS);
        arb_poly_get_coeff_arb(c, later, 0);
        arb_add(c, c, chebyshev + k, FIT_BITS);
        arb_poly_set_coeff_arb(later, 0, c);
        arb_poly_swap(later, powers);
    }
    bool finite = true;
    for (int k = 0; k <= p->degree; k++) {
        arb_poly_get_coeff_arb(c, powers, k);
        p->coefficients[k] = number_from_ball(c).value;
        finite &= isfinite(p->coefficients[k]) != 0;
        arb_set_d(c, finite ? p->coefficients[k] : 0);
        arb_poly_set_coeff_arb(powers, k, c);
    }
    arb_poly_clear(s);
    arb_poly_clear(later);
    arb_poly_clear(product);
    arb_clear(c);
    return finite;
}

/* A bound on |f - powers| on [from - overlap, to + overlap], or infinity. */
static double distance_on(const expr *f, const arb_poly_t powers, double left, double from,
                          double to, double overlap)
{
    arb_poly_t model, own;
    arb_t middle, h, value;
    arb_poly_init(model);
    arb_poly_init(own);
    arb_init(middle);
    arb_init(h);
    arb_init(value);
    arb_set_d(middle, from);
    arb_set_d(h, to);
    arb_sub(h, h, middle, ARF_PREC_EXACT);
    arb_mul_2exp_si(h, h, -1);
    arb_add(middle, middle, h, ARF_PREC_EXACT);
    arb_set_d(value, overlap);
    arb_add(h, h, value, ARF_PREC_EXACT);
    double distance = INFINITY;
    if (expr_taylor_model(model, f, arb_midref(middle), arb_midref(h), MODEL_TERMS,
                          2L * FIT_BITS)) {
        arb_set_d(value, left);
        arb_sub(value, middle, value, ARF_PREC_EXACT);
        arb_poly_taylor_shift(own, powers, value, FIT_BITS);
        arb_poly_sub(model, model, own, FIT_BITS);
        arb_zero(middle);
        arb_add_error(middle, h);
        arb_poly_evaluate_horner(value, model, middle, FIT_BITS);
        arb_get_mag(arb_radref(h), value);
        distance = mag_get_d(arb_radref(h));
    }
    arb_poly_clear(model);
    arb_poly_clear(own);
    arb_clear(middle);
    arb_clear(h);
    arb_clear(value);
    return distance;
}

static double proved_error(const expr *f, const arb_poly_t powers, double left, double right,
                           double allowed, int *models)
{
    double error = 0, from = left, step = (right - left) / 4;
    double overlap = TG_PANEL_OVERLAP * (right - left);
    for (; *models < MAX_MODELS && step > 1e-4 * (right - left); ++*models) {
        double to = from + 1.2 * step < right ? from + step : right;
        double distance = to > from ? distance_on(f, powers, left, from, to, overlap) : INFINITY;
        if (!(distance <= allowed)) {
            step /= 2;
            continue;
        }
        error = fmax(error, distance);
        if (to == right)
            return error;
        from = to;
        step *= 1.15;
    }
    return INFINITY;
}

bool panel_fit(panel *p, const expr *f, double left, double right, double floor)
{
    arb_ptr chebyshev = _arb_vec_init(NODES);
    arb_poly_t powers;
    arb_t start, half;
    arb_poly_init(powers);
    arb_init(start);
    arb_init(half);
    arb_set_d(start, left);
    arb_set_d(half, (right - left) / 2);
    double smallest, dropped = 0;
    p->models = 1;
    p->left = left;
    p->right = right;
    bool fits = interpolate(p, chebyshev, f, start, half, &smallest);
    double allowed = fmax(floor, PANEL_ACCURACY * fmax(smallest, p->largest / 100));
    for (p->degree = NODES - 1; fits && p->degree > 0; p->degree--) {
        dropped += fabs(arf_get_d(arb_midref(chebyshev + p->degree), ARF_RND_UP));
        if (p->degree == PANEL_DEGREE + 1)
            p->roomy = dropped < allowed / 200;
        if (dropped > allowed / 2)
            break;
    }
    fits = fits && p->degree <= PANEL_DEGREE && to_powers(p, powers, chebyshev, half);
    if (fits) {
        p->error = proved_error(f, powers, left, right, 3 * allowed, &p->models);
        fits = isfinite(p->error);
    }
    _arb_vec_clear(chebyshev, NODES);
    arb_poly_clear(powers);
    arb_clear(start);
    arb_clear(half);
    return fits;
}
