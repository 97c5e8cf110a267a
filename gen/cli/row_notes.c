#include "cli/row_notes.h"

#include "advise/contradiction.h"
#include "algebra/ball.h"
#include "base/memory.h"
#include "calibrate/summary.h"
#include "cli/messages.h"

#include <stdlib.h>

void row_notes_init(row_notes *n, const input *in)
{
    *n = (row_notes){.input = in, .lock = PTHREAD_MUTEX_INITIALIZER};
}

void row_assess(result *r, const input *in)
{
    reduction concrete;
    if (reduce_concrete(&concrete, r->reduction->problem, (binding){.values = r->values}))
        result_assess(r, &concrete, in);
    reduction_clear(&concrete);
}

static bool comes_first(const earliest_note *note, long number)
{
    return !note->text || number < note->number;
}

static void keep(earliest_note *note, long number, char *text)
{
    free(note->text);
    *note = (earliest_note){number, text};
}

static void keep_index(row_notes *n, const result *r)
{
    const problem *p = r->reduction->problem;
    expr_pool pool = {0};
    double index = expr_approximate(expr_substitute(&pool, p->index.alpha, NULL, r->values));
    const expr *beyond = p->index.beyond ? p->index.beyond : p->threshold;
    double from = expr_approximate(expr_substitute(&pool, beyond, NULL, r->values));
    if (!p->is_whole)
        from = p->direction * fmax(p->direction * from, r->calibration->threshold);
    if (index > n->index || (index == n->index && fabs(from) < fabs(n->index_from))) {
        n->index = index;
        n->index_from = from;
    }
    expr_pool_clear(&pool);
}

void row_notes_add(row_notes *n, long number, result *r)
{
    const calibration *c = r->calibration;
    bool is_unbounded = r->solver->status == TG_UNBOUNDED, has_band = c && c->band_label;
    if (!is_unbounded && !has_band)
        return;
    pthread_mutex_lock(&n->lock);
    if (is_unbounded && comes_first(&n->unbounded, number)) {
        if (!r->advice)
            row_assess(r, n->input);
        keep(&n->unbounded, number, r->advice ? memory_string(r->advice) : NULL);
    }
    bool is_recalibrated = c != n->input->calibration;
    if (has_band && is_recalibrated && c->contradiction && comes_first(&n->contradicted, number))
        keep(&n->contradicted, number, calibration_contradiction(c));
    if (has_band && !is_recalibrated && r->reduction->problem->index.alpha)
        keep_index(n, r);
    pthread_mutex_unlock(&n->lock);
}

/* Calibration has tested only the index of the defaults. */
static void test_highest_index(row_notes *n)
{
    calibration trial = *n->input->calibration;
    if (trial.contradiction ||
        (n->index <= trial.index && fabs(n->index_from) >= fabs(trial.index_from)))
        return;
    trial.index = n->index;
    trial.index_from = n->index_from;
    contradiction_seek(&trial, &n->input->sample);
    keep(&n->contradicted, 0, calibration_contradiction(&trial));
    free(trial.contradiction);
}

void row_notes_finish(row_notes *n)
{
    const char *path = shown_path(n->input->path);
    if (n->index > 0)
        test_highest_index(n);
    if (n->contradicted.text)
        fprintf(stderr, "%s: warning: in at least one row, %s\n", path, n->contradicted.text);
    if (n->unbounded.text)
        fprintf(stderr, "%s: note: in the first unbounded row, %s\n", path, n->unbounded.text);
    free(n->contradicted.text);
    free(n->unbounded.text);
    pthread_mutex_destroy(&n->lock);
}
