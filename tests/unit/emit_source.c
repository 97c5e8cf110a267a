/* What an auditor finds in NAME.c, against what `explain` prints. */
#include "emit_support.h"

#include "base/memory.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

EMIT_SUITE(emit_source);

typedef struct {
    const char *name;
    char *text;  /* of NAME.c */
    char *words; /* the same in one line, without the margins of its comments */
    json_t *explanation;
} audit;

static char *in_one_line(const char *text)
{
    builder b;
    FILE *out = builder_open(&b);
    while (*text) {
        size_t blanks = strspn(text, " \n");
        if (strncmp(text, "\n * ", 4) == 0)
            blanks = 4 + strspn(text + 4, " ");
        fputc(blanks ? ' ' : *text, out);
        text += blanks ? blanks : 1;
    }
    return builder_close(&b);
}

static audit audit_open(const char *kind, const char *name)
{
    audit a = {.name = name};
    generate_case(kind, name);
    a.text = memory_string(run_for(0, "cat %s/%s.c", name, name)->out);
    a.words = in_one_line(a.text);
    a.explanation = json_loads(
        run_for(0, TAILGEN " explain " CASES "/%s/%s.tail --json", kind, name)->out, 0, NULL);
    cr_assert_not_null(a.explanation);
    return a;
}

static void audit_close(audit *a)
{
    json_decref(a->explanation);
    free(a->words);
    free(a->text);
}

static const char *string_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static const json_t *end_of(const audit *a, const char *end)
{
    return json_object_get(json_object_get(a->explanation, "limits"), end);
}

static void expect_words(const audit *a, char *words)
{
    cr_expect(strstr(a->words, words), "%s.c lacks \"%s\"", a->name, words);
    free(words);
}

Test(emit_source, each_row_is_a_function_under_its_formula)
{
    static const char *const cases[][2] = {
        {"polynomial", "speed"},    {"polynomial", "fire_layer"},     {"polynomial", "scarf"},
        {"elementary", "chernoff"}, {"elementary", "weibull_moment"}, {"risk", "fire_es"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        audit a = audit_open(cases[i][0], cases[i][1]);
        const json_t *rows = json_object_get(a.explanation, "rows");
        cr_expect_gt(json_array_size(rows), 2);
        for (size_t j = 0; j < json_array_size(rows); j++) {
            const json_t *row = json_array_get(rows, j);
            const char *name = string_at(row, "name");
            expect_words(&a, memory_format("/* %s(u) = %s from %s */ TG_HOT void %s_%s(", name,
                                           string_at(row, "formula"), string_at(row, "quantity"),
                                           a.name, name));
        }
        audit_close(&a);
    }
}

/* Here D = 2, so E[x - 10] gives u^3/6, and the layer (u - 40)^3/6 - (u - 190)^3/6. */
Test(emit_source, the_functions_compute_the_integrals)
{
    run_for(0, TAILGEN " gen '" SOURCE_DIR "/examples/fire_layer.tail' -o out");
    run_program(
        "#include \"fire_layer.c\"\n"
        "#define NEAR(a, b) (fabs((a) - (b)) <= 1e-13 * fabs(b))\n"
        "int main(void) {\n"
        "    static fire_layer_workspace work;\n"
        "    const tg_workspace *w = &((const tg_memory *)&work)->search;\n"
        "    fire_layer_params params = fire_layer_defaults();\n"
        "    fire_layer_result result;\n"
        "    CHECK(fire_layer_solve(&work, &params, &result) == TG_OPTIMAL);\n"
        "    for (double u = 0.5; u < 1000; u *= 1.7) {\n"
        "        double g[12], a = fmax(u - 40, 0), b = fmax(u - 190, 0);\n"
        "        tg_add_terms(w->in, tg_locate(w, 0, u), g);\n"
        "        CHECK(NEAR(g[3], (a * a * a - b * b * b) / 6));\n"
        "        CHECK(NEAR(g[7], (a * a - b * b) / 2) && NEAR(g[11], a - b));\n"
        "        CHECK(NEAR(g[0], u * u / 2) && NEAR(g[1], u * u * u / 6) && NEAR(g[2], u));\n"
        "    }\n"
        "}\n",
        "-I out");
}

/* Returns how many lambdas are neither 0 nor 1. `explain` lists H first, and the table last. */
static int compare_lambdas(const audit *a, const char *end, const char *table, const char *limit)
{
    const json_t *rows = json_object_get(end_of(a, end), "rows");
    const char *dominant = string_at(end_of(a, end), "dominant");
    cr_assert_not_null(dominant, "%s", a->name);
    expect_words(a, memory_format("As u -> %s the dominant row M is %s, ", limit, dominant));
    const char *at = text_after(a->text, table);
    int telling = 0;
    for (size_t j = 1; j <= json_array_size(rows); j++) {
        const json_t *row = json_array_get(rows, j % json_array_size(rows));
        const json_t *lambda = json_object_get(row, "lambda");
        double exact = json_number_value(json_object_get(lambda, "value"));
        char *rest;
        double emitted = strtod(text_after(at, "    {"), &rest);
        cr_expect(json_is_null(lambda) || strcmp(string_at(lambda, "kind"), "finite") == 0);
        cr_expect(emitted == exact && strncmp(rest, ", TG_NONE}", 10) == 0,
                  "%s as u -> %s: %s has %.17g%.12s for %.17g", a->name, limit,
                  string_at(row, "row"), emitted, rest, exact);
        telling += exact != 0 && exact != 1;
        at = rest;
    }
    cr_expect(strncmp(text_after(at, "\n"), "};", 2) == 0, "%s has more lambdas", a->name);
    return telling;
}

Test(emit_source, lambdas_are_the_exact_limits_rounded_once)
{
    static const char *const cases[][2] = {{"polynomial", "speed"},
                                           {"polynomial", "convex_known_parameters"},
                                           {"polynomial", "dependent_rows"},
                                           {"polynomial", "one_sided_top_moment"},
                                           {"elementary", "leading_terms_cancel"},
                                           {"elementary", "logistic_trigger"},
                                           {"elementary", "rational"},
                                           {"elementary", "weight_3"},
                                           {"mixed", "high_order_mixture"},
                                           {"mixed", "prime_density"},
                                           {"risk", "fire_var"}};
    int telling = 0;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        audit a = audit_open(cases[i][0], cases[i][1]);
        telling += compare_lambdas(&a, "infinity", "_lambda_far[] = {", "inf");
        telling += compare_lambdas(&a, "zero", "_lambda_near[] = {", "0");
        audit_close(&a);
    }
    cr_expect_geq(telling, 8);
}

