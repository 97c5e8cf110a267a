/* A result as JSON. It is printed directly, since a batch prints millions. */
#include "cli/result.h"

#include "algebra/ball.h"
#include "calibrate/summary.h"
#include "cli/csv_json.h"
#include "cli/threshold_note.h"

static void print_member(FILE *out, bool first, const char *key, double value)
{
    fputs(first ? "" : ", ", out);
    json_print_text(out, key);
    fputs(": ", out);
    json_print_number(out, value);
}

static void print_params(FILE *out, const result *r)
{
    const problem *p = r->reduction->problem;
    fputs(", \"params\": {", out);
    for (int i = 0; i < p->param_count; i++)
        if (infinity_sign(r->values[i])) /* JSON has no infinity, and null would lose its sign */
            fprintf(out, "%s\"%s\": \"%s\"", i ? ", " : "", p->params[i].name,
                    infinity_text(r->values[i]));
        else
            print_member(out, i == 0, p->params[i].name, expr_approximate(r->values[i]));
    fputc('}', out);
}

static void print_by_row(FILE *out, const char *key, const reduction *r, const double *values)
{
    fprintf(out, ", \"%s\": {", key);
    for (int j = 0; j < r->row_count; j++)
        print_member(out, j == 0, r->rows[j].label, values[j]);
    fputc('}', out);
}

static void print_atoms(FILE *out, const solver_answer *answer)
{
    static const char *const kinds[] = {[TG_AT] = "at",
                                        [TG_JUST_BELOW] = "just below",
                                        [TG_JUST_ABOVE] = "just above",
                                        [TG_SPIKE] = "spike",
                                        [TG_ESCAPING] = "escaping"};
    fputs(", \"atoms\": [", out);
    for (int i = 0; i < answer->atom_count; i++) {
        const tg_atom *atom = &answer->atoms[i];
        fprintf(out, "%s{\"kind\": \"%s\"", i ? ", " : "", kinds[atom->kind]);
        print_member(out, false, "x", atom->x);
        print_member(out, false, "length", atom->length);
        if (signbit(atom->length))
            fputs(", \"direction\": -1", out);
        print_member(out, false, "probability", atom->probability);
        print_member(out, false, "weight", atom->weight);
        print_member(out, false, "contribution", atom->contribution);
        fputc('}', out);
    }
    fputc(']', out);
}

static void print_proof(FILE *out, const result *r)
{
    const proof *p = r->proof;
    fprintf(out, ", \"proved\": %s, \"enclosure\": [", p && p->proved ? "true" : "false");
    json_print_number(out, p ? p->lower : NAN);
    fputs(", ", out);
    json_print_number(out, p ? p->upper : NAN);
    fputc(']', out);
    const failure *cause = result_proof_failure(r);
    if (cause) {
        fputs(", \"proof_failure\": ", out);
        json_print_text(out, cause->message);
    }
}

static void print_threshold(FILE *out, const reduction *r)
{
    int first = threshold_next_row(r, 0);
    for (int j = first; j >= 0; j = threshold_next_row(r, j + 1)) {
        fputs(j == first ? ", \"no_atom_at_threshold\": [" : ", ", out);
        json_print_text(out, threshold_row_label(r, j));
    }
    fputs(first >= 0 ? "]" : "", out);
}

static void print_conflict(FILE *out, const reduction *r, conflict c)
{
    fputs(", \"conflict\": [", out);
    for (int i = 0; i < c.count; i++) {
        fputs(i ? ", " : "", out);
        json_print_text(out, c.items[i].label);
    }
    if (c.needs_index)
        fputs(", \"index\"", out);
    if (c.needs_objective) {
        fputs(", ", out);
        json_print_text(out, threshold_row_label(r, r->row_count));
    }
    fputc(']', out);
}

void result_print_members(FILE *out, const result *r)
{
    const solver_answer *answer = &r->solver->answer;
    fprintf(out, "\"status\": \"%s\"", status_name(r->solver->status));
    print_member(out, false, "bound", result_bound(r));
    print_member(out, false, "gap", result_gap(r));
    print_proof(out, r);
    print_params(out, r);
    print_by_row(out, "multipliers", r->reduction, answer->multipliers);
    print_by_row(out, "dual", r->reduction, answer->dual);
    if (r->reduction->level)
        print_member(out, false, "cut", answer->cut);
    print_atoms(out, answer);
    print_threshold(out, r->concrete);
    if (r->conflict.count)
        print_conflict(out, r->reduction, r->conflict);
    if (r->own.is_sought)
        print_member(out, false, "sample_estimate", r->own.value);
    if (r->advice) {
        fputs(", \"advice\": ", out);
        json_print_text(out, r->advice);
    }
    if (r->calibration) {
        json_t *about = calibration_json(r->calibration);
        fputs(", \"calibration\": ", out);
        json_dumpf(about, out, 0);
        json_decref(about);
    }
}
