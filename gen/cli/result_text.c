/* A result for a person. */
#include "cli/result.h"

#include "algebra/ball.h"
#include "base/digits.h"
#include "base/memory.h"
#include "calibrate/summary.h"
#include "cli/text_columns.h"
#include "cli/threshold_note.h"

#include <stdlib.h>
#include <string.h>

enum { BOUND_DIGITS = 10, ENCLOSURE_DIGITS = 12, LINE_WIDTH = 96 };

static void print_rounded(FILE *out, double value, int digits, int direction)
{
    char *text = digits_rounded(value, digits, direction);
    fputs(text, out);
    free(text);
}

static void print_whole_shape(FILE *out, const problem *p)
{
    if (p->has_mode)
        fputs("a unimodal distribution", out);
    else if (p->order == 0)
        fputs("a distribution of any shape", out);
    else if (p->order <= 2)
        fprintf(out, "%s density",
                p->order == 2      ? "a convex"
                : p->direction < 0 ? "an increasing"
                                   : "a decreasing");
    else
        fprintf(out, "a density of shape monotone %d", p->order);
}

static double value_of(const result *r, const expr *e, double otherwise)
{
    expr_pool pool = {0};
    e = e ? unlimited_substitute(&pool, e, r->values) : NULL;
    double value = e && !infinity_sign(e) ? expr_approximate(e) : otherwise;
    expr_pool_clear(&pool);
    return value;
}

static void print_extent(FILE *out, const result *r)
{
    const problem *p = r->reduction->problem;
    double low = value_of(r, p->ends[0].at, -INFINITY), high = value_of(r, p->ends[1].at, INFINITY);
    if (!p->is_whole)
        fprintf(out, " on x %c= %.15g", p->direction < 0 ? '<' : '>',
                p->direction < 0 ? high : low);
    else
        fprintf(out, " on %c%.15g, %.15g%c", p->ends[0].is_open || isinf(low) ? '(' : '[', low,
                high, p->ends[1].is_open || isinf(high) ? ')' : ']');
    if (p->has_mode)
        fprintf(out, " with its mode at %.15g", value_of(r, p->threshold, NAN));
    fputc('\n', out);
}

static void print_shape(FILE *out, const problem *p)
{
    int order = p->order;
    if (p->is_whole) {
        print_whole_shape(out, p);
        return;
    }
    static const char *const shapes[] = {"a tail of any shape", "a decreasing tail",
                                         "a convex tail"};
    if (order == 1 && p->direction < 0)
        fputs("an increasing tail", out);
    else if (order <= 2)
        fputs(shapes[order], out);
    else
        fprintf(out, "a tail of shape monotone %d", order);
}

static void print_question(FILE *out, const result *r)
{
    const problem *p = r->reduction->problem;
    fprintf(out, "%s %s for ", p->sense > 0 ? "Maximize" : "Minimize", p->objective.text);
    print_shape(out, p);
    print_extent(out, r);
    /* The intervals' params come last, and have been shown with the data. */
    int own = p->param_count - (r->calibration ? 2 * r->calibration->interval_count : 0);
    int column = 0;
    for (int i = 0; i < p->param_count; i++) {
        if (i >= own && r->values[i] == p->params[i].value)
            continue;
        char *setting =
            memory_format("%s = %.15g", p->params[i].name, expr_approximate(r->values[i]));
        bool wraps = column + 2 + (int)strlen(setting) > LINE_WIDTH;
        int length = fprintf(out, "%s%s", !column ? "with " : wraps ? ",\n     " : ", ", setting);
        column = wraps ? length : column + length;
        free(setting);
    }
    fputs(column ? "\n\n" : "\n", out);
}

static void print_bound(FILE *out, const result *r)
{
    tg_status status = r->solver->status;
    int sense = r->reduction->problem->sense;
    if (status == TG_INFEASIBLE) {
        fprintf(out, "  infeasible: no %s meets the constraints\n",
                r->reduction->problem->is_whole ? "distribution" : "tail");
    } else if (status == TG_UNBOUNDED) {
        fprintf(out, "  unbounded: the constraints put no %s limit on the objective\n",
                sense > 0 ? "upper" : "lower");
    } else if (isnan(result_bound(r))) {
        fputs("  inexact: the solver stopped without a finite bound\n", out);
    } else {
        fprintf(out, "  %s bound  ", sense > 0 ? "upper" : "lower");
        print_rounded(out, result_bound(r), BOUND_DIGITS, sense);
        if (status == TG_OPTIMAL)
            fputs("  (optimal)\n", out);
        else if (isnan(result_gap(r)))
            fputs("  (inexact: safe, but it may be loose)\n", out);
        else
            fprintf(out, "  (inexact: safe, but it may be loose by about %.2g)\n", result_gap(r));
    }
}

