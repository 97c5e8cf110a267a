/* Writes polynomials and kernels as sums of monomials in X. At the far end X = t + offset, and the
 * sum is the function before integration; at the near end X = 1/t, and it is the integral. */
#include "tg_internal.h"

/* Far kernels are functions of x, so X must be x where they occur. */
TG_SHARED double tg_far_offset(const tg_workspace *w)
{
    const tg_piece *last = &w->piece[w->state.piece_count - 1];
    return last->opaque ? last->start + tg_numbers(w, TG_MODEL(w)->threshold)->value : 0;
}

/* The range of (1 + shift/X)^power over X >= from. */
static tg_number tg_shift_factor(double shift, double power, double from)
{
    if (shift == 0 || power == 0 || from > DBL_MAX)
        return tg_exact(1);
    double change =
        shift <= -from ? (power > 0 ? -1 : INFINITY) : expm1(power * log1p(shift / from));
    return tg_make(1 + 0.5 * change, 0, 0.5000001 * fabs(change) + DBL_EPSILON);
}

/* Adds the D-th derivative of a polynomial in t, whose entries lie `stride` apart. `errors` may be
 * NULL. */
TG_SHARED void tg_expand_polynomial(tg_workspace *w, const double *c, const double *errors,
                                    int stride)
{
    int order = TG_ORDER(w), degree = TG_DEGREE(w) - order;
    double *value = w->shifted, *error = value + degree + 1, offset = tg_far_offset(w);
    for (int k = 0, i = order * stride; k <= degree; k++, i += stride) {
        double falling = 1;
        for (int n = 1; n <= order; n++)
            falling *= k + n;
        value[k] = falling * c[i];
        error[k] =
            (errors ? 1.001 * falling * errors[i] : 0) + order * TG_ROUNDOFF * fabs(value[k]);
    }
    if (offset != 0)
        tg_shift_with_error(value, error, degree, degree, -offset, 2 * DBL_EPSILON * fabs(offset));
    for (int k = 0; k <= degree; k++) {
        tg_growth growth = tg_power_growth(tg_exact(k), 0);
        if (value[k] != 0 || error[k] != 0)
            tg_add_monomial(w, &growth, value[k], error[k]);
    }
}

static void tg_expand_exponential(tg_workspace *w, const tg_kernel *k, tg_complex coefficient,
                                  double error, double from)
{
    if (from > DBL_MAX && k->growth.rate.value < 0)
        return;
    double offset = tg_far_offset(w);
    tg_number factor = tg_mul(tg_shift_factor(-offset, k->order, from),
                              tg_exp(tg_mul(k->growth.rate, tg_exact(-offset))));
    factor = tg_mul(factor, tg_exact(tg_inverse_factorial(k->order)));
    double size = tg_modulus(coefficient), most = factor.value + tg_radius(factor);
    if (k->frequency == 0) {
        tg_add_monomial(w, &k->growth, coefficient.re * factor.value,
                        error * most + size * tg_radius(factor));
        return;
    }
    tg_growth growth = k->growth;
    double swing = size * most;
    if (from > DBL_MAX) {
        /* For the limit, take the function whose integral is as large as this wave's. */
        double rate = growth.rate.value, speed = hypot(rate, k->frequency);
        for (int i = 0; i < TG_ORDER(w); i++)
            swing *= (rate != 0 ? fabs(rate) : k->order - i) / speed;
        if (rate == 0 && k->order < TG_ORDER(w))
            return;
        if (rate == 0)
            growth.power = tg_exact(k->order - TG_ORDER(w));
    }
    tg_monomial *m = tg_add_monomial(w, &growth, 0, error * most + 8 * DBL_EPSILON * swing);
    m->peak = m->swing > 0 ? 0 : swing;
    m->swing += swing;
}

/* (v/shift)^r y^n/n!, with v = X + delta and y = log X + theta. */
static void tg_expand_power(tg_workspace *w, const tg_kernel *k, double coefficient, double error,
                            double from)
{
    double delta = k->shift - tg_far_offset(w);
    double drift = from > DBL_MAX ? 0 : log1p(delta / from);
    tg_number log_unit = k->kind == TG_KERNEL_POWER ? tg_log(tg_exact(k->shift)) : tg_exact(0);
    tg_number theta = tg_sub(tg_make(0.5 * drift, 0, 0.5000001 * fabs(drift)), log_unit);
    theta = tg_sub(theta, tg_exact(tg_log_lift(from)));
    tg_number factor = tg_mul(tg_exp(tg_neg(tg_mul(k->growth.power, log_unit))),
                              tg_shift_factor(delta, k->growth.power.value, from));
    factor = tg_mul(factor, tg_make(coefficient, 0, error));
    for (int i = k->order; i >= 0; i--) {
        tg_growth growth = tg_power_growth(k->growth.power, i);
        double share = tg_inverse_factorial(i) * tg_inverse_factorial(k->order - i);
        tg_add_monomial(w, &growth, share * factor.value,
                        share * (tg_radius(factor) + 4 * DBL_EPSILON * fabs(factor.value)));
        factor = tg_mul(factor, theta);
    }
}

