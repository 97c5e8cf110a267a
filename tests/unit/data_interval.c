#include "base/digits.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "calibrate/density.h"

#if __FLINT_RELEASE >= 30000
#include <flint/arb_hypgeom.h>
#else
#include <arb_hypgeom.h>
#endif

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

static double incomplete_beta(size_t a, size_t b, double x)
{
    arb_ptr v = _arb_vec_init(4);
    arb_set_ui(v + 1, a);
    arb_set_ui(v + 2, b);
    arb_set_d(v + 3, x);
    arb_hypgeom_beta_lower(v, v + 1, v + 2, v + 3, 1, 8192);
    double value = arf_get_d(arb_midref(v), ARF_RND_NEAR);
    _arb_vec_clear(v, 4);
    return value;
}

Test(data_interval, clopper_pearson_agrees_with_arb_on_the_safe_side)
{
    static const size_t cases[][2] = {{1, 10}, {7, 50}, {109, 2167}, {499, 500}};
    for (int i = 0; i < 4; i++) {
        size_t k = cases[i][0];
        size_t n = cases[i][1];
        interval p = interval_of_probability(k, n, 0.05);
        double below = incomplete_beta(k, n - k + 1, p.low);
        double above = 1 - incomplete_beta(k + 1, n - k, p.high);
        cr_expect(below <= 0.025 && below > 0.02499 && above <= 0.025 && above > 0.02499);
    }
    interval none = interval_of_probability(0, 100, 0.05);
    cr_expect_eq(none.low, 0);
    cr_expect_float_eq(none.high, 1 - pow(0.025, 0.01), 1e-7);
    cr_expect_eq(interval_of_probability(100, 100, 0.05).high, 1);
}

Test(data_interval, a_mean_is_normal_until_skew_widens_one_side)
{
    double z = interval_normal_factor(0.05);
    cr_assert_float_eq(z, 1.959963984540054, 1e-14);
    mean_summary even = mean_summarize((double[]){1, 2, 3, 4}, 4, 5);
    interval plain = interval_of_mean(&even, 0.05);
    cr_expect_float_eq(plain.low, 2 - z * sqrt(0.5), 1e-12);
    cr_expect_float_eq(plain.high, 2 + z * sqrt(0.5), 1e-12);
    mean_summary skewed = mean_summarize((double[]){-1, -1, -2, -9}, 4, 20);
    interval wide = interval_of_mean(&skewed, 0.05);
    cr_expect_float_eq(wide.high, -0.65 + z * skewed.standard_error, 1e-12);
    cr_expect_lt(wide.low, -0.65 - 1.5 * z * skewed.standard_error);
}

/* P(X > x) = x^-2.5 from 1 on. */
static sample pareto_sample(size_t count, random_source *source)
{
    double *values = memory_zeroed(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = pow(random_uniform(source), -0.4);
    sample s;
    sample_from_values(&s, values, count);
    free(values);
    return s;
}

Test(data_interval, intervals_cover_a_pareto_tail)
{
    enum { RUNS = 1500, COUNT = 500 };
    random_source source = {11};
    int mean_covered = 0;
    int density_covered = 0;
    for (int run = 0; run < RUNS; run++) {
        sample s = pareto_sample(COUNT, &source);
        density_estimate d;
        cr_assert(density_estimate_at(&d, &s, (density_request){2, 0, 2, 0.05, 100}, &source));
        double density = 2.5 * pow(2, -3.5);
        density_covered += d.interval.low <= density && density <= d.interval.high;
        for (int i = 0; i < COUNT; i++)
            s.values[i] = fmax(0, s.values[i] - 2);
        mean_summary m = mean_summarize(s.values, COUNT, COUNT);
        interval excess = interval_of_mean(&m, 0.05);
        double mean = pow(2, -1.5) / 1.5;
        mean_covered += excess.low <= mean && mean <= excess.high;
        sample_clear(&s);
    }
    cr_expect_geq(mean_covered, 0.92 * RUNS);
    cr_expect_geq(density_covered, 0.92 * RUNS);
}

Test(data_density, finds_the_derivatives_at_the_edge_and_far_out)
{
    random_source source = {3};
    sample s = pareto_sample(400000, &source);
    static const double points[] = {1, 4};
    for (int i = 0; i < 2; i++) {
        double truth = 2.5 * pow(points[i], -3.5);
        for (int k = 0; k <= 2; k++) {
            density_estimate d;
            cr_assert(density_estimate_at(&d, &s, (density_request){points[i], k, 1, 0.01, 500},
                                          &source));
            cr_expect(d.interval.low < truth && truth < d.interval.high, "at %g, order %d",
                      points[i], k);
            cr_expect(k || d.interval.high - d.interval.low < 0.15 * truth);
            truth *= -(3.5 + k) / points[i];
        }
    }
    sample_clear(&s);
}

Test(data_random, has_the_right_moments_and_repeats)
{
    enum { DRAWS = 40000 };
    random_source source = {0};
    cr_assert_eq(random_bits(&source), 0xE220A8397B1DCDAFU);
    double sums[4] = {0};
    for (int i = 0; i < DRAWS; i++) {
        sums[0] += random_uniform(&source) * 2;
        sums[1] += pow(random_normal(&source), 2);
        sums[2] += pow(random_poisson(&source, 3) - 3, 2) / 3;
        sums[3] += pow(random_poisson(&source, 90) - 90, 2) / 90;
    }
    for (int i = 0; i < 4; i++)
        cr_expect_float_eq(sums[i] / DRAWS, 1, 0.03);
}

Test(data_digits, round_the_way_they_are_told)
{
    char *texts[] = {digits_rounded(0.1, 3, 1), digits_rounded(-1.2345, 3, -1),
                     digits_rounded(1299, 2, -1), digits_exact(1.68374817)};
    const char *expected[] = {"0.101", "-1.24", "1200", "1.68374817"};
    for (int i = 0; i < 4; i++) {
        cr_expect_str_eq(texts[i], expected[i]);
        free(texts[i]);
    }
}
