#include "table/wording.h"

#include "table/numeral.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool is_error_code(const char *text)
{
    const char *word = text + (*text == '-' || *text == '+');
    return strcasecmp(word, "inf") == 0 || strcasecmp(word, "infinity") == 0 ||
           strcmp(word, "\u221E") == 0 ||
           (*text == '#' && strchr("!?#", text[strlen(text) - 1]) && text[1]);
}

static bool starts_with_wide_digit(const char *text)
{
    return strncmp(text, "\uFF10", 3) >= 0 && strncmp(text, "\uFF19", 3) <= 0;
}

bool wording_is_value(const char *text)
{
    if (is_error_code(text) || starts_with_wide_digit(text))
        return true;
    if (!isdigit((unsigned char)text[*text && strchr("+-<>~.", *text)]))
        return false;
    for (; *text; text++)
        if (isalpha((unsigned char)text[0]) && isalpha((unsigned char)text[1]))
            return false;
    return true;
}

/* The list has a bar after each entry. */
static bool is_listed(const char *list, const char *word, size_t length)
{
    for (; *list; list = strchr(list, '|') + 1)
        if (strcspn(list, "|") == length && strncasecmp(list, word, length) == 0)
            return true;
    return false;
}

static size_t count_letters(const char *text)
{
    size_t length = 0;
    while (isalpha((unsigned char)text[length]))
        length++;
    return length;
}

static bool is_unit_word(const char *word, size_t length)
{
    static const char units[] =
        "m|mm|cm|km|ft|in|mi|nmi|meter|meters|metre|metres|feet|inch|inches|miles|ha|l|ml|cfs|cms|"
        "cumecs|cubic|square|kt|kts|knots|mph|kph|g|mg|ug|kg|t|lb|lbs|tons|tonnes|ppm|ppb|pa|hpa|"
        "kpa|mpa|mb|mbar|bar|psi|n|kn|j|w|kw|mw|gw|kwh|mwh|gwh|v|kv|hz|db|c|f|k|deg|degc|degf|degt|"
        "degree|degrees|celsius|fahrenheit|kelvin|north|east|s|ms|us|ns|sec|second|seconds|min|mn|"
        "minutes|h|hr|hours|d|dy|day|days|mo|yr|years|utc|gmt|lst|y|yy|yyyy|dd|hh|ss|yyyymmdd|"
        "hhmm|usd|eur|gbp|jpy|chf|cad|aud|cny|inr|dkk|sek|nok|kr|dollars|euro|euros|pounds|"
        "thousand|thousands|million|millions|billion|billions|mio|mln|bn|percent|pct|per|of|unit|"
        "units|bytes|kb|gb|string|text|int|integer|float|double|numeric|";
    return is_listed(units, word, length);
}

static bool is_bracketed(const char *text)
{
    static const char opening[] = "([<", closing[] = ")]>";
    const char *bracket = *text ? strchr(opening, *text) : NULL;
    return bracket && text[strlen(text) - 1] == closing[bracket - opening] &&
           !isdigit((unsigned char)text[1]);
}

/* A digit may be an exponent, as in m3 and s-1, or a scale, as in $000 and 10^6. */
static bool fits_unit(const char *text, const char *digits, size_t length)
{
    if (is_listed("000|1000|", digits, length) || strncmp(digits, "10^", 3) == 0)
        return true;
    return length == 1 && digits > text && (count_letters(digits - 1) || strchr("^-", digits[-1]));
}

bool wording_is_unit(const char *text)
{
    if (is_error_code(text) || numeral_is_missing(text) || numeral_is_number(text))
        return false;
    bool named = false;
    for (const char *c = text; *c;) {
        size_t letters = count_letters(c), digits = strspn(c, "0123456789");
        if ((letters && !is_unit_word(c, letters)) || (digits && !fits_unit(text, c, digits)))
            return is_bracketed(text);
        named = named || letters || *c == '%' || *c == '$' || (unsigned char)*c == 0xC2 ||
                strncmp(c, "\u20AC", 3) == 0; /* 0xC2 starts the pound, yen, degree and micro */
        c += letters + digits + (letters + digits == 0);
    }
    return named;
}

bool wording_is_rule(const char *text)
{
    return !text[strspn(text, "-=_+: ")] &&
           (strstr(text, "---") || strstr(text, "===") || strstr(text, "___"));
}

static bool has_word(const char *list, const char *text)
{
    for (const char *c = text; *c; c += count_letters(c) + !count_letters(c))
        if (is_listed(list, c, count_letters(c)))
            return true;
    return false;
}

#define SUMS "total|totals|subtotal|sum|summe|gesamt|gesamtsumme|insgesamt|totale|totaal|suma|"

bool wording_mentions_sum(const char *text)
{
    return has_word(SUMS, text);
}

bool wording_is_sum(const char *text)
{
    return is_listed(SUMS "grand total|sub-total|", text, strcspn(text, ":"));
}

bool wording_is_summary(const char *text)
{
    return wording_is_sum(text) || is_listed("average|mean|median|", text, strcspn(text, ":"));
}

bool wording_mentions_statistic(const char *text)
{
    return has_word(SUMS "average|avg|mean|median|count|min|minimum|max|maximum|sd|std|stdev|"
                         "deviation|variance|",
                    text);
}

bool wording_mentions_end(const char *text)
{
    return has_word("rows|records|observations|page|end|eof|", text);
}

bool wording_is_credit(const char *text)
{
    static const char labels[] = "source|sources|data source|note|notes|footnotes|citation|credit|"
                                 "license|licence|quelle|fuente|fonte|bron|";
    size_t length = strcspn(text, ":");
    return (text[length] && is_listed(labels, text, length)) ||
           strncasecmp(text, "copyright", 9) == 0 || strncmp(text, "\u00A9", 2) == 0;
}

int wording_comment_mark(const char *text)
{
    if (strncmp(text, "//", 2) == 0)
        return 2;
    if (*text == '%')
        return !isdigit((unsigned char)text[1]);
    if (*text != '#' || numeral_is_missing(text))
        return 0;
    /* A spreadsheet shows ##### for a number that is too wide, so that is no comment. */
    return !is_error_code(text) || strchr(text, ' ');
}

/* The next character that counts in a name, with the capitals of ASCII and Latin-1 lowered. */
static int next_letter(const unsigned char **c)
{
    while (**c && (isspace(**c) || **c == '_' || (**c == 0xC2 && (*c)[1] == 0xA0)))
        *c += **c == 0xC2 ? 2 : 1;
    if (**c == 0xC3 && (*c)[1]) {
        *c += 2;
        return 0x100 | (*c)[-1] | 0x20;
    }
    return **c ? tolower(*(*c)++) : 0;
}

bool wording_same_name(const char *a, const char *b)
{
    const unsigned char *left = (const unsigned char *)a + (*a == '#' && a[1]);
    const unsigned char *right = (const unsigned char *)b + (*b == '#' && b[1]);
    for (;;) {
        int letter = next_letter(&left);
        if (letter != next_letter(&right))
            return false;
        if (!letter)
            return true;
    }
}
