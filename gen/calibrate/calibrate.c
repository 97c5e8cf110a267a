#include "calibrate/calibrate.h"

#include "algebra/print.h"
#include "base/digits.h"
#include "base/memory.h"
#include "calibrate/band_sides.h"
#include "calibrate/formula.h"
#include "calibrate/rewrite.h"
#include "read/infinity.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Two passes: the quantiles go first, and the text is read again for the intervals. */
typedef struct {
    calibration *result;
    const problem *problem; /* of the current pass; both have the same params */
    const sample *sample;
    calibration_options options;
    expr_pool pool;
    const expr **current; /* each param's value, once it is needed */
    bool *used;
    bool band_has_two_sides, band_has_two_tails;
    failure *f;
} calibrator;

static const expr *resolve(calibrator *c, const expr *e);

static const expr *param_value(calibrator *c, int index)
{
    if (!c->current[index]) {
        const expr *given = c->options.values ? c->options.values[index] : NULL;
        c->current[index] = resolve(c, given ? given : c->problem->params[index].value);
    }
    return c->current[index];
}

static char *quantile_text(calibrator *c, const expr *level_expr, place at, double *level)
{
    *level = formula_constant(resolve(c, level_expr));
    if (*level >= 0 && *level <= 1)
        return digits_exact(sample_written_quantile(c->sample, *level));
    fail(c->f, at, "the level of a quantile lies between 0 and 1, and this is %g", *level);
    return memory_string("0");
}

/* Puts in the values of the params and the quantiles. */
static const expr *resolve(calibrator *c, const expr *e)
{
    if (e->kind == EXPR_PARAM)
        return param_value(c, e->index);
    if (e->kind == EXPR_QUANTILE) {
        double level;
        char *text = quantile_text(c, e->left, e->at, &level);
        const expr *value = problem_parse_number(&c->pool, text, c->f);
        free(text);
        return value ? value : expr_integer(&c->pool, 0);
    }
    if (!e->left)
        return e;
    const expr *left = resolve(c, e->left);
    const expr *right = e->right ? resolve(c, e->right) : NULL;
    if (left == e->left && right == e->right)
        return e;
    c->pool.at = e->at;
    return expr_apply(&c->pool, e->kind, left, right);
}

static void mark_params(calibrator *c, const expr *e)
{
    if (!e || !e->has_param)
        return;
    if (e->kind == EXPR_PARAM)
        c->used[e->index] = true;
    mark_params(c, e->left);
    mark_params(c, e->right);
}

/* Resolves an expression on which the new text depends. */
static const expr *depend_on(calibrator *c, const expr *e)
{
    mark_params(c, e);
    const expr *resolved = resolve(c, e);
    if (c->pool.failure.failed)
        fail(c->f, c->pool.failure.at, "%s", c->pool.failure.message);
    return resolved;
}

static void note_quantile(calibration *result, double level, const char *value)
{
    for (int i = 0; i < result->quantile_count; i++)
        if (result->quantiles[i].level == level)
            return;
    calibrated_quantile q = {level, memory_string(value)};
    APPEND(result->quantiles, result->quantile_count, q);
}

static char *replace_quantiles(calibrator *c)
{
    const problem *p = c->problem;
    rewrite edits = {0};
    for (int i = 0; i < p->quantile_count && !c->f->failed; i++) {
        const quantile_use *use = &p->quantiles[i];
        double level;
        char *value = quantile_text(c, depend_on(c, use->level), use->at, &level);
        note_quantile(c->result, level, value);
        rewrite_add(&edits, use->span, memory_format(*value == '-' ? "(%s)" : "%s", value));
        free(value);
    }
    return rewrite_finish(&edits, p->text);
}

static char *choose_label(const problem *p, const constraint *k, int *serial)
{
    if (k->labelled)
        return memory_string(k->label);
    for (;;) {
        char *label = memory_format("data%d", ++*serial);
        if (!strstr(p->text, label))
            return label;
        free(label);
    }
}

/* Enough digits that rounding adds at most about a thousandth to the width. */
static int digits_for(interval i)
{
    double size = fmax(fabs(i.low), fabs(i.high));
    return (int)fmin(17, fmax(5, 4 + ceil(log10(size / (i.high - i.low)))));
}

static bool add_interval(calibrator *c, estimator *e, const constraint *k, int *serial)
{
    calibrated_interval i = {.at = k->at};
    const expr *argument = depend_on(c, k->quantity.argument);
    if (c->sample->negated)
        argument =
            k->quantity.kind == QUANTITY_DENSITY
                ? expr_neg(&c->pool, argument)
                : expr_substitute(&c->pool, argument, expr_neg(&c->pool, expr_x(&c->pool)), NULL);
    if (c->f->failed || !estimate_quantity(&i.estimate, e, &k->quantity, argument, c->f))
        return false;
    interval bounds = i.estimate.interval;
    i.label = choose_label(c->problem, k, serial);
    i.quantity = memory_string(k->quantity.text);
    i.low = digits_rounded(bounds.low, digits_for(bounds), -1);
    i.high = digits_rounded(bounds.high, digits_for(bounds), 1);
    APPEND(c->result->intervals, c->result->interval_count, i);
    return true;
}

