/* Numbers and users' text as JSON values and CSV cells. Doubles survive the round trip. */
#ifndef CLI_CSV_JSON_H
#define CLI_CSV_JSON_H

#include <stdio.h>

void json_print_number(FILE *out, double value); /* null unless finite */
void json_print_text(FILE *out, const char *text);

void csv_print_number(FILE *out, double value); /* empty unless finite */

/* Text that a spreadsheet would run as a formula gets an apostrophe in front. */
void csv_print_text(FILE *out, const char *text);

#endif
