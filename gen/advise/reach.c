/* All is worked out as for an upper tail, and printed in the user's own x. */
#include "advise/reach.h"

#include "advise/own_estimate.h"
#include "algebra/ball.h"
#include "base/digits.h"
#include "base/memory.h"
#include "calibrate/band_sides.h"
#include "calibrate/formula.h"
#include "calibrate/tail_fit.h"

#include <stdlib.h>

/* A bound is far at this many times the data's own reach, or their own estimate. */
static const double FAR_REACH = 3, FAR_ESTIMATE = 10;

typedef struct {
    const reach_context *context;
    const problem *problem;
    const band *band; /* or NULL */
    size_t observations;
    int interval_count;
    double confidence;
    FILE *out;
    int direction;
    double threshold, last; /* the latter is the most extreme observation */
    double chance;          /* that a VaR or ES leaves */
    double power;           /* of x, that the objective grows like far out */
    bool rises_past_data, has_index;
} situation;

static void measure_growth(situation *s)
{
    const reduction *r = s->context->reduction;
    s->power = s->problem->objective.kind == QUANTITY_ES;
    if (r->level)
        return;
    expr_pool pool = {0};
    formula g;
    formula_compile(&g, expr_substitute(&pool, s->problem->objective.argument, NULL, r->values));
    double unit = s->direction * fmax(fabs(s->threshold), 1), sense = s->problem->sense;
    double far = sense * formula_at(&g, 1e40 * unit), further = sense * formula_at(&g, 1e60 * unit);
    if (further == INFINITY)
        s->power = INFINITY;
    else if (further > far && far > 0)
        s->power = fmax(round(100 * log10(further / far) / 20) / 100, 1e-3);
    s->rises_past_data = further > sense * formula_at(&g, s->direction * s->last);
    formula_clear(&g);
    expr_pool_clear(&pool);
}

static const char *last_name(const situation *s)
{
    return s->direction > 0 ? "largest" : "smallest";
}

static void print_last(const situation *s)
{
    fprintf(s->out, "the %s observation, %.6g", last_name(s), s->direction * s->last + 0.0);
}

static void offer_index(const situation *s)
{
    const sample *data = s->context->sample;
    if (isinf(s->power)) {
        fputs(" No tail index is enough for a function that grows so fast.", s->out);
        return;
    }
    if (!s->has_index && s->problem->index.alpha) {
        fputs(" The index covers only the other tail.", s->out);
        return;
    }
    if (!s->has_index)
        fprintf(s->out, " To go further, assume a least tail index, with %s",
                s->context->has_options ? "--index ALPHA"
                : s->problem->is_whole  ? "the line 'index >= ALPHA beyond B'"
                                        : "the line 'index >= ALPHA'");
    if (!s->has_index)
        fprintf(s->out, s->power >= 0.05 ? ", where ALPHA is above %g." : ".", s->power);
    if (!data)
        return;
    sample facing;
    sample_copy_facing(&facing, data, s->direction < 0);
    flaws found = flaws_find(&facing);
    hill_estimate h = hill_hint(&facing, &found);
    sample_clear(&facing);
    char *hint = hill_describe(h);
    if (hint)
        fprintf(s->out, " %s", hint);
    if (hint && h.low <= s->power)
        fputs(" So the true value may well be infinite.", s->out);
    free(hint);
}

/* A new band would share the chance of a miss with the intervals that are there. */
static band_request band_to_add(const situation *s)
{
    int shares = (s->interval_count + 1) * (1 + band_needs_both_tails(s->problem));
    return (band_request){.alpha = (1 - s->confidence) / shares,
                          .two_sided = band_needs_lower_rows(s->problem)};
}

static void print_observations_needed(const situation *s)
{
    band_request r = s->band ? s->band->request : band_to_add(s);
    double needed = band_observations_needed(s->chance, r.alpha, r.two_sided);
    char *count = digits_rounded(needed, 2, 1);
    if (s->band || needed > (double)s->observations)
        fprintf(s->out, " This level needs about %s observations.", count);
    else
        fputs(" The line 'band from data' would keep this quantile within the data.", s->out);
    free(count);
}

static void explain_by_band(const situation *s)
{
    double limit = band_last_limit(s->band);
    if (s->band->cap_count) {
        fprintf(s->out, "the band allows a chance of %.3g at or beyond the cap, %.6g", limit,
                s->direction * s->last + 0.0);
    } else {
        fprintf(s->out,
                "with %zu observation%s the band allows a chance of %.3g beyond the %s, %.6g",
                s->observations, s->observations == 1 ? "" : "s", limit, last_name(s),
                s->direction * s->last + 0.0);
    }
    fputs(", and the data do not say how far out that lies.", s->out);
    if (s->problem->objective.kind != QUANTITY_VAR) {
        fputs(s->power > 0 ? " No number of observations changes that." : "", s->out);
        return;
    }
    char *level = digits_rounded(s->direction > 0 ? 1 - limit : limit,
                                 s->direction > 0 ? 2 - (int)ceil(log10(limit)) : 2, -s->direction);
    if (limit < 1)
        fprintf(s->out, " So VaR is finite only for levels %s to %s.",
                s->direction > 0 ? "up" : "down", level);
    free(level);
    if (!s->band->cap_count)
        print_observations_needed(s);
}

