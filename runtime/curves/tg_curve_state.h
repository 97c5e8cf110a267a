/* What the model and the instance hold of the parts of a row that are not polynomials. */
#ifndef TG_CURVE_STATE_H
#define TG_CURVE_STATE_H

enum { TG_TAYLOR_TERMS = 10, TG_MAX_ORDER = 12, TG_MAX_KERNEL_ORDER = 40 };

/* ---- As the generator leaves them. ---- */

/* The D-fold integral from v = 0 of Re(c * exp(log_size + z y) * y^order/order!). Without a `zero`,
 * y is v. With one, y is the logarithm of the distance from that cut, over the distance at v = 0
 * unless that is 0. */
typedef struct {
    int row, span, order;
    int size; /* three numbers: c's real and imaginary parts, and log_size */
    int rate; /* two numbers: z's real and imaginary parts */
    int zero;
    int continues; /* its Taylor polynomial goes on past the span, where no term stands for it */
} tg_kernel_term;

/* exp(stretch_rate X^stretch + rate X) X^power log(X)^logs, as X grows. With a negative stretch,
 * log(X)^-stretch stands for X^stretch. */
typedef struct {
    int numbers; /* three: stretch_rate, rate and power */
    double stretch, logs;
} tg_growth_term;

#define TG_FITTED_STRETCH 1 /* says that two more numbers hold the stretch and the logs */

typedef struct {
    tg_growth_term growth;
    int coefficient;
} tg_envelope_term;

typedef enum {
    TG_STEP_X,
    TG_STEP_NUMBER,
    TG_STEP_ADD,
    TG_STEP_MULTIPLY,
    TG_STEP_POWER,
    TG_STEP_EXP,
    TG_STEP_LOG,
    TG_STEP_SIN,
    TG_STEP_COS,
    TG_STEP_ATAN,
    TG_STEP_ERFC
} tg_operation;

/* The operands count from the start of the program, but a number and an exponent are names. */
typedef struct {
    tg_operation operation;
    int first, second;
} tg_step;

/* A smooth function of x. Its first step is x, and its last the result. */
typedef struct {
    int steps, step_count;
} tg_program;

/* For the places between two values of x at which a function changes sign. */
typedef struct {
    tg_program function, slope;
    int low, high; /* numbers; the second may be TG_NONE */
    int threshold; /* of its side */
    int crossings; /* the most that there is room for */
} tg_kink_search;

enum { TG_FITTED_LEAD = 7 };  /* inputs: five for a growth, then a value and a swing */
#define TG_LOWEST_FLOOR 1e-60 /* of the peak of a fitted function, that keeps its accuracy */

/* Polynomial panels with proved errors. Each is stored as its left edge, the coefficients of the
 * integral about that edge, and the errors of the first D + 1; the last edge follows them. If the
 * table restarts, the first D hold what the panel alone adds at its right edge. */
typedef struct {
    int row, span;
    int factor; /* a number that multiplies it, or TG_NONE */
    int origin; /* the cut from which the edges are measured */
    int panels, panel_count, degree;
    int restarts;  /* where the span's start moves: its place in TABLE_SPACE; else TG_NONE */
    int continues; /* as for a kernel */
    int sign;      /* that the function keeps on all the panels, or 0 */
    int opaque;    /* a span past the panels in which only the envelope is known, or TG_NONE */
    /* Before integration, the function is the sum of these from x = envelope_from on. */
    int envelope, envelope_count;
    double envelope_from;
    /* If it has steps, the runtime fits the panels and the envelope, from the start of the span,
     * and sets a lead for each end in the inputs from `leads` on. */
    tg_program program;
    int leads;
} tg_table;

/* A panel's errors hold this share of its width beyond both edges. */
#define TG_PANEL_OVERLAP 0x1p-28

#define TG_CURVE_MODEL                                                                             \
    const tg_kernel_term *kernels;                                                                 \
    const tg_table *tables;                                                                        \
    const double *panels;                                                                          \
    const tg_envelope_term *envelopes;                                                             \
    const tg_step *steps;                                                                          \
    const tg_kink_search *searches;                                                                \
    int seam_input; /* for the length at which the fitted tables stop, or TG_NONE */

/* ---- The kernels and the tables, as the params leave them. ---- */

typedef struct {
    double re, im;
} tg_complex;

typedef enum {
    TG_KERNEL_EXP,     /* Re(coefficient * exp((rate + i frequency) y) y^order/order!), y = t */
    TG_KERNEL_POWER,   /* the same with y = log(1 + t/shift) */
    TG_KERNEL_SINGULAR /* the same with y = log t */
} tg_kernel_kind;

typedef struct {
    tg_kernel_kind kind;
    int order;
    int source;    /* among the model's kernels */
    int flattened; /* replaced by a polynomial in the interval being checked */
    int rises;     /* it is one of those whose sum has no negative derivative from there on */
    tg_number rate;
    double frequency, shift;
    double slop;  /* the error of the rate and the frequency */
    double doubt; /* the relative error of the shift */
    tg_complex coefficient;
    double error, log_size;
} tg_kernel;

/* A point in a panel: `at` past its left edge, give or take `doubt`, and `room` before its right.
 */
typedef struct {
    double at, doubt, width, room;
    int index;
} tg_panel;

