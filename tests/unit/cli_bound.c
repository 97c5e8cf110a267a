/* `tailgen bound`, and the band by way of the other commands. */
#include "base/memory.h"
#include "cli_fixture.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#define FIRE "tailgen bound danish-fire.csv "
#define RETURNS "tailgen bound made-up-returns.csv "

/* The quantiles of a Pareto law of index 2, in a sorted file; `change` is awk that may alter x. */
#define PARETO(change)                                                                             \
    "awk 'BEGIN { print \"x\"; for (i = 1; i <= 3000; i++) { x = sqrt(3001 / i); " change          \
    "; printf \"%.6f\\n\", x } }'"

static char *folder;

static void open_folder(void)
{
    folder = cli_folder();
}

static void close_folder(void)
{
    scratch_remove(folder);
}

TestSuite(cli_bound, .init = open_folder, .fini = close_folder);

static double proved(const char *command, const char *key)
{
    json_t *lines = cli_json_lines(folder, command, 0);
    const json_t *answer = json_array_get(lines, 0);
    cr_expect(json_is_true(json_object_get(answer, "proved")), "%s", command);
    double value = cli_number(answer, key);
    json_decref(lines);
    return value;
}

static void expect_same(double a, double b)
{
    cr_expect_float_eq(a, b, 3e-9 * fabs(a), "%.12g and %.12g", a, b);
}

/* The sample's own values were computed apart. */
Test(cli_bound, is_of_use_on_the_danish_losses)
{
    const char *layer = FIRE "'E[min(max(x - 50, 0), 150)]' --json";
    double price = proved(layer, "bound"), var = proved(FIRE "'VaR(0.995)' --json", "bound");
    cr_expect(price > 0.55 && price <= 0.70, "%g", price);
    cr_expect(var > 75 && var <= 95, "%g", var);
    cr_expect_float_eq(proved(layer, "sample_estimate"), 0.173733, 1e-6);
    cr_expect_float_eq(proved(FIRE "'ES(0.99)' --index 1.25 --json", "sample_estimate"), 59.0787,
                       1e-4);
    cli_expect(folder, FIRE "'VaR(0.995)'", 0, "sample's own 38.1544", "");
    cr_expect_gt(proved(FIRE "'VaR(0.995)' --json --confidence 0.99", "bound"), var);
    cr_expect_gt(proved(FIRE "'VaR(0.995)' --json --shape any", "bound"), var);
}

Test(cli_bound, keeps_a_problem_that_every_command_takes)
{
    double bound =
        proved(FIRE "'VaR(0.995)' --json --problem v.tail --certificate c.json", "bound");
    expect_same(proved("tailgen solve v.tail --data danish-fire.csv --json", "bound"), bound);
    cli_expect(folder, "tailgen verify c.json", 0, "holds", "");
    cli_expect(folder, "tailgen solve v.tail", 2, "", "v.tail:6:1: error: this takes numbers");
    cli_expect(folder, "tailgen explain v.tail --data danish-fire.csv", 0, "band_12", "");
    cli_expect(folder,
               "tailgen gen v.tail --data danish-fire.csv -o v && "
               "env -u MAKEFLAGS -u CC -u CPPFLAGS -u LDFLAGS make -s -C v CFLAGS=-O0 && "
               "v/v --json > r.json && tailgen verify v.tail r.json --data danish-fire.csv",
               0, "Proved: the bound 81.4", "12 upper limits");
}

Test(cli_bound, says_why_a_bound_is_infinite_or_far)
{
    cli_expect(folder, FIRE "'VaR(0.999)'", 1, "unbounded", "needs about 5100 observations");
    cli_expect(folder, FIRE "'ES(0.99)'", 1, "unbounded", "--index ALPHA, where ALPHA is above 1.");
    cli_expect(folder, FIRE "'ES(0.99)' --json", 1, "Hill's estimator", "Hill's estimator");
    cli_expect(folder, FIRE "'ES(0.99)' --index 1", 1, "unbounded", "a tail index above 1");
    cli_expect(folder, FIRE "'VaR(0.99999)' --index 1.25", 0, "proved", "far past the largest");
    cli_expect(folder, FIRE "'P(x > 1000)'", 0, "proved", "beyond the largest, 263.25");
    scratch_write(folder, "old.tail",
                  "tail x >= 5\nmaximize VaR(0.995)\nE[log(x / 5)] from data\n");
    cli_expect(folder, "tailgen solve old.tail --data danish-fire.csv", 0, "proved",
               "'band from data' would keep this quantile within the data");
    scratch_write(folder, "open.tail", "param k = 1\ntail x >= 0\nmaximize E[x^k]\nE[x] <= 1\n");
    cli_expect(folder, "tailgen solve open.tail k=2", 1, "unbounded", "ALPHA is above 2.");
    cli_expect(folder, "tailgen solve open.tail --sweep k=1:4:4", 1, "unbounded",
               "ALPHA is above 2.");
}

