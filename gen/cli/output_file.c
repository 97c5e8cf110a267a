#include "cli/output_file.h"

#include "base/memory.h"
#include "base/output.h"
#include "cli/messages.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return b && stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static void check_folder(const char *path, failure *f)
{
    struct stat about;
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode))
        return;
    char *copy = memory_string(path);
    if (access(dirname(copy), W_OK | X_OK) != 0)
        fail(f, NOWHERE, "cannot write %s: %s", path, strerror(errno));
    free(copy);
}

bool output_file_check(const request *r, const char *path, const char *mark)
{
    failure f = {0};
    if (!path)
        return true;
    if (strcmp(path, "-") == 0)
        fail(&f, NOWHERE, "'-' is no file to write; give a name, or /dev/stdout in a pipe");
    if (is_same_file(path, r->files.items[0]) || is_same_file(path, r->data))
        fail(&f, NOWHERE, "%s is an input of this command; use another name", path);
    output_may_write(path, mark, &f);
    check_folder(path, &f);
    return !f.failed || complain(&f, NULL, NULL);
}

bool output_file_write(const char *path, char *text, const char *mark)
{
    failure f = {0};
    bool written = output_write(path, text, mark, &f);
    free(text);
    return written || complain(&f, NULL, NULL);
}
