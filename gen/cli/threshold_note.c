#include "cli/threshold_note.h"

#include "algebra/ball.h"
#include "base/memory.h"

int threshold_next_row(const reduction *r, int from)
{
    for (int j = from; j <= r->row_count; j++)
        if (r->rows[j].no_value_at_threshold)
            return j;
    return -1;
}

const char *threshold_row_label(const reduction *r, int j)
{
    return j == r->row_count ? "the objective" : r->rows[j].label;
}

char *threshold_note(const reduction *r, int j)
{
    return memory_format("no atom may lie at the threshold x = %.15g, since the function in %s has "
                         "no value there",
                         expr_approximate(r->origin), r->rows[j].quantity->text);
}
