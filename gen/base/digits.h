/* Doubles as short exact decimals for a problem file. The caller frees each string. */
#ifndef BASE_DIGITS_H
#define BASE_DIGITS_H

/* The shortest decimal that reads back as the value, so an observation prints as it was written. */
char *digits_exact(double value);

/* To this many significant digits, rounded down (-1), to nearest (0) or up (1). */
char *digits_rounded(double value, int digits, int direction);

#endif
