/* A command line, read and checked. */
#ifndef CLI_REQUEST_H
#define CLI_REQUEST_H

#include "advise/draft.h"
#include "cli/options.h"
#include "solve/solver.h"

typedef struct {
    const char **items;
    int count;
} word_list;

/* Its strings belong to argv, and are NULL where an option is absent. */
typedef struct {
    command_id command; /* COMMAND_NONE only with help or version */
    bool help, version;
    word_list files, settings, kept_columns;
    bool json, no_proof;
    const char *output, *certificate, *report, *batch, *sweep, *data, *problem;
    draft_wishes wishes;
    sample_options reading;
    uint64_t seed;
    int jobs; /* 0 for all cores */
    solver_options solving;
} request;

/* Clear the request whatever the outcome. */
bool request_parse(request *r, int argc, char **argv, failure *f);
void request_clear(request *r);

#endif
