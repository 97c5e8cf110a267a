/* The manual lists the files that a certificate's reader must trust. This keeps the list true. */
#include "support.h"

#include "base/memory.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define GEN SOURCE_DIR "/gen"

/* Paths within gen/, or within the system's headers. */
typedef struct {
    char **items;
    int count;
} paths;

static bool paths_have(const paths *p, const char *path)
{
    for (int i = 0; i < p->count; i++)
        if (strcmp(p->items[i], path) == 0)
            return true;
    return false;
}

static void paths_add(paths *p, const char *path)
{
    if (!paths_have(p, path))
        APPEND(p->items, p->count, memory_string(path));
}

static void paths_clear(paths *p)
{
    for (int i = 0; i < p->count; i++)
        free(p->items[i]);
    free(p->items);
}

/* The table's rows read: | `gen/FOLDER` | `FILE` `FILE` | */
static paths listed_in_manual(void)
{
    paths listed = {0};
    char *page = scratch_read(SOURCE_DIR, "docs/proofs.md"), *rest = NULL;
    cr_assert_not_null(page);
    for (char *line = strtok_r(page, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char folder[64], name[64];
        int used = 0;
        if (sscanf(line, "| `gen/%63[a-z]` |%n", folder, &used) != 1)
            continue;
        for (line += used; sscanf(line, " `%63[^`]`%n", name, &used) == 1; line += used) {
            char *path = memory_format("%s/%s", folder, name);
            paths_add(&listed, path);
            free(path);
        }
    }
    free(page);
    cr_assert(paths_have(&listed, "check/certificate.c"), "the manual's table was not found");
    return listed;
}

static void add_includes(paths *reached, char *source)
{
    char *rest = NULL, name[128];
    for (char *line = strtok_r(source, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        if (sscanf(line, " # include %*[\"<]%127[^\">]", name) == 1)
            paths_add(reached, name);
}

static void follow_includes(paths *reached)
{
    for (int i = 0; i < reached->count; i++) {
        char *source = scratch_read(GEN, reached->items[i]);
        if (source)
            add_includes(reached, source);
        free(source);
    }
}

static bool file_exists(const char *folder, const char *name)
{
    char *text = scratch_read(folder, name);
    bool exists = text != NULL;
    free(text);
    return exists;
}

static bool is_untrusted(const char *path)
{
    static const char *const parts[] = {"runtime/", "lower/", "solve/", "glpk", "prove/"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        if (strstr(path, parts[i]))
            return true;
    return file_exists(SOURCE_DIR "/runtime", path);
}

Test(prove_trusted, the_listed_files_reach_neither_the_solver_nor_the_search)
{
    paths reached = listed_in_manual();
    for (int i = 0; i < reached.count; i++)
        cr_expect(file_exists(GEN, reached.items[i]), "gen/%s is not there", reached.items[i]);
    follow_includes(&reached);
    for (int i = 0; i < reached.count; i++)
        cr_expect_not(is_untrusted(reached.items[i]), "the checker reaches %s", reached.items[i]);
    paths_clear(&reached);
}

Test(prove_trusted, the_source_of_every_header_reached_is_listed)
{
    paths reached = listed_in_manual();
    follow_includes(&reached);
    for (int i = 0; i < reached.count; i++) {
        const char *path = reached.items[i];
        char *source = memory_format("%.*sc", (int)strlen(path) - 1, path);
        cr_expect(!file_exists(GEN, source) || paths_have(&reached, source),
                  "docs/proofs.md does not list gen/%s", source);
        free(source);
    }
    paths_clear(&reached);
}

/* The search reaches the runtime only through other headers, so this shows that they are read. */
Test(prove_trusted, the_same_walk_finds_the_runtime_behind_the_search)
{
    paths reached = {0};
    paths_add(&reached, "prove/judge_result.c");
    follow_includes(&reached);
    cr_expect(paths_have(&reached, "search/tg_search.h"));
    cr_expect(is_untrusted("search/tg_search.h"));
    paths_clear(&reached);
}
