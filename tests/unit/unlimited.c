/* inf as the value of a param, by each way that a value comes in. */
#include "emit_support.h"

EMIT_SUITE(unlimited);

#define LAYER CASES "/unlimited/layer.tail"

Test(unlimited, a_batch_takes_it_and_a_sweep_does_not)
{
    scratch_write(playground(), "rows.csv", "limit\n40\nInf\n");
    for (int proves = 0; proves < 2; proves++) {
        const shell_result *r =
            run_for(0, TAILGEN " solve " LAYER " --batch rows.csv %s", proves ? "" : "--no-proof");
        expect_bound(text_after(r->out, "\n40,optimal,"), 0.5);
        expect_bound(text_after(r->out, "\ninf,optimal,"), 1);
    }
    expect_text(run_for(2, TAILGEN " solve " LAYER " --sweep limit=1:inf:3")->err, "finite");
    expect_text(run_for(2, TAILGEN " solve " LAYER " --sweep limit=inf:1:3")->err, "finite");
}

Test(unlimited, an_emitted_answer_is_verified)
{
    generate_case("unlimited", "layer");
    run_for(0, QUICK_MAKE " -C layer && layer/layer --json limit=inf >result.json");
    expect_text(run_for(0, "cat result.json")->out, "\"limit\": \"inf\"");
    expect_text(run_for(0, TAILGEN " verify " LAYER " result.json")->out, "Proved");
    run_for(2, "layer/layer limit=-inf");
    run_for(2, "layer/layer limit=1e999");
}

Test(unlimited, only_a_bound_or_a_cut_with_a_closed_range_takes_it)
{
    scratch_write(playground(), "p.tail",
                  "param open = 1 in (0, inf)\nparam rate = 1 in (0, inf]\ntail x >= 0\n"
                  "E[x] <= open\nmaximize E[rate*x]\n");
    expect_text(run_for(2, TAILGEN " solve p.tail open=inf")->err, "such as (0, inf]");
    expect_text(run_for(2, TAILGEN " solve p.tail rate=inf")->err, "p.tail:5:10: error: rate can");
    run_for(0, TAILGEN " gen p.tail -o p && " QUICK_MAKE " -C p");
    run_for(2, "p/p open=inf");
    run_for(2, "p/p rate=inf");
    scratch_write(playground(), "p.tail", "param c = inf\ntail x >= 0\nmaximize P(x > c)\n");
    expect_text(run_for(2, TAILGEN " solve p.tail")->err, "only if the range includes that");
}
