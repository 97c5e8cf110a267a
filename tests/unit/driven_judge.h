/* Holds an emitted solver's answers against what the prover establishes at the same params. */
#ifndef TESTS_DRIVEN_JUDGE_H
#define TESTS_DRIVEN_JUDGE_H

#include "driven_params.h"
#include "prove/proof.h"

/* Like the solution in it, it may not move. */
typedef struct {
    const problem *problem;
    expr_pool pool;
    const expr *values[MOST_DRIVEN_PARAMS];
    solution solution;
    failure refusal;
    bool is_edge, is_undefined;
    bool gave_up;
    bool is_infeasible, is_unbounded; /* proved to be */
    /* Of the objective times its sense: a feasible tail has `reached`, and none passes `ceiling`.
     * NaN where not proved. */
    double reached, ceiling;
} truth;

void truth_init(truth *t, const lowered *emitted, const param_draw *draw);
void truth_clear(truth *t);

typedef enum {
    ANSWER_PROVED,    /* its status, or the safe side of its bound */
    ANSWER_UNDECIDED, /* no proof bears it out, and none contradicts it */
    ANSWER_VACUOUS,   /* "optimal" at an edge that is proved infeasible, where any bound is safe */
    ANSWER_EMPTY,     /* a refusal, or no finite bound: it claims nothing */
    ANSWER_WRONG
} answer_verdict;

/* `why` explains a wrong answer. Of the answer's arrays only the dual vector is read. */
answer_verdict truth_judge(const truth *t, tg_status status, const solver_answer *answer,
                           failure *why);

#endif
