/* The runtime inside tailgen, where a problem's sizes are known only when it runs. Each array is
 * then a pointer, for which the host makes room. An emitted solver does not get this file. */
#ifndef TG_HOSTED_H
#define TG_HOSTED_H

#define TG_SIZES(X)                                                                                \
    X(ORDER, "D")                                                                                  \
    X(ROWS, "constraints")                                                                         \
    X(SIDES, "tails that leave the threshold, and one more for mass at a mode")                    \
    X(CUTS, "the first of each side is its threshold")                                             \
    X(SORTED_CUTS, "the first of them, which never move; by side, and in order")                   \
    X(PIECES, "at most")                                                                           \
    X(SPANS, "span 0 is the whole of the first side")                                              \
    X(ZONES, "spans in which the params are bad, or no tail may end")                              \
    X(DEGREE, "of the terms")                                                                      \
    X(CELL, "coefficients of the polynomial that the global check tests")                          \
    X(INPUTS, "numbers that params decide")                                                        \
    X(TIES, "0 if doubles can be expected to order the cuts")                                      \
    X(CONDITIONS, "zones, and rows whose bounds may cross")                                        \
    X(GOAL, "1 unless the goal is a plain mean")                                                   \
    X(RISK, "1 for VaR and ES")                                                                    \
    X(CURVES, "kernels and tables together")                                                       \
    X(KERNELS, "integrals of exponentials and powers")                                             \
    X(MIXED, "the most kernels that one piece's dual function has")                                \
    X(TABLES, "integrals that have no closed form")                                                \
    X(TABLE_SPACE, "doubles for the tables whose start moves")                                     \
    X(FITS, "tables that the runtime fits")                                                        \
    X(SEARCHES, "for kinks that have no formula")                                                  \
    X(PROGRAM, "steps in the longest")                                                             \
    X(MONOMIALS, "the most that a test of the far tail compares")                                  \
    X(PARAMS, "from here on, the sizes bear only on the search")                                   \
    X(MANY_ROWS, "1 with more than 12")                                                            \
    X(LEADS, "0 if no param can change what happens at the two ends")                              \
    X(GROWTHS, "0 if no param can change the order of the leads")                                  \
    X(MOVING_ROWS, "whose bounds or terms params decide")                                          \
    X(UNSIZED_ROWS, "whose bounds may not tell their size")                                        \
    X(UNSIGNED_ROWS, "that may take both signs")                                                   \
    X(FORBIDDING_ZONES, "that a row closes by a bound of 0")                                       \
    X(DROPS, "0 if no row is ever dropped or set aside")                                           \
    X(CANCELS, "0 if the objective is one term, which cannot cancel")                              \
    X(ESCAPES, "0 if no mass needs to escape to an end")                                           \
    X(ORIENTED, "0 for one upper tail, unless VaR or ES is minimized")                             \
    X(STEPS, "for VaR: rows that are steps, besides the mass")                                     \
    X(BLENDS, "multiples of one row that were taken off another")

#define TG_NAME_SIZE(name, meaning) TG_SIZE_##name,
typedef enum { TG_SIZES(TG_NAME_SIZE) TG_SIZE_COUNT } tg_size;

enum { TG_HOSTED_ROOM = 53 }; /* coefficients of the longest polynomial */

#define TG_MODEL(in) ((in)->model)
#define TG_COUNT(in, name) (TG_MODEL(in)->size[TG_SIZE_##name])
#define TG_SIZE(in, name) TG_COUNT(in, name)
#define TG_HAS(name) 1
#define TG_ARRAY(part, type, name, count) type *name;
#define TG_ROOM(name) TG_HOSTED_ROOM
#define TG_SHARED

/* An emitted solver that lacks one of these parts of the certifier takes `without`. */
#define TG_OPTIONAL_PARTS(X) X(CONDITIONS) X(TIES) X(GOAL) X(CURVES)
#define TG_IF_CONDITIONS(with, without) (with)
#define TG_IF_TIES(with, without) (with)
#define TG_IF_GOAL(with, without) (with)
#define TG_IF_CURVES(with, without) (with)

#define TG_MAYBE_UNUSED __attribute__((unused))
#define TG_INLINE static inline TG_MAYBE_UNUSED
#define TG_HOT TG_INLINE
#define TG_SHORT TG_INLINE
#define TG_RARE
#define TG_FOR_POWERS for

/* What an emitted solver has as constants or as code. */
#define TG_MORE_MODEL                                                                              \
    TG_CURVE_MODEL                                                                                 \
    int size[TG_SIZE_COUNT];                                                                       \
    const struct tg_term *terms;                                                                   \
    int term_count;                                                                                \
    const void *guide;
#define TG_MORE_STATE                                                                              \
    TG_CURVE_STATE                                                                                 \
    const tg_model *model;                                                                         \
    void *host;

#endif
