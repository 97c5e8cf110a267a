/* Each folder includes only what the table in docs/architecture.md lets it use. */
#include "base/memory.h"
#include "support.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_FOLDERS = 32, MOST_USES = 8, NAME_SIZE = 64 };

typedef struct {
    char name[NAME_SIZE];
    char uses[MOST_USES][NAME_SIZE]; /* folders, or single headers */
    int use_count;
} layer;

static layer layers[MOST_FOLDERS];
static int layer_count;

static const layer *find_layer(const char *name)
{
    for (int i = 0; i < layer_count; i++)
        if (strcmp(layers[i].name, name) == 0)
            return &layers[i];
    return NULL;
}

/* A row reads: | `gen/FOLDER` | JOB | `USE` `USE` | */
static void read_row(char *line)
{
    layer row = {0};
    if (sscanf(line, "| `gen/%63[a-z_]` |", row.name) != 1 &&
        !(sscanf(line, "| `%63[a-z]` |", row.name) == 1 && strcmp(row.name, "runtime") == 0))
        return;
    *strrchr(line, '|') = 0;
    int used = 0;
    for (line = strrchr(line, '|') + 1;
         row.use_count < MOST_USES &&
         sscanf(line, " `%63[^`]`%n", row.uses[row.use_count], &used) == 1;
         line += used) {
        const char *use = row.uses[row.use_count++];
        cr_assert(strchr(use, '/') || find_layer(use), "%s uses %s, which is not above it",
                  row.name, use);
    }
    cr_assert_lt(layer_count, MOST_FOLDERS);
    layers[layer_count++] = row;
}

static void read_table(void)
{
    char *page = scratch_read(SOURCE_DIR, "docs/architecture.md"), *rest = NULL;
    cr_assert_not_null(page);
    for (char *line = strtok_r(page, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        read_row(line);
    free(page);
}

TestSuite(layers, .init = read_table);

/* `header` is FOLDER/FILE. */
static bool may_use(const layer *user, const char *header)
{
    size_t length = strlen(user->name);
    if (strncmp(header, user->name, length) == 0 && header[length] == '/')
        return true;
    for (int i = 0; i < user->use_count; i++) {
        const layer *used = find_layer(user->uses[i]);
        if (used ? may_use(used, header) : strcmp(user->uses[i], header) == 0)
            return true;
    }
    return false;
}

static bool exists(const char *folder, const char *name)
{
    char *path = memory_format(SOURCE_DIR "/%s/%s", folder, name);
    bool found = access(path, F_OK) == 0;
    free(path);
    return found;
}

/* `included` is as written. What is in neither gen/ nor runtime/ is the system's, or a neighbour.
 */
static bool may_include(const char *folder, const char *included)
{
    const layer *user = find_layer(folder);
    if (!user || strstr(included, strcmp(folder, "runtime") == 0 ? "../.." : ".."))
        return false;
    bool in_runtime = exists("runtime", included);
    char *header = memory_format("%s%s", in_runtime ? "runtime/" : "", included);
    bool allowed = (!in_runtime && !exists("gen", included)) || may_use(user, header);
    free(header);
    return allowed;
}

Test(layers, each_folder_includes_only_what_it_may_use)
{
    shell_result found =
        shell_run(SOURCE_DIR, "grep -r --include='*.[ch]' '^ *# *include' gen runtime");
    int count = 0;
    char *rest = NULL;
    for (char *line = strtok_r(found.out, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char folder[NAME_SIZE], included[128];
        const char *path = strncmp(line, "gen/", 4) == 0 ? line + 4 : line;
        if (sscanf(path, "%63[^/]/%*[^:]: # include %*[\"<]%127[^\">]", folder, included) != 2)
            continue;
        cr_expect(may_include(folder, included), "docs/architecture.md does not allow %s", line);
        count++;
    }
    cr_expect_gt(count, 500);
    shell_clear(&found);
}

Test(layers, the_table_keeps_the_stages_apart)
{
    static const char *const forbidden[][2] = {
        {"runtime", "base/memory.h"},  {"base", "algebra/expr.h"},
        {"table", "read/problem.h"},   {"reduce", "tg_api.h"},
        {"check", "tg_api.h"},         {"check", "prove/proof.h"},
        {"check", "../prove/proof.h"}, {"solve", "check/certificate.h"},
        {"batch", "cli/input.h"},      {"batch", "calibrate/calibrate.h"},
        {"unlisted", "base/memory.h"}, {"runtime", "../../gen/base/memory.h"},
    };
    for (size_t i = 0; i < sizeof forbidden / sizeof *forbidden; i++)
        cr_expect_not(may_include(forbidden[i][0], forbidden[i][1]), "%s may use %s",
                      forbidden[i][0], forbidden[i][1]);
    cr_expect(may_include("table", "read/text.h") && may_include("cli", "tg_api.h"));
}
