#include "page/axis.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double unit_of(const axis *a)
{
    return a->unit > 0 ? a->unit : 1;
}

static double forward(const axis *a, double value)
{
    if (a->scale == AXIS_LOG)
        return value <= 0 ? -INFINITY : log(value);
    return a->scale == AXIS_SIGNED_LOG ? asinh(value / unit_of(a)) : value;
}

static double backward(const axis *a, double stretched)
{
    if (a->scale == AXIS_LOG)
        return exp(stretched);
    return a->scale == AXIS_SIGNED_LOG ? unit_of(a) * sinh(stretched) : stretched;
}

bool axis_accepts(const axis *a, double value)
{
    return isfinite(value) && (a->scale != AXIS_LOG || value > 0);
}

void axis_fit(axis *a, double low, double high, double margin)
{
    if (!(low <= high))
        low = high = 1;
    double start = forward(a, low);
    double end = forward(a, high);
    double spare = margin * (end - start);
    if (end - start <= 1e-14 * fabs(end))
        spare = a->scale == AXIS_LINEAR && end != 0 ? fabs(end) / 10 : 1;
    bool rests_on_zero = low == 0 && high > 0;
    double wider_low = rests_on_zero ? 0 : backward(a, start - spare);
    double wider_high = backward(a, end + spare);
    a->low = axis_accepts(a, wider_low) ? wider_low : low;
    a->high = axis_accepts(a, wider_high) ? wider_high : high;
}

double axis_position(const axis *a, double value)
{
    double start = forward(a, a->low);
    return (forward(a, value) - start) / (forward(a, a->high) - start);
}

double axis_value(const axis *a, double position)
{
    double start = forward(a, a->low);
    return backward(a, start + position * (forward(a, a->high) - start));
}

/* Shows the value down to the digit of `step`: 0.25, 1200 or 2e−7. */
static axis_tick make_tick(double value, double step, bool scientific)
{
    axis_tick tick = {.value = value, .label = "0"};
    if (value == 0)
        return tick;
    const char *sign = value < 0 ? "\u2212" : "";
    int last = (int)floor(log10(step) + 1e-9);
    int first = (int)floor(log10(fabs(value)) + 1e-9);
    if (scientific)
        snprintf(tick.label, sizeof tick.label, "%s%.*ge%s%d", sign,
                 (int)fmin(15, fmax(1, first - last + 1)), fabs(value) / pow(10, first),
                 first < 0 ? "\u2212" : "", abs(first));
    else
        snprintf(tick.label, sizeof tick.label, "%s%.*f", sign, (int)fmin(20, fmax(0, -last)),
                 fabs(value));
    return tick;
}

static bool needs_exponent(double size)
{
    return size >= 1e6 || size < 0.99e-3;
}

static int linear_ticks(const axis *a, int wanted, axis_tick *ticks)
{
    double rough = (a->high - a->low) / wanted;
    double power = pow(10, floor(log10(rough)));
    double ratio = rough / power;
    double step = power * (ratio < 1.5 ? 1 : ratio < 3.2 ? 2 : ratio < 7 ? 5 : 10);
    bool scientific = needs_exponent(fmax(fabs(a->low), fabs(a->high)));
    double first = ceil(a->low / step - 1e-9);
    int count = 0;
    for (; count < AXIS_MOST_TICKS && first + count <= a->high / step + 1e-9; count++)
        ticks[count] = make_tick((first + count) * step, step, scientific);
    return count;
}

/* Powers of ten from `least` to `most` in size, with 2 and 5 between them where there is room. */
static int add_decades(axis_tick *ticks, int count, double least, double most, int sign,
                       double decades_a_tick)
{
    static const int multiples[] = {1, 2, 5};
    if (!(most >= least && isfinite(most)))
        return count;
    int stride = (int)fmax(1, ceil(decades_a_tick - 0.3));

    for (int power = (int)floor(log10(least)); power <= (int)ceil(log10(most)); power++) {
        for (int m = 0; m < (decades_a_tick < 0.5 ? 3 : 1) && power % stride == 0; m++) {
            double step = pow(10, power);
            double size = multiples[m] * step;
            if (size >= least * (1 - 1e-9) && size <= most * (1 + 1e-9) && count < AXIS_MOST_TICKS)
                ticks[count++] = make_tick(sign * size, step, needs_exponent(size));
        }
    }
    return count;
}

int axis_ticks(const axis *a, int wanted, axis_tick ticks[AXIS_MOST_TICKS])
{
    double decades = (forward(a, a->high) - forward(a, a->low)) / M_LN10;
    if (a->scale == AXIS_LINEAR || decades < 1)
        return linear_ticks(a, wanted, ticks);
    double spacing = decades / wanted;
    if (a->scale == AXIS_LOG)
        return add_decades(ticks, 0, a->low, a->high, 1, spacing);
    double least = backward(a, 0.6 * spacing * M_LN10); /* keeps clear of the label of zero */
    int count = add_decades(ticks, 0, fmax(least, -a->high), -a->low, -1, spacing);
    if (a->low <= 0 && a->high >= 0 && count < AXIS_MOST_TICKS)
        ticks[count++] = make_tick(0, 1, false);
    return add_decades(ticks, count, fmax(least, a->low), a->high, 1, spacing);
}
