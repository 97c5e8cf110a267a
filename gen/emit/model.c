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
#define PRINT_SIZE(name)                                                                           \
    fprintf(out, "#define TG_FIXED_" #name " %d\n", l->model.size[TG_SIZE_##name]);
    TG_SIZES(PRINT_SIZE)
    if (rows_are_code(l))
        fputs("#define TG_FIXED_FORMULAS\n", out);
    print_shapes(out, &l->model);
}

/* Each of these prints one item of a table. */

static void print_constant(FILE *out, const lowered *l, int i)
{
    char *formula = phrase_number(l, i);
    c_line(out, formula, "[%d] = %s,", i, c_number(l->constants[i]).text);
    free(formula);
}

static void print_cut(FILE *out, const lowered *l, int i)
{
    static const char *const kinds[] = {NAMED(TG_JOINT), NAMED(TG_KINK), NAMED(TG_SEAM)};
    const tg_cut *own = &l->cuts[i];
    char *formula = phrase_cut(l, i), *note = memory_format("x = %s", formula);
    c_line(out, note, "[%d] = {%s, %s, %s},", i, number_name(own->length).text,
           number_name(own->position).text, kinds[own->kind]);
    free(note);
    free(formula);
}

static void print_cut_side(FILE *out, const lowered *l, int i)
{
    static const char *const sides[] = {NAMED(TG_UPPER_SIDE), NAMED(TG_LOWER_SIDE),
                                        NAMED(TG_MODE_SIDE)};
    c_line(out, NULL, "[%d] = %s,", i, sides[l->cut_sides[i]]);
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
    c_line(out, note, "[%d] = {%d, %d, %s, %s},", i, own->edges, own->edge_count,
           number_name(own->enabled).text, number_name(own->follows).text);
    free(note);
}

static void print_term(FILE *out, const lowered *l, int i)
{
    const tg_term *own = &l->terms[i];
    char *name = phrase_row(l, own->row), *formula = phrase_number(l, own->coefficient);
    char *note =
        memory_format("%s: (%s) v^%d", name, formula ? formula : "approximate", own->power);
    c_line(out, note, "[%d] = {%d, %d, %s, %d, %d},", i, own->row, own->power,
           number_name(own->coefficient).text, own->dimension, own->exponent);
    free(note);
    free(formula);
    free(name);
}

static void print_sum(FILE *out, const lowered *l, int i)
{
    const tg_sum *own = &l->sums[i];
    c_line(out, NULL, "{%d, %d, %d, %d},", own->span, own->terms, own->term_count, own->degree);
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
    c_line(out, note, "{%s, %d, %s},", kinds[l->zones[i].kind], l->zones[i].span,
           number_name(l->zones[i].row).text);
    free(note);
}

static void print_row(FILE *out, const lowered *l, int j)
{
    const row *w = &l->source->rows[j];
    const tg_row *own = &l->rows[j];
    char *note = memory_format("%s: %s", w->label, w->source ? w->source->text : "at most 1");
    c_line(out, note, "[%d] = {%s, %s, %d, %d, %d, %d, %s, {%s, %s, %s}, %s},", j,
           number_name(own->low).text, number_name(own->high).text, own->infinite, own->sign,
           own->may_be_lopsided, own->is_step, c_double(own->link).text,
           c_double(own->scale.unit).text, c_double(own->scale.low).text,
           c_double(own->scale.high).text, c_double(own->length).text);
    free(note);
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

static void print_scalars(FILE *out, const tg_model *m)
{
    static const char *const goals[] = {NAMED(TG_GOAL_MEAN), NAMED(TG_GOAL_VAR), NAMED(TG_GOAL_ES)};
    c_line(out, NULL,
           ".is_extreme = %d, .mass_row = %d, .mass_bound = %s, .threshold = %s, .sense = %d, "
           ".weight = %d, .goal = %s, .level = %s, .risk_input = %s, .resolution = %s,",
           m->is_extreme, m->mass_row, number_name(m->mass_bound).text,
           number_name(m->threshold).text, m->sense, m->weight, goals[m->goal],
           number_name(m->level).text, number_name(m->risk_input).text,
           c_double(m->resolution).text);
    if (m->size[TG_SIZE_SIDES] > 0)
        c_line(out, NULL, ".direction = %d, .origin = %s, .floor = %s,", m->direction,
               number_name(m->origin).text, number_name(m->floor).text);
    c_line(out, NULL, ".unbounded_holds = %s,", number_name(m->unbounded_holds).text);
    if (m->size[TG_SIZE_OFFSET])
        c_line(out, NULL, ".offset = %s,", number_name(m->offset).text);
}

void print_model(FILE *out, const lowered *l)
{
    const struct {
        const char *type, *name;
        int count;
        void (*print)(FILE *, const lowered *, int);
        const char *comment;
    } tables[] = {
        {"tg_number", "constants", l->constant_count, print_constant,
         "Each is {value, rest, error, grain}: the true number lies within error of value + rest."},
        {"tg_cut", "cuts", l->cut_count, print_cut,
         "Where a function may change its formula: {length, position, kind}."},
        {"signed char", "cut_sides", l->source->side_count > 1 ? l->cut_count : 0, print_cut_side,
         "The side of each cut. On the lower one, lengths count downward and positions are of -x."},
        {"tg_edge", "edges", l->edge_count, print_edge, "The edges of the spans: {relation, cut}."},
        {"tg_span", "spans", l->span_count, print_span,
         "Where each part of a row is on: {edges, edge_count, enabled, follows}."},
        {"tg_term", "terms", l->term_count, print_term,
         "The polynomials of the rows once more, with their errors, for the global check: {row, "
         "power, coefficient, dimension, exponent}."},
        {"tg_sum", "sums", l->sum_count, print_sum,
         "Those terms by span: {span, terms, term_count, degree}."},
        {"tg_kernel_term", "kernels", l->kernel_count, print_kernel,
         "The integrals of exponentials and powers; runtime/tg_model.h gives their formula."},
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
        {"tg_zone", "zones", l->zone_count, print_zone,
         "What the formulas assume of the params, and where no tail may end: {kind, span, row}."},
        {"tg_row", "rows", l->source->row_count, print_row,
         "The constraints: {low, high, infinite, sign, may_be_lopsided, is_step, scale, length}."},
        {"tg_blend", "blends", l->blend_count, print_blend,
         "What was taken off the rows and their bounds to leave central moments: {row, from, "
         "factor}."},
    };
    const size_t count = sizeof tables / sizeof *tables;
    for (size_t t = 0; t < count; t++) {
        if (tables[t].count == 0)
            continue;
        c_comment(out, 0, "%s", tables[t].comment);
        fprintf(out, "static const %s tg_fixed_%s[] = {\n", tables[t].type, tables[t].name);
        for (int i = 0; i < tables[t].count; i++)
            tables[t].print(out, l, i);
        fputs("};\n\n", out);
    }
    print_starts(out, &l->model);
    fputs("static const tg_model tg_fixed_model = {\n", out);
    for (size_t t = 0; t < count; t++)
        if (tables[t].count > 0)
            c_line(out, NULL, ".%s = tg_fixed_%s,", tables[t].name, tables[t].name);
    print_scalars(out, &l->model);
    if (l->model.size[TG_SIZE_FITS] > 0)
        c_line(out, NULL, ".seam_input = %s,", number_name(l->model.seam_input).text);
    print_limit_members(out, l);
    print_start_members(out, &l->model);
    fputs("};\n", out);
}
