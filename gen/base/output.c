#include "base/output.h"

#include "base/memory.h"
#include "base/signals.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_stream(const char *path)
{
    struct stat about;
    return stat(path, &about) == 0 && (S_ISCHR(about.st_mode) || S_ISFIFO(about.st_mode));
}

bool output_may_write(const char *path, const char *mark, failure *f)
{
    struct stat about;
    if (stat(path, &about) != 0 || is_stream(path))
        return true;
    if (!S_ISREG(about.st_mode))
        return fail(f, NOWHERE, "cannot write %s: it is not a file", path);
    char head[512] = {0};
    FILE *old = fopen(path, "rb");
    if (!old)
        return fail(f, NOWHERE, "cannot read %s: %s", path, strerror(errno));
    size_t length = fread(head, 1, sizeof head - 1, old);
    fclose(old);
    if (length == 0 || strstr(head, mark))
        return true;
    return fail(f, NOWHERE, "%s exists and tailgen did not write it; move it or use another name",
                path);
}

static bool write_and_close(FILE *out, const char *text)
{
    bool written = fputs(text, out) != EOF;
    return fclose(out) == 0 && written;
}

static bool write_text(const char *path, const char *text, bool direct, failure *f)
{
    char *draft = direct ? memory_string(path) : memory_format("%s.%ld~", path, (long)getpid());
    FILE *out = fopen(draft, direct ? "wb" : "wbx");
    bool opened = out != NULL;
    bool done = opened && write_and_close(out, text) && (direct || rename(draft, path) == 0);
    if (!done) {
        fail(f, NOWHERE, "cannot write %s: %s", path, strerror(errno));
        if (opened && !direct)
            remove(draft);
    }
    free(draft);
    return done;
}

bool output_write(const char *path, const char *text, const char *mark, failure *f)
{
    if (!output_may_write(path, mark, f))
        return false;
    if (is_stream(path)) /* which has no draft, and may block for ever */
        return write_text(path, text, true, f);
    sigset_t earlier = signals_hold();
    bool done = write_text(path, text, false, f);
    signals_restore(&earlier);
    return done;
}
