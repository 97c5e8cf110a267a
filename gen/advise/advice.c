#include "advise/advice.h"

#include "advise/contradiction.h"
#include "advise/draft.h"
#include "base/digits.h"
#include "base/memory.h"
#include "calibrate/density.h"
#include "calibrate/tail_fit.h"

#include <math.h>
#include <stdlib.h>

enum { FEWEST_FOR_SHAPE = 40, CANDIDATES = 3, CHECKS = 12 };

/* In standard errors. Many points are checked, so it takes more to overrule a shape. */
static const double supporting = 2;
static const double contradicting = 3;

typedef enum { VERDICT_FALLS, VERDICT_UNCLEAR, VERDICT_RISES, VERDICT_COARSE, VERDICT_FEW } verdict;

typedef struct {
    double threshold;
    verdict verdict;
    bool convex;
} candidate;

static size_t count_above(const sample *s, double x)
{
    return s->count - sample_count_through(s, x);
}

/* A short decimal with about this many observations at or above it. */
static double round_threshold(const sample *s, size_t wanted)
{
    double exact = s->values[s->count - wanted];
    size_t count = s->count - sample_count_below(s, exact);
    for (int digits = 1; digits < 15; digits++) {
        char *text = digits_rounded(exact, digits, -1);
        double rounded = strtod(text, NULL);
        free(text);
        if (rounded >= s->values[0] &&
            s->count - sample_count_below(s, rounded) <= count + count / 8)
            return rounded;
    }
    return exact;
}

/* The estimate in standard errors; 0 where there is none. */
static double score(const sample *s, double at, int derivative, bool *coarse, uint64_t seed)
{
    random_source source = {seed};
    density_request request = {at, derivative, s->values[0], .alpha = 0.05, .replicates = 1};
    density_estimate d;
    if (!density_estimate_at(&d, s, request, &source))
        return 0;
    *coarse = *coarse || d.coarse;
    return d.interval.estimate / d.standard_error;
}

/* Whether the lower half of the tail's range is clearly fuller than the upper half. */
static bool thins_out(const sample *s, double threshold)
{
    double all = (double)count_above(s, threshold);
    double upper = (double)count_above(s, (threshold + s->values[s->count - 1]) / 2);
    return all - 2 * upper > supporting * sqrt(all);
}

/* Under a convex density, the middle third of a stretch holds at most the mean of the others. */
static bool bends_upward(const sample *s, double threshold)
{
    double third = (s->values[s->count - 1] - threshold) / 3;
    double top = (double)count_above(s, threshold + 2 * third);
    double middle = (double)count_above(s, threshold + third) - top;
    double bottom = (double)count_above(s, threshold) - middle - top;
    return bottom - 2 * middle + top > supporting * sqrt(bottom + 4 * middle + top);
}

static candidate judge(const sample *s, double threshold, uint64_t seed)
{
    candidate c = {threshold, VERDICT_FEW, false};
    size_t above = count_above(s, threshold);
    if (above < FEWEST_FOR_SHAPE)
        return c;
    bool coarse = false;
    band_request request = {.alpha = 0.05, .threshold = threshold};
    bool rises = !shape_fits(s, request, 1);
    bool concave = rises || !shape_fits(s, request, 2);
    for (int i = 0; i < CHECKS; i++) {
        double left =
            (double)above * pow((double)DENSITY_FEWEST / (double)above, i / (double)CHECKS);
        double at = i ? s->values[s->count - 1 - (size_t)left] : threshold;
        rises = score(s, at, 1, &coarse, seed) > contradicting || rises;
        concave = score(s, at, 2, &coarse, seed) < -contradicting || concave;
    }
    c.verdict = coarse                    ? VERDICT_COARSE
                : rises                   ? VERDICT_RISES
                : thins_out(s, threshold) ? VERDICT_FALLS
                                          : VERDICT_UNCLEAR;
    c.convex = c.verdict == VERDICT_FALLS && !concave && bends_upward(s, threshold);
    return c;
}

static int order_of(candidate c)
{
    return (c.verdict == VERDICT_FALLS) + c.convex;
}

