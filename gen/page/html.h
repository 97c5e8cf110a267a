/* The frame of a self-contained page, and text that stays text within it. */
#ifndef PAGE_HTML_H
#define PAGE_HTML_H

#include <stdio.h>

/* Near the start of every page; give it to output_write. */
#define PAGE_MARK "<meta name=\"generator\" content=\"tailgen\">"

/* Writes the head and the title as a heading. The styles cover h2, p, pre, table, the classes
 * "note", "warning" and "verdict", and plots; those within <div class="grid"> stand two abreast. */
void html_begin(FILE *out, const char *title);
void html_end(FILE *out);

/* Escapes UTF-8 for an element's content or a quoted attribute. */
void html_escape(FILE *out, const char *text);

/* Writes an element whose formatted content is escaped. The tag may have attributes, as in
 * `p class="note"`, and is not escaped. */
__attribute__((format(printf, 3, 4))) void html_element(FILE *out, const char *tag,
                                                        const char *format, ...);

#endif
