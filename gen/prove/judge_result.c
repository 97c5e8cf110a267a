/* Judges an emitted solver's answer against a proof of our own. */
#include "prove/proof.h"

#include "base/memory.h"
#include "check/fields.h"

#include <stdlib.h>
#include <string.h>

/* As the emitted solver reads them, from the same list of constants. */
static bool read_params(expr_pool *pool, const problem *p, const lowered *emitted,
                        const json_t *root, const expr **values, failure *f)
{
    const json_t *params = field(root, "params", JSON_OBJECT, f);
    for (int i = 0; params && i < p->param_count && !f->failed; i++) {
        const char *name = p->params[i].name;
        values[i] = field_infinity(params, name);
        if (!values[i])
            values[i] = lowered_reading(emitted, p, pool,
                                        json_real_value(field(params, name, JSON_REAL, f)));
    }
    if (json_object_size(params) != (size_t)p->param_count)
        fail(f, NOWHERE, "its params are not those of this problem");
    return !f->failed;
}

/* The safe side that the result's own dual vector proves, or NaN. */
static double safe_side_by_its_dual(const solution *s, const json_t *root, double bound)
{
    const reduction *r = &s->reduction;
    const json_t *listed = json_object_get(root, "dual");
    solver_answer answer = {
        .bound = bound, .gap = INFINITY, .cut = json_number_value(json_object_get(root, "cut"))};
    answer.dual = memory_zeroed((size_t)r->row_count, sizeof(double));
    for (int j = 0; j < r->row_count; j++)
        answer.dual[j] = json_number_value(json_object_get(listed, r->rows[j].label));
    proof theirs = {.lower = NAN, .upper = NAN};
    if (answer.cut >= 0 || r->problem->is_whole)
        proof_of_answer(&theirs, r->problem, r->values, TG_INEXACT, &answer, false);
    free(answer.dual);
    return r->problem->sense > 0 ? theirs.upper : theirs.lower;
}

static result_verdict judge_bound(const solution *s, const proof *ours, const json_t *root,
                                  double bound, FILE *report)
{
    int sense = s->reduction.problem->sense;
    double safe = sense > 0 ? ours->upper : ours->lower,
           other = sense > 0 ? ours->lower : ours->upper;
    if (sense * (other - bound) > 0) {
        fprintf(report, "Refuted: the bound is %.17g, but a feasible tail reaches %.17g.\n", bound,
                other);
        return RESULT_REFUTED;
    }
    if (!(sense * (bound - safe) >= 0))
        safe = safe_side_by_its_dual(s, root, bound);
    if (!(sense * (bound - safe) >= 0)) {
        fprintf(report, "Could not decide whether %.17g is safe: %s.\n", bound,
                ours->safe_side.failed    ? ours->safe_side.message
                : ours->other_side.failed ? ours->other_side.message
                                          : "it lies within the enclosure of the optimum");
        return RESULT_UNDECIDED;
    }
    fprintf(report, "Proved: the bound %.17g is safe.", bound);
    if (isnan(other))
        fprintf(report, " How sharp it is was not proved.\n");
    else
        fprintf(report, " It is within %.2g of the optimum.\n", 1.05 * fabs(bound - other));
    return RESULT_PROVED;
}

static result_verdict judge(const solution *s, const proof *ours, const json_t *root,
                            const char *claimed, FILE *report, failure *f)
{
    tg_status status = s->solver.status;
    const json_t *bound = json_object_get(root, "bound");
    bool is_finite =
        strcmp(claimed, "optimal") == 0 || (strcmp(claimed, "inexact") == 0 && json_is_real(bound));
    bool knows_feasible = !isnan(ours->lower) && !isnan(ours->upper);
    if (is_finite && !field(root, "bound", JSON_REAL, f))
        return RESULT_MALFORMED;
    if (is_finite && (status == TG_OPTIMAL || status == TG_INEXACT))
        return judge_bound(s, ours, root, json_real_value(bound), report);
    if (strcmp(claimed, "inexact") == 0 && (!is_finite || status == TG_INFEASIBLE)) {
        fprintf(report, "Could not decide: the result is inexact, and claims nothing to prove.\n");
        return RESULT_UNDECIDED;
    }
    bool agrees = strcmp(claimed, status_name(status)) == 0;
    if (!ours->proved ||
        (status == TG_OPTIMAL && strcmp(claimed, "infeasible") == 0 && !knows_feasible)) {
        const failure *cause = ours->proved ? &ours->other_side : &ours->safe_side;
        fprintf(report, "Could not decide: %s.\n",
                cause->failed ? cause->message : "no tail is proved to have the index");
        return RESULT_UNDECIDED;
    }
    fprintf(report, "%s: the problem %s %s.\n", agrees ? "Proved" : "Refuted",
            status == TG_OPTIMAL ? "has a finite" : "is",
            status == TG_OPTIMAL ? "bound" : status_name(status));
    return agrees ? RESULT_PROVED : RESULT_REFUTED;
}

static bool is_status(const char *text)
{
    for (int status = TG_OPTIMAL; text && status <= TG_INEXACT; status++)
        if (strcmp(text, status_name((tg_status)status)) == 0)
            return true;
    return false;
}

result_verdict prove_result(const problem *p, const char *bytes, size_t length, FILE *report,
                            failure *f)
{
    json_t *root = fields_load(bytes, length, JSON_DECODE_INT_AS_REAL, f);
    const char *claimed = root ? json_string_value(field(root, "status", JSON_STRING, f)) : NULL;
    const expr **values = memory_zeroed((size_t)p->param_count, sizeof(const expr *));
    expr_pool pool = {0};
    solution s = {0};
    family emitted = {0};
    bool is_emitted =
        is_status(claimed) && p->param_count > 0 && family_lower(&emitted, p, &(failure){0});
    result_verdict verdict = RESULT_MALFORMED;
    /* Tighter than an emitted solver's default, so that our bound falls inside its. */
    solver_options options = {.runtime.tolerance = 2e-11};
    if (!is_status(claimed)) {
        fail(f, NOWHERE, "\"status\" must be optimal, infeasible, unbounded or inexact");
    } else if (read_params(&pool, p, is_emitted ? &emitted.lowered : NULL, root, values, f) &&
               solution_init(&s, p, values, options, f)) {
        proof ours;
        proof_init(&ours, &s, false);
        verdict = judge(&s, &ours, root, claimed, report, f);
        proof_clear(&ours);
    }
    solution_clear(&s);
    family_clear(&emitted);
    expr_pool_clear(&pool);
    free(values);
    json_decref(root);
    return verdict;
}
