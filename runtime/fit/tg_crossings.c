/* Where a function with params changes sign: the kinks that have no formula. The search marches
 * along, and shows on each interval that the function keeps its sign or that its slope does.
 * Expansions take over far out, and beside an end that is singular. */
#include "tg_programs.h"

enum { TG_SEARCH_DEGREE = 6, TG_SEARCH_STEPS = 3000, TG_REFINING_STEPS = 80 };

typedef struct {
    const tg_kink_search *search;
    tg_number *found;
    int count; /* may pass the room for them */
    int sign;  /* just before `at`, or 0 if that is the start and the function is near 0 there */
    tg_number low;
    double at, step; /* distances from `low` */
} tg_seeker;

static void tg_note_crossing(tg_seeker *s, tg_number x)
{
    if (s->count++ < s->search->crossings)
        s->found[s->count - 1] = x;
}

/* NaN if it has no value that a double holds. */
static tg_number tg_value_at(tg_instance *in, tg_program program, tg_number x)
{
    tg_series *s = tg_series_of(in, program, x, 0, 1);
    return tg_make_plain(s, 1) ? tg_make(s->centre.value, s->centre.rest, s->error)
                               : tg_make(NAN, 0, 0);
}

/* By the mean value theorem, a zero lies no farther from x than this. */
static tg_number tg_zero_near(tg_number x, tg_number value, double least_slope)
{
    return tg_is_zero(value)
               ? x
               : tg_make(x.value, x.rest, x.error + tg_magnitude(value) / least_slope + TG_TINY);
}

/* Newton's method, kept between two places at which the signs differ. */
static tg_number tg_refine_zero(tg_instance *in, const tg_seeker *s, tg_number left,
                                tg_number right, double least_slope)
{
    double low = left.value, high = right.value, x = 0.5 * (low + high);
    for (int i = 0; i < TG_REFINING_STEPS; i++) {
        double value = tg_value_at(in, s->search->function, tg_exact(x)).value;
        double next = x - value / tg_value_at(in, s->search->slope, tg_exact(x)).value;
        *(value * s->sign > 0 ? &low : &high) = x;
        int is_close = fabs(next - x) <= 1e-15 * fabs(x);
        x = next >= low && next <= high ? next : is_close ? x : 0.5 * (low + high);
        if (is_close)
            break;
    }
    /* Rounding may have put x just outside the interval in which the slope is known. */
    tg_number zero = tg_min(tg_max(tg_exact(x), left), right);
    return tg_zero_near(zero, tg_value_at(in, s->search->function, zero), least_slope);
}

/* Goes on to `next`, and returns 0 if that is too far for one step. A zero that may lie on either
 * side of an end of the search is noted all the same, since beyond the end it does no harm. */
static int tg_seek_to(tg_instance *in, tg_seeker *s, double next, const tg_number *end)
{
    tg_number left = tg_add(s->low, tg_exact(s->at));
    tg_number right = end ? *end : tg_add(s->low, tg_exact(next));
    double half = 0.5 * (next - s->at);
    double radius = 1.000001 * half + 4 * DBL_EPSILON * next + 2 * (left.error + right.error);
    tg_number middle = tg_add(s->low, tg_exact(s->at + half));
    if (s->sign != 0 && tg_series_sign(tg_series_of(in, s->search->function, middle, radius,
                                                    TG_SEARCH_DEGREE)) != 0)
        return 1;
    tg_series *slope = tg_series_of(in, s->search->slope, middle, radius, TG_SEARCH_DEGREE);
    int direction = tg_series_sign(slope);
    if (direction == 0)
        return 0;
    int sign = tg_series_sign(tg_series_of(in, s->search->function, right, 0, 1));
    if (sign != 0 && sign == s->sign)
        return 1;
    slope = tg_series_of(in, s->search->slope, middle, radius, TG_SEARCH_DEGREE);
    double least = tg_make_plain(slope, TG_SEARCH_DEGREE)
                       ? 0.999 * fabs(slope->centre.value) - (slope->size + slope->error)
                       : 0;
    if (!(least > 0.25 * fabs(slope->centre.value)) || (sign == 0 && !end) ||
        (s->sign == 0 && sign != direction) || s->sign == direction)
        return 0;
    tg_number at = s->sign == 0 ? left : right;
    tg_number zero = s->sign != 0 && sign != 0
                         ? tg_refine_zero(in, s, left, right, least)
                         : tg_zero_near(at, tg_value_at(in, s->search->function, at), least);
    tg_note_crossing(s, zero);
    s->sign = direction;
    return 1;
}

