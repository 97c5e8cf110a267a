/* The back end of `tailgen gen`. */
#ifndef EMIT_EMIT_H
#define EMIT_EMIT_H

#include "solve/solution.h"

/* Writes the sources of a solver into `directory`, creating it if need be. It replaces only what
 * it wrote for a solver of the same name, and after a failure the folder is as it was. A NAME.py
 * or NAME.R of the user's own is no failure, and gets a line in `notes`. */
bool emit_solver(const family *m, const char *directory, FILE *notes, failure *f);

#endif