/* From where the sample counts. */
static double tail_start(const calibrator *c)
{
    return c->problem->direction == 0 ? -INFINITY : c->result->threshold;
}

static void add_band(calibrator *c, double alpha, rewrite *edits)
{
    const band_statement *statement = &c->problem->band;
    calibration *result = c->result;
    band_request request = {alpha / (1 + c->band_has_two_tails), tail_start(c),
                            c->band_has_two_sides};
    band_make(&result->band, c->sample, request);
    if (c->band_has_two_tails) {
        sample mirrored;
        sample_copy_facing(&mirrored, c->sample, !c->sample->negated);
        request.threshold = -INFINITY;
        band_make(&result->opposite, &mirrored, request);
        sample_clear(&mirrored);
    }
    result->band_label = memory_string(statement->label);
    result->band_at = statement->at;
    rewrite_add(edits, statement->span, memory_string("# band from data: its rows are at the end"));
}

static void note_index(calibrator *c)
{
    const index_statement *index = &c->problem->index;
    calibration *result = c->result;
    if (!index->alpha)
        return;
    result->index = formula_constant(resolve(c, index->alpha));
    double beyond = index->beyond ? formula_constant(resolve(c, index->beyond)) : NAN;
    double start = fmax(sample_as_written(c->sample, beyond), result->threshold);
    result->index_from =
        result->is_whole && index->beyond ? beyond : sample_as_written(c->sample, start);
}

static bool check_support(calibrator *c)
{
    for (int end = 0; end < 2; end++) {
        const expr *at = c->problem->ends[end].at ? resolve(c, c->problem->ends[end].at) : NULL;
        double x = sample_written_quantile(c->sample, end);
        if (at && !infinity_sign(at) && (end ? x > formula_constant(at) : x < formula_constant(at)))
            return fail(c->f, c->problem->threshold_at,
                        "the observation %.15g lies outside the support", x);
    }
    return true;
}

static bool estimate_intervals(calibrator *c, rewrite *edits)
{
    const problem *p = c->problem;
    calibration *result = c->result;
    int count = p->band.label != NULL;
    for (int i = 0; i < p->constraint_count; i++)
        count += p->constraints[i].from_data;
    if (p->is_whole && !check_support(c))
        return false;
    const expr *(*value_of)(calibrator *, const expr *) = count ? depend_on : resolve;
    result->threshold = sample_as_written(c->sample, formula_constant(value_of(c, p->threshold)));
    if (!isfinite(result->threshold))
        return fail(c->f, p->threshold_at, "the threshold is not a finite number");
    result->exceedances = c->sample->count - sample_count_below(c->sample, tail_start(c));
    result->confidence = p->confidence ? formula_constant(value_of(c, p->confidence)) : 0.95;
    if (p->confidence && !(result->confidence > 0 && result->confidence < 1))
        return fail(c->f, p->confidence->at,
                    "the confidence lies strictly between 0 and 1, as in 0.95");
    /* Bonferroni: the chances of a miss add up to 1 - confidence. */
    double alpha = (1 - result->confidence) / fmax(count, 1);
    if (p->band.label)
        add_band(c, alpha, edits);
    int serial = 0;
    flaws found = count > (p->band.label != NULL) ? flaws_find(c->sample) : (flaws){0};
    for (int i = 0; i < p->constraint_count; i++) {
        const constraint *k = &p->constraints[i];
        if (!k->from_data)
            continue;
        estimator e = {.sample = c->sample,
                       .threshold = tail_start(c),
                       .alpha = alpha,
                       .flaws = &found,
                       .source = {c->options.seed}};
        if (!add_interval(c, &e, k, &serial))
            return false;
        const char *label = result->intervals[result->interval_count - 1].label;
        rewrite_add(
            edits, k->span,
            memory_format("%s: %s_lo <= %s <= %s_hi", label, label, k->quantity.text, label));
    }
    return true;
}

/* LABEL_1 and so on, with more underscores if the text has such a name already. */
static void write_band(FILE *out, calibrator *c)
{
    const band *const bands[] = {&c->result->band, &c->result->opposite};
    char *prefix = memory_format("%s_", c->result->band_label);
    while (strstr(c->problem->text, prefix)) {
        char *longer = memory_format("%s_", prefix);
        free(prefix);
        prefix = longer;
    }
    char *threshold = expr_text(resolve(c, c->problem->threshold), NULL);
    for (int k = 0, serial = 0; k < 2; k++)
        for (int i = 0; i < bands[k]->count; i++) {
            fprintf(out, "%s%d: ", prefix, ++serial);
            band_print_row(out, bands[k], &bands[k]->rows[i], threshold);
            fputc('\n', out);
        }
    free(threshold);
    free(prefix);
}