/* Starts with the top fifth, or less of a large sample, and moves up for a stronger shape. */
static candidate choose(const sample *s, uint64_t seed)
{
    double n = (double)s->count;
    size_t wanted = (size_t)fmax(fmin(n / 5, 5 * sqrt(n)), fmin(ceil(n / 2), FEWEST_FOR_SHAPE + 2));
    if (wanted <= FEWEST_FOR_PROBABILITY)
        wanted = s->count < FEWEST_FOR_PROBABILITY ? s->count : FEWEST_FOR_PROBABILITY;
    candidate best = judge(s, round_threshold(s, wanted), seed);
    for (int i = 1; i < CANDIDATES && !best.convex && (wanted >> i) > FEWEST_FOR_SHAPE; i++) {
        candidate higher = judge(s, round_threshold(s, wanted >> i), seed);
        if (order_of(higher) > order_of(best))
            best = higher;
    }
    return best;
}

static char *explain(const sample *s, const advice *a, candidate c)
{
    static const char *const findings[] = {
        [VERDICT_FALLS] = "Beyond it the observations clearly thin out, and nowhere clearly "
                          "thicken, but the data do not show that the density is convex.",
        [VERDICT_UNCLEAR] = "The observations beyond it do not clearly thin out, so no shape is "
                            "assumed.",
        [VERDICT_RISES] =
            "Somewhere beyond it the observations clearly thicken again, so no shape is assumed.",
        [VERDICT_COARSE] = "Many of them are equal, as with rounded or capped values. Such data "
                           "show no density, so no shape is assumed.",
        [VERDICT_FEW] = "Too few lie strictly beyond it to judge the density, so no shape is "
                        "assumed."};
    return memory_format(
        "This threshold keeps %zu of the %zu observation%s (%.3g%%). %s", a->exceedances, s->count,
        s->count == 1 ? "" : "s", 100 * (double)a->exceedances / (double)s->count,
        c.convex ? "Beyond it the observations clearly thin out, and do so at a slowing rate. "
                   "Nowhere do they clearly thicken, and nowhere is the curvature of the density "
                   "clearly negative."
                 : findings[c.verdict]);
}

static void write_index(FILE *out, const sample *s, const advice *a)
{
    char *start = draft_index_start(s);
    if (a->index > 0 && sample_as_written(s, strtod(start, NULL)) > 0)
        fprintf(out,
                "\n# To go past the data, assume a least tail index. This one is only a hint%s.\n"
                "# index >= %g beyond %s\n",
                a->index > 1 ? "" : ", and leaves ES infinite", a->index, start);
    free(start);
}

/* The level lies just past the last exact observation. */
static char *write_problem(const sample *s, const advice *a, const flaws *f)
{
    char side = s->negated ? '<' : '>';
    double last = band_point(s, f, f->cap_count < s->count ? f->cap_count + 1 : 1);
    int digits = (int)fmin(15, 2 + fmax(0, log10(fabs(last) / (last - a->threshold))));
    char *level = digits_rounded(sample_as_written(s, last), digits, s->negated ? -1 : 1);
    char *threshold = digits_exact(sample_as_written(s, a->threshold));
    char *shape = calibration_shape_name(a->order, s->negated);
    builder text;
    FILE *out = builder_open(&text);
    fprintf(out,
            "# The worst-case chance of passing a level, at first about the furthest so far.\n"
            "const a = %s\nparam level = %s\n\ntail x %c= a\nshape %s\nmaximize P(x %c level)\n\n"
            "band from data\n",
            threshold, level, side, shape, side);
    write_index(out, s, a);
    free(shape);
    free(threshold);
    free(level);
    return builder_close(&text);
}

void advice_make(advice *a, const sample *s, int doubtful_moment, uint64_t seed)
{
    flaws f = flaws_find(s);
    candidate best = choose(s, seed);
    *a =
        (advice){.threshold = best.threshold,
                 .exceedances = s->count - sample_count_below(s, best.threshold),
                 .order = order_of(best),
                 .index = fmin(hill_hint(s, &f).low, doubtful_moment ? doubtful_moment : HUGE_VAL)};
    a->reason = explain(s, a, best);
    a->problem = write_problem(s, a, &f);
}

void advice_clear(advice *a)
{
    free(a->reason);
    free(a->problem);
    *a = (advice){0};
}
