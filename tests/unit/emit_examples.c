/* The examples of embedding. tests/firmware/run runs the firmware on its boards too. */
#include "emit_support.h"

#define MAKE_EXAMPLE "CFLAGS=-O0 env -u MAKEFLAGS make -s run TAILGEN=" TAILGEN " -C "

EMIT_SUITE(emit_examples);

static void copy_examples(void)
{
    run_for(0, "for name in firmware fragility risk_tool; do "
               "cp -r '" SOURCE_DIR "/examples/'$name . && rm -rf $name/build || exit; done");
}

Test(emit_examples, risk_tool_prices_the_book)
{
    copy_examples();
    /* 197 times the share times the answers of tests/cases/polynomial/fire_layer.tail. */
    expect_text(run_for(0, MAKE_EXAMPLE "risk_tool")->out,
                "working            20       30      29.8516\n"
                "middle             50      150      12.1361\n"
                "top              1000      150       5.9680\n"
                "total                               47.9556\n");
    expect_text(run_for(1, "printf 'heading\\nlow,5,1,1\\n' | risk_tool/build/risk_tool")->err,
                "line 2: attach is out of range");
}

/* The values times 0.00345186306, 0.00159166271 and 0.00107788538, which `solve` proves. */
Test(emit_examples, fragility_prices_the_buildings)
{
    copy_examples();
    expect_text(run_for(0, MAKE_EXAMPLE "fragility")->out, "masonry          800000       2762\n"
                                                           "retrofitted      800000       1274\n"
                                                           "steel frame     2500000       2695\n");
}

/* Each risk is Markov's bound for a decreasing density: excess / (2 (trip - rated)). */
Test(emit_examples, firmware_decides_the_same_on_the_host)
{
    copy_examples();
    run_for(0, "cd firmware && " TAILGEN " gen overload.tail -o build && "
               "cc -I build controller.c build/overload.c -lm -o controller");
    run_for(0, "firmware/controller | diff - firmware/expected.txt");
}
