/* The commands. Each prints its results to standard output, and the rest to standard error. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/exit_status.h"
#include "cli/messages.h"
#include "cli/request.h"

exit_status command_bound(const request *r);
exit_status command_solve(const request *r);
exit_status command_gen(const request *r);
exit_status command_explain(const request *r);
exit_status command_verify(const request *r);
exit_status command_diagnose(const request *r);

#endif
