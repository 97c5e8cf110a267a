/* Single characters to and from UTF-8. */
#ifndef READ_UTF8_H
#define READ_UTF8_H

#include <stddef.h>
#include <stdint.h>

enum { UTF8_LONGEST = 4 };

/* Returns the length of the character at `bytes`, or 0 if the sequence is invalid or cut short.
 * It reads no further than a NUL. */
size_t utf8_decode(const char *bytes, size_t available, uint32_t *character);

size_t utf8_encode(uint32_t character, char bytes[UTF8_LONGEST]);

#endif
