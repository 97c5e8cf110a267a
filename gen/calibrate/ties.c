#include "calibrate/ties.h"

#include "base/memory.h"
#include "calibrate/interval.h"

#include <math.h>
#include <string.h>

enum { NEIGHBOURS = 20, FEWEST_OTHERS = 5 };
typedef enum { DOWNWARD = -1, UPWARD = 1 } direction;

static const double false_alarm = 0.01; /* for a flat law, and far less for a tail */

static size_t count_at(const sample *s, double x)
{
    return sample_count_through(s, x) - sample_count_below(s, x);
}

/* Moves x to the next different value, if there is one. */
static bool advance(const sample *s, double *x, direction way)
{
    size_t passed = way == UPWARD ? sample_count_through(s, *x) : sample_count_below(s, *x);
    if (passed == (way == UPWARD ? s->count : 0))
        return false;
    *x = s->values[way == UPWARD ? passed : passed - 1];
    return true;
}

/* How many of the nearest values on one side occur at least this often. */
static int count_rivals(const sample *s, double x, direction way, double often)
{
    int rivals = 0;
    for (int i = 0; i < NEIGHBOURS && advance(s, &x, way); i++)
        rivals += (double)count_at(s, x) >= often;
    return rivals;
}

/* Where the law thins out towards x, its cell of the grid is no likelier than any further in. */
static bool outweighs_its_cell(const sample *s, double x, direction inward, double step)
{
    size_t own = count_at(s, x), others = 0;
    double reached = x;
    while ((others < own || others < FEWEST_OTHERS) && advance(s, &reached, inward))
        others += count_at(s, reached);
    if (others < FEWEST_OTHERS)
        return false;
    double share = step / (fabs(reached - x) + step);
    /* One observation is there by the choice of x. */
    return own > 1 &&
           interval_of_probability(own - 1, own - 1 + others, 2 * false_alarm).low > share;
}

/* Round figures and repeated rows make ties too, but then they are common further in. */
static bool is_pile(const sample *s, double x, direction inward, double step)
{
    size_t count = count_at(s, x);
    int rivals = count_rivals(s, x, inward, fmax(2, (double)count / 2));
    bool is_exceptional = count == 2 ? rivals == 0 : 2 * rivals < NEIGHBOURS;
    bool is_heaviest = count_rivals(s, x, inward, (double)count) < NEIGHBOURS / 4;
    return (is_exceptional || (count >= NEIGHBOURS && is_heaviest)) &&
           outweighs_its_cell(s, x, inward, step);
}

size_t ties_at_cap(const sample *s, double step)
{
    double largest = s->values[s->count - 1];
    return is_pile(s, largest, DOWNWARD, step) ? count_at(s, largest) : 0;
}

/* How unlikely a value of the file is to be a measurement: the length of its run of nines, as in
 * -99.9, or the like of that for other usual codes. 0 for any other value. */
static int code_strength(double written)
{
    static const double codes[] = {-999.25, -9998,  -8888, -7777,       8888,      7777,
                                   -32768,  -32767, 32767, 65535,       1e20,      1e30,
                                   1e36,    -1e20,  -1e30, -2147483648, 2147483647};
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++)
        if (written == codes[i])
            return 4;
    if (fabs(written) > 9.9e36 && fabs(written) < 3.5e38) /* netCDF's, and the largest float */
        return 4;
    if (written == -1 || written == -9)
        return 1;
    char text[32];
    snprintf(text, sizeof text, "%.15g", fabs(written));
    int nines = (int)strlen(text) - (strchr(text, '.') != NULL);
    return text[strspn(text, "9.")] || nines < 2 ? 0 : nines;
}

sample ties_without_outer_codes(const sample *s)
{
    size_t first = 0, end = s->count;
    while (first < end && code_strength(sample_as_written(s, s->values[first])))
        first = sample_count_through(s, s->values[first]);
    while (first < end && code_strength(sample_as_written(s, s->values[end - 1])))
        end = sample_count_below(s, s->values[end - 1]);
    if (end - first < FEWEST_OTHERS)
        return (sample){.values = s->values, .count = s->count, .negated = s->negated};
    return (sample){.values = s->values + first, .count = end - first, .negated = s->negated};
}

static bool is_outer_filler(const sample *s, const sample *core, double x, double step)
{
    double low = core->values[0], high = core->values[core->count - 1];
    double nearest = x < low ? low : high, gap = fabs(x - nearest);
    int strength = code_strength(sample_as_written(s, x));
    bool is_only_negative = sample_as_written(s, x) < 0 && sample_as_written(s, nearest) >= 0;
    if (is_only_negative && gap > 2 * step)
        return true;
    if (gap > (high - low) * (strength > 3 ? 0.1 : strength == 3 ? 0.5 : 2))
        return true;
    return is_pile(s, x, x < low ? UPWARD : DOWNWARD, step);
}

/* Among the data, only a long code stands out, and only where no other value near it does. */
static bool is_inner_filler(const sample *s, double x, size_t count)
{
    double often = (double)count / 3;
    return count > 3 && code_strength(sample_as_written(s, x)) >= 3 &&
           count_rivals(s, x, UPWARD, often) + count_rivals(s, x, DOWNWARD, often) == 0;
}

filler_list ties_find_fillers(const sample *s, double step)
{
    filler_list found = {0};
    sample core = ties_without_outer_codes(s);
    double low = core.values[0], high = core.values[core.count - 1];
    for (size_t start = 0, end = 0; start < s->count && found.count < MOST_FILLERS; start = end) {
        double x = s->values[start];
        while (end < s->count && s->values[end] == x)
            end++;
        if (x < low || x > high ? is_outer_filler(s, &core, x, step)
                                : is_inner_filler(s, x, end - start))
            found.items[found.count++] = (filler){x, end - start};
    }
    return found;
}

bool ties_is_filler(const filler_list *list, double value)
{
    for (int i = 0; i < list->count; i++)
        if (list->items[i].value == value)
            return true;
    return false;
}

static size_t keep_others(double **kept, const double *values, size_t count,
                          const filler_list *fillers)
{
    size_t length = 0;
    *kept = memory_resized(NULL, count, sizeof **kept);
    for (size_t i = 0; i < count; i++)
        if (!ties_is_filler(fillers, values[i]))
            (*kept)[length++] = values[i];
    return length;
}

void ties_copy_without(sample *copy, const sample *s, const filler_list *fillers)
{
    *copy = (sample){.negated = s->negated};
    copy->count = keep_others(&copy->values, s->values, s->count, fillers);
    if (s->series)
        keep_others(&copy->series, s->series, s->count, fillers);
}
