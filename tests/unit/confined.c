/* Rows that confine the mass, in `solve` and in its proof. */
#include "prove_support.h"

#include "base/memory.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

/* Each is on x >= 0. NaN stands for infeasible. The last two only come near to confining. */
static const struct {
    const char *rows;
    double optimum;
} PROBLEMS[] = {
    {"P(2 <= x <= 10) = 1\nE[x] = 3\nmaximize E[(x - 3)^2]", 7},
    {"P(x <= 10) >= 0.2\nP(x >= 0) <= 0.2\nE[x] = 1\nmaximize E[x^2]", 10},
    {"E[min(x, 5)] = 5\nE[x] <= 8\nmaximize P(x < 5)", 0},
    {"P(x <= 1) >= 0.2\nP(1 < x <= 2) >= 0.3\nP(2 < x <= 4) >= 0.35\nP(4 < x <= 6) >= "
     "0.15\nmaximize E[x]",
     3.1},
    {"P(x > 3) = 0.1\nP(x > 7) = 0.1\nmaximize P(x <= 7)", 0.9},
    {"shape decreasing\nP(x > 3) = 0.1\nP(x > 7) = 0.1\nmaximize P(x > 1)", NAN},
    {"shape decreasing\nP(x <= 10) = 1\nE[x] = 3\nmaximize E[x^2]", 20},
    {"shape convex\nP(x <= 10) = 1\nE[x] = 3\nmaximize E[x^2]", 15},
    {"E[max(1 - x, 0)] = 0\nmaximize P(x < 1)", 0},
    {"E[(x - 1)^2] = 0\nmaximize P(x > 1)", 0},
    {"E[(x^2 - 2)^2*(x - 1)^2] <= 0\nmaximize E[x^2]", 2},
    {"E[abs(x - 1)] = 0\nmaximize P(x > 1)", 0},
    {"E[sqrt(x)] = 0\nmaximize P(x > 0)", 0},
    {"E[I(x > 5)/x] = 0\nmaximize E[x]", 5},
    {"shape decreasing\nE[I(x > 5)*exp(-x)] = 0\nmaximize E[x]", 2.5},
    {"E[exp(-x)] <= 0\nP(x >= 0) >= 0.5\nmaximize E[x]", NAN},
    {"P(x <= 5) = 1\nE[x] >= 100\nmaximize P(x > 1)", NAN},
    {"P(x <= 5) = 1\nE[x] = inf\nmaximize P(x > 1)", NAN},
    {"P(x >= 0) = 1\nE[x] = 1\nE[x^2] <= 1\nmaximize P(x > 1)", 0},
    {"P(x <= 10) = 1\nE[x] >= 10\nmaximize P(x < 10)", 0},
    {"P(2 <= x <= 10) = 1\nE[x] <= 2\nmaximize P(x > 2)", 0},
    {"E[x] <= 3\nE[min(x, 5)] >= 3\nmaximize E[x^2]", 15},
    {"P(x <= 10) = 1\nE[x] = 3\nmaximize VaR(0.9)", 10},
    {"P(x <= 10) = 1\nE[x] = 3\nmaximize ES(0.9)", 10},
    {"shape decreasing\nP(x <= 10) = 1\nE[x] = 3\nmaximize ES(0.9)", 9.1666666666666667},
    {"P(x <= 10) = 1\nE[x] = 5.5\nminimize P(x > 5)", 0.1},
    {"P(x <= log(6)) = 1\nE[x] = log(6)/2\nmaximize E[exp(x)]", 3.5},
    {"E[x] >= 7\nE[max(x - 3, 0)] <= 4\nmaximize P(x < 3)", 0},
    {"E[max(x - 1, 0)] = 3\nE[max(x - 2, 0)] = 2.5\nE[max(x - 4, 0)] = 1.5\nmaximize P(1 < x < 4)",
     0},
    {"E[(x - 1)^2] <= 0.000001\nmaximize P(x > 1)", 1},
    {"E[(x - 1)^3] = 0\nmaximize P(x > 1)", 1},
};

static double claimed(json_t *certificate, const char *path)
{
    return strtod(json_string_value(member_at(certificate, path)), NULL);
}

Test(confined, the_optimum_is_proved)
{
    for (size_t i = 0; i < sizeof PROBLEMS / sizeof *PROBLEMS; i++) {
        char *text = memory_format("tail x >= 0\n%s\n", PROBLEMS[i].rows);
        json_t *c = certificate_solved(text);
        double optimum = PROBLEMS[i].optimum, room = 1e-7 * (1 + optimum);
        double lower = claimed(c, "claim/lower"), upper = claimed(c, "claim/upper");
        cr_expect(isnan(optimum) || (lower <= optimum && lower >= optimum - room &&
                                     upper >= optimum && upper <= optimum + room),
                  "[%.12g, %.12g] for %s", lower, upper, text);
        expect_verdict(c, CERTIFICATE_HOLDS, isnan(optimum) ? "is infeasible" : "optimum lies in");
        free(text);
    }
}
