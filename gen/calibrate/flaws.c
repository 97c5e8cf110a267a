#include "calibrate/flaws.h"

#include "base/memory.h"
#include "calibrate/rounding.h"

#include <math.h>
#include <stdlib.h>

/* Whether a tenth of the top fifth repeats a value, and the step is of any size beside its spread.
 */
static bool is_coarse(const sample *s, const flaws *f)
{
    size_t depth = s->count / 5 + 1, first = s->count - depth, ties = 0;
    for (size_t i = first + 1; i < s->count - f->cap_count; i++)
        ties += s->values[i] == s->values[i - 1];
    return 10 * ties > depth &&
           f->step > 1e-2 * (s->values[first + 3 * depth / 4] - s->values[first]);
}

flaws flaws_find(const sample *s)
{
    sample core = ties_without_outer_codes(s);
    rounding grid = rounding_find(&core);
    flaws f = {.cap = INFINITY, .step = grid.step, .digits = grid.digits};
    double largest = s->values[s->count - 1];
    f.cap_count = ties_at_cap(s, rounding_step_at(grid, largest));
    if (f.cap_count)
        f.cap = largest;
    f.is_coarse = is_coarse(s, &f);
    f.fillers = ties_find_fillers(s, grid.step);
    f.clustering = clusters_find(s, &f.fillers);
    return f;
}

double flaws_step_at(const flaws *f, double x)
{
    return rounding_step_at((rounding){f->step, f->digits}, x);
}

flaw_warnings flaws_describe(const flaws *f, const sample *s)
{
    flaw_warnings w = {0};
    for (const filler *k = f->fillers.items; k < f->fillers.items + f->fillers.count; k++) {
        double value = sample_as_written(s, k->value);
        w.items[w.count++] = memory_format(
            "%.15g occurs %zu time%s and counts as data, but it looks like a filler for a missing "
            "value; to skip it, give --missing=%.15g",
            value, k->count, k->count == 1 ? "" : "s", value);
    }
    if (f->cap_count && !ties_is_filler(&f->fillers, f->cap))
        w.items[w.count++] = memory_format(
            "%zu observations equal the %s value, %.15g, which suggests a cap such as a policy "
            "limit; the true values may lie far beyond it, so a band takes them as \"at %s\", and "
            "an estimate that takes them as exact understates the tail",
            f->cap_count, s->negated ? "smallest" : "largest", sample_as_written(s, f->cap),
            s->negated ? "most" : "least");
    double index = f->clustering.extremal_index;
    if (f->clustering.found)
        w.items[w.count++] = memory_format(
            "in the order of the file, extreme values come in clusters (extremal index about "
            "%.2g), so the %zu observations are worth at most about %.0f independent ones and the "
            "confidence is overstated; keep one value for each event, or for each period longer "
            "than a cluster",
            index, s->count, ceil(index * (double)s->count));
    return w;
}

void flaw_warnings_clear(flaw_warnings *w)
{
    for (int i = 0; i < w->count; i++)
        free(w->items[i]);
    w->count = 0;
}

const char *flaws_sign_doubt(const sample *s)
{
    sample core = ties_without_outer_codes(s);
    double negative = (double)sample_count_below(&core, 0) / (double)core.count;
    if (s->negated || negative < 0.25)
        return NULL;
    return negative > 0.75 ? "losses written as negative numbers" : "signed returns";
}