/* An ending is the first D Taylor coefficients at the end of a span, their errors, and the
 * logarithm of a factor common to them. */
#define TG_ENDING(in) (2 * TG_COUNT(in, ORDER) + 1)

#define TG_CURVES_ARRAYS(X, in)                                                                    \
    X(curves., tg_kernel, kernel, TG_COUNT(in, KERNELS))                                           \
    X(curves., double, ending, (TG_COUNT(in, KERNELS) + TG_COUNT(in, TABLES)) * TG_ENDING(in))     \
    X(curves., double, table_space, TG_COUNT(in, TABLE_SPACE))

typedef struct {
    int last_real[3]; /* by side: the last piece that does not start at a seam */
    TG_CURVES_ARRAYS(TG_ARRAY, _)
} tg_curves;

/* ---- The global check. ---- */

typedef struct {
    tg_number stretch_rate, rate, power;
    double stretch, logs;
    double stretch_rest; /* tells apart two stretches that share a double; unused if they are 0 */
} tg_growth;

typedef struct {
    tg_growth growth;
    double value, error;
    double log_factor; /* of both */
} tg_monomial;

/* The dual function on the piece in hand is at least `polynomial` plus the kernels plus the tables
 * that are on, times 2^exponent. */
#define TG_MIX_ARRAYS(X, in)                                                                       \
    X(mix., double, polynomial, TG_COUNT(in, DEGREE) + 1)                                          \
    X(mix., tg_wide, derivatives, TG_COUNT(in, DEGREE) + 1) /* the same, where it is all */        \
    X(mix., tg_kernel, kernel, TG_COUNT(in, MIXED))                                                \
    X(mix., int, table, TG_COUNT(in, TABLES))                                                      \
    X(mix., tg_panel, panel, TG_COUNT(in, TABLES)) /* of the cell in hand, and stale after it */   \
    X(mix., tg_monomial, monomial, TG_COUNT(in, MONOMIALS))

typedef struct {
    double end;     /* the t up to which it must be checked */
    double stretch; /* where that is the piece's width as rounded, the relative error of that */
    int is_opaque;  /* some table has only its envelope here */
    int exponent;
    int kernel_count, table_count, monomial_count;
    TG_MIX_ARRAYS(TG_ARRAY, _)
} tg_mix;

/* ---- The programs: what each step gave last, and the tables that were fitted to them. ---- */

enum { TG_EFFORTS = 3, TG_SERIES_DEGREE = 16, TG_EXPANSION_TERMS = 4 };

/* For |s| <= 1, a function lies within `error` of centre + c[1] s + ... + c[degree] s^degree. An
 * exponent stands for `factor` times the exponential of that, and so need not be in range. */
typedef struct {
    tg_number centre, factor;
    double c[TG_SERIES_DEGREE + 1];
    double size; /* the sum of |c[k]| */
    double error;
    double shortfall; /* the part of it that a narrower interval would lessen */
    int degree, is_exponent;
} tg_series;

typedef struct {
    tg_growth growth;
    tg_number size, shift; /* the term is size * exp(shift) * growth */
} tg_asymptote;

typedef struct {
    tg_asymptote term[TG_EXPANSION_TERMS + 1]; /* the fastest first; the last place is spare */
    int count;
} tg_expansion;

/* What a tg_table leaves to the runtime. */
typedef struct {
    int panels, panel_count, origin;
    int steep_sign; /* of its first panel */
    int envelope_count;
    double envelope_from;
    double start, width; /* of the span that it was fitted to */
    tg_monomial envelope[TG_EXPANSION_TERMS];
} tg_fitted;

#define TG_FIT_PANEL_SIZE(in) (TG_SERIES_DEGREE + 2 * TG_COUNT(in, ORDER) + 3)
#define TG_FIT_PANELS(in)                                                                          \
    (TG_COUNT(in, FITS) > 0                                                                        \
         ? 160 + 96 * (TG_COUNT(in, FITS) < 8 ? TG_COUNT(in, FITS) : 4 + TG_COUNT(in, FITS) / 2)   \
         : 0)

#define TG_PROGRAMS_ARRAYS(X, in)                                                                  \
    X(programs., tg_series, series, TG_COUNT(in, PROGRAM))                                         \
    X(programs., tg_expansion, expansion, TG_COUNT(in, PROGRAM))                                   \
    X(programs., tg_fitted, fitted, TG_COUNT(in, FITS) > 0 ? TG_COUNT(in, TABLES) : 0)             \
    X(programs., double, panels, TG_FIT_PANELS(in) * TG_FIT_PANEL_SIZE(in))

typedef struct {
    int effort;               /* a hint, from 0 to TG_EFFORTS - 1 */
    double tolerance;         /* likewise */
    short is_fitted, is_used; /* in this call; the second if any such table is on */
    double longest_cut;       /* that the seam leaves room for */
    TG_PROGRAMS_ARRAYS(TG_ARRAY, _)
} tg_programs;

#if TG_HAS(PROGRAM)
#define TG_CURVE_STATE                                                                             \
    tg_curves curves;                                                                              \
    tg_mix mix;                                                                                    \
    tg_programs programs;
#else
#define TG_CURVE_STATE                                                                             \
    tg_curves curves;                                                                              \
    tg_mix mix;
#endif

#endif
