/* What a calibration found and what that is worth, for a person and as JSON. */
#ifndef CALIBRATE_SUMMARY_H
#define CALIBRATE_SUMMARY_H

#include "calibrate/calibrate.h"

#include <jansson.h>

/* The data, the quantiles, the intervals, the confidence statement and any fixed params. */
void calibration_print(FILE *out, const calibration *c);

/* "PATH:LINE:COLUMN: warning: ..." for that, and each doubtful interval; `path` is the problem's.
 */
void calibration_print_warnings(FILE *out, const calibration *c, const char *path);

/* The confidence statement of the paper's Theorem 1 with its assumptions, as one paragraph that
 * the caller frees. NULL if there is neither an interval nor a band. */
char *calibration_statement(const calibration *c);

/* Clauses that the caller frees: what the band's rows are, and the warning, or NULL, that they
 * speak against an assumption. */
char *calibration_describe_band(const calibration *c);
char *calibration_contradiction(const calibration *c);

json_t *calibration_json(const calibration *c); /* a new reference */

#endif
