#include "read/doubts.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static bool precedes(place a, place b)
{
    return a.line != b.line ? a.line < b.line : a.column < b.column;
}

void doubts_add(doubt_list *list, place at, const char *format, ...)
{
    int index = list->count;
    while (index > 0 && precedes(at, list->items[index - 1].at))
        index--;
    if (list->count == DOUBTS_KEPT) {
        list->omitted++;
        if (index == DOUBTS_KEPT)
            return;
        free(list->items[--list->count].message);
    }
    doubt_note *slot = &list->items[index];
    memmove(slot + 1, slot, (size_t)(list->count++ - index) * sizeof *slot);
    va_list arguments;
    va_start(arguments, format);
    *slot = (doubt_note){at, memory_vformat(format, arguments)};
    va_end(arguments);
}

void doubts_clear(doubt_list *list)
{
    for (int i = 0; i < list->count; i++)
        free(list->items[i].message);
    *list = (doubt_list){0};
}

void doubts_print(FILE *out, const doubt_list *list, const char *path, const char *text)
{
    for (int i = 0; i < list->count; i++)
        message_print(out, "warning", list->items[i].message, list->items[i].at, path, text);
    if (list->omitted)
        fprintf(out, "%s: warning: %d more of these are not shown\n", path, list->omitted);
}
