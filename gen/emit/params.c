#include "emit/params.h"

#include "algebra/ball.h"
#include "emit/formulas.h"
#include "emit/members.h"
#include "emit/phrases.h"
#include "emit/placed.h"
#include "emit/programs.h"

#include <stdlib.h>

typedef struct {
    fillings *holes;
    const lowered *lowered;
    const problem *problem;
    expr_pool *pool;
    char **members;
} param_writer;

/* The param that is blamed for a threshold below the floor of the tables, or TG_NONE. */
static int floor_param(const lowered *l, int side)
{
    const expr *found = l->floors[side] ? expr_find(l->source->origin, EXPR_PARAM) : NULL;
    return found ? found->index : TG_NONE;
}

static void print_formula(FILE *out, const problem *p, const expr *e, const char *otherwise)
{
    char *text = infinity_sign(e) ? memory_string(infinity_text(e))
                 : e              ? c_formula(p, e)
                                  : memory_string(otherwise);
    fputs(text, out);
    free(text);
}

char *param_declaration(const lowered *l, int index)
{
    const problem *p = l->source->problem;
    const param *declared = &p->params[index];
    builder b;
    FILE *out = builder_open(&b);
    fprintf(out, "%s = ", declared->name);
    print_formula(out, p, declared->value, "");
    infinities allowed = l->source->unlimited.allowed[index];
    if (declared->low || declared->high || is_unlimited(allowed)) {
        fputs((declared->low ? declared->low_closed : allowed.sides[0]) ? " in [" : " in (", out);
        print_formula(out, p, declared->low, "-inf");
        fputs(", ", out);
        print_formula(out, p, declared->high, "inf");
        fputs((declared->high ? declared->high_closed : allowed.sides[1]) ? "]" : ")", out);
    }
    for (int side = 0; side < 2; side++) {
        if (index != floor_param(l, side))
            continue;
        expr_pool pool = {0};
        int direction = l->source->sides[side].direction;
        fprintf(out, "; this solver needs a %s of at %s ", p->has_mode ? "mode" : "threshold",
                direction > 0 ? "least" : "most");
        print_formula(out, p, expr_mul(&pool, expr_integer(&pool, direction), l->floors[side]), "");
        expr_pool_clear(&pool);
    }
    return builder_close(&b);
}

static void fill_declarations(const param_writer *w)
{
    int count = w->problem->param_count;
    FILE *out = fillings_add(w->holes, "param_members");
    for (int i = 0; i < count; i++) {
        char *declaration = param_declaration(w->lowered, i);
        c_line(out, declaration, "double %s;", w->members[i]);
        free(declaration);
    }
    if (count == 0)
        c_line(out, "the problem has no params, and C has no empty struct", "double unused;");

    out = fillings_add(w->holes, "param_declarations");
    for (int i = 0; i < count; i++) {
        char *declaration = param_declaration(w->lowered, i);
        fputs("    ", out);
        c_string(out, declaration);
        fputs(",\n", out);
        free(declaration);
    }

    out = fillings_add(w->holes, "param_numbers");
    for (int i = 0; i < (count ? count : 1); i++)
        fprintf(out, "        tg_number %s;\n", count ? w->members[i] : "unused");

    out = fillings_add(w->holes, "param_copies");
    for (int i = 0; i < count; i++)
        fprintf(out, "    memory->search.param[%d] = params->%s;\n", i, w->members[i]);

    out = fillings_add(w->holes, "param_cases");
    for (int i = 0; i < count; i++)
        fprintf(out, "    case %d:\n        return &params->%s;\n", i, w->members[i]);
}

double param_default(expr_pool *pool, const param *declared)
{
    double value = lower_constant(pool, declared->value).value;
    return isfinite(value) && value != 0 ? value : expr_approximate(declared->value);
}

static void fill_defaults(const param_writer *w)
{
    FILE *out = fillings_add(w->holes, "defaults");
    for (int i = 0; i < w->problem->param_count; i++) {
        const param *declared = &w->problem->params[i];
        double value = param_default(w->pool, declared);
        if (!isfinite(value) && !infinity_sign(declared->value))
            fail(&w->pool->failure, declared->at,
                 "the default of %s is beyond the range of a double; change the units",
                 declared->name);
        c_line(out, NULL, "params.%s = %s;", w->members[i], c_double(value).text);
    }
    if (w->problem->param_count == 0)
        c_line(out, NULL, "params.unused = 0;");
}

static void fill_snaps(const param_writer *w)
{
    FILE *out = fillings_add(w->holes, "snaps");
    if (w->lowered->snaps.count == 0)
        return;
    c_comment(out, 0, "A param that is the nearest double of one of these counts as that number.");
    fputs("static const tg_number tg_fixed_snaps[] = {\n", out);
    for (int i = 0; i < w->lowered->snaps.count; i++)
        c_line(out, NULL, "%s,", c_number(w->lowered->snaps.items[i].number).text);
    fputs("};\n\n", out);
}

