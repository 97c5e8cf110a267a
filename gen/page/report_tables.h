/* The tables of a report. */
#ifndef PAGE_REPORT_TABLES_H
#define PAGE_REPORT_TABLES_H

#include "page/report.h"

/* The parts of the worst case, after a sentence on each part that is only a limit. */
void report_atoms(FILE *out, const solution *s);

void report_worth(FILE *out, const solution *s);

/* The bounds that an infeasible problem cannot meet together. False if the solve names none. */
bool report_conflict(FILE *out, const solution *s);

void report_calibration(FILE *out, const calibration *c);

#endif
