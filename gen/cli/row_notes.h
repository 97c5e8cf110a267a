/* What a batch says once, after its rows: why one is unbounded, and what the data contradict. */
#ifndef CLI_ROW_NOTES_H
#define CLI_ROW_NOTES_H

#include "cli/result.h"

#include <pthread.h>

typedef struct {
    long number;
    char *text; /* NULL until some row has it */
} earliest_note;

typedef struct {
    const input *input;
    pthread_mutex_t lock;
    earliest_note unbounded, contradicted;
    double index, index_from; /* the highest index that a row assumes */
} row_notes;

void row_notes_init(row_notes *n, const input *in);

/* As result_assess, for a row, whose own reduction may be symbolic. */
void row_assess(result *r, const input *in);

/* Any thread may call it. It may assess the result. */
void row_notes_add(row_notes *n, long number, result *r);

void row_notes_finish(row_notes *n); /* prints them to standard error, and clears them */

#endif
