/* One answer with all that is known about it, and the ways to print it. */
#ifndef CLI_RESULT_H
#define CLI_RESULT_H

#include "cli/conflict.h"
#include "cli/input.h"
#include "prove/proof.h"

typedef struct {
    bool is_sought;
    double value; /* NaN if it has none */
} sample_estimate;

typedef struct {
    const reduction *reduction;
    const reduction *concrete; /* for cli/threshold_note.h */
    const solver *solver;
    const expr *const *values;      /* of every param */
    const proof *proof;             /* NULL if none was sought */
    const calibration *calibration; /* NULL without data */
    conflict conflict;              /* empty unless it was sought */
    sample_estimate own;
    char *advice; /* why the bound is infinite or far past the data, or NULL */
} result;

result result_of(const solution *s);

/* Adds the sample's own estimate, and the advice, which the caller frees. */
void result_assess(result *r, const reduction *concrete, const input *in);

double result_bound(const result *r);        /* NaN if there is none */
double result_gap(const result *r);          /* likewise */
double result_proved_bound(const result *r); /* the safe side of the enclosure, or NaN */

/* Why the safe side, or else the other, is not proved. NULL if nothing is amiss. */
const failure *result_proof_failure(const result *r);

/* For a person: the answer, and then what binds and the worst case. They need a result_of a
 * solution. */
void result_print(FILE *out, const result *r);
void result_print_details(FILE *out, const result *r);

/* The members of a JSON object, without its braces. */
void result_print_members(FILE *out, const result *r);

#endif
