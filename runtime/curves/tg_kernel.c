/* Integrals and Taylor series of the kernels, each with a bound on its error. */
#include "tg_curves.h"

static double tg_whole_power(double base, int exponent)
{
    double power = 1;
    for (int i = 0; i < exponent; i++)
        power *= base;
    return power;
}

/* The variable in which the kernel is y^n/n! times an exponential. It is -inf at the origin of a
 * power. */
TG_SHARED double tg_kernel_variable(const tg_kernel *k, double t)
{
    if (k->kind == TG_KERNEL_EXP)
        return t;
    if (k->kind == TG_KERNEL_SINGULAR)
        return t > 0 ? log(t) : -INFINITY;
    if (k->shift > 0 || t < -0.5 * k->shift)
        return log1p(t / k->shift);
    return t < -k->shift ? log((k->shift + t) / k->shift) : -INFINITY;
}

/* The relative effect on exp(rate y) of the errors in the rate, in y and in the common factor. */
TG_HOT double tg_exponent_doubt(const tg_kernel *k, double rate, double y, double log_factor)
{
    double reach = fabs(y);
    if (rate * y < -1 && k->frequency == 0) /* it has died away long before y */
        reach = tg_smaller(reach, (800 + tg_larger(log_factor, 0)) / fabs(rate));
    double doubt = reach * (k->slop + 3 * TG_LIBM_ERROR * (k->kind != TG_KERNEL_EXP) * fabs(rate) +
                            DBL_EPSILON * (fabs(rate) + k->frequency)) +
                   DBL_EPSILON * fabs(log_factor);
    return doubt < 1e-3 ? 1.001 * doubt : expm1(doubt);
}

/* The integral solves a linear equation with constant coefficients in y, whose roots are the
 * nodes: 0 for an exponential and 0, 1, 2... for a power, then the kernel's own rate. */
static tg_estimate tg_real_integral(const tg_kernel *k, int times, double t, double log_factor)
{
    int is_power = k->kind == TG_KERNEL_POWER;
    double y = tg_kernel_variable(k, t);
    double rate = k->rate.value + (is_power ? times : 0);
    double node[TG_MAX_ORDER + TG_MAX_KERNEL_ORDER + 1];
    node[0] = 0;
    int order = times + k->order;
    for (int i = 0; i <= order; i++)
        node[i] = (i < times ? is_power * i : rate) * y;
    double factor =
        tg_whole_power(is_power ? k->shift * y : t, times) * tg_whole_power(y, k->order);
    double error;
    double value = factor * tg_exp_divided(node, order, log_factor, &error);
    double doubt = tg_exponent_doubt(k, rate, y, log_factor) +
                   (order + (is_power && y > 0 ? times * y : 0) + 1) * 2 * TG_LIBM_ERROR;
    if (times > 0 && rate * y < -1) /* a decayed node matters only through 1/rate */
        doubt = tg_smaller(doubt, (order + 1 + (is_power && y > 0 ? times * y : 0)) *
                                          (4 * TG_LIBM_ERROR + 2 * k->slop / fabs(rate)) +
                                      DBL_EPSILON * fabs(log_factor));
    return tg_estimate_of(value, 0, fabs(factor) * (error + TG_TINY) + doubt * fabs(value));
}

/* t^(j+n) times the sum over i of C(n+i, i) (z t)^i/(j+n+i)!, for small z t. */
static tg_estimate tg_wave_series(const tg_kernel *k, int times, double t, double log_factor)
{
    tg_complex zt = tg_complex_of(k->rate.value * t, k->frequency * t);
    double reach = tg_modulus(zt);
    double bound = tg_whole_power(t, times + k->order) * tg_inverse_factorial(times + k->order) *
                   exp(log_factor);
    tg_complex term = tg_complex_of(bound, 0), sum = term;
    double size = bound;
    int i = 1;
    for (; i < 2 * reach + 1 || bound > 1e-17 * size; i++) {
        double ratio = (k->order + i) * tg_reciprocal(i) * tg_reciprocal(times + k->order + i);
        term = tg_scaled(tg_product(term, zt), ratio);
        sum = tg_total(sum, term);
        size += bound *= ratio * reach;
    }
    double doubt = (i + 10 * reach + 2 * (times + k->order) + 10) * TG_ROUNDOFF;
    return tg_estimate_of(sum.re, sum.im,
                          size * (doubt + tg_exponent_doubt(k, k->rate.value, t, log_factor)));
}

