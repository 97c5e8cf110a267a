/* The statement `band from data`. Elsewhere `band` is a name like any other. */
#include "read/parser.h"

#include "base/memory.h"

bool starts_band(const parser *p)
{
    lexer ahead = p->lexer;
    token word = p->token, next = lexer_next(&ahead);
    if (next.kind == TOKEN_COLON) {
        word = lexer_next(&ahead);
        next = lexer_next(&ahead);
    }
    return token_is(word, "band") && (next.kind == TOKEN_NAME || next.kind == TOKEN_END);
}

/* band = [NAME ":"] "band" "from" "data" */
void parse_band(parser *p)
{
    band_statement *band = &p->problem->band;
    token first = p->token;
    bool labelled = parser_peek(p).kind == TOKEN_COLON;
    if (band->label) {
        REFUSE(p, first.at, "a problem has one band, and line %d already gives it", band->at.line);
        return;
    }
    if (labelled) {
        parser_expect_name(p, "a label, which starts with a letter");
        parser_take(p);
    }
    parser_take(p);
    if (!parser_accept_word(p, "from") || !parser_accept_word(p, "data"))
        REFUSE(p, p->token.at, "write 'band from data', and name the file with --data");
    band->label = labelled ? memory_format("%.*s", SPELLED(first)) : memory_string("band");
    band->span = (text_span){first.span.start, p->previous.span.end};
    band->at = first.at;
}
