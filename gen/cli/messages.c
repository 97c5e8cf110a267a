#include "cli/messages.h"

#include <string.h>

const char *shown_path(const char *path)
{
    return strcmp(path, "-") == 0 ? "<stdin>" : path;
}

bool complain(const failure *f, const char *path, const char *text)
{
    failure_print(stderr, f, path ? shown_path(path) : "tailgen", text);
    return false;
}
