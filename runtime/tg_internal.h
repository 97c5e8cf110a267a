/* What the runtime's files share. docs/method.md explains the algorithm. */
#ifndef TG_INTERNAL_H
#define TG_INTERNAL_H

#include "tg_polynomial.h"
#include "tg_solve.h"

#define TG_STRIDE(w) (TG_ROWS(w) + 1) /* the constraints, then the objective */
#define TG_POOL(w) TG_POOL_FOR(TG_ORDER(w), TG_ROWS(w), TG_CUTS(w))
#define TG_CELL(w) TG_CELL_FOR(TG_ORDER(w), TG_DEGREE(w), TG_KERNELS(w))
#define TG_BLOCK(w) ((TG_DEGREE(w) + 1) * TG_STRIDE(w))
#define TG_JET(w, i) (&(w)->jet[3 * (i)*TG_STRIDE(w)]) /* atom i's column and derivatives */
#define TG_IS_SMALL(w) (TG_DEGREE(w) < 16) /* then trimming zero coefficients does not pay */
#define TG_LN2 0.69314718055994531
#define TG_FEASIBLE 2e-13 /* how far a scaled row or a weight may stray */

/* Loops over the kernels of a piece, and vanishes from a solver that has none. */
#define TG_EACH_KERNEL(w, p, k)                                                                    \
    for (tg_kernel * (k) = tg_kernel_at(w, (w)->piece[p].kernels); (k);                            \
         (k) = tg_kernel_at(w, (k)->next))

typedef enum { TG_FAR_SIDE, TG_NEAR_SIDE } tg_end;

TG_INLINE tg_kernel *tg_kernel_at(tg_workspace *w, int index)
{
    return TG_KERNELS(w) > 0 && index != TG_NONE ? &w->kernel[index] : NULL;
}

TG_INLINE int tg_has_kernels(const tg_workspace *w, int piece)
{
    return TG_KERNELS(w) > 0 && w->piece[piece].kernels != TG_NONE;
}

TG_INLINE const tg_number *tg_numbers(const tg_workspace *w, int name)
{
    return name >= TG_FIRST_INPUT ? &w->input[name - TG_FIRST_INPUT]
                                  : &TG_MODEL(w)->constants[name];
}

TG_INLINE tg_number tg_cut(const tg_workspace *w, int cut)
{
    return *tg_numbers(w, TG_MODEL(w)->cuts[cut]);
}

TG_INLINE tg_number tg_coefficient(const tg_workspace *w, const tg_term *term, int k)
{
    tg_number c = tg_numbers(w, term->coefficients)[k];
    return term->factor == TG_NONE ? c : tg_mul(c, *tg_numbers(w, term->factor));
}

/* Leaves C(by + t) in w->shifted, and its errors after it. */
TG_HOT void tg_load_polynomial(tg_workspace *w, const tg_term *term, tg_number by)
{
    double *error = w->shifted + TG_DEGREE(w) + 1;
    TG_FOR (int k = 0; k <= term->degree; k++) {
        tg_number c = tg_coefficient(w, term, k);
        w->shifted[k] = c.value;
        error[k] = tg_radius(c);
    }
    if (term->degree > 0 && !tg_is_zero(by))
        tg_shift_with_error(w->shifted, error, term->degree, term->degree, by.value, tg_radius(by));
}

TG_INLINE tg_point tg_point_at(int piece, double t)
{
    tg_point point;
    point.piece = piece;
    point.t = t;
    return point;
}

TG_INLINE double tg_length(const tg_workspace *w, tg_point point)
{
    return point.piece >= 0 ? w->piece[point.piece].start + point.t
                            : (point.piece == TG_FAR_END ? INFINITY : 0);
}

/* The piece that starts at the threshold and has a width. */
TG_INLINE int tg_first_piece(const tg_workspace *w)
{
    (void)w;
    return TG_ORDER(w) == 0;
}

/* Bounds the relative rounding error of mixing the rows and testing the result on an interval. */
TG_INLINE double tg_noise(const tg_workspace *w)
{
    (void)w;
    return (TG_ROWS(w) + 10 * TG_CELL(w)) * TG_ROUNDOFF;
}

TG_INLINE int tg_out_of_work(const tg_workspace *w)
{
    return w->state.work >= w->state.max_work;
}