Test(cli_bound, takes_capped_losses_as_at_least)
{
    cli_expect(folder, PARETO("if (x > 8) x = 8") " > capped.csv", 0, "", "");
    cli_expect(folder, "tailgen bound capped.csv 'VaR(0.995)'", 1, "unbounded", "the cap, 8");
    cr_expect_gt(proved("tailgen bound capped.csv 'VaR(0.995)' --index 2 --json", "bound"),
                 sqrt(200));
    cli_expect(folder,
               "printf 'tail x >= 2\\nmaximize VaR(0.995)\\nE[x] from data' | "
               "tailgen solve - --data capped.csv",
               0, "proved", "takes the observations at the cap as exact");
}

/* The true 99% quantile is 10, and it is recorded as 9. */
Test(cli_bound, stays_safe_on_rounded_data)
{
    cli_expect(folder, PARETO("x = 3 * int(x / 3 + 0.5)") " > round.csv", 0, "", "");
    cli_expect(folder, "tailgen bound round.csv 'VaR(0.99)'", 0, "nearest 3", "");
    cr_expect_gt(proved("tailgen bound round.csv 'VaR(0.99)' --json", "bound"), 10);
    cli_expect(folder,
               "printf 'tail x >= 3\\nmaximize P(x > 7)\\nP(x > 6) from data' | "
               "tailgen solve - --data round.csv",
               0, "proved", "values that look rounded");
}

Test(cli_bound, drops_a_shape_that_the_data_reject_unless_it_is_asked_for)
{
    cli_expect(folder, PARETO("if (i <= 120) x = 20 + x / 100") " > bump.csv", 0, "", "");
    cli_expect(folder, "tailgen bound bump.csv 'VaR(0.98)'", 0, "a tail of any shape",
               "so no shape is assumed");
    cli_expect(folder, "tailgen bound bump.csv 'VaR(0.98)' --shape decreasing --json", 0,
               "\"contradiction\": \"the data contradict the shape 'decreasing' between",
               "so the bound may be wrong");
    cli_expect(folder, FIRE "'ES(0.99)' --index 5", 0, "proved", "contradict a tail index");
    cli_expect(
        folder,
        "tailgen solve fire_es_band.tail --data danish-fire.csv --no-proof --sweep alpha=2:6:2", 0,
        "6,optimal", "in at least one row, the data contradict a tail index of at least 6");
    cli_expect(
        folder,
        "tailgen solve fire_es_band.tail --data danish-fire.csv --no-proof --sweep alpha=1.1:1.5:2",
        0, "1.5,optimal", "Each row assumes the tail index of its own params.");
    cli_expect(folder, FIRE "'ES(0.99)' --index 3", 0, "proved", "lies beyond the bound");
}

/* Above the usual threshold lies only a fifth of the sample, and 42% of it passes 2. */
Test(cli_bound, covers_a_quantity_that_starts_in_the_body)
{
    double bound = proved(FIRE "'P(x > 2)' --json", "bound");
    cr_expect(bound > 0.4167 && bound < 0.46, "%g", bound);
    cr_expect_gt(proved(FIRE "'E[min(x, 10)]' --json", "bound"), 2.677);
    cr_expect_gt(proved(RETURNS "'P(abs(x) > 0.03)' --json", "bound"), 0.0232);
    cli_expect(folder, RETURNS "'P(abs(x) > 0.03)'", 0, "on (-inf, inf)", "");
    cli_expect(folder, RETURNS "'P(abs(x) > 0.03)' --lower", 2, "", "both tails");
    cli_expect(folder, FIRE "'P(x > 2)' --threshold 5", 0, "from the tail alone", "only the tail");
}

Test(cli_bound, mirrors_a_lower_tail)
{
    static const char *const pairs[][2] = {{"'VaR(0.995)'", "'VaR(0.005)'"},
                                           {"'ES(0.99)' --index 1.5", "'ES(0.01)' --index 1.5"}};
    cli_expect(folder, "sed '2,$s/,/,-/' danish-fire.csv > minus.csv", 0, "", "");
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        char *upper = memory_format(FIRE "%s --json", pairs[i][0]);
        char *lower = memory_format("tailgen bound minus.csv %s --lower --json", pairs[i][1]);
        expect_same(proved(upper, "bound"), -proved(lower, "bound"));
        expect_same(proved(upper, "sample_estimate"), -proved(lower, "sample_estimate"));
        free(upper);
        free(lower);
    }
    scratch_write(folder, "up.tail",
                  "const a = quantile(0.9)\ntail x >= a\nshape convex\nmaximize P(x > 60)\n"
                  "band from data\nE[log(x/a)] from data\nf(a) from data\nf'(a) from data\n");
    scratch_write(folder, "down.tail",
                  "const a = quantile(0.1)\ntail x <= a\nshape convex\nmaximize P(x < -60)\n"
                  "band from data\nE[log(x/a)] from data\nf(a) from data\nf'(a) from data\n");
    expect_same(proved("tailgen solve up.tail --data danish-fire.csv --json", "bound"),
                proved("tailgen solve down.tail --data minus.csv --json --report r.html", "bound"));
    cli_expect(folder, "grep -c 'Pareto fit (no bound)\\|>band<' r.html", 0, "2\n", "");
}

