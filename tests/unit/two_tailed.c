#include "two_tailed.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "formulas.h"

#include <math.h>
#include <stdlib.h>

enum { PARTS = 7, NODES = 300 };

/* In T, the distance from the centre in units, and a number C. Piecewise polynomials come first. */
static const char *const FUNCTIONS[] = {"T",
                                        "T^3",
                                        "I(T >= C)",
                                        "I(T < C)",
                                        "I(T <= 0)",
                                        "I(abs(T - C) >= 2)",
                                        "max(T - C, 0)",
                                        "max(C - T, 0)^2",
                                        "abs(T - C)",
                                        "min(max(T, -1), 2)",
                                        "exp(-abs(T - C))",
                                        "sqrt(abs(T - C))",
                                        "atan(T - C)",
                                        "exp(-(T - C)^2)",
                                        "1/(1 + exp(C - T))"};
enum { POLYNOMIAL_FUNCTIONS = 10 };

/* The known distribution: extreme tails that end at these T, with a mass at 0 for the last. */
typedef struct {
    random_source random;
    int order, sign;
    bool is_drawn[LENGTH_OF(FUNCTIONS)];
    double centre, unit;
    double ends[PARTS], masses[PARTS];
    FILE *out;
} model;

static double hundredths(model *m, double low, double high)
{
    return round(100 * draw_between(&m->random, low, high)) / 100;
}

static char *spelled(const char *form, const char *variable, double c)
{
    builder b;
    FILE *out = builder_open(&b);
    for (; *form; form++)
        if (*form == 'T')
            fputs(variable, out);
        else if (*form == 'C')
            fprintf(out, "(%.2f)", c);
        else
            fputc(*form, out);
    return builder_close(&b);
}

/* By the midpoint rule, which the room in the constraints allows for. */
static double mean_under(const expr *g, int order, double end)
{
    int nodes = order > 0 ? NODES : 1;
    double sum = 0;
    arb_t x, value;
    arb_init(x);
    arb_init(value);
    for (int i = 0; i < nodes; i++) {
        arb_set_d(x, order > 0 ? end * (i + 0.5) / nodes : end);
        expr_ball(value, g, x, FLINT_BITS);
        sum += arf_get_d(arb_midref(value), ARF_RND_NEAR);
    }
    arb_clear(x);
    arb_clear(value);
    return sum / nodes;
}

/* Prints E[g], and returns its value. */
static double print_mean(model *m, const char *form, double c)
{
    expr_pool pool = {0};
    char *plain = spelled(form, "x", c);
    char *own = spelled(form, m->sign > 0 ? "((x - m)/unit)" : "((m - x)/unit)", c);
    const expr *g = formula_from_text(&pool, plain);
    double mean = 0;
    for (int i = 0; i < PARTS; i++)
        mean += m->masses[i] * mean_under(g, m->order, m->ends[i]);
    fprintf(m->out, "E[%s]", own);
    free(plain);
    free(own);
    expr_pool_clear(&pool);
    return mean;
}

/* No function comes twice, since two rows that cancel far out on both sides need exact prices. */
static double print_drawn_mean(model *m, bool is_elementary)
{
    int index = draw_below(&m->random, is_elementary ? LENGTH_OF(FUNCTIONS) : POLYNOMIAL_FUNCTIONS);
    while (m->is_drawn[index])
        index = (index + 1) % POLYNOMIAL_FUNCTIONS;
    m->is_drawn[index] = true;
    return print_mean(m, FUNCTIONS[index], hundredths(m, -3, 3) + 0.003);
}

