#include "cli/result_lines.h"

#include "base/memory.h"
#include "cli/csv_json.h"
#include "cli/threshold_note.h"

#include <stdlib.h>

void result_lines_print_header(FILE *out, result_lines l)
{
    if (l.json)
        return;
    for (int c = 0; c < l.source->column_count; c++) {
        const batch_column *column = &l.source->columns[c];
        if (column->param >= 0)
            fputs(column->name, out);
        else
            csv_print_text(out, column->name);
        fputc(',', out);
    }
    fputs(l.with_proofs ? "status,bound,gap,proved,lower,upper,note\n" : "status,bound,gap,note\n",
          out);
}

static void print_cells(FILE *out, const row_source *s, const batch_row *given)
{
    for (int c = 0; c < s->column_count; c++) {
        if (*given->cells[c])
            csv_print_text(out, given->cells[c]);
        fputc(',', out);
    }
}

static void end_object(FILE *out, const row_source *s, const batch_row *given)
{
    if (s->table)
        fprintf(out, ", \"line\": %ld", given->number);
    int copied = 0;
    for (int c = 0; c < s->column_count; c++) {
        if (s->columns[c].param >= 0)
            continue;
        fputs(copied++ ? ", " : ", \"columns\": {", out);
        json_print_text(out, s->columns[c].name);
        fputs(": ", out);
        json_print_text(out, given->cells[c]);
    }
    fputs(copied ? "}}\n" : "}\n", out);
}

static const char *warning_of(const result *r)
{
    const failure *cause = result_proof_failure(r);
    if (cause)
        return cause->message;
    for (int i = 0; r->calibration && i < r->calibration->interval_count; i++)
        if (r->calibration->intervals[i].estimate.warning)
            return r->calibration->intervals[i].estimate.warning;
    return NULL;
}

static void print_note(FILE *out, const result *r)
{
    const char *warning = warning_of(r);
    int j = threshold_next_row(r->concrete, 0);
    if (j < 0) {
        if (warning)
            csv_print_text(out, warning);
        return;
    }
    char *note = threshold_note(r->concrete, j);
    char *both = memory_format("%s%s%s", warning ? warning : "", warning ? "; " : "", note);
    csv_print_text(out, both);
    free(both);
    free(note);
}

static void print_number_cell(FILE *out, double value)
{
    csv_print_number(out, value);
    fputc(',', out);
}

void result_lines_print_result(FILE *out, result_lines l, const batch_row *given, const result *r)
{
    if (l.json) {
        fputc('{', out);
        result_print_members(out, r);
        end_object(out, l.source, given);
        return;
    }
    print_cells(out, l.source, given);
    fprintf(out, "%s,", status_name(r->solver->status));
    print_number_cell(out, result_bound(r));
    print_number_cell(out, result_gap(r));
    if (r->proof) {
        fputs(r->proof->proved ? "true," : "false,", out);
        print_number_cell(out, r->proof->lower);
        print_number_cell(out, r->proof->upper);
    }
    print_note(out, r);
    fputc('\n', out);
}

void result_lines_print_fault(FILE *out, result_lines l, const batch_row *given,
                              const char *message)
{
    const char *status = status_name(TG_BAD_PARAMETER);
    if (l.json) {
        fprintf(out,
                "{\"status\": \"%s\", \"bound\": null, \"gap\": null, \"proved\": false, "
                "\"enclosure\": [null, null], \"error\": ",
                status);
        json_print_text(out, message);
        end_object(out, l.source, given);
        return;
    }
    print_cells(out, l.source, given);
    fprintf(out, "%s,,,%s", status, l.with_proofs ? "false,,," : "");
    csv_print_text(out, message);
    fputc('\n', out);
}
