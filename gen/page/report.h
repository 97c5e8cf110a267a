/* The page that `solve --report` writes. */
#ifndef PAGE_REPORT_H
#define PAGE_REPORT_H

#include "advise/plausible.h"
#include "calibrate/tail_fit.h"
#include "prove/proof.h"

typedef struct {
    double value; /* of the param */
    tg_status status;
    double bound;
} sweep_point;

/* All but the solution may be NULL. */
typedef struct {
    const solution *solution; /* with a sweep, at any params: the page says which */
    const proof *proof;
    const sample *sample;            /* as in the file, never negated */
    const plausible_case *plausible; /* to show in place of the solution's own worst case */
    pareto_fit fit;
    flaw_warnings flaws;
    double own_estimate;
    const calibration *calibration;
    const char *subject; /* of the title, in place of the problem's name */
    const char *advice;
    const char *sweep_param;
    const sweep_point *sweep;
    int sweep_count;
} report_input;

/* A self-contained page that holds PAGE_MARK. The caller frees it. */
char *report_page(const report_input *in);

#endif
