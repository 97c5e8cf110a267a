#include "distribution.h"

#include <math.h>

enum { NEWTON_STEPS = 24 };

/* The logarithm of the normal tail is concave, so Newton's method on it cannot diverge. */
static double lognormal_point(double probability)
{
    double z = 0;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        double tail = erfc(z / sqrt(2)) / 2, density = exp(-z * z / 2) / sqrt(2 * M_PI);
        z += log(tail / probability) * tail / density;
    }
    return exp(z);
}

static double pareto_point(double probability)
{
    return pow(probability, -1 / 2.5);
}

/* x + log x is concave, so Newton's method rises to the root from below. */
static double paper_point(double probability)
{
    double x = 0.5;
    for (int step = 0; step < NEWTON_STEPS; step++)
        x -= (x + log(x * probability)) / (1 + 1 / x);
    return x;
}

const distribution LOGNORMAL = {"lognormal(0, 1)", lognormal_point};
const distribution PARETO = {"Pareto(2.5)", pareto_point};
const distribution PAPER = {"1 - exp(-x)/x", paper_point};
