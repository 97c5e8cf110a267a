/* All that a search may ask of the certifier. It can only read the instance, and cannot see the
 * ledger, so whatever it passes here, the bound in the ledger is safe. */
#ifndef TG_CERTIFIER_H
#define TG_CERTIFIER_H

#include "tg_instance.h"

#define TG_NO_BOUND_FROM 1e306 /* where an infinite param takes a bound away, it is past this */

typedef struct tg_ledger tg_ledger;

typedef enum { TG_HOLDS = 0, TG_UNDECIDED = 1, TG_VIOLATED = 3 } tg_verdict; /* | gives the worse */

typedef struct {
    int piece;
    double t; /* past its start */
} tg_point;

/* One call of the check. The first three are hints, which bear only on its time. */
typedef struct {
    const tg_point *splits; /* in order: where the dual function all but touches 0 */
    int split_count;
    double length;  /* a typical one */
    tg_point point; /* after a violation: where the dual function may be negative, */
    tg_wide value;  /* and how low it may be there */
    double mean;    /* after a success: B(y) */
} tg_probe;

/* What a search ends with. */
typedef struct {
    double reached;  /* by some tail; -inf if it found none, and inf if there is no limit to them */
    double rounding; /* a gap that rounding alone explains */
} tg_finding;

/* Lays the instance out at a cut of VaR or ES, in one reading of the cuts that are in doubt. Only
 * after TG_OPTIMAL can multipliers be submitted. */
TG_SHARED tg_status tg_place(tg_ledger *ledger, double cut, int reading);

/* B(y), rounded up. */
TG_SHARED double tg_dual_value(const tg_instance *in, const double *y);

/* Checks that sum of y[j] G_j is at least H everywhere, or else at least 0, and enters in the
 * ledger what follows from that. Returns TG_HOLDS if so. */
TG_SHARED tg_verdict tg_submit(tg_ledger *ledger, const double *y, int with_objective,
                               tg_probe *probe);

/* Places and submits with no hint, in every reading, and returns the best bound. */
TG_SHARED double tg_certify(tg_ledger *ledger, const double *y, double cut);

#endif