static void print_proof(FILE *out, const result *r)
{
    const proof *p = r->proof;
    if (!p) {
        fputs("  not proved   (--no-proof)\n", out);
        return;
    }
    if (isnan(result_proved_bound(r)) || isnan(result_bound(r))) {
        fputs(p->proved ? "  proved\n" : "  not proved\n", out);
        return;
    }
    fputs(p->proved ? "  proved       " : "  proved safe  ", out);
    if (isfinite(p->lower)) {
        print_rounded(out, p->lower, ENCLOSURE_DIGITS, -1);
        fputs(" <= ", out);
    }
    fputs("optimum", out);
    if (isfinite(p->upper)) {
        fputs(" <= ", out);
        print_rounded(out, p->upper, ENCLOSURE_DIGITS, 1);
    }
    fputc('\n', out);
}

static void print_own_estimate(FILE *out, const result *r)
{
    bool is_close = fabs(r->own.value - result_bound(r)) < 1e-3 * fabs(r->own.value);
    if (r->own.is_sought && !isnan(r->own.value))
        fprintf(out, "  sample's own %.*g%s\n", is_close ? BOUND_DIGITS : 6, r->own.value,
                objective_reaches_outside(r->reduction->problem, r->values)
                    ? "  (like the bound, from the tail alone)"
                    : "");
}

static void print_activity(FILE *out, const result *r, int j)
{
    const row *w = &r->reduction->rows[j];
    double multiplier = r->solver->answer.multipliers[j];
    bool is_upper = r->reduction->problem->sense * multiplier > 0;
    if (w->infinite)
        fputs("no\t(infinite-valued)", out);
    else if (r->solver->work.rows.ignored[j])
        fputs("no\t(dropped as redundant)", out);
    else if (isnan(multiplier))
        fputs("yes\t(forbids a region)", out);
    else if (w->source && w->source->low == w->source->high)
        fprintf(out, "yes\t%.6g", multiplier);
    else if (multiplier == 0)
        fputs("no", out);
    else
        fprintf(out, "%s\t%.6g", is_upper ? "upper" : "lower", multiplier);
}

/* One line for all the rows of the index. */
static void print_index(FILE *cells, const result *r)
{
    const reduction *reduced = r->reduction;
    bool binds = false;
    for (int j = 0; j < reduced->row_count; j++)
        binds |= row_is_of_index(&reduced->rows[j]) && r->solver->answer.multipliers[j] != 0;
    fprintf(cells, "index\t%s\t%s\n", reduced->problem->index.text, binds ? "yes" : "no");
}

static void print_constraints(FILE *out, const result *r)
{
    const reduction *reduced = r->reduction;
    builder table;
    FILE *cells = builder_open(&table);
    fputs("constraint\t\tbinds\tmultiplier\n", cells);
    for (int j = 0; j < reduced->row_count; j++) {
        const row *w = &reduced->rows[j];
        if (row_is_of_index(w))
            continue;
        if (w->source)
            fprintf(cells, "%s\t%s\t", w->label, w->source->text);
        else if (reduced->problem->is_whole)
            fprintf(cells, "%s\tE[1] = 1\t", w->label);
        else
            fprintf(cells, "%s\tP(x %c= %.15g) <= 1\t", w->label,
                    reduced->direction < 0 ? '<' : '>', expr_approximate(reduced->origin));
        print_activity(cells, r, j);
        fputc('\n', cells);
    }
    if (reduced->problem->index.alpha)
        print_index(cells, r);
    fputc('\n', out);
    text_columns_print(out, builder_close(&table));
}

static void print_spike(FILE *out, const tg_atom *atom, const problem *p)
{
    if (p->is_whole)
        fprintf(out, "%s just %s %.9g", p->order ? "spike" : "point mass",
                signbit(atom->length) ? "below" : "above", atom->x);
    else
        fputs(p->order ? "spike at the threshold" : "point mass at the threshold", out);
}

static void print_atom_place(FILE *out, const tg_atom *atom, const problem *p)
{
    int order = p->order;
    static const char *const sides[] = {
        [TG_AT] = "at", [TG_JUST_BELOW] = "just below", [TG_JUST_ABOVE] = "just above"};
    static const char *const parts[] = {"point mass", "flat density ending",
                                        "linear density ending"};
    if (atom->kind == TG_ESCAPING)
        fprintf(out, "mass escaping to %sinfinity", atom->x < 0 ? "minus " : "");
    else if (atom->kind == TG_SPIKE)
        print_spike(out, atom, p);
    else if (atom->length == 0 && p->has_mode)
        fputs("point mass at the mode", out);
    else if (order <= 2)
        fprintf(out, "%s %s %.9g", parts[order], sides[atom->kind], atom->x);
    else
        fprintf(out, "density of degree %d ending at %.9g", order - 1, atom->x);
}

