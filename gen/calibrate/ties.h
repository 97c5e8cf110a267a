/* Values that were not measured: a cap at which observations pile up, and codes for "missing". */
#ifndef CALIBRATE_TIES_H
#define CALIBRATE_TIES_H

#include "calibrate/sample.h"

enum { MOST_FILLERS = 4 };

typedef struct {
    double value; /* as in the sample */
    size_t count;
} filler;

typedef struct {
    filler items[MOST_FILLERS];
    int count;
} filler_list;

/* How many observations lie at the largest value, if rounding to `step` cannot explain them. */
size_t ties_at_cap(const sample *s, double step);

/* Values such as -999 or 99.99 that stand apart from the rest, or are far too frequent. */
filler_list ties_find_fillers(const sample *s, double step);
bool ties_is_filler(const filler_list *list, double value);

/* The values without those fillers, in their order but with no names. */
void ties_copy_without(sample *copy, const sample *s, const filler_list *fillers);

/* The sample less any such codes at its ends, fillers or not. It owns no memory. */
sample ties_without_outer_codes(const sample *s);

#endif
