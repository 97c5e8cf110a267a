#include "prove/attempt.h"

#include "algebra/ball.h"
#include "check/certificate.h"
#include "check/certificate_format.h"
#include "check/claim.h"
#include "check/decimal.h"
#include "prove/mixture.h"

#include <stdlib.h>

void attempt_init(attempt *a, const problem *p, const expr *const *values, tg_status status,
                  bool with_certificate)
{
    *a = (attempt){.out = {.lower = NAN, .upper = NAN, .has_other_side = !problem_is_relaxed(p)},
                   .problem = p,
                   .values = values,
                   .status = status,
                   .records = with_certificate};
}

/* `value` bounds the maximized objective from above (side 1) or below (side -1). */
static bool set_side(attempt *a, expr_pool *pool, const expr *value, int side)
{
    side *= a->problem->sense;
    value = expr_mul(pool, expr_integer(pool, a->problem->sense), value);
    double rounded = double_beyond(value, side) + 0.0;
    if (!(fabs(rounded) < DBL_MAX))
        return false;
    *(side > 0 ? &a->out.upper : &a->out.lower) = rounded;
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
        if (s->reduction.side_count > 1)
            json_object_set_new(atom, "side", json_string(site_side_name(at->side)));
        if (at->kind < SITE_SPIKE)
            json_object_set_new(atom, "length", constant_json(&a->pool, at->length));
        json_object_set_new(atom, "weight", constant_json(&a->pool, at->weight));
        json_array_append_new(atoms, atom);
    }
    a->mixture = part_json(a, cut, "atoms", atoms);
    a->limits = a->limits ? a->limits : limits_json(s);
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
                     "tailgen certificate", "format", certificate_format(a->problem), "claim",
                     "status", status_name(a->status), "lower", a->sides[0], "upper", a->sides[1],
                     "problem", a->problem->text, "params", params, "limits", a->limits, "dual",
                     a->dual, "mixture", a->mixture);
}

proof attempt_close(attempt *a, bool proved)
{
    a->out.proved = proved;
    if (proved && a->records)
        a->out.certificate = certificate_json(a);
    json_t *const parts[] = {a->limits, a->dual, a->mixture, a->sides[0], a->sides[1]};
    for (size_t i = 0; i < sizeof parts / sizeof(json_t *); i++)
        json_decref(parts[i]);
    expr_pool_clear(&a->pool);
    return a->out;
}

bool attempt_dual(attempt *a, subject *s, const expr *const *y, const expr *cut, dual_flaw *flaw)
{
    failure *f = &a->out.safe_side;
    *f = (failure){0};
    const expr *upper = a->status == TG_INFEASIBLE ? NULL : claim_upper(s, y, flaw, f);
    bool proved = a->status == TG_INFEASIBLE ? claim_infeasible(s, y, flaw, f)
                                             : upper && set_side(a, &s->reduction.pool, upper, 1);
    if (proved && a->records)
        record_dual(a, s, y, cut);
    return proved;
}

static bool check_mixture(attempt *a, subject *s, const measure *m, double least, failure *f)
{
    *f = (failure){0};
    if (a->status == TG_UNBOUNDED)
        return claim_unbounded(s, m, f);
    const expr *lower = claim_lower(s, m, f);
    if (lower && !(expr_approximate(lower) >= least))
        return fail(f, NOWHERE,
                    "the best distribution that could be proved feasible reaches only %.12g",
                    a->problem->sense * expr_approximate(lower));
    return lower && set_side(a, &s->reduction.pool, lower, -1);
}

static bool try_mixture(attempt *a, tail_pool *p, const optimum *o, double least, int *rank,
                        failure *f)
{
    bool watches = a->problem->objective.kind == QUANTITY_ES && a->status != TG_UNBOUNDED;
    measure m;
    const expr *cut;
    subject at_cut = {0};
    bool proved = false;
    bool ready = mixture_find(p, o, rank, &m, &cut, f) &&
                 (!cut || subject_init(&at_cut, a->problem, a->values, cut, watches, f));
    subject *s = cut ? &at_cut : p->subject;
    s->hopeless = false;
    for (int level = mixture_level(p); ready && !proved && !s->hopeless && level < EFFORT_LEVELS;
         level++) {
        subject_set_effort(s, level);
        proved = check_mixture(a, s, &m, least, f);
    }
    if (proved && a->records)
        record_mixture(a, s, &m, cut);
    subject_clear(&at_cut);
    free(m.sites);
    return proved;
}

/* A limit needs room for the real tails beside it. Where there is none, the worst case may well do
 * without that limit. */
bool attempt_mixture(attempt *a, tail_pool *p, const optimum *o, double least)
{
    failure *f = a->status == TG_UNBOUNDED ? &a->out.safe_side : &a->out.other_side;
    int rank = RANK_ABOVE_ALL;
    bool proved = try_mixture(a, p, o, least, &rank, f);
    while (!proved && rank >= RANK_OF_LIMITS)
        proved = try_mixture(a, p, o, least, &rank, &(failure){0});
    if (proved)
        *f = (failure){0};
    return proved;
}