TG_HOT double tg_dot(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* What a unit of the column would add to the objective, net of the rows that it uses up. */
TG_HOT double tg_gain(const tg_workspace *w, const double *column, const double *price)
{
    double gain = w->state.with_objective ? column[TG_ROWS(w)] : 0;
    TG_FOR (int j = 0; j < TG_ROWS(w); j++)
        gain -= column[j] * price[j];
    return gain;
}

TG_INLINE tg_complex tg_complex_of(double re, double im)
{
    tg_complex z;
    z.re = re;
    z.im = im;
    return z;
}

TG_INLINE tg_complex tg_times(tg_complex a, tg_complex b)
{
    return tg_complex_of(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

TG_INLINE tg_complex tg_scaled(tg_complex a, double factor)
{
    return tg_complex_of(a.re * factor, a.im * factor);
}

TG_INLINE tg_complex tg_plus(tg_complex a, tg_complex b)
{
    return tg_complex_of(a.re + b.re, a.im + b.im);
}

TG_INLINE double tg_modulus(tg_complex a)
{
    return a.im == 0 ? fabs(a.re) : hypot(a.re, a.im);
}

/* tg_pieces.c: TG_OPTIMAL means that the solve may go on. */
TG_SHARED tg_status tg_build_pieces(tg_workspace *w);
TG_SHARED tg_point tg_locate(const tg_workspace *w, int piece, double t);

/* tg_rows.c */
TG_SHARED tg_status tg_read_rows(tg_workspace *w);
TG_SHARED void tg_erase_row(tg_workspace *w, int row);
TG_SHARED void tg_drop_row(tg_workspace *w, int row);
TG_SHARED double tg_dual_value(const tg_workspace *w, double *size);

/* tg_terms.c */
TG_SHARED int tg_term_exponent(const tg_workspace *w, const tg_term *term, int piece);
TG_SHARED int tg_add_kernels(tg_workspace *w, const tg_term *term, int piece);
TG_SHARED void tg_carry_kernels(tg_workspace *w, int piece);

/* tg_divided.c */
TG_SHARED double tg_exp_divided(double *node, int order, double log_factor, double *error);

/* tg_kernel.c: results are multiplied by exp(log_factor). */
typedef struct {
    tg_complex value;
    double error;
} tg_estimate;
TG_SHARED tg_estimate tg_kernel_integral(const tg_kernel *k, int times, double t,
                                         double log_factor);
TG_SHARED void tg_singular_integral(const tg_kernel *k, int times, double *by_log);
TG_SHARED double tg_kernel_series(const tg_kernel *k, double t, double step, double log_factor,
                                  int count, tg_estimate *terms);
TG_SHARED double tg_kernel_log_size(const tg_kernel *k, int times, double t);

/* tg_growth.c */
TG_SHARED int tg_growth_compare(const tg_growth *a, const tg_growth *b);
TG_SHARED tg_growth tg_power_growth(tg_number power, double logs);
TG_SHARED tg_monomial *tg_add_monomial(tg_workspace *w, const tg_growth *growth, double value,
                                       double error);
typedef struct {
    double x;
    double log; /* of x, plus whatever constant the monomials' logarithms were given */
} tg_from;
TG_SHARED int tg_sum_stays_positive(const tg_workspace *w, tg_from from);

/* Far out, logarithms are those of X times a constant that makes them positive in any units. */
TG_INLINE double tg_log_lift(double from)
{
    return from < 4 ? log(4 / from) : 0;
}

/* tg_expand.c */
TG_SHARED void tg_expand_polynomial(tg_workspace *w, const double *c, const double *errors,
                                    int stride);
TG_SHARED void tg_expand_far(tg_workspace *w, const tg_kernel *k, tg_complex coefficient,
                             double error, double from);
TG_SHARED void tg_expand_near(tg_workspace *w, const tg_kernel *k, double coefficient,
                              double error);
TG_SHARED double tg_far_offset(const tg_workspace *w);
TG_SHARED void tg_kernel_trends(tg_workspace *w, tg_end end);

/* tg_ends.c */
typedef struct {
    int unbounded_at; /* a tg_end where the objective outgrows every limiting row, or TG_NONE */
    int contradicted; /* some E[g] = inf cannot hold */
    int loose;        /* dropping some E[g] = inf may not be sharp */
} tg_outlook;
TG_SHARED tg_outlook tg_settle_ends(tg_workspace *w);

/* tg_column.c */
typedef struct {
    double norm;
    int exponent;
} tg_divisor; /* a column is the scaled rows divided by norm * 2^exponent; norm 0: no column */
TG_SHARED int tg_evaluate(tg_workspace *w, tg_point point, int derivatives, double *values);
TG_SHARED tg_divisor tg_column(tg_workspace *w, tg_point point, int derivatives, double *column);

/* tg_pool.c */
TG_SHARED void tg_seed_pool(tg_workspace *w);
TG_SHARED int tg_add_column(tg_workspace *w, tg_point point);
TG_SHARED double tg_typical_length(const tg_workspace *w);

/* tg_linear.c */
TG_SHARED int tg_factor(double *a, int n, int *pivot);
TG_SHARED void tg_substitute(const double *a, int n, const int *pivot, double *b);
TG_SHARED void tg_substitute_transposed(const double *a, int n, const int *pivot, double *b);

/* tg_simplex.c */
typedef enum { TG_MASTER_SOLVED, TG_MASTER_INFEASIBLE, TG_MASTER_STUCK } tg_master_status;
TG_SHARED void tg_reset_basis(tg_workspace *w);
TG_SHARED tg_master_status tg_solve_master(tg_workspace *w);
TG_SHARED double tg_least_gain(const tg_workspace *w);

/* tg_support.c */
TG_SHARED int tg_recall_support(tg_workspace *w);
TG_SHARED void tg_support_from_basis(tg_workspace *w);
TG_SHARED void tg_merge_support(tg_workspace *w);
TG_SHARED void tg_report_support(tg_workspace *w, tg_answer *answer);

/* tg_predict.c */
TG_SHARED void tg_predict_support(tg_workspace *w);
TG_SHARED void tg_record_motion(tg_workspace *w);

/* tg_newton.c */
TG_SHARED int tg_newton(tg_workspace *w);

/* tg_propose.c */
TG_SHARED int tg_offer_column(tg_workspace *w, tg_point point);
TG_SHARED int tg_propose_near_basis(tg_workspace *w);
TG_SHARED int tg_propose_from(tg_workspace *w, tg_point point);

/* tg_cell.c */
typedef struct {
    int piece;
    double start, width;
    int degree;
    int exponent;   /* w->cell holds the lower bound divided by 2^exponent */
    int rest_holds; /* the dual function is non-negative from `start` to the end of the piece */
    int holds;      /* ... or at least on this cell, by an argument of the kernels' own */
    int usable;     /* w->cell bounds the dual function from below */
} tg_cell;
TG_SHARED void tg_model_cell(tg_workspace *w, tg_cell *cell);

/* tg_cell_kernels.c */
TG_SHARED void tg_mix_kernels(tg_workspace *w, int piece);
TG_SHARED double tg_widest_cell(tg_workspace *w, int piece, double start);
TG_SHARED void tg_flatten_kernels(tg_workspace *w, const tg_cell *cell, double *polynomial);
TG_SHARED void tg_add_kernel_models(tg_workspace *w, tg_cell *cell, const double *polynomial);
TG_SHARED int tg_kernel_tail_holds(tg_workspace *w, int piece, const double *polynomial, double t);

/* tg_check.c */
typedef enum { TG_HOLDS, TG_VIOLATED, TG_UNDECIDED } tg_verdict;
typedef struct {
    tg_point point;
    double depth; /* the dual function may be as low as -depth * 2^exponent there */
    int exponent;
} tg_violation;
TG_SHARED tg_verdict tg_check_dual(tg_workspace *w, tg_violation *violation);

/* tg_certify.c */
typedef enum { TG_CERTIFIED, TG_LOOSE, TG_IMPROVABLE, TG_NO_BOUND } tg_certainty;
typedef enum { TG_ONLY_IF_TIGHT, TG_UNLESS_IMPROVABLE, TG_AT_ANY_COST } tg_insistence;
TG_SHARED tg_certainty tg_certify(tg_workspace *w, tg_insistence insistence, double *bound);

/* tg_generate.c */
TG_SHARED tg_status tg_maximize(tg_workspace *w, tg_answer *answer);
TG_SHARED double tg_most_escaping(tg_workspace *w, tg_end end, double enough, tg_answer *answer);
TG_SHARED void tg_clear_answer(const tg_workspace *w, tg_answer *answer);

/* tg_risk.c */
TG_SHARED tg_status tg_solve_risk(tg_workspace *w, tg_answer *answer);

#endif
