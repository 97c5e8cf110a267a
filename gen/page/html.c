#include "page/html.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static const char style[] =
    "body{font:16px/1.5 system-ui,sans-serif;color:#1c2430;background:#fff;max-width:900px;"
    "margin:2em auto;padding:0 1em;overflow-wrap:anywhere}\n"
    "h1{font-size:1.6em;line-height:1.2}h2{font-size:1.2em;margin:1.6em 0 .3em}\n"
    "p{margin:.5em 0}.note,figcaption{color:#4a5565;font-size:.92em}\n"
    ".verdict{font-size:1.25em;font-weight:600;color:#005a8e}\n"
    ".warning{border-left:4px solid #d55e00;background:#fdf3ec;padding:.4em .8em}\n"
    "pre{background:#f4f6f8;padding:.8em 1em;white-space:pre-wrap;font-size:.88em}\n"
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums;margin:.6em 0}\n"
    "th,td{padding:.2em .8em;text-align:left;border-bottom:1px solid #d9dee5}\n"
    "figure{margin:.8em 0}figure>svg{display:block;width:100%;height:auto}\n"
    "svg text{font:13px system-ui,sans-serif;fill:#1c2430}\n"
    ".grid{display:grid;grid-template-columns:1fr 1fr;gap:0 1em}\n"
    "@media screen and (max-width:640px){.grid{grid-template-columns:1fr}}\n"
    "@media print{body{margin:0;max-width:none;font-size:11pt}"
    "figure,pre,table{break-inside:avoid}h2,h2+p{break-after:avoid}}\n";

void html_begin(FILE *out, const char *title)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n" PAGE_MARK
          "\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
          out);
    html_element(out, "title", "%s", title);
    fprintf(out, "<style>\n%s</style>\n</head>\n<body>\n", style);
    html_element(out, "h1", "%s", title);
}

void html_end(FILE *out)
{
    fputs("</body>\n</html>\n", out);
}

void html_escape(FILE *out, const char *text)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        const char *found = strchr(special, *c);
        if (found)
            fputs(entities[found - special], out);
        else
            fputc(*c < ' ' && *c != '\n' ? ' ' : *c, out);
    }
}

void html_element(FILE *out, const char *tag, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = memory_vformat(format, arguments);
    va_end(arguments);
    fprintf(out, "<%s>", tag);
    html_escape(out, text);
    fprintf(out, "</%.*s>\n", (int)strcspn(tag, " "), tag);
    free(text);
}
