#include "emit/emit.h"

#include "emit/bindings.h"
#include "emit/c_text.h"
#include "emit/embedded.h"
#include "emit/folder.h"
#include "emit/limits.h"
#include "emit/model.h"
#include "emit/params.h"
#include "emit/parts.h"
#include "emit/phrases.h"
#include "emit/rows.h"

#include <fnmatch.h>
#include <stdlib.h>

static bool is_named(const embedded_file *file, const char *pattern)
{
    return fnmatch(pattern, file->name, 0) == 0;
}

/* A table of names as arrays of char, since one of pointers would need a writable section. */
static void print_names(FILE *out, const char *table, const char *const *names, int count)
{
    size_t longest = 0;
    for (int i = 0; i < count; i++)
        if (strlen(names[i]) > longest)
            longest = strlen(names[i]);
    fprintf(out, "static const char %s[][%zu] = {\n", table, longest + 1);
    for (int i = 0; i <= count; i++) {
        fputs("    ", out);
        c_string(out, i < count ? names[i] : "");
        fputs(",\n", out);
    }
    fputs("};\n", out);
}

static void fill_names(fillings *holes, const reduction *r)
{
    const char **labels = memory_zeroed((size_t)r->row_count, sizeof *labels);
    FILE *out = fillings_add(holes, "constraint_list");
    for (int j = 0; j < r->row_count; j++) {
        labels[j] = r->rows[j].label;
        char *line = memory_format("%3d  %s", j, labels[j]);
        c_text_lines(out, " * ", line);
        free(line);
    }
    out = fillings_add(holes, "names");
    print_names(out, "tg_fixed_param_names", r->problem->param_names, r->problem->param_count);
    print_names(out, "tg_fixed_constraint_names", labels, r->row_count);
    free(labels);
}

static void fill_problem(fillings *holes, const lowered *l)
{
    const problem *p = l->source->problem;
    const int *size = l->model.size;
    fputs(p->name, fillings_add(holes, "name"));
    fputs(TAILGEN_VERSION, fillings_add(holes, "version"));
    c_text_lines(fillings_add(holes, "problem_comment"), " *     ", p->text);
    c_text_lines(fillings_add(holes, "problem_block"), "    ", p->text);
    c_string(fillings_add(holes, "objective"), p->objective.text);
    fputs(p->sense > 0 ? "an upper" : "a lower", fillings_add(holes, "side"));
    fprintf(fillings_add(holes, "sense"), "%d", p->sense);
    fprintf(fillings_add(holes, "risk"), "%d", size[TG_SIZE_RISK]);
    fprintf(fillings_add(holes, "param_count"), "%d", p->param_count);
    fprintf(fillings_add(holes, "constraint_count"), "%d", size[TG_SIZE_ROWS]);
    fprintf(fillings_add(holes, "atom_capacity"), "%d", TG_ATOMS_FOR(size[TG_SIZE_ROWS]));
    fprintf(fillings_add(holes, "workspace_bytes"), "%zu", solver_workspace_bytes(&l->model));
    print_model_sizes(fillings_add(holes, "sizes"), l);
    print_input_names(fillings_add(holes, "input_names"), l);
    print_rows(fillings_add(holes, "rows"), l);
    print_limits(fillings_add(holes, "limits"), l);
    print_model(fillings_add(holes, "model"), l);
    print_guide(fillings_add(holes, "guide"), l);
    fill_names(holes, l->source);
}

static arithmetic arithmetic_of(fillings *holes)
{
    static const char *const keys[] = {"formulas", "param_checks", "inputs", "placed_inputs"};
    arithmetic most = NEEDS_COMPARISONS;
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        most = FLINT_MAX(most, arithmetic_in(fillings_text(holes, keys[i])));
    return most;
}

