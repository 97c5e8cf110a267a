/* What the text of a cell is, where it is no number. */
#ifndef TABLE_WORDING_H
#define TABLE_WORDING_H

#include <stdbool.h>

/* Text such as "1.5x", "1980-01-03" or "#DIV/0!" is a value, spoilt or not, rather than a name. */
bool wording_is_value(const char *text);

bool wording_is_unit(const char *text);    /* or a format: "m3/s", "(USD)", "yyyy-mm-dd" */
bool wording_is_rule(const char *text);    /* "-----" */
bool wording_is_sum(const char *text);     /* "Total" */
bool wording_is_summary(const char *text); /* the same, or "Mean" */
bool wording_is_credit(const char *text);  /* "Source: ...", "Copyright ..." */

/* These look at each word, so a name may pass too. */
bool wording_mentions_sum(const char *text);       /* "Marine total" */
bool wording_mentions_statistic(const char *text); /* the same, or "Std dev" */
bool wording_mentions_end(const char *text);       /* "120 rows", "EOF" */

/* The length of the #, % or // with which a comment starts, or 0. */
int wording_comment_mark(const char *text);

/* In any case and spacing, and with or without the # of a header that is written as a comment. */
bool wording_same_name(const char *a, const char *b);

#endif
