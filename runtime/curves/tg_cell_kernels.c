/* The kernels' part in the lower bound on one interval: a Taylor polynomial with its remainder, or
 * something cruder where the interval is too wide for that or touches a singularity. */
#include "tg_curves.h"

#define TG_TAYLOR_REACH 3.0 /* the most that rate * width may be for a Taylor model */

static double tg_kernel_speed(const tg_kernel *k)
{
    return tg_modulus(tg_complex_of(k->rate.value, k->frequency));
}

/* A positive exponential rises, and so do the slower ones that it has left behind by now. */
TG_HOT void tg_find_rising(tg_instance *in, double start)
{
    const tg_kernel *top = NULL;
    TG_EACH_KERNEL (in, k) {
        k->rises = tg_grows(k) && k->frequency == 0 && k->coefficient.re >= k->error;
        top = k->rises && k->order == 0 && (!top || k->rate.value > top->rate.value) ? k : top;
    }
    double left = top ? 0.99 * (top->coefficient.re - top->error) : 0;
    TG_EACH_KERNEL (in, k) {
        if (!top || k->rises || !tg_grows(k) || k->order > 0)
            continue;
        double lag = top->rate.value * (1 - 1e-12) - top->slop - tg_kernel_speed(k) - k->slop;
        double size = (tg_modulus(k->coefficient) + k->error) * (exp(-lag * start) + TG_TINY);
        k->rises = lag > 0 && size + TG_TINY <= left;
        left -= k->rises ? size + TG_TINY : 0;
    }
}

TG_SHARED double tg_enter_kernels(tg_instance *in, double start, double to_atom)
{
    double widest = INFINITY;
    tg_find_rising(in, start);
    TG_EACH_KERNEL (in, k) {
        if (tg_grows(k))
            widest = tg_smaller(widest, tg_larger(TG_TAYLOR_REACH / tg_kernel_speed(k),
                                                  k->rises ? 0.5 * to_atom : 0));
        else if (k->kind != TG_KERNEL_EXP && start + k->shift > 0)
            widest = tg_smaller(widest, start + k->shift);
    }
    return widest;
}

/* The bound below needs a kernel that does not grow, and a rate that is known closely. */
TG_HOT int tg_can_flatten(const tg_kernel *k)
{
    return k->kind == TG_KERNEL_EXP && tg_radius(k->rate) <= -1e-7 * k->rate.value &&
           k->slop <= 1e-4 * (k->frequency - k->rate.value);
}

/* The integral of t^n/n! exp(z t) is a polynomial plus exp(z t) times another. If it does not grow,
 * the second part can be bounded for all t past the start, which leaves a polynomial. */
