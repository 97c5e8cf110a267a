/* The explanation is built once, as JSON, and the text is a rendering of that. */
#include "explain/explain.h"

#include "explain/assumptions.h"
#include "explain/ends.h"
#include "explain/formula.h"
#include "explain/text.h"
#include "explain/treatment.h"

static void add_note(json_t *explanation, json_t *note)
{
    json_array_append_new(json_object_get(explanation, "notes"), note);
}

static void add_rows(json_t *explanation, reduction *concrete, const expr *const *settings)
{
    reduction symbolic;
    reduction *r = concrete;
    const problem *p = concrete->problem;
    bool reduces = reduce_symbolic(&symbolic, p, concrete->threshold);
    if (reduces && symbolic.searches.count == 0)
        r = &symbolic;
    else
        add_note(
            explanation,
            json_sprintf(
                "The formulas hold only at the params below, since %s.",
                reduces ? "they move a kink that has no formula; a generated solver searches for it"
                        : symbolic.pool.failure.message));
    if (r == &symbolic && reduction_used_floor(r) && p->threshold->has_param)
        add_note(explanation,
                 p->has_mode
                     ? json_string("The formulas hold only at the mode that the params below give.")
                     : json_sprintf("The formulas hold for thresholds at or %s the one "
                                    "that the params below give.",
                                    expr_users_way(&r->pool, 1)));
    /* The limits print leading terms, and they must be those of the formulas. */
    concrete->weight = r->weight;
    json_object_update_new(explanation, json_pack("{si si sb}", "D", r->order, "J", r->weight,
                                                  "symbolic", r == &symbolic));
    explain_formulas(explanation, r);
    explain_treatments(explanation, r, settings);
    reduction_clear(&symbolic);
}

static json_t *describe_limits(reduction *r, const char *u)
{
    partition t;
    limits l = {0};
    json_t *out = NULL;
    partition_init(&t, r);
    if (!r->pool.failure.failed && limits_init(&l, r, &t))
        out = json_pack("{so so so so so}", "infinity", explain_end(r, &l, END_FAR, u), "zero",
                        explain_end(r, &l, END_NEAR, u), "forbidden", explain_forbidden(r, &t),
                        "infinite_constraints", explain_infinite_rows(r, &l), "assumptions",
                        r->side_count == 1 ? explain_assumptions(r, &t, &l) : json_array());
    if (out && r->side_count > 1) {
        json_object_set_new(out, "lower_infinity", explain_end(r, &l, END_LOWER_FAR, u));
        json_object_set_new(out, "lower_zero", explain_end(r, &l, END_LOWER_NEAR, u));
    }
    limits_clear(&l);
    partition_clear(&t);
    if (!r->pool.failure.failed)
        return out;
    json_decref(out);
    return json_null();
}

/* For VaR and ES, any cut past the threshold gives the same limits. */
static void add_limits(json_t *explanation, reduction *concrete, const expr *const *settings)
{
    reduction at_cut = {0};
    reduction *r = concrete;
    if (r->level) {
        const expr *cut = expr_integer(&r->pool, 1);
        reduce_concrete(&at_cut, r->problem, (binding){.values = settings, .risk_cut = cut});
        at_cut.weight = r->weight;
        r = &at_cut;
        add_note(explanation, json_string("The limits are taken with the cut of H one unit past "
                                          "the threshold; any cut past it gives the same."));
    }
    const char *u = json_string_value(json_object_get(explanation, "variable"));
    json_object_set_new(explanation, "limits",
                        r->pool.failure.failed ? json_null() : describe_limits(r, u));
    const failure *f = &r->pool.failure;
    if (f->failed)
        add_note(explanation, json_sprintf("The limits could not be decided, at line %d: %s.",
                                           f->at.line, f->message));
    reduction_clear(&at_cut);
}

static json_t *describe_params(const reduction *r, const expr *const *settings)
{
    json_t *params = json_object();
    for (int i = 0; i < r->problem->param_count; i++) {
        json_t *value = notation_constant(r->values[i]);
        json_object_set_new(value, "default", json_boolean(!settings || !settings[i]));
        json_object_set_new(params, r->problem->param_names[i], value);
    }
    return params;
}

bool explain_print(FILE *out, const problem *p, const expr *const *settings, bool as_json,
                   failure *f)
{
    reduction r;
    if (!reduce_concrete(&r, p, (binding){.values = settings})) {
        fail(f, r.pool.failure.at, "%s", r.pool.failure.message);
        reduction_clear(&r);
        return false;
    }
    json_t *explanation = json_pack("{ss ss so s[]}", "name", p->name, "sense",
                                    p->sense > 0 ? "maximize" : "minimize", "params",
                                    describe_params(&r, settings), "notes");
    add_rows(explanation, &r, settings);
    r.pool.failure = (failure){0}; /* what gen refuses is a note by now */
    add_limits(explanation, &r, settings);
    if (as_json) {
        json_dumpf(explanation, out, JSON_INDENT(2));
        fputc('\n', out);
    } else {
        explain_text(out, explanation);
    }
    json_decref(explanation);
    reduction_clear(&r);
    return true;
}
