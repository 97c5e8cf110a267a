/* Random feasible problems of every kind that the runtime serves, and the means of their rows under
 * one extreme tail. Those come from the text by quadrature, with no part of the reduction. */
#ifndef TESTS_VARIED_H
#define TESTS_VARIED_H

#include "formulas.h"

enum { VARIED_MOST_ROWS = 6, VARIED_PARAMS = 3 };

typedef enum { UPPER_TAIL, LOWER_TAIL, BOUNDED_SUPPORT, WHOLE_LINE, UNIMODAL, EXTENTS } extent_kind;
typedef enum { POLYNOMIALS, CLOSED_FORMS, TABULATED, FITTED, FUNCTION_KINDS } function_kind;
typedef enum { OF_A_MEAN, OF_VAR, OF_ES, GOAL_KINDS } goal_kind;

typedef struct {
    problem problem;
    extent_kind extent;
    function_kind functions;
    goal_kind goal;
    int order;
    double origin, unit; /* of x */
    bool has_density;
} varied;

void varied_init(varied *v, random_source *source, function_kind functions);
void varied_clear(varied *v);

/* Params at which the problem stays feasible. */
void varied_draw_params(const varied *v, random_source *source, expr_pool *pool,
                        const expr *values[VARIED_PARAMS]);

/* Whether an extreme tail may have this length, which is negative below the origin. */
bool varied_allows(const varied *v, double length);

/* Encloses a mean or a density under that tail. The ball is not finite where that fails. */
void varied_mean(arb_t mean, const varied *v, const quantity *q, const expr *const *values,
                 double length);

#endif
