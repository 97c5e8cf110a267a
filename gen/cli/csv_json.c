#include "cli/csv_json.h"

#include "base/digits.h"
#include "read/utf8.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

void csv_print_number(FILE *out, double value)
{
    if (!isfinite(value))
        return;
    char *text = digits_exact(value + 0.0);
    fputs(text, out);
    free(text);
}

void json_print_number(FILE *out, double value)
{
    if (isfinite(value))
        csv_print_number(out, value);
    else
        fputs("null", out);
}

/* A message may have been cut within a character, so what is not UTF-8 is left out. */
void json_print_text(FILE *out, const char *text)
{
    fputc('"', out);
    while (*text) {
        uint32_t character;
        size_t length = utf8_decode(text, UTF8_LONGEST, &character);
        if (length && character < ' ')
            fprintf(out, "\\u%04x", (unsigned)character);
        else if (length && (character == '"' || character == '\\'))
            fprintf(out, "\\%c", *text);
        else
            fwrite(text, 1, length, out);
        text += length ? length : 1;
    }
    fputc('"', out);
}

static bool is_plain_number(const char *text)
{
    if (text[strspn(text, "0123456789+-.eE")])
        return false;
    char *end;
    return isfinite(strtod(text, &end)) && !*end;
}

void csv_print_text(FILE *out, const char *text)
{
    if (is_plain_number(text) || strcmp(text + (*text == '-'), "inf") == 0) {
        fputs(text, out);
        return;
    }
    char first = text[strspn(text, " ")];
    fputs(first && strchr("=+-@\t\r\n", first) ? "\"'" : "\"", out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    fputc('"', out);
}
