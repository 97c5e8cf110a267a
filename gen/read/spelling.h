/* Finding the word that a misspelling most likely means. */
#ifndef READ_SPELLING_H
#define READ_SPELLING_H

typedef struct {
    const char *word;
    int length;
    const char *best; /* NULL until a candidate is near enough; not terminated */
    int best_length;
    int distance; /* what a candidate must beat */
} suggestion;

suggestion suggestion_for(const char *word, int length);

/* Of equally near candidates, the first is kept. */
void suggestion_offer(suggestion *s, const char *candidate, int length);
void suggestion_offer_word(suggestion *s, const char *candidate);

#endif
