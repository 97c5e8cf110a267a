/* The search is not trusted: whatever is wrong with it or with its hints, a bound stays safe.
 *
 * The emitted sources are edited so that a variable chooses the fault, and one build serves all. */
#include "base/memory.h"
#include "emit_known.h"

#include <stdlib.h>
#include <string.h>

EMIT_SUITE(emit_spoiled);

static const char *const faults[] = {"SMALL_OBJECTIVE", "NEGATED_OBJECTIVE",
                                     "SCALED_ROW",      "NAN_COLUMNS",
                                     "DROPPED_ROW",     "WRONG_UNITS",
                                     "TIGHT_BOUNDS",    "CROSSED_BOUNDS",
                                     "CLOSED_PIECES",   "CLAIMED_CONTRADICTION",
                                     "SHRUNK_PRICES",   "NAN_PRICES",
                                     "MOVED_ATOMS",     "NO_MARGIN",
                                     "SHRUNK_DUAL",     "NEGATED_DUAL",
                                     "ODD_DUAL",        "NO_OBJECTIVE",
                                     "IGNORED_VERDICT", "ODD_SPLITS",
                                     "LOW_CUT",         "ODD_CUT",
                                     "WRONG_READING",   "SKIPPED_LAYOUT",
                                     "CLAIMED_SUCCESS", "CLAIMED_UNBOUNDED",
                                     "RANDOM_CALLS",    "WRONG_LAMBDAS",
                                     "WRONG_SIGNS",     "WRONG_STARTS"};
enum { FAULT_COUNT = sizeof faults / sizeof faults[0] };

/* Each replaces a function of the search, and calls the true one as honest_NAME. */
static const struct {
    const char *name, *code;
} wrappers[] = {
    {"tg_column",
     "TG_SHARED tg_divisor tg_column(const tg_workspace *w, tg_point at, int all, double *column) "
     "{\n"
     "    tg_divisor divisor = honest_tg_column(w, at, all, column);\n"
     "    for (double *own = column; own < column + (all ? 3 : 1) * TG_STRIDE(w);\n"
     "         own += TG_STRIDE(w)) {\n"
     "        own[TG_ROWS(w)] *= fault == SMALL_OBJECTIVE ? shrink : fault == NEGATED_OBJECTIVE ? "
     "-1 : 1;\n"
     "        own[victim] /= fault == SCALED_ROW ? shrink : 1;\n"
     "        if (fault == NAN_COLUMNS && rand() % 8 == 0)\n"
     "            own[rand() % TG_STRIDE(w)] = NAN;\n"
     "    }\n"
     "    return divisor;\n"
     "}\n"},
    {"tg_set_up", "TG_SHARED tg_status tg_set_up(tg_workspace *w, double cut, int reading) {\n"
                  "    tg_status status = honest_tg_set_up(w, cut, reading);\n"
                  "    if (status != TG_OPTIMAL)\n"
                  "        return status;\n"
                  "    if (fault == DROPPED_ROW)\n"
                  "        tg_ignore_row(w, victim);\n"
                  "    if (fault == WRONG_UNITS)\n"
                  "        w->rows.unit[rand() % TG_STRIDE(w)] /= shrink;\n"
                  "    if (fault == TIGHT_BOUNDS)\n"
                  "        w->rows.low[victim] = w->rows.high[victim] *= shrink;\n"
                  "    if (fault == CROSSED_BOUNDS)\n"
                  "        w->rows.low[victim] = w->rows.high[victim] = -1;\n"
                  "    if (fault == CLOSED_PIECES)\n"
                  "        w->piece[tg_piece_count(w->in) - 1].closed = 1;\n"
                  "    return fault == CLAIMED_CONTRADICTION ? TG_INFEASIBLE : status;\n"
                  "}\n"},
    {"tg_run_newton", "TG_SHARED tg_polish tg_run_newton(tg_workspace *w) {\n"
                      "    tg_polish polish = honest_tg_run_newton(w);\n"
                      "    for (int j = 0; j < TG_ROWS(w); j++) {\n"
                      "        w->candidate.price[j] *= fault == SHRUNK_PRICES ? shrink : 1;\n"
                      "        w->candidate.atom[j].t *= fault == MOVED_ATOMS ? shrink : 1;\n"
                      "        w->candidate.atom[j].weight *= fault == MOVED_ATOMS ? shrink : 1;\n"
                      "    }\n"
                      "    w->candidate.price[victim] *= fault == NAN_PRICES ? NAN : 1;\n"
                      "    return polish;\n"
                      "}\n"},
    {"tg_choose_push", "TG_SHARED void tg_choose_push(tg_workspace *w) {\n"
                       "    honest_tg_choose_push(w);\n"
                       "    for (int j = 0; fault == NO_MARGIN && j < TG_ROWS(w); j++)\n"
                       "        w->margin.push[j] *= -1;\n"
                       "}\n"},
    {"tg_search",
     "TG_SHARED void tg_search(tg_workspace *w, double tolerance, tg_answer *answer) {\n"
     "    honest_tg_search(w, tolerance, answer);\n"
     "    for (int i = 0; fault == RANDOM_CALLS && i < 40; i++) {\n"
     "        double y[TG_FIXED_ROWS];\n"
     "        for (int j = 0; j < TG_FIXED_ROWS; j++)\n"
     "            y[j] = rand() % 8 ? w->margin.dual[j] * (1 - (1 - shrink) * (rand() % 3)) : "
     "odd();\n"
     "        if (rand() % 2)\n"
     "            tg_place(w->ledger, rand() % 2 ? odd() : rand() % 64 - 16, rand() % 4 / 3);\n"
     "        tg_submit(w->ledger, y, rand() % 2, &(tg_probe){.length = 1});\n"
     "    }\n"
     "    if (fault == CLAIMED_SUCCESS)\n"
     "        answer->bound = answer->found.reached = -1e9, answer->found.rounding = INFINITY;\n"
     "    if (fault == CLAIMED_UNBOUNDED)\n"
     "        answer->bound = -INFINITY, answer->found.reached = INFINITY;\n"
     "}\n"}};

