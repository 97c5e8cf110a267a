/* Whether the largest observations stand closer together in the file than chance would put them. */
#ifndef CALIBRATE_CLUSTERS_H
#define CALIBRATE_CLUSTERS_H

#include "calibrate/ties.h"

typedef struct {
    bool found;
    double extremal_index; /* one over the mean size of a cluster; 1 where none are found */
} clustering;

/* Finds none where the file's order says nothing: if it is sorted, or gives counts. */
clustering clusters_find(const sample *s, const filler_list *ignored);

#endif
