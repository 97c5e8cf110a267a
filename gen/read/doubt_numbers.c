/* One number that the language reads as several, or as another. */
#include "read/parser.h"

#include "read/decimal.h"

#include <string.h>

static const char DIGITS[] = "0123456789";

enum { GROUP = 3, LONGEST_NUMERAL = 40 };

/* A number as it would be with its commas taken for a decimal mark or for separators. */
typedef struct {
    int length;       /* as written; 0 if the commas can be neither */
    bool zero_padded; /* digits after a comma start with 0, as no number of its own does */
    bool is_decimal;  /* the comma can only be a decimal mark */
    char advice[2 * LONGEST_NUMERAL + 8];
} comma_numeral;

static char *copy_numeral(char *out, const char *text, int length, char dropped)
{
    for (int i = 0; i < length; i++)
        if (text[i] != dropped)
            *out++ = (char)(text[i] == ',' ? '.' : text[i]);
    *out = 0;
    return out;
}

static bool leads_thousands(const char *text)
{
    size_t digits = strspn(text, DIGITS);
    return digits > 0 && digits <= GROUP && *text != '0';
}

/* Digits after a comma: three, or two if more follow, as in the Indian 1,00,000. */
static int group_length(const char *c)
{
    int digits = *c == ',' ? (int)strspn(c + 1, DIGITS) : 0;
    bool more = digits == 2 && c[3] == ',' && strspn(c + 4, DIGITS) == GROUP;
    return digits == GROUP || more ? digits + 1 : 0;
}

static comma_numeral read_comma_numeral(token first)
{
    comma_numeral n = {0};
    const char *text = first.spelling, *comma = text + first.length;
    int whole = (int)strspn(text, DIGITS), end = first.length;
    int after = *comma == ',' ? (int)strspn(comma + 1, DIGITS) : 0;
    bool is_whole = whole == first.length;
    bool has_thousands_point = leads_thousands(text) && text[whole] == '.' &&
                               strspn(text + whole + 1, DIGITS) == GROUP &&
                               first.length == whole + 1 + GROUP;
    if (!after || end + after >= LONGEST_NUMERAL || !(is_whole || has_thousands_point))
        return n;
    n.zero_padded = comma[1] == '0' && after > 1;
    int groups = 0;
    while (is_whole && leads_thousands(text) && group_length(text + end) &&
           end + GROUP < LONGEST_NUMERAL) {
        n.zero_padded |= text[end + 1] == '0';
        end += group_length(text + end);
        groups++;
    }
    if (groups) {
        char *rest = copy_numeral(n.advice, text, n.length = end, ',');
        if (groups == 1 && strncmp(comma, ",000", GROUP + 1) != 0 && text[end] != '.')
            copy_numeral(stpcpy(rest, " or "), text, end, 0);
    } else if (comma[after + 1] != '.') {
        n.is_decimal = true;
        copy_numeral(n.advice, text, n.length = end + 1 + after, '.');
    }
    return n;
}

bool refuse_comma_in_number(parser *p, token first)
{
    comma_numeral n = read_comma_numeral(first);
    place at = {first.at.line, first.at.column + first.length};
    if (n.is_decimal)
        REFUSE(p, at, "a decimal comma is not allowed; write %s", n.advice);
    else if (n.length)
        REFUSE(p, at, "a number cannot hold a comma, as %.*s does; write %s", n.length,
               first.spelling, n.advice);
    return n.length > 0;
}

void doubt_comma(parser *p, token before, size_t *covered)
{
    if (before.kind != TOKEN_NUMBER || before.span.start < *covered)
        return;
    comma_numeral n = read_comma_numeral(before);
    if (!n.length)
        return;
    *covered = before.span.start + (size_t)n.length;
    DOUBT(p, ((place){before.at.line, before.at.column + before.length}),
          "%.*s is read as separate arguments; write %s for one number, or else put a space after "
          "the comma",
          n.length, before.spelling, n.advice);
}

