#include "page/report.h"

#include "algebra/ball.h"
#include "base/digits.h"
#include "base/memory.h"
#include "calibrate/summary.h"
#include "page/html.h"
#include "page/report_plots.h"
#include "page/report_tables.h"

#include <stdlib.h>
#include <string.h>

enum { BOUND_DIGITS = 9, ENCLOSURE_DIGITS = 12, MOST_TEXT_BYTES = 20000, MOST_PARAMS = 40 };

#define VERDICT "p class=\"verdict\""

static bool has_bound(const solver *s)
{
    return (s->status == TG_OPTIMAL || s->status == TG_INEXACT) && isfinite(s->answer.bound);
}

/* NaN unless it is proved. */
static double proved_safe_side(const report_input *in)
{
    bool maximizes = in->solution->reduction.problem->sense > 0;
    return !in->proof ? NAN : maximizes ? in->proof->upper : in->proof->lower;
}

static void write_verdict(FILE *out, const report_input *in)
{
    const solver *s = &in->solution->solver;
    const problem *p = in->solution->reduction.problem;
    if (has_bound(s)) {
        /* A proof may lie a rounding error further out, and must cover the number shown. */
        double bound = (p->sense > 0 ? fmax : fmin)(s->answer.bound, proved_safe_side(in));
        char *digits = digits_rounded(bound, BOUND_DIGITS, p->sense);
        html_element(out, VERDICT, "%.200s %s %s", p->objective.text,
                     p->sense > 0 ? "\u2264" : "\u2265", digits);
        free(digits);
    } else if (s->status == TG_INFEASIBLE) {
        html_element(out, VERDICT, "Infeasible: no tail of this shape meets the constraints.");
    } else if (s->status == TG_UNBOUNDED) {
        html_element(out, VERDICT, "Unbounded: %.200s has no finite %s bound.", p->objective.text,
                     p->sense > 0 ? "upper" : "lower");
    } else {
        html_element(out, VERDICT, "Inexact: no finite bound was found, and none was ruled out.");
    }
    if (has_bound(s) && s->status == TG_INEXACT && isfinite(s->answer.gap))
        html_element(out, "p class=\"warning\"",
                     "Inexact: the bound is safe, but lies %.3g from the best distribution found.",
                     s->answer.gap);
    else if (has_bound(s) && s->status == TG_INEXACT)
        html_element(out, "p class=\"warning\"", "Inexact: the bound is safe, but may be loose.");
}

static void write_enclosure(FILE *out, const report_input *in)
{
    const proof *p = in->proof;
    char *lower = digits_rounded(p->lower, ENCLOSURE_DIGITS, -1);
    char *upper = digits_rounded(p->upper, ENCLOSURE_DIGITS, 1);
    if (isfinite(p->lower) && isfinite(p->upper))
        html_element(out, "p", "Proved: the true optimum lies in [%s, %s].", lower, upper);
    else
        html_element(out, "p", "Proved: the bound is safe. That it is sharp is not proved%s%s.",
                     p->other_side.failed ? ": " : "", p->other_side.message);
    free(lower);
    free(upper);
}

static void write_proof(FILE *out, const report_input *in)
{
    const proof *p = in->proof;
    if (!p)
        html_element(out, "p", "Not proved: this answer comes from floating point alone.");
    else if (has_bound(&in->solution->solver) && isfinite(proved_safe_side(in)))
        write_enclosure(out, in);
    else if (p->proved)
        html_element(out, "p", "Proved, in exact and ball arithmetic.");
    else
        html_element(out, "p class=\"warning\"", "Not proved%s%s.", p->safe_side.failed ? ": " : "",
                     p->safe_side.message);
}

/* Calibration declares its params last, and its own table shows them unless they were set. */
static int params_to_show(const report_input *in)
{
    const reduction *r = &in->solution->reduction;
    int count = r->problem->param_count;
    int own = in->calibration ? count - 2 * in->calibration->interval_count : count;
    while (count > own && count > 0 && r->values[count - 1] == r->problem->params[count - 1].value)
        count--;
    return count;
}

static void write_params(FILE *out, const reduction *r, int count)
{
    const problem *p = r->problem;
    if (count == 0)
        return;
    fputs("<p class=\"note\">At ", out);
    for (int i = 0; i < count && i < MOST_PARAMS; i++) {
        fputs(i ? ", " : "", out);
        html_escape(out, p->param_names[i]);
        fprintf(out, "&nbsp;=&nbsp;%.15g", expr_approximate(r->values[i]));
    }
    if (count > MOST_PARAMS)
        fprintf(out, " and %d more params", count - MOST_PARAMS);
    fputs(".</p>\n", out);
}

static void write_figures(FILE *out, const report_input *in)
{
    const solution *s = in->solution;
    report_plot_distribution(out, in);
    if (s->reduction.order > 0)
        html_element(out, "p class=\"note\"",
                     "It mixes extreme tails, the atoms, each with a density %s from the %s "
                     "to its end.",
                     s->reduction.order == 1   ? "that is flat"
                     : s->reduction.order == 2 ? "that falls linearly"
                                               : "that falls like a power of the distance left,",
                     s->reduction.problem->has_mode ? "mode" : "threshold");
    if (in->sample)
        html_element(
            out, "p class=\"note\"",
            "It is extreme for this objective alone, so the data may lie above it in places.");
    if (in->plausible)
        html_element(
            out, "p class=\"note\"",
            "The bound rests on the band's upper limits alone. Of the tails that reach it, "
            "this one also keeps to the lower limits that are drawn.");
}

