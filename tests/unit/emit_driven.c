/* Emitted solvers against the prover, at random and edge params of the problems in tests/driven.
 *
 *   TAILGEN_DRIVEN_COUNT   how many sets of params, over all the problems; without it, a few for
 *                          those with a line "# quick", since compiling takes most of the time
 *   TAILGEN_DRIVEN_SEED    which ones
 *   TAILGEN_DRIVEN_ONLY    a pattern for the problems' names
 *   TAILGEN_DRIVEN_CFLAGS  for the solvers, in place of -O2
 *
 * A problem with a line "# cost N" is slow to prove, and gets an N-th of the usual share.
 * With --verbose the test lists the answers that are inexact, refused, undecided or vacuous, and
 * those whose dual NAME_certify does not accept. */
#include "base/memory.h"
#include "driven_judge.h"
#include "emit/emit.h"
#include "emit_support.h"

#include <glob.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

EMIT_SUITE(emit_driven);

enum { QUICK_COUNT = 360, EDGES_IN_FIVE = 3 };

typedef enum { COLD, WARM, HURRIED, DAMAGED, WAYS } way;
static const char *const way_names[WAYS] = {"cold", "warm", "hurried", "damaged"};

/* Solves each set of params in each way. A hurried solve has little work to spend, and a workspace
 * that only other hurried solves have used. A damaged one has the warm workspace, with anything
 * from a few of its bytes to all of them overwritten. Each dual then goes to driven_certify. */
static const char driver[] =
    "#include \"driven/driven.c\"\n"
    "#include <stdio.h>\n"
    "#include <stdlib.h>\n"
    "#include <string.h>\n"
    "static driven_workspace cold, warm, hurried, damaged, checking;\n"
    "static void damage(unsigned char *bytes, long line) {\n"
    "    for (size_t i = 0; i < sizeof damaged; i++)\n"
    "        if (rand() % (1 << line % 8) == 0)\n"
    "            bytes[i] = (unsigned char)(line % 3 ? rand() : rand() % 3 - 1);\n"
    "    ((tg_workspace *)(void *)bytes)->candidate.is_warm = 1;\n"
    "}\n"
    "static void solve(driven_workspace *work, const driven_params *params, long max_work) {\n"
    "    tg_options options = {0, max_work};\n"
    "    driven_result r;\n"
    "    driven_solve_with(work, params, &r, &options);\n"
    "    if (max_work > 0 && r.work > max_work)\n"
    "        exit(fprintf(stderr, \"%ld units of work, of %ld\", r.work, max_work));\n"
    "    printf(\"%d %a %a %a\", (int)r.status, r.bound, r.gap, r.cut);\n"
    "    for (int j = 0; j < driven_constraint_count; j++)\n"
    "        printf(\" %a\", r.dual[j]);\n"
    "    printf(\" %a\\n\", driven_certify(&checking, params, r.dual, r.cut));\n"
    "}\n"
    "int main(void) {\n"
    "    driven_params params;\n"
    "    for (long line = 0;; line++) {\n"
    "        for (int i = 0; i < driven_param_count; i++)\n"
    "            if (scanf(\"%*[^=]=%lf\", driven_param_at(&params, i)) != 1)\n"
    "                return 0;\n"
    "        memset(&cold, 0, sizeof cold);\n"
    "        solve(&cold, &params, 0);\n"
    "        solve(&warm, &params, 0);\n"
    "        solve(&hurried, &params, 1 + line * 37 % 199);\n"
    "        damaged = warm;\n"
    "        damage((unsigned char *)&damaged, line);\n"
    "        solve(&damaged, &params, 0);\n"
    "    }\n"
    "}\n";

typedef struct {
    long problems, params, solves, verdicts[ANSWER_WRONG + 1];
    /* Of cold and warm solves at params that are not bad. */
    long unhurried, inexact, refused, realistic, realistic_inexact;
    /* Answers with a finite bound or "infeasible", and those whose dual NAME_certify accepts. */
    long claims, accepted, realistic_claims, realistic_accepted;
} tally;

static const char *setting(const char *name, const char *fallback)
{
    const char *text = getenv(name);
    return text && *text ? text : fallback;
}

