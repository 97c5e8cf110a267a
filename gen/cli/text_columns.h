/* Text in aligned columns. */
#ifndef CLI_TEXT_COLUMNS_H
#define CLI_TEXT_COLUMNS_H

#include <stdio.h>

/* Prints lines whose cells are parted by tabs, indented, and frees the text. */
void text_columns_print(FILE *out, char *lines);

#endif
