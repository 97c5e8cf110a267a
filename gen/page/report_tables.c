#include "page/report_tables.h"

#include "algebra/ball.h"
#include "calibrate/summary.h"
#include "page/html.h"

#include <stdlib.h>

static const char *quantity_text(const row *w)
{
    return w->quantity ? w->quantity->text : "the total mass";
}

static void begin_table(FILE *out, const char *const *headings)
{
    fputs("<table>\n<tr>", out);
    for (; *headings; headings++)
        html_element(out, "th", "%s", *headings);
    fputs("</tr>\n", out);
}

/* The weight of a limit is what it carries of the largest row in its column. */
static void write_load(FILE *out, const solution *s, const tg_atom *atom)
{
    const reduction *r = &s->reduction;
    bool is_lower = s->lowered.source->side_count > 1 && signbit(atom->length);
    int end = (is_lower ? TG_LOWER_FAR_SIDE : TG_FAR_SIDE) + (atom->kind == TG_SPIKE);
    const double *column = &s->solver.work.ends.column[end * (r->row_count + 1)];
    int largest = 0;
    for (int j = 1; j < r->row_count; j++)
        largest = fabs(column[j]) > fabs(column[largest]) ? j : largest;
    if (row_is_of_index(&r->rows[largest])) {
        fputs("It stands for the far end of the tail that the index allows.", out);
        return;
    }
    fprintf(out, "Its probability tends to 0, yet it carries %.6g of ",
            copysign(atom->weight, column[largest]));
    html_escape(out, quantity_text(&r->rows[largest]));
    fputc('.', out);
}

static void describe_limit(FILE *out, const solution *s, const tg_atom *atom)
{
    fprintf(out, "<p class=\"warning\">%s ",
            atom->kind == TG_ESCAPING
                ? (atom->length < 0 ? "Mass escapes to minus infinity, beyond any plot."
                                    : "Mass escapes to infinity, beyond any plot.")
                : "Mass gathers in an ever narrower spike at the threshold.");
    if (atom->probability > 0)
        fprintf(out, "Its probability is %.6g.", atom->probability);
    else
        write_load(out, s, atom);
    fputs(s->solver.status == TG_UNBOUNDED ? "</p>\n"
                                           : " So this is a limit of distributions.</p>\n",
          out);
}

/* Without a shape, a spike that has a probability is just a point mass. */
static bool is_point_mass(const solution *s, const tg_atom *atom)
{
    return atom->kind == TG_SPIKE && s->reduction.order == 0 && atom->probability > 0;
}

static void write_atom(FILE *out, const solution *s, const tg_atom *atom)
{
    static const char *const nearness[] = {"", "just below ", "just above "};
    fputs("<tr>", out);
    if (atom->kind == TG_ESCAPING)
        html_element(out, "td", "escaping to %sinfinity", atom->x < 0 ? "minus " : "");
    else if (is_point_mass(s, atom))
        html_element(out, "td", "just %s %.10g", signbit(atom->length) ? "below" : "above",
                     atom->x);
    else if (atom->kind == TG_SPIKE)
        html_element(out, "td", "spike at the threshold");
    else
        html_element(out, "td", "%s%.10g", nearness[atom->kind], atom->x);
    html_element(out, "td", "%.6g", atom->probability);
    if (s->solver.status != TG_UNBOUNDED)
        html_element(out, "td", "%.6g", atom->contribution);
    fputs("</tr>\n", out);
}

void report_atoms(FILE *out, const solution *s)
{
    const solver_answer *answer = &s->solver.answer;
    const reduction *r = &s->reduction;
    /* VaR and ES mix two solves, which may each have the same limit. */
    for (int end = 0; end < TG_MOST_ENDS; end++) {
        tg_atom total = {.kind = end % 2 ? TG_ESCAPING : TG_SPIKE, .length = end / 2 ? -1 : 1};
        for (int i = 0; i < answer->atom_count; i++)
            if (answer->atoms[i].kind == total.kind &&
                !signbit(answer->atoms[i].length) == (total.length > 0)) {
                total.probability += answer->atoms[i].probability;
                total.weight += answer->atoms[i].weight;
            }
        if (total.weight > 0 && !is_point_mass(s, &total))
            describe_limit(out, s, &total);
    }
    quantity_kind kind = r->problem->objective.kind;
    bool is_low = r->problem->sense < 0;
    const char *share = kind == QUANTITY_VAR ? (is_low ? "adds to P(x < t)" : "adds to P(x > t)")
                        : kind == QUANTITY_ES
                            ? (is_low ? "adds to E[max(t - x, 0)]" : "adds to E[max(x - t, 0)]")
                            : "adds to the objective";
    begin_table(out,
                (const char *[]){r->order > 0 ? "atom: tail ends at x" : "atom at x", "probability",
                                 s->solver.status == TG_UNBOUNDED ? NULL : share, NULL});
    for (int i = 0; i < answer->atom_count; i++)
        write_atom(out, s, &answer->atoms[i]);
    fputs("</table>\n", out);
}

