/* Writing the files of a solver into its folder: all of them, or none. */
#ifndef EMIT_FOLDER_H
#define EMIT_FOLDER_H

#include "base/failure.h"

/* Stands in the first lines of every file, so that tailgen knows its own. */
#define FOLDER_MARK "Written by tailgen"

typedef struct {
    char *path;
    char *text;
} folder_file;

/* All zero but for the directory is a folder with no files. */
typedef struct {
    const char *directory;
    folder_file *files;
    int count;
    char **leftovers; /* paths */
    int leftover_count;
} folder;

/* Takes over the text. The name may start with a subfolder. */
void folder_add(folder *d, const char *name, char *text);

/* Whether something of that name is there, which tailgen did not write. */
bool folder_has_foreign(const folder *d, const char *name);

/* Notes the runtime files that the folder's present copy of `source` includes. A write that
 * succeeds removes those of them that it does not replace, if they bear the mark. */
void folder_note_leftovers(folder *d, const char *source);

/* `owner` is the longer mark that names the solver. A file that has it may replace only another
 * that has it, since two solvers cannot share one Makefile. */
bool folder_write(const folder *d, const char *owner, failure *f);

void folder_clear(folder *d);

#endif