/* The list of all the files also tells the next `gen` what it may remove. */
static void fill_runtime(fillings *holes, const tg_model *m, arithmetic needed)
{
    bool has_curves = model_needs(m, needed, "runtime/curves/tg_rough.h");
    fprintf(fillings_add(holes, "arithmetic"), "#include \"%s\"\n",
            has_curves ? "runtime/curves/tg_rough.h" : arithmetic_header(needed));
    for (int is_search = 0; is_search < 2; is_search++) {
        FILE *out = fillings_add(holes, is_search ? "search_sources" : "trusted_sources");
        for (const embedded_file *file = embedded_files;
             file < embedded_files + embedded_file_count; file++)
            if (is_named(file, "runtime/*.c") && is_named(file, "*/search/*") == is_search &&
                !is_named(file, "*/tg_glpk.c") && model_needs(m, needed, file->name))
                fprintf(out, "#include \"%s\"\n", file->name);
    }
    FILE *out = fillings_add(holes, "runtime_headers");
    for (const embedded_file *file = embedded_files; file < embedded_files + embedded_file_count;
         file++)
        if (is_named(file, "runtime/*.h") && model_needs(m, needed, file->name))
            fprintf(out, " *   %s\n", file->name);
}

static void add_templates(folder *d, const char *name, fillings *holes)
{
    static const struct {
        const char *template, *file;
        bool after_name;
    } files[] = {
        {"Makefile.in", "Makefile", false},   {"CMakeLists.txt.in", "CMakeLists.txt", false},
        {"README.md.in", "README.md", false}, {"solver.h.in", ".h", true},
        {"solver.c.in", ".c", true},          {"main.c.in", "_main.c", true},
        {"print.h.in", "_print.h", true}};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        char *file = memory_format("%s%s", files[i].after_name ? name : "", files[i].file);
        folder_add(d, file, template_fill(files[i].template, holes));
        free(file);
    }
}

/* Users wrote their own under these names before tailgen did, and the solver works without them. */
static void add_bindings(folder *d, const char *name, fillings *holes, FILE *notes)
{
    static const char *const files[][2] = {{"solver.py.in", "py"}, {"solver.R.in", "R"}};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        char *file = memory_format("%s.%s", name, files[i][1]);
        if (folder_has_foreign(d, file))
            fprintf(notes,
                    "tailgen: warning: %s exists and tailgen did not write it, so it stays as it "
                    "is; move it to get the generated one\n",
                    file);
        else
            folder_add(d, file, template_fill(files[i][0], holes));
        free(file);
    }
}

static void add_runtime(folder *d, const tg_model *m, arithmetic needed)
{
    for (const embedded_file *file = embedded_files; file < embedded_files + embedded_file_count;
         file++)
        if (is_named(file, "runtime/*") && model_needs(m, needed, file->name))
            folder_add(d, file->name,
                       memory_format("/* " FOLDER_MARK " " TAILGEN_VERSION
                                     ". The MIT licence in LICENSE applies. */\n%s",
                                     file->text));
    folder_add(
        d, "runtime/LICENSE",
        memory_format(FOLDER_MARK ": the licence of its runtime.\n\n%s", embedded_text("LICENSE")));
}

bool emit_solver(const family *m, const char *directory, FILE *notes, failure *f)
{
    const char *name = m->reduction.problem->name;
    char *owner = memory_format(FOLDER_MARK " for the solver %s.", name);
    char *source = memory_format("%s.c", name);
    expr_pool pool = {0};
    fillings holes = {0};
    folder d = {.directory = directory};
    fputs(owner, fillings_add(&holes, "mark"));
    fill_problem(&holes, &m->lowered);
    fill_params(&holes, &m->lowered, &pool);
    arithmetic needed = arithmetic_of(&holes);
    fill_runtime(&holes, &m->lowered.model, needed);
    fill_bindings(&holes, &m->lowered, &pool);
    add_templates(&d, name, &holes);
    add_bindings(&d, name, &holes, notes);
    add_runtime(&d, &m->lowered.model, needed);
    folder_note_leftovers(&d, source);
    bool done = pool.failure.failed ? fail(f, pool.failure.at, "%s", pool.failure.message)
                                    : folder_write(&d, owner, f);
    folder_clear(&d);
    fillings_clear(&holes);
    expr_pool_clear(&pool);
    free(source);
    free(owner);
    return done;
}
