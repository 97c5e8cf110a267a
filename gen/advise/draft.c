#include "advise/draft.h"

#include "advise/contradiction.h"
#include "base/digits.h"
#include "base/memory.h"
#include "calibrate/formula.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { INDEX_RANK = 20, MOST_PROBES = 2000 };

typedef struct {
    const sample *sample;
    draft_wishes wishes;
    double threshold;
    int order;
    bool is_whole;     /* the quantity lies in both tails */
    bool reaches_body; /* the threshold lies below the band, so the mass needs an interval */
} plan;

static char *point_text(const sample *s, double x)
{
    return digits_exact(sample_as_written(s, x));
}

char *draft_index_start(const sample *s)
{
    flaws f = flaws_find(s);
    size_t depth = band_depth(s->count);
    return point_text(s, band_point(s, &f, depth < INDEX_RANK ? depth : INDEX_RANK));
}

static bool starts_with_word(const char *text, const char *word)
{
    return strncasecmp(text + strspn(text, " "), word, strlen(word)) == 0;
}

/* The worst VaR or ES of a lower tail is the least. */
static const char *verb(const plan *p)
{
    const char *q = p->wishes.quantity;
    if (starts_with_word(q, "maximi") || starts_with_word(q, "minimi"))
        return "";
    bool is_risk = (starts_with_word(q, "VaR") && !strchr(q, '[')) || starts_with_word(q, "ES");
    return is_risk && p->sample->negated ? "minimize " : "maximize ";
}

static void write_index(FILE *out, const plan *p)
{
    char *start = draft_index_start(p->sample);
    fprintf(out, "index >= %s", p->wishes.index);
    if (!strstr(p->wishes.index, "beyond"))
        fprintf(out, " beyond %s", start);
    fputc('\n', out);
    free(start);
}

static char *write_problem(const plan *p)
{
    const draft_wishes *w = &p->wishes;
    char side = p->sample->negated ? '<' : '>';
    char *threshold =
        w->threshold ? memory_string(w->threshold) : point_text(p->sample, p->threshold);
    char *shape =
        w->shape ? memory_string(w->shape) : calibration_shape_name(p->order, p->sample->negated);
    builder text;
    FILE *out = builder_open(&text);
    fputs(DRAFT_MARK " Solve it with --data.\n", out);
    if (p->is_whole)
        fputs("support (-inf, inf)\n", out);
    else
        fprintf(out, "tail x %c= %s\n", side, threshold);
    fprintf(out, "shape %s\n", shape);
    if (w->index)
        write_index(out, p);
    fprintf(out, "%s%s\n\nband from data\n", verb(p), w->quantity);
    size_t exceedances = p->sample->count - sample_count_below(p->sample, p->threshold);
    if (p->reaches_body && exceedances >= FEWEST_FOR_PROBABILITY)
        fprintf(out, "mass: P(x %c= %s) from data\n", side, threshold);
    if (w->confidence)
        fprintf(out, "confidence %s\n", w->confidence);
    free(threshold);
    free(shape);
    return builder_close(&text);
}

typedef struct {
    formula g;
    const sample *sample;
    int sense;
} payoff;

/* Whether leaving out mass at x would put the bound on the unsafe side. */
static bool pays(payoff *p, double x)
{
    return p->sense * formula_at(&p->g, sample_as_written(p->sample, x)) > 0;
}

/* The highest point up to the threshold that has no paying observation at or below it, or NaN. */
static double last_unpaid(payoff *p, double threshold)
{
    const sample *s = p->sample;
    size_t body = sample_count_below(s, threshold), stride = body / MOST_PROBES + 1, i = 0;
    while (i < body && !pays(p, s->values[i]))
        i += stride;
    if (i >= body && !pays(p, nextafter(threshold, -INFINITY)))
        return threshold;
    if (i == 0 || body == 0)
        return s->values[0] >= 0 ? 0 : NAN;
    for (i -= stride; i + 1 < body && !pays(p, s->values[i + 1]);)
        i++;
    return s->values[i];
}

/* The user asks about the whole distribution, and a bound counts only the tail. */
static bool cover_objective(plan *p, const problem *parsed, failure *f)
{
    const quantity *q = &parsed->objective;
    if (q->kind != QUANTITY_MEAN || parsed->quantile_count)
        return true;
    payoff pay = {.sample = p->sample, .sense = parsed->sense};
    formula_compile(&pay.g, q->argument);
    bool pays_opposite = pays(&pay, -1e30) && !p->wishes.threshold;
    if (pays_opposite && !pays(&pay, 1e30))
        fail(f, NOWHERE, "%.100s is about the %s tail; %s --lower", q->text,
             p->sample->negated ? "upper" : "lower", p->sample->negated ? "leave out" : "give");
    p->is_whole = pays_opposite && p->sample->values[0] < 0;
    if (p->is_whole && p->sample->negated)
        fail(f, NOWHERE, "%.100s is about both tails; leave out --lower", q->text);
    double start = p->wishes.threshold || p->is_whole ? NAN : last_unpaid(&pay, p->threshold);
    if (start < p->threshold) {
        p->threshold = start;
        p->reaches_body = true;
    }
    formula_clear(&pay.g);
    return !f->failed;
}

/* What the data say against the plan's shape, or NULL. */
static char *objection(const problem *parsed, const sample *s)
{
    calibration c;
    char *text = NULL;
    if (calibrate(&c, parsed, s, (calibration_options){0}, &(failure){0})) {
        c.index = 0;
        contradiction_seek(&c, s);
        text =
            c.contradiction ? memory_format("%s, so no shape is assumed", c.contradiction) : NULL;
    }
    calibration_clear(&c);
    return text;
}

bool draft_make(draft *d, const sample *s, draft_wishes wishes, failure *f)
{
    flaws found = flaws_find(s);
    plan p = {s, wishes, band_point(s, &found, band_depth(s->count)), .order = 1};
    *d = (draft){.text = write_problem(&p)};
    problem parsed;
    if (problem_parse(&parsed, d->text, strlen(d->text), "draft", &(failure){0}) &&
        cover_objective(&p, &parsed, f)) {
        if (p.reaches_body)
            d->note = memory_format("the quantity reaches into the body of the sample, so the "
                                    "threshold moves to where it starts%s",
                                    wishes.shape ? "" : ", and no shape is assumed");
        else if (!wishes.shape && !p.is_whole)
            d->note = objection(&parsed, s);
        p.order = d->note || p.is_whole ? 0 : p.order;
        free(d->text);
        d->text = write_problem(&p);
    }
    problem_clear(&parsed);
    return !f->failed;
}

void draft_clear(draft *d)
{
    free(d->text);
    free(d->note);
}
