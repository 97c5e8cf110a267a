/* Numbers and users' text as JSON values and CSV cells. Doubles survive the round trip. */
#ifndef CLI_CSV_JSON_H
#define CLI_CSV_JSON_H

#include <stdio.h>

void literal_json_number(FILE *out, double value); /* null unless finite */
void literal_json_text(FILE *out, const char *text);

void literal_csv_number(FILE *out, double value); /* empty unless finite */

/* Text that a spreadsheet would run as a formula gets an apostrophe in front. */
void literal_csv_text(FILE *out, const char *text);

#endif
