#include "emit/model.h"

#include "base/memory.h"
#include "emit/c_text.h"

#include <stdlib.h>

#define NAMED(constant) [constant] = #constant

void print_model_sizes(FILE *out, const tg_sizes *size)
{
    fprintf(out, "#define TG_FIXED_ORDER %d\n", size->order);
    fprintf(out, "#define TG_FIXED_ROWS %d\n", size->rows);
    fprintf(out, "#define TG_FIXED_CUTS %d\n", size->cuts);
    fprintf(out, "#define TG_FIXED_DEGREE %d\n", size->degree);
    fprintf(out, "#define TG_FIXED_INPUTS %d\n", size->inputs);
    fprintf(out, "#define TG_FIXED_KERNELS %d\n", size->kernels);
    fprintf(out, "#define TG_FIXED_MONOMIALS %d\n", size->monomials);
    fprintf(out, "#define TG_FIXED_RISK %d\n", size->risk);
}

/* How the model names a number: by its place among the constants or the inputs. */
static c_literal number_name(int name)
{
    c_literal c = {"TG_NONE"};
    if (name >= TG_FIRST_INPUT)
        snprintf(c.text, sizeof c.text, "TG_INPUT(%d)", name - TG_FIRST_INPUT);
    else if (name != TG_NONE)
        snprintf(c.text, sizeof c.text, "%d", name);
    return c;
}

static char *formula_of(const lowered *l, const expr *e)
{
    return e ? c_formula(l->source->problem, e) : NULL;
}

static void open_table(FILE *out, const char *type, const char *name, const char *comment)
{
    c_comment(out, 0, "%s", comment);
    fprintf(out, "static const %s tg_fixed_%s[] = {\n", type, name);
}

static void close_table(FILE *out)
{
    fputs("};\n\n", out);
}

static void print_constants(FILE *out, const lowered *l)
{
    open_table(out, "tg_number", "constants",
               "Each is {value, rest, error}: the true number lies within error of value + rest.");
    for (int i = 0; i < l->constant_count; i++) {
        if (!l->constant_formulas[i] && (i == 0 || l->constant_formulas[i - 1]))
            c_comment(out, 4, "Coefficients of an approximation, with its error:");
        char *formula = formula_of(l, l->constant_formulas[i]);
        c_line(out, formula, "[%d] = %s,", i, c_number(l->constants[i]).text);
        free(formula);
    }
    close_table(out);
}

static void print_cuts(FILE *out, const lowered *l)
{
    open_table(out, "int", "cuts",
               "Where a function may change its formula. Each names its distance from the "
               "threshold.");
    for (int i = 0; i < l->cut_count; i++) {
        char *formula = formula_of(l, l->cut_formulas[i]);
        char *note = memory_format("x = %s", formula);
        c_line(out, note, "[%d] = %s,", i, number_name(l->cuts[i]).text);
        free(note);
        free(formula);
    }
    close_table(out);
}

static char *guard_text(const lowered *l, tg_guard guard)
{
    static const char *const signs[] = {[TG_IF_PAST] = "x > ",
                                        [TG_IF_FROM] = "x >= ",
                                        [TG_IF_BEFORE] = "x < ",
                                        [TG_IF_UP_TO] = "x <= ",
                                        [TG_IF_SET] = "0 != "};
    const expr *subject = guard.relation != TG_IF_SET ? l->cut_formulas[guard.subject]
                          : guard.subject >= TG_FIRST_INPUT
                              ? l->inputs[guard.subject - TG_FIRST_INPUT]
                              : l->constant_formulas[guard.subject];
    char *formula = formula_of(l, subject);
    char *text = memory_format("%s%s", signs[guard.relation], formula);
    free(formula);
    return text;
}

static void print_guards(FILE *out, const lowered *l)
{
    static const char *const relations[] = {NAMED(TG_IF_PAST), NAMED(TG_IF_FROM),
                                            NAMED(TG_IF_BEFORE), NAMED(TG_IF_UP_TO),
                                            NAMED(TG_IF_SET)};
    open_table(out, "tg_guard", "guards", "The conditions that switch terms on.");
    for (int i = 0; i < l->guard_count; i++) {
        char *note = guard_text(l, l->guards[i]);
        c_line(out, note, "[%d] = {%s, %s},", i, relations[l->guards[i].relation],
               number_name(l->guards[i].subject).text);
        free(note);
    }
    if (l->guard_count == 0)
        c_line(out, "unused: C has no empty array", "{TG_IF_FROM, 0},");
    close_table(out);
}

static void comment_term(FILE *out, const lowered *l, int index)
{
    const tg_term *term = &l->terms[index];
    const term_note *note = &l->notes[index];
    const row *w = &l->source->rows[term->row];
    builder b;
    FILE *text = builder_open(&b);
    char *formula = formula_of(l, note->formula);
    fprintf(text, "%s: %s%s", w->label,
            term->kind == TG_FAR ? "a bound on "
            : note->tabulated    ? "part of an approximation of "
                                 : "",
            formula       ? formula
            : w->quantity ? w->quantity->text
                          : "1");
    for (int i = 0; i < term->guard_count; i++) {
        char *guard = guard_text(l, l->guards[term->guards + i]);
        fprintf(text, "%s%s", i == 0 ? ", where " : " and ", guard);
        free(guard);
    }
    char *comment = builder_close(&b);
    c_comment(out, 4, "%s", comment);
    free(comment);
    free(formula);
}

