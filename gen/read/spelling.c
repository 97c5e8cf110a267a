#include "read/spelling.h"

#include "base/limits.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static int least(int a, int b)
{
    return a < b ? a : b;
}

static bool same(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Counts insertions, deletions, replacements and swaps of neighbours, giving up at `enough`. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length, int enough)
{
    int rows[3][LIMIT_NAME_LENGTH + 1] = {{0}};
    for (int j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (int i = 1; i <= a_length; i++) {
        int *row = rows[i % 3];
        const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        int nearest = row[0] = i;
        for (int j = 1; j <= b_length; j++) {
            row[j] =
                least(least(above[j], row[j - 1]) + 1, above[j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                row[j] = least(row[j], two_above[j - 2] + 1);
            nearest = least(nearest, row[j]);
        }
        if (nearest >= enough)
            return enough;
    }
    return rows[a_length % 3][b_length];
}

suggestion suggestion_for(const char *word, int length)
{
    /* Any short name is one edit from many others, so there only the case may differ. */
    int allowed = length < 3 ? 0 : length < 6 ? 1 : 2;
    return (suggestion){.word = word, .length = length, .distance = allowed + 1};
}

void suggestion_offer(suggestion *s, const char *candidate, int length)
{
    if (length > LIMIT_NAME_LENGTH || abs(length - s->length) >= s->distance)
        return;
    int distance = edit_distance(s->word, s->length, candidate, length, s->distance);
    if (distance < s->distance) {
        s->distance = distance;
        s->best = candidate;
        s->best_length = length;
    }
}

void suggestion_offer_word(suggestion *s, const char *candidate)
{
    suggestion_offer(s, candidate, (int)strlen(candidate));
}
