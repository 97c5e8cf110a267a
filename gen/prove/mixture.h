/* Searches for a mixture that measure_check will accept, near the runtime's worst case. */
#ifndef PROVE_MIXTURE_H
#define PROVE_MIXTURE_H

#include "check/measure.h"
#include "tg_api.h"

typedef enum { AIM_OBJECTIVE, AIM_ESCAPE, AIM_NOTHING } mixture_aim;

typedef struct {
    const tg_atom *atoms;
    int atom_count;
    mixture_aim aim;
    double objective_size;
    double watched_low, watched_high; /* where to keep the watched row, if high > 0 */
} mixture_hint;

/* Works at the subject's present effort. The caller frees m->sites. */
bool mixture_find(subject *s, const mixture_hint *hint, int level, measure *m, failure *f);

#endif
