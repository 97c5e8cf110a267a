#include "cli/messages.h"

#include "read/problem.h"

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

void warn_of_number(const char *path, const char *source, const char *number)
{
    doubt_list doubts = {0};
    problem_doubt_number(&doubts, number);
    for (int i = 0; i < doubts.count; i++)
        fprintf(stderr, "%s: warning: in '%.100s': %s\n", path ? shown_path(path) : "tailgen",
                source, doubts.items[i].message);
    doubts_clear(&doubts);
}