/* Valid for X >= from; with `from` infinite, it gives the leading coefficients. */
TG_SHARED void tg_expand_far(tg_workspace *w, const tg_kernel *k, tg_complex coefficient,
                             double error, double from)
{
    if (coefficient.re == 0 && coefficient.im == 0 && error == 0)
        return;
    if (k->kind == TG_KERNEL_FAR)
        tg_add_monomial(w, &k->growth, coefficient.re, error);
    else if (k->kind == TG_KERNEL_EXP)
        tg_expand_exponential(w, k, coefficient, error, from);
    else
        tg_expand_power(w, k, coefficient.re, error, from);
}

/* The D-fold integral of a singular kernel. */
TG_SHARED void tg_expand_near(tg_workspace *w, const tg_kernel *k, double coefficient, double error)
{
    double by_log[TG_MAX_KERNEL_ORDER + 1];
    tg_singular_integral(k, TG_ORDER(w), by_log);
    error += fabs(coefficient) * (TG_ORDER(w) + k->order + 2) *
             (2 * DBL_EPSILON + k->growth.power.error / (k->growth.power.value + 1));
    for (int i = 0; i <= k->order; i++) {
        tg_growth growth =
            tg_power_growth(tg_neg(tg_add(k->growth.power, tg_exact(TG_ORDER(w)))), i);
        double share = by_log[i] * tg_inverse_factorial(i) * (i % 2 ? -1 : 1);
        if (share != 0 && error > 0)
            tg_add_monomial(w, &growth, share * coefficient, fabs(share) * error);
    }
}

/* Lists a row's monomials at one end, as far as they can rival the mass. */
static void tg_expand_row(tg_workspace *w, tg_end end, int p, int row)
{
    w->state.monomial_count = 0;
    const double *c = &w->coefficient[p * TG_BLOCK(w) + row],
                 *error = &w->error[p * TG_BLOCK(w) + row];
    if (end == TG_FAR_SIDE)
        tg_expand_polynomial(w, c, error, TG_STRIDE(w));
    for (int n = 0; end == TG_NEAR_SIDE && n <= TG_ORDER(w); n++) {
        tg_growth growth = tg_power_growth(tg_exact(-n), 0);
        if (error[n * TG_STRIDE(w)] > 0)
            tg_add_monomial(w, &growth, c[n * TG_STRIDE(w)], error[n * TG_STRIDE(w)]);
    }
    TG_EACH_KERNEL (w, p, k) {
        if (k->row != row)
            continue;
        if (end == TG_FAR_SIDE) {
            tg_expand_far(w, k, k->coefficient, k->error, INFINITY);
        } else if (k->kind == TG_KERNEL_SINGULAR) {
            tg_expand_near(w, k, k->coefficient.re, k->error);
        } else if (k->order == 0) {
            tg_growth growth = tg_power_growth(tg_exact(-TG_ORDER(w)), 0);
            double lift = tg_inverse_factorial(TG_ORDER(w));
            tg_add_monomial(w, &growth, lift * k->coefficient.re, lift * k->error);
        }
    }
}

/* Ranks the rows by their leading monomials. */
TG_SHARED void tg_kernel_trends(tg_workspace *w, tg_end end)
{
    int p = end == TG_FAR_SIDE ? w->state.piece_count - 1 : tg_first_piece(w);
    int rows_swing = 0;
    tg_trend *trend = &w->trend[end * TG_STRIDE(w)];
    for (int j = 0; j <= TG_ROWS(w); j++) {
        tg_expand_row(w, end, p, j);
        trend[j].level = w->state.monomial_count > 0 ? 0 : -INFINITY;
        trend[j].lead = trend[j].sure = 0;
        if (w->state.monomial_count == 0)
            continue;
        const tg_monomial *m = &w->monomial[0];
        w->leader[j] = *m;
        /* An objective that alone oscillates is chased to its crests. */
        int crests = j == TG_ROWS(w) && !rows_swing && m->peak > 0;
        trend[j].lead = m->value + (crests ? m->peak : 0);
        trend[j].sure = fabs(trend[j].lead) > m->error + (crests ? 0 : m->swing);
        rows_swing |= m->swing > 0 && m->growth.rate.value >= 0;
    }
    for (int j = 0; j <= TG_ROWS(w); j++)
        for (int i = 0; i <= TG_ROWS(w) && trend[j].level >= 0; i++)
            trend[j].level += trend[i].level >= 0 &&
                              tg_growth_compare(&w->leader[j].growth, &w->leader[i].growth) > 0;
}
