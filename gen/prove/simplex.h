/* A linear program in floats of any precision, which keeps its basis while columns come and go and
 * costs and bounds change. It only searches; nothing trusts it.
 *
 * The first variables are the rows' own: each equals its row's sum over the others. Columns should
 * have entries of size 1 at most, and bounds should be near 1. */
#ifndef PROVE_SIMPLEX_H
#define PROVE_SIMPLEX_H

#include "prove/basis.h"

#include <stdbool.h>

typedef struct {
    arb_ptr column;
    arf_t cost, low, high, value; /* the bounds may be infinite */
    double favour[2];             /* its cost gains this many bonuses; by is_feasible */
    int position;                 /* in the basis, or -1 */
    bool is_high;                 /* where it rests when it is not basic */
    bool is_resting;              /* it is not asked to enter */
} variable;

typedef struct {
    int rows, count;
    slong prec;
    variable *variables;
    int *basic;
    basis basis;
    arf_t bonus;
    arf_t least_gain; /* that is worth a pivot */
    /* Of the objective if the basis is feasible, else of the sum of the violations. */
    arb_ptr prices;
    bool is_feasible;
    double budget; /* for basis.work */
    arb_ptr solved;
    int pivots; /* since the inverse was built */
    int cursor;
} simplex;

typedef enum { FOR_FEASIBILITY, FOR_OPTIMUM } simplex_aim;

void simplex_init(simplex *lp, int rows, slong prec); /* with rows that have no bounds */
void simplex_clear(simplex *lp);

/* Adds a variable from 0 up, with a column of zeros to fill in. Earlier pointers go stale. */
variable *simplex_add(simplex *lp);

/* False if it ran out of work, or found no end to the objective. See is_feasible otherwise. */
bool simplex_solve(simplex *lp, simplex_aim aim);

void simplex_price(simplex *lp);                         /* sets is_feasible and the prices */
void simplex_gain(simplex *lp, arf_t gain, int index);   /* for a unit, at those prices */
void simplex_least_gain(const simplex *lp, arf_t least); /* for which it would pivot */
bool simplex_is_noise(const simplex *lp, const arf_t amount);

/* 1 if the variable must rise to be feasible, -1 if it must fall, else 0. */
int simplex_urge(const simplex *lp, const variable *v);

/* Starts again from the basis that has as many as it can of the variables that are wanted. Rows
 * that are not wanted leave it first. */
void simplex_rebuild(simplex *lp, const bool *is_wanted);

/* Takes out of the basis each variable whose bounds are equal, if another can take its place. */
void simplex_release_fixed(simplex *lp);

#endif
