#include "cli/exit_status.h"

#include <string.h>

exit_status exit_for(tg_status status)
{
    static const exit_status exits[] = {[TG_OPTIMAL] = EXIT_DONE,
                                        [TG_INFEASIBLE] = EXIT_NEGATIVE,
                                        [TG_UNBOUNDED] = EXIT_NEGATIVE,
                                        [TG_INEXACT] = EXIT_UNDECIDED,
                                        [TG_BAD_PARAMETER] = EXIT_BAD_INPUT};
    return exits[status];
}

exit_status exit_worse(exit_status a, exit_status b)
{
    if (a == EXIT_BAD_INPUT || b == EXIT_BAD_INPUT)
        return EXIT_BAD_INPUT;
    return a > b ? a : b;
}

const char *shown_path(const char *path)
{
    return strcmp(path, "-") == 0 ? "<stdin>" : path;
}

bool complain(const failure *f, const char *path, const char *text)
{
    failure_print(stderr, f, path ? shown_path(path) : "tailgen", text);
    return false;
}
