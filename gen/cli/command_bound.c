#include "cli/commands.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "cli/observations.h"
#include "cli/output_file.h"
#include "cli/solve_once.h"

#include <stdlib.h>
#include <string.h>

static bool read_draft(input *in, const char *text)
{
    failure f = {0};
    if (!problem_parse(&in->as_written, text, strlen(text), in->path, &f))
        return input_complain(in, &f);
    doubts_print(stderr, &in->as_written.doubts, in->path, in->as_written.text);
    return input_calibrate(in);
}

static void note_level(const input *in)
{
    const quantity *q = &in->problem->objective;
    if (q->kind == QUANTITY_MEAN)
        return;
    double level = expr_approximate(q->argument);
    if (in->sample.negated ? level > 0.5 : level < 0.5)
        fprintf(stderr, "tailgen: note: the level %g looks meant for the %s tail; %s --lower\n",
                level, in->sample.negated ? "upper" : "lower",
                in->sample.negated ? "for that, leave out" : "for that, give");
}

static bool open_problem(input *in)
{
    const request *r = in->request;
    if (!observations_read(&in->sample, r->data, r->reading))
        return false;
    draft d;
    failure f = {0};
    bool done = (draft_make(&d, &in->sample, r->wishes, &f) || complain(&f, NULL, NULL)) &&
                read_draft(in, d.text) &&
                (!r->problem || output_file_write(r->problem, memory_string(d.text), DRAFT_MARK));
    if (done && d.note)
        fprintf(stderr, "%s: warning: %s\n", shown_path(r->data), d.note);
    if (done && !in->problem->is_whole)
        observations_note_sign(&in->sample, r->data, "give --lower");
    if (done)
        note_level(in);
    draft_clear(&d);
    return done;
}

exit_status command_bound(const request *r)
{
    if (!solve_outputs_check(r) || !output_file_check(r, r->problem, DRAFT_MARK))
        return EXIT_BAD_INPUT;
    input in = {.request = r, .path = r->problem ? r->problem : "<problem>"};
    in.problem = &in.as_written;
    exit_status status = open_problem(&in) ? solve_once(&in) : EXIT_BAD_INPUT;
    input_close(&in);
    return status;
}