/* By parts: z F(j, n) = F(j-1, n) - F(j, n-1), where F(j, -1) = t^(j-1)/(j-1)!. */
static tg_estimate tg_wave_integral(const tg_kernel *k, int times, double t, double log_factor)
{
    tg_complex z = tg_complex_of(k->rate.value, k->frequency);
    double speed = tg_modulus(z);
    if (times > 0 && speed * t < 1 + 0.5 * (times + k->order))
        return tg_wave_series(k, times, t, log_factor);
    tg_complex inverse = tg_complex_of(z.re / speed / speed, -z.im / speed / speed);
    double doubt = 8 * DBL_EPSILON + 2 * tg_divisor_doubt(tg_make(speed, 0, k->slop)) +
                   DBL_EPSILON * fabs(log_factor);
    tg_estimate f[TG_MAX_ORDER + 1];
    double power = exp(log_factor);
    for (int j = 1; j <= times; power *= t * tg_reciprocal(j), j++)
        f[j] = tg_estimate_of(power, 0, j * doubt * power);
    double size = exp(z.re * t + log_factor);
    tg_complex turn = tg_complex_of(cos(z.im * t), sin(z.im * t));
    double turn_doubt = tg_exponent_doubt(k, z.re, t, log_factor) + (k->order + 1) * doubt;
    f[0] = tg_estimate_of(0, 0, 0);
    for (int n = 0; n <= k->order; size *= t * tg_reciprocal(++n)) {
        f[0] = tg_estimate_of(size * turn.re, size * turn.im, size * turn_doubt);
        for (int j = 1; j <= times; j++) {
            f[j].value = tg_product(tg_total(f[j - 1].value, tg_scaled(f[j].value, -1)), inverse);
            f[j].error = (f[j - 1].error + f[j].error) / speed +
                         doubt * (fabs(f[j].value.re) + fabs(f[j].value.im));
        }
    }
    return f[times];
}

/* The integral of a singular kernel is t^(power + times) times the sum of by_log[i] y^i/i!. The
 * signs of by_log alternate, so no step cancels. */
TG_SHARED void tg_singular_integral(const tg_kernel *k, int times, double *by_log)
{
    for (int i = 0; i <= k->order; i++)
        by_log[i] = i == k->order;
    for (int j = 1; j <= times; j++) {
        double inverse = 1 / tg_add(k->rate, tg_exact(j)).value;
        for (int i = k->order; i >= 0; i--)
            by_log[i] = (by_log[i] - (i < k->order ? by_log[i + 1] : 0)) * inverse;
    }
}

static tg_estimate tg_singular_value(const tg_kernel *k, int times, double t, double log_factor)
{
    double by_log[TG_MAX_KERNEL_ORDER + 1];
    double y = tg_kernel_variable(k, t);
    double rate = k->rate.value + times;
    double basis = exp(rate * y + log_factor), sum = 0, size = 0;
    tg_singular_integral(k, times, by_log);
    for (int i = 0; i <= k->order; basis *= y * tg_reciprocal(++i)) {
        sum += by_log[i] * basis;
        size += fabs(by_log[i] * basis);
    }
    double doubt = (times + k->order + 2) *
                   (2 * TG_LIBM_ERROR + tg_divisor_doubt(tg_add(k->rate, tg_exact(1))));
    return tg_estimate_of(sum, 0, size * (doubt + tg_exponent_doubt(k, rate, y, log_factor)));
}

/* The limit at the origin of a power. For a falling one of order n, the j-fold integral up to there
 * is |shift|^j/(j-1)! (-1)^n/(rate + j)^(n+1). */