static void write_distribution(FILE *out, const report_input *in)
{
    const solution *s = in->solution;
    html_element(out, "h2", "%s",
                 s->solver.status == TG_OPTIMAL     ? "The worst-case distribution"
                 : s->solver.status == TG_UNBOUNDED ? "A distribution that meets the constraints"
                                                    : "The best distribution found");
    double probability = 0;
    for (int i = 0; i < s->solver.answer.atom_count; i++)
        probability += s->solver.answer.atoms[i].probability;
    if (probability > 0)
        write_figures(out, in);
    if (s->reduction.level && has_bound(&s->solver))
        html_element(out, "p class=\"note\"", "The search over the cut t ended at t = %.8g.",
                     expr_approximate(s->reduction.origin) +
                         s->reduction.problem->sense * s->solver.answer.cut);
    report_atoms(out, s);
    if (problem_is_relaxed(s->reduction.problem))
        html_element(out, "p class=\"note\"", RELAXED_ATOMS_NOTE);
}

static void write_dual(FILE *out, const report_input *in)
{
    const solver *s = &in->solution->solver;
    bool escapes = false;
    for (int i = 0; i < s->answer.atom_count; i++)
        escapes |= s->answer.atoms[i].kind == TG_ESCAPING;
    html_element(out, "h2", "Why the bound holds");
    report_plot_dual(out, in);
    html_element(out, "p class=\"note\"",
                 "The dual function is the constraints, weighted by their multipliers, less the "
                 "objective that is maximized; it is drawn as a share of the size of those terms. "
                 "Since it is nowhere negative, no distribution passes the bound. A worst case can "
                 "have atoms only where it touches zero.%s",
                 escapes ? " Escaping mass lies beyond this plot too." : "");
}

static void write_conflict(FILE *out, const report_input *in)
{
    html_element(out, "h2", "What conflicts");
    if (!report_conflict(out, in->solution)) {
        html_element(out, "p",
                     "A lower bound lies above its upper bound, or the other constraints keep an "
                     "expectation finite that is said to be infinite, or they need mass where a "
                     "function allows none.");
        return;
    }
    report_plot_dual(out, in);
    html_element(out, "p class=\"note\"",
                 "This weighted sum of the constraints is nowhere negative, yet their bounds ask "
                 "for its expectation to be negative.");
}

static void write_warnings(FILE *out, const reduction *r)
{
    if (objective_reaches_outside(r->problem, r->values))
        html_element(out, "p class=\"warning\"",
                     "The objective is not zero %s the threshold; only the tail is counted.",
                     r->direction < 0 ? "above" : "below");
    if (problem_minimizes_free_mass(r->problem))
        html_element(out, "p class=\"warning\"", "Note that %s.", FREE_MASS_NOTE);
    for (const row *w = r->rows; w <= r->rows + r->row_count; w++)
        if (forbids_atom_at_threshold(r, (int)(w - r->rows)))
            html_element(out, "p class=\"warning\"",
                         "No atom may lie at the threshold, since the function in %s has no value "
                         "there.",
                         w->quantity->text);
    const doubt_list *doubts = &r->problem->doubts;
    for (int i = 0; i < doubts->count; i++)
        html_element(out, "p class=\"warning\"", "Line %d: %s.", doubts->items[i].at.line,
                     doubts->items[i].message);
}

static void write_doubts_of_data(FILE *out, const report_input *in)
{
    char *against = in->calibration ? calibration_contradiction(in->calibration) : NULL;
    if (against)
        html_element(out, "p class=\"warning\"", "Warning: %s.", against);
    free(against);
    for (int i = 0; i < in->flaws.count; i++)
        html_element(out, "p class=\"warning\"", "Warning: %s.", in->flaws.items[i]);
    if (in->advice)
        html_element(out, "p class=\"warning\"", "Note: %s", in->advice);
}

static void write_problem(FILE *out, const problem *p)
{
    size_t length = strlen(p->text), shown = length < MOST_TEXT_BYTES ? length : MOST_TEXT_BYTES;
    while (shown > 0 && (p->text[shown] & 0xC0) == 0x80)
        shown--;
    html_element(out, "h2", "The problem");
    html_element(out, "pre", "%.*s", (int)shown, p->text);
    if (shown < length)
        html_element(out, "p class=\"note\"", "The last %zu bytes are not shown.", length - shown);
}

char *report_page(const report_input *in)
{
    const solution *s = in->solution;
    const problem *p = s->reduction.problem;
    char *title = memory_format("Worst case for %s", in->subject ? in->subject : p->name);
    builder page;
    FILE *out = builder_open(&page);
    html_begin(out, title);
    free(title);
    write_verdict(out, in);
    write_proof(out, in);
    if (in->calibration && !isnan(in->own_estimate))
        html_element(out, "p", "The sample's own estimate is %.6g.", in->own_estimate);
    write_params(out, &s->reduction, params_to_show(in));
    write_warnings(out, &s->reduction);
    write_doubts_of_data(out, in);
    if (in->sweep_count > 0) {
        html_element(out, "h2", "The bound against %s", in->sweep_param);
        report_plot_sweep(out, in);
    }
    report_input shown = *in;
    shown.solution = in->plausible ? &in->plausible->solution : s;
    if (s->solver.status == TG_INFEASIBLE)
        write_conflict(out, in);
    else if (s->solver.answer.atom_count > 0)
        write_distribution(out, &shown);
    else if (s->solver.status == TG_OPTIMAL)
        html_element(out, "p", "The worst case puts no mass in the tail.");
    if (has_bound(&s->solver)) {
        write_dual(out, in);
        html_element(out, "h2", "What each constraint is worth");
        report_worth(out, s);
    }
    if (in->calibration) {
        html_element(out, "h2", "The data");
        report_calibration(out, in->calibration);
    }
    write_problem(out, p);
    html_end(out);
    return builder_close(&page);
}
