/* The classical bounds of examples/gallery, each against the closed form that its file states. */
#include "emit_support.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "read/problem.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#define GALLERY SOURCE_DIR "/examples/gallery"

EMIT_SUITE(gallery);

/* Each is tried at its defaults, and with this setting. */
static const struct {
    const char *name, *setting;
} BOUNDS[] = {
    {"bennett", "t=2.5"},
    {"bhatia_davis", "low=2"},
    {"cantelli", "mean=-1000"},
    {"chebyshev", "k=1.5"},
    {"expected_shortfall", "p=0.999"},
    {"gauss", "mode=-7"},
    {"markov", "mean=5"},
    {"scarf", "stock=60"},
    {"value_at_risk", "p=0.001"},
};
enum { COUNT = sizeof BOUNDS / sizeof *BOUNDS };

/* The const is read as the bound of one more constraint. */
static expectation closed_form(const char *text, const char *setting, int *sense)
{
    expectation known = {.status = "optimal"};
    char *longer = memory_format("%sE[1] <= closed_form\n", text);
    problem p;
    failure f = {0};
    cr_assert(problem_parse(&p, longer, strlen(longer), NULL, &f), "%s", f.message);
    const expr **values = memory_zeroed((size_t)p.param_count, sizeof(const expr *));
    for (int i = 0; i < p.param_count; i++)
        values[i] = p.params[i].value;
    cr_assert(!*setting || problem_parse_setting(&p, &p.pool, setting, values, &f));
    known.value = expr_approximate(
        expr_substitute(&p.pool, p.constraints[p.constraint_count - 1].high, NULL, values));
    *sense = p.sense;
    free(values);
    problem_clear(&p);
    free(longer);
    return known;
}

static void check_bound(const char *name, const char *setting, bool is_emitted)
{
    char *file = memory_format("%s.tail", name), *text = scratch_read(GALLERY, file);
    known_case c = {.path = file};
    expectation known = closed_form(text, setting, &c.sense);
    const shell_result *r =
        is_emitted ? run_for(0, "out/%s --json %s", name, setting)
                   : run_for(0, TAILGEN " solve '" GALLERY "/%s' --json %s", file, setting);
    char *complaint = known_case_judge(&c, &known, r, !is_emitted);
    cr_expect_null(complaint, "%s: %s", setting, complaint);
    cr_expect_str_empty(r->err, "%s", r->err);
    free(complaint);
    free(text);
    free(file);
}

Test(gallery, each_closed_form_is_proved)
{
    for (int i = 0; i < COUNT; i++) {
        check_bound(BOUNDS[i].name, "", false);
        check_bound(BOUNDS[i].name, BOUNDS[i].setting, false);
    }
}

Test(gallery, an_emitted_solver_finds_it_too)
{
    for (int i = 0; i < COUNT; i++) {
        run_for(0,
                "rm -rf out && " TAILGEN " gen '" GALLERY "/%s.tail' -o out && " QUICK_MAKE
                " -C out",
                BOUNDS[i].name);
        check_bound(BOUNDS[i].name, "", true);
        check_bound(BOUNDS[i].name, BOUNDS[i].setting, true);
    }
}

Test(gallery, the_table_has_every_file_and_its_closed_form)
{
    glob_t files;
    cr_assert_eq(glob(GALLERY "/*.tail", 0, NULL, &files), 0);
    cr_assert_eq(files.gl_pathc, COUNT);
    char *table = scratch_read(GALLERY, "README.md");
    for (int i = 0; i < COUNT; i++) {
        const char *file = strrchr(files.gl_pathv[i], '/') + 1;
        char *text = scratch_read(GALLERY, file);
        const char *form = text_after(text, "const closed_form = ");
        char *cell = memory_format("| `%.*s` |\n", (int)strcspn(form, "\n"), form);
        char *link = memory_format("(%s)", file);
        const char *line = text_after(table, link);
        cr_expect_eq(text_after(line, cell), text_after(line, "\n"), "%s", file);
        free(link);
        free(cell);
        free(text);
    }
    free(table);
    globfree(&files);
}
