#include "prove/proof.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "check/certificate.h"
#include "check/certificate_format.h"
#include "check/claim.h"
#include "check/decimal.h"
#include "prove/mixture.h"

#include <stdlib.h>

typedef struct {
    proof *out;
    const problem *problem;
    const expr *const *values;
    const tg_answer *answer;
    tg_status status;
    expr_pool pool;
    bool records;
    json_t *limits, *dual, *mixture;
    json_t *sides[2]; /* the claim's lower and upper */
} attempt;

static bool is_risk(const attempt *a)
{
    return a->problem->objective.kind != QUANTITY_MEAN;
}

/* `value` bounds the maximized objective from above (side 1) or below (side -1). */
static bool set_side(attempt *a, expr_pool *pool, const expr *value, int side)
{
    side *= a->problem->sense;
    value = expr_mul(pool, expr_integer(pool, a->problem->sense), value);
    double rounded = double_beyond(value, side) + 0.0;
    if (!(fabs(rounded) < DBL_MAX))
        return false;
    *(side > 0 ? &a->out->upper : &a->out->lower) = rounded;
    if (a->records)
        a->sides[side > 0] = constant_json(pool, decimal_beyond(pool, value, side));
    return true;
}

static json_t *part_json(attempt *a, const expr *cut, const char *key, json_t *content)
{
    json_t *part = json_object();
    if (cut)
        json_object_set_new(part, "cut", constant_json(&a->pool, cut));
    json_object_set_new(part, key, content);
    return part;
}

static void record_dual(attempt *a, subject *s, const expr *const *y, const expr *cut)
{
    json_t *multipliers = json_object();
    for (int j = 0; j < s->reduction.row_count; j++)
        json_object_set_new(multipliers, s->reduction.rows[j].label, constant_json(&a->pool, y[j]));
    a->dual = part_json(a, cut, "multipliers", multipliers);
    a->limits = limits_json(s);
}

static void record_mixture(attempt *a, subject *s, const measure *m, const expr *cut)
{
    json_t *atoms = json_array();
    for (int i = 0; i < m->count; i++) {
        const site *at = &m->sites[i];
        json_t *atom = json_pack("{s:s}", "kind", site_kind_name(at->kind));
        if (at->kind < SITE_SPIKE)
            json_object_set_new(atom, "length", constant_json(&a->pool, at->length));
        json_object_set_new(atom, "weight", constant_json(&a->pool, at->weight));
        json_array_append_new(atoms, atom);
    }
    a->mixture = part_json(a, cut, "atoms", atoms);
    a->limits = a->limits ? a->limits : limits_json(s);
}

/* The runtime's dual vector already has its margin. Where the dual function is exactly zero on a
 * whole interval, balls need a little more, which the mass row supplies. */
static bool prove_by_dual(attempt *a, subject *s, const expr *cut)
{
    const reduction *r = &s->reduction;
    const expr **y = memory_zeroed((size_t)r->row_count, sizeof(const expr *));
    bool proved = false;
    for (int tries = 0; tries < 2 && !proved && !(tries > 0 && s->hopeless); tries++) {
        for (int j = 0; j < r->row_count; j++) {
            double lift = j == r->mass_row ? tries * (1e-13 * fabs(a->answer->dual[j]) + 1e-50) : 0;
            y[j] = decimal_near(&a->pool, a->answer->dual[j] + lift);
        }
        a->out->safe_side = (failure){0};
        const expr *upper =
            a->status == TG_INFEASIBLE ? NULL : claim_upper(s, y, &a->out->safe_side);
        proved = a->status == TG_INFEASIBLE ? claim_infeasible(s, y, &a->out->safe_side)
                                            : upper && set_side(a, &s->reduction.pool, upper, 1);
    }
    if (proved && a->records)
        record_dual(a, s, y, cut);
    free(y);
    return proved;
}

/* Whether the two sides are as close as the solve claims, give or take. */
static bool is_close(const attempt *a, double lower)
{
    double bound = a->problem->sense * a->answer->bound;
    return bound - lower <= 4 * a->answer->gap + 2e-8 * fabs(bound) + 1e-13 * (fabs(bound) < 1e-13);
}

static bool prove_by_mixture(attempt *a, subject *s, const mixture_hint *hint, const expr *cut,
                             failure *f)
{
    bool proved = false;
    s->hopeless = false;
    for (int level = 0; level < EFFORT_LEVELS && !proved && !s->hopeless; level++) {
        measure m;
        *f = (failure){0};
        subject_set_effort(s, level);
        bool found = mixture_find(s, hint, level, &m, f);
        const expr *lower = found && a->status != TG_UNBOUNDED ? claim_lower(s, &m, f) : NULL;
        if (lower && !is_close(a, expr_approximate(lower)))
            fail(f, NOWHERE,
                 "the best distribution that could be proved feasible reaches only %.12g",
                 a->problem->sense * expr_approximate(lower));
        else if (lower)
            proved = set_side(a, &s->reduction.pool, lower, -1);
        else if (found && a->status == TG_UNBOUNDED)
            proved = claim_unbounded(s, &m, f);
        if (proved && a->records)
            record_mixture(a, s, &m, cut);
        free(m.sites);
    }
    return proved;
}

/* The length at which the worst case has just 1 - p left beyond. */
static double worst_quantile(const attempt *a, double chance)
{
    double low = 0, high = 1e200;
    for (int step = 0; step < 1200 && nextafter(low, high) < high; step++) {
        double middle = step == 0 ? 0 : low > 0 ? low + (high - low) / 2 : high / 16;
        bool is_short = tg_survival(a->problem->order, a->answer->atoms, a->answer->atom_count,
                                    middle) > chance;
        *(is_short ? &low : &high) = middle;
    }
    return high;
}

