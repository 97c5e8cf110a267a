#include "calibrate/bumps.h"

#include "calibrate/flaws.h"

#include <math.h>

/* In standard errors. Thousands of stretches are tried, so only a gross excess counts. */
static const double contradicting = 4.3;

static double count_within(const sample *s, double from, double to)
{
    return (double)(sample_count_through(s, to) - sample_count_below(s, from));
}

bump bumps_find(const sample *s, double threshold)
{
    flaws f = flaws_find(s);
    size_t first = sample_count_through(s, threshold), last = s->count - f.cap_count;
    bump clearest = {0};
    double most = contradicting;
    for (size_t size = 20; first + size <= last; size *= 2)
        for (size_t end = last; end >= first + size; end -= size / 2) {
            /* Whole cells of the rounding grid, so that both stretches have as many. */
            double half = flaws_step_at(&f, s->values[end - 1]) / 2;
            double start = s->values[end - size] - half, to = s->values[end - 1] + half;
            double from = start - (to - start);
            if (from < threshold || !(from < start))
                continue;
            double own = count_within(s, start, to), before = count_within(s, from, start);
            double excess = (own - before) / sqrt(own + before);
            if (excess > most) {
                most = excess;
                clearest = (bump){true, from, to};
            }
        }
    return clearest;
}
