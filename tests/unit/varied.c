#include "varied.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "quadrature.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

enum { BITS = 192, WITNESS_ATOMS = 4, SUPPORT_WIDTH = 20, CHOICES = 6 };

/* In these formulas Y is x over its unit, and -x in a lower tail. The param c is a cut that moves,
 * d is one that might, and k is a rate. The first half of each list has a value for any Y, and the
 * second needs Y > 0. */
static const char *const OBJECTIVES[FUNCTION_KINDS][2 * CHOICES] = {
    {"I(Y >= c)", "max(Y - c, 0)", "min(max(Y - c, 0), 2.1)", "I(c < Y <= c + 1.3)", "abs(Y - c)",
     "I(Y <= -c or Y > c + 0.7)", "Y * I(Y >= c)", "max(Y - c, 0)^2", "I(Y < c)",
     "(Y - c) * (c + 3 - Y) * I(c < Y < c + 3)", "min(Y, c)", "k * I(Y > c) - I(Y > 2*c)"},
    {"exp(-abs(Y)/c)", "exp(-Y/7) * I(Y >= c)", "max(1 - exp(c - Y), 0)", "I(Y >= c)",
     "Y * exp(-k*Y) * I(Y > 0)", "max(Y - c, 0)", "log(Y) * I(Y >= c)", "exp(-Y/c)",
     "Y^1.5 * I(Y >= c)", "sqrt(Y) * I(Y < c)", "Y^k", "log(Y) * I(Y < c) + 3 * I(Y > 2*c)"},
    {"atan(Y) * I(Y >= c)", "1/(1 + exp(5 - Y))", "exp(-(Y - 4)^2)", "tanh(Y - 3)",
     "I(Y > c)/(1 + Y^2)", "I(Y >= c)", "exp(-Y/4) * (2 + sin(Y))", "Y/(1 + exp(5 - Y))",
     "log(1 + Y^2) * I(Y > c)", "exp(-sqrt(Y))", "Y^2/(9 + Y^2)", "max(Y - c, 0)"},
    {"1/(1 + exp(-k*(Y - c)))", "exp(-k*(Y - c)^2)", "tanh(k*(Y - c))", "atan(Y - c)",
     "1/(1 + (Y - c)^2)", "k/(c^2 + Y^2)", "Y^2/(c^2 + Y^2)", "1 - exp(-(Y/c)^k)", "log(c + Y^2)",
     "Y/(1 + exp(c - Y))", "Y^k * exp(-Y/c)", "atan(k*Y) * I(Y > c)"}};
static const char *const DOMINANT[2][2 * CHOICES] = {
    {"Y^2", "(Y - 1)^4", "Y^4", "(Y - 3.1)^2", "Y^6", "abs(Y)^3", "Y^2", "Y^3", "Y^5",
     "(Y - 2.7)^4", "max(Y - 1.1, 0)^3", "Y^2 + Y^3/7"},
    {"Y^2", "Y^4", "cosh(Y/3)", "(Y - 1)^4", "exp(Y/3) + Y^2", "Y^2", "Y^2.5", "exp(Y/3)",
     "Y^2 * log(Y)", "Y^3", "Y * exp(Y/5)", "Y^2"}};
static const char *const OTHERS[FUNCTION_KINDS][2 * CHOICES] = {
    {"Y", "min(Y, 5.1)", "I(Y >= d)", "max(Y - d, 0)", "I(2.9 < Y < 9.7)", "Y", "Y^2",
     "Y * I(Y < d)", "min(Y, d)^2", "I(Y > 3.3)", "abs(Y - 4.3)", "Y"},
    {"Y", "exp(-abs(Y))", "I(Y >= d)", "max(Y - d, 0)", "exp(-Y/2) * I(Y > 0)", "Y", "sqrt(Y)",
     "log(Y)", "exp(-Y)", "1/Y", "Y^0.3 * I(Y > d)", "Y * log(Y)"},
    {"Y", "1/(1 + Y^2)", "atan(Y)", "I(Y >= d)", "tanh(Y/4)", "exp(-Y^2/9)", "log(1 + Y^2)",
     "sqrt(Y)", "1/(1 + Y^2)", "Y", "Y/(1 + exp(3 - Y))", "exp(-sqrt(Y))"},
    {"Y", "1/(d + Y^2)", "I(Y >= d)", "min(Y, 5.1)", "tanh(Y/d)", "Y", "Y", "sqrt(Y)",
     "1/(d + Y^2)", "max(Y - d, 0)", "exp(-Y)", "log(Y)"}};

static const double ROW_CUT = 3.7; /* the value of d */

typedef struct {
    const char *objective, *rows[VARIED_MOST_ROWS];
    double low[VARIED_MOST_ROWS], high[VARIED_MOST_ROWS], density_at;
    int row_count, unit_bits, row_digits, sense;
} outline;

