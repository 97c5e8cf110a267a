/* One polynomial that approximates a function on an interval, with a proved bound on its error. */
#ifndef LOWER_PANEL_H
#define LOWER_PANEL_H

#include "algebra/expr.h"

enum { PANEL_DEGREE = 16 };
#define PANEL_ACCURACY 2e-13

typedef struct {
    double left, right;
    double coefficients[PANEL_DEGREE + 1]; /* about the left end */
    double error;                          /* it holds a little past both ends too */
    int degree;
    double largest, last; /* the function's size at its peak and at the right end, roughly */
    int models;           /* the Taylor models that the attempt took */
    bool roomy;           /* a wider panel would probably do too */
} panel;

/* Fits f on [left, right] to PANEL_ACCURACY of its size, or to within `floor`. */
bool panel_fit(panel *p, const expr *f, double left, double right, double floor);

#endif
