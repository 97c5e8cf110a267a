#include "emit/folder.h"

#include "base/memory.h"
#include "base/output.h"
#include "base/signals.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utime.h>

/* The folders and drafts made so far, to be taken back after a failure. */
typedef struct {
    char **paths;
    int count;
} trail;

static char *path_in(const folder *d, const char *name)
{
    size_t length = strlen(d->directory);
    const char *slash = length > 0 && d->directory[length - 1] == '/' ? "" : "/";
    return memory_format("%s%s%s", d->directory, slash, name);
}

void folder_add(folder *d, const char *name, char *text)
{
    folder_file file = {path_in(d, name), text};
    APPEND(d->files, d->count, file);
}

static bool is_ours(const char *path)
{
    struct stat about;
    return lstat(path, &about) == 0 && S_ISREG(about.st_mode) && about.st_size > 0 &&
           output_may_write(path, FOLDER_MARK, &(failure){0});
}

bool folder_has_foreign(const folder *d, const char *name)
{
    struct stat about;
    char *path = path_in(d, name);
    bool is_foreign = lstat(path, &about) == 0 && !is_ours(path);
    free(path);
    return is_foreign;
}

/* What every solver had in runtime/ itself, before that had folders, without naming it. */
static const char *const flat_files[] = {"tg_curves.h",   "tg_formula.h", "tg_glpk.c",
                                         "tg_internal.h", "tg_linear.h",  "tg_model.h",
                                         "tg_newton.h",   "tg_number.h",  "tg_polynomial.h",
                                         "tg_unroll.h",   "tg_vector.h",  "tg_workspace.h"};

static void note_leftover(folder *d, const char *name)
{
    char *included = memory_format("runtime/%s", name);
    APPEND(d->leftovers, d->leftover_count, path_in(d, included));
    free(included);
}

/* The mark alone would not do, since a user's copy of a runtime file bears it too. */
void folder_note_leftovers(folder *d, const char *source)
{
    char *path = path_in(d, source), line[256], name[64];
    FILE *old = is_ours(path) ? fopen(path, "r") : NULL;
    while (old && fgets(line, sizeof line, old)) {
        if (sscanf(line, "#include \"runtime/%63[a-z0-9_./]", name) != 1 &&
            sscanf(line, " *   runtime/%63[a-z0-9_./]", name) != 1)
            continue;
        if (!strstr(name, ".."))
            note_leftover(d, name);
        for (size_t i = 0;
             strcmp(name, "tg_solve.h") == 0 && i < sizeof flat_files / sizeof *flat_files; i++)
            note_leftover(d, flat_files[i]);
    }
    if (old)
        fclose(old);
    free(path);
}

void folder_clear(folder *d)
{
    for (int i = 0; i < d->count; i++) {
        free(d->files[i].path);
        free(d->files[i].text);
    }
    for (int i = 0; i < d->leftover_count; i++)
        free(d->leftovers[i]);
    free(d->files);
    free(d->leftovers);
    *d = (folder){0};
}

static bool may_replace(const folder *d, const folder_file *file, const char *owner, failure *f)
{
    struct stat about;
    if (lstat(file->path, &about) != 0)
        return true;
    if (!S_ISREG(about.st_mode) || about.st_size == 0)
        return fail(f, NOWHERE,
                    "%s exists and tailgen did not write it; move it or use another folder",
                    file->path);
    if (!output_may_write(file->path, FOLDER_MARK, f))
        return false;
    return !strstr(file->text, owner) || output_may_write(file->path, owner, &(failure){0}) ||
           fail(f, NOWHERE, "%s holds another solver; give each solver a folder of its own",
                d->directory);
}

static bool make_folder(const char *path, trail *made, failure *f)
{
    struct stat about;
    if (mkdir(path, 0777) == 0) {
        APPEND(made->paths, made->count, memory_string(path));
        return true;
    }
    int cause = errno;
    if (stat(path, &about) != 0)
        return fail(f, NOWHERE, "cannot create the folder %s: %s", path, strerror(cause));
    return S_ISDIR(about.st_mode) || fail(f, NOWHERE, "%s is not a folder", path);
}

static bool make_parents(const char *path, trail *made, failure *f)
{
    bool fine = true;
    for (const char *end = strchr(path + 1, '/'); fine && end; end = strchr(end + 1, '/')) {
        char *parent = memory_format("%.*s", (int)(end - path), path);
        fine = make_folder(parent, made, f);
        free(parent);
    }
    return fine;
}

static char *draft_of(const folder_file *file)
{
    return memory_format("%s.%ld.draft", file->path, (long)getpid());
}

static bool write_draft(const folder_file *file, trail *made, failure *f)
{
    char *draft = draft_of(file);
    bool written = output_write(draft, file->text, FOLDER_MARK, f);
    if (written)
        APPEND(made->paths, made->count, draft);
    else
        free(draft);
    return written;
}

/* Python goes on using what it compiled from a file of the same size and the same second. */
static void date_after_old_module(const char *draft, const char *path)
{
    struct stat old, fresh;
    if (fnmatch("*.py", path, 0) == 0 && stat(path, &old) == 0 && stat(draft, &fresh) == 0 &&
        fresh.st_mtime <= old.st_mtime)
        utime(draft, &(struct utimbuf){old.st_mtime + 1, old.st_mtime + 1});
}

static bool publish(const folder_file *file, failure *f)
{
    char *draft = draft_of(file);
    date_after_old_module(draft, file->path);
    bool moved = rename(draft, file->path) == 0 ||
                 fail(f, NOWHERE, "cannot write %s: %s", file->path, strerror(errno));
    free(draft);
    return moved;
}

/* One that stays does no harm, since nothing includes it. */
static void remove_leftover(const folder *d, const char *path)
{
    for (int i = 0; i < d->count; i++)
        if (strcmp(d->files[i].path, path) == 0)
            return;
    if (!is_ours(path))
        return;
    remove(path);
    char *parent = memory_format("%.*s", (int)(strrchr(path, '/') - path), path);
    rmdir(parent); /* which fails unless that was its last file */
    free(parent);
}

bool folder_write(const folder *d, const char *owner, failure *f)
{
    trail made = {0};
    sigset_t earlier = signals_hold(); /* until the drafts are gone */
    bool fine = d->directory[0] || fail(f, NOWHERE, "the name of the output folder is empty");
    for (int i = 0; fine && i < d->count; i++)
        fine = may_replace(d, &d->files[i], owner, f);
    /* A full disk shows among the drafts, before any old file is replaced. */
    for (int i = 0; fine && i < d->count; i++)
        fine = make_parents(d->files[i].path, &made, f) && write_draft(&d->files[i], &made, f);
    for (int i = 0; fine && i < d->count; i++)
        fine = publish(&d->files[i], f);
    for (int i = 0; fine && i < d->leftover_count; i++)
        remove_leftover(d, d->leftovers[i]);
    for (int i = made.count - 1; i >= 0; i--) {
        if (!fine)
            remove(made.paths[i]);
        free(made.paths[i]);
    }
    free(made.paths);
    signals_restore(&earlier);
    return fine;
}
