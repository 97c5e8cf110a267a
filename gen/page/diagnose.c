#include "page/diagnose.h"

#include "advise/advice.h"
#include "base/memory.h"
#include "calibrate/calibrate.h"
#include "calibrate/tail_fit.h"
#include "page/html.h"
#include "page/sample_plots.h"
#include "page/tail_plots.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_TO_PLOT_MOMENTS = 20, FEWEST_TO_JUDGE_MOMENTS = 100 };

static void write_overview(FILE *out, const sample *s)
{
    static const char *const names[] = {"least", "25%", "median", "75%", "90%", "99%", "largest"};
    static const double levels[] = {0, 0.25, 0.5, 0.75, 0.9, 0.99, 1};
    enum { COUNT = sizeof levels / sizeof *levels };
    char *source = sample_describe(s);
    html_element(out, "p", "%s", source);
    free(source);
    fputs("<table>\n<tr>", out);
    for (int i = 0; i < COUNT; i++)
        html_element(out, "th", "%s", names[i]);
    fputs("</tr>\n<tr>", out);
    for (int i = 0; i < COUNT; i++)
        html_element(out, "td", "%.6g", sample_written_quantile(s, levels[i]));
    fputs("</tr>\n</table>\n", out);
}

static void write_flaws(FILE *out, const sample *s, const flaws *f)
{
    flaw_warnings warnings = flaws_describe(f, s);
    for (int i = 0; i < warnings.count; i++)
        html_element(out, "p class=\"warning\"", "Warning: %s.", warnings.items[i]);
    flaw_warnings_clear(&warnings);
    const char *doubt = flaws_sign_doubt(s);
    if (doubt)
        html_element(out, "p class=\"warning\"",
                     "These look like %s. This page is about their upper tail, so if the losses "
                     "are the low values, give --lower.",
                     doubt);
}

/* Returns the least order of a moment that may be infinite, or 0. */
static int write_moments(FILE *out, const sample *s, uint64_t seed)
{
    if (s->count < FEWEST_TO_PLOT_MOMENTS) {
        html_element(out, "p class=\"warning\"", "There are too few observations to tell.");
        return 0;
    }
    double ratios[PLOTTED_MOMENTS];
    sample_plot_maximum_to_sum(out, s, seed, ratios);
    int doubtful = 0;
    while (doubtful < PLOTTED_MOMENTS && ratios[doubtful] <= 0.2)
        doubtful++;
    html_element(out, "p", "The ratios end at %.2g, %.2g, %.2g and %.2g.", ratios[0], ratios[1],
                 ratios[2], ratios[3]);
    if (s->count < FEWEST_TO_JUDGE_MOMENTS) {
        html_element(out, "p class=\"warning\"", "The sample is too small to judge by them.");
        return 0;
    }
    if (doubtful == PLOTTED_MOMENTS)
        return 0;
    html_element(out, "p class=\"warning\"",
                 "Moments of order %d and up may be infinite. An interval for E[(x - a)^k] needs "
                 "the moment of order 2k; without it, the interval tends to be too low. The band "
                 "needs no moment.",
                 doubtful + 1);
    return doubtful + 1;
}

static void write_plots(FILE *out, const sample *s, double threshold, uint64_t seed)
{
    flaws f = flaws_find(s);
    html_element(out, "h2", "The sample");
    sample_plot_distribution(out, s, threshold);
    html_element(out, "h2", "What the data say about the tail");
    tail_plot_band(out, s, threshold);
    html_element(out, "h2", "The shape of the density");
    sample_plot_density(out, s, threshold, seed);
    html_element(out, "h2", "How heavy the tail is");
    sample_plot_mean_excess(out, s, threshold);
    tail_plot_hill(out, s, &f);
    char *hint = hill_describe(hill_hint(s, &f));
    if (hint)
        html_element(out, "p class=\"note\"", "%s", hint);
    free(hint);
}

static void write_shell_word(FILE *out, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./";
    if (*word && strspn(word, plain) == strlen(word)) {
        fputs(word, out);
        return;
    }
    fputc('\'', out);
    for (; *word; word++) {
        if (*word == '\'')
            fputs("'\\'", out);
        fputc(*word, out);
    }
    fputc('\'', out);
}

static void write_option(FILE *out, const char *name, const char *value)
{
    if (!value)
        return;
    fprintf(out, " %s%c", name, *value == '-' ? '=' : ' ');
    write_shell_word(out, value);
}

