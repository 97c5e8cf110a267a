/* Proving a solve's answer. This searches for a witness, and then hands it to the same checker
 * that `verify` uses, so nothing here needs to be trusted. */
#ifndef PROVE_PROOF_H
#define PROVE_PROOF_H

#include "solve/solution.h"

#include <jansson.h>

typedef struct {
    bool proved; /* the status and, for a finite bound, its safe side */
    /* The true optimum lies in [lower, upper], rounded outward; NaN for a side not proved. */
    double lower, upper;
    bool has_other_side;           /* to prove at all; a relaxed problem has none */
    failure safe_side, other_side; /* where one is not proved: which step failed, and where */
    bool has_bad_atoms;            /* the solve's own miss a constraint */
    json_t *certificate;           /* NULL unless proved and asked for */
} proof;

/* Where doubles did not settle the solution, or their answer cannot be proved on both sides, this
 * solves again in high precision, and may replace the solution's status and answer. What stays
 * inexact is never `proved`, since that status is no claim, but its safe side may be. */
void proof_init(proof *out, solution *s, bool with_certificate);
void proof_clear(proof *out);

bool proof_is_whole(const proof *p, tg_status status); /* proved, and a bound on both sides */

/* For a solve without a proof: goes on in high precision only where doubles did not settle it. */
void solution_finish(solution *s);

/* Proves an answer from anywhere as it stands, with a constant in `values` for every param. */
void proof_of_answer(proof *out, const problem *p, const expr *const *values, tg_status status,
                     const solver_answer *answer, bool with_certificate);

typedef enum { RESULT_PROVED, RESULT_REFUTED, RESULT_UNDECIDED, RESULT_MALFORMED } result_verdict;

/* Judges the JSON that an emitted solver printed for this problem. `report` gets a line or two for
 * a person; if the result is malformed or the problem bad at its params, `f` says why. A failure
 * with a place lies in the JSON if that is not valid, else in the problem's text. */
result_verdict prove_result(const problem *p, const char *bytes, size_t length, FILE *report,
                            failure *f);

#endif
