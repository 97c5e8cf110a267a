/* Random problems about a whole distribution, whose constraints are drawn round a known one. */
#ifndef TESTS_TWO_TAILED_H
#define TESTS_TWO_TAILED_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char *text; /* the caller frees it */
    double
        witness; /* the objective under the known distribution, to about 1e-3; NaN for VaR and ES */
    int turn;    /* -1 where mirroring has negated the objective, as it does VaR and ES */
} two_tailed;

/* With `is_mirrored`, the same problem about -x. */
two_tailed two_tailed_draw(uint64_t seed, bool is_mirrored);

#endif
