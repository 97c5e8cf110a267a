#include "cli/commands.h"

#include "calibrate/summary.h"
#include "cli/input.h"
#include "explain/explain.h"

static bool explain(const input *in)
{
    failure f = {0};
    if (!explain_print(stdout, in->problem, in->settings, in->request->json, &f))
        return input_complain(in, &f);
    reduction r;
    if (reduce_concrete(&r, in->problem, (binding){.values = in->settings})) {
        if (objective_reaches_outside(r.problem, r.values))
            input_note_tail_only(in);
        input_note_threshold(in, &r);
    }
    reduction_clear(&r);
    if (in->calibration) {
        FILE *out = in->request->json ? stderr : stdout;
        fputc('\n', out);
        calibration_print(out, in->calibration);
    }
    return true;
}

exit_status command_explain(const request *r)
{
    input in;
    bool done = input_open(&in, r) && explain(&in);
    input_close(&in);
    return done ? EXIT_DONE : EXIT_BAD_INPUT;
}
