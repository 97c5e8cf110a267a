#include "emit/bindings.h"

#include "emit/c_text.h"
#include "emit/params.h"

#include <inttypes.h>
#include <stdlib.h>

static bool is_taken_by_python(const char *name)
{
    char *word = memory_format(" %s ", name);
    bool taken = strstr(" False None True __debug__ and as assert async await break class continue "
                        "def del elif else except finally for from global if import in is lambda "
                        "nonlocal not or pass raise return try while with yield ",
                        word) != NULL;
    free(word);
    return taken;
}

static char *keyword_for(const problem *p, int index)
{
    char *keyword = memory_string(p->params[index].name);
    bool taken = is_taken_by_python(keyword);
    while (taken) {
        char *longer = memory_format("%s_", keyword);
        free(keyword);
        keyword = longer;
        taken = problem_find_param(p, keyword) >= 0;
    }
    return keyword;
}

/* A string literal of both languages. */
static void print_quoted(FILE *out, const char *text)
{
    fputc('"', out);
    for (; *text; text++)
        if (*text < ' ' || *text > '~' || *text == '"' || *text == '\\')
            fprintf(out, "\\x%02x", (unsigned char)*text);
        else
            fputc(*text, out);
    fputc('"', out);
}

/* Lines for a C comment have no backslash, so only their quotes could end a docstring. */
static void print_in_docstring(FILE *out, const char *margin, const char *text)
{
    char *copy = memory_string(text);
    for (char *quote = copy; (quote = strchr(quote, '"')) != NULL;)
        *quote = '\'';
    c_text_lines(out, margin, copy);
    free(copy);
}

static void print_signature(FILE *out, const problem *p, const char *type)
{
    if (p->param_count > 0)
        fputs("    *,\n", out);
    for (int i = 0; i < p->param_count; i++) {
        char *keyword = keyword_for(p, i);
        fprintf(out, "    %s: %s = ...,\n", keyword, type);
        free(keyword);
    }
}

static void fill_python(fillings *holes, const lowered *l, expr_pool *pool,
                        char *const *declarations)
{
    const problem *p = l->source->problem;
    print_in_docstring(fillings_add(holes, "problem_docstring"), "    ", p->text);
    FILE *out = fillings_add(holes, "python_declarations");
    for (int i = 0; i < p->param_count; i++)
        print_in_docstring(out, "        ", declarations[i]);

    out = fillings_add(holes, "python_params");
    for (int i = 0; i < p->param_count; i++) {
        char *keyword = keyword_for(p, i);
        double value = param_default(pool, &p->params[i]);
        const char *infinity = value > 0 ? "math.inf" : "-math.inf";
        fprintf(out, "    _Param(\"%s\", \"%s\", %s, ", p->params[i].name, keyword,
                isinf(value) ? infinity : c_double(value).text);
        print_quoted(out, declarations[i]);
        fputs("),\n", out);
        free(keyword);
    }

    out = fillings_add(holes, "python_constraints");
    for (int j = 0; j < l->source->row_count; j++) {
        fputs("    ", out);
        print_quoted(out, l->source->rows[j].label);
        fputs(",\n", out);
    }

    print_signature(fillings_add(holes, "python_numbers"), p, "float");
    out = fillings_add(holes, "python_vectors");
    print_signature(out, p, "Values");
    if (p->param_count == 0) /* a type checker refuses two overloads that are the same */
        fputs("    **none: Values,\n", out);
}

static void fill_r(fillings *holes, const problem *p, char *const *declarations)
{
    c_text_lines(fillings_add(holes, "problem_remark"), "#     ", p->text);
    FILE *out = fillings_add(holes, "r_params");
    for (int i = 0; i < p->param_count; i++) {
        fprintf(out, "    c(\"%s\", ", p->params[i].name);
        print_quoted(out, declarations[i]);
        fputs("),\n", out);
    }
}

void fill_bindings(fillings *holes, const lowered *l, expr_pool *pool)
{
    const problem *p = l->source->problem;
    char **declarations = memory_zeroed((size_t)p->param_count, sizeof *declarations);
    for (int i = 0; i < p->param_count; i++)
        declarations[i] = param_declaration(l, i);
    uint64_t hash = template_hash(holes);
    fprintf(fillings_add(holes, "entry"), "%s_columns_%016" PRIx64, p->name, hash);
    fill_python(holes, l, pool, declarations);
    fill_r(holes, p, declarations);
    for (int i = 0; i < p->param_count; i++)
        free(declarations[i]);
    free(declarations);
}