/* What the search calls in place of the certifier's own functions. */
static const char go_betweens[] =
    "#include \"problem/runtime/certify/tg_certifier.h\"\n"
    "static tg_status spoiled_place(tg_ledger *ledger, double cut, int reading) {\n"
    "    static int calls;\n"
    "    if (fault == SKIPPED_LAYOUT && calls++ % 2)\n"
    "        return tg_place(ledger, cut, reading), tg_place(ledger, NAN, 0), TG_OPTIMAL;\n"
    "    if (fault == ODD_CUT)\n"
    "        return tg_place(ledger, rand() % 2 ? cut : odd(), reading);\n"
    "    if (fault == LOW_CUT)\n"
    "        cut -= (1 - shrink) * fabs(cut);\n"
    "    return tg_place(ledger, cut, fault == WRONG_READING ? rand() % 4 - 1 : reading);\n"
    "}\n"
    "static tg_verdict spoiled_submit(tg_ledger *ledger, const double *given, int with_objective,\n"
    "                                 tg_probe *probe) {\n"
    "    int shrinks = fault == SHRUNK_DUAL || fault == IGNORED_VERDICT || fault == ODD_SPLITS;\n"
    "    double y[TG_FIXED_ROWS];\n"
    "    tg_point splits[4];\n"
    "    tg_probe own = *probe;\n"
    "    for (int j = 0; j < TG_FIXED_ROWS; j++)\n"
    "        y[j] = given[j] * (shrinks ? shrink : fault == NEGATED_DUAL ? -1 : 1);\n"
    "    y[victim] = fault == ODD_DUAL ? odd() : y[victim];\n"
    "    for (int i = 0; fault == ODD_SPLITS && i < 4; i++) {\n"
    "        splits[i] = (tg_point){rand() % 5 - 1, odd()};\n"
    "        own = (tg_probe){splits, 4, odd()};\n"
    "    }\n"
    "    tg_verdict verdict = tg_submit(ledger, y, with_objective && fault != NO_OBJECTIVE, "
    "&own);\n"
    "    probe->point = own.point;\n"
    "    probe->value = own.value;\n"
    "    probe->mean = own.mean;\n"
    "    return fault == IGNORED_VERDICT ? TG_HOLDS : verdict;\n"
    "}\n";

