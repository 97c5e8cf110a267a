/* The functions whose repeated integrals have closed forms that the runtime evaluates. */
#ifndef REDUCE_CLOSED_FORM_H
#define REDUCE_CLOSED_FORM_H

#include "algebra/simplify.h"

typedef enum {
    FORM_POLYNOMIAL, /* C(x) */
    FORM_EXP_COS,    /* C(x) exp(growth) cos(phase) */
    FORM_EXP_SIN,    /* C(x) exp(growth) sin(phase) */
    FORM_POWER,      /* C(x) base^exponent log(base)^logs */
} form_kind;

/* `growth`, `phase` and `base` are linear in x; `factor` is the polynomial C. */
typedef struct {
    form_kind kind;
    const expr *factor;
    const expr *growth, *phase;
    const expr *base, *exponent;
    int logs;
} form;

typedef struct {
    form *items; /* no two of the same shape; the caller frees them */
    int count;
} form_list;

/* Appends the forms whose sum is e, and returns the sum of the terms that have none. */
const expr *closed_forms(expr_pool *pool, const expr *e, form_list *forms);

const expr *form_function(expr_pool *pool, const form *f);

/* The slope of a linear expression, and its zero. */
const expr *linear_slope(expr_pool *pool, const expr *e);
const expr *linear_zero(expr_pool *pool, const expr *e);

#endif
