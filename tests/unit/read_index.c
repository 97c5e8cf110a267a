/* The statement `index`, beyond the known answers of tests/cases/index. */
#include "cli_fixture.h"

#include <criterion/criterion.h>

#define PARETO "tail x >= 1\\nshape decreasing\\nP(x >= 1) <= 0.1\\nmaximize P(x > 10)\\n"

static char *folder;

static void open_folder(void)
{
    folder = scratch_new();
}

static void close_folder(void)
{
    scratch_remove(folder);
}

TestSuite(read_index, .init = open_folder, .fini = close_folder);

Test(read_index, is_one_line_of_the_result_and_has_no_other_side)
{
    cli_expect(folder, "printf '" PARETO "index >= 2' | tailgen solve - | grep -c index", 0, "1\n",
               "");
    cli_expect(folder, "printf '" PARETO "index >= 2' | tailgen solve - --json", 0,
               "\"proved\": true, \"enclosure\": [null, 0.001", "");
}

Test(read_index, is_named_in_a_conflict_only_where_it_takes_part)
{
    cli_expect(folder,
               "printf '" PARETO "index >= 2\\nfar: P(x > 9) >= 0.05' | tailgen solve - --json", 1,
               "\"far\", \"index\"]", "");
    cli_expect(folder,
               "printf '" PARETO "index >= 2\\nfar: P(x > 9) >= 0.5' | tailgen solve - --json", 1,
               "\"conflict\": [\"constraint 1\", \"far\"]", "");
}

/* Past a point that is not positive, its rows would leave no mass and so give a bound of 0. */
Test(read_index, needs_positive_numbers)
{
    cli_expect(folder, "printf '" PARETO "index >= 0' | tailgen solve -", 2, "", "positive");
    cli_expect(folder, "printf '" PARETO "index <= 2' | tailgen solve -", 2, "", "least value");
    cli_expect(folder, "printf 'tail x >= 0\\nindex >= 2\\nmaximize E[x]' | tailgen solve -", 2, "",
               "beyond a positive point");
    scratch_write(folder, "moving.tail",
                  "param a = 1 in (-5, 5)\ntail x >= a\nindex >= 2\nmaximize P(x > 10)\n");
    cli_expect(folder, "tailgen solve moving.tail a=-1", 2, "", "moving.tail:3:");
    cli_expect(folder, "tailgen solve moving.tail --no-proof --sweep a=-1:1:2", 2,
               "-1,bad parameter", NULL);
}

Test(read_index, leaves_the_word_free_as_a_name)
{
    cli_expect(folder,
               "printf 'param index = 0.05\\nconst beyond = 2\\ntail x >= 0\\nmaximize P(x > 3)\\n"
               "index >= P(x > beyond)\\nindex: E[x] <= 1' | tailgen solve - --json",
               0, "\"bound\": 0.05", "");
}
