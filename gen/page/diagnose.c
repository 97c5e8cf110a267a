#include "page/diagnose.h"

#include "base/memory.h"
#include "calibrate/advice.h"
#include "page/html.h"
#include "page/sample_plots.h"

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
        html_element(out, "td", "%.6g", sample_quantile(s, levels[i]));
    fputs("</tr>\n</table>\n", out);
    if (sample_quantile(s, 0.9) < 0)
        html_element(out, "p class=\"warning\"",
                     "Most values are negative. This page is about the upper tail, so if losses "
                     "are written as negative numbers, change their sign first.");
}

static void write_moments(FILE *out, const sample *s, uint64_t seed)
{
    if (s->count < FEWEST_TO_PLOT_MOMENTS) {
        html_element(out, "p class=\"warning\"", "There are too few observations to tell.");
        return;
    }
    double ratios[PLOTTED_MOMENTS];
    sample_plot_maximum_to_sum(out, s, seed, ratios);
    int doubtful = 0;
    while (doubtful < PLOTTED_MOMENTS && ratios[doubtful] <= 0.2)
        doubtful++;
    html_element(out, "p", "The ratios end at %.2g, %.2g, %.2g and %.2g.", ratios[0], ratios[1],
                 ratios[2], ratios[3]);
    if (s->count < FEWEST_TO_JUDGE_MOMENTS)
        html_element(out, "p class=\"warning\"", "The sample is too small to judge by them.");
    else if (doubtful < PLOTTED_MOMENTS)
        html_element(out, "p class=\"warning\"",
                     "Moments of order %d and up may be infinite. An interval for E[(x - a)^k] "
                     "needs the moment of order 2k; without it, the interval tends to be too low.",
                     doubtful + 1);
}

static void write_plots(FILE *out, const sample *s, double threshold, uint64_t seed)
{
    if (s->values[0] == s->values[s->count - 1]) {
        html_element(out, "p class=\"warning\"",
                     "Every observation is %.15g, so there is no tail to plot. Is this the right "
                     "column?",
                     s->values[0]);
        return;
    }
    html_element(out, "h2", "The sample");
    sample_plot_distribution(out, s, threshold);
    html_element(out, "h2", "The shape of the density");
    sample_plot_density(out, s, threshold, seed);
    html_element(out, "h2", "How heavy the tail is");
    sample_plot_mean_excess(out, s, threshold);
    html_element(out, "h2", "Which moments are finite");
    write_moments(out, s, seed);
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

static char *solve_command(const char *path, sample_options options)
{
    builder command;
    FILE *out = builder_open(&command);
    fputs("tailgen solve start.tail --data ", out);
    write_shell_word(out, path);
    if (options.column) {
        fputs(" --column ", out);
        write_shell_word(out, options.column);
    }
    if (options.mark != DECIMAL_UNKNOWN)
        fprintf(out, " --decimal %s", options.mark == DECIMAL_COMMA ? "comma" : "point");
    return builder_close(&command);
}

static void write_advice(FILE *out, const advice *a, const char *path, sample_options options)
{
    html_element(out, "h2", "Suggestion: threshold %.15g, shape %s", a->threshold,
                 advice_shape_name(a->order));
    html_element(out, "p", "%s", a->reason);
    if (a->order > 0)
        html_element(out, "p class=\"note\"",
                     "No sample can show that a shape holds beyond its largest value: that remains "
                     "your assumption. A weaker shape gives a higher and safer bound.");
    html_element(out, "p", "Save this problem as start.tail:");
    html_element(out, "pre id=\"problem\"", "%s", a->problem);
    html_element(out, "p", "Then run:");
    char *command = solve_command(path, options);
    html_element(out, "pre", "%s", command);
    free(command);
}

char *diagnose_page(const sample *s, const char *path, sample_options options, uint64_t seed)
{
    advice a;
    advice_make(&a, s, seed);
    const char *slash = strrchr(path, '/');
    char *title = memory_format("The tail of %s", slash ? slash + 1 : path);
    builder page;
    FILE *out = builder_open(&page);
    html_begin(out, title);
    write_overview(out, s);
    write_plots(out, s, a.threshold, seed);
    write_advice(out, &a, path, options);
    html_end(out);
    free(title);
    advice_clear(&a);
    return builder_close(&page);
}
