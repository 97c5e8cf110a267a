/* A second pass over text that the grammar has accepted, for what a person reads otherwise. It can
 * warn or refuse, but never changes a meaning. */
#include "read/parser.h"

#include "read/utf8.h"

#include <string.h>

enum { SOFT_HYPHEN = 0xAD, RIGHT_TO_LEFT_MARK = 0x200F };

static bool shows_as_line_break(uint32_t c)
{
    return c == '\v' || c == '\f' || c == 0x85 || c == 0x2028 || c == 0x2029;
}

/* What the lexer passes over in one line: blanks, and the comment. */
static void doubt_unseen(parser *p, const char *c, place at)
{
    bool in_comment = false;
    place last_break = NOWHERE;
    for (; *c && *c != '\n'; at.column++) {
        uint32_t character = (unsigned char)*c;
        size_t length = character < 0x80 ? 1 : utf8_decode(c, UTF8_LONGEST, &character);
        c += length ? length : 1;
        if (character == '#') {
            in_comment = true;
            last_break = NOWHERE;
        } else if (!in_comment && character == SOFT_HYPHEN) {
            DOUBT(p, at,
                  "a soft hyphen (U+00AD) is read as a space; write - for a minus sign, or "
                  "delete it");
        } else if (!in_comment && character == RIGHT_TO_LEFT_MARK) {
            DOUBT(p, at,
                  "a right-to-left mark (U+200F) is read as a space, but can change the "
                  "order in which the line is shown; delete it");
        } else if (in_comment && shows_as_line_break(character)) {
            last_break = at;
        } else if (last_break.column && character > ' ') {
            DOUBT(p, last_break,
                  "this character may be shown as a line break, but what follows is "
                  "read as part of the comment; write a plain line break");
            last_break = NOWHERE;
        }
    }
}

static void doubt_tokens(parser *p, lexer *l)
{
    enum { WIDTH = SEEN_BEFORE + 1 + SEEN_AFTER };
    token window[WIDTH];
    for (int i = 0; i < WIDTH; i++)
        window[i] = i < SEEN_BEFORE ? (token){.kind = TOKEN_END, .spelling = ""} : lexer_next(l);
    for (const token *t = &window[SEEN_BEFORE]; t->kind != TOKEN_END;) {
        if (t->kind == TOKEN_NUMBER)
            doubt_number(p, t);
        else if (t->kind == TOKEN_NAME)
            doubt_name(p, t);
        else
            doubt_sign(p, t);
        memmove(window, window + 1, (WIDTH - 1) * sizeof *window);
        window[WIDTH - 1] = lexer_next(l);
    }
}

void doubt_text(parser *p, const char *text)
{
    lexer l = {.text = text, .at = {1, 1}};
    while (parser_ok(p)) {
        doubt_unseen(p, text + l.offset, l.at);
        doubt_tokens(p, &l);
        if (!lexer_next_line(&l))
            break;
    }
}
