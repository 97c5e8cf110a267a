#include "read/problem.h"

#include "base/limits.h"
#include "base/memory.h"
#include "read/names.h"
#include "read/parser.h"
#include "read/text.h"

#include <stdlib.h>
#include <string.h>

static char *with_final_newline(char *text)
{
    size_t length = strlen(text);
    if (length > 0 && text[length - 1] != '\n') {
        text = memory_resized(text, length + 2, 1);
        memcpy(text + length, "\n", 2);
    }
    return text;
}

static int by_position(const void *left, const void *right)
{
    const quantile_use *a = left, *b = right;
    return (a->span.start > b->span.start) - (a->span.start < b->span.start);
}

static void name_params(problem *p)
{
    p->param_names = memory_zeroed((size_t)p->param_count, sizeof *p->param_names);
    for (int i = 0; i < p->param_count; i++)
        p->param_names[i] = p->params[i].name;
}

/* Takes over `text`, which is NULL if it could not be read. */
static bool parse_text(problem *p, char *text, const char *path, failure *f)
{
    *p = (problem){.weight = -1, .direction = 1};
    if (!text)
        return false;
    p->text = with_final_newline(text);

    parser state = {.pool = &p->pool,
                    .problem = p,
                    .doubts = &p->doubts,
                    .lexer = {.text = p->text, .at = {1, 1}}};
    symbols_gather(&state.symbols, p->text);
    parse_statements(&state);
    settle_variances(&state);
    let_inner_bounds_open(&state);
    check_derivatives(&state);
    check_data_names(&state);
    doubt_text(&state, p->text);
    if (parser_ok(&state))
        name_params(p);
    if (parser_ok(&state) && p->index.alpha && !problem_needs_data(p))
        add_index_rows(p, &state.symbols);
    symbols_clear(&state.symbols);
    free(state.terms);
    free(state.variances);
    free(state.inner_bounds);
    p->pool.at = NOWHERE;
    if (p->pool.failure.failed)
        return fail(f, p->pool.failure.at, "%s", p->pool.failure.message);

    if (!p->name)
        p->name = name_from_path(path ? path : "");
    describe_rewritten_rows(p);
    /* A const is read at its first use, which may be ahead of its line. */
    if (p->quantiles)
        qsort(p->quantiles, (size_t)p->quantile_count, sizeof *p->quantiles, by_position);
    return true;
}

bool problem_read(problem *p, const char *path, failure *f)
{
    return parse_text(p, text_load(path, LIMIT_FILE_BYTES, f), path, f);
}

bool problem_parse(problem *p, const char *bytes, size_t length, const char *path, failure *f)
{
    text_stream *stream = text_open_memory(bytes, length);
    char *text = text_read_all(stream, LIMIT_FILE_BYTES, f);
    text_close(stream);
    return parse_text(p, text, path, f);
}

void problem_drop_last_constraint(problem *p)
{
    const constraint *last = &p->constraints[--p->constraint_count];
    free(last->label);
    free(last->text);
    free(last->quantity.text);
}

void problem_clear(problem *p)
{
    for (int i = 0; i < p->param_count; i++)
        free(p->params[i].name);
    while (p->constraint_count > 0)
        problem_drop_last_constraint(p);
    free(p->params);
    free(p->param_names);
    free(p->constraints);
    free(p->index.text);
    free(p->band.label);
    free(p->quantiles);
    free(p->objective.text);
    free(p->name);
    free(p->text);
    doubts_clear(&p->doubts);
    expr_pool_clear(&p->pool);
    *p = (problem){0};
}

int problem_find_param(const problem *p, const char *name)
{
    for (int i = 0; i < p->param_count; i++)
        if (!strcmp(p->params[i].name, name))
            return i;
    return -1;
}

bool problem_needs_data(const problem *p)
{
    for (int i = 0; i < p->constraint_count; i++)
        if (p->constraints[i].from_data)
            return true;
    return p->quantile_count > 0 || p->band.label;
}

bool problem_is_relaxed(const problem *p)
{
    return p->index.alpha != NULL;
}

bool problem_minimizes_free_mass(const problem *p)
{
    for (const constraint *c = p->constraints; c < p->constraints + p->constraint_count; c++)
        if ((c->quantity.is_probability || expr_is(c->quantity.argument, 1)) &&
            c->quantity.kind == QUANTITY_MEAN && c->low && !expr_is(c->low, 0))
            return false;
    return p->sense < 0 && p->objective.kind == QUANTITY_MEAN && !p->is_whole;
}
