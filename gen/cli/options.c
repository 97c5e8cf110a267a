#include "cli/options.h"

static const command_info commands[] = {
    [COMMAND_BOUND] =
        {"bound", "bound a quantity from data alone, with no problem file",
         "tailgen bound DATA.csv \"VaR(0.995)\" [options]",
         "Finds and proves the worst VaR(p), ES(p), P(...) or E[...] that the data leave open.\n"
         "It assumes independent observations, and a density that falls over the top fifth of\n"
         "them unless they contradict that. Past the largest it needs --index.",
         "a data file", 2, false},
    [COMMAND_SOLVE] =
        {"solve", "find the bound and prove it",
         "tailgen solve FILE [name=value ...] [options]\n"
         "       tailgen solve FILE --batch ROWS.csv [options]\n"
         "       tailgen solve FILE --sweep name=LO:HI:N [options]",
         "Finds the worst case over all tails that meet the constraints, and proves the bound.\n"
         "Each name=value sets a param, exactly: 0.1 is 1/10.",
         "a problem file", 1, true},
    [COMMAND_GEN] = {"gen", "write a C solver for the problem", "tailgen gen FILE -o DIR [options]",
                     "Writes the sources of a solver whose params are set at run time.\n"
                     "`make -C DIR` builds it with only a C99 compiler and libm.",
                     "a problem file", 1, false},
    [COMMAND_EXPLAIN] = {"explain", "show the reduction as formulas",
                         "tailgen explain FILE [name=value ...] [options]",
                         "Shows the antiderivatives, the weight, the limits and any dropped "
                         "constraints.",
                         "a problem file", 1, true},
    [COMMAND_VERIFY] = {"verify", "recheck a certificate, or an emitted solver's answer",
                        "tailgen verify CERTIFICATE\n"
                        "       tailgen verify FILE RESULT.json [options]",
                        "Proves a certificate again from its problem text, or proves or refutes\n"
                        "what an emitted solver printed with --json. `-` is standard input.\n"
                        "A problem that takes numbers from data needs the options that gen had.",
                        "a certificate, or a problem file and a result", 2, false},
    [COMMAND_DIAGNOSE] = {"diagnose", "plot data, to choose a threshold and a shape",
                          "tailgen diagnose DATA.csv -o OUT.html [options]",
                          "Writes a page of plots that ends with a problem file to start from.",
                          "a data file", 1, false},
};

enum {
    SOLVE = 1 << COMMAND_SOLVE,
    GEN = 1 << COMMAND_GEN,
    EXPLAIN = 1 << COMMAND_EXPLAIN,
    VERIFY = 1 << COMMAND_VERIFY,
    DIAGNOSE = 1 << COMMAND_DIAGNOSE,
    BOUND = 1 << COMMAND_BOUND,
    SOLVING = SOLVE | BOUND,
    CALIBRATING = SOLVE | GEN | EXPLAIN | VERIFY,
    READING = CALIBRATING | DIAGNOSE | BOUND,
    EVERY = (2 << COMMAND_NONE) - 1
};

