/* How every command reads its data. */
#ifndef CLI_OBSERVATIONS_H
#define CLI_OBSERVATIONS_H

#include "calibrate/sample.h"

/* Prints its own errors, and warnings. Clear the sample whatever the outcome. */
bool observations_read(sample *s, const char *path, sample_options options);

/* Says so if the lower tail may be the one meant, and how to ask for it. */
void observations_note_sign(const sample *s, const char *path, const char *remedy);

#endif
