/* The kernels' part in the lower bound on one interval: a Taylor polynomial with its remainder, or
 * something cruder where the interval is too wide for that or touches a singularity. */
#include "tg_internal.h"

#define TG_TAYLOR_REACH 3.0 /* the most that rate * width may be for a Taylor model */

/* Gathers the coefficient of each shape in the dual function. */
TG_SHARED void tg_mix_kernels(tg_workspace *w, int piece)
{
    TG_EACH_KERNEL (w, piece, k)
        k->mixed.re = k->mixed.im = k->mixed_error = k->flattened = 0;
    TG_EACH_KERNEL (w, piece, k) {
        tg_kernel *twin = &w->kernel[k->twin];
        double y = w->dual[k->row];
        if (y == 0 || k->error == 0)
            continue;
        double error = fabs(y) * (k->error + tg_noise(w) * tg_modulus(k->coefficient));
        twin->mixed = tg_plus(twin->mixed, tg_scaled(k->coefficient, y));
        twin->mixed_error += tg_larger(error, DBL_MIN);
    }
}

static double tg_kernel_speed(const tg_kernel *k)
{
    return tg_modulus(tg_complex_of(k->growth.rate.value, k->frequency));
}

/* The widest interval from `start` that every kernel has a model for. */
TG_SHARED double tg_widest_cell(tg_workspace *w, int piece, double start)
{
    double widest = INFINITY;
    TG_EACH_KERNEL (w, piece, k) {
        if (k->mixed_error == 0)
            continue;
        if (k->kind == TG_KERNEL_EXP && k->growth.rate.value > 0)
            widest = tg_smaller(widest, TG_TAYLOR_REACH / tg_kernel_speed(k));
        else if (k->kind != TG_KERNEL_EXP && start + k->shift > 0)
            widest = tg_smaller(widest, start + k->shift);
    }
    return widest;
}

/* The integral of t^n/n! exp(z t) is a polynomial plus exp(z t) times another. If it does not grow,
 * the second part can be bounded for all t past the start, which leaves a polynomial. */
static void tg_flatten_kernel(const tg_workspace *w, const tg_kernel *k, double start, double *c)
{
    int order = TG_ORDER(w), n = k->order;
    double rate = k->growth.rate.value, speed = tg_kernel_speed(k);
    tg_complex inverse = tg_complex_of(rate / speed / speed, -k->frequency / speed / speed);
    double doubt = (order + n + 2) * (8 * DBL_EPSILON + 2 * k->slop / speed) + tg_noise(w);
    double size = tg_modulus(k->mixed) + k->mixed_error;
    tg_complex factor = k->mixed;
    double factor_size = size;
    for (int i = 0; i <= n; i++) {
        factor = tg_scaled(tg_times(factor, inverse), -1);
        factor_size /= speed;
    }
    for (int i = 0; i < order; i++) {
        double share = tg_inverse_factorial(order - 1 - i);
        c[order - 1 - i] += share * (factor.re - factor_size * (doubt + k->mixed_error / size));
        double next = (n + i + 1) * tg_reciprocal(i + 1);
        factor = tg_scaled(tg_times(factor, inverse), next);
        factor_size *= next / speed;
    }
    for (int i = 0; i < order; i++)
        size /= speed;
    for (int i = 0; i <= n && size > 0; i++) {
        int power = n - i;
        double most = size * (1 + doubt) * tg_inverse_factorial(power);
        if (rate == 0) {
            c[power] -= most;
        } else {
            double crest = tg_larger(start, -power / rate);
            double exponent = rate * crest * (1 - doubt) + (power > 0 ? power * log(crest) : 0);
            c[0] -= most * (1.001 * exp(exponent) + TG_TINY);
        }
        size *= (order + i) * tg_reciprocal(i + 1) / speed;
    }
}

TG_SHARED void tg_flatten_kernels(tg_workspace *w, const tg_cell *cell, double *polynomial)
{
    TG_EACH_KERNEL (w, cell->piece, k) {
        k->flattened = k->mixed_error > 0 && k->kind == TG_KERNEL_EXP &&
                       k->growth.rate.value <= 0 &&
                       tg_kernel_speed(k) * cell->width > TG_TAYLOR_REACH;
        if (k->flattened)
            tg_flatten_kernel(w, k, cell->start, polynomial);
    }
}

/* The least that the real part of the mixed coefficient times the estimate can be. */
static double tg_least_product(const tg_kernel *k, tg_estimate e)
{
    double size = fabs(e.value.re) + fabs(e.value.im) + e.error;
    double doubt = k->mixed_error * size + tg_modulus(k->mixed) * e.error;
    return tg_times(k->mixed, e.value).re - (size > 0 ? tg_larger(doubt, TG_TINY) : 0);
}

/* Near the origin of a falling power the kernel keeps its sign, so its first integral over the
 * interval bounds the rest; without a shape, its extremes do. */
