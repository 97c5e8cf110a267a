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

static void print_assumptions(FILE *out, const calibration *c)
{
    const band *b = &c->band;
    char *shape = calibration_shape_name(c->order == 2 ? 1 : c->order, c->negated);
    if (c->has_mode)
        fprintf(out, "; that the law is unimodal at %.10g", c->threshold);
    else if (c->order > 0)
        fprintf(out, "; that the density %sis %s%s%s", c->is_whole ? "" : "in the tail ",
                c->order > 2 ? "of the shape " : "", shape, c->order == 2 ? " and convex" : "");
    free(shape);
    if (c->index > 0)
        fprintf(out, "; that the tail index is at least %.10g beyond %.10g", c->index,
                c->index_from);
    if (c->band_label && b->step > 0 && c->order > 0)
        fprintf(out,
                "; that the observations are rounded to the nearest %.6g (for exact counts, "
                "assume no shape)",
                b->step);
    if (uses(c, METHOD_NORMAL))
        fputs("; that each averaged function has a finite variance", out);
    if (uses(c, METHOD_KERNEL))
        fputs("; that the density is smooth where it is estimated", out);
}

static const char *what_holds(const calibration *c)
{
    if (c->interval_count == 0)
        return "the band holds";
    if (c->band_label)
        return c->interval_count > 1 ? "the band and these intervals hold at once"
                                     : "the band and this interval hold at once";
    return c->interval_count > 1 ? "all these intervals hold at once" : "this interval holds";
}

char *calibration_statement(const calibration *c)
{
    if (c->interval_count == 0 && !c->band_label)
        return NULL;
    /* The band holds wherever the threshold is put, but an interval is for a fixed one. */
    bool approximate = uses(c, METHOD_NORMAL) || uses(c, METHOD_KERNEL) ||
                       (c->quantile_count && c->interval_count);
    builder text;
    FILE *out = builder_open(&text);
    fprintf(out,
            "With %s %.10g%% confidence %s, and then the bound holds for the true distribution%s. "
            "This assumes that the observations are independent draws from it",
            approximate ? "about" : "at least", 100 * c->confidence, what_holds(c),
            c->interval_count ? " (Theorem 1 of Mottet and Lam)" : "");
    print_assumptions(out, c);
    fprintf(out, "%s. A proof is about the %s, not the data.",
            c->has_other_constraints || c->interval_count
                ? "; and that any other constraint is true"
                : "",
            c->interval_count ? "intervals" : "band");
    return builder_close(&text);
}

static void print_band(FILE *out, const band *b)
{
    fprintf(out, "%d upper", b->upper_count);
    if (b->request.two_sided)
        fprintf(out, " and %d lower", b->count - b->upper_count);
    fprintf(out, " limit%s on P(x %c t)", b->count == 1 ? "" : "s", b->negated ? '<' : '>');
    double sign = b->negated ? -1 : 1;
    const band_row *first = b->rows, *last = b->rows + (b->upper_count ? b->upper_count - 1 : 0);
    if (b->upper_count > 1)
        fprintf(out, ", from %.3g at t = %.6g to %.3g at t = %.6g", first->limit,
                sign * first->point + 0.0, last->limit, sign * last->point + 0.0);
    if (b->cap_count)
        fprintf(out, "; the %zu observations at the cap count as \"at %s\"", b->cap_count,
                b->negated ? "most" : "least");
}

char *calibration_describe_band(const calibration *c)
{
    if (c->band.count == 0)
        return memory_string("no limits, since the observations do not reach into the tail");
    builder text;
    FILE *out = builder_open(&text);
    print_band(out, &c->band);
    if (c->opposite.count) {
        fputs("; and ", out);
        print_band(out, &c->opposite);
    }
    return builder_close(&text);
}

char *calibration_contradiction(const calibration *c)
{
    if (!c->contradiction)
        return NULL;
    return memory_format("%s, so the bound may be wrong; %s", c->contradiction,
                         c->index_is_contradicted
                             ? "assume a lower index, or only further out"
                             : "assume a weaker shape, or move the threshold past there");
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
    if (!c->is_whole)
        fprintf(out, "  %zu exceedance%s of the threshold %.15g\n", c->exceedances,
                c->exceedances == 1 ? "" : "s", c->negated ? 0 - c->threshold : c->threshold);
    if (c->band_label) {
        char *limits = calibration_describe_band(c);
        fprintf(out, "  %s: %s\n", c->band_label, limits);
        free(limits);
    }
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
    char *against = calibration_contradiction(c);
    if (against)
        fprintf(out, "%s:%d:%d: warning: %s\n", path, c->band_at.line, c->band_at.column, against);
    free(against);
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

static void add_rows_json(json_t *rows, const band *b)
{
    for (const band_row *r = b->rows; r < b->rows + b->count; r++)
        json_array_append_new(
            rows, json_pack("{ss sI sf ss sf}", "tail", b->negated ? "lower" : "upper", "rank",
                            (json_int_t)r->rank, "point", b->negated ? 0 - r->point : r->point,
                            "side", r->is_upper ? "upper" : "lower", "limit", r->limit));
}

static json_t *band_json(const calibration *c)
{
    const band *b = &c->band;
    json_t *rows = json_array();
    add_rows_json(rows, b);
    add_rows_json(rows, &c->opposite);
    return json_pack("{ss sf sb so sI ss?}", "label", c->band_label, "eta", b->eta, "two_sided",
                     b->request.two_sided, "rows", rows, "capped",
                     (json_int_t)b->cap_count + (json_int_t)c->opposite.cap_count, "contradiction",
                     c->contradiction);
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
        c->negated ? 0 - c->threshold : c->threshold, "confidence", c->confidence, "seed",
        json_sprintf("%llu", (unsigned long long)c->seed), "intervals", intervals, "quantiles",
        quantiles, "depends_on", dependencies, "fixed", c->fixed, "statement", statement);
    if (c->band_label)
        json_object_set_new(object, "band", band_json(c));
    free(statement);
    return object;
}