static bool is_two_sided(const varied *v)
{
    return v->extent == WHOLE_LINE || v->extent == UNIMODAL;
}

static int direction_of(const varied *v)
{
    return v->extent == LOWER_TAIL ? -1 : 1;
}

static void write_mean(FILE *out, const varied *v, const outline *o, const char *formula)
{
    fprintf(out, "E[1e%d * (", o->row_digits);
    for (; *formula; formula++)
        if (*formula == 'Y')
            fputs(direction_of(v) < 0 ? "(-x/unit)" : "(x/unit)", out);
        else
            fputc(*formula, out);
    fputs(")]", out);
}

static void write_extent(FILE *out, const varied *v)
{
    double a = v->origin / v->unit;
    if (is_two_sided(v))
        fputs("support (-inf, inf)\n", out);
    else if (v->extent == BOUNDED_SUPPORT)
        fprintf(out, "support [%g*unit, %g*unit]\n", a, a + SUPPORT_WIDTH);
    else
        fprintf(out, "tail x %s= %g*unit\n", direction_of(v) < 0 ? "<" : ">", a);
    if (v->extent == UNIMODAL)
        fprintf(out, "shape unimodal at %g*unit\n", a);
    else if (v->order > 0)
        fprintf(out, "shape monotone %d\n", v->order);
}

static void state(varied *v, const outline *o)
{
    builder b;
    FILE *out = builder_open(&b);
    fprintf(out, "param c = 4.1 in (0, inf)\nparam d = %g in (0, inf)\n", ROW_CUT);
    fprintf(out, "param k = 0.8 in (0, 2)\nconst unit = 2^(%d)\n", o->unit_bits);
    write_extent(out, v);
    fputs(o->sense > 0 ? "maximize " : "minimize ", out);
    if (v->goal == OF_A_MEAN)
        write_mean(out, v, o, o->objective);
    else
        fprintf(out, "%s(%s - c/%d)", v->goal == OF_VAR ? "VaR" : "ES", o->sense > 0 ? "1" : "0",
                o->sense * 100);
    for (int j = 0; j < o->row_count; j++) {
        if (o->low[j] != o->high[j])
            fprintf(out, "\n%.17g <= ", o->low[j]);
        else
            fputc('\n', out);
        if (o->rows[j])
            write_mean(out, v, o, o->rows[j]);
        else
            fprintf(out, "f(%g*unit)", v->origin / v->unit + direction_of(v) * o->density_at);
        fprintf(out, " %s %.17g", o->low[j] != o->high[j] ? "<=" : "=", o->high[j]);
    }
    char *text = builder_close(&b);
    problem_from_text(&v->problem, "%s\n", text);
    free(text);
}

/* Puts each row's bounds round its mean under a random mixture of extreme tails. */
static void draw_bounds(const varied *v, random_source *source, outline *o)
{
    double lengths[WITNESS_ATOMS], masses[WITNESS_ATOMS], total = 0;
    for (int i = 0; i < WITNESS_ATOMS; i++) {
        int side = is_two_sided(v) && i % 2 == 0 ? -1 : direction_of(v);
        lengths[i] = side * ldexp(draw_between(source, 1, 2), i) * v->unit;
        total += masses[i] = draw_scale(source, 0.03, 0.2);
    }
    expr_pool pool = {0};
    const expr *values[VARIED_PARAMS];
    varied_draw_params(v, source, &pool, values);
    arb_t ball;
    arb_init(ball);
    for (int j = 0; j < o->row_count; j++) {
        double mean = 0;
        for (int i = 0; i < WITNESS_ATOMS; i++) {
            varied_mean(ball, v, &v->problem.constraints[j].quantity, values, lengths[i]);
            cr_assert(arb_is_finite(ball), "no mean for row %d of\n%s", j, v->problem.text);
            mean += masses[i] * arf_get_d(arb_midref(ball), ARF_RND_NEAR);
        }
        mean /= v->problem.is_whole ? total : 1;
        bool is_equality = j < 3 && v->functions == POLYNOMIALS && draw_below(source, 4) == 0;
        o->low[j] = is_equality ? mean : mean - fabs(mean) * draw_scale(source, 1e-4, 0.5);
        o->high[j] = is_equality ? mean : mean + fabs(mean) * draw_scale(source, 1e-4, 0.2);
    }
    arb_clear(ball);
    expr_pool_clear(&pool);
}

