/* Encloses the D-fold integral of a weighted sum of the rows, one segment at a time from the
 * threshold on. It uses no closed form: only Taylor models of the functions as written, and
 * expansions beside their singular points. */
#ifndef CHECK_WALK_H
#define CHECK_WALK_H

#include "algebra/expand.h"
#include "algebra/simplify.h"
#include "check/reduced_problem.h"

typedef struct {
    subject *subject;
    const expr *const *weights; /* by row, the objective last; NULL entries are 0 */
    const row_piece *piece;
    const expr *f;       /* the weighted sum before integration, in x */
    const expr *shifted; /* the same in the distance from the start of the piece */
    const expr *carried; /* the part of f that is carried from one piece to the next */
    const expr *const *carried_values; /* the rows as they stand in it */
    bool is_polynomial;
    polynomial exact; /* in that distance, if is_polynomial */
    arb_t length;     /* of the piece, if it has an end */
    arf_t at;         /* the distance reached */
    arb_poly_t jets;  /* the first D Taylor coefficients of the integral there */
    /* The segment: for 0 <= h <= reach, the integral at `at` + h lies in model(h). */
    arb_poly_t model;
    arf_t reach; /* a little more than the step; infinite on a last polynomial piece */
    arf_t step;
    double growth; /* of the next step over this one */
    bool is_last;  /* of the piece */
    /* Before a singular right end, Taylor models stop at `stop` and a cruder bound takes over. */
    arf_t stop;
    bool ends_singular;
    arb_t end_value; /* past `stop`: the function's integral, or without a shape a lower bound */
    int segments;
} walk;

void walk_init(walk *w, subject *s, const expr *const *weights);
void walk_clear(walk *w);

/* With a shape: joins the pieces from `first` on for as long as row j is one smooth formula, and
 * returns the last. The result serves a walk of that row alone. */
int walk_run_of_row(subject *s, int j, int first, row_piece *run);

/* A walk serves one side, whose pieces must be entered in order. With a shape, each must be walked
 * to its end. */
bool walk_enter(walk *w, const row_piece *p, failure *f);

/* Crosses the zone beside a singular start, if there is one. The zone ends short of `before`, if
 * that is not NULL. With `nonnegative`, the integral is also proved >= 0 in the zone. */
bool walk_start(walk *w, const expr *before, bool nonnegative, failure *f);

bool walk_model(walk *w, failure *f); /* builds the next segment */
void walk_advance(walk *w);           /* moves to its end */

/* The value of x at a distance past `at`, for messages. */
double walk_position(const walk *w, double distance);

#endif
