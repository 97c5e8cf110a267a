/* VaR and ES, in cold solves of the problem that their search repeats: the worst P(x > t) or
 * E[max(x - t, 0)], at the t where the search ends. */
#include "algebra/ball.h"
#include "base/memory.h"
#include "emitted.h"
#include "measure.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

enum { SOLVES = 50 };
static const double TARGET_SOLVES = 15;
static const span LEVELS = {"p", 0.98, 0.999};

/* `statements` take the place of the objective's line. */
static void vary(specimen *variant, const specimen *original, const char *statements)
{
    const char *text = original->problem.text, *line = strstr(text, "\nmaximize ");
    cr_assert_not_null(line);
    char *changed =
        memory_format("%.*s\n%s%s", (int)(line - text), text, statements, strchr(line + 1, '\n'));
    specimen_parse(variant, original->name, changed);
    free(changed);
}

static double final_cut(specimen *risk, const setting *at)
{
    solution solved;
    specimen_solve(risk, at, &solved);
    double cut = expr_approximate(solved.reduction.threshold) + solved.solver.answer.cut;
    solution_clear(&solved);
    return cut;
}

static double cold_seconds(const specimen *s, const workload *w)
{
    emitted e;
    emitted_init(&e, s);
    double seconds = emitted_seconds(&e, w, COLD);
    emitted_clear(&e);
    return seconds;
}

static void print_measure(const specimen *original, const char *name, const char *repeated)
{
    specimen risk, plain;
    char statements[200];
    snprintf(statements, sizeof statements, "maximize %s(p)", name);
    vary(&risk, original, statements);
    setting defaults = setting_of(&risk, "");
    snprintf(statements, sizeof statements, "param t = %.6g\nmaximize %s",
             final_cut(&risk, &defaults), repeated);
    vary(&plain, original, statements);

    workload w = workload_spread(&risk, LEVELS, SOLVES);
    double search = cold_seconds(&risk, &w);
    int cut = problem_find_param(&plain.problem, "t");
    cr_assert_eq(cut, risk.problem.param_count, "t must be the last param");
    for (int i = 0; i < w.count; i++)
        w.items[i].values[cut] = final_cut(&risk, &w.items[i]);
    double single = cold_seconds(&plain, &w);
    printf("| %s | %s | %.1f | %.2f | %.1f | %g: %s |\n", original->name, name, search * MICRO,
           single * MICRO, search / single, TARGET_SOLVES,
           verdict(search <= TARGET_SOLVES * single));
    workload_clear(&w);
    specimen_clear(&plain);
    specimen_clear(&risk);
}

static void print_problem(const char *path)
{
    specimen original;
    specimen_read(&original, path);
    print_measure(&original, "VaR", "P(x > t)");
    print_measure(&original, "ES", "E[max(x - t, 0)]");
    specimen_clear(&original);
}

Test(bench, risk)
{
    print_heading("VaR and ES", "constraints of | measure | cold, µs | underlying problem, µs | "
                                "in cold solves | target");
    print_problem(SOURCE_DIR "/tests/cases/risk/fire_var.tail");
    print_problem(SOURCE_DIR "/tests/cases/risk/var_two_moments.tail");
}
