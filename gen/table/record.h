/* One row of delimited text, split into trimmed cells by libcsv. */
#ifndef TABLE_RECORD_H
#define TABLE_RECORD_H

#include <csv.h>
#include <stdbool.h>
#include <stddef.h>

/* Fuzzing uses short rows, to run faster and to reach the ends of the buffers. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define RECORD_KIB 2
#else
#define RECORD_KIB 128
#endif

enum {
    RECORD_BYTES = RECORD_KIB << 10, /* the longest row */
    NO_DELIMITER = 0x1F,             /* splits nothing that people write */
    ANY_BLANKS = ' ',                /* each run of spaces and tabs */
    WIDE_BLANKS = 0x1E               /* the same, but for a single space */
};

typedef enum { RECORD_SOUND, RECORD_OPEN_QUOTE, RECORD_TOO_LONG } record_fault;

typedef enum {
    LOOKS_PLAIN,
    LOOKS_TAGGED, /* "#12" starts a comment or a label */
    LOOKS_REMARK  /* "# gauge moved", or a rule of dashes */
} record_look;

typedef struct {
    struct csv_parser parser;
    char *text;
    size_t text_length;
    char *squeezed; /* a line with one byte for each run of blanks */
    char **cells;   /* in UTF-8 */
    char **saved;   /* with the file's own bytes */
    int count;
    int used;  /* the count without empty cells at the end; 0 for an empty row */
    int lines; /* the line ends passed */
    record_fault fault;
    record_look look;
    bool complete;
} record;

void record_init(record *r);
void record_clear(record *r);

/* Splits the row that `bytes` starts with, and returns its length. Give more than RECORD_BYTES, or
 * else the rest of the file. A faulty row has no cells and is one line long, so that a stray quote
 * does not swallow the rows after it. */
size_t record_split(record *r, const char *bytes, size_t length, char delimiter);

bool record_is_blank(char delimiter);

const char *record_cell(const record *r, int column); /* "" past the end */

#endif
