#include "cli/input.h"

#include "advise/contradiction.h"
#include "base/memory.h"
#include "calibrate/summary.h"
#include "cli/messages.h"
#include "cli/observations.h"
#include "cli/threshold_note.h"

#include <stdlib.h>
#include <string.h>

bool calibrated_init(calibrated *c, const input *in, const expr *const *settings, failure *f)
{
    command_id command = in->request->command;
    bool as_emitted = command == COMMAND_GEN || command == COMMAND_VERIFY;
    calibration_options options = {in->request->seed, settings, as_emitted};
    calibration found;
    bool estimated = calibrate(&found, &in->as_written, &in->sample, options, f);
    if (estimated)
        contradiction_seek(&found, &in->sample);
    *c = (calibrated){.calibration = found};
    return estimated && problem_parse(&c->problem, found.text, strlen(found.text), in->path, f);
}

void calibrated_clear(calibrated *c)
{
    problem_clear(&c->problem);
    calibration_clear(&c->calibration);
    *c = (calibrated){0};
}

bool input_complain(const input *in, const failure *f)
{
    return complain(f, in->path, in->problem->text);
}

void input_note_tail_only(const input *in)
{
    place at = in->problem->objective.at;
    fprintf(stderr,
            "%s:%d:%d: note: the objective is not zero %s the threshold, and only the tail is "
            "counted\n",
            shown_path(in->path), at.line, at.column,
            in->problem->direction < 0 ? "above" : "below");
}

void input_note_threshold(const input *in, const reduction *r)
{
    for (int j = threshold_next_row(r, 0); j >= 0; j = threshold_next_row(r, j + 1)) {
        char *note = threshold_note(r, j);
        message_print(stderr, "note", note, r->rows[j].quantity->at, shown_path(in->path), NULL);
        free(note);
    }
}

/* Reads all that it can, and keeps the first failure. */
static bool read_settings(input *in, failure *f)
{
    const word_list *words = &in->request->settings;
    free(in->settings);
    in->settings = memory_zeroed((size_t)in->problem->param_count + 1, sizeof(const expr *));
    for (int i = 0; i < words->count; i++)
        problem_parse_setting(in->problem, &in->pool, words->items[i], in->settings, f);
    return !f->failed;
}

/* The settings have been read, so each is sound. */
static void warn_of_settings(input *in)
{
    const word_list *words = &in->request->settings;
    const problem *p = in->problem;
    const expr **so_far = memory_zeroed((size_t)p->param_count, sizeof(const expr *));
    const expr **own = memory_zeroed((size_t)p->param_count, sizeof(const expr *));
    for (int i = 0; i < words->count; i++) {
        const char *word = words->items[i], *value = word + strcspn(word, "=");
        warn_of_number(NULL, word, value + strspn(value, "="));
        problem_parse_setting(p, &in->pool, word, own, &(failure){0});
        for (int j = 0; j < p->param_count; j++) {
            if (own[j] && so_far[j] && !expr_same(own[j], so_far[j]))
                fprintf(stderr,
                        "tailgen: warning: %s is set again, so '%.100s' replaces the "
                        "earlier value\n",
                        p->params[j].name, word);
            so_far[j] = own[j] ? own[j] : so_far[j];
            own[j] = NULL;
        }
    }
    free(so_far);
    free(own);
}

bool input_calibrate(input *in)
{
    failure f = {0};
    /* A setting may name an interval's param, which does not exist yet. */
    read_settings(in, &(failure){0});
    if (!calibrated_init(&in->with_data, in, in->settings, &f))
        return input_complain(in, &f);
    in->problem = &in->with_data.problem;
    in->calibration = &in->with_data.calibration;
    read_settings(in, &(failure){0}); /* with room for the intervals' params */
    calibration_print_warnings(stderr, in->calibration, shown_path(in->path));
    return true;
}

static bool apply_data(input *in)
{
    const request *r = in->request;
    sample_options reading = r->reading;
    reading.lower = in->problem->direction < 0;
    if (!observations_read(&in->sample, r->data, reading))
        return false;
    if (!in->problem->is_whole)
        observations_note_sign(&in->sample, r->data, "write 'tail x <= a'");
    return input_calibrate(in);
}

static bool refuse_without_data(const input *in)
{
    const problem *p = in->problem;
    place at = p->quantile_count ? p->quantiles[0].at : p->band.at;
    for (int i = 0; i < p->constraint_count && at.line == 0; i++)
        if (p->constraints[i].from_data)
            at = p->constraints[i].at;
    failure f = {0};
    fail(&f, at, "this takes numbers from data: give --data FILE");
    return input_complain(in, &f);
}

bool input_open(input *in, const request *r)
{
    failure f = {0};
    *in = (input){.request = r, .path = r->files.items[0], .problem = &in->as_written};
    if (!problem_read(&in->as_written, in->path, &f))
        return input_complain(in, &f);
    doubts_print(stderr, &in->as_written.doubts, shown_path(in->path), in->as_written.text);
    if (problem_needs_data(in->problem) && !r->data)
        return refuse_without_data(in);
    if (r->data && !problem_needs_data(in->problem))
        fprintf(stderr,
                "%s: note: the bound does not use the data, since the problem has no `from data` "
                "and no quantile(p)\n",
                shown_path(in->path));
    if (r->data && !apply_data(in))
        return false;
    if (!read_settings(in, &f))
        return complain(&f, NULL, NULL);
    warn_of_settings(in);
    if (r->command != COMMAND_VERIFY && problem_minimizes_free_mass(in->problem))
        message_print(stderr, "note", FREE_MASS_NOTE, in->problem->objective.at,
                      shown_path(in->path), NULL);
    return true;
}

void input_close(input *in)
{
    free(in->settings);
    expr_pool_clear(&in->pool);
    calibrated_clear(&in->with_data);
    sample_clear(&in->sample);
    problem_clear(&in->as_written);
}