#define ON_RETURNS "' | tailgen solve - --json --data made-up-returns.csv"

/* The returns' own law has P(|x| > 0.03) = 0.020, a mode at 0.0003 and a 1% ES of -0.0415. */
Test(cli_bound, takes_both_tails_of_a_support)
{
    double both = proved("printf 'support (-inf, inf)\\nshape unimodal at 0.0003\\n"
                         "maximize P(abs(x) > 0.03)\\nband from data\\nE[x] from data" ON_RETURNS,
                         "bound");
    cr_expect(both > 0.02 && both < 0.05, "%g", both);
    double shortfall = proved("printf 'support (-inf, inf)\\nindex >= 3 beyond -0.03\\n"
                              "minimize ES(0.01)\\nband from data" ON_RETURNS,
                              "bound");
    cr_expect(shortfall < -0.0415 && shortfall > -0.08, "%g", shortfall);
    cli_expect(folder,
               "printf 'support (-inf, inf)\\nminimize ES(0.01)\\nband from data" ON_RETURNS, 1,
               "\"sample_estimate\": -0.04196", "beyond the smallest");
    cli_expect(folder,
               "printf 'support (-inf, inf)\\nshape unimodal at 0.02\\nmaximize VaR(0.99)\\n"
               "band from data" ON_RETURNS " | grep -c contradict",
               0, "1\n", "contradict the shape");
    cli_expect(folder, "printf 'support [0, 1]\\nmaximize E[x]\\nband from data" ON_RETURNS, 2, "",
               "-0.08942 lies outside the support");
    expect_same(proved("printf 'support [1, inf)\\nshape decreasing\\nmaximize VaR(0.995)\\n"
                       "band from data' | tailgen solve - --json --data danish-fire.csv",
                       "bound"),
                proved(FIRE "'VaR(0.995)' --json", "bound"));
}

Test(cli_bound, asks_which_tail_is_meant)
{
    cli_expect(folder, RETURNS "'VaR(0.99)'", 0, "upper bound", "look like signed returns");
    cli_expect(folder, RETURNS "'VaR(0.05)'", 0, "upper bound", "meant for the lower tail");
    cli_expect(folder, RETURNS "'VaR(0.95)' --lower", 0, "lower bound", "meant for the upper tail");
    cli_expect(folder, RETURNS "'VaR(0.01)' --lower", 0, "lower bound  -0.036", "");
    cli_expect(folder, RETURNS "'P(x < -0.2)'", 2, "", "about the lower tail; give --lower");
    cli_expect(folder, "tailgen diagnose made-up-returns.csv -o r.html", 0, "Wrote", "--lower");
}

Test(cli_bound, refuses_bad_words_and_harms_no_file)
{
    cli_expect(folder, FIRE, 2, "", "needs a quantity");
    cli_expect(folder, "tailgen bound 'VaR(0.9)' danish-fire.csv", 2, "", "after the data file");
    cli_expect(folder, FIRE "'VaR(0,99)'", 2, "", "decimal comma");
    cli_expect(folder, FIRE "'VaR(0.99)\nP(x > 9) = 0'", 2, "", "new line");
    cli_expect(folder, FIRE "'VaR(0.99)' --shape round", 2, "", "convex");
    cli_expect(folder, FIRE "'VaR(0.99)' --confidence 95", 2, "", "between 0 and 1");
    cli_expect(folder, FIRE "'VaR(0.99)' --index -1", 2, "", "positive");
    cli_expect(folder, FIRE "'VaR(0.99)' --problem danish-fire.csv", 2, "", "an input");
    cli_expect(folder, FIRE "'VaR(0.99)' --problem markov.tail; grep -c mean markov.tail", 0, "2\n",
               "markov.tail");
    cli_expect(folder, "seq 3 | tailgen bound - 'P(x > 2)'", 0, "upper bound  1", NULL);
    cli_expect(folder, "echo 5 | tailgen bound - 'VaR(0.9)'", 1, "1 observation ", "needs about");
}

Test(cli_bound, diagnose_heeds_its_own_warnings)
{
    cli_expect(folder, PARETO("if (i % 100 == 0) x = 9999") " > filled.csv", 0, "", "");
    cli_expect(folder, "tailgen diagnose filled.csv -o f.html", 0, "Wrote", "--missing=9999");
    cli_expect(folder, "grep -c 'level = 55$\\|^band from data\\|>Hill plot<' f.html", 0, "3\n",
               "");
    cli_expect(
        folder,
        "eval \"$(sed -n 's/&quot;/\"/g; s|<pre id=\"bound\">\\(.*\\)</pre>|\\1|p' f.html)\"", 0,
        "2970 observations", "");
}
