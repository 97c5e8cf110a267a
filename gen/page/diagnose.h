/* The page of `tailgen diagnose`. */
#ifndef PAGE_DIAGNOSE_H
#define PAGE_DIAGNOSE_H

#include "calibrate/sample.h"

#include <stdint.h>

/* Returns the HTML, which the caller frees and writes with PAGE_MARK. It works for every sample.
 * `path` and `options` are those that the sample was read with, for the command that it shows. */
char *diagnose_page(const sample *s, const char *path, sample_options options, uint64_t seed);

#endif