static void tg_add_crude_model(tg_workspace *w, const tg_cell *cell, const tg_kernel *k,
                               double log_factor, double lift)
{
    int times = TG_ORDER(w) > 0;
    tg_estimate first = tg_kernel_integral(k, times, cell->start, log_factor);
    tg_estimate last = tg_kernel_integral(k, times, cell->start + cell->width, log_factor);
    if (times > 0) {
        last.value.re -= first.value.re;
        last.error += first.error;
        w->cell[TG_ORDER(w) - 1] +=
            tg_smaller(tg_least_product(k, last), 0) * lift * TG_ORDER(w) / cell->width;
        return;
    }
    double least = tg_smaller(tg_least_product(k, first), tg_least_product(k, last));
    double turn = k->order > 0 ? k->shift * expm1(-k->order / k->growth.power.value) : 0;
    if (turn > cell->start && turn < cell->start + cell->width)
        least = tg_smaller(least, tg_least_product(k, tg_kernel_integral(k, 0, turn, log_factor)));
    w->cell[0] += least;
}

/* Adds the model of one kernel. Returns 0 if it says nothing of what lies past the interval. */
static int tg_add_kernel_model(tg_workspace *w, const tg_cell *cell, const tg_kernel *k)
{
    double log_factor = -cell->exponent * TG_LN2;
    double lift = 1; /* width^n/n! */
    int order = TG_ORDER(w), falls = k->kind == TG_KERNEL_POWER && k->shift < 0;
    if (cell->width == 0) {
        w->cell[0] += tg_least_product(k, tg_kernel_integral(k, order, cell->start, log_factor));
        return 0;
    }
    for (int n = 0; n < order; lift *= cell->width * tg_reciprocal(++n))
        w->cell[n] +=
            lift * tg_least_product(k, tg_kernel_integral(k, order - n, cell->start, log_factor));
    if (falls && cell->width > -0.5 * (cell->start + k->shift)) {
        tg_add_crude_model(w, cell, k, log_factor, lift);
        return 0;
    }
    tg_estimate terms[TG_TAYLOR_TERMS];
    double rest = tg_kernel_series(k, cell->start, cell->width, log_factor, TG_TAYLOR_TERMS, terms);
    for (int n = 0; n < TG_TAYLOR_TERMS; n++) {
        w->cell[order + n] += lift * tg_least_product(k, terms[n]);
        lift *= (n + 1) * tg_reciprocal(n + 1 + order);
    }
    w->cell[order + TG_TAYLOR_TERMS] -= lift * rest * (tg_modulus(k->mixed) + k->mixed_error);
    return !falls;
}

/* Whether the D-th derivative of the dual function is non-negative from t on. */
TG_SHARED int tg_kernel_tail_holds(tg_workspace *w, int piece, const double *polynomial, double t)
{
    double from = t + tg_far_offset(w);
    if (!(from > 0) || (tg_far_offset(w) != 0 && !w->piece[piece].opaque))
        return 0;
    w->state.monomial_count = 0;
    tg_expand_polynomial(w, polynomial, NULL, 1);
    TG_EACH_KERNEL (w, piece, k)
        if (!k->flattened)
            tg_expand_far(w, k, k->mixed, k->mixed_error, from);
    return tg_sum_stays_positive(w, (tg_from){from, log(from) + tg_log_lift(from)});
}

/* On an interval that starts at a singularity, compares the terms as t -> 0. */
static int tg_singular_cell_holds(tg_workspace *w, const tg_cell *cell)
{
    double power = 1, left_out = 0;
    int kept = cell->degree;
    /* High powers of a tiny width underflow, so the last power kept takes on their debts. */
    while (kept > 0 && kept * log(cell->width) < -500) {
        left_out += tg_smaller(w->cell[kept], 0);
        kept--;
    }
    w->state.monomial_count = 0;
    for (int n = 0; n <= kept; n++, power *= cell->width) {
        double value = (w->cell[n] + (n == kept ? left_out : 0)) / power;
        tg_growth growth = tg_power_growth(tg_exact(-n), 0);
        if (value != 0)
            tg_add_monomial(w, &growth, value, (n + 2) * TG_ROUNDOFF * fabs(value));
    }
    TG_EACH_KERNEL (w, cell->piece, k)
        if (k->kind == TG_KERNEL_SINGULAR && k->mixed_error > 0)
            tg_expand_near(w, k, k->mixed.re, k->mixed_error);
    double from = (1 - DBL_EPSILON) / cell->width;
    return cell->exponent == 0 && tg_sum_stays_positive(w, (tg_from){from, log(from)});
}

TG_SHARED void tg_add_kernel_models(tg_workspace *w, tg_cell *cell, const double *polynomial)
{
    int singular = 0, extends = cell->width > 0, grows = 0;
    while (cell->degree < TG_CELL(w) - 1)
        w->cell[++cell->degree] = 0;
    TG_EACH_KERNEL (w, cell->piece, k) {
        if (k->mixed_error == 0 || k->flattened)
            continue;
        grows |= k->growth.rate.value > 0;
        if (k->kind == TG_KERNEL_SINGULAR && cell->start == 0 && cell->width > 0)
            singular = 1;
        else
            extends &= tg_add_kernel_model(w, cell, k);
    }
    double size = 0;
    for (int n = 0; n <= cell->degree; n++) {
        size += fabs(w->cell[n]);
        extends &= n >= TG_ORDER(w) || w->cell[n] >= 0;
    }
    cell->usable = size <= DBL_MAX;
    if (singular) {
        cell->holds = cell->usable && tg_singular_cell_holds(w, cell);
        cell->usable = 0;
    } else if (extends && cell->usable && (grows || isinf(w->piece[cell->piece].width))) {
        cell->rest_holds = tg_kernel_tail_holds(w, cell->piece, polynomial, cell->start);
    }
}
