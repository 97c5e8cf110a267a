#include "formulas.h"

#include "algebra/simplify.h"
#include "base/memory.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void problem_from_text(problem *p, const char *format, ...)
{
    builder b;
    failure f = {0};
    va_list arguments;
    va_start(arguments, format);
    vfprintf(builder_open(&b), format, arguments);
    va_end(arguments);
    char *text = builder_close(&b);
    cr_assert(problem_parse(p, text, strlen(text), "test.tail", &f), "%s\n%s", f.message, text);
    free(text);
}

static const expr *copied(expr_pool *pool, const expr *e)
{
    pool->at = e->at;
    if (e->kind == EXPR_NUMBER)
        return expr_rational(pool, e->number);
    if (e->kind == EXPR_PARAM)
        return expr_param(pool, e->index);
    if (!e->left)
        return e->kind == EXPR_PI ? expr_pi(pool) : expr_x(pool);
    const expr *left = copied(pool, e->left);
    return expr_apply(pool, e->kind, left, e->right ? copied(pool, e->right) : NULL);
}

const expr *formula_from_text(expr_pool *pool, const char *text)
{
    problem p;
    problem_from_text(&p, "param p = 1\nparam q = 1\ntail x >= 0\nmaximize E[%s]\n", text);
    const expr *e = copied(pool, p.objective.argument);
    problem_clear(&p);
    return e;
}

bool formula_equals(expr_pool *pool, const expr *e, const char *text)
{
    return e && expr_is(expr_simplify(pool, expr_sub(pool, e, formula_from_text(pool, text))), 0) &&
           !pool->failure.failed;
}

int draw_below(random_source *source, int count)
{
    return (int)(random_bits(source) % (uint64_t)count);
}

double draw_between(random_source *source, double low, double high)
{
    return low + (high - low) * random_uniform(source);
}

double draw_scale(random_source *source, double low, double high)
{
    return exp(draw_between(source, log(low), log(high)));
}

/* In a pattern, @ stands for a smaller formula and # for a positive number. */
static void write_formula(FILE *out, random_source *source, int depth)
{
    static const char *const leaves[] = {"x",      "#*x",   "x - #",     "#/x",     "x^#",
                                         "log(x)", "#*x^2", "exp(-#*x)", "sqrt(x)", "1/(x + #)"};
    static const char *const nests[] = {
        "@ + @",      "@ - #*@",      "@ * @",         "@ / (# + @^2)",  "exp(-@^2)",
        "exp(@/#)",   "log(# + @^2)", "sqrt(# + @^2)", "(1 + @^2)^(-#)", "sin(@)",
        "cos(# + @)", "atan(@)",      "tanh(@)",       "sinh(atan(@))",  "cosh(@/#)"};
    const char *pattern = depth == 0 ? leaves[draw_below(source, LENGTH_OF(leaves))]
                                     : nests[draw_below(source, LENGTH_OF(nests))];
    fputc('(', out);
    for (; *pattern; pattern++)
        if (*pattern == '@')
            write_formula(out, source, draw_below(source, 3) ? depth - 1 : 0);
        else if (*pattern == '#')
            fprintf(out, "%g", (1 + draw_below(source, 12)) / 4.0);
        else
            fputc(*pattern, out);
    fputc(')', out);
}

char *draw_formula(random_source *source, int depth)
{
    builder b;
    write_formula(builder_open(&b), source, depth);
    return builder_close(&b);
}