/* An equality, or one bound or two. Only a moment is known so well as to stand in an equality. */
static void print_constraint(model *m, const char *form, bool is_elementary)
{
    builder b;
    FILE *out = m->out;
    m->out = builder_open(&b);
    double mean = form ? print_mean(m, form, 0) : print_drawn_mean(m, is_elementary);
    char *bounded = builder_close(&b);
    int kind = draw_below(&m->random, 4);
    double room = (fabs(mean) + 0.1) * draw_scale(&m->random, 0.02, 0.3);
    m->out = out;
    if (form && kind < 2)
        fprintf(out, "%s = %.9g\n", bounded, mean);
    else if (kind == 0)
        fprintf(out, "%s >= %.6g\n", bounded, mean - room);
    else if (kind == 1)
        fprintf(out, "%s <= %.6g\n", bounded, mean + room);
    else
        fprintf(out, "%.6g <= %s <= %.6g\n", mean - room, bounded, mean + room / 2);
    free(bounded);
}

static void print_support(model *m)
{
    bool has_end[] = {draw_below(&m->random, 4) == 0, draw_below(&m->random, 4) == 0};
    const double reach[] = {hundredths(m, 5, 9), hundredths(m, 5, 9)};
    int low = m->sign < 0;
    fprintf(m->out, "param m = %.17g\nconst unit = %g\n", m->sign * m->centre + 0.0, m->unit);
    if (has_end[low])
        fprintf(m->out, "support [m - %.2f*unit, ", reach[low]);
    else
        fputs("support (-inf, ", m->out);
    if (has_end[!low])
        fprintf(m->out, "m + %.2f*unit]\n", reach[!low]);
    else
        fputs("inf)\n", m->out);
    if (m->order > 0)
        fputs("shape unimodal at m\n", m->out);
}

static void print_objective(model *m, bool is_elementary, two_tailed *drawn)
{
    static const double levels[] = {0.1, 0.4, 0.6, 0.9, 0.99};
    int goal = draw_below(&m->random, 10), sense = draw_below(&m->random, 3) ? 1 : -1;
    if (goal < 6) {
        fputs(sense > 0 ? "maximize " : "minimize ", m->out);
        drawn->witness = print_drawn_mean(m, is_elementary);
    } else {
        double level = levels[goal < 8 ? draw_below(&m->random, 5) : 2 + draw_below(&m->random, 3)];
        sense *= drawn->turn = m->sign;
        fprintf(m->out, "%s %s(%g)", sense > 0 ? "maximize" : "minimize", goal < 8 ? "VaR" : "ES",
                sense > 0 ? level : 1 - level);
    }
    fputc('\n', m->out);
}

two_tailed two_tailed_draw(uint64_t seed, bool is_mirrored)
{
    static const double centres[] = {0, 0, 1.5, -40, 1000}, units[] = {1, 1, 0.01, 250};
    builder b;
    model m = {.random = {seed}, .sign = is_mirrored ? -1 : 1, .out = builder_open(&b)};
    two_tailed drawn = {.witness = NAN, .turn = 1};
    bool is_elementary = draw_below(&m.random, 3) == 0;
    double total = 0;
    m.order = draw_below(&m.random, 2);
    m.unit = units[draw_below(&m.random, LENGTH_OF(units))];
    m.centre = m.unit * centres[draw_below(&m.random, is_elementary ? 3 : LENGTH_OF(centres))];
    for (int i = 0; i < PARTS; i++) {
        m.ends[i] =
            i + 1 == PARTS ? 0 : (i % 2 ? -1 : 1) * hundredths(&m, 0.2, 1.6 * (1 + floor(i / 2.0)));
        total += m.masses[i] = draw_between(&m.random, 0.1, 1);
    }
    for (int i = 0; i < PARTS; i++)
        m.masses[i] /= total;
    print_support(&m);
    print_objective(&m, is_elementary, &drawn);
    bool is_mean_the_objective = m.is_drawn[0];
    m.is_drawn[0] = true;
    if (draw_below(&m.random, 4) > 0 && !is_mean_the_objective)
        print_constraint(&m, "T", false);
    if (draw_below(&m.random, 6) > 0)
        print_constraint(&m, "T^2", false);
    if (draw_below(&m.random, 5) == 0)
        print_constraint(&m, "T^4", false);
    for (int count = draw_below(&m.random, 3); count > 0; count--)
        print_constraint(&m, NULL, is_elementary);
    drawn.text = builder_close(&b);
    return drawn;
}
