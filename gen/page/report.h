/* The page that `solve --report` writes. */
#ifndef PAGE_REPORT_H
#define PAGE_REPORT_H

#include "calibrate/calibrate.h"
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
    const sample *sample;
    const calibration *calibration;
    const char *sweep_param;
    const sweep_point *sweep;
    int sweep_count;
} report_input;

/* A self-contained page that holds PAGE_MARK. The caller frees it. */
char *report_page(const report_input *in);

#endif
