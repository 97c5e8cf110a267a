#include "calibrate/rounding.h"

#include <flint/ulong_extras.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_DIGITS = 12, /* more are the noise of arithmetic */
    FEWEST_LEVELS = 8,
    MOST_LEVELS = 256
};

/* A value of the tail, as a multiple of 10^last that has `digits` digits. */
typedef struct {
    double value;
    size_t count;
    int digits, last;
} level;

/* From the top down. */
typedef struct {
    level items[MOST_LEVELS];
    int count;
} tail_levels;

static level level_of(double value, size_t count)
{
    char text[32];
    snprintf(text, sizeof text, "%.*e", MOST_DIGITS + 2, fabs(value));
    const char *exponent = strchr(text, 'e');
    int digits = MOST_DIGITS + 3;
    for (const char *c = exponent - 1; *c == '0' && digits > 1; c--)
        digits--;
    return (level){value, count, digits, (int)strtol(exponent + 1, NULL, 10) - digits + 1};
}

/* The top fifth, or more where that has few values. Zero lies on every grid and tells nothing. */
static void collect(tail_levels *t, const sample *s)
{
    size_t end = s->count;
    t->count = 0;
    while (end && t->count < MOST_LEVELS &&
           (t->count < 3 * FEWEST_LEVELS || end > s->count - s->count / 5)) {
        double value = s->values[end - 1];
        size_t start = sample_count_below(s, value);
        if (value != 0)
            t->items[t->count++] = level_of(value, end - start);
        end = start;
    }
}

static double times_power(double x, int exponent)
{
    return exponent < 0 ? x / pow(10, -exponent) : x * pow(10, exponent);
}

/* The greatest common divisor of the differences, so that midpoints of classes give their width.
 * A few values have a large one by chance, so theirs must also divide the values. */
static double common_step(const tail_levels *t, int last)
{
    double origin = t->count < FEWEST_LEVELS ? 0 : t->items[0].value;
    ulong divisor = 0;
    for (int i = 0; i < t->count; i++) {
        double multiple = round(times_power(fabs(t->items[i].value - origin), -last));
        if (!(multiple < 1e14))
            return times_power(1, last);
        divisor = n_gcd(divisor, (ulong)multiple);
    }
    return times_power((double)divisor, last);
}

/* The largest power of ten that half the tail is rounded to, as when old records are coarser. */
static double majority_step(const tail_levels *t, int last)
{
    double step = 0;
    for (;; last++) {
        int levels = 0;
        size_t on = 0, off = 0;
        for (int i = 1; i < t->count; i++) {
            levels += t->items[i].last >= last;
            *(t->items[i].last >= last ? &on : &off) += t->items[i].count;
        }
        if (levels < FEWEST_LEVELS || on < off)
            return step;
        step = times_power(1, last);
    }
}

/* Where most values are tied, they lie on a grid that need not be decimal, such as inches in mm. */
static double least_gap_of_ties(const tail_levels *t)
{
    int tied = 0;
    double gap = INFINITY;
    for (int i = 1; i < t->count; i++) {
        tied += t->items[i].count > 1;
        gap = fmin(gap, t->items[i - 1].value - t->items[i].value);
    }
    return tied >= FEWEST_LEVELS / 2 && 2 * tied >= t->count ? gap : 0;
}

/* Three values that end early, and none as large that does not, are no accident. */
static int shown_digits(const tail_levels *t, double step)
{
    int digits = 2, coarser = 0;
    for (int i = 0; i < t->count; i++)
        digits = t->items[i].digits > digits ? t->items[i].digits : digits;
    for (int i = 0; i < t->count; i++)
        coarser += rounding_step_at((rounding){0, digits}, t->items[i].value) > 1.5 * step;
    return coarser >= 3 && digits <= MOST_DIGITS ? digits : 0;
}

rounding rounding_find(const sample *s)
{
    tail_levels t;
    collect(&t, s);
    if (t.count == 0)
        return (rounding){0};
    int last = t.items[0].last;
    bool is_decimal = true;
    for (int i = 0; i < t.count; i++) {
        last = t.items[i].last < last ? t.items[i].last : last;
        is_decimal = is_decimal && t.items[i].digits <= MOST_DIGITS;
    }
    double step = is_decimal ? common_step(&t, last) : 0;
    double coarse = is_decimal ? majority_step(&t, last) : 0;
    step = coarse > 4.5 * step ? coarse : step; /* half the multiples of 5 end in 0 */
    double gap = least_gap_of_ties(&t);
    step = gap > 1.001 * step ? gap : step;
    return (rounding){step, shown_digits(&t, step)};
}

double rounding_step_at(rounding r, double x)
{
    if (!r.digits || x == 0 || !isfinite(x))
        return r.step;
    level at = level_of(x, 1);
    return fmax(r.step, times_power(1, at.last + at.digits - r.digits));
}
