#include "read/lexer.h"

#include "base/memory.h"
#include "read/utf8.h"

#include <string.h>
#include <strings.h>

/* A sign comes before any that is its prefix. */
static const struct {
    const char *written;
    token_kind kind;
    const char *spelling;
} signs[] = {
    {"(", TOKEN_OPEN, "("},         {")", TOKEN_CLOSE, ")"},        {"+", TOKEN_PLUS, "+"},
    {"-", TOKEN_MINUS, "-"},        {"**", TOKEN_POWER, "^"},       {"*", TOKEN_TIMES, "*"},
    {"/", TOKEN_DIVIDE, "/"},       {"^", TOKEN_POWER, "^"},        {"[", TOKEN_OPEN_SQUARE, "["},
    {"]", TOKEN_CLOSE_SQUARE, "]"}, {",", TOKEN_COMMA, ","},        {":", TOKEN_COLON, ":"},
    {"<=", TOKEN_AT_MOST, "<="},    {"<", TOKEN_LESS, "<"},         {">=", TOKEN_AT_LEAST, ">="},
    {">", TOKEN_GREATER, ">"},      {"==", TOKEN_EQUAL, "="},       {"=", TOKEN_EQUAL, "="},
    {"'", TOKEN_PRIMES, "'"},       {"\"", TOKEN_PRIMES, "''"},     {"′", TOKEN_PRIMES, "'"},
    {"″", TOKEN_PRIMES, "''"},      {"‴", TOKEN_PRIMES, "'''"},     {"’", TOKEN_PRIMES, "'"},
    {"‘", TOKEN_PRIMES, "'"},       {"´", TOKEN_PRIMES, "'"},       {"”", TOKEN_PRIMES, "''"},
    {"≤", TOKEN_AT_MOST, "<="},     {"⩽", TOKEN_AT_MOST, "<="},     {"≦", TOKEN_AT_MOST, "<="},
    {"≥", TOKEN_AT_LEAST, ">="},    {"⩾", TOKEN_AT_LEAST, ">="},    {"≧", TOKEN_AT_LEAST, ">="},
    {"\u2212", TOKEN_MINUS, "-"},   {"\u2010", TOKEN_MINUS, "-"},   {"\u2011", TOKEN_MINUS, "-"},
    {"\u2013", TOKEN_MINUS, "-"},   {"×", TOKEN_TIMES, "*"},        {"\u00B7", TOKEN_TIMES, "*"},
    {"\u22C5", TOKEN_TIMES, "*"},   {"\u2217", TOKEN_TIMES, "*"},   {"÷", TOKEN_DIVIDE, "/"},
    {"²", TOKEN_SUPERSCRIPT, "^2"}, {"³", TOKEN_SUPERSCRIPT, "^3"}, {"π", TOKEN_NAME, "pi"},
    {"∞", TOKEN_NAME, "inf"},       {"|", TOKEN_BAR, "|"},          {"\u2223", TOKEN_BAR, "|"},
};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

/* With the no-break, typographic and zero-width spaces that come with pasted text. */
static bool is_blank(uint32_t c)
{
    return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == '\r' || c == 0xA0 || c == 0xAD ||
           (c >= 0x2000 && c <= 0x200F) || c == 0x202F || c == 0x205F || c == 0x2060 ||
           c == 0x3000 || c == 0xFEFF;
}

static void step(lexer *l, size_t bytes)
{
    for (; bytes > 0; bytes--)
        l->at.column += (l->text[l->offset++] & 0xC0) != 0x80;
}

static void skip_blanks(lexer *l)
{
    uint32_t c;
    size_t length;
    while ((length = utf8_decode(l->text + l->offset, UTF8_LONGEST, &c)) && is_blank(c))
        step(l, length);
}

static const char *after_digits(const char *c)
{
    while (is_digit(*c))
        c++;
    return c;
}