static void tg_flatten_kernel(const tg_instance *in, const tg_kernel *k, double start, double *c)
{
    int order = TG_ORDER(in), n = k->order;
    double rate = k->rate.value, speed = tg_kernel_speed(k);
    tg_complex inverse = tg_complex_of(rate / speed / speed, -k->frequency / speed / speed);
    double doubt = (order + n + 2) * (8 * DBL_EPSILON + 2 * k->slop / speed) + tg_noise(in);
    double size = tg_modulus(k->coefficient) + k->error;
    tg_complex factor = k->coefficient;
    double factor_size = size;
    for (int i = 0; i <= n; i++) {
        factor = tg_scaled(tg_product(factor, inverse), -1);
        factor_size /= speed;
    }
    for (int i = 0; i < order; i++) {
        double share = tg_inverse_factorial(order - 1 - i);
        c[order - 1 - i] += share * (factor.re - factor_size * (doubt + k->error / size));
        double next = (n + i + 1) * tg_reciprocal(i + 1);
        factor = tg_scaled(tg_product(factor, inverse), next);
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

TG_SHARED void tg_flatten_kernels(tg_instance *in, const tg_cell *cell, double *polynomial)
{
    TG_EACH_KERNEL (in, k) {
        k->flattened = tg_can_flatten(k) && tg_kernel_speed(k) * cell->width > TG_TAYLOR_REACH;
        if (k->flattened)
            tg_flatten_kernel(in, k, cell->start, polynomial);
    }
}

/* The least that the real part of the kernel's coefficient times the estimate times `lift` can be.
 */
TG_HOT double tg_least_product(const tg_kernel *k, tg_estimate e, double lift)
{
    double size = fabs(e.value.re) + fabs(e.value.im) + e.error;
    double doubt = k->error * size + (fabs(k->coefficient.re) + fabs(k->coefficient.im)) * e.error;
    return lift * tg_product(k->coefficient, e.value).re -
           (size > 0 ? fabs(lift) * tg_larger(doubt, TG_TINY) : 0);
}

/* A falling power with logarithms turns once, at y = -order/rate. That may be nearer to the origin
 * than a double can say, so it is found in y. Returns the least there, or infinity if the turn lies
 * outside the interval. */
static double tg_least_at_turn(const tg_kernel *k, double start, double end, double log_factor)
{
    if (k->order == 0 || k->rate.value <= 0)
        return INFINITY;
    double turn = -k->order / k->rate.value;
    double doubt = (k->order + 1) * (tg_divisor_doubt(k->rate) + 2 * TG_LIBM_ERROR) +
                   DBL_EPSILON * fabs(log_factor);
    if (turn * (1 + doubt) > tg_kernel_variable(k, start) ||
        turn * (1 - doubt) < tg_kernel_variable(k, end))
        return INFINITY;
    double size = pow(-turn, k->order) * tg_inverse_factorial(k->order);
    double value = size * exp(log_factor - k->order);
    return tg_least_product(
        k, tg_estimate_of(k->order % 2 ? -value : value, 0, doubt * value + size * TG_TINY), 1);
}

/* Near the origin of a falling power the kernel keeps its sign, so its first integral over the
 * interval bounds the rest; without a shape, its extremes do. */
static TG_RARE void tg_add_crude_model(const tg_instance *in, tg_cell *cell, const tg_kernel *k,
                                       const tg_estimate *first, double lift)
{
    int times = TG_ORDER(in) > 0, top = TG_ORDER(in) - times;
    double log_factor = -cell->exponent * TG_LN2;
    tg_estimate last[2];
    /* Much of the change may come in the last bit before the origin, so the end is rounded up. */
    double end = nextafter(cell->start + cell->width, INFINITY);
    (void)in;
    tg_kernel_integrals(k, times, times, end, log_factor, last);
    if (times > 0) {
        last[1].value.re -= first[1].value.re;
        last[1].error += first[1].error;
        cell->bound[top] +=
            tg_smaller(0, tg_least_product(k, last[1], lift * TG_ORDER(in) / cell->width));
        return;
    }
    double candidates[] = {tg_least_product(k, first[0], 1), tg_least_product(k, last[0], 1),
                           tg_least_at_turn(k, cell->start, end, log_factor)};
    double least = INFINITY;
    for (int i = 0; i < 3; i++)
        least = isnan(least) ? least : tg_smaller(least, candidates[i]);
    cell->bound[0] += least;
}

/* A plain kernel's Taylor coefficients are each a multiple of the one before. `most` bounds their
 * sizes whatever the errors, so what it exceeds `term` by is the error. */
TG_HOT void tg_add_plain_series(const tg_instance *in, const tg_kernel *k, tg_estimate value,
                                double lift, double pace, int with_rest, double *restrict model)
{
    double fall = k->kind != TG_KERNEL_EXP, rate = k->rate.value, slop = k->slop;
    double term = lift * k->coefficient.re * value.value.re;
    double most =
        fabs(lift) * (1 + (TG_ORDER(in) + 6) * DBL_EPSILON) *
            tg_larger((fabs(k->coefficient.re) + k->error) * (fabs(value.value.re) + value.error),
                      TG_TINY) +
        TG_TINY;
    double most_pace = fabs(pace) * (1 + 8 * DBL_EPSILON);
    (void)in;
    model[0] -= TG_TINY;
    TG_FOR (int n = 0; n < TG_TAYLOR_TERMS; n++) {
        double own = rate - n * fall, share = tg_reciprocal(n + 1 + TG_ORDER(in));
        model[n] += term - (most - fabs(term));
        term *= own * (pace * share);
        most *= (fabs(own) + slop) * (most_pace * share);
    }
    double rise = (rate - TG_TAYLOR_TERMS * fall) * pace;
    if (with_rest && rise > 0)
        most *= exp(fall > 0 ? (rate - TG_TAYLOR_TERMS) * log1p(pace) : rise);
    model[TG_TAYLOR_TERMS] -= with_rest ? 1.001 * most : 0;
}

/* The model is exact at the point that it is taken about, so that is the atom if there is one. */
static void tg_add_kernel_model(const tg_instance *in, tg_cell *cell, const tg_kernel *k)
{
    int order = TG_ORDER(in);
    int is_crude = k->shift < 0 && cell->width > -0.5 * (cell->start + k->shift);
    int mirrors = cell->is_mirrored && !is_crude;
    double log_factor = -cell->exponent * TG_LN2, step = mirrors ? -cell->width : cell->width;
    double about = mirrors ? cell->start + cell->width : cell->start;
    double *model = mirrors ? cell->mirrored : cell->bound, lift = 1; /* step^n/n! */
    tg_estimate f[TG_MAX_ORDER + 1], terms[TG_TAYLOR_TERMS];
    tg_kernel_integrals(k, cell->width == 0 ? order : 0, order, about, log_factor, f);
    if (cell->width == 0) {
        model[0] += tg_least_product(k, f[order], 1);
        return;
    }
    TG_FOR (int n = 0; n < order; n++) {
        model[n] += tg_least_product(k, f[order - n], lift);
        lift *= step * tg_reciprocal(n + 1);
    }
    if (is_crude) {
        tg_add_crude_model(in, cell, k, f, lift);
        return;
    }
    int with_rest = mirrors || !k->rises;
    if (tg_is_plain(k)) {
        double pace = k->kind == TG_KERNEL_EXP ? step : step / (about + k->shift);
        tg_add_plain_series(in, k, f[0], lift, pace, with_rest, model + order);
        return;
    }
    double rest = tg_kernel_series(k, about, step, log_factor, TG_TAYLOR_TERMS, terms);
    for (int n = 0; n < TG_TAYLOR_TERMS; n++) {
        model[order + n] += tg_least_product(k, terms[n], lift);
        lift *= (n + 1) * tg_reciprocal(n + 1 + order);
    }
    if (with_rest)
        model[order + TG_TAYLOR_TERMS] -=
            fabs(lift) * rest * (tg_modulus(k->coefficient) + k->error);
}

/* On an interval that starts at a singularity, compares the terms as t -> 0. */
static int tg_singular_cell_holds(tg_instance *in, const tg_cell *cell)
{
    double scale = 1, left_out = 0, from = (1 - DBL_EPSILON) / cell->width, log_from = log(from);
    int kept = cell->degree;
    /* High powers of a tiny width underflow, so the last power kept takes on their debts. */
    for (; kept > 0 && kept * fabs(log_from) > 500; kept--)
        left_out += tg_smaller(cell->bound[kept], 0);
    in->mix.monomial_count = 0;
    for (int n = 0; n <= kept; n++, scale *= cell->width) {
        double value = (cell->bound[n] + (n == kept ? left_out : 0)) / scale;
        if (value != 0)
            tg_add_power(in, tg_exact(-n), 0, value, (n + 2) * TG_ROUNDOFF * fabs(value));
    }
    TG_EACH_KERNEL (in, k) {
        if (k->kind != TG_KERNEL_SINGULAR)
            continue;
        double by_log[TG_MAX_KERNEL_ORDER + 1];
        double error =
            k->error + fabs(k->coefficient.re) * (TG_ORDER(in) + k->order + 2) *
                           (2 * DBL_EPSILON + tg_divisor_doubt(tg_add(k->rate, tg_exact(1))));
        tg_number power = tg_neg(tg_add(k->rate, tg_exact(TG_ORDER(in))));
        power.grain = k->rate.grain < 0 ? k->rate.grain : power.grain;
        tg_singular_integral(k, TG_ORDER(in), by_log);
        for (int i = 0; i <= k->order; i++) {
            double share = by_log[i] * tg_inverse_factorial(i) * (i % 2 ? -1 : 1);
            if (share != 0)
                tg_add_power(in, power, i, share * k->coefficient.re, fabs(share) * error);
        }
    }
    return cell->exponent == 0 && tg_sum_stays_positive(in, from, log_from, log_from);
}

TG_SHARED void tg_add_kernel_models(tg_instance *in, tg_cell *cell)
{
    int is_singular = 0;
    TG_EACH_KERNEL (in, k) {
        is_singular |= k->kind == TG_KERNEL_SINGULAR && cell->start == 0 && cell->width > 0;
        cell->tries_rest &= k->shift >= 0;
    }
    cell->is_mirrored = cell->at_atom && !is_singular;
    cell->tries_rest &= !is_singular && !cell->is_mirrored;
    if (cell->is_mirrored)
        TG_FOR (int n = 0; n < TG_SIZE(in, CELL); n++)
            cell->mirrored[n] = 0;
    TG_EACH_KERNEL (in, k)
        if (!k->flattened && !(is_singular && k->kind == TG_KERNEL_SINGULAR))
            tg_add_kernel_model(in, cell, k);
    if (is_singular) {
        cell->holds = tg_singular_cell_holds(in, cell);
        cell->usable = 0;
    }
}

TG_SHARED int tg_kernels_help(const tg_instance *in, int derivative)
{
    int helps = 1;
    TG_EACH_KERNEL (in, k) {
        if (k->flattened || k->rises)
            continue;
        double fall = k->kind != TG_KERNEL_EXP, sign = k->coefficient.re;
        helps &= tg_is_plain(k) && k->shift >= 0 && fabs(sign) >= k->error;
        for (int n = 0; n < derivative; n++) {
            helps &= fabs(k->rate.value - n * fall) >= 2 * k->slop;
            sign = k->rate.value < n * fall ? -sign : sign;
        }
        helps &= sign >= 0;
    }
    return helps;
}
