/* The lines that a batch prints: CSV under a header, or one JSON object each. */
#ifndef CLI_RESULT_LINES_H
#define CLI_RESULT_LINES_H

#include "batch/row_source.h"
#include "cli/result.h"

typedef struct {
    const row_source *source;
    bool json, with_proofs;
} listing;

void listing_print_header(FILE *out, listing l);
void listing_print_result(FILE *out, listing l, const batch_row *given, const result *r);
void listing_print_fault(FILE *out, listing l, const batch_row *given, const char *message);

#endif
