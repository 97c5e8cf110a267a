#include "calibrate/band.h"

#include "base/digits.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { CHANCE_DIGITS = 6, POINT_DIGITS = 7 };

static double rounded(double value, int digits, int direction)
{
    char *text = digits_rounded(value, digits, direction);
    double result = strtod(text, NULL);
    free(text);
    return result;
}

static double observation(const sample *s, size_t rank)
{
    return s->values[s->count - rank];
}

/* More digits where the tail is narrow beside its distance from 0. */
static int point_digits(const sample *s, double x)
{
    size_t depth = band_depth(s->count);
    double spread = observation(s, (depth + 3) / 4) - observation(s, depth);
    double more = spread > 0 ? ceil(log10(fabs(x) / spread) - 1) : DBL_DIG;
    return (int)fmin(DBL_DIG, POINT_DIGITS + fmax(more, 0));
}

/* What was recorded as x lay within half a step of it. */
static double moved(const sample *s, const flaws *f, double x, int direction)
{
    double half = flaws_step_at(f, x) / 2, far = x + direction * half;
    int digits = point_digits(s, far);
    double near = rounded(far, digits, 0), noise = 4 * DBL_EPSILON * fabs(far);
    bool is_exact = near == far || (fabs(near - far) <= noise && half > 4 * noise);
    return is_exact ? near : rounded(far, digits, direction);
}

double band_point(const sample *s, const flaws *f, size_t rank)
{
    return moved(s, f, observation(s, rank), 1);
}

/* Of the rows at one point, the last to come is the strongest. */
static void add_row(band *b, band_row r)
{
    const band_row *last = b->count ? &b->rows[b->count - 1] : NULL;
    bool repeats = last && last->is_upper == r.is_upper && last->point == r.point &&
                   last->is_mass == r.is_mass;
    if (!repeats)
        b->rows[b->count++] = r;
    else if (r.is_upper)
        b->rows[b->count - 1] = r;
}

static void add_upper_rows(band *b, const sample *s, const flaws *f, const band_limits *l)
{
    double threshold = b->request.threshold;
    for (int i = l->count - 1; i >= 0; i--) {
        size_t rank = l->items[i].rank;
        double point = band_point(s, f, rank);
        if (observation(s, rank) < f->cap)
            add_row(b, (band_row){rank, fmax(point, threshold),
                                  rounded(l->items[i].high, CHANCE_DIGITS, 1), true,
                                  point < threshold});
    }
    b->upper_count = b->count;
}

/* Mass below the threshold is not counted, so a row from there would ask too much of the tail. */
static void add_lower_rows(band *b, const sample *s, const flaws *f, const band_limits *l)
{
    for (int i = l->count - 1; i >= 0; i--) {
        size_t rank = l->items[i].rank;
        double point = moved(s, f, observation(s, rank), -1);
        if (point >= b->request.threshold && l->items[i].low > 0)
            add_row(b, (band_row){rank, point, rounded(l->items[i].low, CHANCE_DIGITS, -1), false,
                                  false});
    }
}

void band_make(band *b, const sample *s, band_request request)
{
    flaws f = flaws_find(s);
    band_limits l = band_limits_find(s->count, request.alpha, request.two_sided);
    *b = (band){.request = request,
                .eta = l.eta,
                .negated = s->negated,
                .step = f.is_coarse ? f.step : 0,
                .cap_count = f.cap_count};
    add_upper_rows(b, s, &f, &l);
    add_lower_rows(b, s, &f, &l);
}

double band_last_limit(const band *b)
{
    return b->upper_count ? b->rows[b->upper_count - 1].limit : 1;
}

void band_print_row(FILE *out, const band *b, const band_row *r, const char *threshold)
{
    char *point = digits_exact((b->negated ? -r->point : r->point) + 0.0);
    char *limit = digits_exact(r->limit);
    fprintf(out, "P(x %s%s %s) %s %s", b->negated ? "<" : ">",
            r->is_upper && !r->is_mass ? "" : "=", r->is_mass ? threshold : point,
            r->is_upper ? "<=" : ">=", limit);
    free(point);
    free(limit);
}
