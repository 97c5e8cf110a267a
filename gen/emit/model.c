#include "emit/model.h"

#include "base/memory.h"
#include "emit/limits.h"
#include "emit/phrases.h"
#include "emit/programs.h"
#include "emit/rows.h"
#include "emit/starts.h"

#include <stdlib.h>

#define NAMED(constant) [constant] = #constant

void print_model_sizes(FILE *out, const lowered *l)
{
#define PRINT_SIZE(name, meaning)                                                                  \
    fprintf(out, "#define TG_FIXED_" #name " %d /* " meaning " */\n",                              \
            l->model.size[TG_SIZE_##name]);
    TG_SIZES(PRINT_SIZE)
#define PRINT_CHOICE(name)                                                                         \
    fprintf(out, "#define TG_IF_" #name "(with, without) (%s)\n",                                  \
            l->model.size[TG_SIZE_##name] > 0 ? "with" : "without");
    TG_OPTIONAL_PARTS(PRINT_CHOICE)
    fprintf(out, "#define TG_FIXED_FEW_TERMS %d\n", rows_are_few(l));
    print_shapes(out, &l->guide);
}

/* Each of these prints one item of a table. */

static void print_constant(FILE *out, const lowered *l, int i)
{
    char *formula = phrase_number(l, i);
    c_line(out, formula, "[%d] = %s,", i, c_number(l->constants[i]).text);
    free(formula);
}

static const char *const sides[] = {NAMED(TG_UPPER_SIDE), NAMED(TG_LOWER_SIDE),
                                    NAMED(TG_MODE_SIDE)};

/* With one side, its name would only mislead in a lower tail. */
static const char *side_name(const lowered *l, int side)
{
    return l->source->side_count > 1 ? sides[side] : "0";
}

static void print_cut(FILE *out, const lowered *l, int i)
{
    static const char *const kinds[] = {NAMED(TG_JOINT), NAMED(TG_KINK), NAMED(TG_SEAM)};
    const tg_cut *own = &l->cuts[i];
    char *formula = phrase_cut(l, i), *note = memory_format("x = %s", formula);
    char *length = number_reference(l, own->length), *position = number_reference(l, own->position);
    c_line(out, note, "[%d] = {%s, %s, %s, %s},", i, side_name(l, own->side), kinds[own->kind],
           length, position);
    free(position);
    free(length);
    free(note);
    free(formula);
}

static void print_edge(FILE *out, const lowered *l, int i)
{
    static const char *const relations[] = {NAMED(TG_FROM), NAMED(TG_PAST), NAMED(TG_BEFORE),
                                            NAMED(TG_UP_TO)};
    c_line(out, NULL, "[%d] = {%s, %d},", i, relations[l->edges[i].relation], l->edges[i].cut);
}

static void print_span(FILE *out, const lowered *l, int i)
{
    const tg_span *own = &l->spans[i];
    char *note = phrase_span(l, i);
    c_line(out, note, "[%d] = {%s, %d, %d, %s, %s},", i, side_name(l, own->side), own->edges,
           own->edge_count, number_name(own->enabled).text, number_name(own->follows).text);
    free(note);
}

static char *part_text(const lowered *l, int row_index, int span, const part_note *note)
{
    char *name = phrase_row(l, row_index), *function = phrase_function(l, note->function, span);
    char *text = memory_format(
        "%s: %s", name, note->is_error ? "a bound on what an approximation leaves out" : function);
    free(name);
    free(function);
    return text;
}

static void print_kernel(FILE *out, const lowered *l, int i)
{
    const tg_kernel_term *own = &l->kernels[i];
    char *note = part_text(l, own->row, own->span, &l->kernel_notes[i]);
    c_line(out, note,
           "[%d] = {.row = %d, .span = %d, .order = %d, .size = %s, .rate = %s, .zero = %s, "
           ".continues = %d},",
           i, own->row, own->span, own->order, number_name(own->size).text,
           number_name(own->rate).text, number_name(own->zero).text, own->continues);
    free(note);
}

static void print_table(FILE *out, const lowered *l, int i)
{
    const tg_table *own = &l->tables[i];
    char *note = part_text(l, own->row, own->span, &l->table_notes[i]);
    c_line(out, note,
           "[%d] = {.row = %d, .span = %d, .factor = %s, .origin = %d, .panels = %d, .panel_count "
           "= %d, .degree = %d, "
           ".restarts = %s, .continues = %d, .sign = %d, .opaque = %s, .envelope = %d, "
           ".envelope_count = %d, "
           ".envelope_from = %s, .program = {%d, %d}, .leads = %s},",
           i, own->row, own->span, number_name(own->factor).text, own->origin, own->panels,
           own->panel_count, own->degree, number_name(own->restarts).text, own->continues,
           own->sign, number_name(own->opaque).text, own->envelope, own->envelope_count,
           c_double(own->envelope_from).text, own->program.steps, own->program.step_count,
           number_name(own->leads).text);
    free(note);
}

static void print_panels(FILE *out, const lowered *l, int i)
{
    const tg_table *own = &l->tables[i];
    int size = own->degree + l->source->order + 3;
    for (int p = 0; own->panel_count > 0 && p <= own->panel_count; p++) {
        builder b;
        FILE *text = builder_open(&b);
        for (int k = 0; k < (p < own->panel_count ? size : 1); k++)
            fprintf(text, "%s%s,", k ? " " : "",
                    c_double(l->panels[own->panels + p * size + k]).text);
        char *numbers = builder_close(&b);
        c_line(out, NULL, "%s", numbers);
        free(numbers);
    }
}

static void print_envelope(FILE *out, const lowered *l, int i)
{
    const tg_envelope_term *own = &l->envelopes[i];
    c_line(out, NULL, "{{%s, %s, %s}, %s},", number_name(own->growth.numbers).text,
           c_double(own->growth.stretch).text, c_double(own->growth.logs).text,
           number_name(own->coefficient).text);
}

static void print_zone(FILE *out, const lowered *l, int i)
{
    static const char *const kinds[] = {NAMED(TG_UNDEFINED), NAMED(TG_UNKNOWN),
                                        NAMED(TG_FORBIDDEN)};
    char *note = phrase_span(l, l->zones[i].span);
    char *unless = number_reference(l, l->zones[i].unless);
    c_line(out, note, "{%s, %d, %s},", kinds[l->zones[i].kind], l->zones[i].span, unless);
    free(unless);
    free(note);
}

static void print_bounds(FILE *out, const lowered *l, int j)
{
    const row *w = &l->source->rows[j];
    char *note =
        memory_format("G%d, %s: %s", j + 1, w->label, w->source ? w->source->text : "at most 1");
    char *low = number_reference(l, l->bounds[j].low),
         *high = number_reference(l, l->bounds[j].high);
    c_line(out, note, "{%s, %s, %d},", low, high, l->bounds[j].is_infinite);
    free(high);
    free(low);
    free(note);
}

static void print_row(FILE *out, const lowered *l, int j)
{
    const tg_row *own = &l->rows[j];
    c_line(out, NULL, "{%d, %d, %d, %d, %s, {%s, %s, %s}, %s},", own->sign, own->is_step,
           own->may_be_lopsided, own->may_open, c_double(own->link).text,
           c_double(own->scale.unit).text, c_double(own->scale.low).text,
           c_double(own->scale.high).text, c_double(own->length).text);
}

static void print_forbidding(FILE *out, const lowered *l, int i)
{
    c_line(out, NULL, "{%d, %d},", l->forbidding[i].row, l->forbidding[i].span);
}

static void print_blend(FILE *out, const lowered *l, int i)
{
    const tg_blend *own = &l->blends[i];
    char *name = phrase_row(l, own->row), *other = phrase_row(l, own->from);
    char *factor = phrase_number(l, own->factor);
    char *note = memory_format("%s, less (%s) %s", name, factor, other);
    c_line(out, note, "{%d, %d, %s},", own->row, own->from, number_name(own->factor).text);
    free(note);
    free(factor);
    free(other);
    free(name);
}

typedef struct {
    const char *type, *name;
    int count;
    void (*print)(FILE *, const lowered *, int);
    const char *comment;
} c_table;

/* Prints the tables, and opens the struct that points at them. */
static void print_tables(FILE *out, const lowered *l, const c_table *tables, const char *whole)
{
    for (const c_table *t = tables; t->name; t++) {
        if (t->count == 0)
            continue;
        c_comment(out, 0, "%s", t->comment);
        fprintf(out, "static const %s tg_fixed_%s[] = {\n", t->type, t->name);
        for (int i = 0; i < t->count; i++)
            t->print(out, l, i);
        fputs("};\n\n", out);
    }
    fprintf(out, "static const tg_%s tg_fixed_%s = {\n", whole, whole);
    for (const c_table *t = tables; t->name; t++)
        if (t->count > 0)
            c_line(out, NULL, ".%s = tg_fixed_%s,", t->name, t->name);
}

void print_model(FILE *out, const lowered *l)
{
    static const char *const goals[] = {NAMED(TG_GOAL_MEAN), NAMED(TG_GOAL_VAR), NAMED(TG_GOAL_ES)};
    const tg_model *m = &l->model;
    const c_table tables[] = {
        {"tg_number", "constants", l->constant_count, print_constant,
         "Each is {value, rest, error, grain}: the true number lies within error of value + rest."},
        {"tg_bounds", "bounds", l->source->row_count, print_bounds,
         "The bounds of the constraints: {low, high, is_infinite}."},
        {"tg_cut", "cuts", l->cut_count, print_cut,
         "Where a function may change its formula: {side, kind, length, position}. In a lower "
         "tail, "
         "lengths count downward and positions are of -x."},
        {"tg_edge", "edges", l->edge_count, print_edge, "The edges of the spans: {relation, cut}."},
        {"tg_span", "spans", l->span_count, print_span,
         "Where each part of a row is on: {side, edges, edge_count, enabled, follows}."},
        {"tg_zone", "zones", l->zone_count, print_zone,
         "What the formulas assume of the params, and where no tail may end: {kind, span, "
         "unless}."},
        {"tg_kernel_term", "kernels", l->kernel_count, print_kernel,
         "The integrals of exponentials and powers; runtime/curves/tg_curve_state.h gives their "
         "formula."},
        {"tg_table", "tables", l->table_count, print_table,
         "The integrals of the functions that have no closed form."},
        {"double", "panels", l->panel_number_count > 0 ? l->table_count : 0, print_panels,
         "Their panels: an edge, the coefficients, and the errors of the first D + 1."},
        {"tg_envelope_term", "envelopes", l->envelope_count, print_envelope,
         "The expansions of those functions far out: {growth, coefficient}."},
        {"tg_step", "steps", l->step_count, print_step,
         "The functions that the params reshape, as programs: {operation, first, second}."},
        {"tg_kink_search", "searches", l->search_count, print_search,
         "The kinks that have no formula: {function, slope, low, high, threshold, crossings}."},
        {0}};
    print_tables(out, l, tables, "model");
    c_line(out, NULL, ".sense = %d, .direction = %d, .threshold = %s, .offset = %s,", m->sense,
           m->direction, number_name(m->threshold).text, number_name(m->offset).text);
    c_line(out, NULL, ".goal = %s, .level = %s, .floor = %s,", goals[m->goal],
           number_name(m->level).text, number_name(m->floor).text);
    if (m->size[TG_SIZE_FITS] > 0)
        c_line(out, NULL, ".seam_input = %s,", number_name(m->seam_input).text);
    fputs("};\n", out);
}

void print_guide(FILE *out, const lowered *l)
{
    const tg_guide *g = &l->guide;
    const c_table tables[] = {
        {"tg_row", "rows", l->source->row_count, print_row,
         "The constraints: {sign, is_step, may_be_lopsided, may_open, link, scale, length}."},
        {"tg_forbidding", "forbidding", l->forbidding_count, print_forbidding,
         "The rows whose bound of 0 closes a span: {row, span}."},
        {"tg_blend", "blends", l->blend_count, print_blend,
         "What was taken off the rows and their bounds to leave central moments: {row, from, "
         "factor}."},
        {0}};
    print_starts(out, g);
    print_tables(out, l, tables, "guide");
    c_line(out, NULL,
           ".mass_row = %d, .mass_bound = %s, .weight = %d, .origin = %s, .unbounded_holds = %s, "
           ".resolution = %s,",
           g->mass_row, number_name(g->mass_bound).text, g->weight, number_name(g->origin).text,
           number_name(g->unbounded_holds).text, c_double(g->resolution).text);
    print_limit_members(out, l);
    print_start_members(out, g);
    fputs("};\n", out);
}
