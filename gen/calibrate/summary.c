#include "calibrate/summary.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { LINE_WIDTH = 96, WIDEST_COLUMN = 40 };

static bool uses(const calibration *c, estimate_method method)
{
    for (int i = 0; i < c->interval_count; i++)
        if (c->intervals[i].estimate.method == method)
            return true;
    return false;
}

static void print_shape(FILE *out, int order)
{
    if (order == 0)
        return;
    fputs("; that the density in the tail is ", out);
    if (order <= 2)
        fputs(order == 1 ? "decreasing" : "decreasing and convex", out);
    else
        fprintf(out, "of the shape monotone %d", order);
}

char *calibration_statement(const calibration *c)
{
    if (c->interval_count == 0)
        return NULL;
    bool approximate = uses(c, METHOD_NORMAL) || uses(c, METHOD_KERNEL) || c->quantile_count;
    builder text;
    FILE *out = builder_open(&text);
    fprintf(out,
            "With %s %.10g%% confidence %s, and then the bound holds for the true distribution "
            "(Theorem 1 of Mottet and Lam). This assumes that the observations are independent "
            "draws from it",
            approximate ? "about" : "at least", 100 * c->confidence,
            c->interval_count > 1 ? "all these intervals hold at once" : "this interval holds");
    print_shape(out, c->order);
    if (uses(c, METHOD_NORMAL))
        fputs("; that each averaged function has a finite variance", out);
    if (uses(c, METHOD_KERNEL))
        fputs("; that the density is smooth where it is estimated", out);
    fputs("; and that any other constraint is true. A proof is about the intervals, not the data.",
          out);
    return builder_close(&text);
}

static void print_wrapped(FILE *out, const char *text)
{
    for (size_t column = 0; *text;) {
        size_t word = strcspn(text, " ");
        if (column) {
            bool fits = column + 1 + word <= LINE_WIDTH;
            fputc(fits ? ' ' : '\n', out);
            column = fits ? column + 1 : 0;
        }
        column += fwrite(text, 1, word, out);
        text += word + (text[word] != 0);
    }
    fputc('\n', out);
}

static int widen(int width, const char *text)
{
    size_t length = strlen(text);
    return length > (size_t)width && length <= WIDEST_COLUMN ? (int)length : width;
}

static void print_intervals(FILE *out, const calibration *c)
{
    int label = 0;
    int low = 0;
    int middle = 0;
    int high = 0;
    for (int i = 0; i < c->interval_count; i++) {
        label = widen(label, c->intervals[i].label);
        low = widen(low, c->intervals[i].low);
        middle = widen(middle, c->intervals[i].quantity);
        high = widen(high, c->intervals[i].high);
    }
    for (int i = 0; i < c->interval_count; i++) {
        const calibrated_interval *k = &c->intervals[i];
        fprintf(out, "  %-*s  %*s <= %-*s <= %-*s  estimate %.4g (%s)\n", label, k->label, low,
                k->low, middle, k->quantity, high, k->high, k->estimate.interval.estimate,
                estimate_method_name(k->estimate.method));
    }
}

void calibration_print(FILE *out, const calibration *c)
{
    fprintf(out, "Data: %s\n", c->source);
    for (int i = 0; i < c->quantile_count; i++)
        fprintf(out, "  quantile(%.10g) = %s\n", c->quantiles[i].level, c->quantiles[i].value);
    fprintf(out, "  %zu exceedance%s of the threshold %.15g\n", c->exceedances,
            c->exceedances == 1 ? "" : "s", c->threshold);
    print_intervals(out, c);
    char *statement = calibration_statement(c);
    if (statement)
        print_wrapped(out, statement);
    free(statement);
    for (int i = 0; c->fixed && i < c->dependency_count; i++)
        fprintf(out, "The estimates depend on the param %s, so it is now fixed as a const.\n",
                c->dependencies[i]);
}

void calibration_print_warnings(FILE *out, const calibration *c, const char *path)
{
    for (int i = 0; i < c->interval_count; i++) {
        const calibrated_interval *k = &c->intervals[i];
        if (k->estimate.warning)
            fprintf(out, "%s:%d:%d: warning: %s: %s\n", path, k->at.line, k->at.column, k->quantity,
                    k->estimate.warning);
    }
}

static json_t *interval_json(const calibrated_interval *k)
{
    const estimate *e = &k->estimate;
    json_t *object =
        json_pack("{ss ss sf sf sf ss sI ss?}", "label", k->label, "quantity", k->quantity, "low",
                  strtod(k->low, NULL), "high", strtod(k->high, NULL), "estimate",
                  e->interval.estimate, "method", estimate_method_name(e->method), "support",
                  (json_int_t)e->support, "warning", e->warning);
    if (e->method == METHOD_KERNEL)
        json_object_set_new(object, "bandwidth", json_real(e->bandwidth));
    return object;
}

json_t *calibration_json(const calibration *c)
{
    json_t *intervals = json_array();
    json_t *quantiles = json_array();
    json_t *dependencies = json_array();
    for (int i = 0; i < c->interval_count; i++)
        json_array_append_new(intervals, interval_json(&c->intervals[i]));
    for (int i = 0; i < c->quantile_count; i++)
        json_array_append_new(quantiles, json_pack("{sf sf}", "level", c->quantiles[i].level,
                                                   "value", strtod(c->quantiles[i].value, NULL)));
    for (int i = 0; i < c->dependency_count; i++)
        json_array_append_new(dependencies, json_string(c->dependencies[i]));
    char *statement = calibration_statement(c);
    json_t *object = json_pack(
        "{so? sI sI sf sf so so so so sb ss?}", "source", json_string(c->source), "observations",
        (json_int_t)c->observations, "exceedances", (json_int_t)c->exceedances, "threshold",
        c->threshold, "confidence", c->confidence, "seed",
        json_sprintf("%llu", (unsigned long long)c->seed), "intervals", intervals, "quantiles",
        quantiles, "depends_on", dependencies, "fixed", c->fixed, "statement", statement);
    free(statement);
    return object;
}
