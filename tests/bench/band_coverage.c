/* How often the 95% bound of `tailgen bound` covers the truth, and by how much. */
#include "advise/draft.h"
#include "base/memory.h"
#include "calibrate/calibrate.h"
#include "coverage.h"
#include "distribution.h"
#include "measure.h"
#include "specimen.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLES = 500, QUESTIONS = 5, LAYER_PANELS = 2000 };

#define STAND_IN "VaR(0.99)" /* like each objective it rises, and so has the same band */

typedef struct {
    char *objective;
    double truth, most_ratio; /* the latter is the target, or 0 */
    double ratios[SAMPLES];
    int covered;
} question;

/* From the point passed with probability 0.01 to that passed with 0.001. */
static double layer_cost(const distribution *d)
{
    double attach = d->exceeded_with(0.01), cost = 0.001 * (d->exceeded_with(0.001) - attach);
    for (int i = 0; i < LAYER_PANELS; i++)
        cost += 0.009 / LAYER_PANELS *
                (d->exceeded_with(0.001 + 0.009 * (i + 0.5) / LAYER_PANELS) - attach);
    return cost;
}

static void pose(question *q, const distribution *d, size_t size)
{
    static const double chances[] = {0.1, 0.01, 0.001};
    const double targets[] = {size == 500 ? 1.5 : 0, size == 500 ? 2.8 : 0, size == 500 ? 0 : 3};
    for (int i = 0; i < 3; i++)
        q[i] = (question){memory_format("P(x > %.15g)", d->exceeded_with(chances[i])), chances[i],
                          .most_ratio = targets[i]};
    double attach = d->exceeded_with(0.01), limit = d->exceeded_with(0.001) - attach;
    q[3] = (question){memory_format("E[min(max(x - %.15g, 0), %.15g)]", attach, limit),
                      .truth = layer_cost(d)};
    q[4] = (question){memory_string("VaR(0.99)"), .truth = attach};
}

static double bound_of(const char *calibrated, const char *objective)
{
    const char *at = strstr(calibrated, STAND_IN);
    char *text = memory_format("%.*s%s%s", (int)(at - calibrated), calibrated, objective,
                               at + strlen(STAND_IN));
    specimen s;
    solution solved;
    specimen_parse(&s, "band", text);
    specimen_solve(&s, &(setting){0}, &solved);
    cr_expect_eq(solved.solver.status, TG_OPTIMAL, "%s:\n%s", status_name(solved.solver.status),
                 text);
    double bound = solved.solver.answer.bound;
    solution_clear(&solved);
    specimen_clear(&s);
    free(text);
    return bound;
}

/* Returns whether the data rejected the shape. */
static bool add_sample(question *questions, int index, const sample *losses)
{
    draft d;
    specimen s;
    calibration c;
    failure f = {0};
    cr_assert(draft_make(&d, losses, (draft_wishes){.quantity = STAND_IN}, &f));
    specimen_parse(&s, "band", d.text);
    cr_assert(calibrate(&c, &s.problem, losses, (calibration_options){0}, &f), "%s", f.message);
    for (question *q = questions; q < questions + QUESTIONS; q++) {
        q->ratios[index] = bound_of(c.text, q->objective) / q->truth;
        q->covered += q->ratios[index] >= 1;
    }
    bool rejected = d.note;
    calibration_clear(&c);
    specimen_clear(&s);
    draft_clear(&d);
    return rejected;
}

static void print_row(const distribution *d, size_t size, bool has_shape)
{
    question questions[QUESTIONS];
    random_source source = {2017};
    double *values = memory_zeroed(size, sizeof *values);
    pose(questions, d, size);
    int rejections = 0;
    for (int i = 0; i < SAMPLES; i++) {
        sample losses;
        for (size_t k = 0; k < size; k++)
            values[k] = d->exceeded_with(random_uniform(&source));
        sample_from_values(&losses, values, size);
        rejections += add_sample(questions, i, &losses);
        sample_clear(&losses);
    }
    bool met = true;
    double fewest = 0.95 * SAMPLES - 2 * sqrt(0.95 * 0.05 * SAMPLES);
    printf("| %s | %zu |", d->name, size);
    for (question *q = questions; q < questions + QUESTIONS; q++) {
        double median = rank_value(q->ratios, SAMPLES, 0.5);
        printf(" %.2f (%.1f%%) |", median, 100.0 * q->covered / SAMPLES);
        met = met && q->covered >= fewest && (q->most_ratio == 0 || median <= q->most_ratio);
        free(q->objective);
    }
    printf(" %d | %s |\n", rejections, has_shape ? verdict(met) : "none");
    free(values);
}

void print_band_coverage(void)
{
    const distribution *const laws[] = {&LOGNORMAL, &PARETO, &HEAVY_PARETO, &FAR_COMPONENT, &BUMP};
    print_heading("Coverage with the band",
                  "distribution | observations | P = 0.1 | P = 0.01 | P = 0.001 | layer | "
                  "VaR(0.99) | shape rejected | targets");
    for (size_t size = 500; size <= 5000; size *= 10)
        for (size_t i = 0; i < sizeof laws / sizeof(const distribution *); i++)
            print_row(laws[i], size, laws[i] != &BUMP);
}
