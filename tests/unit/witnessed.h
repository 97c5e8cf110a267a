/* Random problems whose constraints are drawn round a known distribution, the witness. Each is
 * feasible with room to spare, and has a finite bound. */
#ifndef TESTS_WITNESSED_H
#define TESTS_WITNESSED_H

#include "formulas.h"

enum { WITNESSED_ROWS = 4 };

typedef struct {
    double a, cut;
    int order, sense;
    const char *objective; /* formulas in y, which stands for x over its unit, and in c */
    double witness_value;
    struct {
        const char *function;
        double low, high;
    } rows[WITNESSED_ROWS];
    double density; /* an upper bound on f(a), or 0 */
} witnessed;

/* Ways to state one problem. All zero is the plain one. */
typedef struct {
    int weight;
    int x_digits, row_digits; /* the powers of ten that multiply x, and every row */
    int omitted;              /* how many of the last constraints to leave out */
    bool mirrored;            /* as a lower tail in -x */
} phrasing;

witnessed witnessed_draw(random_source *source, bool elementary);

/* The problem has two params: the cut c, and `room`, which multiplies the first upper bound. */
void witnessed_state(problem *p, const witnessed *w, phrasing how);

#endif
