/* Numbers and name=value settings from outside the problem file. */
#include "read/problem.h"

#include "base/memory.h"
#include "read/infinity.h"
#include "read/parser.h"
#include "read/spelling.h"

#include <stdlib.h>

static const expr *parse_number(expr_pool *pool, const char *text, doubt_list *doubts, failure *f)
{
    /* A bad number must not spoil the pool for the next one. */
    failure earlier = pool->failure;
    place outer = pool->at;
    pool->failure.failed = false;

    parser p = {.pool = pool, .doubts = doubts};
    parser_move_to(&p, (lexer){.text = text, .at = NOWHERE});
    if (p.token.kind == TOKEN_END)
        REFUSE(&p, NOWHERE, "the number is missing");
    endpoint read = parse_endpoint(&p);
    const expr *value = read.infinity ? infinity_of(read.infinity) : read.value;
    parser_expect(&p, TOKEN_END, "the end of the number");
    if (text[p.token.span.start])
        REFUSE(&p, NOWHERE, "unexpected text after the number");
    doubt_text(&p, text);
    if (!parser_ok(&p)) {
        fail(f, NOWHERE, "%s", pool->failure.message);
        value = NULL;
    }
    pool->failure = earlier;
    pool->at = outer;
    return value;
}

const expr *problem_parse_value(expr_pool *pool, const char *text, failure *f)
{
    doubt_list unwanted = {0};
    const expr *value = parse_number(pool, text, &unwanted, f);
    doubts_clear(&unwanted);
    return value;
}

const expr *problem_parse_number(expr_pool *pool, const char *text, failure *f)
{
    const expr *value = problem_parse_value(pool, text, f);
    if (!infinity_sign(value))
        return value;
    fail(f, NOWHERE, "expected a finite number");
    return NULL;
}

void problem_doubt_number(doubt_list *doubts, const char *text)
{
    expr_pool pool = {0};
    parse_number(&pool, text, doubts, &(failure){0});
    expr_pool_clear(&pool);
}

static bool refuse_unknown_param(const problem *p, token name, failure *f)
{
    if (p->param_count == 0)
        return fail(f, NOWHERE, "cannot set '%.*s': the problem has no params", SPELLED(name));
    suggestion near = suggestion_for(name.spelling, name.length);
    for (int i = 0; i < p->param_count; i++)
        suggestion_offer_word(&near, p->params[i].name);
    if (near.best)
        return fail(f, NOWHERE, "unknown param '%.*s'; did you mean '%s'?", SPELLED(name),
                    near.best);
    builder list;
    FILE *out = builder_open(&list);
    for (int i = 0; i < p->param_count; i++)
        fprintf(out, "%s%s", i ? ", " : "", p->params[i].name);
    char *names = builder_close(&list);
    fail(f, NOWHERE, "unknown param '%.*s'; the problem has %s", SPELLED(name), names);
    free(names);
    return false;
}

/* setting = NAME "=" NUM */
bool problem_parse_setting(const problem *p, expr_pool *pool, const char *setting,
                           const expr **values, failure *f)
{
    lexer l = {.text = setting};
    token name = lexer_next(&l);
    if (name.kind != TOKEN_NAME || lexer_next(&l).kind != TOKEN_EQUAL)
        return fail(f, NOWHERE, "expected name=value, but found '%.100s'", setting);
    for (int i = 0; i < p->param_count; i++) {
        if (!token_is_exactly(name, p->params[i].name))
            continue;
        failure cause = {0};
        const expr *value = problem_parse_value(pool, setting + l.offset, &cause);
        if (!value)
            return fail(f, NOWHERE, "in '%.100s': %s", setting, cause.message);
        values[i] = value;
        return true;
    }
    return refuse_unknown_param(p, name, f);
}