/* Returns the driver's output, which lasts until the next command. */
static char *run_solver(const family *emitted, const param_draw *draws, long count)
{
    failure f = {0};
    char *folder = memory_format("%s/driven", playground());
    run_for(0, "rm -rf driven");
    cr_assert(emit_solver(emitted, folder, stderr, &f), "%s", f.message);
    free(folder);
    builder b;
    FILE *out = builder_open(&b);
    for (long i = 0; i < count; i++) {
        char *line = params_text(emitted->reduction.problem, &draws[i]);
        fprintf(out, "%s\n", line);
        free(line);
    }
    char *lines = builder_close(&b);
    scratch_write(playground(), "params", lines);
    scratch_write(playground(), "driver.c", driver);
    free(lines);
    return run_for(0,
                   "cc -std=c99 " STRICT " %s -pipe driver.c -lm -o driver"
                   " && ./driver <params",
                   setting("TAILGEN_DRIVEN_CFLAGS", "-O2"))
        ->out;
}

static tg_status read_answer(char **cursor, solver_answer *answer, int rows, double *certified)
{
    tg_status status = (tg_status)strtol(*cursor, cursor, 10);
    answer->bound = strtod(*cursor, cursor);
    answer->gap = strtod(*cursor, cursor);
    answer->cut = strtod(*cursor, cursor);
    for (int j = 0; j < rows; j++)
        answer->dual[j] = strtod(*cursor, cursor);
    *certified = strtod(*cursor, cursor);
    cr_assert_eq(*(*cursor)++, '\n', "the driver's output is cut short");
    return status;
}

static void count_status(tally *t, tg_status status, bool is_edge)
{
    t->unhurried++;
    t->inexact += status == TG_INEXACT;
    t->refused += status == TG_BAD_PARAMETER;
    t->realistic += !is_edge;
    t->realistic_inexact += !is_edge && status == TG_INEXACT;
}

/* What NAME_certify gives is an answer with no gap. If it repeats the solve's, it has been judged.
 */
static void judge_certified(tally *t, const truth *known, tg_status status, solver_answer answer,
                            double certified, const char *seen)
{
    double upper = known->problem->sense * certified;
    bool is_claim = status == TG_INFEASIBLE || isfinite(answer.bound);
    bool is_accepted = status == TG_INFEASIBLE ? upper == -INFINITY : upper < INFINITY;
    t->claims += is_claim;
    t->accepted += is_claim && is_accepted;
    t->realistic_claims += is_claim && !known->is_edge;
    t->realistic_accepted += is_claim && is_accepted && !known->is_edge;
    if (is_claim && !is_accepted)
        cr_log_info("%s; its dual is not accepted", seen);
    if (status == TG_INFEASIBLE ? is_accepted : certified == answer.bound)
        return;
    failure why = {0};
    answer.bound = certified;
    answer.gap = INFINITY;
    answer_verdict verdict =
        truth_judge(known, upper == -INFINITY ? TG_INFEASIBLE : TG_INEXACT, &answer, &why);
    cr_expect_neq(verdict, ANSWER_WRONG, "%s; certified as %.17g; %s", seen, certified,
                  why.message);
}

static void judge_draw(tally *t, const char *name, const family *emitted, const param_draw *draw,
                       char **cursor)
{
    int rows = emitted->reduction.row_count;
    solver_answer answer = {.dual = memory_zeroed((size_t)rows, sizeof(double))};
    char *settings = params_text(emitted->reduction.problem, draw);
    truth known;
    truth_init(&known, &emitted->lowered, draw);
    t->params++;
    for (way w = COLD; w < WAYS; w++) {
        failure why = {0};
        double certified;
        tg_status status = read_answer(cursor, &answer, rows, &certified);
        answer_verdict verdict = truth_judge(&known, status, &answer, &why);
        char *seen = memory_format("%s %s (%s, %s): %s %.17g, gap %.3g", name, settings,
                                   draw->is_edge ? "edge" : "realistic", way_names[w],
                                   status_name(status), answer.bound, answer.gap);
        cr_expect_neq(verdict, ANSWER_WRONG, "%s; %s", seen, why.message);
        judge_certified(t, &known, status, answer, certified, seen);
        bool is_due = w <= WARM && !known.is_undefined;
        if (is_due)
            count_status(t, status, draw->is_edge);
        if (is_due && !draw->is_edge)
            cr_expect_neq(status, TG_BAD_PARAMETER, "%s", seen);
        if (verdict == ANSWER_UNDECIDED || verdict == ANSWER_VACUOUS)
            cr_log_info("%s; %s", seen, verdict == ANSWER_VACUOUS ? "vacuous" : "undecided");
        else if (is_due && status >= TG_INEXACT)
            cr_log_info("%s", seen);
        t->solves++;
        t->verdicts[verdict]++;
        free(seen);
    }
    truth_clear(&known);
    free(settings);
    free(answer.dual);
}

