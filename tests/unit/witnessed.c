#include "witnessed.h"

#include "base/memory.h"
#include "quadrature.h"

#include <math.h>
#include <stdlib.h>

enum { WITNESS_ATOMS = 4 };

/* In each list the piecewise polynomials come first, and take up half. */
static const char *const OBJECTIVES[] = {
    "I(y >= c)",         "max(y - c, 0)",       "min(max(y - c, 0), 2)",    "I(c <= y < c + 1)",
    "abs(y - c)",        "y * I(y >= c)",       "log(y) * I(y >= c)",       "exp(-y/c)",
    "y^1.5 * I(y >= c)", "atan(y) * I(y >= c)", "exp(-y/4) * (2 + sin(y))", "y/(1 + exp(5 - y))"};
static const char *const DOMINANT[] = {"y^2",   "y^3",      "(y - 1)^4",
                                       "y^2.5", "exp(y/3)", "y^2 * log(y)"};
static const char *const OTHERS[] = {"y",       "min(y, 5)", "I(y >= 3.5)", "max(y - 4, 0)",
                                     "sqrt(y)", "log(y)",    "exp(-y)",     "1/(1 + y^2)"};

#define DRAW_FROM(list) (list)[draw_below(source, LENGTH_OF(list) / (elementary ? 1 : 2))]

static void write_scaled(FILE *out, const char *formula, phrasing how)
{
    for (; *formula; formula++)
        if (*formula == 'y')
            fprintf(out, "(%sx/1e%d)", how.mirrored ? "-" : "", how.x_digits);
        else
            fputc(*formula, out);
}

static double mean_under(const witnessed *w, const char *formula, const double *lengths,
                         const double *masses)
{
    builder b;
    problem p;
    write_scaled(builder_open(&b), formula, (phrasing){0});
    char *text = builder_close(&b);
    problem_from_text(&p, "const c = %g\ntail x >= 0\nmaximize E[%s]\n", w->cut, text);
    double mean = 0;
    for (int i = 0; i < WITNESS_ATOMS; i++)
        mean += masses[i] * quadrature_mean(p.objective.argument, w->a, w->order, lengths[i]);
    problem_clear(&p);
    free(text);
    return mean;
}

witnessed witnessed_draw(random_source *source, bool elementary)
{
    witnessed w = {.a = 1 + draw_below(source, 8) / 4.0};
    w.cut = w.a + (1 + draw_below(source, 32)) / 8.0;
    w.order = draw_below(source, 6);
    w.sense = draw_below(source, 4) ? 1 : -1;
    w.objective = DRAW_FROM(OBJECTIVES);
    double lengths[WITNESS_ATOMS], masses[WITNESS_ATOMS];
    for (int i = 0; i < WITNESS_ATOMS; i++) {
        lengths[i] = ldexp(draw_between(source, 1, 2), i);
        masses[i] = draw_scale(source, 0.02, 0.2);
        w.density += 1.1 * masses[i] * w.order / lengths[i];
    }
    w.density *= draw_below(source, 2);
    w.witness_value = mean_under(&w, w.objective, lengths, masses);
    for (int j = 0; j < WITNESSED_ROWS; j++) {
        w.rows[j].function = j == 0 ? DRAW_FROM(DOMINANT) : j == 1 ? "1" : DRAW_FROM(OTHERS);
        double mean = mean_under(&w, w.rows[j].function, lengths, masses);
        w.rows[j].low = mean * (1 - draw_scale(source, 1e-4, 0.5));
        w.rows[j].high = mean * (1 + draw_scale(source, 1e-4, 0.2));
    }
    return w;
}

void witnessed_state(problem *p, const witnessed *w, phrasing how)
{
    builder b;
    FILE *out = builder_open(&b);
    double a = how.mirrored ? -w->a : w->a;
    fprintf(out, "param c = %g\nparam room = 1\nconst unit = 1e%d\ntail x %s= %ge%d\n", w->cut,
            how.row_digits, how.mirrored ? "<" : ">", a, how.x_digits);
    fprintf(out, "shape monotone %d\nweight %d\n%s E[unit * (", w->order, how.weight,
            w->sense > 0 ? "maximize" : "minimize");
    write_scaled(out, w->objective, how);
    fputs(")]\n", out);
    for (int j = 0; j < WITNESSED_ROWS - how.omitted; j++) {
        fprintf(out, "unit * %.9g <= E[unit * (", w->rows[j].low);
        write_scaled(out, w->rows[j].function, how);
        fprintf(out, ")] <= unit * %.9g%s\n", w->rows[j].high, j == 0 ? " * room" : "");
    }
    if (w->density > 0)
        fprintf(out, "f(%ge%d) <= %.9g/1e%d\n", a, how.x_digits, w->density, how.x_digits);
    char *text = builder_close(&b);
    problem_from_text(p, "%s", text);
    free(text);
}