/* The data file and the options that read it as this page has. */
static char *reading_words(const char *path, sample_options options, const sample *s,
                           const filler_list *fillers)
{
    builder words;
    FILE *out = builder_open(&words);
    write_shell_word(out, path);
    write_option(out, "--column", options.column);
    write_option(out, "--counts", options.counts);
    for (int i = 0; i < options.missing_count; i++)
        write_option(out, "--missing", options.missing[i]);
    for (int i = 0; i < fillers->count; i++)
        fprintf(out, " --missing=%.15g", sample_as_written(s, fillers->items[i].value));
    if (options.mark != DECIMAL_UNKNOWN)
        write_option(out, "--decimal", options.mark == DECIMAL_COMMA ? "comma" : "point");
    return builder_close(&words);
}

/* Offers the furthest of a few round levels that the band can reach. */
static void write_bound_command(FILE *out, const sample *s, const advice *a, const char *reading)
{
    static const double chances[] = {0.0001, 0.001, 0.005, 0.01, 0.05, 0.1};
    band b;
    band_make(&b, s, (band_request){.alpha = 0.05, .threshold = a->threshold});
    char *shape = calibration_shape_name(a->order, s->negated);
    for (size_t i = 0; i < sizeof chances / sizeof *chances; i++)
        if (chances[i] > band_last_limit(&b)) {
            html_element(out, "p", "For a quantile, one command is enough:");
            html_element(out, "pre id=\"bound\"",
                         "tailgen bound %s \"VaR(%g)\" --shape %s --threshold=%.15g%s", reading,
                         s->negated ? chances[i] : 1 - chances[i], shape,
                         sample_as_written(s, a->threshold), s->negated ? " --lower" : "");
            break;
        }
    free(shape);
}

static void write_advice(FILE *out, const sample *s, const advice *a, const char *reading)
{
    char *shape = calibration_shape_name(a->order, s->negated);
    html_element(out, "h2", "Suggestion: threshold %.15g, shape %s",
                 sample_as_written(s, a->threshold), shape);
    free(shape);
    html_element(out, "p", "%s", a->reason);
    if (a->order > 0)
        html_element(out, "p class=\"note\"",
                     "No sample can show that a shape holds beyond its last value: that remains "
                     "your assumption. A weaker shape gives a looser and safer bound.");
    if (flaws_find(s).clustering.found)
        html_element(out, "p class=\"warning\"",
                     "The band needs independent observations, and these come in clusters. Keep "
                     "one value for each event before you go on.");
    write_bound_command(out, s, a, reading);
    html_element(out, "p", "For a problem of your own, save this as start.tail:");
    html_element(out, "pre id=\"problem\"", "%s", a->problem);
    html_element(out, "p", "Then run:");
    html_element(out, "pre", "tailgen solve start.tail --data %s", reading);
}

static void write_findings(FILE *out, const sample *s, const char *reading, uint64_t seed)
{
    bool varies = s->values[0] < s->values[s->count - 1];
    builder section;
    FILE *moments = builder_open(&section);
    advice a;
    advice_make(&a, s, varies ? write_moments(moments, s, seed) : 0, seed);
    char *about_moments = builder_close(&section);
    if (varies) {
        write_plots(out, s, a.threshold, seed);
        html_element(out, "h2", "Which moments are finite");
        fputs(about_moments, out);
    } else {
        html_element(out, "p class=\"warning\"",
                     "Every observation is %.15g, so there is no tail to plot. Is this the right "
                     "column?",
                     sample_as_written(s, s->values[0]));
    }
    write_advice(out, s, &a, reading);
    free(about_moments);
    advice_clear(&a);
}

char *diagnose_page(const sample *s, const char *path, sample_options options, uint64_t seed)
{
    const char *slash = strrchr(path, '/');
    char *title =
        memory_format("The %stail of %s", s->negated ? "lower " : "", slash ? slash + 1 : path);
    builder page;
    FILE *out = builder_open(&page);
    html_begin(out, title);
    flaws found = flaws_find(s);
    write_overview(out, s);
    write_flaws(out, s, &found);
    sample clean = {0};
    if (found.fillers.count) {
        html_element(out, "p", "The rest of this page leaves out what looks like a filler.");
        ties_copy_without(&clean, s, &found.fillers);
    }
    char *reading = reading_words(path, options, s, &found.fillers);
    write_findings(out, found.fillers.count ? &clean : s, reading, seed);
    html_end(out);
    free(reading);
    free(title);
    sample_clear(&clean);
    return builder_close(&page);
}
