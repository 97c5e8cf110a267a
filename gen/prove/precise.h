/* Solving again in high precision, from whatever start the doubles left. */
#ifndef PROVE_PRECISE_H
#define PROVE_PRECISE_H

#include "prove/proof.h"

/* Replaces the solution's status and answer, and fills `out`, only if the checker proves the new
 * answer, or at least its safe side, and that says more than `known`: the proof of the old one, or
 * NULL. */
bool precise_solve(solution *s, const proof *known, proof *out, bool with_certificate);

#endif
