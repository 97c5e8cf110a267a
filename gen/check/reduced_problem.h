/* What a proof is about: a problem at given params, reduced exactly, with its limits. */
#ifndef CHECK_REDUCED_PROBLEM_H
#define CHECK_REDUCED_PROBLEM_H

#include "check/as_written.h"
#include "reduce/limits.h"

enum { EFFORT_LEVELS = 3, WORK_BUDGET = 200000000, SEGMENT_BUDGET = 12000 };

typedef struct {
    reduction reduction;
    row *written_rows; /* the reduction's, before those that are pinned became equalities */
    partition partition;
    limits limits;
    /* By piece: a point where two functions jump and took their limits from different sides. They
     * may be one function in two spellings, so no witness may put an atom there. */
    bool *is_torn;
    const expr *cut; /* the t of VaR and ES, as a value of x, or of -x if they are minimized */
    bool is_polynomial;
    slong prec;        /* of the balls */
    slong accuracy;    /* bits asked of each Taylor model */
    slong terms;       /* of each Taylor model */
    bool hopeless;     /* the last failure was not for want of precision */
    double work;       /* spent so far, in ball operations at the lowest precision */
    int most_segments; /* of one walk */
    as_written as_written;
    bool is_crosschecked;
} subject;

/* `cut_length` is t less the threshold, for VaR and ES. The subject must not move afterwards, and
 * must be cleared whatever the outcome. */
bool subject_init(subject *s, const problem *p, const expr *const *values, const expr *cut_length,
                  bool watch_cut, failure *f);
void subject_clear(subject *s);

/* Leaves only the pieces closed that a plain row closes. That is as sound, and proves less; a
 * certificate may record the limits of the problem read in this way. */
void subject_reopen(subject *s);

/* Level 0 is the cheapest. */
void subject_set_effort(subject *s, int level);

/* Counts a step's ball operations. Fails for good past the budget, or once the algebra has. */
bool subject_spend(subject *s, double operations, failure *f);

/* False if any step so far failed in the algebra, or if the reduction disagrees with the problem as
 * written. No claim is proved without this. */
bool subject_is_sound(subject *s, failure *f);

#endif
