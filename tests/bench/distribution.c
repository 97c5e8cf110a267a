#include "distribution.h"

#include <math.h>

enum { NEWTON_STEPS = 24 };

/* The logarithm of the normal tail is concave, so Newton's method on it cannot diverge. */
static double lognormal_point(double probability)
{
    double z = 0, move = 1;
    for (int step = 0; step < NEWTON_STEPS && fabs(move) > 1e-10; step++) {
        double tail = erfc(z / sqrt(2)) / 2, density = exp(-z * z / 2) / sqrt(2 * M_PI);
        move = log(tail / probability) * tail / density;
        z += move;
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

static double heavy_pareto_point(double probability)
{
    return pow(probability, -1 / 1.5);
}

/* Exponential with mean 1, or 3 times in 1,000 with mean 100. The logarithm of that tail is convex,
 * so Newton's method rises to the root from below. */
static double far_component_point(double probability)
{
    double x = 0, move = 1;
    for (int step = 0; step < NEWTON_STEPS && move > 1e-10; step++) {
        double near = 0.997 * exp(-x), far = 0.003 * exp(-x / 100);
        move = log((near + far) / probability) * (near + far) / (near + far / 100);
        x += move;
    }
    return x;
}

/* Pareto(2.5), but with 2% of the mass moved out to lie evenly between 8 and 8.3. */
static double bump_point(double probability)
{
    if (probability > 0.025)
        return pareto_point(probability);
    return probability > 0.005 ? 8 + 15 * (0.025 - probability)
                               : 8.3 * pareto_point(probability / 0.005);
}

const distribution HEAVY_PARETO = {"Pareto(1.5)", heavy_pareto_point};
const distribution FAR_COMPONENT = {"rare far component", far_component_point};
const distribution BUMP = {"bump", bump_point};
const distribution LOGNORMAL = {"lognormal(0, 1)", lognormal_point};
const distribution PARETO = {"Pareto(2.5)", pareto_point};
const distribution PAPER = {"1 - exp(-x)/x", paper_point};
