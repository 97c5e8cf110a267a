#include "emit/c_text.h"

#include "algebra/print.h"
#include "base/memory.h"

#include <stdarg.h>
#include <stdlib.h>

enum { INDENT = 4, LONGEST_STRING = 400, STRING_PART = 80, LARGEST_FORMULA = 4000 };

c_literal c_double(double value)
{
    c_literal c = {{0}};
    if (!isfinite(value)) {
        snprintf(c.text, sizeof c.text, "%s%s", value < 0 ? "-" : "",
                 isnan(value) ? "NAN" : "INFINITY");
        return c;
    }
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(c.text, sizeof c.text, "%.*g", digits, value);
        if (strtod(c.text, NULL) == value)
            break;
    }
    if (!strpbrk(c.text, ".e"))
        memcpy(c.text + strlen(c.text), ".0", sizeof ".0");
    return c;
}

c_initializer c_number(tg_number n)
{
    c_initializer c;
    snprintf(c.text, sizeof c.text, "{%s, %s, %s, %s}", c_double(n.value).text,
             c_double(n.rest).text, c_double(n.error).text, c_double(n.grain).text);
    return c;
}

void c_string(FILE *out, const char *text)
{
    int i = 0;
    fputc('"', out);
    for (; text[i] && i < LONGEST_STRING; i++) {
        unsigned char c = (unsigned char)text[i];
        if (i > 0 && i % STRING_PART == 0)
            fputs("\"\n    \"", out);
        if (c < ' ' || c > '~' || strchr("\"\\?", c))
            fprintf(out, "\\%03o", c);
        else
            fputc(c, out);
    }
    fputs(text[i] ? "...\"" : "\"", out);
}

char *c_formula(const problem *p, const expr *e)
{
    if (e->size > LARGEST_FORMULA)
        return memory_format("a formula of %ld operations and operands", e->size);
    return expr_text(e, &(expr_names){"x", p->param_names});
}

static unsigned next_character(const char **text)
{
    unsigned code = (unsigned char)*(*text)++;
    if (code < 0xC0)
        return code;
    code &= code < 0xE0 ? 0x1F : code < 0xF0 ? 0x0F : 0x07;
    while (((unsigned char)**text & 0xC0) == 0x80)
        code = code << 6 | ((unsigned char)*(*text)++ & 0x3F);
    return code;
}

static const char *ascii_for(unsigned code)
{
    static const struct {
        unsigned code;
        const char *text;
    } signs[] = {{'\t', " "},   {0xA0, " "},    {0xD7, "*"},
                 {0x2212, "-"}, {0x2264, "<="}, {0x2265, ">="}};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (signs[i].code == code)
            return signs[i].text;
    return NULL;
}

/* A space parts the pairs that open a comment, close one or start a trigraph. */
static char *harmless(const char *text)
{
    builder b;
    FILE *out = builder_open(&b);
    for (unsigned last = 0; *text;) {
        unsigned code = next_character(&text);
        const char *sign = ascii_for(code);
        if (sign && !sign[1])
            code = (unsigned char)sign[0];
        if ((last == '*' && code == '/') || (last == '/' && code == '*') ||
            (last == '?' && code == '?'))
            fputc(' ', out);
        if (sign)
            fputs(sign, out);
        else if (code == '\n' || (code >= ' ' && code <= '~' && code != '\\'))
            fputc((int)code, out);
        else
            fprintf(out, "<U+%04X>", code);
        last = code;
    }
    return builder_close(&b);
}

/* How much of a line to take: all of it, or up to the last space that leaves it within `room`. */
static int fitting_length(const char *text, int room)
{
    int length = 0;
    while (length <= room && text[length] && text[length] != '\n')
        length++;
    if (length <= room)
        return length;
    for (length = room; length > room / 2; length--)
        if (text[length] == ' ')
            return length;
    return room;
}

/* Leaves the last line open. */
static void wrap(FILE *out, const char *first_margin, const char *margin, const char *text,
                 int width)
{
    for (const char *lead = first_margin;; lead = margin) {
        int length = fitting_length(text, width - (int)strlen(lead)), shown = length;
        int lead_length = (int)strlen(lead);
        while (shown > 0 && text[shown - 1] == ' ')
            shown--;
        while (shown == 0 && lead_length > 0 && lead[lead_length - 1] == ' ')
            lead_length--;
        fprintf(out, "%.*s%.*s", lead_length, lead, shown, text);
        text += length;
        text += *text == ' ' || *text == '\n';
        if (!*text)
            return;
        fputc('\n', out);
    }
}

void c_text_lines(FILE *out, const char *margin, const char *text)
{
    char *plain = harmless(text);
    wrap(out, margin, margin, plain, LINE_WIDTH);
    fputc('\n', out);
    free(plain);
}

void c_comment(FILE *out, int indent, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = memory_vformat(format, arguments), *plain = harmless(text);
    va_end(arguments);
    char *first = memory_format("%*s/* ", indent, ""), *rest = memory_format("%*s * ", indent, "");
    wrap(out, first, rest, plain, LINE_WIDTH - (int)strlen(" */"));
    fputs(" */\n", out);
    free(first);
    free(rest);
    free(plain);
    free(text);
}

static void break_after_commas(FILE *out, const char *code)
{
    int column = fprintf(out, "%*s", INDENT, "");
    for (bool first = true; *code; first = false) {
        const char *comma = strstr(code, ", ");
        int length = comma ? (int)(comma - code) + 1 : (int)strlen(code);
        if (!first && column + 1 + length > LINE_WIDTH)
            column = fprintf(out, "\n%*s", 2 * INDENT, "") - 1;
        else if (!first)
            column += fprintf(out, " ");
        column += fprintf(out, "%.*s", length, code);
        code += length + (comma != NULL);
    }
    fputc('\n', out);
}

void c_line(FILE *out, const char *note, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *code = memory_vformat(format, arguments), *plain = harmless(note ? note : "");
    va_end(arguments);
    if (note && INDENT + strlen(code) + strlen(plain) + strlen(" /*  */") <= LINE_WIDTH) {
        fprintf(out, "%*s%s /* %s */\n", INDENT, "", code, plain);
    } else {
        if (note)
            c_comment(out, INDENT, "%s", note);
        break_after_commas(out, code);
    }
    free(plain);
    free(code);
}
