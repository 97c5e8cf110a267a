#include "emit/rows.h"

#include "base/memory.h"
#include "emit/phrases.h"
#include "explain/formula.h"

#include <stdlib.h>

enum { MOST_OPERATIONS = 1500, COST_OF_A_PART = 4, SIMPLE_FRACTION_BITS = 40 };
enum { LONGEST_IN_ONE_LINE = 85 };

bool rows_are_code(const lowered *l)
{
    int operations = COST_OF_A_PART * (l->term_count + l->kernel_count + l->table_count);
    for (int i = 0; i < l->term_count; i++)
        operations += l->terms[i].power;
    return operations <= MOST_OPERATIONS && !l->model.is_extreme;
}

static bool is_only_an_error(const lowered *l, const tg_term *term)
{
    return term->coefficient < TG_FIRST_INPUT && l->constants[term->coefficient].value == 0;
}

/* The compiler rounds a quotient of two whole numbers once, and a person can read it. */
static void print_coefficient(FILE *out, const lowered *l, int name, long times)
{
    if (name >= TG_FIRST_INPUT) {
        if (times > 1)
            fprintf(out, "%ld * ", times);
        fprintf(out, "in[%d].value", name - TG_FIRST_INPUT);
        return;
    }
    const expr *exact = l->constant_formulas[name];
    fmpq_t c;
    fmpq_init(c);
    if (exact && exact->kind == EXPR_NUMBER)
        fmpq_mul_si(c, exact->number, times);
    if (fmpq_height_bits(c) < SIMPLE_FRACTION_BITS && !fmpz_is_one(fmpq_denref(c)))
        fprintf(out, "(%.1f / %.0f)", fmpz_get_d(fmpq_numref(c)), fmpz_get_d(fmpq_denref(c)));
    else
        fputs(c_double((double)times * l->constants[name].value).text, out);
    fmpq_clear(c);
}

static bool is_printed(const lowered *l, const tg_term *term, int row_index)
{
    return term->row == row_index && !is_only_an_error(l, term);
}

/* Horner's form of a derivative of the row's terms in the sum, or NULL if it is 0. */
static char *horner_text(const lowered *l, const tg_sum *sum, int row_index, int derivative)
{
    const tg_term *terms = &l->terms[sum->terms];
    int left = 0, reached = derivative, open = 0;
    for (int i = 0; i < sum->term_count; i++)
        left += is_printed(l, &terms[i], row_index) && terms[i].power >= derivative;
    if (left == 0)
        return NULL;
    builder b;
    FILE *out = builder_open(&b);
    for (int power = derivative; power <= sum->degree; power++)
        for (int i = 0; i < sum->term_count; i++) {
            if (!is_printed(l, &terms[i], row_index) || terms[i].power != power)
                continue;
            bool opens = --left > 0 && reached < power;
            for (; reached < power; reached++)
                fputs("v * ", out);
            fputs(opens ? "(" : "", out);
            open += opens;
            print_coefficient(out, l, terms[i].coefficient,
                              derivative == 0   ? 1
                              : derivative == 1 ? power
                                                : power * (power - 1L));
            fputs(left > 0 ? " + " : "", out);
        }
    while (open-- > 0)
        fputc(')', out);
    return builder_close(&b);
}

static void print_sum(FILE *out, const lowered *l, const tg_sum *sum, int row_index)
{
    static const char *const members[] = {"value", "slope", "bend"};
    char *text[3], *where = phrase_span(l, sum->span);
    for (int d = 0; d < 3; d++)
        text[d] = horner_text(l, sum, row_index, d);
    bool is_everywhere = sum->span == 0 && l->source->side_count == 1;
    const char *margin = is_everywhere ? "    " : "        ";
    if (text[0] && !is_everywhere)
        c_line(out, where, "if (tg_covers(w, %d, at.piece)) {", sum->span);
    if (text[1])
        fprintf(out, "%sdouble v = tg_into(w, %d, at);\n", margin, sum->span);
    for (int d = 0; d < 3 && text[d]; d++) {
        char *statement = memory_format("g.%s += %s;", members[d], text[d]);
        c_text_lines(out, margin, statement);
        free(statement);
    }
    if (text[0] && !is_everywhere)
        fputs("    }\n", out);
    for (int d = 0; d < 3; d++)
        free(text[d]);
    free(where);
}

static void print_curve(FILE *out, const lowered *l, const char *kind, int index,
                        const part_note *note, int span)
{
    char *function = phrase_function(l, note->function, span), *where = phrase_span(l, span);
    char *comment = memory_format("from %s, on %s", function, where);
    if (!note->is_error)
        c_line(out, comment, "tg_add_jet(&g, tg_%s_jet(w, %d, at, 0));", kind, index);
    free(comment);
    free(function);
    free(where);
}

static void print_function(FILE *out, const lowered *l, int row_index, const char *name)
{
    builder b;
    FILE *body = builder_open(&b);
    /* The sum on the whole tail goes last, since it has no block. */
    for (int pass = 0; pass < 2; pass++)
        for (int s = 0; s < l->sum_count; s++)
            if ((l->sums[s].span == 0) == pass)
                print_sum(body, l, &l->sums[s], row_index);
    for (int i = 0; i < l->kernel_count; i++)
        if (l->kernels[i].row == row_index)
            print_curve(body, l, "kernel", i, &l->kernel_notes[i], l->kernels[i].span);
    for (int i = 0; i < l->table_count; i++)
        if (l->tables[i].row == row_index)
            print_curve(body, l, "table", i, &l->table_notes[i], l->tables[i].span);
    char *statements = builder_close(&b);
    fprintf(out, "TG_HOT tg_jet %s_%s(const tg_workspace *w, tg_point at)\n{\n",
            l->source->problem->name, name);
    if (strstr(statements, "in["))
        c_line(out, NULL, "const tg_number *in = w->given.input;");
    if (!strstr(statements, "(w, "))
        c_line(out, NULL, "(void)w;\n    (void)at;");
    fprintf(out, "    tg_jet g = {0, 0, 0};\n%s    return g;\n}\n", statements);
    free(statements);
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
    if (l->blend_count > 0)
        fputs("Raw moments are made central, as tg_fixed_blends lists. ", text);
    fputs(rows_are_code(l) ? "Scaling a whole column changes nothing, so the code leaves that "
                             "factor out. It gives each row with two derivatives, in the distance "
                             "v from the cut at which a part starts."
                           : "The model's terms below hold them.",
          text);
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
    if (!rows_are_code(l))
        return;
    fputs("\nTG_HOT void tg_fixed_column(const tg_workspace *w, tg_point at, double *restrict "
          "column)\n{\n",
          out);
    for (int j = 0; j <= rows; j++) {
        char *name = phrase_row(l, j);
        c_line(out, NULL, "tg_store_jet(w, column, %d, %s_%s(w, at));", j, l->source->problem->name,
               name);
        free(name);
    }
    fputs("}\n", out);
}
