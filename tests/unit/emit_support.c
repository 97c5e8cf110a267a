#include "emit_support.h"

#include "base/memory.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* Criterion runs each test in a process of its own. */
static char *folder;
static shell_result last;

void playground_open(void)
{
    folder = scratch_new();
}

void playground_close(void)
{
    shell_clear(&last);
    scratch_remove(folder);
}

const char *playground(void)
{
    return folder;
}

const shell_result *run_for(int status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *command = memory_vformat(format, arguments);
    va_end(arguments);
    shell_clear(&last);
    last = shell_run(folder, "%s", command);
    cr_assert_eq(last.status, status, "exit %d, not %d, from %s\n%.2000s\n%.2000s", last.status,
                 status, command, last.out, last.err);
    free(command);
    return &last;
}

void generate_case(const char *kind, const char *name)
{
    run_for(0, TAILGEN " gen " CASES "/%s/%s.tail -o %s", kind, name, name);
}

void build_problem(const char *name, const char *text)
{
    char *file = memory_format("%s.tail", name);
    scratch_write(folder, file, text);
    run_for(0, TAILGEN " gen %s -o %s && " QUICK_MAKE " -C %s", file, name, name);
    free(file);
}

void run_program(const char *source, const char *arguments)
{
    scratch_write(folder, "checks.h",
                  "#include <math.h>\n"
                  "#include <stdio.h>\n"
                  "#include <stdlib.h>\n"
                  "#include <string.h>\n"
                  "#define CHECK(c) ((c) ? (void)0 : (puts(#c), exit(1)))\n"
                  "#define IS_BOUND(b, k) ((b) >= (k) * (1 - 2e-10) && (b) <= (k) * (1 + 1e-7))\n");
    scratch_write(folder, "program.c", source);
    run_for(0, "cc -include checks.h program.c %s -lm -o program && ./program", arguments);
}

void expect_text(const char *text, const char *part)
{
    cr_expect_not_null(strstr(text, part), "no \"%s\" in:\n%.2000s", part, text);
}

void expect_bound(const char *text, double known)
{
    double excess = (strtod(text, NULL) - known) / fabs(known);
    cr_expect(excess >= -2e-10 && excess <= 1e-7, "%.30s does not bound %.12g", text, known);
}

void expect_answer(const char *command, double known)
{
    expect_bound(text_after(run_for(0, "%s --json", command)->out, "\"bound\": "), known);
}

void expect_safe_answer(const char *json, int sense, double known, const char *what)
{
    const char *truth = isnan(known)   ? "\"infeasible\""
                        : isinf(known) ? "\"unbounded\""
                                       : "\"optimal\"";
    const char *bound = text_after(json, "\"bound\": ");
    bool has_bound = strncmp(bound, "null", strlen("null")) != 0;
    bool is_inexact = strstr(json, "\"inexact\"") != NULL;
    double excess = sense * (strtod(bound, NULL) - known), unit = known != 0 ? fabs(known) : 1e-5;
    bool is_safe =
        !has_bound || isnan(known) || (isfinite(known) && excess >= -2e-10 * fabs(known));
    bool is_sharp = strstr(json, truth) && (!isfinite(known) || excess <= 1e-7 * unit);
    cr_expect(is_safe && (is_inexact || is_sharp), "%s: the truth is %.12g, not %.200s", what,
              known, json);
}

const char *text_after(const char *text, const char *part)
{
    const char *found = strstr(text, part);
    cr_assert_not_null(found, "no \"%s\" in:\n%.2000s", part, text);
    return found ? found + strlen(part) : "";
}