static const option_info options[] = {
    [OPTION_INDEX] = {"--index", NULL, "ALPHA", BOUND,
                      "a least tail index, past the 20th largest value"},
    [OPTION_LOWER] = {"--lower", NULL, NULL, BOUND | DIAGNOSE,
                      "take the lower tail, as for returns"},
    [OPTION_THRESHOLD] = {"--threshold", NULL, "A", BOUND, "where the tail starts (the top fifth)"},
    [OPTION_SHAPE] = {"--shape", NULL, "SHAPE", BOUND,
                      "any, decreasing, increasing, convex, \"monotone D\""},
    [OPTION_CONFIDENCE] = {"--confidence", NULL, "LEVEL", BOUND, "of the bound (0.95)"},
    [OPTION_PROBLEM] = {"--problem", NULL, "OUT.tail", BOUND, "keep the problem that is solved"},
    [OPTION_OUTPUT] = {"--output", "-o", "PATH", GEN | DIAGNOSE, "where to write"},
    [OPTION_JSON] = {"--json", NULL, NULL, SOLVING | EXPLAIN, "print JSON"},
    [OPTION_NO_PROOF] = {"--no-proof", NULL, NULL, SOLVING, "skip the proof"},
    [OPTION_CERTIFICATE] = {"--certificate", NULL, "OUT.json", SOLVING,
                            "write the proof, for `tailgen verify`"},
    [OPTION_REPORT] = {"--report", NULL, "OUT.html", SOLVING, "write a page with plots"},
    [OPTION_BATCH] = {"--batch", NULL, "ROWS.csv", SOLVE,
                      "solve each row of params; `-` is standard input"},
    [OPTION_KEEP] = {"--keep", NULL, "COLUMN", SOLVE,
                     "copy a batch's column of numbers that is no param"},
    [OPTION_SWEEP] = {"--sweep", NULL, "name=LO:HI:N", SOLVE, "solve at N evenly spaced values"},
    [OPTION_JOBS] = {"--jobs", "-j", "N", SOLVE, "threads for a batch or sweep (all cores)"},
    [OPTION_DATA] = {"--data", NULL, "DATA.csv", CALIBRATING,
                     "observations for `from data` and quantile(p)"},
    [OPTION_COLUMN] = {"--column", NULL, "NAME", READING, "the data's column, by name or number"},
    [OPTION_COUNTS] = {"--counts", NULL, "NAME", READING,
                       "a column that says how often each value occurs"},
    [OPTION_MISSING] = {"--missing", NULL, "VALUE", READING,
                        "a filler in the data to skip, such as -999"},
    [OPTION_SEED] = {"--seed", NULL, "N", READING, "seed of the bootstrap (1)"},
    [OPTION_DECIMAL] = {"--decimal", NULL, "point|comma", READING,
                        "the decimal mark, where a table leaves it open"},
    [OPTION_LP] = {"--lp", NULL, "dense|glpk", SOLVING, "the solver of the master LP (dense)"},
    [OPTION_TOLERANCE] = {"--tolerance", NULL, "T", SOLVING,
                          "the gap, relative to the bound (1e-9)"},
    [OPTION_MAX_WORK] = {"--max-work", NULL, "N", SOLVING,
                         "stop after about N steps, with a safe bound"},
    [OPTION_HELP] = {"--help", "-h", NULL, EVERY, "show this help"},
    [OPTION_VERSION] = {"--version", NULL, NULL, EVERY, "show the version"},
};

const command_info *command_about(command_id command)
{
    return &commands[command];
}

const option_info *option_about(option_id option)
{
    return &options[option];
}

bool command_takes(command_id command, option_id option)
{
    return options[option].commands >> command & 1;
}

static void print_overview(FILE *out)
{
    fputs("Usage: tailgen COMMAND [arguments]\n\n"
          "Worst-case bounds on tail probabilities, expectations, VaR and expected shortfall.\n\n"
          "Commands:\n",
          out);
    for (command_id c = 0; c < COMMAND_NONE; c++)
        fprintf(out, "  %-9s %s\n", commands[c].name, commands[c].summary);
    fputs("\n`tailgen COMMAND --help` describes each.\n", out);
}

static void print_option(FILE *out, const option_info *o)
{
    char form[40];
    snprintf(form, sizeof form, "%s%s%s %s", o->short_name ? o->short_name : "",
             o->short_name ? ", " : "    ", o->name, o->value ? o->value : "");
    fprintf(out, "  %-27s %s\n", form, o->help);
}

void help_print(FILE *out, command_id command)
{
    if (command == COMMAND_NONE)
        print_overview(out);
    else
        fprintf(out, "Usage: %s\n\n%s\n", commands[command].usage, commands[command].description);
    fputs("\nOptions:\n", out);
    for (option_id o = 0; o < OPTION_NONE; o++)
        if (command_takes(command, o))
            print_option(out, &options[o]);
    fputs("\nExit status:\n"
          "  0  a finite bound, a claim that holds, or the output written\n"
          "  1  infeasible, unbounded, or a claim that does not hold\n"
          "  2  bad input or usage\n"
          "  3  inexact, or no proof where one was required\n",
          out);
}
