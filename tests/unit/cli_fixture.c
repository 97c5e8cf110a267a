#include "cli_fixture.h"

#include <criterion/criterion.h>
#include <string.h>

static shell_result run(const char *folder, const char *command, int status)
{
    shell_result r = shell_run(folder, "PATH='%s':$PATH\n%s", BUILD_DIR, command);
    cr_expect_eq(r.status, status, "%s: exit %d\n%.2000s%.2000s", command, r.status, r.out, r.err);
    return r;
}

char *cli_folder(void)
{
    char *folder = scratch_new();
    cli_expect(folder, "cp '" SOURCE_DIR "'/examples/fire_*.tail '" SOURCE_DIR "'/examples/*.csv .",
               0, "", "");
    scratch_write(folder, "markov.tail",
                  "param c = 4 in (0, inf)\n"
                  "param mean = 1\n"
                  "tail x >= 0\n"
                  "maximize P(x >= c)\n"
                  "first: E[x] <= mean\n");
    return folder;
}

static bool shows(const char *stream, const char *text)
{
    return !text || (*text ? strstr(stream, text) != NULL : !*stream);
}

void cli_expect(const char *folder, const char *command, int status, const char *out,
                const char *err)
{
    shell_result r = run(folder, command, status);
    cr_expect(shows(r.out, out), "%s: expected \"%s\" in\n%.2000s", command, out, r.out);
    cr_expect(shows(r.err, err), "%s: expected \"%s\" in\n%.2000s", command, err, r.err);
    shell_clear(&r);
}

json_t *cli_json_lines(const char *folder, const char *command, int status)
{
    shell_result r = run(folder, command, status);
    json_t *lines = json_array();
    char *rest;
    for (char *line = strtok_r(r.out, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        json_t *object = json_loads(line, JSON_REJECT_DUPLICATES, NULL);
        cr_assert_not_null(object, "%s printed %s", command, line);
        json_array_append_new(lines, object);
    }
    shell_clear(&r);
    return lines;
}

double cli_number(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    cr_assert(json_is_number(value), "%s is no number", key);
    return json_number_value(value);
}