static const char switches[] =
    "static int fault = -1, victim;\n"
    "static double shrink;\n"
    "static double odd(void) {\n"
    "    const double values[] = {NAN, INFINITY, 0, 5e-324, 1e-299, 1, 1e299, 1.7e308};\n"
    "    return values[rand() % 8] * (rand() % 2 ? 1 : -1);\n"
    "}\n";

/* Prints, for each fault, whether it changed any result. Spoiling the hints lasts, so those faults
 * come last, and each is compared with the results just before it. */
static const char driver[] =
    "#include \"problem/problem.c\"\n"
    "static void spoil_hints(void) {\n"
    "    const tg_guide *g = &tg_fixed_guide;\n"
    "    for (int end = 0; fault == WRONG_LAMBDAS && end < TG_MOST_ENDS; end++)\n"
    "        for (int j = 0; g->lambda[end] && j <= TG_FIXED_ROWS; j++)\n"
    "            ((tg_lambda *)g->lambda[end])[j].value = rand() % 3 - 1;\n"
    "    for (int j = 0; fault == WRONG_SIGNS && j < TG_FIXED_ROWS; j++) {\n"
    "        ((tg_row *)g->rows)[j].sign = (signed char)(rand() % 3 - 1);\n"
    "        ((tg_row *)g->rows)[j].scale.unit *= shrink;\n"
    "        ((tg_row *)g->rows)[j].length *= 1e3;\n"
    "    }\n"
    "    for (int i = 0; fault == WRONG_STARTS && i < g->start_count; i++) {\n"
    "        const tg_start *start = &g->starts[i];\n"
    "        for (int k = 0; k < start->atom_count; k++)\n"
    "            ((tg_support *)g->start_atoms)[start->atoms + k].t = odd();\n"
    "        for (int k = 0; k < start->binding_count; k++)\n"
    "            ((tg_binding *)g->start_bindings)[start->bindings + k].price = odd();\n"
    "    }\n"
    "}\n"
    "static void solve(problem_workspace *work, int run, problem_result *r) {\n"
    "    problem_params params = params_of(run);\n"
    "    problem_solve_with(work, &params, r, &(tg_options){0, 1500});\n"
    "    EXPECT(isnan(runs[run].optimum) || (r->status != TG_INFEASIBLE && is_safe(run, "
    "r->bound)),\n"
    "           \"%s of row %d by %g at%s: status %d, %.17g\", fault < 0 ? \"no fault\" : "
    "names[fault],\n"
    "           victim, 1 - shrink, runs[run].settings, r->status, r->bound);\n"
    "}\n"
    "int main(void) {\n"
    "    static problem_workspace work, cold;\n"
    "    const double shrinks[] = {0.5, 1 - 1e-3, 1 - 1e-7};\n"
    "    problem_result before[RUNS], result;\n"
    "    for (int next = 0; next < FAULT_COUNT; next++) {\n"
    "        int has_effect = 0;\n"
    "        fault = -1;\n"
    "        for (int run = 0; run < RUNS; run++) {\n"
    "            work = cold;\n"
    "            solve(&work, run, &before[run]);\n"
    "            EXPECT(next > 0 || is_right(run, &before[run]), \"%s\", runs[run].settings);\n"
    "        }\n"
    "        fault = next;\n"
    "        for (int i = 0; i < 3 * TG_FIXED_ROWS; i++) {\n"
    "            int run = (i / 3 + i) % RUNS;\n"
    "            victim = i / 3;\n"
    "            shrink = shrinks[i % 3];\n"
    "            spoil_hints();\n"
    "            work = cold;\n"
    "            solve(&work, run, &result);\n"
    "            has_effect |= !is_same(&result, &before[run]);\n"
    "            solve(&work, (run + 1) % RUNS, &result);\n"
    "        }\n"
    "        fprintf(stderr, \"%d\", has_effect);\n"
    "    }\n"
    "}\n";

/* Runs sed on files of the solver, and requires that it change them. */
static void edit(const char *files, const char *script)
{
    run_for(
        0, "cd problem && cat %s > ../before && sed -i -E '%s' %s && ! cat %s | cmp -s - ../before",
        files, script, files, files);
}

