#include "driven_judge.h"

#include <math.h>
#include <string.h>

/* The best distribution found meets its constraints only up to rounding, so its value may pass the
 * optimum by this share, which is the solver's default tolerance. */
static const double OVERSHOOT = 1e-9;

/* The reduction also refuses x^1e9, which has a meaning, and what it cannot decide or handle. */
static bool is_undefined(const truth *t)
{
    reduction r;
    bool reduces = reduce_concrete(&r, t->problem, (binding){.values = t->values});
    reduction_clear(&r);
    return !reduces && !strstr(t->refusal.message, "the limit of") &&
           !strstr(t->refusal.message, "could not") &&
           !strstr(t->refusal.message, "can be handled");
}

void truth_init(truth *t, const lowered *emitted, const param_draw *draw)
{
    const problem *p = emitted->source->problem;
    *t = (truth){.problem = p, .is_edge = draw->is_edge, .reached = NAN, .ceiling = NAN};
    for (int i = 0; i < p->param_count; i++)
        t->values[i] = lowered_reading(emitted, p, &t->pool, draw->values[i]);
    /* Tighter than an emitted solver, so that its bound falls outside the enclosure. */
    solver_options options = {.runtime.tolerance = 2e-11};
    if (!solution_init(&t->solution, p, t->values, options, &t->refusal)) {
        t->is_undefined = is_undefined(t);
        return;
    }
    proof found;
    proof_init(&found, &t->solution, false);
    t->is_infeasible = found.proved && t->solution.solver.status == TG_INFEASIBLE;
    t->is_unbounded = found.proved && t->solution.solver.status == TG_UNBOUNDED;
    t->reached = p->sense > 0 ? found.lower : -found.upper;
    t->ceiling = p->sense > 0 ? found.upper : -found.lower;
    t->gave_up = t->solution.solver.status == TG_OPTIMAL && isnan(t->ceiling);
    proof_clear(&found);
}

void truth_clear(truth *t)
{
    solution_clear(&t->solution);
    expr_pool_clear(&t->pool);
}

static answer_verdict wrong(failure *why, const truth *t, const char *what)
{
    if (t->is_undefined)
        fail(why, NOWHERE, "%s: %s", what, t->refusal.message);
    else if (t->is_infeasible || t->is_unbounded)
        fail(why, NOWHERE, "%s: it is proved %s", what, status_name(t->solution.solver.status));
    else if (t->problem->sense > 0)
        fail(why, NOWHERE, "%s: the optimum is in [%.17g, %.17g]", what, t->reached, t->ceiling);
    else
        fail(why, NOWHERE, "%s: the optimum is in [%.17g, %.17g]", what, -t->ceiling, -t->reached);
    return ANSWER_WRONG;
}

/* For a claim that the enclosure is too wide to settle. Where the prover has given up once, it
 * would only spend its whole budget again. */
static answer_verdict by_its_dual(const truth *t, tg_status status, const solver_answer *answer)
{
    if (t->gave_up)
        return ANSWER_UNDECIDED;
    solver_answer claim = {
        .bound = answer->bound, .gap = INFINITY, .dual = answer->dual, .cut = answer->cut};
    proof found;
    proof_of_answer(&found, t->problem, t->values, status, &claim, false);
    proof_clear(&found);
    return found.proved ? ANSWER_PROVED : ANSWER_UNDECIDED;
}

static answer_verdict judge_bound(const truth *t, tg_status status, const solver_answer *answer,
                                  failure *why)
{
    double bound = t->problem->sense * answer->bound;
    if (!isfinite(bound) || !(answer->gap >= 0))
        return wrong(why, t, "a bound or a gap that means nothing");
    if (t->is_unbounded || bound < t->reached)
        return wrong(why, t, "UNSAFE");
    /* At an edge, the constraints may fail by no more than the rounding that a solver allows. */
    if (status == TG_OPTIMAL && t->is_infeasible && !t->is_edge)
        return wrong(why, t, "falsely optimal");
    if (status == TG_OPTIMAL && bound - t->ceiling > answer->gap + OVERSHOOT * fabs(bound))
        return wrong(why, t, "looser than its gap");
    if (t->is_infeasible)
        return status == TG_OPTIMAL ? ANSWER_VACUOUS : ANSWER_PROVED;
    if (bound >= t->ceiling)
        return ANSWER_PROVED;
    return by_its_dual(t, TG_OPTIMAL, answer);
}

answer_verdict truth_judge(const truth *t, tg_status status, const solver_answer *answer,
                           failure *why)
{
    if (status == TG_BAD_PARAMETER ||
        (status == TG_INEXACT && t->problem->sense * answer->bound == INFINITY))
        return ANSWER_EMPTY;
    if (t->is_undefined)
        return wrong(why, t, "an answer to bad params");
    if (status == TG_INFEASIBLE && (t->is_unbounded || !isnan(t->reached)))
        return wrong(why, t, "falsely infeasible");
    if (status == TG_INFEASIBLE)
        return t->is_infeasible ? ANSWER_PROVED : by_its_dual(t, status, answer);
    if (status == TG_UNBOUNDED && (t->is_infeasible || !isnan(t->ceiling)))
        return wrong(why, t, "falsely unbounded");
    if (status == TG_UNBOUNDED)
        return t->is_unbounded ? ANSWER_PROVED : ANSWER_UNDECIDED;
    return judge_bound(t, status, answer, why);
}