static void print_atoms(FILE *out, const result *r)
{
    const solver_answer *answer = &r->solver->answer;
    const reduction *reduced = r->reduction;
    if (answer->atom_count == 0) {
        if (r->solver->status == TG_OPTIMAL && !reduced->level)
            fputs("\n  The worst case has no mass in the tail.\n", out);
        return;
    }
    builder table;
    FILE *cells = builder_open(&table);
    fprintf(cells, "%s\tprobability\t",
            r->solver->status == TG_OPTIMAL ? "worst case, the sum of" : "worst found, the sum of");
    int sense = reduced->problem->sense;
    double cut = expr_approximate(reduced->origin) + sense * answer->cut;
    if (!reduced->level)
        fputs("contribution\n", cells);
    else if (reduced->problem->objective.kind == QUANTITY_VAR)
        fprintf(cells, "P(x %c %.6g)\n", sense > 0 ? '>' : '<', cut);
    else if (sense > 0)
        fprintf(cells, "E[max(x %c %.6g, 0)]\n", cut < 0 ? '+' : '-', fabs(cut));
    else
        fprintf(cells, "E[max(%.6g - x, 0)]\n", cut);
    for (int i = 0; i < answer->atom_count; i++) {
        const tg_atom *atom = &answer->atoms[i];
        print_atom_place(cells, atom, reduced->problem);
        fprintf(cells, "\t%.6g\t%.6g\n", atom->probability, atom->contribution);
    }
    fputc('\n', out);
    text_columns_print(out, builder_close(&table));
    if (problem_is_relaxed(reduced->problem))
        fputs("  " RELAXED_ATOMS_NOTE "\n", out);
}

static void print_culprit(FILE *cells, const row *w, const char *label, const char *text, int line)
{
    fprintf(cells, "%s\t%s\t(line %d%s)\n", label, text, line,
            w && w->no_value_at_threshold ? "; forbids an atom at the threshold" : "");
}

static const row *row_of(const reduction *r, const constraint *c)
{
    for (int j = 0; j < r->row_count; j++)
        if (r->rows[j].source && r->rows[j].source->label == c->label)
            return &r->rows[j];
    return NULL;
}

static void print_conflict(FILE *out, const result *r)
{
    const reduction *reduced = r->reduction;
    bool several = r->conflict.count > 1 || r->conflict.needs_objective || r->conflict.needs_index;
    fprintf(out, "\n%s for ", several ? "These conflict" : "This cannot hold");
    print_shape(out, reduced->problem);
    fputs(reduced->problem->is_whole ? " on this support:\n" : " with total mass at most 1:\n",
          out);
    builder table;
    FILE *cells = builder_open(&table);
    for (int i = 0; i < r->conflict.count; i++) {
        const constraint *c = &r->conflict.items[i];
        print_culprit(cells, row_of(reduced, c), c->label, c->text, c->at.line);
    }
    const quantity *objective = &reduced->problem->objective;
    const index_statement *index = &reduced->problem->index;
    if (r->conflict.needs_index)
        print_culprit(cells, NULL, "index", index->text, index->at.line);
    if (r->conflict.needs_objective)
        print_culprit(cells, &reduced->rows[reduced->row_count],
                      threshold_row_label(reduced, reduced->row_count), objective->text,
                      objective->at.line);
    text_columns_print(out, builder_close(&table));
}

static void print_threshold(FILE *out, const reduction *r)
{
    int first = threshold_next_row(r, 0);
    for (int j = first; j >= 0; j = threshold_next_row(r, j + 1)) {
        char *note = threshold_note(r, j);
        fprintf(out, "%sNote: %s.\n", j == first ? "\n" : "", note);
        free(note);
    }
}

/* Mass outside the tail is counted as if it stood at the threshold, which is safe but says little.
 */
static void print_low_level(FILE *out, const result *r)
{
    bool is_lower = r->reduction->direction < 0;
    if (!r->reduction->level || r->solver->status != TG_OPTIMAL || r->solver->answer.cut != 0 ||
        r->reduction->problem->is_whole)
        return;
    fprintf(out,
            "\nAt this level the quantile may lie %s the threshold, where nothing is modelled.\n",
            is_lower ? "above" : "below");
    if (!r->calibration || !r->calibration->band_label)
        fprintf(out, "%s the threshold for a bound that says more.\n",
                is_lower ? "Raise" : "Lower");
}

void result_print(FILE *out, const result *r)
{
    if (r->calibration) {
        calibration_print(out, r->calibration);
        fputc('\n', out);
    }
    print_question(out, r);
    print_bound(out, r);
    print_proof(out, r);
    print_own_estimate(out, r);
    print_low_level(out, r);
    print_threshold(out, r->concrete);
    if (r->conflict.count)
        print_conflict(out, r);
}

void result_print_details(FILE *out, const result *r)
{
    if (r->solver->status == TG_OPTIMAL)
        print_constraints(out, r);
    if (!isnan(result_bound(r)))
        print_atoms(out, r);
}
