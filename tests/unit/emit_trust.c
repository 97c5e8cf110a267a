/* The line between the certifier and the search, in the files that a user gets. */
#include "emit_support.h"

#include <stdlib.h>

EMIT_SUITE(emit_trust);

enum { MOST_RUNTIME_LINES = 4000, MOST_TRUSTED_LINES = 800 };

#define RUNTIME "'" SOURCE_DIR "/runtime'"

static void expect_no_output(const char *command)
{
    const char *found = run_for(0, "%s", command)->out;
    cr_expect_str_empty(found, "%s gives\n%.2000s", command, found);
}

/* The compiler lists what each file includes, under the sizes of that solver. */
static void expect_closed_certifier(const char *kind, const char *name)
{
    generate_case(kind, name);
    run_for(0,
            "grep -E '^#define TG_(FIXED_|HAS)' %s/%s.c > sizes.h && cd %s/runtime &&"
            " cc -MM -include ../../sizes.h certify/*.[ch] > ../../rules &&"
            " tr ' ' '\\n' < ../../rules | grep '\\.[ch]$' | xargs realpath --relative-to=."
            " | sort -u > ../../included",
            name, name, name);
    run_for(0, "grep -x certify/tg_check.c included && grep -x tg_api.h included");
    expect_no_output(
        "sed -E '/^(certify\\/[a-z_]+\\.[ch]|tg_api.h|..\\/..\\/sizes.h)$/d' included");
}

Test(emit_trust, a_polynomial_certifier_includes_only_itself_and_the_api)
{
    expect_closed_certifier("polynomial", "speed");
    expect_closed_certifier("risk", "fire_es");
    expect_closed_certifier("sides", "line_var");
}

Test(emit_trust, the_search_casts_no_const_away)
{
    run_for(0, "cc -std=c99 -fsyntax-only -Wcast-qual -Werror " RUNTIME "/search/*.c");
    generate_case("sides", "line_var");
    generate_case("fitted", "logistic_curve");
    run_for(0, "cc -std=c99 -fsyntax-only -Wcast-qual -Werror line_var/line_var.c");
    run_for(0, "cc -std=c99 -fsyntax-only -Wcast-qual logistic_curve/logistic_curve.c 2> warnings");
    run_for(1, "grep -E 'runtime/(search|common)/.*warning' warnings");
}

/* A file that compiles with the ledger incomplete cannot name its members. */
Test(emit_trust, the_search_cannot_see_into_the_ledger)
{
    run_for(0, "cc -std=c99 -MM " RUNTIME "/search/*.c > rules && grep tg_certifier.h rules");
    run_for(1, "grep -E 'tg_ledger.h|tg_mix.h' rules");
    run_for(1, "grep -rnE 'tg_ledger\\.h|struct tg_ledger|ledger\\)? *(->|\\.[a-z]|\\[)|"
               "tg_open_ledger|tg_conclude' " RUNTIME "/search " RUNTIME "/common");
}

/* An emitted solver is one translation unit, so there it is the order that hides the ledger. */
Test(emit_trust, an_emitted_search_comes_before_the_ledger)
{
    static const char *const cases[][2] = {
        {"polynomial", "speed"}, {"sides", "line_var"}, {"fitted", "logistic_curve"}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        generate_case(cases[i][0], cases[i][1]);
        run_for(0,
                "cc -std=c99 -E %s/%s.c > whole && sed -n '/^struct tg_ledger {/,$p' whole > after",
                cases[i][1], cases[i][1]);
        run_for(0, "test -s after && grep -q '^# .*runtime/search/' whole");
        run_for(1, "grep '^# .*runtime/search/[a-z_]*\\.[ch]\"' after");
    }
}

static long lines_of_speed(const char *folder)
{
    generate_case("polynomial", "speed");
    const shell_result *r = run_for(0, "find speed/%s -name '*.[ch]' | xargs cat | wc -l", folder);
    long lines = strtol(r->out, NULL, 10);
    cr_assert_gt(lines, 0);
    return lines;
}

Test(emit_trust, a_polynomial_runtime_is_small)
{
    long lines = lines_of_speed("runtime");
    cr_expect_leq(lines, MOST_RUNTIME_LINES, "the runtime has %ld lines", lines);
}

Test(emit_trust, a_polynomial_certifier_is_small)
{
    long lines = lines_of_speed("runtime/certify");
    cr_expect_leq(lines, MOST_TRUSTED_LINES, "the certifier has %ld lines", lines);
}
