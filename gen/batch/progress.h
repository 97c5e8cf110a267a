/* A line that counts the rows done. It shows only on a terminal that the results do not go to. */
#ifndef BATCH_PROGRESS_H
#define BATCH_PROGRESS_H

#include <stdbool.h>

typedef struct {
    bool enabled, visible;
    long done, total; /* the total is 0 if unknown */
    double started, drawn;
} progress;

progress progress_start(long total);
void progress_advance(progress *p, long rows);
void progress_hide(progress *p); /* before anything else goes to standard error */

#endif
