#include "calibrate/flaws.h"

#include "calibrate/rounding.h"

#include <math.h>

flaws flaws_find(const sample *s)
{
    sample core = ties_without_outer_codes(s);
    rounding grid = rounding_find(&core);
    flaws f = {.cap = INFINITY, .step = grid.step, .digits = grid.digits};
    double largest = s->values[s->count - 1];
    f.cap_count = ties_at_cap(s, rounding_step_at(grid, largest));
    if (f.cap_count)
        f.cap = largest;
    f.fillers = ties_find_fillers(s, grid.step);
    f.clustering = clusters_find(s, &f.fillers);
    return f;
}

double flaws_step_at(const flaws *f, double x)
{
    return rounding_step_at((rounding){f->step, f->digits}, x);
}

void flaws_print_warnings(FILE *out, const flaws *f, const sample *s, const char *path)
{
    double sign = s->negated ? -1 : 1;
    for (int i = 0; i < f->fillers.count; i++) {
        const filler *k = &f->fillers.items[i];
        fprintf(out,
                "%s: warning: %.15g occurs %zu time%s and counts as data, but it looks like a "
                "filler for a missing value; to skip it, give --missing=%.15g\n",
                path, sign * k->value, k->count, k->count == 1 ? "" : "s", sign * k->value);
    }
    if (f->cap_count && !ties_is_filler(&f->fillers, f->cap))
        fprintf(out,
                "%s: warning: %zu observations equal the %s value, %.15g, which suggests a cap "
                "such as a policy limit; the true values may lie far beyond it, and an estimate "
                "that takes them as exact understates the tail\n",
                path, f->cap_count, s->negated ? "smallest" : "largest", sign * f->cap + 0.0);
    double index = f->clustering.extremal_index;
    if (f->clustering.found)
        fprintf(out,
                "%s: warning: in the order of the file, extreme values come in clusters (extremal "
                "index about %.2g), so the %zu observations are worth at most about %.0f "
                "independent ones and the confidence is overstated; keep one value for each "
                "event, or for each period longer than a cluster\n",
                path, index, s->count, ceil(index * (double)s->count));
}
