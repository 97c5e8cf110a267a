#include "calibrate/estimate.h"

#include "base/digits.h"
#include "base/limits.h"
#include "base/memory.h"
#include "calibrate/density.h"
#include "calibrate/formula.h"

#include <math.h>
#include <stdlib.h>

enum { REPLICATES = 2000, EDGE_SPACINGS = 12 };

static const double most_steps = 2e9; /* of formulas over the whole tail: some seconds */

const char *estimate_method_name(estimate_method method)
{
    static const char *const names[] = {"Clopper-Pearson", "normal, widened for skew",
                                        "bootstrapped kernel"};
    return names[method];
}

/* The highest short decimal with `needed` observations strictly above it. */
static char *point_that_would_do(const sample *s, size_t needed)
{
    double limit = nextafter(s->values[s->count - needed], -INFINITY);
    for (int digits = 2;; digits++) {
        char *text = digits_rounded(sample_as_written(s, limit), digits, s->negated ? 1 : -1);
        size_t above = s->count - sample_count_through(s, sample_as_written(s, strtod(text, NULL)));
        size_t least = s->count - sample_count_through(s, limit);
        if (digits == 17 || (above >= needed && above <= 2 * least))
            return text;
        free(text);
    }
}

static bool fail_too_few(const sample *s, const quantity *q, const char *point_name, double point,
                         size_t count, size_t needed, failure *f)
{
    if (s->count < needed)
        return fail(f, q->at, "%.100s needs at least %zu exceedances; the whole sample has %zu",
                    q->text, needed, s->count);
    char *better = point_that_would_do(s, needed);
    fail(f, q->at,
         "too few exceedances: %zu of the %zu observations %s %.15g, and %.100s needs at "
         "least %zu; a %s of %s or %s would do",
         count, s->count, s->negated ? "lie below" : "exceed", sample_as_written(s, point), q->text,
         needed, point_name, better, s->negated ? "higher" : "lower");
    free(better);
    return false;
}

static bool is_event(const expr *g)
{
    if (g->kind == EXPR_MUL)
        return is_event(g->left) && is_event(g->right);
    return g->kind == EXPR_POSITIVE || g->kind == EXPR_NONNEGATIVE || expr_is(g, 1);
}

static bool evaluate_terms(double *terms, formula *g, const sample *s, size_t count,
                           const quantity *q, failure *f)
{
    const double *tail = s->values + s->count - count;
    if ((double)g->count * (double)count > most_steps)
        return fail(f, q->at, "this function is too long to evaluate at %zu observations", count);
    for (size_t i = 0; i < count; i++) {
        terms[i] = formula_at(g, tail[i]);
        if (!(fabs(terms[i]) <= 1e300))
            return fail(f, q->at, "the function in %.100s is %s at the observation x = %.15g",
                        q->text, isnan(terms[i]) ? "undefined" : "too large",
                        sample_as_written(s, tail[i]));
    }
    return true;
}

/* Whether this ratio of maximum to sum, of so many terms to the power 1 or 2, suggests that the
 * moment is infinite. */
static bool share_is_heavy(double share, size_t terms, int power)
{
    /* The second term allows for the share that the largest has even in an exponential tail. */
    double growth = log((double)terms);
    return share > 0.1 + growth * (power == 1 ? 2 : growth) / (double)terms;
}

static char *doubt_about_mean(const mean_summary *m, size_t support, bool unbounded)
{
    if (unbounded && share_is_heavy(m->largest[0], support, 1))
        return memory_format("one observation makes up %.0f%% of the sum (the ratio of maximum to "
                             "sum), so this moment may be infinite; use a function that grows "
                             "more slowly",
                             100 * m->largest[0]);
    if (unbounded && share_is_heavy(m->largest[1], support, 2))
        return memory_format("one observation makes up %.0f%% of the sum of squares (the ratio of "
                             "maximum to sum), so the variance may be infinite and the interval "
                             "too short; a function that grows more slowly is safer",
                             100 * m->largest[1]);
    if (fabs(m->skewness) > 0.25)
        return memory_format("the %zu terms are few for their skew, so the interval may fall "
                             "short on its %s side more often than the confidence says",
                             support, m->skewness > 0 ? "upper" : "lower");
    return NULL;
}

static bool estimate_mean(estimate *out, const estimator *e, const quantity *q, const double *terms,
                          size_t count, range values, failure *f)
{
    if (out->support < FEWEST_FOR_MEAN)
        return fail(f, q->at,
                    "too few exceedances: the function in %.100s is other than zero at %zu of the "
                    "observations, and at least %d are needed; let it start lower",
                    q->text, out->support, FEWEST_FOR_MEAN);
    mean_summary m = mean_summarize(terms, count, e->sample->count);
    if (m.standard_error <= 1e-14 * fabs(m.mean))
        return fail(f, q->at,
                    "the function in %.100s is the same at every observation, so the data say "
                    "nothing of its spread; bound a probability instead",
                    q->text);
    out->method = METHOD_NORMAL;
    out->interval = interval_of_mean(&m, e->alpha);
    if (values.low >= 0)
        out->interval.low = fmax(out->interval.low, 0);
    if (values.high <= 0)
        out->interval.high = fmin(out->interval.high, 0);
    out->warning = doubt_about_mean(&m, out->support, !isfinite(values.high - values.low));
    return true;
}

