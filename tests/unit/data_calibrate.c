#include "base/memory.h"
#include "calibrate/summary.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define HEAD "shape convex\nmaximize P(x >= 100)\n"

typedef struct {
    calibration result;
    failure f;
} outcome;

/* Calibrates on the Danish losses, and checks that the new text stands without them. */
static outcome run(const char *text, const char *setting, calibration_options options)
{
    outcome o = {0};
    sample s;
    problem p;
    const expr *values[8] = {0};
    cr_assert(sample_read(&s, SOURCE_DIR "/examples/danish-fire.csv", (sample_options){0}, &o.f));
    cr_assert(problem_parse(&p, text, strlen(text), "t.tail", &o.f), "%s", o.f.message);
    cr_assert(!setting || problem_parse_setting(&p, &p.pool, setting, values, &o.f));
    options.values = values;
    bool done = calibrate(&o.result, &p, &s, options, &o.f);
    problem_clear(&p);
    sample_clear(&s);
    if (done) {
        cr_assert(problem_parse(&p, o.result.text, strlen(o.result.text), "t.tail", &o.f), "%s\n%s",
                  o.result.text, o.f.message);
        cr_expect_not(problem_needs_data(&p));
        problem_clear(&p);
    }
    return o;
}

static calibration calibrated(const char *text, const char *setting, calibration_options options)
{
    outcome o = run(text, setting, options);
    cr_assert_not(o.f.failed, "%s", o.f.message);
    return o.result;
}

static void expect_error(const char *text, const char *setting, int line, const char *cause)
{
    outcome o = run(text, setting, (calibration_options){.fix_params = true});
    cr_expect(o.f.at.line == line && strstr(o.f.message, cause), "%d: %s", o.f.at.line,
              o.f.message);
    calibration_clear(&o.result);
}

Test(data_calibrate, rewrites_the_text_line_for_line)
{
    calibration c = calibrated("tail x >= 10\n" HEAD "mass: P(x >= 10) from data # kept\n"
                               "P(x > quantile(1)) from data\nconst data1 = quantile(0)",
                               NULL, (calibration_options){0});
    /* At 2.5% each: 1 - 0.0125^(1/2167) = 0.00202011... */
    char *expected =
        memory_format("tail x >= 10\n" HEAD "mass: mass_lo <= P(x >= 10) <= mass_hi # kept\n"
                      "data2: data2_lo <= P(x > 263.250366) <= data2_hi\n"
                      "const data1 = 1\nparam mass_lo = %s\nparam mass_hi = %s\n"
                      "param data2_lo = 0\nparam data2_hi = 0.0020202\n",
                      c.intervals[0].low, c.intervals[0].high);
    cr_expect_str_eq(c.text, expected);
    cr_expect(c.observations == 2167 && c.exceedances == 109 && c.dependency_count == 0);
    interval mass = interval_of_probability(109, 2167, 0.025);
    double low = strtod(c.intervals[0].low, NULL);
    double high = strtod(c.intervals[0].high, NULL);
    cr_expect(low <= mass.low && low > mass.low - 1e-5 && high >= mass.high &&
              high < mass.high + 1e-5);
    free(expected);
    calibration_clear(&c);
}

Test(data_calibrate, estimates_each_kind_and_says_what_it_assumes)
{
    const char *text = "tail x >= 10\n" HEAD "E[x - 10] from data\nf(10) from data\n"
                       "E[(x - 10)^2] from data\nE[-(x - 10)^3] from data\nE[1] from data\n"
                       "E[sqrt(x - 20) * I(x >= 20)] from data\nconfidence 0.99\n";
    calibration c = calibrated(text, NULL, (calibration_options){.seed = 5});
    cr_expect_float_eq(c.intervals[0].estimate.interval.estimate, 0.70831, 1e-5);
    cr_expect(strstr(c.intervals[0].estimate.warning, "variance may be infinite"));
    cr_expect_eq(c.intervals[1].estimate.method, METHOD_KERNEL);
    interval density = c.intervals[1].estimate.interval;
    cr_expect(density.low > 0 && density.low < 0.0048 && density.high > 0.0073);
    cr_expect(strstr(c.intervals[2].estimate.warning, "moment may be infinite"));
    cr_expect_str_eq(c.intervals[2].low, "0");
    cr_expect_str_eq(c.intervals[3].high, "0");
    cr_expect_eq(c.intervals[4].estimate.method, METHOD_CLOPPER_PEARSON);
    cr_expect_eq(c.intervals[5].estimate.support, 36);

    builder printed;
    calibration_print(builder_open(&printed), &c);
    calibration_print_warnings(printed.stream, &c, "t.tail");
    char *summary = builder_close(&printed);
    cr_expect(strstr(summary, "109 exceedances") && strstr(summary, "about 99% confidence") &&
              strstr(summary, "t.tail:4:1: warning: E[x - 10]"));
    json_t *object = calibration_json(&c);
    cr_expect_eq(json_array_size(json_object_get(object, "intervals")), 6);
    cr_expect(strstr(json_string_value(json_object_get(object, "statement")), "not the data"));

    calibration again = calibrated(text, NULL, (calibration_options){.seed = 5});
    cr_expect_str_eq(again.text, c.text);
    json_decref(object);
    free(summary);
    calibration_clear(&again);
    calibration_clear(&c);
}

