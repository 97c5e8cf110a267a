#include "cli/solve_rows.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "batch/batch.h"
#include "calibrate/summary.h"
#include "cli/messages.h"
#include "cli/result_lines.h"
#include "cli/row_notes.h"

#include <stdlib.h>
#include <string.h>

/* What all threads share. Each writes only the points of its own rows. */
typedef struct {
    const input *input;
    result_lines lines;
    bool recalibrates; /* the rows set a param that the intervals depend on */
    sweep_point *points;
    row_notes *notes;
} table_of_results;

static void warn_of_sweep(const char *sweep)
{
    char *parts = memory_string(sweep), *rest = NULL;
    strtok_r(parts, "=", &rest);
    for (int end = 0; end < 2; end++) {
        const char *number = strtok_r(NULL, "=:", &rest);
        warn_of_number(NULL, sweep, number ? number : "");
    }
    free(parts);
}

bool solve_rows_open(row_source *source, input *in)
{
    const request *r = in->request;
    failure f = {0};
    *source = (row_source){0};
    if (in->problem->param_count == 0) {
        fail(&f, NOWHERE, "there is no param to vary; declare one, as in 'param c = 1'");
        return input_complain(in, &f);
    }
    table_options options = {r->reading.mark, r->kept_columns.items, r->kept_columns.count,
                             !r->json};
    if (r->batch ? !row_source_open_table(source, r->batch, options, in->problem, in->settings, &f)
                 : !row_source_open_sweep(source, r->sweep, in->problem, &in->pool, &f))
        return complain(&f, r->batch, NULL);
    if (r->sweep)
        warn_of_sweep(r->sweep);
    for (const batch_column *c = source->columns; c < source->columns + source->column_count; c++)
        if (c->param >= 0 && in->settings[c->param])
            fail(&f, NOWHERE, "%s is set both as name=value and by %s", c->name,
                 r->batch ? "a column of the batch" : "the sweep");
    return !f.failed || complain(&f, NULL, NULL);
}

static void plot(const table_of_results *t, const row_task *task, tg_status status, double bound)
{
    if (!t->points)
        return;
    const expr *value = task->settings[t->lines.source->columns[0].param];
    t->points[task->row->number - 1] = (sweep_point){expr_approximate(value), status, bound};
}

static void solve_row(const table_of_results *t, row_task *task, const problem *p,
                      const calibration *c)
{
    row_answer a;
    if (row_answer_init(&a, task, p)) {
        result r = {.reduction = a.reduction,
                    .concrete = a.concrete,
                    .solver = a.solver,
                    .values = a.values,
                    .proof = a.proof,
                    .calibration = c};
        if (t->lines.json && (c || a.solver->status == TG_UNBOUNDED))
            row_assess(&r, t->input);
        result_lines_print_result(task->results, t->lines, task->row, &r);
        plot(t, task, a.solver->status, result_bound(&r));
        row_notes_add(t->notes, task->row->number, &r);
        free(r.advice);
    }
    row_answer_clear(&a);
}

/* The row's own fault has a place in the table, and any other in the problem. */
static void refuse_row(const table_of_results *t, const row_task *task)
{
    const input *in = t->input;
    const row_source *source = t->lines.source;
    const batch_row *given = task->row;
    const failure *f = &task->failure;
    if (source->table)
        fprintf(task->errors, "%s:%ld:%d: error: %s", shown_path(in->request->batch), given->number,
                given->fault ? f->at.column : 1, f->message);
    else
        fprintf(task->errors, "tailgen: error: at %s = %s: %s", source->columns[0].name,
                given->cells[0], f->message);
    if (!given->fault && f->at.line > 0)
        fprintf(task->errors, " (%s:%d:%d)", shown_path(in->path), f->at.line, f->at.column);
    fputc('\n', task->errors);
    result_lines_print_fault(task->results, t->lines, given, f->message);
    plot(t, task, TG_BAD_PARAMETER, NAN);
}

static void answer_row(const void *context, row_task *task)
{
    const table_of_results *t = context;
    if (!task->failure.failed && t->recalibrates) {
        calibrated own;
        if (calibrated_init(&own, t->input, task->settings, &task->failure))
            solve_row(t, task, &own.problem, &own.calibration);
        calibrated_clear(&own);
    } else if (!task->failure.failed) {
        solve_row(t, task, t->input->problem, t->input->calibration);
    }
    if (task->failure.failed)
        refuse_row(t, task);
}

static void note_below(const void *context)
{
    input_note_tail_only(((const table_of_results *)context)->input);
}

static bool varies_calibration(const input *in, const row_source *s)
{
    for (int c = 0; in->calibration && c < s->column_count; c++)
        if (s->columns[c].param >= 0 && calibration_depends_on(in->calibration, s->columns[c].name))
            return true;
    return false;
}

static void describe_data(const table_of_results *t)
{
    if (t->recalibrates)
        fputs("The rows change what the intervals depend on, so each is calibrated again, as "
              "here at the defaults.\n",
              stderr);
    calibration_print(stderr, t->input->calibration);
    const index_statement *index = &t->input->problem->index;
    if (index->alpha && (index->alpha->has_param || (index->beyond && index->beyond->has_param)))
        fputs("Each row assumes the tail index of its own params.\n", stderr);
}

static exit_status worst_of(unsigned statuses)
{
    exit_status worst = EXIT_DONE;
    for (unsigned status = 0; statuses >> status; status++)
        if (statuses >> status & 1)
            worst = exit_worse(worst, exit_for((tg_status)status));
    return worst;
}

exit_status solve_rows(const input *in, row_source *source, sweep_point *points)
{
    const request *r = in->request;
    row_notes notes;
    row_notes_init(&notes, in);
    table_of_results t = {.input = in,
                          .notes = &notes,
                          .lines = {source, r->json, !r->no_proof},
                          .recalibrates = varies_calibration(in, source),
                          .points = points};
    if (in->calibration && !r->json)
        describe_data(&t);
    result_lines_print_header(stdout, t.lines);
    unsigned statuses = batch_run(&(batch_job){.source = source,
                                               .problem = in->problem,
                                               .settings = in->settings,
                                               .solving = r->solving,
                                               .proves = !r->no_proof,
                                               .restates = t.recalibrates,
                                               .threads = r->jobs,
                                               .answer = answer_row,
                                               .note_below = note_below,
                                               .context = &t});
    row_notes_finish(&notes);
    char *skipped = row_source_skipped(source);
    if (*skipped)
        fprintf(stderr, "%s: note: skipped %s\n", shown_path(r->batch), skipped);
    free(skipped);
    if (source->doubtful_line)
        fprintf(stderr,
                "%s:%ld:1: warning: this row is called a total, but holds no sum of the rows above "
                "it, so it was solved\n",
                shown_path(r->batch), source->doubtful_line);
    if (!statuses)
        fail(&source->failure, NOWHERE, "the table has no rows");
    if (!source->failure.failed)
        return worst_of(statuses);
    complain(&source->failure, r->batch, NULL);
    return EXIT_BAD_INPUT;
}
