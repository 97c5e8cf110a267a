#include "table/numeral.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = NUMERAL_SIZE - 16, EXPONENT_DIGITS = 4 };

static const char *const spaces[] = {" ", "\t", "\n", "\u00A0", "\u202F", "\u2009", "\uFEFF", NULL};
static const char *const separators[] = {" ", "'", "\u2019", "\u00A0", "\u202F", "\u2009", NULL};
static const char *const minuses[] = {"-", "\u2212", "\u2013", NULL};
static const char *const currencies[] = {"$", "\u20AC", "\u00A3", "\u00A5", "\u20B9", NULL};
static const char *const percent[] = {"%", NULL};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Steps over one of the words and returns it, or NULL. */
static const char *take(const char **c, const char *const *words)
{
    for (; *words; words++) {
        if (**c == **words && strncmp(*c, *words, strlen(*words)) == 0) {
            *c += strlen(*words);
            return *words;
        }
    }
    return NULL;
}

static const char *take_unit(const char **c, const char *const *units)
{
    const char *after = *c;
    take(&after, spaces);
    const char *unit = take(&after, units);
    if (unit) {
        take(&after, spaces);
        *c = after;
    }
    return unit;
}

static bool take_sign(const char **c)
{
    if (**c != '+')
        return take(c, minuses) != NULL;
    ++*c;
    return false;
}

static int copy_digits(const char **c, char **out)
{
    int count = 0;
    for (; is_digit(**c); count++)
        *(*out)++ = *(*c)++;
    return count;
}

/* Groups have three digits, or two before the last as in India's 12,34,567. */
static bool copy_whole_part(const char **c, char **out, char other_mark)
{
    bool may_group = **c != '0';
    int digits = copy_digits(c, out);
    if (digits == 0 || digits > 3 || !may_group)
        return true;
    const char other[] = {other_mark, 0};
    const char *const others[] = {other, NULL};
    const char *first = NULL;
    for (;;) {
        const char *after = *c;
        const char *separator = take(&after, others);
        separator = separator ? separator : take(&after, separators);
        if (!separator || !is_digit(*after))
            return !first || digits == 3;
        if (first && separator != first)
            return false;
        first = separator;
        *c = after;
        digits = copy_digits(c, out);
        if (digits != 3 && !(digits == 2 && *separator == ','))
            return false;
    }
}

static bool take_exponent(const char **c, int *exponent)
{
    if (**c != 'e' && **c != 'E')
        return true;
    ++*c;
    int sign = take_sign(c) ? -1 : 1;
    int digits = 0;
    for (; is_digit(**c) && digits < EXPONENT_DIGITS; digits++)
        *exponent = 10 * *exponent + sign * (*(*c)++ - '0');
    return digits > 0;
}

static bool copy_magnitude(const char **c, char **out, decimal_mark mark)
{
    char point = mark == DECIMAL_COMMA ? ',' : '.';
    if (!is_digit(**c)) {
        if (**c != point || !is_digit((*c)[1]))
            return false;
        *(*out)++ = '0';
    }
    if (!copy_whole_part(c, out, point == ',' ? '.' : ','))
        return false;
    if (**c == point && is_digit(*++*c)) {
        *(*out)++ = '.';
        copy_digits(c, out);
    }
    return true;
}

bool numeral_read(const char *text, decimal_mark mark, numeral *out)
{
    if (strnlen(text, LONGEST) == LONGEST)
        return false;
    const char *c = text;
    out->unit = take_unit(&c, currencies);
    bool bracketed = *c == '(';
    c += bracketed;
    const char *unsigned_start = c;
    bool negative = bracketed || take_sign(&c);
    /* Accounting programs put the minus last. */
    bool trailing = !negative && c == unsigned_start && *c && c[strlen(c) - 1] == '-';
    out->unit = out->unit ? out->unit : take_unit(&c, currencies);
    char *end = out->plain;
    if (negative || trailing)
        *end++ = '-';
    int exponent = 0;
    if (!copy_magnitude(&c, &end, mark) || !take_exponent(&c, &exponent))
        return false;
    out->unit = out->unit ? out->unit : take_unit(&c, currencies);
    if (!out->unit && (out->unit = take_unit(&c, percent)) != NULL)
        exponent -= 2;
    if (bracketed && *c++ != ')')
        return false;
    *end = 0;
    if (exponent)
        snprintf(end, NUMERAL_SIZE - (size_t)(end - out->plain), "e%d", exponent);
    return strcmp(c, trailing ? "-" : "") == 0;
}

numeral_form numeral_classify(const char *text)
{
    numeral point;
    numeral comma;
    bool by_point = numeral_read(text, DECIMAL_POINT, &point);
    bool by_comma = numeral_read(text, DECIMAL_COMMA, &comma);
    if (by_point && by_comma) {
        if (strcmp(point.plain, comma.plain) == 0)
            return FORM_EITHER;
        /* Nobody groups thousands before an exponent. */
        if (strpbrk(text, "eE"))
            return strchr(text, '.') ? FORM_POINT : FORM_COMMA;
        return FORM_AMBIGUOUS;
    }
    return by_point ? FORM_POINT : by_comma ? FORM_COMMA : FORM_NONE;
}

bool numeral_is_number(const char *text)
{
    numeral unused;
    return numeral_read(text, DECIMAL_POINT, &unused) || numeral_read(text, DECIMAL_COMMA, &unused);
}

bool numeral_is_missing(const char *text)
{
    static const char *const words[] = {"NA",  "N/A",  "#N/A", "#NA",     "n.a.",   "<NA>",
                                        "NaN", "null", "none", "missing", "\\N",    "-",
                                        "--",  ".",    "?",    "\u2013",  "\u2014", NULL};
    for (const char *const *word = words; *word; word++)
        if (strcasecmp(text, *word) == 0)
            return true;
    return false;
}

char *numeral_trim(char *text)
{
    const char *c = text;
    while (take(&c, spaces))
        continue;
    char *start = text + (c - text);
    const char *end = c;
    while (*c)
        if ((*c > ' ' && *c < 0x7F) || !take(&c, spaces))
            end = ++c;
    text[end - text] = 0;
    return start;
}