/* number = (digits ["." [digits]] | "." digits) [("e" | "E") [sign] digits] */
static const char *after_number(const char *c)
{
    c = after_digits(c);
    if (*c == '.')
        c = after_digits(c + 1);
    if (*c != 'e' && *c != 'E')
        return c;
    const char *exponent = c + 1;
    if (*exponent == '+' || *exponent == '-')
        exponent++;
    else if (!strncmp(exponent, "\u2212", 3) || !strncmp(exponent, "\u2013", 3))
        exponent += 3;
    return is_digit(*exponent) ? after_digits(exponent) : c;
}

/* Fills in the kind and spelling, and returns the number of bytes written in the text. */
static size_t scan(const char *c, token *t)
{
    const char *end = c;
    if (!*c || *c == '\n' || *c == '#') {
        t->kind = TOKEN_END;
    } else if (is_letter(*c)) {
        t->kind = TOKEN_NAME;
        while (is_letter(*end) || is_digit(*end))
            end++;
    } else if (is_digit(*c) || (*c == '.' && is_digit(c[1]))) {
        t->kind = TOKEN_NUMBER;
        end = after_number(c);
    } else {
        for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) {
            const char *written = signs[i].written;
            if (*c == *written && !strncmp(c, written, strlen(written))) {
                t->kind = signs[i].kind;
                t->spelling = signs[i].spelling;
                t->length = (int)strlen(t->spelling);
                return strlen(written);
            }
        }
        uint32_t character;
        size_t length = utf8_decode(c, UTF8_LONGEST, &character);
        t->kind = TOKEN_STRAY;
        end += length ? length : 1;
    }
    t->spelling = c;
    t->length = (int)(end - c);
    return (size_t)t->length;
}

token lexer_next(lexer *l)
{
    skip_blanks(l);
    token t = {.at = l->at, .span.start = l->offset};
    step(l, scan(l->text + l->offset, &t));
    t.span.end = l->offset;
    return t;
}

bool lexer_next_line(lexer *l)
{
    const char *end = strchr(l->text + l->offset, '\n');
    if (!end)
        return false;
    l->offset = (size_t)(end + 1 - l->text);
    l->at = (place){l->at.line + 1, 1};
    return true;
}

bool token_is(token t, const char *word)
{
    return t.kind == TOKEN_NAME && !strncasecmp(t.spelling, word, (size_t)t.length) &&
           !word[t.length];
}

bool token_is_exactly(token t, const char *word)
{
    return token_is(t, word) && !strncmp(t.spelling, word, (size_t)t.length);
}

bool token_is_arithmetic(token t)
{
    return t.kind >= TOKEN_PLUS && t.kind <= TOKEN_SUPERSCRIPT;
}

bool token_is_comparison(token t)
{
    return t.kind >= TOKEN_LESS && t.kind <= TOKEN_GREATER;
}

bool token_is_power(token t)
{
    return t.kind == TOKEN_POWER || t.kind == TOKEN_SUPERSCRIPT;
}

bool token_is_whole(token t)
{
    return t.kind == TOKEN_NUMBER && after_digits(t.spelling) == t.spelling + t.length;
}

int token_small_whole(token t)
{
    if (!token_is_whole(t) || t.length > 2)
        return -1;
    return (t.length == 2 ? 10 * (t.spelling[0] - '0') : 0) + t.spelling[t.length - 1] - '0';
}

bool tokens_touch(token left, token right)
{
    return left.kind != TOKEN_END && left.span.end == right.span.start;
}

char *lexer_plain_text(const char *text, text_span span)
{
    builder b;
    FILE *out = builder_open(&b);
    lexer l = {.text = text, .offset = span.start};
    while (l.offset < span.end) {
        size_t before = l.offset;
        token t = lexer_next(&l);
        if (t.kind == TOKEN_END)
            break;
        if (t.span.start > before)
            fputc(' ', out);
        /* Only the minus sign of a number's exponent is still outside ASCII. */
        for (int i = 0; i < t.length; i++) {
            unsigned char c = (unsigned char)t.spelling[i];
            if ((c & 0xC0) != 0x80)
                fputc(c < 0x80 ? c : '-', out);
        }
    }
    return builder_close(&b);
}