static void print_reading(FILE *out, const param_writer *w, int index)
{
    const char *member = w->members[index];
    if (w->lowered->snaps.count > 0)
        c_line(out, NULL, "v->param.%s = tg_snap(params->%s, tg_fixed_snaps, %d);", member, member,
               w->lowered->snaps.count);
    else
        c_line(out, NULL, "v->param.%s = tg_exact(params->%s);", member, member);
    infinities allowed = w->lowered->source->unlimited.allowed[index];
    if (is_unlimited(allowed))
        fprintf(out, "    if (!(fabs(params->%s) < 1e%d)", member, UNLIMITED_DIGITS);
    else
        fprintf(out, "    if (!tg_is_finite(v->param.%s)", member);
    for (int side = 0; side < 2; side++)
        if (allowed.sides[side])
            fprintf(out, " &&\n        params->%s != %sINFINITY", member, side ? "" : "-");
    fprintf(out, ")\n        return %d;\n", index);
}

/* Blames the param `index` unless above > below, or above = below where that is allowed. */
static void print_check(FILE *out, formula_set *set, const char *end, int index, const expr *above,
                        const expr *below, bool or_equal)
{
    if (!above || !below)
        return;
    /* An end that no double reaches limits nothing. */
    if ((!above->has_param && expr_approximate(above) == INFINITY) ||
        (!below->has_param && expr_approximate(below) == -INFINITY))
        return;
    unlimited_params unlimited = set->lowered->source->unlimited;
    bool is_held = mentions_unlimited(unlimited, above) || mentions_unlimited(unlimited, below);
    /* Otherwise only one side is more than a param or a constant, so one name serves both. */
    char *function = memory_format("tg_fixed_%s_%d", end, index);
    char *other = memory_format("%s%s", function, is_held ? "_below" : "");
    char *left = formulas_value(set, unlimited_held(set->pool, unlimited, above), function);
    char *right = formulas_value(set, unlimited_held(set->pool, unlimited, below), other);
    c_line(out, NULL, "if (!tg_is_above(%s, %s, %d))", left, right, or_equal);
    fprintf(out, "        return %d;\n", index);
    free(right);
    free(left);
    free(other);
    free(function);
}

static void fill_checks(const param_writer *w, FILE *functions)
{
    formula_set set = {
        .lowered = w->lowered, .pool = w->pool, .members = w->members, .functions = functions};
    FILE *out = fillings_add(w->holes, "param_checks");
    if (w->problem->param_count == 0)
        c_line(out, NULL, "v->param.unused = tg_exact(0);\n    (void)params;");
    for (int i = 0; i < w->problem->param_count; i++)
        print_reading(out, w, i);
    for (int i = 0; i < w->problem->param_count; i++) {
        const param *declared = &w->problem->params[i];
        const expr *value = expr_param(w->pool, i);
        print_check(out, &set, "low", i, value, declared->low, declared->low_closed);
        print_check(out, &set, "high", i, declared->high, value, declared->high_closed);
    }
    for (int side = 0; side < 2; side++) {
        const lowered *l = w->lowered;
        if (floor_param(l, side) == TG_NONE)
            continue;
        c_comment(out, 4, "The solver was built for thresholds from here on.");
        print_check(out, &set, side ? "ceiling" : "threshold", floor_param(l, side),
                    l->source->sides[side].threshold, l->floors[side], true);
    }
    formulas_clear(&set);
}

static void fill_inputs(const param_writer *w, FILE *functions)
{
    const lowered *l = w->lowered;
    FILE *out = fillings_add(w->holes, "inputs");
    formula_set set = {.lowered = w->lowered,
                       .pool = w->pool,
                       .members = w->members,
                       .functions = functions,
                       .statements = out};
    for (int i = 0; i < l->input_count; i++)
        if (lowered_reads_first(l, i))
            formulas_note(&set, l->inputs[i].formula);
    for (int i = 0; i < l->input_count; i++) {
        print_search_calls(out, l, i);
        if (!lowered_reads_first(l, i))
            continue;
        char *function = memory_format("tg_fixed_input_%d", i);
        char *value = formulas_value(&set, l->inputs[i].formula, function);
        char *note = phrase_number(l, TG_INPUT(i));
        char *name = input_name(l, TG_INPUT(i));
        c_line(out, note, "in->input[%s] = %s;", name, value);
        free(name);
        free(note);
        free(value);
        free(function);
    }
    out = fillings_add(w->holes, "shared_parts");
    if (l->search_count > 0) {
        c_line(out, "what the searches for kinks give", "tg_number found[%d];",
               l->source->searches.result_count);
    }
    if (set.shared_count > 0)
        c_line(out, "the parts that several formulas have in common", "tg_number shared[%d];",
               set.shared_count);
    formulas_clear(&set);
}

void fill_params(fillings *holes, const lowered *l, expr_pool *pool)
{
    const problem *p = l->source->problem;
    param_writer w = {holes, l, p, pool, members_for(p)};
    builder b;
    FILE *functions = builder_open(&b);
    fill_declarations(&w);
    fill_defaults(&w);
    fill_snaps(&w);
    fill_checks(&w, functions);
    fill_inputs(&w, functions);
    print_placed_inputs(fillings_add(holes, "placed_inputs"), l, pool);
    char *text = builder_close(&b);
    fputs(text, fillings_add(holes, "formulas"));
    free(text);
    members_free(w.members);
}
