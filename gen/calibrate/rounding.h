/* The grid on which the tail of a sample lies. In doubt, the coarser one. */
#ifndef CALIBRATE_ROUNDING_H
#define CALIBRATE_ROUNDING_H

#include "calibrate/sample.h"

typedef struct {
    double step; /* 0 if the values have all the digits of a double */
    int digits;  /* significant ones, if the largest values show a limit on them; else 0 */
} rounding;

rounding rounding_find(const sample *s);
double rounding_step_at(rounding r, double x);

#endif