/* The mean, had each observation lain nearly half a step to this side. */
static double shifted_mean(const estimator *e, formula *g, int side)
{
    const sample *s = e->sample;
    double step = e->flaws->step, sum = 0;
    for (size_t i = sample_count_below(s, e->threshold - side * 0.49 * step); i < s->count; i++)
        sum += formula_at(g, s->values[i] + side * 0.49 * step);
    return sum / (double)s->count;
}

static const char *flaw_that_matters(const estimator *e, formula *g, interval i)
{
    range past_cap = e->flaws->cap_count ? formula_range(g, e->flaws->cap) : (range){0};
    if (past_cap.low != past_cap.high)
        return "the observations at the cap";
    for (int side = -1; side <= 1 && e->flaws->is_coarse; side += 2) {
        double mean = shifted_mean(e, g, side);
        if (mean < i.low || mean > i.high)
            return "values that look rounded";
    }
    return NULL;
}

static bool estimate_integral(estimate *out, const estimator *e, const quantity *q,
                              const expr *argument, failure *f)
{
    const sample *s = e->sample;
    bool event = q->is_probability || is_event(argument);
    size_t first = sample_count_below(s, e->threshold);
    size_t count = s->count - first;
    /* Terms such as x - a vanish at the threshold, so ties there do not help a mean. */
    size_t usable = event ? count : s->count - sample_count_through(s, e->threshold);
    size_t needed = event ? FEWEST_FOR_PROBABILITY : FEWEST_FOR_MEAN;
    if (usable < needed)
        return fail_too_few(s, q, "threshold", e->threshold, usable, needed, f);
    formula g;
    formula_compile(&g, argument);
    double *terms = memory_zeroed(count, sizeof *terms);
    bool done = evaluate_terms(terms, &g, s, count, q, f);
    for (size_t i = 0; i < count; i++)
        out->support += terms[i] != 0;
    if (done && event) {
        out->method = METHOD_CLOPPER_PEARSON;
        out->interval = interval_of_probability(out->support, s->count, e->alpha);
    } else if (done) {
        done = estimate_mean(out, e, q, terms, count, formula_range(&g, e->threshold), f);
    }
    const char *flaw = done ? flaw_that_matters(e, &g, out->interval) : NULL;
    if (flaw) {
        free(out->warning);
        out->warning = memory_format(
            "this interval takes %s as exact, so it may be wrong; 'band from data' does not", flaw);
    }
    free(terms);
    formula_clear(&g);
    return done;
}

static char *doubt_about_density(const density_estimate *d, int derivative, bool flips)
{
    if (d->coarse)
        return memory_string("many observations are equal, and rounding this coarse biases an "
                             "estimate of the density; leave this constraint out");
    if (derivative % 2 ? d->interval.low > 0 : d->interval.high < 0)
        return memory_format("the whole interval is %s, which the shape forbids; move the "
                             "threshold outward or assume less",
                             derivative % 2 && !flips ? "positive" : "negative");
    return NULL;
}

static bool estimate_density(estimate *out, estimator *e, const quantity *q, double t, failure *f)
{
    const sample *s = e->sample;
    if (!isfinite(t))
        return fail(f, q->at, "the point of %.100s is not a finite number", q->text);
    if (t < e->threshold)
        return fail(f, q->at, "the point %.15g is %s the threshold %.15g", sample_as_written(s, t),
                    s->negated ? "above" : "below", sample_as_written(s, e->threshold));
    out->support = s->count - sample_count_through(s, t);
    if (out->support < DENSITY_FEWEST)
        return fail_too_few(s, q, t == e->threshold ? "threshold" : "point", t, out->support,
                            DENSITY_FEWEST, f);
    /* A gap this wide below the sample means that the density jumps inside the window. */
    double least = s->values[0];
    size_t next = sample_count_through(s, least) + EDGE_SPACINGS;
    if (least - t > 2 * (s->values[next < s->count ? next : s->count - 1] - least))
        return fail(f, q->at,
                    "%.100s lies %s the data, which start at %.15g; move it and the threshold "
                    "%s to there",
                    q->text, s->negated ? "above" : "below", sample_as_written(s, least),
                    s->negated ? "down" : "up");
    density_request request = {t, q->derivative, e->threshold, e->alpha, REPLICATES};
    density_estimate d;
    if (q->derivative > LIMIT_ORDER || !density_estimate_at(&d, s, request, &e->source))
        return fail(f, q->at, "%.100s is beyond the range of a double; change the data's units",
                    q->text);
    out->method = METHOD_KERNEL;
    bool flips = s->negated && q->derivative % 2;
    out->interval = flips ? interval_negated(d.interval) : d.interval;
    out->bandwidth = d.bandwidth;
    out->warning = doubt_about_density(&d, q->derivative, flips);
    return true;
}

bool estimate_quantity(estimate *out, estimator *e, const quantity *q, const expr *argument,
                       failure *f)
{
    *out = (estimate){0};
    if (q->kind == QUANTITY_DENSITY)
        return estimate_density(out, e, q, formula_constant(argument), f);
    if (q->kind == QUANTITY_MEAN)
        return estimate_integral(out, e, q, argument, f);
    return fail(f, q->at, "only E[...], P(...) and f(...) can be estimated from data");
}