static void declare_bounds(calibrator *c, rewrite *edits)
{
    const calibration *result = c->result;
    const char *text = c->problem->text;
    size_t end = strlen(text);
    builder lines;
    FILE *out = builder_open(&lines);
    if (end && text[end - 1] != '\n')
        fputc('\n', out);
    for (int i = 0; i < result->interval_count; i++) {
        const calibrated_interval *k = &result->intervals[i];
        fprintf(out, "param %s_lo = %s\nparam %s_hi = %s\n", k->label, k->low, k->label, k->high);
    }
    if (result->band_label)
        write_band(out, c);
    rewrite_add(edits, (text_span){end, end}, builder_close(&lines));
}

/* A line's text up to its comment. */
static text_span statement_span(const char *text, int line)
{
    size_t start = 0;
    for (; line > 1; line--)
        start += strcspn(text + start, "\n") + 1;
    size_t end = start + strcspn(text + start, "#\n");
    while (end > start && text[end - 1] == ' ')
        end--;
    return (text_span){start, end};
}

static bool is_in_order(calibrator *c, const expr *low, const expr *high, bool closed)
{
    if (!low || !high)
        return true;
    double gap = formula_constant(expr_sub(&c->pool, resolve(c, high), resolve(c, low)));
    return closed ? gap >= 0 : gap > 0;
}

/* A const has no range, so this is the last chance to check it. */
static void fix_param(calibrator *c, int index, rewrite *edits)
{
    const param *p = &c->problem->params[index];
    const expr *value = param_value(c, index);
    char *text = expr_text(value, NULL);
    if (infinity_sign(value))
        fail(
            c->f, p->at,
            "an estimate depends on %s, so a generated solver fixes it, which needs a finite value",
            p->name);
    else if (!is_in_order(c, p->low, value, p->low_closed) ||
             !is_in_order(c, value, p->high, p->high_closed))
        fail(c->f, p->at, "%s = %.100s is outside its range", p->name, text);
    rewrite_add(edits, statement_span(c->problem->text, p->at.line),
                memory_format("const %s = %s", p->name, text));
    free(text);
}

static char *replace_estimates(calibrator *c)
{
    const problem *p = c->problem;
    rewrite edits = {0};
    if (estimate_intervals(c, &edits)) {
        declare_bounds(c, &edits);
        note_index(c);
    }
    for (int i = 0; i < p->param_count; i++) {
        if (!c->used[i])
            continue;
        APPEND(c->result->dependencies, c->result->dependency_count,
               memory_string(p->params[i].name));
        if (c->options.fix_params)
            fix_param(c, i, &edits);
    }
    return rewrite_finish(&edits, p->text);
}

bool calibrate(calibration *c, const problem *p, const sample *s, calibration_options options,
               failure *f)
{
    *c = (calibration){.fixed = options.fix_params,
                       .source = sample_describe(s),
                       .observations = s->count,
                       .negated = s->negated,
                       .is_whole = p->is_whole,
                       .has_mode = p->has_mode,
                       .order = p->order,
                       .seed = options.seed};
    for (int i = 0; i < p->constraint_count; i++)
        c->has_other_constraints |= !p->constraints[i].from_data;
    calibrator work = {.result = c, .problem = p, .sample = s, .options = options, .f = f};
    work.current = memory_zeroed((size_t)p->param_count, sizeof(const expr *));
    work.used = memory_zeroed((size_t)p->param_count, sizeof *work.used);
    work.band_has_two_sides = p->band.label && band_needs_lower_rows(p);
    work.band_has_two_tails = p->band.label && band_needs_both_tails(p);
    char *text = replace_quantiles(&work);
    problem numeric = {0};
    if (!f->failed && problem_parse(&numeric, text, strlen(text), p->name, f)) {
        work.problem = &numeric;
        c->text = replace_estimates(&work);
    }
    problem_clear(&numeric);
    free(text);
    free(work.current);
    free(work.used);
    expr_pool_clear(&work.pool);
    return !f->failed;
}

void calibration_clear(calibration *c)
{
    for (int i = 0; i < c->interval_count; i++) {
        free(c->intervals[i].label);
        free(c->intervals[i].quantity);
        free(c->intervals[i].low);
        free(c->intervals[i].high);
        free(c->intervals[i].estimate.warning);
    }
    for (int i = 0; i < c->quantile_count; i++)
        free(c->quantiles[i].value);
    for (int i = 0; i < c->dependency_count; i++)
        free(c->dependencies[i]);
    free(c->band_label);
    free(c->contradiction);
    free(c->intervals);
    free(c->quantiles);
    free(c->dependencies);
    free(c->source);
    free(c->text);
    *c = (calibration){0};
}

const band *calibration_band(const calibration *c, int direction)
{
    if (c->band_label && c->band.negated == (direction < 0))
        return &c->band;
    return c->opposite.count ? &c->opposite : NULL;
}

char *calibration_shape_name(int order, bool lower)
{
    const char *const names[] = {"any", lower ? "increasing" : "decreasing", "convex"};
    return order <= 2 ? memory_string(names[order]) : memory_format("monotone %d", order);
}

bool calibration_depends_on(const calibration *c, const char *param_name)
{
    for (int i = 0; i < c->dependency_count; i++)
        if (strcmp(c->dependencies[i], param_name) == 0)
            return true;
    return false;
}