static void explain_infinite(const situation *s)
{
    bool is_var = s->problem->objective.kind == QUANTITY_VAR;
    fputs("the bound is infinite: ", s->out);
    if (!is_var && s->power == 0) {
        fputs(
            "the objective has no limit at some point, and nothing keeps the mass away from "
            "there. A shape with an upper bound on the density would, or one on E[abs(g)], for a g "
            "that grows as fast.",
            s->out);
        return;
    }
    if (s->has_index && isfinite(s->power)) {
        fprintf(s->out, "this objective needs a tail index above %g.", s->power);
    } else if (s->band && !s->has_index) {
        explain_by_band(s);
    } else {
        fprintf(s->out,
                "no constraint keeps %s from lying arbitrarily far out. %s would, or an end "
                "to the tail, as in 'P(x %c b) = 0'.",
                is_var ? "this much probability" : "a little probability",
                is_var
                    ? "An upper bound on E[abs(x)]"
                    : "An upper bound on E[abs(g)], for a g that grows as fast as the objective,",
                s->direction > 0 ? '>' : '<');
        if (is_var && s->context->sample)
            print_observations_needed(s);
    }
    offer_index(s);
}

static void explain_undecided(const situation *s)
{
    const reduction *r = s->context->reduction;
    expr_pool pool = {0};
    double index =
        expr_approximate(expr_substitute(&pool, s->problem->index.alpha, NULL, r->values));
    expr_pool_clear(&pool);
    fputs("no finite bound was found, and none was ruled out: only some consequences of the index "
          "are used.",
          s->out);
    if (s->has_index && isfinite(s->power) && s->power >= index)
        fprintf(s->out, " As a rule, this objective needs a tail index above %g.", s->power);
    offer_index(s);
}

static bool is_far(const situation *s, double bound, double own)
{
    const reduction *r = s->context->reduction;
    if (r->level)
        return s->last > s->threshold &&
               s->direction * bound - s->threshold > FAR_REACH * (s->last - s->threshold);
    bool is_capped = s->band && s->band->cap_count;
    return s->rises_past_data && !s->has_index &&
           (is_capped || s->problem->sense * (bound - FAR_ESTIMATE * own) > 0);
}

static void explain_far(const situation *s)
{
    bool is_risk = s->context->reduction->level;
    if (s->band && !is_risk) {
        fputs("the bound is far from the sample's own estimate: ", s->out);
        explain_by_band(s);
    } else {
        fputs(is_risk ? "the bound lies far past " : "the bound rests on what may lie past ",
              s->out);
        print_last(s);
        fprintf(s->out, ". The data say nothing there, and only %s the tail down.",
                s->has_index ? "the assumed index holds" : "the constraints hold");
        if (s->problem->objective.kind == QUANTITY_VAR && !(s->band && s->band->cap_count))
            print_observations_needed(s);
    }
    offer_index(s);
}

static situation situation_facing(const reach_context *c, int direction)
{
    const reduction *r = c->reduction;
    situation s = {.context = c,
                   .problem = r->problem,
                   .direction = direction,
                   .threshold = direction * expr_approximate(r->origin),
                   .last = NAN,
                   .has_index = r->problem->index.direction == direction,
                   .chance = r->level ? 1 - expr_approximate(r->level) : NAN};
    if (c->sample && c->calibration) {
        s.band = calibration_band(c->calibration, direction);
        s.observations = c->sample->count;
        s.interval_count = c->calibration->interval_count;
        s.confidence = c->calibration->confidence;
        s.last = direction * sample_written_quantile(c->sample, direction > 0);
        if (r->problem->is_whole)
            s.threshold = direction * sample_written_quantile(c->sample, 0.5);
    }
    measure_growth(&s);
    return s;
}

/* In a support, the open tail in which the objective grows the faster. */
static situation situation_of(const reach_context *c)
{
    const problem *p = c->reduction->problem;
    if (c->reduction->level || !p->is_whole)
        return situation_facing(c, c->reduction->level ? p->sense : p->direction);
    situation up = situation_facing(c, 1), down = situation_facing(c, -1);
    bool is_lower = down.power > up.power || (down.power > 0 && up.has_index);
    return !p->ends[0].at && (p->ends[1].at || is_lower) ? down : up;
}

char *reach_explain(const reach_context *c, tg_status status, double bound)
{
    const reduction *r = c->reduction;
    bool is_undecided = status == TG_INEXACT && !isfinite(bound) && problem_is_relaxed(r->problem);
    bool lacks_bound = status == TG_UNBOUNDED || is_undecided;
    if (!lacks_bound && !(c->sample && isfinite(bound)))
        return NULL;
    situation s = situation_of(c);
    double own = lacks_bound ? NAN : own_estimate(r, c->sample);
    if (s.band && r->problem->sense * (own - bound) > 1e-9 * fabs(bound))
        return memory_string("the sample's own estimate lies beyond the bound. That can be chance, "
                             "but it speaks against the shape or another assumption.");
    if (!lacks_bound && !is_far(&s, bound, own))
        return NULL;
    builder text;
    s.out = builder_open(&text);
    (is_undecided ? explain_undecided : lacks_bound ? explain_infinite : explain_far)(&s);
    return builder_close(&text);
}