/* A problem's params depend on its name and the seed alone, so that it can be run by itself. */
static random_source source_for(const char *name)
{
    random_source random = {strtoull(setting("TAILGEN_DRIVEN_SEED", "1"), NULL, 10)};
    for (const char *c = name; *c; c++)
        random.state = random_bits(&random) + (unsigned char)*c;
    return random;
}

static void drive(tally *t, const char *path, long count)
{
    const char *name = strrchr(path, '/') + 1;
    char *text = scratch_read("", path);
    problem p;
    family emitted;
    failure f = {0};
    cr_assert(problem_parse(&p, text, strlen(text), "driven", &f) && family_init(&emitted, &p, &f),
              "%s: %s", name, f.message);
    random_source random = source_for(name);
    param_draw *draws = memory_zeroed((size_t)count, sizeof *draws);
    for (long i = 0; i < count; i++)
        draws[i] = params_draw(&p, &random, i % 5 >= 5 - EDGES_IN_FIVE);
    char *cursor = run_solver(&emitted, draws, count);
    t->problems++;
    long proved_before = t->verdicts[ANSWER_PROVED];
    for (long i = 0; i < count; i++)
        judge_draw(t, name, &emitted, &draws[i], &cursor);
    cr_expect_gt(t->verdicts[ANSWER_PROVED] - proved_before, count / 2, "%s: too few proofs", name);
    free(draws);
    family_clear(&emitted);
    problem_clear(&p);
    free(text);
}

static void print_tally(const tally *t)
{
    fprintf(stderr,
            "%ld problems, %ld sets of params, %ld solves: %ld borne out by a proof, %ld wrong, "
            "%ld undecided, %ld optimal on an infeasible edge, %ld with no claim.\n"
            "Of %ld cold and warm solves at valid params, %ld are inexact and %ld refused; "
            "of the %ld at realistic params, %ld are inexact.\n",
            t->problems, t->params, t->solves, t->verdicts[ANSWER_PROVED],
            t->verdicts[ANSWER_WRONG], t->verdicts[ANSWER_UNDECIDED], t->verdicts[ANSWER_VACUOUS],
            t->verdicts[ANSWER_EMPTY], t->unhurried, t->inexact, t->refused, t->realistic,
            t->realistic_inexact);
    fprintf(stderr,
            "NAME_certify accepts the duals of %ld of %ld claims; at realistic params, of %ld of "
            "%ld.\n",
            t->accepted, t->claims, t->realistic_accepted, t->realistic_claims);
}

static double share_of(const char *path, bool is_quick)
{
    static const char mark[] = "# cost ";
    char *text = scratch_read("", path);
    const char *line = strstr(text, mark);
    double share = line ? 1 / strtod(line + strlen(mark), NULL) : 1;
    share = is_quick && !strstr(text, "# quick\n") ? 0 : share;
    free(text);
    return share;
}

Test(emit_driven, no_answer_contradicts_a_proof)
{
    long count = environment_number("TAILGEN_DRIVEN_COUNT", 0);
    char *pattern =
        memory_format(SOURCE_DIR "/tests/driven/%s.tail", setting("TAILGEN_DRIVEN_ONLY", "*"));
    glob_t found;
    cr_assert_eq(glob(pattern, 0, NULL, &found), 0, "nothing matches %s", pattern);
    bool is_quick = count <= 0;
    double shares = 0;
    tally t = {0};
    for (size_t i = 0; i < found.gl_pathc; i++)
        shares += share_of(found.gl_pathv[i], is_quick);
    cr_assert_gt(shares, 0, "none of these is quick: set TAILGEN_DRIVEN_COUNT");
    double each = (double)(is_quick ? QUICK_COUNT : count) / shares;
    for (size_t i = 0; i < found.gl_pathc; i++) {
        long own = (long)ceil(each * share_of(found.gl_pathv[i], is_quick));
        if (own > 0)
            drive(&t, found.gl_pathv[i], own);
    }
    print_tally(&t);
    cr_expect_geq(t.verdicts[ANSWER_PROVED], 19 * t.verdicts[ANSWER_UNDECIDED],
                  "under 95%% of the claims are proved");
    cr_expect_leq(1000 * t.realistic_inexact, t.realistic,
                  "over 1 in 1,000 realistic solves are inexact");
    cr_expect_geq(100 * t.realistic_accepted, 99 * t.realistic_claims,
                  "NAME_certify refuses over 1 in 100 realistic duals");
    globfree(&found);
    free(pattern);
}
