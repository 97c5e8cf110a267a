/* The lines of a problem file. */
#include "read/parser.h"

#include "read/names.h"
#include "read/spelling.h"

/* The statements that a file may have only once. */
typedef enum { NAME, TAIL, SHAPE, WEIGHT, INDEX, OBJECTIVE, CONFIDENCE, REPEATABLE } slot;

/* name = "name" NAME */
static void parse_name(parser *p)
{
    token name = parser_expect_name(p, "a name, which starts with a letter");
    p->problem->name = name_for_solver(name.spelling, name.length);
    if (p->token.kind != TOKEN_END)
        refuse_token(p, "one word of letters, digits and _ as the name");
}

/* weight = "weight" order */
static void parse_weight(parser *p)
{
    p->problem->weight = parse_order(p, "the weight");
}

/* index = "index" ">=" NUM ["beyond" NUM] */
static void parse_index(parser *p)
{
    index_statement *index = &p->problem->index;
    token keyword = p->previous;
    index->at = keyword.at;
    if (!parser_accept(p, TOKEN_AT_LEAST))
        REFUSE(p, p->token.at, "the tail index takes a least value, as in 'index >= 2'");
    index->alpha = parse_expression(p);
    if (parser_accept_word(p, "beyond"))
        index->beyond = parse_expression(p);
    else if (p->token.kind == TOKEN_NAME)
        refuse_token(p, "'beyond' or the end of the line");
    index->text = parser_text_since(p, keyword);
}

/* confidence = "confidence" NUM */
static void parse_confidence(parser *p)
{
    place at = p->token.at;
    p->problem->confidence = parse_expression(p);
    doubt_level(p, p->problem->confidence, at);
}

/* objective = ("maximize" | "minimize") comparand */
static void parse_objective(parser *p, int sense)
{
    place at = p->token.at;
    quantity q = p->problem->objective = parse_objective_quantity(p);
    p->problem->sense = sense;
    if (q.kind == QUANTITY_DENSITY)
        REFUSE(p, at, "the density can be bounded, but it cannot be the objective");
    if (q.kind != QUANTITY_MEAN && sense > 0)
        doubt_level(p, q.argument, at);
}

static void parse_maximize(parser *p)
{
    parse_objective(p, 1);
}

static void parse_minimize(parser *p)
{
    parse_objective(p, -1);
}

typedef struct {
    const char *keyword;
    void (*parse)(parser *);
    slot slot;
} statement;

static const statement statements[] = {
    {"const", parse_const, REPEATABLE},
    {"param", parse_param, REPEATABLE},
    {"name", parse_name, NAME},
    {"tail", parse_tail, TAIL},
    {"support", parse_support, TAIL},
    {"shape", parse_shape, SHAPE},
    {"weight", parse_weight, WEIGHT},
    {"index", parse_index, INDEX},
    {"confidence", parse_confidence, CONFIDENCE},
    {"maximize", parse_maximize, OBJECTIVE},
    {"maximise", parse_maximize, OBJECTIVE},
    {"minimize", parse_minimize, OBJECTIVE},
    {"minimise", parse_minimize, OBJECTIVE},
    {NULL, NULL, REPEATABLE},
};

static const statement *find_statement(token word)
{
    for (const statement *s = statements; s->keyword; s++)
        if (token_is(word, s->keyword))
            return s;
    return NULL;
}

static bool line_has_quantity(const parser *p)
{
    lexer ahead = p->lexer;
    for (token t = p->token, next; t.kind != TOKEN_END; t = next) {
        next = lexer_next(&ahead);
        if (starts_quantity(t, next))
            return true;
    }
    return false;
}

