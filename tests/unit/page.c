#include "advise/advice.h"
#include "base/memory.h"
#include "calibrate/calibrate.h"
#include "page/diagnose.h"
#include "page/html.h"
#include "page/plot.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void expect_ticks(axis a, const char *expected)
{
    axis_tick ticks[AXIS_MOST_TICKS];
    builder list;
    FILE *out = builder_open(&list);
    int count = axis_ticks(&a, 5, ticks);
    for (int i = 0; i < count; i++)
        fprintf(out, "%s%s", i ? " " : "", ticks[i].label);
    char *text = builder_close(&list);
    cr_expect_str_eq(text, expected);
    free(text);
}

Test(page_axis, has_round_ticks)
{
    expect_ticks((axis){.low = -0.25, .high = 0.7}, "\u22120.2 0 0.2 0.4 0.6");
    expect_ticks((axis){.low = 0, .high = 2.2e7}, "0 5e6 1e7 1.5e7 2e7");
    expect_ticks((axis){.scale = AXIS_LOG, .low = 1, .high = 30}, "1 2 5 10 20");
    expect_ticks((axis){.scale = AXIS_LOG, .low = 1e-8, .high = 1},
                 "1e\u22128 1e\u22126 1e\u22124 0.01 1");
    expect_ticks((axis){NULL, AXIS_SIGNED_LOG, -100, 100, 1}, "\u221210 \u2212100 0 10 100");
}

Test(page_plot, places_points_breaks_lines_and_escapes_text)
{
    const double x[] = {0, 1, 2, 3, 4};
    const double y[] = {1, 10, NAN, 100, 0};
    plot_series line = {"a<b", PLOT_LINE, PLOT_BLUE, false, 5, x, y, NULL};
    plot p = {"\"T\" & co", NULL, {.low = 0, .high = 4}, {"y", AXIS_LOG, 1, 100, 0}, &line, 1,
              false};
    builder page;
    plot_write(builder_open(&page), &p);
    char *text = builder_close(&page);
    cr_expect(strstr(text, "M0.0 220.0L197.5 110.0M592.5 0.0L790.0 11220.0\""), "%s", text);
    cr_expect(strstr(text, "a&lt;b") && strstr(text, "&quot;T&quot; &amp; co"));
    free(text);
}

typedef enum { PARETO, UNIFORM, NEGATIVE, BUMP, ROUNDED, CONSTANT, HUGE_UNITS, OFFSET, KINDS } kind;

static double draw(kind k, random_source *source)
{
    double u = random_uniform(source);
    double pareto = pow(u, -0.5);
    const double values[] = {pareto,        u, -pareto,        u < 0.03 ? 9 + 10 * u : pareto,
                             floor(pareto), 5, 1e250 * pareto, 1e9 + pareto};
    return values[k];
}

/* Checks the page and its problem, and returns the suggested order. */
static int diagnose(const sample *s)
{
    char *page = diagnose_page(s, "dir/<b>'s.csv", (sample_options){0}, DEFAULT_SEED);
    const char *mark = strstr(page, PAGE_MARK);
    cr_expect(mark && mark + strlen(PAGE_MARK) < page + 300);
    cr_expect(!strstr(page, "<b>") && !strstr(page, "http") && !strstr(page, "nan"));
    free(page);
    advice a;
    advice_make(&a, s, 0, DEFAULT_SEED);
    problem p;
    calibration c;
    failure f = {0};
    cr_assert(problem_parse(&p, a.problem, strlen(a.problem), "t", &f), "%s%s", a.problem,
              f.message);
    cr_expect(calibrate(&c, &p, s, (calibration_options){0}, &f), "%s%s", a.problem, f.message);
    cr_expect_eq(c.exceedances, a.exceedances);
    int order = a.order;
    calibration_clear(&c);
    problem_clear(&p);
    advice_clear(&a);
    return order;
}

static int diagnose_drawn(kind k, size_t count)
{
    random_source source = {4};
    double *values = memory_zeroed(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = draw(k, &source);
    sample s;
    sample_from_values(&s, values, count);
    int order = diagnose(&s);
    sample_clear(&s);
    free(values);
    return order;
}

Test(page_diagnose, suggests_no_shape_that_the_sample_lacks)
{
    static const int orders[KINDS] = {[PARETO] = 2, [OFFSET] = 2, [HUGE_UNITS] = 2};
    for (kind k = 0; k < KINDS; k++)
        cr_expect_eq(diagnose_drawn(k, 1000), orders[k], "kind %d", k);
}

Test(page_diagnose, copes_with_tiny_samples)
{
    static const size_t counts[] = {1, 2, 5, 11, 25, 59};
    for (kind k = 0; k < KINDS; k++)
        for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
            cr_expect_eq(diagnose_drawn(k, counts[i]), 0);
}

Test(page_diagnose, finds_the_danish_tail_convex)
{
    sample s;
    failure f = {0};
    cr_assert(sample_read(&s, SOURCE_DIR "/examples/danish-fire.csv", (sample_options){0}, &f));
    cr_expect_eq(diagnose(&s), 2);
    sample_clear(&s);
}
