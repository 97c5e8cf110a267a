#include "emit/rows.h"

#include "base/memory.h"
#include "emit/phrases.h"
#include "explain/formula.h"

#include <stdlib.h>

enum { MOST_TERMS_AS_CODE = 300, MOST_TERMS_IN_LINE = 16, LONGEST_IN_ONE_LINE = 85 };

bool rows_are_code(const lowered *l)
{
    return l->term_count <= MOST_TERMS_AS_CODE;
}

bool rows_are_few(const lowered *l)
{
    return l->term_count <= MOST_TERMS_IN_LINE;
}

/* The term as a formula in v. */
static char *term_text(const lowered *l, int index)
{
    const expr *c = l->term_formulas[index];
    int power = l->terms[index].power;
    char *factor = c ? phrase_formula(l, c) : memory_string("approximate");
    bool is_sum = c && c->kind == EXPR_ADD, is_one = c && expr_is(c, 1) && power > 0;
    builder b;
    FILE *out = builder_open(&b);
    if (!is_one)
        fprintf(out, is_sum ? "(%s)%s" : "%s%s", factor, power > 0 ? "*" : "");
    if (power > 1)
        fprintf(out, "v^%d/%d!", power, power);
    else if (power == 1)
        fputc('v', out);
    free(factor);
    return builder_close(&b);
}

static void print_term(FILE *out, const lowered *l, int index, const char *row_name)
{
    const lowered_term *own = &l->terms[index];
    char *note = term_text(l, index);
    char *name = own->input == TG_NONE ? NULL : input_name(l, own->input);
    char *coefficient = name ? memory_format("input[%s]", name) : number_literal(own->constant);
    c_line(out, note, "tg_term(%s, %d, %s, %d);", row_name, own->span, coefficient, own->power);
    free(coefficient);
    free(name);
    free(note);
}

static void print_curve(FILE *out, const lowered *l, const char *kind, int index,
                        const part_note *note, int span)
{
    char *function = phrase_function(l, note->function, span), *where = phrase_span(l, span);
    c_comment(out, 4, "On %s, tg_fixed_%ss[%d] adds %s %s.", where, kind, index,
              note->is_error ? "an error of at most the integral of" : "the integral of", function);
    free(function);
    free(where);
}

static void print_function(FILE *out, const lowered *l, int row_index, const char *name)
{
    builder b;
    FILE *body = builder_open(&b);
    for (int i = 0, span = TG_NONE; i < l->term_count; i++) {
        if (l->terms[i].row != row_index)
            continue;
        char *where = phrase_span(l, l->terms[i].span);
        if (l->terms[i].span != span)
            c_comment(body, 4, "Span %d: %s.", l->terms[i].span, where);
        span = l->terms[i].span;
        print_term(body, l, i, name);
        free(where);
    }
    for (int i = 0; i < l->kernel_count; i++)
        if (l->kernels[i].row == row_index)
            print_curve(body, l, "kernel", i, &l->kernel_notes[i], l->kernels[i].span);
    for (int i = 0; i < l->table_count; i++)
        if (l->tables[i].row == row_index)
            print_curve(body, l, "table", i, &l->table_notes[i], l->tables[i].span);
    char *statements = builder_close(&b);
    bool has_terms = false, has_inputs = false;
    for (int i = 0; i < l->term_count; i++) {
        has_terms |= l->terms[i].row == row_index;
        has_inputs |= l->terms[i].row == row_index && l->terms[i].input != TG_NONE;
    }
    fprintf(out, "TG_HOT void %s_%s(tg_reader *%s)\n{\n", l->source->problem->name, name, name);
    if (has_inputs)
        c_line(out, NULL, "const tg_number *input = %s->in->input;", name);
    if (!has_terms)
        c_line(out, NULL, "(void)%s;", name);
    fprintf(out, "%s}\n", statements);
    free(statements);
}

static void print_calls(FILE *out, const lowered *l)
{
    fputs("\nTG_HOT void tg_read_terms(tg_reader *reader)\n{\n", out);
    for (int j = 0; j <= l->source->row_count; j++) {
        char *name = phrase_row(l, j);
        c_line(out, NULL, "%s_%s(tg_at_row(reader, %d));", l->source->problem->name, name, j);
        free(name);
    }
    fputs("}\n", out);
}