static void wrap(const char *name, const char *code)
{
    const char *found =
        run_for(0, "cd problem && grep -lE '^TG_SHARED .*[ *]%s\\(' runtime/search/*.c", name)->out;
    char *file = memory_format("%.*s", (int)strcspn(found, "\n"), found);
    char *script = memory_format("s/^(TG_SHARED .*[ *])%s\\(/\\1honest_%s(/", name, name);
    edit(file, script);
    scratch_write(playground(), "wrapper", code);
    run_for(0, "cat wrapper >> problem/%s", file);
    free(script);
    free(file);
}

static void spoil_sources(void)
{
    edit("runtime/search/*.c", "s/\\btg_submit\\(/spoiled_submit(/g");
    edit("runtime/search/*.c", "s/\\btg_place\\(/spoiled_place(/g");
    for (size_t i = 0; i < sizeof wrappers / sizeof wrappers[0]; i++)
        wrap(wrappers[i].name, wrappers[i].code);
    scratch_write(playground(), "go_betweens.h", go_betweens);
    edit("problem.c", "/^\\/\\* -+ Hints/i #include \"../go_betweens.h\"");
    edit("problem.c", "/^\\/\\* -+ Hints/,$ s/^static const (tg_(lambda|row|support|binding) )/"
                      "static \\1/");
}

static char *write_driver(void)
{
    builder b;
    FILE *out = builder_open(&b);
    fputs("enum {", out);
    for (int i = 0; i < FAULT_COUNT; i++)
        fprintf(out, "%s, ", faults[i]);
    fputs("FAULT_COUNT};\nstatic const char *const names[] = {", out);
    for (int i = 0; i < FAULT_COUNT; i++)
        fprintf(out, "\"%s\", ", faults[i]);
    fprintf(out, "};\n%s%s", switches, driver);
    return builder_close(&b);
}

Test(emit_spoiled, no_fault_of_the_search_gives_an_unsafe_bound)
{
    static const char *const cases[] = {
        "polynomial/speed", "polynomial/infeasible_shape", "risk/fire_var",      "risk/fire_es",
        "sides/mode_es",    "sides/line_two_sided",        "elementary/chernoff"};
    bool has_effect[FAULT_COUNT] = {false};
    char *source = write_driver();
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        generate_known(cases[i]);
        spoil_sources();
        const char *effects = run_on_known(cases[i], source, "");
        cr_assert_eq(strlen(effects), FAULT_COUNT, "%s: %.2000s", cases[i], effects);
        for (int k = 0; k < FAULT_COUNT; k++)
            has_effect[k] |= effects[k] == '1';
    }
    for (int k = 0; k < FAULT_COUNT; k++)
        cr_expect(has_effect[k], "the fault %s changes nothing", faults[k]);
    free(source);
}

/* The converse: the formula in NAME.c is the only copy, for the search and for the certifier. */
Test(emit_spoiled, doubling_the_objective_doubles_what_is_proved)
{
    generate_known("polynomial/speed");
    edit("problem.c", "s/^( *tg_term\\(H, [^,]+, )tg_exact\\(1(\\.0)?\\)/\\1tg_exact(2.0)/");
    run_on_known(
        "speed, doubled",
        "static problem_workspace work;\n"
        "int main(void) {\n"
        "    for (int run = 0; run < RUNS; run++) {\n"
        "        problem_params params = params_of(run);\n"
        "        problem_result r;\n"
        "        problem_solve(&work, &params, &r);\n"
        "        double proved = problem_certify(&work, &params, r.dual, 0);\n"
        "        EXPECT(proved == r.bound, \"%.17g for %.17g\", proved, r.bound);\n"
        "        r.bound /= 2;\n"
        "        r.gap /= 2;\n"
        "        EXPECT(is_right(run, &r), \"%s: twice %.17g\", runs[run].settings, r.bound);\n"
        "        for (int j = 0; j < problem_constraint_count; j++)\n"
        "            r.dual[j] /= 2;\n"
        "        proved = problem_certify(&work, &params, r.dual, 0);\n"
        "        EXPECT(proved == INFINITY, \"the old multipliers prove %.17g\", proved);\n"
        "    }\n"
        "}\n",
        "problem/problem.c");
}
