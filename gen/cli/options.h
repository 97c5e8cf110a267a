/* The commands and options that exist, and the help that describes them. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <stdbool.h>
#include <stdio.h>

typedef enum {
    COMMAND_BOUND,
    COMMAND_SOLVE,
    COMMAND_GEN,
    COMMAND_EXPLAIN,
    COMMAND_VERIFY,
    COMMAND_DIAGNOSE,
    COMMAND_NONE
} command_id;

typedef struct {
    const char *name, *summary, *usage, *description;
    const char *file; /* what its first argument is */
    int most_files;
    bool takes_settings;
} command_info;

typedef enum {
    OPTION_INDEX,
    OPTION_LOWER,
    OPTION_THRESHOLD,
    OPTION_SHAPE,
    OPTION_CONFIDENCE,
    OPTION_PROBLEM,
    OPTION_OUTPUT,
    OPTION_JSON,
    OPTION_NO_PROOF,
    OPTION_CERTIFICATE,
    OPTION_REPORT,
    OPTION_BATCH,
    OPTION_KEEP,
    OPTION_SWEEP,
    OPTION_JOBS,
    OPTION_DATA,
    OPTION_COLUMN,
    OPTION_COUNTS,
    OPTION_MISSING,
    OPTION_SEED,
    OPTION_DECIMAL,
    OPTION_LP,
    OPTION_TOLERANCE,
    OPTION_MAX_WORK,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_NONE
} option_id;

typedef struct {
    const char *name, *short_name; /* the latter may be NULL */
    const char *value;             /* NULL if it takes none */
    unsigned commands;             /* a bit for each command_id */
    const char *help;
} option_info;

const command_info *command_about(command_id command);
const option_info *option_about(option_id option);
bool command_takes(command_id command, option_id option);

void help_print(FILE *out, command_id command); /* COMMAND_NONE gives the overview */

#endif
