#include "cli/exit_status.h"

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
