/* Numbers as spreadsheets and people write them. */
#ifndef TABLE_NUMERAL_H
#define TABLE_NUMERAL_H

#include <stdbool.h>

typedef enum { DECIMAL_UNKNOWN, DECIMAL_POINT, DECIMAL_COMMA } decimal_mark;

enum { NUMERAL_SIZE = 128 };

typedef struct {
    char plain[NUMERAL_SIZE]; /* exact, as in "-1234.5" or "1.5e-3" */
    const char *unit;         /* the currency sign or "%" that stood beside it, or NULL */
} numeral;

/* Reads all of `text` with this decimal mark. The other mark, spaces and apostrophes may separate
 * thousands. (5) and 5- are -5, and 5% is 5e-2. */
bool numeral_read(const char *text, decimal_mark mark, numeral *out);

typedef enum {
    FORM_NONE,     /* no number */
    FORM_EITHER,   /* the same with both marks: 12 */
    FORM_POINT,    /* a number only with a decimal point: 1.5 */
    FORM_COMMA,    /* only with a decimal comma: 1,5 */
    FORM_AMBIGUOUS /* two different numbers: 1,234 */
} numeral_form;

numeral_form numeral_classify(const char *text);
bool numeral_is_number(const char *text); /* with either mark */

/* Whether the text is a usual word for a missing value, such as NA or #N/A. */
bool numeral_is_missing(const char *text);

/* Cuts off spaces of any kind at both ends, in place. */
char *numeral_trim(char *text);

#endif