static void prove_other_side(attempt *a, subject *s)
{
    const tg_answer *answer = a->answer;
    mixture_hint hint = {
        answer->atoms, answer->atom_count, AIM_OBJECTIVE, fabs(answer->bound), 0, 0};
    if (!is_risk(a)) {
        prove_by_mixture(a, s, &hint, NULL, &a->out->other_side);
        return;
    }
    bool is_es = a->problem->objective.kind == QUANTITY_ES;
    double chance =
        expr_approximate(expr_sub(&a->pool, expr_integer(&a->pool, 1), s->reduction.level));
    double length = is_es ? worst_quantile(a, chance)
                          : fmax(answer->cut - answer->gap - 1e-9 * fabs(answer->bound), 0);
    /* Mass in a spike counts as past a cut at the threshold itself, so that cut is avoided. */
    bool is_at_threshold = is_es && length == 0;
    if (is_at_threshold)
        length = 1e-12 * fabs(answer->bound - expr_approximate(s->reduction.threshold));
    hint.objective_size = chance * (is_es ? fabs(answer->bound) + length : 1);
    if (is_es && length > 0) {
        hint.watched_low = is_at_threshold ? -chance : chance * (1 - 1e-10);
        hint.watched_high = chance * (1 + 1e-10);
    }
    subject at_cut;
    const expr *cut = decimal_near(&a->pool, length);
    if (subject_init(&at_cut, a->problem, a->values, cut, is_es, &a->out->other_side))
        prove_by_mixture(a, &at_cut, &hint, cut, &a->out->other_side);
    subject_clear(&at_cut);
}

static json_t *certificate_json(attempt *a)
{
    json_t *params = json_object();
    for (int i = 0; i < a->problem->param_count; i++)
        json_object_set_new(params, a->problem->params[i].name,
                            constant_json(&a->pool, a->values[i]));
    for (int i = 0; i < 2; i++) {
        int sign = a->status == TG_OPTIMAL
                       ? 2 * i - 1
                       : a->problem->sense * (a->status == TG_UNBOUNDED ? 1 : -1);
        a->sides[i] = a->sides[i] ? a->sides[i] : json_string(sign > 0 ? "inf" : "-inf");
    }
    return json_pack("{s:s, s:i, s:{s:s, s:O, s:O}, s:s, s:o, s:O, s:O*, s:O*}", "kind",
                     "tailgen certificate", "format", CERTIFICATE_FORMAT, "claim", "status",
                     status_name(a->status), "lower", a->sides[0], "upper", a->sides[1], "problem",
                     a->problem->text, "params", params, "limits", a->limits, "dual", a->dual,
                     "mixture", a->mixture);
}

static bool prove(attempt *a, subject *s, const expr *cut)
{
    if (a->status == TG_UNBOUNDED) {
        bool is_var = a->problem->objective.kind == QUANTITY_VAR;
        mixture_hint hint = {
            a->answer->atoms, a->answer->atom_count, is_var ? AIM_ESCAPE : AIM_NOTHING, 0, 0, 0};
        return prove_by_mixture(a, s, &hint, cut, &a->out->safe_side);
    }
    if (a->status != TG_INFEASIBLE && !isfinite(a->answer->bound))
        return fail(&a->out->safe_side, NOWHERE, "the solver found no finite bound to prove");
    if (!prove_by_dual(a, s, cut))
        return false;
    if (a->status != TG_INFEASIBLE && isfinite(a->answer->gap))
        prove_other_side(a, s);
    else if (a->status != TG_INFEASIBLE)
        fail(&a->out->other_side, NOWHERE,
             "the solver found no distribution that comes near the bound");
    double safe = a->problem->sense > 0 ? a->out->upper : a->out->lower;
    if (a->status != TG_INFEASIBLE && a->problem->sense * (a->answer->bound - safe) < 0)
        return fail(&a->out->safe_side, NOWHERE,
                    "the solver's bound is %.17g, but its multipliers prove only %.17g",
                    a->answer->bound, safe);
    return a->status != TG_INEXACT ||
           fail(&a->out->safe_side, NOWHERE,
                "the bound is proved safe, but not that it is the optimum");
}

void proof_of_answer(proof *out, const problem *p, const expr *const *values, tg_status status,
                     const tg_answer *answer, bool with_certificate)
{
    *out = (proof){.lower = NAN, .upper = NAN};
    attempt a = {.out = out,
                 .problem = p,
                 .values = values,
                 .answer = answer,
                 .status = status,
                 .records = with_certificate};
    subject s;
    const expr *cut = is_risk(&a) ? decimal_near(&a.pool, answer->cut) : NULL;
    out->proved = subject_init(&s, p, values, cut, false, &out->safe_side) && prove(&a, &s, cut);
    if (out->proved && with_certificate)
        out->certificate = certificate_json(&a);
    json_t *const parts[] = {a.limits, a.dual, a.mixture, a.sides[0], a.sides[1]};
    for (size_t i = 0; i < sizeof parts / sizeof(json_t *); i++)
        json_decref(parts[i]);
    subject_clear(&s);
    expr_pool_clear(&a.pool);
}

void proof_init(proof *out, const solution *s, bool with_certificate)
{
    proof_of_answer(out, s->reduction.problem, s->reduction.values, s->solver.status,
                    &s->solver.answer, with_certificate);
}

void proof_clear(proof *out)
{
    json_decref(out->certificate);
    out->certificate = NULL;
}