/* The sign beside an end, and for how far it holds. `vanishes` is set if the limit there is 0. */
static int tg_sign_beside(tg_instance *in, const tg_kink_search *search, tg_number point,
                          double unit, double *width, int *vanishes)
{
    for (int halvings = 3; halvings < 200; halvings += 2 + halvings / 4) {
        tg_approach to = tg_approach_to(point, unit, ldexp(0.999, halvings));
        const tg_expansion *e = tg_expansion_of(in, search->function, &to);
        int sign = e ? tg_expansion_sign(&to, e) : 0;
        if (sign != 0) {
            *width = ldexp(fabs(unit), -halvings);
            *vanishes = tg_trend_of(&e->term[0]) == TG_BELOW;
            return sign;
        }
    }
    return 0;
}

/* The sign from x on, or 0. */
static int tg_far_sign(tg_instance *in, const tg_kink_search *search, double x)
{
    tg_approach to = tg_approach_to(tg_exact(0), 0, 0.999 * x);
    const tg_expansion *e = tg_expansion_of(in, search->function, &to);
    return e ? tg_expansion_sign(&to, e) : 0;
}

/* Returns 0 unless the march reaches `limit`, which is `end` if that is given, or finds that the
 * sign holds for good. */
static int tg_seek(tg_instance *in, tg_seeker *s, double limit, const tg_number *end)
{
    double next_look = 4;
    for (int i = 0, has_failed = 0; i < TG_SEARCH_STEPS && s->at < 1e300; i++) {
        double x = s->low.value + s->at;
        if (s->sign != 0 && x > next_look && x > 1e-3 * s->at && limit > 30 * x) {
            if (tg_far_sign(in, s->search, x) == s->sign)
                return 1;
            next_look = 3 * x;
        }
        double next = s->at + 1.2 * s->step < limit ? s->at + s->step : limit;
        if (!(next - s->at > 1e-15 * s->at && next > 1e-290))
            return 0;
        if (!tg_spend_work(in))
            return 0;
        int has_passed = tg_seek_to(in, s, next, next == limit ? end : NULL);
        if (has_passed && next == limit)
            return 1;
        s->step = (next - s->at) * (!has_passed ? 0.37 : has_failed ? 1.3 : 3);
        s->at = has_passed ? next : s->at;
        has_failed = !has_passed;
    }
    return 0;
}

/* Returns the sign past the last crossing, or 0 if the search fails. */
static int tg_search_between(tg_instance *in, tg_seeker *s, const tg_number *high)
{
    const tg_kink_search *search = s->search;
    double limit = high ? tg_sub(*high, s->low).value : INFINITY, width = 0;
    double unit = tg_smaller(limit, tg_larger(fabs(s->low.value), 1));
    int vanishes = 0;
    s->sign = tg_series_sign(tg_series_of(in, search->function, s->low, 0, 1));
    if (high && !(limit > 0))
        return tg_compare(*high, s->low) == TG_BELOW ? 1 : s->sign;
    if (s->sign == 0)
        s->sign = tg_sign_beside(in, search, s->low, unit, &s->at, &vanishes);
    if (vanishes)
        tg_note_crossing(s, s->low);
    s->step = s->at > 0 ? s->at : 0.5 * unit;
    vanishes = 0;
    if (high && tg_series_sign(tg_series_of(in, search->function, *high, 0, 1)) == 0)
        tg_sign_beside(in, search, *high, s->at - limit, &width, &vanishes);
    if (!tg_seek(in, s, limit - width, width > 0 ? NULL : high))
        return 0;
    if (vanishes)
        tg_note_crossing(s, *high);
    return vanishes ? -s->sign : s->sign;
}

TG_SHARED void tg_find_crossings(tg_instance *in, int index, tg_number *found)
{
    const tg_kink_search *search = &TG_MODEL(in)->searches[index];
    const tg_number *high = search->high == TG_NONE ? NULL : tg_numbers(in, search->high);
    tg_seeker s = {search, found, 0, 0, *tg_numbers(in, search->low), 0, 0};
    double threshold = tg_numbers(in, search->threshold)->value;
    int sign = tg_is_finite(s.low) ? tg_search_between(in, &s, high) : 0;
    for (int i = 0; i < s.count && i < search->crossings; i++)
        if (!tg_is_finite(found[i]) || (i > 0 && !tg_is_above(found[i], found[i - 1], 0)))
            sign = 0;
    sign = s.count <= search->crossings ? sign : 0;
    int unused = search->crossings - (sign != 0 ? s.count : 0);
    for (int i = search->crossings - 1; i >= 0; i--)
        found[i] =
            i >= unused ? found[i - unused] : tg_exact(threshold - 1e-3 * (fabs(threshold) + 1e-3));
    found[search->crossings] = tg_exact(sign);
}
