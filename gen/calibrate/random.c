#include "calibrate/random.h"

#include <math.h>

uint64_t random_bits(random_source *source)
{
    uint64_t z = source->state += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31);
}

double random_uniform(random_source *source)
{
    return ((double)(random_bits(source) >> 12) + 0.5) * 0x1p-52;
}

double random_normal(random_source *source)
{
    double radius = sqrt(-2 * log(random_uniform(source)));
    return radius * cos(2 * M_PI * random_uniform(source));
}

double random_poisson(random_source *source, double mean)
{
    if (mean > 30) {
        double z = random_normal(source);
        return fmax(0, round(mean + sqrt(mean) * z + (z * z - 1) / 6));
    }
    double mass = exp(-mean);
    double rest = random_uniform(source) - mass;
    int count = 0;
    while (rest > 0 && mass > 0) {
        mass *= mean / ++count;
        rest -= mass;
    }
    return count;
}
