/* Calling an emitted solver from Python, R and a browser. tests/bindings has their scripts. */
#include "emit_support.h"

#define SCRIPTS "'" SOURCE_DIR "/tests/bindings'"
#define GEN_LAYER TAILGEN " gen '" SOURCE_DIR "/examples/risk_tool/layer.tail' -o layer"

EMIT_SUITE(emit_bindings);

static void build_shared(const char *text)
{
    scratch_write(playground(), "odd.tail", text);
    run_for(0, TAILGEN " gen odd.tail -o . && " QUICK_MAKE " shared");
}

Test(emit_bindings, python)
{
    run_for(0, GEN_LAYER " && " QUICK_MAKE " -C layer all shared");
    run_for(0, "cd layer && PYTHONPATH=. " PYTHON_WITH_PANDAS " " SCRIPTS "/module.py");
}

Test(emit_bindings, r)
{
    run_for(0, GEN_LAYER " && " QUICK_MAKE " -C layer all shared");
    run_for(0, RSCRIPT " " SCRIPTS "/function.R");
}

Test(emit_bindings, browser)
{
    run_for(0, "cp -r '" SOURCE_DIR "/examples/browser' '" SOURCE_DIR "/examples/risk_tool' . && "
               "rm -rf browser/build && " MAKE " -C browser TAILGEN=" TAILGEN " && " QUICK_MAKE
               " -C browser/build/layer");
    /* The answers of tests/cases/polynomial/fire_layer.tail, rounded up. */
    const char *seen = run_for(0, "python3 " SCRIPTS "/page.py browser/build")->out;
    expect_text(seen, "50 150 0.6161\n");
    expect_text(seen, "20 30 0.6062\n");
}

/* One session meets each in turn, as a notebook would. */
Test(emit_bindings, tell_a_missing_or_stale_library_and_load_a_rebuilt_one)
{
    scratch_write(playground(), "step",
                  "echo \"tail x >= 0\nmaximize P(x >= $1)\nE[x] <= 1\" > odd.tail\n" TAILGEN
                  " gen odd.tail -o . > /dev/null && { test -z $2 || " QUICK_MAKE " shared; }\n");
    scratch_write(playground(), "session.py",
                  "import importlib, os, sys\n"
                  "for step in '2', '2 make', '4', '4 make':\n"
                  "    os.system('sh step ' + step)\n"
                  "    importlib.invalidate_caches()\n"
                  "    sys.modules.pop('odd', None)\n"
                  "    try: print('%.6f' % importlib.import_module('odd').solve().bound)\n"
                  "    except ImportError as error: print(error)\n");
    scratch_write(playground(), "session.R",
                  "for (step in c('2', '2 make', '4', '4 make')) {\n"
                  "    system(paste('sh step', step))\n"
                  "    writeLines(tryCatch({ source('odd.R'); sprintf('%.6f', odd_solve()$bound) },"
                  "                        error = conditionMessage))\n"
                  "}\n");
    static const char *const sessions[] = {"python3 -E session.py", RSCRIPT " session.R"};
    for (size_t i = 0; i < sizeof sessions / sizeof *sessions; i++) {
        const char *said = run_for(0, "rm -f libodd.so && %s", sessions[i])->out;
        said = text_after(said, "libodd.so is not built; run `make shared` in /");
        said = text_after(said, "\n0.500000\nlibodd.so is stale");
        expect_text(said, "\n0.250000\n");
    }
}

Test(emit_bindings, keep_the_users_names_and_text_apart_from_their_own)
{
    build_shared(
        "# \"\"\" + 1/0 \\N \\ ''' coding: x \xC3\xA9 \\\n"
        "param lambda = 4\nparam lambda_ = 1\nparam params = 1\nparam c = 0.1 in (0, 0.1]\n"
        "param function = 1\nparam _t = 1\nparam tolerance = 1\nparam TRUE = 1\n"
        "tail x >= 0\nmaximize P(x >= lambda)\n"
        "type: E[x] <= lambda_ * params * function * _t * tolerance * TRUE * 10 * c\n");
    const char *bounds =
        run_for(0, "python3 -W error -c \"import odd; assert '1/0' in odd.__doc__; "
                   "print(odd.solve(lambda__=40, lambda_=2, params=2, tolerance=2).bound, "
                   "odd.solve(**{'lambda': 8}).bound)\"")
            ->out;
    expect_bound(bounds, 0.2);
    expect_bound(text_after(bounds, " "), 0.125);
    expect_bound(run_for(0, RSCRIPT " -e 'source(\"odd.R\"); cat(format(digits = 17, odd_solve("
                                    "lambda = 40, `function` = 2, `_t` = 2, `TRUE` = 2)$bound))'")
                     ->out,
                 0.2);
}

Test(emit_bindings, name_every_status)
{
    build_shared("param low = 0\nparam p = 1\nparam k = 1\ntail x >= 0\nmaximize E[x^p] \n"
                 "low <= E[x] <= sqrt(k)\n");
    static const char statuses[] = "optimal infeasible unbounded error\n";
    cr_expect_str_eq(run_for(0, "python3 -c 'import odd; r = odd.solve(low=[0, 2, 0, 0], "
                                "p=[1, 1, 2, 1], k=[1, 1, 1, -1]); print(*r.status); "
                                "assert r.bound[2] > 1e308 and \"undefined\" in r.error[3]'")
                         ->out,
                     statuses);
    const shell_result *r =
        run_for(0, RSCRIPT " -e 'source(\"odd.R\"); writeLines(paste(collapse = \" \", odd_solve("
                           "low = c(0, 2, 0, 0), p = c(1, 1, 2, 1), k = c(1, 1, 1, -1))$status))'");
    cr_expect_str_eq(r->out, statuses);
    expect_text(r->err, "in row 4, these params make a function undefined");
}

Test(emit_bindings, take_no_params_and_infinite_ones)
{
    static const char *const problems[] = {
        "tail x >= 0\nmaximize E[x]\nE[x] <= 2\n",
        "param l = inf in (0, inf]\ntail x >= 0\nmaximize E[min(x, l)]\nE[x] <= 2\n"};
    for (size_t i = 0; i < sizeof problems / sizeof *problems; i++) {
        build_shared(problems[i]);
        expect_bound(
            run_for(0, "python3 -c 'import odd; print(odd.solve(**odd.defaults).bound)'")->out, 2);
        expect_bound(run_for(0, RSCRIPT " -e 'source(\"odd.R\"); cat(odd_solve()$bound)'")->out, 2);
    }
}

Test(emit_bindings, leave_a_wrapper_that_the_user_wrote)
{
    run_for(0, "mkdir layer && echo mine > layer/layer.py");
    expect_text(run_for(0, GEN_LAYER)->err, "warning: layer.py exists");
    run_for(0, "grep -x mine layer/layer.py && test -s layer/layer.R && test -s layer/layer.c");
}
