#include "base/failure.h"

#include <stdarg.h>
#include <string.h>

enum { SHOWN_BEFORE = 100, SHOWN_AFTER = 60 };

bool fail(failure *f, place at, const char *format, ...)
{
    if (f->failed)
        return false;
    f->failed = true;
    f->at = at;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(f->message, sizeof f->message, format, arguments);
    va_end(arguments);
    return false;
}

static const char *find_line(const char *text, int line)
{
    for (; text && line > 1; line--) {
        text = strchr(text, '\n');
        text = text ? text + 1 : NULL;
    }
    return text;
}

/* Shows a window of a long line, with control characters blanked so that the caret lines up. */
static void print_excerpt(FILE *out, const char *line, int caret)
{
    int first = caret > SHOWN_BEFORE ? caret - SHOWN_BEFORE : 1;
    int column = 0;
    fputs("  ", out);
    for (const unsigned char *c = (const unsigned char *)line; *c && *c != '\n'; c++) {
        column += (*c & 0xC0) != 0x80;
        if (column > caret + SHOWN_AFTER)
            break;
        if (column >= first)
            fputc(*c < ' ' || *c == 0x7F ? ' ' : *c, out);
    }
    fprintf(out, "\n  %*s^\n", caret - first, "");
}

void message_print(FILE *out, const char *kind, const char *message, place at, const char *path,
                   const char *text)
{
    if (at.line <= 0) {
        fprintf(out, "%s: %s: %s\n", path, kind, message);
        return;
    }
    int column = at.column > 0 ? at.column : 1;
    fprintf(out, "%s:%d:%d: %s: %s\n", path, at.line, column, kind, message);
    const char *line = find_line(text, at.line);
    if (line)
        print_excerpt(out, line, column);
}

void failure_print(FILE *out, const failure *f, const char *path, const char *text)
{
    message_print(out, "error", f->message, f->at, path, text);
}
