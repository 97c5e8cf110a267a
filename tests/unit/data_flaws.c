#include "base/memory.h"
#include "calibrate/flaws.h"
#include "calibrate/random.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SIZE = 500, SAMPLES = 200 };

typedef void (*law)(double *x, random_source *source);

static void pareto(double *x, random_source *source)
{
    for (int i = 0; i < SIZE; i++)
        x[i] = pow(random_uniform(source), -1 / 1.5);
}

static void rounded_normal(double *x, random_source *source)
{
    for (int i = 0; i < SIZE; i++)
        x[i] = round(20 * random_normal(source)) / 10;
}

static void whole_pareto(double *x, random_source *source)
{
    pareto(x, source);
    for (int i = 0; i < SIZE; i++)
        x[i] = floor(x[i]);
}

static void poisson(double *x, random_source *source)
{
    for (int i = 0; i < SIZE; i++)
        x[i] = random_poisson(source, 3);
}

static void rainfall(double *x, random_source *source)
{
    for (int i = 0; i < SIZE; i++)
        x[i] = fmax(0, round(-80 * log(random_uniform(source)) - 90) / 10);
}

/* 1% of the law lies past the limit. */
static void capped(double *x, random_source *source)
{
    pareto(x, source);
    for (int i = 0; i < SIZE; i++)
        x[i] = fmin(round(100 * x[i]) / 100, 21.5);
}

/* Its extremal index is 1/2. */
static void lingering(double *x, random_source *source)
{
    for (int i = 0; i < SIZE; i++)
        x[i] = fmax(i ? x[i - 1] / 2 : 0, -0.5 / log(random_uniform(source)));
}

/* So is this one's, though the two of a cluster are not neighbours. */
static void echoing(double *x, random_source *source)
{
    pareto(x, source);
    for (int i = SIZE - 1; i >= 3; i--)
        x[i] = fmax(x[i], 0.99 * x[i - 3]);
}

static flaws flaws_of(const double *x, size_t count)
{
    sample s;
    sample_from_values(&s, x, count);
    flaws found = flaws_find(&s);
    sample_clear(&s);
    return found;
}

typedef struct {
    int caps, clusters, fillers;
    double mean_index;
} alarms;

static alarms simulate(law draw)
{
    random_source source = {1};
    alarms a = {0};
    for (int k = 0; k < SAMPLES; k++) {
        double x[SIZE];
        draw(x, &source);
        flaws found = flaws_of(x, SIZE);
        a.caps += found.cap_count > 0;
        a.fillers += found.fillers.count > 0;
        a.clusters += found.clustering.found;
        a.mean_index += found.clustering.extremal_index / SAMPLES;
    }
    return a;
}

Test(data_flaws, seldom_blames_sound_data)
{
    const law laws[] = {pareto, rounded_normal, whole_pareto, poisson, rainfall};
    int total = 0;
    for (size_t i = 0; i < sizeof laws / sizeof *laws; i++) {
        alarms a = simulate(laws[i]);
        total += a.caps + a.clusters + a.fillers;
    }
    cr_expect_leq(total, 5);
}

/* In 4% of the samples, fewer than two observations reach it. */
Test(data_flaws, finds_a_cap)
{
    cr_expect_geq(simulate(capped).caps, 180);
}

Test(data_flaws, finds_clusters_and_their_worth)
{
    const law laws[] = {lingering, echoing};
    for (size_t i = 0; i < sizeof laws / sizeof *laws; i++) {
        alarms a = simulate(laws[i]);
        cr_expect_geq(a.clusters, 190);
        cr_expect_float_eq(a.mean_index, 0.5, 0.1);
    }
}

Test(data_flaws, sees_no_clusters_in_a_sorted_file)
{
    const law laws[] = {lingering, poisson};
    for (size_t k = 0; k < sizeof laws / sizeof *laws; k++) {
        double x[SIZE];
        laws[k](x, &(random_source){1});
        sample_sort(x, SIZE);
        cr_expect_not(flaws_of(x, SIZE).clustering.found);
        for (int i = 0; i < SIZE; i++)
            x[i] = -x[i];
        cr_expect_not(flaws_of(x, SIZE).clustering.found);
    }
}

Test(data_flaws, finds_fillers)
{
    static const double codes[] = {-999, 9999, -9999, 99.99, -99.9, -1, 999.9, -32768, 1e30};
    for (size_t k = 0; k < sizeof codes / sizeof *codes; k++)
        for (size_t count = 1; count < SIZE / 2; count *= 10) {
            double x[SIZE];
            rainfall(x, &(random_source){k});
            for (size_t i = 0; i < count; i++)
                x[i] = codes[k];
            flaws found = flaws_of(x, SIZE);
            cr_assert_eq(found.fillers.count, 1, "%zu of %g", count, codes[k]);
            cr_expect(found.fillers.items[0].value == codes[k] &&
                      found.fillers.items[0].count == count);
            cr_expect(!found.clustering.found && found.step == 0.1, "%zu of %g", count, codes[k]);
        }
}

Test(data_flaws, finds_a_filler_among_the_data)
{
    double x[SIZE];
    pareto(x, &(random_source){1});
    for (int i = 0; i < SIZE; i++)
        x[i] = i % 50 ? round(1000 * x[i]) : 9999;
    flaws found = flaws_of(x, SIZE);
    cr_expect(found.fillers.count == 1 && found.fillers.items[0].value == 9999);
}

Test(data_flaws, finds_the_step)
{
    static const double steps[] = {0.001, 0.05, 0.25, 0.254, 1, 5, 1000, 1.0 / 3};
    double x[SIZE];
    for (size_t k = 0; k < sizeof steps / sizeof *steps; k++) {
        pareto(x, &(random_source){k});
        for (int i = 0; i < SIZE; i++)
            x[i] = steps[k] * (round(3 * x[i]) + (k == 4 ? 0.5 : 0));
        cr_expect_float_eq(flaws_of(x, SIZE).step, steps[k], 1e-9 * steps[k], "%g", steps[k]);
    }
    pareto(x, &(random_source){1});
    cr_expect_eq(flaws_of(x, SIZE).step, 0);
    for (int i = 0; i < SIZE; i++) {
        double unit = pow(10, floor(log10(x[i])));
        x[i] = unit * round(100 * x[i] / unit);
    }
    flaws found = flaws_of(x, SIZE);
    cr_expect(flaws_step_at(&found, 523) == 1 && flaws_step_at(&found, 12300) == 100);
}

Test(data_flaws, speaks_of_the_lower_tail_as_the_file_does)
{
    const char *file = "0.5\n1.7\n-999\n2.1\n3.3\n4.9\n2.8\n";
    sample s;
    cr_assert(sample_parse(&s, file, strlen(file), (sample_options){.lower = true}, &(failure){0}));
    flaws found = flaws_find(&s);
    flaw_warnings said = flaws_describe(&found, &s);
    cr_assert_eq(said.count, 1);
    cr_expect(strstr(said.items[0], "--missing=-999"), "%s", said.items[0]);
    flaw_warnings_clear(&said);
    sample_clear(&s);
}
