/* Numbers and users' text as pieces of C: plain ASCII, in lines of at most LINE_WIDTH. */
#ifndef EMIT_C_TEXT_H
#define EMIT_C_TEXT_H

#include "certify/tg_number.h"
#include "read/problem.h"

enum { LINE_WIDTH = 100 };

/* The shortest literal that reads back as exactly this double. */
typedef struct {
    char text[32];
} c_literal;
c_literal c_double(double value);

/* "{value, rest, error, grain}" */
typedef struct {
    char text[4 * sizeof(c_literal) + 10];
} c_initializer;
c_initializer c_number(tg_number n);

/* A string literal, cut short if it is long. */
void c_string(FILE *out, const char *text);

/* A formula for a comment, or a note of its size if nobody could read it. The caller frees it. */
char *c_formula(const problem *p, const expr *e);

/* Any UTF-8 text as lines that start with `margin` and can neither end nor disturb a comment. */
void c_text_lines(FILE *out, const char *margin, const char *text);

__attribute__((format(printf, 3, 4))) void c_comment(FILE *out, int indent, const char *format,
                                                     ...);

/* One indented statement or initializer, broken after commas. The note, if there is one, stands
 * beside it where there is room, and else above it. */
__attribute__((format(printf, 3, 4))) void c_line(FILE *out, const char *note, const char *format,
                                                  ...);

#endif
