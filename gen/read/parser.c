/* Stepping through the tokens of a line. */
#include "read/parser.h"

#include "base/limits.h"

bool parser_ok(const parser *p)
{
    return !p->pool->failure.failed;
}

void parser_move_to(parser *p, lexer position)
{
    p->lexer = position;
    p->previous = (token){.kind = TOKEN_END, .spelling = ""};
    p->token = lexer_next(&p->lexer);
}

token parser_take(parser *p)
{
    p->previous = p->token;
    p->token = lexer_next(&p->lexer);
    return p->previous;
}

token parser_peek(const parser *p)
{
    lexer ahead = p->lexer;
    return lexer_next(&ahead);
}

bool parser_accept(parser *p, token_kind kind)
{
    if (p->token.kind != kind || !parser_ok(p))
        return false;
    parser_take(p);
    return true;
}

bool parser_accept_word(parser *p, const char *word)
{
    return token_is(p->token, word) && parser_accept(p, TOKEN_NAME);
}

bool parser_expect(parser *p, token_kind kind, const char *wanted)
{
    return parser_accept(p, kind) || refuse_token(p, wanted);
}

bool parser_check_length(parser *p, token name)
{
    return name.length <= LIMIT_NAME_LENGTH ||
           REFUSE(p, name.at, "this name is longer than the limit of %d characters",
                  LIMIT_NAME_LENGTH);
}

token parser_expect_name(parser *p, const char *wanted)
{
    token name = p->token;
    if (parser_expect(p, TOKEN_NAME, wanted))
        parser_check_length(p, name);
    return name;
}

token parser_open(parser *p)
{
    if (++p->scope.brackets > LIMIT_NESTING)
        REFUSE(p, p->token.at, "brackets are nested deeper than the limit of %d", LIMIT_NESTING);
    return parser_take(p);
}

void parser_close(parser *p, token opening)
{
    p->scope.brackets--;
    if (!parser_accept(p, opening.kind == TOKEN_OPEN ? TOKEN_CLOSE : TOKEN_CLOSE_SQUARE))
        refuse_unclosed(p, opening);
}

char *parser_text_since(const parser *p, token first)
{
    return lexer_plain_text(p->lexer.text, (text_span){first.span.start, p->previous.span.end});
}