static void begin_constraint(FILE *out, const row *w)
{
    fputs("<tr>", out);
    html_element(out, "td", "%s", w->label);
    html_element(out, "td", "%.200s", quantity_text(w));
}

/* Writes the side of the row that a price of this sign leans on, and returns its value. */
static double write_side(FILE *out, const row *w, double price)
{
    const expr *side = price > 0 ? w->high : w->low;
    double value = side ? expr_approximate(side) : NAN;
    html_element(out, "td", "%s %.6g",
                 w->low == w->high ? "="
                 : price > 0       ? "\u2264"
                                   : "\u2265",
                 value);
    return value;
}

/* One line for all the rows of the index. */
static void write_index(FILE *out, const problem *p, const char *remark)
{
    fputs("<tr>", out);
    html_element(out, "td", "index");
    html_element(out, "td", "%.200s", p->index.text);
    html_element(out, "td colspan=\"3\"", "%s", remark);
    fputs("</tr>\n", out);
}

void report_worth(FILE *out, const solution *s)
{
    const reduction *r = &s->reduction;
    begin_table(out, (const char *[]){"constraint", "quantity", "binds at", "multiplier",
                                      "effect of 1% more", NULL});
    bool index_binds = false;
    for (int j = 0; j < r->row_count; j++) {
        double multiplier = s->solver.answer.multipliers[j];
        if (row_is_of_index(&r->rows[j])) {
            index_binds |= multiplier != 0;
            continue;
        }
        begin_constraint(out, &r->rows[j]);
        if (isnan(multiplier) || multiplier == 0) {
            html_element(out, "td colspan=\"3\"", "%s",
                         isnan(multiplier)     ? "forbids a region, so has no finite multiplier"
                         : r->rows[j].infinite ? "infinite value: dropped, which is safe"
                                               : "does not move the bound");
        } else {
            double side = write_side(out, &r->rows[j], r->problem->sense * multiplier);
            html_element(out, "td", "%.4g", multiplier);
            html_element(out, "td", "%+.3g", 0.01 * multiplier * fabs(side) + 0.0);
        }
        fputs("</tr>\n", out);
    }
    if (r->problem->index.alpha)
        write_index(out, r->problem, index_binds ? "binds" : "does not move the bound");
    fputs("</table>\n", out);
    html_element(out, "p class=\"note\"",
                 "A multiplier is the rate at which the bound moves with the side that binds. The "
                 "last column is the change in the bound, to first order, if that side rises by "
                 "1%% of its size.");
}

bool report_conflict(FILE *out, const solution *s)
{
    const reduction *r = &s->reduction;
    bool named = false, needs_index = false;
    for (int j = 0; j < r->row_count; j++) {
        needs_index |= row_is_of_index(&r->rows[j]) && s->solver.answer.dual[j] != 0;
        if (s->solver.answer.dual[j] == 0 || row_is_of_index(&r->rows[j]))
            continue;
        if (!named)
            begin_table(out, (const char *[]){"constraint", "quantity", "side in conflict", NULL});
        named = true;
        begin_constraint(out, &r->rows[j]);
        write_side(out, &r->rows[j], s->solver.answer.dual[j]);
        fputs("</tr>\n", out);
    }
    if (named && needs_index)
        write_index(out, r->problem, "");
    if (named)
        fputs("</table>\n", out);
    return named;
}

static void write_intervals(FILE *out, const calibration *c)
{
    begin_table(out, (const char *[]){"constraint", "quantity", "low", "estimate", "high", NULL});
    for (int i = 0; i < c->interval_count; i++) {
        const calibrated_interval *v = &c->intervals[i];
        fputs("<tr>", out);
        html_element(out, "td", "%s", v->label);
        html_element(out, "td", "%.200s", v->quantity);
        html_element(out, "td", "%s", v->low);
        html_element(out, "td", "%.6g", v->estimate.interval.estimate);
        html_element(out, "td", "%s", v->high);
        fputs("</tr>\n", out);
    }
    fputs("</table>\n", out);
    for (int i = 0; i < c->interval_count; i++)
        if (c->intervals[i].estimate.warning)
            html_element(out, "p class=\"warning\"", "%s: %s", c->intervals[i].label,
                         c->intervals[i].estimate.warning);
}

void report_calibration(FILE *out, const calibration *c)
{
    html_element(out, "p", "%s Of these, %zu lie in the tail.", c->source, c->exceedances);
    if (c->band_label) {
        char *limits = calibration_describe_band(c);
        html_element(out, "p", "The band has %s.", limits);
        free(limits);
    }
    if (c->interval_count > 0)
        write_intervals(out, c);
    char *statement = calibration_statement(c);
    if (statement)
        html_element(out, "p class=\"note\"", "%s", statement);
    free(statement);
}
