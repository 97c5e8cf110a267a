/* A lowered problem: maximize row `rows` subject to bounds on the rows before it. Each row is the
 * D-fold integral of a sum of terms. Positions are lengths u = x - a past the threshold. */
#ifndef TG_MODEL_H
#define TG_MODEL_H

#include "tg_api.h"
#include "tg_number.h"

/* A number is named by its index among the constants, or by TG_INPUT(i) if params decide it. */
#define TG_FIRST_INPUT (1 << 24)
#define TG_INPUT(i) (TG_FIRST_INPUT + (i))
#define TG_NONE (-1)

typedef enum {
    TG_IF_PAST,   /* u > cut */
    TG_IF_FROM,   /* u >= cut */
    TG_IF_BEFORE, /* u < cut */
    TG_IF_UP_TO,  /* u <= cut */
    TG_IF_SET     /* the subject is a number, and it is not 0 */
} tg_relation;

typedef struct {
    tg_relation relation;
    int subject;
} tg_guard;

/* With v = u - origin, C(v) the polynomial of the coefficients, and the shape numbers s0, s1...
 * The error of a coefficient may vary with v, which is how approximations state theirs. */
typedef enum {
    TG_POLYNOMIAL, /* C(v) */
    TG_DENSITY,    /* after integration: C(0) v^degree / degree!, for v > 0 */
    TG_EXP_COS,    /* C(v) exp(s0 + s1 v) cos(s2 + s3 v) */
    TG_EXP_SIN,    /* C(v) exp(s0 + s1 v) sin(s2 + s3 v) */
    TG_POWER,      /* C(v) (s0 v)^s1 log(s0 v)^logs */
    TG_FAR         /* C(0) exp(s0 x^s1 + s2 x) x^s3 log(x)^s4: bounds the tail, has no integral */
} tg_term_kind;

typedef struct {
    tg_term_kind kind;
    int row;
    int guards, guard_count; /* the term is on where all of these hold */
    int origin;              /* a cut */
    int coefficients, degree;
    int factor; /* a number that multiplies the coefficients, or TG_NONE */
    int shape, logs;
} tg_term;

typedef struct {
    int low, high; /* numbers, or TG_NONE */
    int infinite;  /* E[g] = inf */
} tg_row;

typedef enum { TG_GOAL_MEAN, TG_GOAL_VAR, TG_GOAL_ES } tg_goal;

/* Where an extreme tail ends: `t` past the start of a piece, or at one of the two limits. */
enum { TG_FAR_END = -1, TG_NEAR_END = -2 };
typedef struct {
    int piece;
    double t;
} tg_point;

typedef enum { TG_MOVES, TG_PINNED, TG_PINNED_RIGHT } tg_freedom;
typedef struct {
    tg_point point;
    double weight; /* of its normalized column */
    tg_freedom freedom;
} tg_support;

/* A solution to start Newton's method from. It is only a guess, and is checked like any other. */
typedef struct {
    int count;
    const tg_support *support;
    const int *side;
    const double *price;
} tg_start;

typedef struct {
    int order;  /* D */
    int rows;   /* constraints */
    int cuts;   /* cut 0 is the threshold */
    int degree; /* of a row's polynomial on a piece */
    int inputs;
    int kernels;   /* over all pieces; 0 for a piecewise-polynomial problem */
    int monomials; /* of one piece */
    int risk;      /* 1 for VaR and ES */
} tg_sizes;

typedef struct {
    tg_sizes size;
    const tg_number *constants;
    const int *cuts;
    const tg_guard *guards;
    const tg_term *terms;
    int term_count;
    const tg_row *rows;
    int mass_row;   /* P(x >= a), with an upper bound of at most 1 */
    int mass_bound; /* the user's own upper bound on it, which may be idle above 1 */
    int threshold;
    int sense;  /* -1 if the last row is minus an objective to minimize */
    int weight; /* J */
    tg_goal goal;
    int level;         /* the p of VaR and ES */
    int risk_input;    /* the input that holds their moving cut */
    double resolution; /* the absolute error of a tabulated objective */
    tg_start start;
} tg_model;

#endif
