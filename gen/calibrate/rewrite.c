#include "calibrate/rewrite.h"

#include "base/memory.h"

#include <stdlib.h>

void rewrite_add(rewrite *r, text_span span, char *text)
{
    rewrite_edit edit = {span, text};
    APPEND(r->edits, r->count, edit);
}

static int outermost_first(const void *a, const void *b)
{
    text_span left = ((const rewrite_edit *)a)->span;
    text_span right = ((const rewrite_edit *)b)->span;
    if (left.start != right.start)
        return left.start < right.start ? -1 : 1;
    return (left.end < right.end) - (left.end > right.end);
}

char *rewrite_finish(rewrite *r, const char *text)
{
    if (r->count)
        qsort(r->edits, (size_t)r->count, sizeof *r->edits, outermost_first);
    builder result;
    FILE *out = builder_open(&result);
    size_t copied = 0;
    for (int i = 0; i < r->count; i++) {
        rewrite_edit edit = r->edits[i];
        if (edit.span.start >= copied) {
            fwrite(text + copied, 1, edit.span.start - copied, out);
            fputs(edit.text, out);
            copied = edit.span.end;
        }
        free(edit.text);
    }
    fputs(text + copied, out);
    free(r->edits);
    *r = (rewrite){0};
    return builder_close(&result);
}