static void print_terms(FILE *out, const lowered *l)
{
    static const char *const kinds[] = {NAMED(TG_POLYNOMIAL), NAMED(TG_DENSITY), NAMED(TG_EXP_COS),
                                        NAMED(TG_EXP_SIN),    NAMED(TG_POWER),   NAMED(TG_FAR)};
    open_table(out, "tg_term", "terms",
               "Each row is the D-fold integral of the sum of its terms; runtime/tg_model.h gives "
               "the formula of each kind. A function may take several terms.");
    for (int i = 0; i < l->term_count; i++) {
        const tg_term *t = &l->terms[i];
        comment_term(out, l, i);
        c_line(out, NULL,
               "{.kind = %s, .row = %d, .guards = %d, .guard_count = %d, .origin = %d, "
               ".coefficients = %s, .degree = %d, .factor = %s, .shape = %s, .logs = %d},",
               kinds[t->kind], t->row, t->guards, t->guard_count, t->origin,
               number_name(t->coefficients).text, t->degree, number_name(t->factor).text,
               number_name(t->shape).text, t->logs);
    }
    close_table(out);
}

static void print_rows(FILE *out, const lowered *l)
{
    open_table(out, "tg_row", "rows", "The constraints, as {low, high, infinite}.");
    for (int j = 0; j < l->model.size.rows; j++) {
        const row *w = &l->source->rows[j];
        char *note = memory_format("%s: %s", w->label, w->source ? w->source->text : "at most 1");
        c_line(out, note, "[%d] = {%s, %s, %d},", j, number_name(l->rows[j].low).text,
               number_name(l->rows[j].high).text, l->rows[j].infinite);
        free(note);
    }
    close_table(out);
}

static void print_start(FILE *out, const tg_start *start, int rows)
{
    static const char *const freedoms[] = {NAMED(TG_MOVES), NAMED(TG_PINNED),
                                           NAMED(TG_PINNED_RIGHT)};
    open_table(out, "tg_support", "support",
               "The solution at the defaults, from which a cold solve starts. It is only a guess, "
               "and is checked like any other.");
    for (int i = 0; i < start->count; i++) {
        const tg_support *s = &start->support[i];
        c_line(out, NULL, "{{%d, %s}, %s, %s},", s->point.piece, c_double(s->point.t).text,
               c_double(s->weight).text, freedoms[s->freedom]);
    }
    close_table(out);
    open_table(out, "int", "sides", "Which side of each constraint binds there.");
    for (int j = 0; j < rows; j++)
        c_line(out, NULL, "%d,", start->side[j]);
    close_table(out);
    open_table(out, "double", "prices", "The prices of the scaled constraints there.");
    for (int j = 0; j < rows; j++)
        c_line(out, NULL, "%s,", c_double(start->price[j]).text);
    close_table(out);
}

void print_model(FILE *out, const lowered *l)
{
    static const char *const goals[] = {NAMED(TG_GOAL_MEAN), NAMED(TG_GOAL_VAR), NAMED(TG_GOAL_ES)};
    const tg_model *m = &l->model;
    print_constants(out, l);
    print_cuts(out, l);
    print_guards(out, l);
    print_terms(out, l);
    print_rows(out, l);
    if (m->start.count > 0)
        print_start(out, &m->start, m->size.rows);
    fputs("static const tg_model tg_fixed_model = {\n", out);
    c_line(out, NULL,
           ".size = {TG_FIXED_ORDER, TG_FIXED_ROWS, TG_FIXED_CUTS, TG_FIXED_DEGREE, "
           "TG_FIXED_INPUTS, TG_FIXED_KERNELS, TG_FIXED_MONOMIALS, TG_FIXED_RISK},");
    static const char *const tables[] = {"constants", "cuts", "guards", "terms", "rows"};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        c_line(out, NULL, ".%s = tg_fixed_%s,", tables[i], tables[i]);
    c_line(out, NULL, ".term_count = %d,", m->term_count);
    c_line(out, NULL, ".mass_row = %d,", m->mass_row);
    c_line(out, NULL, ".mass_bound = %s,", number_name(m->mass_bound).text);
    c_line(out, NULL, ".threshold = %s,", number_name(m->threshold).text);
    c_line(out, NULL, ".sense = %d,", m->sense);
    c_line(out, NULL, ".weight = %d,", m->weight);
    c_line(out, NULL, ".goal = %s,", goals[m->goal]);
    c_line(out, NULL, ".level = %s,", number_name(m->level).text);
    c_line(out, NULL, ".risk_input = %s,", number_name(m->risk_input).text);
    c_line(out, NULL, ".resolution = %s,", c_double(m->resolution).text);
    if (m->start.count > 0)
        c_line(out, NULL, ".start = {%d, tg_fixed_support, tg_fixed_sides, tg_fixed_prices},",
               m->start.count);
    fputs("};\n", out);
}
