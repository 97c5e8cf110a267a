/* The tokens of the problem language. A lexer is a plain value: copy it to look ahead. */
#ifndef READ_LEXER_H
#define READ_LEXER_H

#include "read/problem.h"

typedef enum {
    TOKEN_END, /* of the line, or of the text */
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_OPEN_SQUARE,
    TOKEN_CLOSE_SQUARE,
    TOKEN_COMMA,
    TOKEN_COLON,
    TOKEN_BAR,
    TOKEN_PRIMES, /* as many as its length */
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_DIVIDE,
    TOKEN_POWER,
    TOKEN_SUPERSCRIPT, /* spelled "^2" or "^3" */
    TOKEN_LESS,
    TOKEN_AT_MOST,
    TOKEN_EQUAL,
    TOKEN_AT_LEAST,
    TOKEN_GREATER,
    TOKEN_STRAY, /* a character that the language does not have */
} token_kind;

typedef struct {
    token_kind kind;
    int length;
    const char *spelling; /* in ASCII unless stray; not terminated */
    text_span span;
    place at;
} token;

/* The arguments for "%.*s", cut to a length that leaves room for the rest of a message. */
#define SPELLED(t) ((t).length < 100 ? (t).length : 100), (t).spelling

typedef struct {
    const char *text;
    size_t offset;
    place at;
} lexer;

/* Stays at the end of a line until lexer_next_line. */
token lexer_next(lexer *l);
bool lexer_next_line(lexer *l); /* false if there is none */

bool token_is(token t, const char *word); /* a name, in any case */
bool token_is_exactly(token t, const char *word);
bool token_is_arithmetic(token t);
bool token_is_comparison(token t);
bool token_is_power(token t);
bool token_is_whole(token t);   /* a number of digits alone */
int token_small_whole(token t); /* the value of one or two digits, else -1 */
bool tokens_touch(token left, token right);

/* Whole tokens of one line in ASCII, with single spaces. The caller frees the text. */
char *lexer_plain_text(const char *text, text_span span);

#endif