/* Refuses a line that starts with a word and that can be no constraint. */
static void check_first_word(parser *p, token word, token next)
{
    bool declared = symbols_find(&p->symbols, word);
    if (next.kind == TOKEN_EQUAL && !line_has_quantity(p) && !symbols_is_reserved(word))
        REFUSE(p, word.at, "a value is declared by 'param %.*s = ...' or 'const %.*s = ...'",
               SPELLED(word), SPELLED(word));
    bool stands_apart =
        next.kind == TOKEN_NAME || next.kind == TOKEN_NUMBER || next.kind == TOKEN_END;
    if (declared || symbols_is_reserved(word) || !stands_apart)
        return;
    suggestion near = suggestion_for(word.spelling, word.length);
    for (const statement *s = statements; s->keyword; s++)
        suggestion_offer_word(&near, s->keyword);
    if (token_is(word, "max") || token_is(word, "min"))
        near.best = token_is(word, "max") ? "maximize" : "minimize";
    if (near.best)
        REFUSE(p, word.at, "unknown statement '%.*s'; did you mean '%s'?", SPELLED(word),
               near.best);
    REFUSE(p, word.at,
           "unknown statement '%.*s'; a line starts with param, const, tail, support, shape, "
           "weight, index, "
           "maximize, minimize, confidence or name, or is a constraint, whose label is one word "
           "and a colon",
           SPELLED(word));
}

/* A keyword may also be a label, or a declared name that starts a bound. */
static bool starts_constraint(const parser *p, const statement *s, token next)
{
    if (next.kind == TOKEN_COLON)
        return s->slot != OBJECTIVE && line_has_quantity(p);
    return (token_is_arithmetic(next) || token_is_comparison(next)) &&
           symbols_find(&p->symbols, p->token) && line_has_quantity(p);
}

/* statement = const | param | name | tail | shape | weight | index | confidence | objective | band
 *           | constraint */
static void parse_statement(parser *p, place seen[REPEATABLE])
{
    token word = p->token, next = parser_peek(p);
    const statement *s = find_statement(word);
    if (starts_band(p)) {
        parse_band(p);
        return;
    }
    if (!s || starts_constraint(p, s, next)) {
        if (word.kind == TOKEN_NAME)
            check_first_word(p, word, next);
        parse_constraint(p);
        return;
    }
    if (next.kind == TOKEN_COLON || (next.kind == TOKEN_EQUAL && s->slot != INDEX))
        REFUSE(p, next.at, "remove the '%.*s' after '%s'", SPELLED(next), s->keyword);
    if (s->slot != REPEATABLE) {
        if (seen[s->slot].line)
            REFUSE(p, word.at, "a problem has one %s, and line %d already gives it",
                   s->slot == OBJECTIVE ? "objective"
                   : s->slot == TAIL    ? "tail or support"
                                        : s->keyword,
                   seen[s->slot].line);
        seen[s->slot] = word.at;
    }
    if (parser_accept(p, TOKEN_NAME))
        s->parse(p);
}

/* Where the mass is 1, a number is its own mean. */
static void fold_offset(problem *p)
{
    if (!p->is_whole || !p->offset)
        return;
    p->objective.argument = expr_add(&p->pool, p->objective.argument, p->offset);
    p->offset = NULL;
}

/* file = {[statement] END} */
void parse_statements(parser *p)
{
    place seen[REPEATABLE] = {{0}};
    place last = {1, 1};
    do {
        parser_move_to(p, p->lexer);
        if (p->token.kind == TOKEN_END)
            continue;
        last = p->token.at;
        parse_statement(p, seen);
        if (p->token.kind == TOKEN_CLOSE || p->token.kind == TOKEN_CLOSE_SQUARE)
            REFUSE(p, p->token.at, "this '%.*s' closes no bracket", SPELLED(p->token));
        parser_expect(p, TOKEN_END, "the end of the line");
    } while (parser_ok(p) && lexer_next_line(&p->lexer));

    settle_extent(p);
    if (!seen[TAIL].line)
        REFUSE(p, last,
               "the problem has no threshold; add a line such as 'tail x >= 0', or 'support (-inf, "
               "inf)' for a whole distribution");
    if (!seen[OBJECTIVE].line)
        REFUSE(p, last, "the problem has no objective; add a line such as 'maximize P(x >= 10)'");
    fold_offset(p->problem);
    if (p->problem->weight > p->problem->order)
        REFUSE(p, seen[WEIGHT], "the weight must be from 0 to the order of the shape, which is %d",
               p->problem->order);
}
