/* The commands that write and recheck files. */
#include "cli_fixture.h"

#include <criterion/criterion.h>

Test(cli_files, overwrites_only_its_own_files)
{
    char *folder = cli_folder();
    scratch_write(folder, "mine.txt", "precious\n");
    cli_expect(folder, "tailgen solve markov.tail --report mine.txt", 2, "", "did not write it");
    cli_expect(folder, "tailgen solve markov.tail --certificate mine.txt", 2, "", "did not write");
    cli_expect(folder, "tailgen diagnose danish-fire.csv -o mine.txt", 2, "", "did not write it");
    cli_expect(folder, "cat mine.txt", 0, "precious\n", "");
    cli_expect(folder, "tailgen solve markov.tail --certificate ./markov.tail", 2, "", "an input");
    cli_expect(folder, "tailgen solve markov.tail --report absent/a.html", 2, "", "cannot write");
    for (int run = 0; run < 2; run++)
        cli_expect(folder, "tailgen solve markov.tail --report a.html --certificate c.json", 0,
                   "proved", "");
    scratch_remove(folder);
}

Test(cli_files, fails_when_the_output_is_lost)
{
    char *folder = cli_folder();
    cli_expect(folder, "tailgen solve markov.tail >/dev/full", 2, "", "standard output");
    cli_expect(folder, "tailgen solve markov.tail --sweep c=1:2:1000000000 >/dev/full", 2, "",
               "standard output");
    scratch_remove(folder);
}

Test(cli_files, verifies_certificates)
{
    char *folder = cli_folder();
    cli_expect(folder, "tailgen solve markov.tail --certificate c.json", 0, NULL, "");
    cli_expect(folder, "tailgen verify - <c.json", 0, "holds", "");
    cli_expect(folder, "sed 's/x >= c/x >= c - 1/' c.json | tailgen verify -", 1, "not hold", "");
    cli_expect(folder, "head -c 100 c.json >cut.json; tailgen verify cut.json", 2, "", "cut.json:");
    cli_expect(folder, "tailgen verify markov.tail", 2, "", "FILE RESULT.json");
    scratch_remove(folder);
}

Test(cli_files, verifies_results)
{
    char *folder = cli_folder();
    cli_expect(folder, "tailgen solve markov.tail c=2 --json >r.json", 0, "", "");
    cli_expect(folder, "tailgen verify markov.tail r.json", 0, "roved", "");
    cli_expect(folder,
               "sed 's/\"bound\": 0.5/\"bound\": 0.4/' r.json | tailgen verify markov.tail -", 1,
               "efuted", "");
    cli_expect(folder, "tailgen verify r.json", 2, "", "FILE RESULT.json");
    cli_expect(folder, "tailgen verify r.json markov.tail", 2, "", "FILE RESULT.json");
    cli_expect(folder, "head -c 50 r.json | tailgen verify markov.tail -", 2, "", "<stdin>:1:");
    cli_expect(folder, "echo '[]' >list.json; tailgen verify markov.tail list.json", 2, "",
               "list.json");
    scratch_remove(folder);
}

Test(cli_files, verifies_a_solver_from_data)
{
    char *folder = cli_folder();
    cli_expect(folder,
               "tailgen gen fire_layer_from_data.tail --data danish-fire.csv -o s && "
               "make -C s CFLAGS=-O0 && s/fire_layer_from_data attach=75 --json >r.json",
               0, NULL, NULL);
    cli_expect(folder, "tailgen verify fire_layer_from_data.tail r.json --data danish-fire.csv", 0,
               "Proved", NULL);
    cli_expect(folder, "tailgen verify fire_layer_from_data.tail r.json", 2, "", "give --data");
    scratch_remove(folder);
}

Test(cli_files, generates_and_explains_with_data)
{
    char *folder = cli_folder();
    cli_expect(folder, "tailgen gen fire_layer_from_data.tail --data danish-fire.csv -o out", 0,
               "Wrote", "the param threshold, so it is now fixed");
    cli_expect(folder, "test -s out/fire_layer_from_data.h", 0, "", "");
    cli_expect(folder, "tailgen explain fire_layer_from_data.tail --data danish-fire.csv attach=20",
               0, "109 exceedances", NULL);
    cli_expect(folder, "tailgen explain markov.tail c=0", 2, "", "markov.tail:1:");
    scratch_remove(folder);
}

Test(cli_files, writes_pages)
{
    char *folder = cli_folder();
    cli_expect(folder, "tailgen diagnose danish-fire.csv -o d.html && grep -q '<svg' d.html", 0,
               "2167 observations", "");
    cli_expect(folder,
               "tailgen solve markov.tail --report one.html >/dev/null && "
               "tailgen solve markov.tail --sweep c=1:9:5 --report sweep.html && "
               "test $(grep -c '<svg' sweep.html) -gt $(grep -c '<svg' one.html)",
               0, "9,optimal", "");
    scratch_remove(folder);
}