static TG_RARE tg_estimate tg_origin_integral(const tg_kernel *k, int times, double log_factor)
{
    tg_number rate = tg_add(k->rate, tg_exact(times));
    tg_order sign = tg_sign(rate);
    double value = (k->order % 2 ? -1 : 1) * exp(log_factor);
    double doubt = (times + k->order + 2) * TG_LIBM_ERROR + DBL_EPSILON * fabs(log_factor);
    if (sign == TG_SAME && times + k->order == 0)
        return tg_estimate_of(value, 0, doubt * value);
    if (sign != TG_ABOVE)
        return tg_estimate_of(value * INFINITY, 0, INFINITY);
    if (times == 0 || k->kind == TG_KERNEL_SINGULAR)
        return tg_estimate_of(0, 0, -TG_TINY);
    double factor = tg_whole_power(-k->shift, times) * tg_inverse_factorial(times - 1);
    double steepness = tg_whole_power(1 / rate.value, k->order + 1);
    doubt += (k->order + 1) * tg_divisor_doubt(rate);
    return tg_estimate_of(
        value * factor * steepness, 0,
        steepness * (fabs(value) * factor * doubt + (1 + fabs(value) + factor) * TG_TINY));
}

static tg_estimate tg_careful_integral(const tg_kernel *k, int times, double t, double log_factor)
{
    if (k->kind == TG_KERNEL_SINGULAR)
        return tg_singular_value(k, times, t, log_factor);
    return k->frequency > 0 ? tg_wave_integral(k, times, t, log_factor)
                            : tg_real_integral(k, times, t, log_factor);
}

/* A plain exponential has rate F(j) = F(j-1) - t^(j-1)/(j-1)!, and a plain power has
 * (rate + j) F(j) = (shift + t) F(j-1) - shift t^(j-1)/(j-1)!. Where that cancels, as its running
 * error shows, the careful way takes over. */
TG_HOT void tg_plain_integrals(const tg_kernel *k, int times, double t, double log_factor,
                               tg_estimate *f)
{
    int is_power = k->kind != TG_KERNEL_EXP;
    double y = tg_kernel_variable(k, t), rate = k->rate.value;
    double doubt = tg_exponent_doubt(k, rate, y, log_factor) + TG_LIBM_ERROR;
    double value = exp(rate * y + log_factor), error = doubt * value + TG_TINY;
    double carried = is_power ? k->shift + t : 1;
    double start = (is_power ? k->shift : 1) * (log_factor != 0 ? exp(log_factor) : 1);
    double rounding = (times + 6 + fabs(log_factor)) * DBL_EPSILON;
    double enough =
        100 * DBL_EPSILON + 2 * times * rounding + (rate * y > 0 || k->shift == 0 ? 2 * doubt : 0);
    f[0] = tg_estimate_of(value, 0, error);
    TG_FOR_FEW (int j = 1; j <= times; start *= t * tg_reciprocal(j), j++) {
        double inverse = 1 / (rate + (is_power ? j : 0));
        error = fabs(inverse) * (fabs(carried) * (error + DBL_EPSILON * fabs(value)) +
                                 rounding * fabs(start) + TG_TINY);
        value = (carried * value - start) * inverse;
        error = 1.001 * error + fabs(value) * (2 * DBL_EPSILON + k->slop * fabs(inverse));
        f[j] = error <= enough * fabs(value) && fabs(value) <= DBL_MAX
                   ? tg_estimate_of(value, 0, error)
                   : tg_careful_integral(k, j, t, log_factor);
        value = f[j].value.re;
        error = f[j].error;
    }
}

TG_SHARED void tg_kernel_integrals(const tg_kernel *k, int least, int most, double t,
                                   double log_factor, tg_estimate *f)
{
    if (t != 0 && tg_is_plain(k) && (k->shift >= 0 || t < -k->shift)) {
#ifdef TG_UNROLLS
        if (most == TG_FIXED_ORDER)
            tg_plain_integrals(k, TG_FIXED_ORDER, t, log_factor, f);
        else
#endif
            tg_plain_integrals(k, most, t, log_factor, f);
        return;
    }
    int at_origin = k->kind == TG_KERNEL_SINGULAR ? t == 0 : k->shift < 0 && t >= -k->shift;
    for (int j = least; j <= most; j++)
        if (at_origin)
            f[j] = tg_origin_integral(k, j, log_factor);
        else if (t == 0 && j + k->order > 0)
            f[j] = tg_estimate_of(0, 0, -TG_TINY);
        else if (t == 0 && log_factor == 0)
            f[j] = tg_estimate_of(1, 0, -TG_TINY);
        else
            f[j] = tg_careful_integral(k, j, t, log_factor);
}