Test(emit_source, names_the_redundant_rows)
{
    audit a = audit_open("polynomial", "one_sided_top_moment");
    const json_t *redundant = json_object_get(end_of(&a, "infinity"), "redundant");
    cr_assert_eq(json_array_size(redundant), 1);
    cr_expect_str_eq(string_at(json_array_get(redundant, 0), "row"), "G3");
    expect_text(a.words, "they are redundant: G3, from E[x^3]. */");
    expect_text(a.words, "_redundant[TG_FIXED_ROWS] = { [2] = 1, };");
    expect_text(a.words, "/* G3: redundant */");
    audit_close(&a);
    a = audit_open("polynomial", "speed");
    expect_text(a.words, "No row is redundant.");
    audit_close(&a);
}

Test(emit_source, does_not_pass_an_infinite_limit_off_as_zero)
{
    audit a = audit_open("polynomial", "unbounded");
    expect_text(a.words, "H outgrows it.");
    expect_text(a.words, "/* H: inf, so unused */");
    audit_close(&a);
}

Test(emit_source, ranks_at_run_time_only_where_a_param_decides)
{
    build_problem("race", "param p = 2\ntail x >= 1\nmaximize E[x^p]\nE[x^2] <= 5\n");
    run_for(
        0,
        "test -f race/runtime/search/tg_rank.c && grep -q 'params decide which row' race/race.c");
    expect_answer("race/race", 5);
    expect_text(run_for(1, "race/race p=2.5 --json")->out, "\"unbounded\"");
    build_problem("scaled", "param k = 2\ntail x >= 1\nmaximize E[k*x^2]\nE[x^2] <= 5\n");
    run_for(0,
            "test ! -e scaled/runtime/search/tg_rank.c && grep -qF '/* H: k */' scaled/scaled.c");
    expect_answer("scaled/scaled k=3", 15);
}

/* Each row has a cut of its own, so a table by row and piece would grow as the square. */
static double bytes_for(int rows, const char *unit)
{
    builder b;
    FILE *out = builder_open(&b);
    fputs("param c = 3.5\nparam s = 1 in (0, inf)\ntail x >= 0\nshape convex\n"
          "maximize P(x > c)\nE[x^2] <= 9\n",
          out);
    for (int j = 1; j < rows; j++)
        fprintf(out, "P(x > %d*%s) <= 1/%d\n", j, unit, (j + 1) * (j + 1));
    char *text = builder_close(&b);
    scratch_write(playground(), "many.tail", text);
    free(text);
    return strtod(
        run_for(0, TAILGEN " gen many.tail -o many > /dev/null && wc -c < many/many.c")->out, NULL);
}

Test(emit_source, grows_about_linearly_with_the_rows)
{
    static const char *const units[] = {"1", "s"};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        double few = bytes_for(30, units[i]), more = bytes_for(60, units[i]),
               most = bytes_for(120, units[i]);
        double early = (more - few) / 30, late = (most - more) / 60;
        cr_expect(early > 0 && late < 1.25 * early && late < 2000,
                  "a row adds %.0f bytes up to 60, and %.0f up to 120", early, late);
    }
}
