/* The runtime's memory. An emitted solver defines TG_FIXED_* first and gets arrays of fixed size;
 * any other host gets pointers, and points them at arrays of the sizes that TG_ARRAYS lists. */
#ifndef TG_WORKSPACE_H
#define TG_WORKSPACE_H

#include "tg_model.h"

typedef struct {
    double re, im;
} tg_complex;

/* exp(stretch_rate X^stretch + rate X) X^power log(X)^logs, as X grows. */
typedef struct {
    double stretch, stretch_rate;
    tg_number rate, power;
    double logs;
} tg_growth;

typedef struct {
    tg_growth growth;
    double value, error;
    double swing, peak; /* oscillation about the value: no more than swing, and up to peak */
} tg_monomial;

/* A function of t on one piece that is not a polynomial, with n = `order`. */
typedef enum {
    TG_KERNEL_EXP,      /* t^n/n! exp((rate + i frequency) t) */
    TG_KERNEL_POWER,    /* exp(power y) y^n/n!, with y = log(1 + t/shift) */
    TG_KERNEL_SINGULAR, /* the same with y = log t */
    TG_KERNEL_FAR       /* its growth, as a function of x */
} tg_kernel_kind;

typedef struct {
    tg_kernel_kind kind;
    int row, order;
    int next; /* in the same piece, or TG_NONE */
    int twin; /* the one kernel that stands for all of this shape in the piece */
    tg_growth growth;
    double frequency, shift;
    double slop;            /* the error of the rate, frequency or power */
    tg_complex coefficient; /* the row holds the real part of coefficient * kernel */
    double error;
    tg_complex mixed; /* in a twin: the coefficient in the dual function */
    double mixed_error;
    int flattened; /* in a twin: replaced by a polynomial in the interval being checked */
} tg_kernel;

typedef struct {
    double start, width;
    double doubt; /* the relative error of the width */
    double plain; /* values need no common factor up to this t */
    int cut;
    int exponent; /* the coefficients are stored divided by 2^exponent */
    int kernels;  /* the first, or TG_NONE */
    int closed;   /* no tail may end here */
    int opaque;   /* holds a far kernel, so it gives no columns */
    int kink;     /* the rows need not be smooth at its start */
} tg_piece;

/* How a row behaves at one end. Only the order of the levels matters. */
typedef struct {
    double level, lead;
    int sure; /* of the lead's sign */
} tg_trend;

enum { TG_TAYLOR_TERMS = 12, TG_MAX_ORDER = 12, TG_MAX_KERNEL_ORDER = 40 };

#define TG_PIECES_FOR(order, cuts) ((order) == 0 ? 2 * (cuts) : (cuts))
#define TG_POOL_FOR(order, rows, cuts) (4 * (rows) + 2 * TG_PIECES_FOR(order, cuts) + 9)
#define TG_CELL_FOR(order, degree, kernels)                                                        \
    (1 + ((kernels) > 0 && (degree) < (order) + TG_TAYLOR_TERMS ? (order) + TG_TAYLOR_TERMS        \
                                                                : (degree)))
#define TG_ATOMS_FOR(rows) (2 * (rows))

