#include "cli/threshold_note.h"

#include "algebra/ball.h"
#include "base/memory.h"

int threshold_next_row(const reduction *r, int from)
{
    for (int j = from; j <= r->row_count; j++)
        if (forbids_atom_at_threshold(r, j))
            return j;
    return -1;
}

const char *threshold_row_label(const reduction *r, int j)
{
    return j == r->row_count ? "the objective" : r->rows[j].label;
}

char *threshold_note(const reduction *r, int j)
{
    return memory_format("no atom may lie at %sx = %.15g, since the function in %s has "
                         "no value there",
                         r->problem->is_whole ? "" : "the threshold ", expr_approximate(r->origin),
                         r->rows[j].quantity->text);
}
