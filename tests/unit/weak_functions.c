#include "weak_functions.h"

#include "base/memory.h"
#include "formulas.h"

#include <stdlib.h>

#define PICK(m, list) (list)[draw_below(&(m)->source, LENGTH_OF(list))]

typedef struct {
    random_source source;
    FILE *out;
    const char *shift; /* every point is this far from where it is written */
    const char *c, *d; /* a constant, or a param that is set to one */
} maker;

/* Several are equal, or nearly so, in different spellings. */
static const char *const VALUES[] = {"0",
                                     "0",
                                     "0",
                                     "1",
                                     "1",
                                     "2",
                                     "2",
                                     "3",
                                     "-1",
                                     "0.1",
                                     "0.5",
                                     "sqrt(2)",
                                     "2^(1/3)",
                                     "sqrt(6)",
                                     "sqrt(2)*sqrt(3)",
                                     "log(2)",
                                     "1 + 1e-30",
                                     "2 - 1e-17",
                                     "log(100)/log(10)",
                                     "1.4142135623730951",
                                     "pi",
                                     "1e-40"};

/* In a pattern, Y is x less the shift, C and D are the two constants, A is a smooth argument, and S
 * a function with a switch. */
static const char *const ARGUMENTS[] = {"Y - C",
                                        "C - Y",
                                        "Y - D",
                                        "D - Y",
                                        "Y^2 - C^2",
                                        "Y^3 - 2",
                                        "Y^2 - 2",
                                        "2 - Y^3",
                                        "(Y - C)^2",
                                        "-(Y - C)^2",
                                        "(Y - C)*(Y - D)",
                                        "(Y^3 - 2)^2",
                                        "C*Y - D",
                                        "C*Y^2 + D*Y",
                                        "exp(Y) - exp(C)",
                                        "10^Y - 100",
                                        "exp(-Y) - C",
                                        "log(Y - C)",
                                        "log(Y + 2) - D",
                                        "sqrt(Y - C) - D",
                                        "Y^C - D",
                                        "Y^2/Y - C",
                                        "Y*C/C - 1",
                                        "(Y - C)/(Y - C)",
                                        "sqrt(Y - C)^2 - 1",
                                        "exp(log(Y + C)) - 2"};

/* These need a search for their zeros, and a table, so they are drawn less often. */
static const char *const HARD_ARGUMENTS[] = {
    "(exp(C - Y) - 1)/(Y - C)", "(1 - exp(-Y))/Y - 1", "(Y^2 - C^2)/(Y - C)", "atan(Y - C)/(C - Y)",
    "exp(Y - C) - 1 - (Y - C)", "atan(Y - C) - 1",     "exp(-1/Y^2)",         "1/(Y - C)^2 - 1",
    "Y*exp(Y) - exp(1)",        "atan(1/(C - Y))"};

static const char *const SWITCHES[] = {"abs(A)",    "-abs(A)",   "max(A, 0)", "max(0, A)",
                                       "min(A, 0)", "min(A, A)", "I(A > 0)",  "I(A >= 0)",
                                       "I(A <= 0)", "I(A < 0)",  "I(A = 0)"};

static const char *const OBJECTIVES[] = {"S",
                                         "S",
                                         "S + S",
                                         "S - I(Y = C)",
                                         "S*I(A > 0)",
                                         "S*I(Y <= D)",
                                         "I(Y = C)*S",
                                         "I(S <= 0)",
                                         "I(Y*sqrt(abs(A)) <= 0)",
                                         "max(S, D)",
                                         "abs(C - Y)/(Y - C) + S",
                                         "max(0, Y - C)/(Y - C)",
                                         "I(C > 0)*log(C)*S",
                                         "I(Y > C)*sqrt(Y - C) + S",
                                         "I(Y = C)*abs(-(Y - C)^2)/(Y - C)^2 + S",
                                         "S*D/D"};

static void write_pattern(maker *m, const char *pattern)
{
    fputc('(', m->out);
    for (; *pattern; pattern++)
        if (*pattern == 'Y')
            fprintf(m->out, "(x - %s)", m->shift);
        else if (*pattern == 'C' || *pattern == 'D')
            fprintf(m->out, "(%s)", *pattern == 'C' ? m->c : m->d);
        else if (*pattern == 'A')
            write_pattern(m, draw_below(&m->source, 12) ? PICK(m, ARGUMENTS)
                                                        : PICK(m, HARD_ARGUMENTS));
        else if (*pattern == 'S')
            write_pattern(m, PICK(m, SWITCHES));
        else
            fputc(*pattern, m->out);
    fputc(')', m->out);
}

void weak_problem_init(weak_problem *w, uint64_t seed)
{
    static const char *const huge[] = {"1e7", "1e20", "1e80"};
    static const char *const thresholds[] = {"0", "0", "1", "-1", "2^(1/3)", "sqrt(2)"};
    builder b;
    maker m = {{seed}, builder_open(&b), "0", "p", "q"};
    const char *c = PICK(&m, VALUES), *d = draw_below(&m.source, 6) ? PICK(&m, VALUES) : c;
    const char *threshold = draw_below(&m.source, 4) ? PICK(&m, thresholds) : c;
    m.shift = draw_below(&m.source, 10) ? m.shift : PICK(&m, huge);
    m.c = draw_below(&m.source, 2) ? m.c : c;
    m.d = draw_below(&m.source, 2) ? m.d : d;
    const char *const points[WEAK_POINTS] = {threshold, c, d, "2^(1/3)", "0", "4"};
    for (int i = 0; i < WEAK_POINTS; i++)
        w->points[i] = memory_format("%s + %s", m.shift, points[i]);
    fprintf(m.out, "# seed %llu\nparam p = %s\nparam q = %s\ntail x >= %s + %s\nshape %s\n",
            (unsigned long long)seed, c, d, m.shift, threshold == c ? m.c : threshold,
            draw_below(&m.source, 8) ? "any" : "decreasing");
    fprintf(m.out, "E[1] = 1\nP(x > %s) = 0\n", w->points[WEAK_POINTS - 1]);
    fputs(draw_below(&m.source, 2) ? "maximize E[" : "minimize E[", m.out);
    write_pattern(&m, PICK(&m, OBJECTIVES));
    fputs("]\n", m.out);
    w->text = builder_close(&b);
}

void weak_problem_clear(weak_problem *w)
{
    free(w->text);
    for (int i = 0; i < WEAK_POINTS; i++)
        free(w->points[i]);
}