/* A derivative maps the coefficients b of y^i/i! to rate b[i] + b[i+1]. */
TG_SHARED double tg_kernel_series(const tg_kernel *k, double t, double step, double log_factor,
                                  int count, tg_estimate *terms)
{
    int is_power = k->kind != TG_KERNEL_EXP;
    double pace = is_power ? step / (t + k->shift) : step;
    double y = tg_kernel_variable(k, t), rate = k->rate.value;
    double size = exp(rate * y + log_factor) + TG_TINY;
    tg_complex lead =
        k->frequency > 0 ? tg_complex_of(size * cos(k->frequency * t), size * sin(k->frequency * t))
                         : tg_complex_of(size, 0);
    double doubt = tg_exponent_doubt(k, rate, y, log_factor) + (k->order + 2) * 2 * TG_LIBM_ERROR +
                   (size < 1e-280);
    tg_complex b[TG_MAX_KERNEL_ORDER + 2];
    double most[TG_MAX_KERNEL_ORDER + 2];
    for (int i = 0; i <= k->order; i++) {
        b[i] = tg_complex_of(most[i] = i == k->order, 0);
        b[i + 1] = tg_complex_of(most[i + 1] = 0, 0);
    }
    for (int n = 0; n < count; n++) {
        tg_complex z = tg_complex_of(rate - (is_power ? n : 0), k->frequency);
        double scale = pace * tg_reciprocal(n + 1);
        /* Widening the rate lets the rounding allowance absorb the rate's own error too. */
        double z_most = fabs(z.re) + z.im + k->slop / (8 * DBL_EPSILON);
        tg_complex sum = tg_complex_of(0, 0);
        double sum_most = 0, basis = 1;
        for (int i = 0; i <= k->order; basis *= y * tg_reciprocal(++i)) {
            sum = tg_total(sum, tg_scaled(b[i], basis));
            sum_most += most[i] * fabs(basis);
            b[i] = tg_scaled(tg_total(tg_product(z, b[i]), b[i + 1]), scale);
            most[i] = (z_most * most[i] + most[i + 1]) * fabs(scale);
        }
        terms[n].value = tg_product(lead, sum);
        terms[n].error = size * sum_most * (doubt + n * 16 * DBL_EPSILON);
    }
    double y_step = is_power ? log1p(pace) : step;
    double y_most = tg_larger(fabs(y), fabs(y + y_step));
    double next = 0, basis = size * exp(tg_larger(0, (rate - (is_power ? count : 0)) * y_step));
    for (int i = 0; i <= k->order; basis *= y_most * tg_reciprocal(++i))
        next += (tg_modulus(b[i]) + (count + 1) * 16 * DBL_EPSILON * most[i]) * basis;
    return (1.001 + 2 * doubt) * next;
}

/* To within 0.06, from the bits of a positive double. */
static double tg_rough_log(double a)
{
    return ((double)(int64_t)tg_bits_of(a) * 0x1p-52 - 1023) * TG_LN2;
}

TG_SHARED double tg_kernel_log_size(const tg_kernel *k, int times, double t)
{
    double y = k->kind == TG_KERNEL_EXP        ? t
               : k->kind == TG_KERNEL_SINGULAR ? tg_rough_log(tg_larger(t, 1))
               : k->shift > 0                  ? tg_rough_log(t + k->shift) - tg_rough_log(k->shift)
                                               : 0;
    return tg_larger(0, k->rate.value * y) +
           (times + (k->kind == TG_KERNEL_EXP ? k->order : 0)) * tg_rough_log(tg_larger(t, 1));
}
