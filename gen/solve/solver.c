#include "solve/solver.h"

#include "base/memory.h"

#include <stddef.h>
#include <stdlib.h>

#define EACH_ARRAY(X, s)                                                                           \
    TG_ARRAYS(X, (s)->order, (s)->rows, (s)->cuts, (s)->degree, (s)->inputs, (s)->kernels,         \
              (s)->monomials, (s)->risk)

void solver_init(solver *s, const lowered *l)
{
    const tg_sizes *size = &l->model.size;
    *s = (solver){.problem = l, .work.state.model = &l->model};
#define ALLOCATE(type, name, count) s->work.name = memory_zeroed((size_t)(count), sizeof(type));
    EACH_ARRAY(ALLOCATE, size)
    s->answer.multipliers = memory_zeroed((size_t)size->rows, sizeof(double));
    s->answer.dual = memory_zeroed((size_t)size->rows, sizeof(double));
    s->answer.atoms = memory_zeroed((size_t)TG_ATOMS_FOR(size->rows), sizeof(tg_atom));
}

void solver_clear(solver *s)
{
#define RELEASE(type, name, count) free(s->work.name);
    EACH_ARRAY(RELEASE, &s->problem->model.size)
    free(s->answer.multipliers);
    free(s->answer.dual);
    free(s->answer.atoms);
    *s = (solver){0};
}

size_t solver_workspace_bytes(const tg_sizes *size)
{
    size_t bytes = sizeof(tg_state);
#define MEASURE(type, name, count) bytes += ((size_t)(count) * sizeof(type) + 7) / 8 * 8;
    EACH_ARRAY(MEASURE, size)
    return bytes;
}

/* Exactly, where an emitted solver would compute in doubles. */
static bool set_inputs(solver *s, const expr *const *values)
{
    const lowered *l = s->problem;
    expr_pool pool = {0};
    for (int i = 0; i < l->input_count; i++)
        if (i != l->model.risk_input)
            s->work.input[i] =
                lower_constant(&pool, expr_substitute(&pool, l->inputs[i], NULL, values));
    bool fine = !pool.failure.failed;
    if (l->floor) {
        const expr *threshold = expr_substitute(&pool, l->source->threshold, NULL, values);
        fine &= tg_is_above(lower_constant(&pool, threshold), lower_constant(&pool, l->floor), 1);
    }
    expr_pool_clear(&pool);
    return fine;
}

tg_status solver_run(solver *s, const expr *const *values, solver_options options)
{
    s->work.state.find_basis = options.use_glpk ? tg_glpk_basis : NULL;
    s->answer.bound = s->answer.gap = NAN;
    s->answer.atom_count = 0;
    s->status =
        set_inputs(s, values) ? tg_solve(&s->work, &options.runtime, &s->answer) : TG_BAD_PARAMETER;
    return s->status;
}

const char *status_name(tg_status status)
{
    static const char *const names[] = {[TG_OPTIMAL] = "optimal",
                                        [TG_INFEASIBLE] = "infeasible",
                                        [TG_UNBOUNDED] = "unbounded",
                                        [TG_INEXACT] = "inexact",
                                        [TG_BAD_PARAMETER] = "bad parameter"};
    return names[status];
}