static void print_term_table(FILE *out, const lowered *l)
{
    fputs("\nstatic const struct {\n    int row, span, power, input;\n    tg_number constant;\n"
          "} tg_fixed_terms[] = {\n",
          out);
    for (int i = 0; i < l->term_count; i++) {
        const lowered_term *own = &l->terms[i];
        char *name = phrase_row(l, own->row), *text = term_text(l, i);
        char *note = memory_format("%s: %s", name, text);
        c_line(out, note, "{%d, %d, %d, %s, %s},", own->row, own->span, own->power,
               number_name(own->input).text, c_number(own->constant).text);
        free(note);
        free(text);
        free(name);
    }
    fprintf(out,
            "};\n\nTG_HOT void tg_read_terms(tg_reader *reader)\n{\n"
            "    for (int i = 0; i < %d; i++) {\n"
            "        int input = tg_fixed_terms[i].input;\n"
            "        tg_term(tg_at_row(reader, tg_fixed_terms[i].row), tg_fixed_terms[i].span,\n"
            "            input == TG_NONE ? tg_fixed_terms[i].constant : *tg_numbers(reader->in, "
            "input),\n"
            "            tg_fixed_terms[i].power);\n    }\n}\n",
            l->term_count);
}

static void print_introduction(FILE *out, const lowered *l, json_t *explanation)
{
    builder b;
    FILE *text = builder_open(&b);
    const char *key, *u = json_string_value(json_object_get(explanation, "variable"));
    json_t *value;
    fprintf(text,
            "With %s = %s, each row is %s^(J-D) times the D-fold integral of its function from "
            "the threshold a = %s, where D = %d and J = %d. ",
            u, l->source->direction < 0 ? "a - x" : "x - a", u,
            json_string_value(json_object_get(explanation, "threshold")), l->source->order,
            l->source->weight);
    if (l->source->side_count > 1)
        fprintf(text, "On the lower side %s = a - x, and the integrals run downward. ", u);
    fprintf(text,
            "The factor %s^(J-D) is positive and the same in every row, so it cancels from sum of "
            "y_j G_j - H >= 0 and the code leaves it out. It enters only the weight of an atom. ",
            u);
    if (l->blend_count > 0)
        fputs("The moments are put in a better basis, as tg_fixed_blends lists. ", text);
    if (!rows_are_code(l))
        fputs("There are so many terms that one table below holds them.", text);
    json_object_foreach (json_object_get(explanation, "cuts"), key, value)
        fprintf(text, "\n    %s = %s", key, json_string_value(value));
    for (size_t i = 0; i < json_array_size(json_object_get(explanation, "notes")); i++)
        fprintf(text, "\n%s",
                json_string_value(json_array_get(json_object_get(explanation, "notes"), i)));
    char *comment = builder_close(&b);
    c_comment(out, 0, "%s", comment);
    free(comment);
}

/* A formula that needs several lines starts one at each term that a cut switches on. */
static char *formula_in_lines(const char *formula)
{
    bool is_long = strlen(formula) > LONGEST_IN_ONE_LINE;
    builder b;
    FILE *out = builder_open(&b);
    for (const char *at = formula; *at; at++) {
        if (is_long && (strncmp(at, " + I(", 5) == 0 || strncmp(at, " - I(", 5) == 0))
            fputs("\n   ", out);
        fputc(*at, out);
    }
    return builder_close(&b);
}

static void print_other_sides(FILE *out, const json_t *row_json, const char *u)
{
    const char *name = json_string_value(json_object_get(row_json, "name"));
    const char *mode = json_string_value(json_object_get(row_json, "mode"));
    const json_t *lower = json_object_get(row_json, "lower");
    const char *formula = json_string_value(json_object_get(lower, "formula"));
    char *lines = formula_in_lines(formula ? formula : "a formula too long to print");
    if (lower)
        c_comment(out, 0, "On the lower side, %s(%s) = %s", name, u, lines);
    if (mode)
        c_comment(out, 0, "For mass at the mode, %s = %s", name, mode);
    free(lines);
}

void print_rows(FILE *out, const lowered *l)
{
    int rows = l->source->row_count;
    json_t *explanation = json_pack("{s:[]}", "notes");
    explain_formulas(explanation, l->source);
    print_introduction(out, l, explanation);
    for (int i = 0; i <= rows; i++) {
        const json_t *own = json_array_get(json_object_get(explanation, "rows"), (size_t)i);
        const char *name = json_string_value(json_object_get(own, "name"));
        const char *formula = json_string_value(json_object_get(own, "formula"));
        char *lines = formula_in_lines(formula ? formula : "a formula too long to print");
        fputc('\n', out);
        c_comment(out, 0, "%s(%s) = %s\nfrom %s", name,
                  json_string_value(json_object_get(explanation, "variable")), lines,
                  json_string_value(json_object_get(own, "quantity")));
        free(lines);
        print_other_sides(out, own, json_string_value(json_object_get(explanation, "variable")));
        if (rows_are_code(l))
            print_function(out, l, i == 0 ? rows : i - 1, name);
    }
    json_decref(explanation);
    (rows_are_code(l) ? print_calls : print_term_table)(out, l);
}
