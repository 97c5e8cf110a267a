#include "driven_params.h"

#include "base/memory.h"
#include "formulas.h"
#include "lower/lowered.h"

#include <criterion/criterion.h>
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double low, high;
    const char *edges; /* the rest of the line, with a space before each */
} variation;

static variation variation_of(const problem *p, int index)
{
    char *mark = memory_format("# vary %s=", p->params[index].name), *rest;
    const char *line = strstr(p->text, mark);
    cr_assert_not_null(line, "no \"%s\" in\n%s", mark, p->text);
    variation v = {.low = strtod(line ? line + strlen(mark) : "0:0", &rest)};
    v.high = strtod(rest + 1, &rest);
    v.edges = rest;
    free(mark);
    return v;
}

/* Half of them are short decimals, as people type. */
static double realistic_value(variation v, random_source *random)
{
    bool is_wide = v.low > 0 && v.high >= 100 * v.low;
    double value = is_wide ? exp(draw_between(random, log(v.low), log(v.high)))
                           : draw_between(random, v.low, v.high);
    char text[32];
    snprintf(text, sizeof text, "%.3g", value);
    return draw_below(random, 2) ? value : fmin(fmax(strtod(text, NULL), v.low), v.high);
}

static void print_with_values(FILE *out, const problem *p, const double *values,
                              const char *formula)
{
    for (const char *c = formula; !isspace((unsigned char)*c);) {
        size_t letters = strspn(c, "abcdefghijklmnopqrstuvwxyz"), length = letters ? letters : 1;
        char *word = memcpy(memory_zeroed(length + 1, 1), c, length);
        int index = c > formula && isdigit((unsigned char)c[-1]) ? -1 : problem_find_param(p, word);
        if (index >= 0)
            fprintf(out, "(%.17g)", values[index]);
        else
            fputs(word, out);
        c += strlen(word);
        free(word);
    }
}

/* The double nearest to one of the listed edges; NaN if there is none, or it has no value. */
static double listed_edge(const problem *p, const double *values, variation v,
                          random_source *random)
{
    const char *chosen = NULL;
    int seen = 0;
    for (const char *c = v.edges; *c != '\n'; c++)
        if (*c == ' ' && draw_below(random, ++seen) == 0)
            chosen = c + 1;
    if (!chosen)
        return NAN;
    builder b;
    expr_pool pool = {0};
    print_with_values(builder_open(&b), p, values, chosen);
    char *text = builder_close(&b);
    const expr *exact = problem_parse_number(&pool, text, &(failure){0});
    double value = exact ? lower_constant(&pool, exact).value : NAN;
    expr_pool_clear(&pool);
    free(text);
    return value;
}

static double edge_value(const problem *p, const double *values, int index, random_source *random)
{
    variation v = variation_of(p, index);
    double sign = draw_below(random, 4) ? 1 : -1;
    switch (draw_below(random, 14)) {
    case 0:
        return draw_below(random, 2) ? v.low : v.high;
    case 1:
        return 0;
    case 2:
        return round(values[index]);
    case 3:
        return values[draw_below(random, p->param_count)];
    case 4:
        return v.low - (v.high - v.low) * random_uniform(random);
    case 5:
        return sign * pow(10, round(draw_between(random, -300.5, 300.5)));
    case 6:
        return sign * pow(10, draw_between(random, -20, 20));
    case 7:
        return sign * pow(10, draw_between(random, -6, 4));
    default:
        return listed_edge(p, values, v, random);
    }
}

static double nudged(double value, random_source *random)
{
    double side = draw_below(random, 2) ? 1 : -1;
    switch (draw_below(random, 6)) {
    case 0:
    case 1:
        return nextafter(value, side * INFINITY);
    case 2:
        return value + side * (value == 0 ? 1 : value) * pow(10, draw_between(random, -15, -4));
    default:
        return value;
    }
}

param_draw params_draw(const problem *p, random_source *random, bool is_edge)
{
    param_draw draw = {.is_edge = is_edge};
    cr_assert(p->param_count > 0 && p->param_count <= MOST_DRIVEN_PARAMS);
    for (int i = 0; i < p->param_count; i++)
        draw.values[i] = realistic_value(variation_of(p, i), random);
    for (int left = is_edge ? 1 + draw_below(random, p->param_count) : 0; left > 0;) {
        int index = draw_below(random, p->param_count);
        double value = nudged(edge_value(p, draw.values, index, random), random);
        if (isfinite(value)) {
            draw.values[index] = value;
            left--;
        }
    }
    return draw;
}

char *params_text(const problem *p, const param_draw *draw)
{
    builder b;
    FILE *out = builder_open(&b);
    for (int i = 0; i < p->param_count; i++)
        fprintf(out, "%s%s=%.17g", i > 0 ? " " : "", p->params[i].name, draw->values[i]);
    return builder_close(&b);
}
