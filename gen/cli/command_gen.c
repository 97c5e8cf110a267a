#include "cli/commands.h"

#include "advise/reach.h"
#include "calibrate/summary.h"
#include "cli/input.h"
#include "emit/emit.h"

#include <stdlib.h>

static void note_unbounded(const input *in, const solution *at_defaults)
{
    if (at_defaults->solver.status != TG_UNBOUNDED)
        return;
    reach_context context = {&at_defaults->reduction, in->calibration ? &in->sample : NULL,
                             in->calibration, false};
    char *advice = reach_explain(&context, TG_UNBOUNDED, NAN);
    if (advice)
        fprintf(stderr, "%s: note: at the defaults, %s\n", shown_path(in->path), advice);
    free(advice);
}

static bool generate(const input *in)
{
    const char *folder = in->request->output;
    family all;
    failure f = {0};
    bool done = family_init(&all, in->problem, &f) && emit_solver(&all, folder, stderr, &f);
    if (done) {
        if (objective_reaches_outside(all.reduction.problem, all.at_defaults.reduction.values))
            input_note_tail_only(in);
        input_note_threshold(in, &all.at_defaults.reduction);
        note_unbounded(in, &all.at_defaults);
        if (in->calibration)
            calibration_print(stderr, in->calibration);
        printf("Wrote the solver %s to %s; build it with make.\n", in->problem->name, folder);
    } else {
        input_complain(in, &f);
    }
    family_clear(&all);
    return done;
}

exit_status command_gen(const request *r)
{
    input in;
    bool done = input_open(&in, r) && generate(&in);
    input_close(&in);
    return done ? EXIT_DONE : EXIT_BAD_INPUT;
}
