#include "cli/solve_once.h"

#include "base/memory.h"
#include "check/certificate.h"
#include "cli/messages.h"
#include "cli/output_file.h"
#include "page/html.h"

#include <stdlib.h>

bool solved_init(solved *s, const input *in)
{
    const request *r = in->request;
    failure f = {0};
    s->result = (result){0};
    if (!solution_init(&s->solution, in->problem, in->settings, r->solving, &f))
        return input_complain(in, &f);
    s->result = result_of(&s->solution);
    s->result.calibration = in->calibration;
    if (r->no_proof) {
        solution_finish(&s->solution);
    } else {
        proof_init(&s->proof, &s->solution, r->certificate != NULL);
        s->result.proof = &s->proof;
    }
    if (s->solution.solver.status == TG_INFEASIBLE)
        s->result.conflict = conflict_find(&s->solution);
    result_assess(&s->result, &s->solution.reduction, in);
    return true;
}

void solved_clear(solved *s)
{
    free(s->result.conflict.items);
    free(s->result.advice);
    if (s->result.proof)
        proof_clear(&s->proof);
    solution_clear(&s->solution);
}

static void note_proof_failure(const input *in, const result *r)
{
    const failure *cause = result_proof_failure(r);
    if (!cause)
        return;
    fputs(shown_path(in->path), stderr);
    if (cause->at.line > 0)
        fprintf(stderr, ":%d:%d", cause->at.line, cause->at.column);
    const char *lack = "no proof was found: ";
    if (cause == &r->proof->other_side)
        lack = "the other side of the enclosure is not proved: ";
    else if (!isnan(result_proved_bound(r)))
        lack = "";
    fprintf(stderr, ": note: %s%s\n", lack, cause->message);
}

static exit_status write_certificate(const char *path, const proof *p)
{
    if (!p->certificate) {
        fprintf(stderr, "tailgen: error: there is no proof, so %s was not written\n", path);
        return EXIT_UNDECIDED;
    }
    builder text;
    FILE *out = builder_open(&text);
    json_dumpf(p->certificate, out, JSON_INDENT(2) | JSON_PRESERVE_ORDER);
    fputc('\n', out);
    return output_file_write(path, builder_close(&text), CERTIFICATE_MARK) ? EXIT_DONE
                                                                           : EXIT_BAD_INPUT;
}

exit_status solved_write_report(const solved *s, const input *in, report_input page)
{
    page.solution = &s->solution;
    page.proof = s->result.proof;
    sample as_written = {0};
    plausible_case plausible = {0};
    if (in->calibration) {
        sample_copy_facing(&as_written, &in->sample, false);
        page.sample = &as_written;
        if (plausible_find(&plausible, &s->solution, in->calibration, &in->sample))
            page.plausible = &plausible;
        if (!in->problem->is_whole)
            page.fit = pareto_fit_above(&in->sample, in->calibration->threshold);
        flaws found = flaws_find(&in->sample);
        page.flaws = flaws_describe(&found, &in->sample);
        page.own_estimate = s->result.own.value;
    }
    page.advice = s->result.advice;
    page.subject = in->request->command == COMMAND_BOUND ? shown_path(in->request->data) : NULL;
    page.calibration = in->calibration;
    char *html = report_page(&page);
    flaw_warnings_clear(&page.flaws);
    plausible_clear(&plausible);
    sample_clear(&as_written);
    return output_file_write(in->request->report, html, PAGE_MARK) ? EXIT_DONE : EXIT_BAD_INPUT;
}

static exit_status present(const input *in, const solved *s)
{
    const request *r = in->request;
    if (objective_reaches_outside(s->solution.reduction.problem, s->solution.reduction.values))
        input_note_tail_only(in);
    note_proof_failure(in, &s->result);
    if (r->json) {
        putchar('{');
        result_print_members(stdout, &s->result);
        puts("}");
    } else {
        result_print(stdout, &s->result);
        if (r->command != COMMAND_BOUND)
            result_print_details(stdout, &s->result);
    }
    if (s->result.advice) {
        fflush(stdout);
        fprintf(stderr, "%s: note: %s\n", shown_path(r->files.items[0]), s->result.advice);
    }
    exit_status status = exit_for(s->solution.solver.status);
    if (r->certificate)
        status = exit_worse(status, write_certificate(r->certificate, &s->proof));
    if (r->report)
        status = exit_worse(status, solved_write_report(s, in, (report_input){0}));
    return status;
}

exit_status solve_once(const input *in)
{
    solved s;
    exit_status status = solved_init(&s, in) ? present(in, &s) : EXIT_BAD_INPUT;
    solved_clear(&s);
    return status;
}

bool solve_outputs_check(const request *r)
{
    return output_file_check(r, r->certificate, CERTIFICATE_MARK) &&
           output_file_check(r, r->report, PAGE_MARK);
}
