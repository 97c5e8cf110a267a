#include "support.h"

#include "base/memory.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

static const double CLOSE = 1e-7, NEAR = 0.05, KNOWN_TO = 2e-10, ZERO = 1e-12;

static char *read_path(const char *path)
{
    FILE *in = fopen(path, "rb");
    if (!in)
        return NULL;
    builder text;
    FILE *out = builder_open(&text);
    char block[4096];
    for (size_t length; (length = fread(block, 1, sizeof block, in)) > 0;)
        fwrite(block, 1, length, out);
    fclose(in);
    return builder_close(&text);
}

long environment_number(const char *name, long fallback)
{
    const char *text = getenv(name);
    return text && *text ? strtol(text, NULL, 10) : fallback;
}

char *scratch_new(void)
{
    const char *base = getenv("TMPDIR");
    char *folder = memory_format("%s/tailgen-test-XXXXXX", base && *base ? base : "/tmp");
    cr_assert_not_null(mkdtemp(folder));
    return folder;
}

void scratch_remove(char *folder)
{
    char *command = memory_format("rm -rf '%s'", folder);
    cr_expect_eq(system(command), 0);
    free(command);
    free(folder);
}

void scratch_write(const char *folder, const char *name, const char *text)
{
    char *path = memory_format("%s/%s", folder, name);
    FILE *out = fopen(path, "wb");
    cr_assert_not_null(out, "cannot write %s", path);
    fputs(text, out);
    cr_assert_eq(fclose(out), 0);
    free(path);
}

char *scratch_read(const char *folder, const char *name)
{
    char *path = memory_format("%s/%s", folder, name);
    char *text = read_path(path);
    free(path);
    return text;
}

shell_result shell_run(const char *folder, const char *format, ...)
{
    char *capture = scratch_new();
    builder line;
    FILE *out = builder_open(&line);
    va_list arguments;
    va_start(arguments, format);
    fprintf(out, "(cd '%s' || exit 126\n", folder);
    vfprintf(out, format, arguments);
    fprintf(out, "\n) </dev/null >'%s/out' 2>'%s/err'", capture, capture);
    va_end(arguments);
    char *command = builder_close(&line);
    int status = system(command);
    shell_result r = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                      scratch_read(capture, "out"), scratch_read(capture, "err")};
    cr_assert(r.out && r.err, "cannot run %s", command);
    free(command);
    scratch_remove(capture);
    return r;
}

void shell_clear(shell_result *r)
{
    free(r->out);
    free(r->err);
    *r = (shell_result){0};
}

static expectation read_expectation(const char *line, const char *path)
{
    expectation run = {0};
    int length = (int)strcspn(line, ":");
    int used = 0;
    cr_assert(line[length] && length < (int)sizeof run.settings, "bad expect line in %s", path);
    memcpy(run.settings, line, (size_t)length);
    cr_assert_eq(sscanf(line + length, ": %15s%n", run.status, &used), 1, "no status in %s", path);
    run.value = strtod(line + length + used, NULL);
    return run;
}

static known_case read_case(const char *path)
{
    static const char mark[] = "# expect";
    known_case c = {.path = memory_string(path), .sense = 1};
    char *text = read_path(path);
    char *rest;
    cr_assert_not_null(text, "cannot read %s", path);
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        if (strncmp(line, "minimize", strlen("minimize")) == 0)
            c.sense = -1;
        if (strncmp(line, mark, strlen(mark)) == 0)
            APPEND(c.runs, c.run_count, read_expectation(line + strlen(mark), path));
    }
    free(text);
    cr_expect_gt(c.run_count, 0, "%s expects nothing", path);
    return c;
}

known_cases known_cases_read(const char *folder)
{
    known_cases cases = {0};
    shell_result found =
        shell_run("/", "find '" SOURCE_DIR "/tests/cases/%s' -name '*.tail' | sort", folder);
    char *rest;
    for (char *path = strtok_r(found.out, "\n", &rest); path; path = strtok_r(NULL, "\n", &rest))
        APPEND(cases.items, cases.count, read_case(path));
    shell_clear(&found);
    cr_assert_gt(cases.count, 0, "no cases in tests/cases/%s", folder);
    return cases;
}

void known_cases_clear(known_cases *cases)
{
    for (int i = 0; i < cases->count; i++) {
        free(cases->items[i].path);
        free(cases->items[i].runs);
    }
    free(cases->items);
    *cases = (known_cases){0};
}

static double number_or_nan(const json_t *value)
{
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static char *judge_side(const char *name, double bound, const expectation *run, int sense)
{
    double known = run->value, close = strcmp(run->status, "near") == 0 ? NEAR : CLOSE;
    if (!(fabs(bound - known) <= (known != 0 ? close * fabs(known) : ZERO)))
        return memory_format("%s %.17g, expected %.17g", name, bound, known);
    if (sense * (bound - known) < -KNOWN_TO * fabs(known))
        return memory_format("%s %.17g is on the unsafe side of %.17g", name, bound, known);
    return NULL;
}

static char *judge_enclosure(const json_t *enclosure, const expectation *run, int sense)
{
    double safe = number_or_nan(json_array_get(enclosure, sense > 0));
    double other = number_or_nan(json_array_get(enclosure, sense < 0));
    if (sense * (safe - other) < 0 || fabs(safe - other) > CLOSE * fabs(safe) + ZERO)
        return memory_format("the enclosure runs from %.17g to %.17g", other, safe);
    return judge_side("proved bound", safe, run, sense);
}

static char *judge_answer(const json_t *answer, int exit_status, const expectation *run, int sense,
                          bool must_be_proved)
{
    const char *status = json_string_value(json_object_get(answer, "status"));
    bool optimal = strcmp(run->status, "optimal") == 0 || strcmp(run->status, "near") == 0 ||
                   strcmp(run->status, "solvable") == 0;
    if (!status || strcmp(status, optimal ? "optimal" : run->status) != 0 ||
        exit_status != !optimal)
        return memory_format("%s with exit %d, expected %s", status ? status : "no status",
                             exit_status, run->status);
    if (must_be_proved && !json_is_true(json_object_get(answer, "proved")))
        return memory_string("not proved");
    if (!optimal)
        return NULL;
    char *wrong = judge_side("bound", number_or_nan(json_object_get(answer, "bound")), run, sense);
    if (wrong || !must_be_proved)
        return wrong;
    return judge_enclosure(json_object_get(answer, "enclosure"), run, sense);
}

static char *judge_refusal(const shell_result *outcome, int line)
{
    char *place = memory_format(".tail:%d:", line);
    bool right = outcome->status == 2 && strstr(outcome->err, place);
    free(place);
    return right ? NULL : memory_format("exit %d, expected 2 and line %d", outcome->status, line);
}

char *known_case_judge(const known_case *c, const expectation *run, const shell_result *outcome,
                       bool must_be_proved)
{
    if (strcmp(run->status, "warning") == 0)
        return outcome->status <= 1 && strstr(outcome->err, ": warning: ")
                   ? NULL
                   : memory_format("%s: exit %d, expected a warning", c->path, outcome->status);
    json_t *answer = json_loads(outcome->out, JSON_DECODE_INT_AS_REAL, NULL);
    char *wrong = strcmp(run->status, "error") == 0
                      ? judge_refusal(outcome, (int)run->value)
                      : judge_answer(answer, outcome->status, run, c->sense, must_be_proved);
    char *complaint =
        wrong ? memory_format("%s%s: %s\n%.400s", c->path, run->settings, wrong, outcome->err)
              : NULL;
    free(wrong);
    json_decref(answer);
    return complaint;
}
