#include "cli_fixture.h"

#include "base/memory.h"
#include "cli/options.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

Test(cli_usage, has_help_and_a_version)
{
    cli_expect("/", "tailgen --version", 0, "tailgen " TAILGEN_VERSION "\n", "");
    cli_expect("/", "tailgen --help", 0, "diagnose", "");
    cli_expect("/", "tailgen help solve", 0, "--certificate", "");
    for (command_id c = 0; c < COMMAND_NONE; c++) {
        char *command = memory_format("tailgen %s -h", command_about(c)->name);
        cli_expect("/", command, 0, command_about(c)->usage, "");
        free(command);
    }
}

Test(cli_usage, names_each_mistake)
{
    static const char *const mistakes[][2] = {
        {"", "a command is missing"},
        {"slove markov.tail", "did you mean 'solve'?"},
        {"generate markov.tail", "did you mean 'gen'?"},
        {"markov.tail", "tailgen solve markov.tail"},
        {"--json solve markov.tail", "a command must come before --json"},
        {"solve", "needs a problem file"},
        {"solve absent.tail", "absent.tail"},
        {"solve markov.tail --jsno", "did you mean '--json'?"},
        {"solve markov.tail --cert a", "did you mean '--certificate'?"},
        {"solve markov.tail --json=1", "takes no value"},
        {"solve markov.tail --report --json", "--report needs a value"},
        {"solve markov.tail -o out", "solve does not take --output"},
        {"solve markov.tail --lp highs", "dense or glpk"},
        {"solve markov.tail --tolerance nan", "between 0 and 1"},
        {"solve markov.tail --max-work -1", "whole number"},
        {"solve markov.tail --jobs 0", "from 1 to"},
        {"solve markov.tail --seed 99999999999999999999", "whole number"},
        {"solve markov.tail --data a --data b", "given twice"},
        {"solve markov.tail --column a", "needs --data"},
        {"solve markov.tail --no-proof --certificate a", "needs the proof"},
        {"solve markov.tail --batch a --sweep c=1:2:3", "not both"},
        {"solve - --batch -", "only one file"},
        {"solve markov.tail c 3", "name=value"},
        {"solve markov.tail maen=3", "did you mean 'mean'?"},
        {"solve markov.tail c=abc", "c=abc"},
        {"solve markov.tail c=-1", "markov.tail:1:"},
        {"solve fire_var_from_data.tail", "give --data"},
        {"gen markov.tail", "-o DIR"},
        {"gen markov.tail -o out c=3", "give it to the emitted solver"},
        {"diagnose danish-fire.csv", "-o OUT.html"},
        {"solve markov.tail --c 3", "name=value"},
        {"solve fire_var_from_data.tail danish-fire.csv", "given with --data"},
        {"solve danish-fire.csv", "not a table"},
        {"verify a --data b", "needs no --data"},
        {"verify a b c", "unexpected argument 'c'"},
    };
    char *folder = cli_folder();
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++) {
        char *command = memory_format("tailgen %s", mistakes[i][0]);
        cli_expect(folder, command, 2, "", mistakes[i][1]);
        free(command);
    }
    scratch_remove(folder);
}

Test(cli_usage, takes_arguments_in_any_order_and_form)
{
    char *folder = cli_folder();
    cli_expect(folder, "tailgen solve c=1/0.5 --lp=glpk markov.tail", 0, "bound  0.5000", "");
    cli_expect(folder, "tailgen solve - c=2 <markov.tail", 0, "bound  0.5000", "");
    cli_expect(folder, "cp markov.tail ./-c=1.tail && tailgen solve -- -c=1.tail", 0, "0.2500", "");
    scratch_remove(folder);
}

Test(cli_usage, documents_and_completes_every_option)
{
    static const char *const pages[] = {"docs/commands.md", "docs/tailgen.1",
                                        "packaging/tailgen.bash"};
    for (size_t i = 0; i < sizeof pages / sizeof *pages; i++) {
        shell_result page = shell_run(SOURCE_DIR, "sed 's/\\\\-/-/g' %s", pages[i]);
        for (option_id o = 0; o < OPTION_NONE; o++)
            cr_expect(strstr(page.out, option_about(o)->name), "%s lacks %s", pages[i],
                      option_about(o)->name);
        shell_clear(&page);
    }
}

Test(cli_usage, completes_in_bash)
{
    char *folder = cli_folder();
    scratch_write(folder, "complete",
                  ". '" SOURCE_DIR "/packaging/tailgen.bash'\n"
                  "COMP_WORDS=(tailgen \"$@\") COMP_CWORD=$#\n"
                  "_tailgen\n"
                  "echo \"<${COMPREPLY[*]}>\"\n");
    cli_expect(folder, "bash complete ex", 0, "<explain>", "");
    cli_expect(folder, "bash complete solve mar", 0, "<markov.tail>", "");
    cli_expect(folder, "bash complete solve markov.tail me", 0, "<mean=>", "");
    cli_expect(folder, "bash complete solve markov.tail --lp g", 0, "<glpk>", "");
    cli_expect(folder, "bash complete solve markov.tail --lp = g", 0, "<glpk>", "");
    cli_expect(folder, "bash complete gen --o", 0, "<--output>", "");
    scratch_remove(folder);
}

Test(cli_usage, a_short_option_may_touch_its_value)
{
    char *folder = cli_folder();
    cli_expect(folder, "tailgen solve markov.tail --sweep c=1:2:2 -j8", 0, "\n2,optimal", "");
    cli_expect(folder, "tailgen solve markov.tail --sweep c=1:2:2 -j=8", 0, "\n2,optimal", "");
    cli_expect(folder, "tailgen solve markov.tail -j0", 2, "", "from 1 to 256, not '0'");
    cli_expect(folder, "tailgen gen markov.tail -oa=b && test -f a=b/markov.c", 0, "to a=b;", "");
    cli_expect(folder, "tailgen gen markov.tail -output=dir", 2, "", "did you mean '--output'");
    cli_expect(folder, "tailgen solve markov.tail -json", 2, "", "did you mean '--json'");
    cli_expect(folder, "tailgen solve markov.tail -hx", 2, "", "unknown option '-hx'");
    scratch_remove(folder);
}
