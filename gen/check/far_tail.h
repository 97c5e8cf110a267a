/* The end of a walk over an unbounded piece: if the first D Taylor coefficients of the integral are
 * non-negative at some point, and the function is from there on, so is the integral. */
#ifndef CHECK_FAR_TAIL_H
#define CHECK_FAR_TAIL_H

#include "check/walk.h"

typedef struct {
    expander expander;
    asymptotic rest;   /* of the D-th derivative of the integral less `waves` */
    const expr *waves; /* >= 0 wherever X > 0, and holds the oscillation that does not die */
    arf_t from;        /* where the expansion starts to hold */
    const expr *start; /* all is in X = start + 2^zoom times the distance into the piece */
    slong zoom;
    bool is_ready;
} far_test;

/* Expands in x itself or, if `is_local`, in the distance into the piece, measured against the
 * distance walked so far. Clear the test whether or not it is ready. */
void far_test_init(far_test *t, const walk *w, bool is_local);
void far_test_clear(far_test *t);

/* Whether the walk's integral is proved >= 0 from its present point on. */
bool far_test_passes(far_test *t, const walk *w);

#endif
