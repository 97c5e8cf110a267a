#include "cli/commands.h"

#include "base/memory.h"
#include "check/certificate.h"
#include "cli/output_file.h"
#include "cli/result.h"
#include "cli/solve_rows.h"
#include "page/html.h"

#include <stdlib.h>

enum { LIMIT_PLOTTED_POINTS = 100000 };

/* A single solve at the command line's settings. It must not move. */
typedef struct {
    solution solution;
    proof proof;
    result result;
} solved;

static bool solved_init(solved *s, const input *in)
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
    return true;
}

static void solved_clear(solved *s)
{
    free(s->result.conflict.items);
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

static exit_status write_report(const input *in, const solved *s, report_input page)
{
    page.solution = &s->solution;
    page.proof = s->result.proof;
    page.sample = in->calibration ? &in->sample : NULL;
    page.calibration = in->calibration;
    return output_file_write(in->request->report, report_page(&page), PAGE_MARK) ? EXIT_DONE
                                                                                 : EXIT_BAD_INPUT;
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
    }
    exit_status status = exit_for(s->solution.solver.status);
    if (r->certificate)
        status = exit_worse(status, write_certificate(r->certificate, &s->proof));
    if (r->report)
        status = exit_worse(status, write_report(in, s, (report_input){0}));
    return status;
}

static exit_status solve_once(const input *in)
{
    solved s;
    exit_status status = solved_init(&s, in) ? present(in, &s) : EXIT_BAD_INPUT;
    solved_clear(&s);
    return status;
}

static exit_status sweep_with_report(const input *in, row_source *source)
{
    if (source->points > LIMIT_PLOTTED_POINTS) {
        fprintf(stderr, "tailgen: error: a report can plot a sweep of at most %d points\n",
                LIMIT_PLOTTED_POINTS);
        return EXIT_BAD_INPUT;
    }
    solved s;
    exit_status status = EXIT_BAD_INPUT;
    if (solved_init(&s, in)) {
        sweep_point *points = memory_zeroed((size_t)source->points, sizeof *points);
        report_input page = {.sweep_param = source->columns[0].name,
                             .sweep = points,
                             .sweep_count = (int)source->points};
        status = solve_rows(in, source, points);
        /* A batch that cannot print stops short. */
        if (!ferror(stdout))
            status = exit_worse(status, write_report(in, &s, page));
        free(points);
    }
    solved_clear(&s);
    return status;
}

static exit_status solve_many(input *in)
{
    row_source source;
    exit_status status = EXIT_BAD_INPUT;
    if (solve_rows_open(&source, in))
        status =
            in->request->report ? sweep_with_report(in, &source) : solve_rows(in, &source, NULL);
    row_source_close(&source);
    return status;
}

exit_status command_solve(const request *r)
{
    if (!output_file_check(r, r->certificate, CERTIFICATE_MARK) ||
        !output_file_check(r, r->report, PAGE_MARK))
        return EXIT_BAD_INPUT;
    input in;
    exit_status status = EXIT_BAD_INPUT;
    if (input_open(&in, r))
        status = r->batch || r->sweep ? solve_many(&in) : solve_once(&in);
    input_close(&in);
    return status;
}
