#include "emit_known.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* The optima are known to 2e-10, and those called "near" to 5%. An emitted solver may leave a
 * "solvable" run inexact. */
static const char helpers[] =
    "enum { RUNS = sizeof runs / sizeof runs[0] };\n"
    "static int complaints;\n"
    "#define EXPECT(c, ...) ((c) ? (void)0 : (void)(complaints++, printf(\"%s: \", #c), \\\n"
    "    printf(__VA_ARGS__), putchar('\\n')))\n"
    "static problem_params params_of(int run) {\n"
    "    problem_params params = problem_defaults();\n"
    "    char name[32];\n"
    "    double value;\n"
    "    int used;\n"
    "    for (const char *s = runs[run].settings;\n"
    "         sscanf(s, \" %31[^=]=%lf%n\", name, &value, &used) == 2; s += used)\n"
    "        *problem_param_at(&params, problem_param_index(name)) = value;\n"
    "    return params;\n"
    "}\n"
    "static double doubt_of(int run) {\n"
    "    return (strcmp(runs[run].status, \"near\") ? 2e-10 : 0.05) * fabs(runs[run].optimum);\n"
    "}\n"
    "static int is_safe(int run, double bound) {\n"
    "    return isnan(runs[run].optimum) || SENSE * (bound - runs[run].optimum) >= "
    "-doubt_of(run);\n"
    "}\n"
    "static int is_right(int run, const problem_result *r) {\n"
    "    if (isnan(runs[run].optimum))\n"
    "        return r->status == TG_INFEASIBLE;\n"
    "    int may_be_inexact = strcmp(runs[run].status, \"solvable\") == 0;\n"
    "    int is_closed = r->gap <= 1e-9 * (runs[run].optimum != 0 ? fabs(r->bound) : 1);\n"
    "    return (r->status == TG_OPTIMAL ? is_closed : r->status == TG_INEXACT && may_be_inexact)\n"
    "        && is_safe(run, r->bound)\n"
    "        && SENSE * (r->bound - runs[run].optimum) <= r->gap + doubt_of(run);\n"
    "}\n"
    "static int is_same(const problem_result *a, const problem_result *b) {\n"
    "#define SAME(member) (memcmp(&a->member, &b->member, sizeof a->member) == 0)\n"
    "    return SAME(status) && SAME(bound) && SAME(gap) && SAME(dual) && SAME(multipliers)\n"
    "        && SAME(cut) && SAME(atom_count) && SAME(work);\n"
    "}\n";

static void write_runs(FILE *out, const known_case *c)
{
    fprintf(out, "enum { SENSE = %d };\n", c->sense);
    fputs("static const struct { const char *settings, *status; double optimum; } runs[] = {\n",
          out);
    for (const expectation *run = c->runs; run < c->runs + c->run_count; run++) {
        fprintf(out, "    {\"%s\", \"%s\", ", run->settings, run->status);
        if (strcmp(run->status, "infeasible") == 0)
            fputs("NAN},\n", out);
        else
            fprintf(out, "%a},\n", run->value);
    }
    fputs("};\n", out);
}

void generate_known(const char *name)
{
    char *file = memory_format("%s.tail", name);
    known_cases cases = known_cases_read(file);
    run_for(0, "rm -rf problem && cp '%s' problem.tail && " TAILGEN " gen problem.tail -o problem",
            cases.items[0].path);
    builder b;
    FILE *out = builder_open(&b);
    fputs("#include \"problem/problem.h\"\n"
          "#include <math.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n",
          out);
    write_runs(out, &cases.items[0]);
    fputs(helpers, out);
    char *header = builder_close(&b);
    scratch_write(playground(), "known.h", header);
    free(header);
    known_cases_clear(&cases);
    free(file);
}

const char *run_on_known(const char *name, const char *source, const char *arguments)
{
    scratch_write(playground(), "program.c", source);
    const shell_result *r =
        run_for(0,
                "cc -std=c99 -pipe -include known.h program.c %s -lm -o program && ./program"
                " || { echo 'in %s'; exit 1; }",
                arguments, name);
    cr_expect_str_empty(r->out, "%s:\n%.3000s", name, r->out);
    return r->err;
}
