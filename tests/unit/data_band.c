#include "advise/contradiction.h"
#include "base/memory.h"
#include "calibrate/band_sides.h"
#include "calibrate/tail_fit.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static double pareto(double u)
{
    return pow(u, -1 / 2.0);
}

static double capped(double u)
{
    return fmin(pareto(u), 6);
}

static double whole(double u)
{
    return round(pareto(u));
}

static double bumped(double u)
{
    return u < 0.02 ? 10 + 25 * u : pareto((u - 0.02) / 0.98);
}

/* Its density falls, but is level out to 9. */
static double shouldered(double u)
{
    return u > 0.02 ? 9 * (1 - u) : 8.82 + 0.18 * log(0.02 / u);
}

static sample drawn(double (*law)(double), size_t count, uint64_t seed)
{
    random_source source = {seed};
    double *values = memory_zeroed(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = law(random_uniform(&source));
    sample s;
    sample_from_values(&s, values, count);
    free(values);
    return s;
}

static calibration calibrated(const char *text, const sample *s)
{
    problem p;
    calibration c;
    failure f = {0};
    cr_assert(problem_parse(&p, text, strlen(text), "t", &f), "%s", f.message);
    cr_assert(calibrate(&c, &p, s, (calibration_options){0}, &f), "%s", f.message);
    contradiction_seek(&c, s);
    problem_clear(&p);
    cr_assert(problem_parse(&p, c.text, strlen(c.text), "t", &f), "%s%s", c.text, f.message);
    cr_expect_not(problem_needs_data(&p));
    problem_clear(&p);
    return c;
}

/* The values come from a separate implementation of the recursion. */
Test(data_band, finds_the_level_of_each_row)
{
    cr_expect_float_eq(band_limits_find(500, 0.05, false).eta, 0.008326, 2e-6);
    cr_expect_float_eq(band_limits_find(5000, 0.05, false).eta, 0.006447, 2e-6);
    cr_expect_float_eq(band_limits_find(500, 0.05, true).eta, 0.003441, 2e-6);
    cr_expect_float_eq(band_limits_find(5000, 0.05, true).eta, 0.002783, 2e-6);
    cr_expect_float_eq(band_limits_find(1, 0.05, false).items[0].high, 0.95, 1e-5);
}

Test(data_band, never_does_worse_than_bonferroni_nor_better_than_one_row)
{
    static const size_t sizes[] = {1, 2, 3, 7, 91, 20000000};
    static const double alphas[] = {0.999, 0.05, 1e-14};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
        for (size_t j = 0; j < sizeof alphas / sizeof *alphas; j++) {
            band_limits l = band_limits_find(sizes[i], alphas[j], true);
            cr_expect(l.eta >= fmin(alphas[j] / (2 * l.count), 0.4) && l.eta <= alphas[j]);
            for (const rank_limits *r = l.items; r < l.items + l.count; r++)
                cr_expect(0 <= r->low && r->low < r->high && r->high <= 1);
        }
}

Test(data_band, holds_as_often_as_it_says)
{
    enum { SIZE = 40, SAMPLES = 20000 };
    random_source source = {7};
    for (int two_sided = 0; two_sided < 2; two_sided++) {
        band_limits l = band_limits_find(SIZE, 0.2, two_sided);
        int misses = 0;
        for (int i = 0; i < SAMPLES; i++) {
            double chances[SIZE];
            for (int k = 0; k < SIZE; k++)
                chances[k] = random_uniform(&source);
            sample_sort(chances, SIZE);
            bool missed = false;
            for (const rank_limits *r = l.items; r < l.items + l.count; r++)
                missed |= chances[r->rank - 1] > r->high || chances[r->rank - 1] < r->low;
            misses += missed;
        }
        cr_expect_float_eq((double)misses / SAMPLES, 0.2, 3 * sqrt(0.16 / SAMPLES));
    }
}

Test(data_band, says_how_many_observations_a_level_needs)
{
    size_t needed = (size_t)band_observations_needed(0.001, 0.05, false);
    cr_expect_leq(band_limits_find(needed + 50, 0.05, false).items[0].high, 0.001);
    cr_expect_gt(band_limits_find(needed - 50, 0.05, false).items[0].high, 0.001);
}

Test(data_band, puts_no_upper_limit_at_a_cap)
{
    sample s = drawn(capped, 1000, 1);
    band b;
    band_make(&b, &s, (band_request){0.05, 1, true});
    cr_expect_gt(b.cap_count, 15);
    cr_expect_lt(b.rows[b.upper_count - 1].point, 6);
    cr_expect_gt(band_last_limit(&b), 1 / 36.0);
    cr_expect_eq(b.rows[b.count - 1].point, 6, "the cap still shows that so much gets there");
    sample_clear(&s);
}

/* At the recorded values themselves, the upper rows would be false of the law behind them. */
Test(data_band, moves_outward_by_half_a_step)
{
    sample s = drawn(whole, 20000, 2);
    band b;
    band_make(&b, &s, (band_request){0.05, 1, true});
    cr_expect_eq(b.step, 1);
    for (const band_row *r = b.rows; r < b.rows + b.count; r++) {
        cr_expect_eq(r->point, s.values[s.count - r->rank] + (r->is_upper ? 0.5 : -0.5));
        cr_expect((pow(r->point, -2) <= r->limit) == r->is_upper, "rank %zu", r->rank);
    }
    sample_clear(&s);
}

Test(data_band, moves_an_upper_row_to_the_threshold_and_drops_a_lower_one)
{
    sample s = drawn(pareto, 500, 3);
    calibration c =
        calibrated("tail x >= 10/3\nminimize P(x > 4)\nband_1: E[x] <= 9\nband from data\n", &s);
    cr_expect(strstr(c.text, "\nband__1: P(x >= 10/3) <= 0.1"), "%s", c.text);
    cr_expect(c.band.rows[0].is_mass && !c.band.rows[1].is_mass);
    cr_expect_gt(c.band.count, c.band.upper_count);
    for (int i = c.band.upper_count; i < c.band.count; i++)
        cr_expect_gt(c.band.rows[i].point, 10.0 / 3);
    calibration_clear(&c);
    sample_clear(&s);
}

Test(data_band, counts_as_one_line_in_bonferronis_correction)
{
    sample s = drawn(pareto, 500, 3);
    calibration with_band =
        calibrated("tail x >= 2\nmaximize P(x > 9)\nP(x >= 2) from data\nb: band from data\n", &s);
    calibration without =
        calibrated("tail x >= 2\nmaximize P(x > 9)\nP(x >= 2) from data\nP(x > 3) from data\n", &s);
    cr_expect_float_eq(with_band.band.request.alpha, 0.025, 1e-15);
    cr_expect_str_eq(with_band.intervals[0].high, without.intervals[0].high);
    calibration_clear(&with_band);
    calibration_clear(&without);
    sample_clear(&s);
}

Test(data_band, has_lower_rows_only_where_they_may_help)
{
    static const struct {
        const char *lines;
        bool needed;
    } problems[] = {
        {"tail x >= 1\nmaximize ES(0.99)\nindex >= 2\nP(x > 1e3) = 0", false},
        {"param c = 5\ntail x >= 1\nmaximize E[max(x - c, 0) - max(x - 9.1, 0)]", false},
        {"tail x >= quantile(0.8)\nmaximize P(x > quantile(0.99))", false},
        {"tail x >= 1\nminimize E[-x^2]", false},
        {"tail x <= quantile(0.2)\nmaximize P(x < -7)", false},
        {"tail x >= 1\nmaximize P(5 < x < 6)", true},
        {"tail x >= 1\nminimize P(x > 5)", true},
        {"tail x >= 1\nmaximize E[x - 3]", true},
        {"tail x >= 1\nmaximize P(x > 5)\nE[x] <= 2", true},
    };
    for (size_t i = 0; i < sizeof problems / sizeof *problems; i++) {
        char *text = memory_format("%s\nband from data\n", problems[i].lines);
        problem p;
        failure f = {0};
        cr_assert(problem_parse(&p, text, strlen(text), "t", &f), "%s", f.message);
        cr_expect_eq(band_needs_lower_rows(&p), problems[i].needed, "%s", text);
        problem_clear(&p);
        free(text);
    }
}

static char *objection(const char *assumptions, double (*law)(double))
{
    sample s = drawn(law, 5000, 5);
    char *text =
        memory_format("tail x >= 2\n%s\nmaximize VaR(0.99)\nband from data\n", assumptions);
    calibration c = calibrated(text, &s);
    char *said = memory_string(c.contradiction ? c.contradiction : "");
    calibration_clear(&c);
    sample_clear(&s);
    free(text);
    return said;
}

Test(data_band, says_where_the_data_contradict_an_assumption)
{
    char *said[] = {
        objection("shape convex\nindex >= 2", pareto), objection("shape convex", whole),
        objection("shape decreasing", bumped),         objection("index >= 4", pareto),
        objection("shape decreasing", shouldered),     objection("shape convex", shouldered)};
    cr_expect(!*said[0] && !*said[1], "%s%s", said[0], said[1]);
    const char *from = strstr(said[2], "'decreasing' between x = "),
               *to = strstr(said[2], "and x =");
    cr_assert(from && to, "%s", said[2]);
    double start = strtod(strchr(from, '=') + 1, NULL), end = strtod(strchr(to, '=') + 1, NULL);
    cr_expect(start > 3 && start < 10 && end > 10 && end < 15, "%s", said[2]);
    cr_expect(strstr(said[3], "a tail index of at least 4"), "%s", said[3]);
    cr_expect(!*said[4] && strstr(said[5], "'convex' between"), "%s%s", said[4], said[5]);
    for (size_t i = 0; i < sizeof said / sizeof *said; i++)
        free(said[i]);
}

Test(data_band, fits_recover_a_pareto_tail)
{
    sample s = drawn(pareto, 40000, 6), cut = drawn(capped, 40000, 6);
    flaws none = flaws_find(&s), cap = flaws_find(&cut);
    hill_estimate h = hill_at(&s, &none, 4000), censored = hill_at(&cut, &cap, 4000);
    cr_expect(h.low < h.estimate && h.estimate < h.high && fabs(h.estimate - 2) < 0.1);
    cr_expect_float_eq(h.high - h.low, 2 * 1.645 * h.estimate / sqrt(4000), 1e-3);
    cr_expect_float_eq(censored.estimate, 2, 0.12);
    pareto_fit fit = pareto_fit_above(&s, 2);
    cr_expect(fabs(fit.shape - 0.5) < 0.05 && fabs(fit.scale - 1) < 0.05);
    cr_expect_float_eq(pareto_fit_survival(&fit, 10), 0.01, 0.001);
    cr_expect_eq(pareto_fit_above(&cut, 2).count, 0);
    sample_clear(&s);
    sample_clear(&cut);
}