static void draw_rows(varied *v, random_source *source, outline *o)
{
    int choices = is_two_sided(v) ? CHOICES : 2 * CHOICES;
    o->objective = OBJECTIVES[v->functions][draw_below(source, choices)];
    o->rows[o->row_count++] = DOMINANT[v->functions != POLYNOMIALS][draw_below(source, choices)];
    if (v->extent == UPPER_TAIL || v->extent == LOWER_TAIL)
        o->rows[o->row_count++] = "1";
    for (int left = 1 + draw_below(source, 2); left > 0; left--)
        o->rows[o->row_count++] = OTHERS[v->functions][draw_below(source, choices)];
    v->has_density = v->order > 0 && !is_two_sided(v) && draw_below(source, 2);
    o->density_at = draw_below(source, 2) * 0.625;
    o->row_count += v->has_density;
    for (int j = 0; j < o->row_count; j++)
        o->high[j] = 1;
}

void varied_init(varied *v, random_source *source, function_kind functions)
{
    *v = (varied){.functions = functions, .extent = (extent_kind)draw_below(source, EXTENTS)};
    outline o = {0};
    if (functions != FITTED && draw_below(source, 3) == 0)
        v->goal = draw_below(source, 2) ? OF_VAR : OF_ES;
    o.sense = v->goal != OF_A_MEAN && v->extent <= LOWER_TAIL ? direction_of(v)
              : draw_below(source, 4)                         ? 1
                                                              : -1;
    v->order = draw_below(source, draw_below(source, 4) ? 4 : 9);
    v->order = is_two_sided(v) ? v->extent == UNIMODAL : v->order;
    if (draw_below(source, 3) == 0) {
        o.unit_bits = draw_below(source, 161) - 80;
        o.row_digits = draw_below(source, 161) - 80;
    }
    v->unit = ldexp(1, o.unit_bits);
    v->origin = direction_of(v) * (1 + draw_below(source, 8) / 4.0) * v->unit;
    v->origin *= v->extent != WHOLE_LINE;
    draw_rows(v, source, &o);
    state(v, &o);
    draw_bounds(v, source, &o);
    problem_clear(&v->problem);
    state(v, &o);
}

void varied_clear(varied *v)
{
    problem_clear(&v->problem);
}

void varied_draw_params(const varied *v, random_source *source, expr_pool *pool,
                        const expr *values[VARIED_PARAMS])
{
    values[0] = expr_double(pool, fabs(v->origin) / v->unit + draw_scale(source, 0.1, 8));
    values[1] = expr_double(pool, ROW_CUT);
    values[2] = expr_double(pool, draw_between(source, 0.3, 1.7));
}

bool varied_allows(const varied *v, double length)
{
    if (!isfinite(length) || is_two_sided(v))
        return isfinite(length);
    double u = direction_of(v) * length;
    return (u > 0 || (u == 0 && v->order == 0)) &&
           (v->extent != BOUNDED_SUPPORT || u <= SUPPORT_WIDTH * v->unit);
}

/* D (u - s)^(D-1)/u^D at a distance s from the origin. At s = u it may jump. */
static void density_at(arb_t density, int order, double s, double u)
{
    arb_t length, left;
    arb_init(length);
    arb_init(left);
    arb_set_d(length, u);
    arb_set_d(left, s);
    arb_sub(left, length, left, BITS);
    arb_div(left, left, length, BITS);
    arb_pow_ui(left, left, (ulong)order - 1, BITS);
    arb_mul_si(left, left, s < u ? order : 0, BITS);
    arb_div(density, left, length, BITS);
    if (s == u)
        arb_indeterminate(density);
    arb_clear(length);
    arb_clear(left);
}

/* The integral is taken in the problem's unit of x, and upward. */
static void mean_of_tail(arb_t mean, const varied *v, expr_pool *pool, const expr *g, double length)
{
    double unit = length < 0 ? -v->unit : v->unit;
    const expr *x = expr_mul(pool, expr_double(pool, unit), expr_x(pool));
    quadrature_row(mean, expr_substitute(pool, g, x, NULL), v->origin / unit, v->order,
                   length / unit);
    arb_t u;
    arb_init(u);
    arb_set_d(u, length / unit);
    for (int k = 1; k <= v->order; k++) {
        arb_mul_si(mean, mean, k, BITS);
        arb_div(mean, mean, u, BITS);
    }
    arb_clear(u);
}

void varied_mean(arb_t mean, const varied *v, const quantity *q, const expr *const *values,
                 double length)
{
    expr_pool pool = {0};
    const expr *g = expr_substitute(&pool, q->argument, NULL, values);
    const expr *x = expr_add(&pool, expr_double(&pool, v->origin), expr_double(&pool, length));
    if (q->kind == QUANTITY_DENSITY)
        density_at(mean, v->order, fabs(expr_approximate(g) - v->origin), fabs(length));
    else if (v->order == 0 || length == 0)
        expr_ball(mean, expr_substitute(&pool, g, x, NULL), NULL, BITS);
    else
        mean_of_tail(mean, v, &pool, g, length);
    if (pool.failure.failed)
        arb_indeterminate(mean);
    expr_pool_clear(&pool);
}