Test(data_calibrate, follows_or_fixes_the_params_that_it_depends_on)
{
    const char *text = "param a = quantile(0.5) in (0, inf) # start\nparam b = 50\nparam p = 0.5\n"
                       "tail x >= a\nmaximize P(x >= b + quantile(p))\nP(x >= a) from data\n";
    calibration by_default = calibrated(text, NULL, (calibration_options){0});
    cr_expect_eq(by_default.exceedances, 1084);
    cr_expect(calibration_depends_on(&by_default, "a") && calibration_depends_on(&by_default, "p"));
    cr_expect_not(calibration_depends_on(&by_default, "b"));
    calibration fixed = calibrated(text, "a=20", (calibration_options){.fix_params = true});
    cr_expect_eq(fixed.exceedances, 36);
    cr_expect(strstr(fixed.text, "const a = 20 # start\nparam b = 50\nconst p = 0.5\n") ==
              fixed.text);
    expect_error(text, "a=-1", 1, "outside its range");
    expect_error(text, "p=1.5", 5, "between 0 and 1");
    calibration_clear(&by_default);
    calibration_clear(&fixed);
}

Test(data_calibrate, refuses_what_the_data_cannot_tell)
{
    const char *text = "param a = 100\ntail x >= a\n" HEAD "E[x - a] from data\n";
    expect_error(text, NULL, 5, "3 of the 2167 observations exceed 100");
    expect_error(text, NULL, 5, "a threshold of 42 or lower");
    calibration c = calibrated(text, "a=42", (calibration_options){0});
    calibration_clear(&c);
    expect_error("tail x >= 10\n" HEAD "f(50) from data\n", NULL, 4, "a point of 27 or lower");
    expect_error("tail x >= 10\n" HEAD "f(5) from data\n", NULL, 4, "below the threshold");
    expect_error("tail x >= 0\n" HEAD "f(0) from data\n", NULL, 4, "which start at 1;");
    expect_error("tail x >= 1\n" HEAD "E[log(x - 1)] from data\n", NULL, 4,
                 "undefined at the observation x = 1");
    expect_error("tail x >= 10\n" HEAD "E[exp(9*x)] from data\n", NULL, 4, "too large");
    expect_error("tail x >= 10\n" HEAD "E[max(x - 300, 0)] from data\n", NULL, 4, "at 0 of");
    expect_error("tail x >= 1\n" HEAD "E[min(x, 1)] from data\n", NULL, 4, "same at every");
    expect_error("param c = 0.9\nconfidence c\ntail x >= 10\n" HEAD "E[1] from data\n", "c=95", 2,
                 "between 0 and 1");
}

Test(data_calibrate, counts_an_observation_that_equals_the_threshold)
{
    double values[100];
    for (int i = 0; i < 100; i++)
        values[i] = (i - 99) / 10.0;
    sample s;
    sample_from_values(&s, values, 100);
    const char *text =
        "tail x >= quantile(0.07)\nmaximize P(x > 1)\nP(x >= -0.1 - 0.2) from data\n";
    problem p;
    calibration c;
    failure f = {0};
    cr_assert(problem_parse(&p, text, strlen(text), "t", &f));
    cr_assert(calibrate(&c, &p, &s, (calibration_options){0}, &f));
    cr_expect(strstr(c.text, "tail x >= (-9.3)\n"));
    cr_expect(c.exceedances == 94 && c.intervals[0].estimate.support == 4);
    calibration_clear(&c);
    problem_clear(&p);
    sample_clear(&s);
}
