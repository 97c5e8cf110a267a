/* How a command ends. */
#ifndef CLI_EXIT_STATUS_H
#define CLI_EXIT_STATUS_H

#include "tg_api.h"

typedef enum { EXIT_DONE, EXIT_NEGATIVE, EXIT_BAD_INPUT, EXIT_UNDECIDED } exit_status;

exit_status exit_for(tg_status status);

/* Bad input outweighs an undecided answer, and that a negative one. */
exit_status exit_worse(exit_status a, exit_status b);

#endif
