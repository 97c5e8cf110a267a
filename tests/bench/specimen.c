#include "specimen.h"

#include "algebra/ball.h"
#include "base/memory.h"
#include "calibrate/random.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

void specimen_parse(specimen *s, const char *name, const char *text)
{
    failure f = {0};
    *s = (specimen){.name = memory_string(name)};
    cr_assert(problem_parse(&s->problem, text, strlen(text), name, &f), "%s: %s", name, f.message);
    cr_assert_leq(s->problem.param_count, MOST_PARAMS);
}

void specimen_read(specimen *s, const char *path)
{
    failure f = {0};
    *s = (specimen){0};
    cr_assert(problem_read(&s->problem, path, &f), "%s: %s", path, f.message);
    cr_assert_leq(s->problem.param_count, MOST_PARAMS);
    s->name = memory_string(s->problem.name);
}

void specimen_clear(specimen *s)
{
    free(s->name);
    problem_clear(&s->problem);
}

setting setting_of(specimen *s, const char *changes)
{
    problem *p = &s->problem;
    const expr *values[MOST_PARAMS] = {0};
    failure f = {0};
    char *words = memory_string(changes), *rest;
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        cr_assert(problem_parse_setting(p, &p->pool, word, values, &f), "%s", f.message);
    free(words);
    setting result = {0};
    for (int i = 0; i < p->param_count; i++)
        result.values[i] = expr_approximate(values[i] ? values[i] : p->params[i].value);
    return result;
}

void specimen_solve(specimen *s, const setting *at, solution *out)
{
    problem *p = &s->problem;
    const expr *values[MOST_PARAMS] = {0};
    failure f = {0};
    for (int i = 0; i < p->param_count; i++) {
        /* A user types 0.1, not the 55 digits of its double. */
        char decimal[32];
        snprintf(decimal, sizeof decimal, "%.15g", at->values[i]);
        values[i] = problem_parse_number(&p->pool, decimal, &f);
    }
    cr_assert(solution_init(out, p, values, (solver_options){0}, &f), "%s: %s", s->name, f.message);
}

static workload repeated(setting each, int count)
{
    workload w = {memory_zeroed((size_t)count, sizeof(setting)), count};
    for (int i = 0; i < count; i++)
        w.items[i] = each;
    return w;
}

static int moving_param(const specimen *s, span range)
{
    int index = problem_find_param(&s->problem, range.param);
    cr_assert_geq(index, 0, "%s has no param %s", s->name, range.param);
    return index;
}

workload workload_spread(specimen *s, span range, int count)
{
    workload w = repeated(setting_of(s, ""), count);
    random_source source = {1};
    int index = moving_param(s, range);
    for (int i = 0; i < count; i++) {
        int other = (int)(random_bits(&source) % (uint64_t)(i + 1));
        w.items[i] = w.items[other];
        w.items[other].values[index] = range.low + (range.high - range.low) * i / (count - 1);
    }
    return w;
}

workload workload_walk(specimen *s, span range, double step, int count)
{
    workload w = repeated(setting_of(s, ""), count);
    random_source source = {1};
    int index = moving_param(s, range);
    double value = range.low;
    for (int i = 0; i < count; i++) {
        w.items[i].values[index] = value;
        /* To and fro, so that every change of the active set is crossed. */
        double move = step * random_uniform(&source);
        if (value + move > range.high || value + move < range.low) {
            step = -step;
            move = -move;
        }
        value += move;
    }
    return w;
}

workload workload_single(setting only)
{
    return repeated(only, 1);
}

void workload_clear(workload *w)
{
    free(w->items);
    *w = (workload){0};
}
