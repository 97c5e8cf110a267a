#include "advise/contradiction.h"

#include "base/digits.h"
#include "base/memory.h"
#include "calibrate/bumps.h"
#include "prove/proof.h"

#include <stdlib.h>
#include <string.h>

/* The assumptions, and the stretch of the band that they are held against. */
typedef struct {
    const band *band;
    int order;
    double index, index_from; /* 0 without an index */
    double from, to;
} trial;

typedef enum { FITS, CONFLICTS, UNDECIDED } outcome;

static char *trial_text(const trial *t)
{
    band upright = *t->band;
    upright.negated = false;
    builder text;
    FILE *out = builder_open(&text);
    char *from = digits_exact(t->from);
    fprintf(out, "const a = %s\ntail x >= a\nshape monotone %d\nmaximize P(x >= a)\n", from,
            t->order);
    free(from);
    if (t->index > 0)
        fprintf(out, "index >= %.15g beyond %.15g\n", t->index, t->index_from);
    for (const band_row *r = upright.rows; r < upright.rows + upright.count; r++)
        if (r->point >= t->from && r->point <= t->to) {
            band_print_row(out, &upright, r, "a");
            fputc('\n', out);
        }
    return builder_close(&text);
}

static outcome run(const trial *t)
{
    char *text = trial_text(t);
    problem p;
    solution s = {0};
    failure f = {0};
    outcome found = UNDECIDED;
    if (problem_parse(&p, text, strlen(text), "trial", &f) &&
        solution_init(&s, &p, NULL, (solver_options){.runtime.tolerance = 1e-3}, &f)) {
        if (s.solver.status == TG_INEXACT && !isfinite(s.solver.answer.gap))
            solution_finish(&s);
        found = s.solver.status == TG_INFEASIBLE                                 ? CONFLICTS
                : s.solver.status == TG_OPTIMAL || isfinite(s.solver.answer.gap) ? FITS
                                                                                 : UNDECIDED;
    }
    solution_clear(&s);
    problem_clear(&p);
    free(text);
    return found;
}

/* Draws both ends in from row to row, for as long as the conflict stays. */
static void narrow(trial *t)
{
    const band *b = t->band;
    double points[2 * BAND_RANKS];
    for (int i = 0; i < b->count; i++)
        points[i] = b->rows[i].point;
    sample_sort(points, (size_t)b->count);
    trial less = *t;
    for (int i = b->count - 1; i >= 0; i--) {
        less.to = points[i];
        if (run(&less) != CONFLICTS)
            break;
        *t = less;
    }
    less = *t;
    for (int i = 0; i < b->count && points[i] < t->to; i++) {
        less.from = points[i];
        if (run(&less) != CONFLICTS)
            break;
        *t = less;
    }
}

static trial whole_band(band *b, const sample *s, band_request request, int order)
{
    request.two_sided = true;
    band_make(b, s, request);
    return (trial){b, order, .from = request.threshold, .to = INFINITY};
}

bool shape_fits(const sample *s, band_request request, int order)
{
    band b;
    trial t = whole_band(&b, s, request, order);
    return order == 0 || (!bumps_find(s, request.threshold).found && run(&t) == FITS);
}

static char *describe(const trial *t, outcome found)
{
    bool lower = t->band->negated;
    char *shape = calibration_shape_name(t->order, lower);
    char *what = t->index > 0 ? memory_format("a tail index of at least %.6g", t->index)
                              : memory_format("the shape '%s'", shape);
    char *text;
    if (found == CONFLICTS) {
        text = memory_format("the data contradict %s between x = %.6g and x = %.6g", what,
                             (lower ? -t->to : t->from) + 0.0, (lower ? -t->from : t->to) + 0.0);
    } else {
        text = memory_format("%s could not be tested against the data", what);
    }
    free(what);
    free(shape);
    return text;
}

/* The shape is taken to hold from the request's threshold on, in the direction that s faces. */
static void seek_in_tail(calibration *c, const sample *s, band_request request, int order)
{
    double index_from = sample_as_written(s, c->index_from);
    bool has_index = c->index > 0 && index_from > 0;
    if (order == 0 && !has_index)
        return;
    band b;
    trial t = whole_band(&b, s, request, order);
    bump local = order > 0 ? bumps_find(s, t.from) : (bump){0};
    if (local.found) {
        t.from = local.from;
        t.to = local.to;
        c->contradiction = describe(&t, CONFLICTS);
        return;
    }
    outcome found = order > 0 ? run(&t) : FITS;
    if (found == FITS && has_index) {
        t.index = c->index;
        t.index_from = index_from;
        found = run(&t);
    }
    if (found == FITS)
        return;
    if (found == CONFLICTS)
        narrow(&t);
    c->contradiction = describe(&t, found);
    c->index_is_contradicted = t.index > 0;
}

void contradiction_seek(calibration *c, const sample *s)
{
    if (!c->band_label)
        return;
    band_request request = c->band.request;
    request.threshold = c->threshold;
    seek_in_tail(c, s, request, c->order);
    if (!c->is_whole || c->contradiction)
        return;
    sample mirrored;
    sample_copy_facing(&mirrored, s, !s->negated);
    request.threshold = c->has_mode ? -c->threshold : mirrored.values[0];
    seek_in_tail(c, &mirrored, request, c->has_mode ? c->order : 0);
    sample_clear(&mirrored);
}
