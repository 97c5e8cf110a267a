/* The lines that a batch prints: CSV under a header, or one JSON object each. */
#ifndef CLI_RESULT_LINES_H
#define CLI_RESULT_LINES_H

#include "batch/row_source.h"
#include "cli/result.h"

typedef struct {
    const row_source *source;
    bool json, with_proofs;
} result_lines;

void result_lines_print_header(FILE *out, result_lines l);
void result_lines_print_result(FILE *out, result_lines l, const batch_row *given, const result *r);
void result_lines_print_fault(FILE *out, result_lines l, const batch_row *given,
                              const char *message);

#endif
