/* How often a 95% bound from intervals on 500 observations covers the true probability of a large
 * loss. */
#include "coverage.h"
#include "base/memory.h"
#include "calibrate/calibrate.h"
#include "distribution.h"
#include "measure.h"
#include "specimen.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { SAMPLES = 500, OBSERVATIONS = 500, LEVELS = 3 };
static const double CONFIDENCE = 0.95, TRUTHS[LEVELS] = {0.1, 1e-2, 1e-4};

typedef struct {
    const char *name, *constraints;
} model;

static const model MODELS[] = {
    {"Coverage with the mass, mean and density",
     "P(x >= a) from data\nE[x - a] from data\nf(a) from data\n"},
    {"Coverage with the second moment too",
     "P(x >= a) from data\nE[x - a] from data\nf(a) from data\nE[(x - a)^2] from data\n"},
};

typedef struct {
    double ratios[SAMPLES]; /* of each bound to the truth */
    int bounds, covered, warned_misses;
} tally;

/* Intervals that contradict the shape give no bound, which counts as a miss. */
static void add_bound(tally *t, specimen *s, double cut, double truth, bool warned)
{
    solution solved;
    setting at = setting_of(s, "");
    at.values[problem_find_param(&s->problem, "c")] = cut;
    specimen_solve(s, &at, &solved);
    bool bounded = solved.solver.status == TG_OPTIMAL;
    cr_expect(bounded || solved.solver.status == TG_INFEASIBLE, "%s at c=%.15g:\n%s",
              status_name(solved.solver.status), cut, s->problem.text);
    bool covered = bounded && solved.solver.answer.bound >= truth;
    if (bounded)
        t->ratios[t->bounds++] = solved.solver.answer.bound / truth;
    t->covered += covered;
    t->warned_misses += warned && !covered;
    solution_clear(&solved);
}

/* Returns whether the sample drew a warning. */
static bool add_sample(tally *by_level, const distribution *d, const problem *uncalibrated,
                       random_source *source)
{
    double values[OBSERVATIONS];
    sample losses;
    calibration c;
    specimen s;
    failure f = {0};
    for (int i = 0; i < OBSERVATIONS; i++)
        values[i] = d->exceeded_with(random_uniform(source));
    sample_from_values(&losses, values, OBSERVATIONS);
    cr_assert(calibrate(&c, uncalibrated, &losses, (calibration_options){.seed = DEFAULT_SEED}, &f),
              "%s", f.message);
    bool warned = false;
    for (int i = 0; i < c.interval_count; i++)
        warned |= c.intervals[i].estimate.warning != NULL;
    specimen_parse(&s, d->name, c.text);
    for (int i = 0; i < LEVELS; i++)
        add_bound(&by_level[i], &s, d->exceeded_with(TRUTHS[i]), TRUTHS[i], warned);
    specimen_clear(&s);
    calibration_clear(&c);
    sample_clear(&losses);
    return warned;
}

static void print_study(const distribution *d, const model *m)
{
    specimen s;
    tally by_level[LEVELS] = {0};
    random_source source = {2017};
    char *text = memory_format("param c = 10\nconst a = quantile(0.8)\ntail x >= a\nshape convex\n"
                               "maximize P(x >= c)\n%s",
                               m->constraints);
    specimen_parse(&s, d->name, text);
    int warned = 0;
    for (int i = 0; i < SAMPLES; i++)
        warned += add_sample(by_level, d, &s.problem, &source);
    for (int i = 0; i < LEVELS; i++) {
        tally *t = &by_level[i];
        printf("| %s | %g | %.1f%% | %.2f | %d | %d | %d | %d | %g%%: %s |\n", d->name, TRUTHS[i],
               100.0 * t->covered / SAMPLES, rank_value(t->ratios, t->bounds, 0.5),
               SAMPLES - t->covered, t->warned_misses, SAMPLES - t->bounds, warned,
               100 * CONFIDENCE, verdict(t->covered >= CONFIDENCE * SAMPLES));
    }
    specimen_clear(&s);
    free(text);
}

Test(bench, coverage)
{
    print_band_coverage();
    for (size_t i = 0; i < sizeof MODELS / sizeof *MODELS; i++) {
        print_heading(MODELS[i].name,
                      "distribution | truth | covered | median bound / truth | misses | "
                      "of those, warned | infeasible | samples warned | target");
        print_study(&LOGNORMAL, &MODELS[i]);
        print_study(&PARETO, &MODELS[i]);
        print_study(&PAPER, &MODELS[i]);
    }
}