static void doubt_padding(parser *p, const token *t)
{
    if (t[1].kind != TOKEN_COMMA || t[2].kind != TOKEN_NUMBER)
        return;
    comma_numeral n = read_comma_numeral(*t);
    if (n.length && n.zero_padded)
        refuse_comma_in_number(p, *t);
    else if (!strncmp(t[2].spelling, "000", GROUP) && strspn(t[2].spelling, DIGITS) == GROUP)
        REFUSE(p, t[1].at, "a number cannot hold a comma, and 000 is no number of its own");
}

static void doubt_thousands_point(parser *p, token t)
{
    int whole = t.length - 1 - GROUP;
    if (leads_thousands(t.spelling) && (int)strspn(t.spelling, DIGITS) == whole &&
        !strncmp(t.spelling + whole, ".000", GROUP + 1))
        DOUBT(p, t.at, "%.*s is read as %.*s, with a decimal point; write %.*s, or %.*s000",
              SPELLED(t), whole, t.spelling, whole, t.spelling, whole, t.spelling);
}

static bool is_written(const parser *p, token t, const char *sign)
{
    return !strncmp(p->lexer.text + t.span.start, sign, strlen(sign));
}

static void doubt_product(parser *p, const token *t)
{
    if (t[1].kind != TOKEN_TIMES || is_written(p, t[1], "*") || t[2].kind != TOKEN_NUMBER ||
        token_is_power(t[3]))
        return;
    bool is_dot = is_written(p, t[1], "\u00B7") || is_written(p, t[1], "\u22C5");
    bool is_tight = tokens_touch(t[0], t[1]) && tokens_touch(t[1], t[2]);
    if (is_dot && token_is_whole(*t) && !memchr(t[2].spelling, '.', (size_t)t[2].length) &&
        (is_tight || *t[0].spelling == '0' || *t[2].spelling == '0'))
        DOUBT(p, t[1].at,
              "the raised dot is read as a product; write %.*s.%.*s for a decimal, or else "
              "%.*s*%.*s",
              SPELLED(t[0]), SPELLED(t[2]), SPELLED(t[0]), SPELLED(t[2]));
    else if (token_is_whole(t[2]) && t[2].length == 3 && !strncmp(t[2].spelling, "10", 2) &&
             t[2].spelling[2] > '1')
        DOUBT(p, t[2].at,
              "%.*s is read as it stands; write 10^%c if an exponent lost its place, or else use *",
              SPELLED(t[2]), t[2].spelling[2]);
}

static bool is_less(parser *p, token a, token b)
{
    const expr *left = decimal_value(p->pool, a), *right = decimal_value(p->pool, b);
    return fmpq_cmp(left->number, right->number) < 0;
}

/* A dash between two numbers may mark a range, or an exponent that was pasted flat. */
static void doubt_dash(parser *p, const token *t)
{
    if (t[1].kind != TOKEN_MINUS || t[2].kind != TOKEN_NUMBER)
        return;
    bool starts =
        t[-1].kind == TOKEN_END || t[-1].kind == TOKEN_COLON || token_is_comparison(t[-1]);
    bool ends = !token_is_arithmetic(t[3]);
    bool is_scaled = t[-1].kind == TOKEN_TIMES && t[-2].kind == TOKEN_NUMBER;
    if (starts && ends && is_less(p, t[0], t[2]))
        DOUBT(p, t[1].at,
              "%.*s-%.*s is read as a difference, not a range; write %.*s <= Q <= %.*s to bound Q, "
              "or else the number itself",
              SPELLED(t[0]), SPELLED(t[2]), SPELLED(t[0]), SPELLED(t[2]));
    else if ((is_scaled || (starts && ends)) && token_small_whole(*t) == 10 &&
             token_is_whole(t[2]) && tokens_touch(t[0], t[1]) && tokens_touch(t[1], t[2]))
        DOUBT(p, t[1].at,
              "10-%.*s is read as a subtraction; write 10^-%.*s for a power, or else 10 - %.*s",
              SPELLED(t[2]), SPELLED(t[2]), SPELLED(t[2]));
}

void doubt_number(parser *p, const token *t)
{
    doubt_padding(p, t);
    doubt_thousands_point(p, *t);
    doubt_product(p, t);
    doubt_dash(p, t);
}
