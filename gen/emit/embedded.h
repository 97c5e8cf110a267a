/* The templates, the runtime and its licence, which embed.sh builds into the program. */
#ifndef EMIT_EMBEDDED_H
#define EMIT_EMBEDDED_H

typedef struct {
    const char *name; /* with a folder only in the runtime */
    const char *text;
} embedded_file;

extern const embedded_file embedded_files[];
extern const int embedded_file_count;

#endif
