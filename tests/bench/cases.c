/* Whether the gain is general: every polynomial case with a finite bound, from cold. */
#include "base/memory.h"
#include "comparison.h"
#include "measure.h"
#include "support.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double *ratios;
    int count;
} tally;

static void run_case(const known_case *known, tally *at_defaults, tally *elsewhere)
{
    specimen s;
    emitted e;
    specimen_read(&s, known->path);
    emitted_init(&e, &s);
    for (int i = 0; i < known->run_count; i++) {
        const expectation *run = &known->runs[i];
        if (strcmp(run->status, "optimal") != 0)
            continue;
        workload w = workload_single(setting_of(&s, run->settings));
        comparison c = compare_with_grid(&s, &e, &w, COLD);
        printf("| %s%s | %.2f | %.0f | %.0e | %.0f |\n", s.name, run->settings, c.seconds * MICRO,
               c.grid.seconds * MICRO, c.grid.error, c.ratio);
        tally *t = *run->settings ? elsewhere : at_defaults;
        if (!isnan(c.ratio))
            APPEND(t->ratios, t->count, c.ratio);
        workload_clear(&w);
    }
    emitted_clear(&e);
    specimen_clear(&s);
}

static void print_tally(const char *name, tally *t)
{
    printf("| %s | %d | %.0f | %.0f |\n", name, t->count, rank_value(t->ratios, t->count, 0.5),
           rank_value(t->ratios, t->count, 0));
    free(t->ratios);
}

Test(bench, cases)
{
    known_cases cases = known_cases_read("polynomial");
    tally at_defaults = {0}, elsewhere = {0};
    print_heading("Each polynomial case", "case | cold, µs | grid, µs | its error | ratio");
    for (int i = 0; i < cases.count; i++)
        run_case(&cases.items[i], &at_defaults, &elsewhere);
    print_heading("All polynomial cases", "cold solves | count | median ratio | worst ratio");
    print_tally("at the defaults, where the stored start is the answer", &at_defaults);
    print_tally("at other params", &elsewhere);
    known_cases_clear(&cases);
}