#define TG_ARRAYS(X, order, rows, cuts, degree, inputs, kernels, monomials, risk)                  \
    X(tg_number, input, (inputs) + 1)                                                              \
    /* The pieces. Coefficients go by piece, then power of t, then row. */                         \
    X(int, sorted_cuts, cuts)                                                                      \
    X(int, cut_place, cuts)                                                                        \
    X(tg_piece, piece, TG_PIECES_FOR(order, cuts))                                                 \
    X(double, coefficient, TG_PIECES_FOR(order, cuts) * ((degree) + 1) * ((rows) + 1))             \
    X(double, error, TG_PIECES_FOR(order, cuts) * ((degree) + 1) * ((rows) + 1))                   \
    X(double, shifted, ((degree) + 1) * ((rows) + 1))                                              \
    X(tg_kernel, kernel, (kernels) + 1)                                                            \
    X(tg_monomial, monomial, (monomials) + 1)                                                      \
    X(tg_monomial, leader, (kernels) > 0 ? (rows) + 1 : 1)                                         \
    /* The rows, multiplied by their unit so that the bounds are near 1. */                        \
    X(double, unit, (rows) + 1)                                                                    \
    X(double, low, rows)                                                                           \
    X(double, high, rows)                                                                          \
    X(int, dropped, rows)                                                                          \
    X(int, omitted, (rows) + 1) /* left out of the pieces altogether */                            \
    X(int, forbids, rows)                                                                          \
    X(tg_trend, trend, 2 * ((rows) + 1))                                                           \
    X(double, limit, 2 * ((rows) + 1))                                                             \
    /* The master. A column is its rows, then its cost. */                                         \
    X(tg_point, pool, TG_POOL_FOR(order, rows, cuts))                                              \
    X(double, column, TG_POOL_FOR(order, rows, cuts) * ((rows) + 1))                               \
    X(int, basic, (rows) + 1)                                                                      \
    X(int, active, (rows) + 1)                                                                     \
    X(int, master_side, rows)                                                                      \
    X(double, master_price, rows)                                                                  \
    X(double, amount, (rows) + 1)                                                                  \
    X(double, activity, 3 * (rows))                                                                \
    X(double, matrix, 4 * (rows) * (rows))                                                         \
    X(int, pivot, 2 * (rows))                                                                      \
    X(double, vector, 3 * (rows))                                                                  \
    /* The candidate solution, which is also the next warm start. */                               \
    X(tg_support, support, rows)                                                                   \
    X(double, jet, 3 * ((rows) + 1) * (rows))                                                      \
    X(double, gain, 3 * (rows))                                                                    \
    X(double, dip, rows) /* the t near each atom at which the dual function is least */            \
    X(double, reach, rows)                                                                         \
    X(double, motion, 3 * (rows))                                                                  \
    X(double, last_input, (inputs) + 1)                                                            \
    X(double, input_change, (inputs) + 1)                                                          \
    X(int, stale, rows)                                                                            \
    X(int, side, rows)                                                                             \
    X(int, binding, rows)                                                                          \
    X(double, price, rows)                                                                         \
    /* The search for VaR and ES: the trial, and the solves on either side of the answer. */       \
    X(tg_atom, risk_atoms, (risk) ? 3 * (rows) : 1)                                                \
    X(double, risk_duals, (risk) ? 2 * (rows) : 1)                                                 \
    /* The global check. */                                                                        \
    X(double, push, 2 * (rows))                                                                    \
    X(double, dual, (rows) + 1)                                                                    \
    X(double, probe, 3 * ((rows) + 1))                                                             \
    X(double, mix, 2 * ((degree) + 1))                                                             \
    X(double, cell, TG_CELL_FOR(order, degree, kernels))

typedef struct tg_workspace tg_workspace;

/* Chooses a basis of the pool: fills basic, active, basis_size and master_side. */
typedef void (*tg_basis_finder)(tg_workspace *w);

typedef struct {
    const tg_model *model;      /* unused where the sizes are fixed */
    tg_basis_finder find_basis; /* NULL for the dense simplex alone */
    double tolerance;
    int has_motion; /* `motion` holds how the solution changed with `input_change` */
    double
        yard; /* the power of two in which pieces measure length; 1 unless the units are extreme */
    int factored; /* one more than the active rows while `matrix` holds Newton's factors, else 0 */
    double price_unit; /* of those factors */
    double plain;      /* powers of t stay in range between this and its inverse */
    long work, max_work;
    int piece_count, kernel_count, monomial_count;
    int has_limit[2]; /* by tg_end */
    int pool_count, basis_size, support_count;
    int with_objective; /* 0 while only feasibility is in question */
    int warm;           /* the support and prices are those of a solve that succeeded */
    double primal;      /* the candidate's value */
    tg_point violation; /* the last one that the global check found */
    double risk_cut;    /* where the last search for VaR or ES ended */
} tg_state;

#ifdef TG_FIXED_ROWS
#define TG_DECLARE_ARRAY(type, name, count) type name[count];
#define TG_ORDER(w) TG_FIXED_ORDER
#define TG_ROWS(w) TG_FIXED_ROWS
#define TG_CUTS(w) TG_FIXED_CUTS
#define TG_DEGREE(w) TG_FIXED_DEGREE
#define TG_KERNELS(w) TG_FIXED_KERNELS
#define TG_RISK(w) TG_FIXED_RISK
#define TG_ROOM(count) (count) /* for a local array of that many coefficients */
#define TG_MODEL(w) ((void)(w), &tg_fixed_model)
#define TG_SHARED static TG_MAYBE_UNUSED /* so that several solvers link into one program */
#else
#define TG_DECLARE_ARRAY(type, name, count) type *name;
#define TG_MODEL(w) ((w)->state.model)
#define TG_ORDER(w) (TG_MODEL(w)->size.order)
#define TG_ROWS(w) (TG_MODEL(w)->size.rows)
#define TG_CUTS(w) (TG_MODEL(w)->size.cuts)
#define TG_DEGREE(w) (TG_MODEL(w)->size.degree)
#define TG_KERNELS(w) (TG_MODEL(w)->size.kernels)
#define TG_RISK(w) (TG_MODEL(w)->size.risk)
#define TG_ROOM(count) (TG_MAX_ORDER + TG_MAX_KERNEL_ORDER + 1)
#define TG_SHARED
#endif

struct tg_workspace {
    tg_state state;
    TG_ARRAYS(TG_DECLARE_ARRAY, TG_FIXED_ORDER, TG_FIXED_ROWS, TG_FIXED_CUTS, TG_FIXED_DEGREE,
              TG_FIXED_INPUTS, TG_FIXED_KERNELS, TG_FIXED_MONOMIALS, TG_FIXED_RISK)
};

#endif
