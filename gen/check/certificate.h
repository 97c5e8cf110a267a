/* Certificates: docs/proofs.md gives the format and the argument. */
#ifndef CHECK_CERTIFICATE_H
#define CHECK_CERTIFICATE_H

#include "base/failure.h"

#include <stddef.h>

/* The second format is for the problems with two sides, and only for those. */
enum { CERTIFICATE_FORMAT = 1, TWO_SIDED_FORMAT = 2, LIMIT_CERTIFICATE_BYTES = 32 << 20 };

/* In the first lines of every certificate, for output_write. */
#define CERTIFICATE_MARK "\"tailgen certificate\""

typedef enum { CERTIFICATE_HOLDS, CERTIFICATE_FAILS, CERTIFICATE_MALFORMED } certificate_verdict;

/* Proves the claim again from the problem's text. If it holds, `report` gets what was proved;
 * otherwise `f` says why not, with a place only for an error in the JSON itself. */
certificate_verdict certificate_verify(const char *bytes, size_t length, FILE *report, failure *f);

#endif
