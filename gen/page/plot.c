#include "page/plot.h"

#include "page/html.h"

#include <math.h>
#include <string.h>

/* In pixels. */
enum {
    FULL_WIDTH = 900,
    HALF_WIDTH = 440,
    AREA_HEIGHT = 220,
    RIGHT_MARGIN = 24,
    BOTTOM_MARGIN = 46,
    TEXT_LINE = 20,
    LETTER = 7,
    SWATCH = 24
};

static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#a8508a", "#6b7480"};

typedef struct {
    FILE *out;
    axis x, y;
    int left, top, width; /* of the area within the axes */
    bool negated;
} canvas;

static int text_width(const char *text)
{
    int letters = 0;
    for (; *text; text++)
        letters += (*text & 0xC0) != 0x80;
    return LETTER * letters;
}

static void extend(const axis *a, const double *values, int count, double *low, double *high)
{
    for (int i = 0; values && i < count; i++) {
        if (axis_accepts(a, values[i])) {
            *low = fmin(*low, values[i]);
            *high = fmax(*high, values[i]);
        }
    }
}

static axis fitted(const plot *p, bool vertical)
{
    axis a = vertical ? p->y : p->x;
    if (a.low < a.high && axis_accepts(&a, a.low) && axis_accepts(&a, a.high))
        return a;
    const double zero = 0;
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i < p->series_count; i++) {
        const plot_series *s = &p->series[i];
        extend(&a, vertical ? s->y : s->x, s->count, &low, &high);
        if (s->kind == (vertical ? PLOT_BAND : PLOT_BARS))
            extend(&a, s->other, s->count, &low, &high);
        if (vertical && s->kind == PLOT_BARS)
            extend(&a, &zero, 1, &low, &high);
    }
    axis_fit(&a, low, high, vertical ? 0.06 : 0.015);
    return a;
}

/* Browsers draw huge coordinates badly, and this far out of sight the difference is slight. */
static double within_reach(double position)
{
    return fmax(-50, fmin(50, position));
}

static double across(const canvas *c, double x)
{
    double position = within_reach(axis_position(&c->x, x));
    return c->width * (c->negated ? 1 - position : position);
}

static double down(const canvas *c, double y)
{
    return AREA_HEIGHT * (1 - within_reach(axis_position(&c->y, y)));
}

static void trace_line(const canvas *c, const plot_series *s)
{
    bool joined = false;
    for (int i = 0; i < s->count; i++) {
        bool known = !isnan(s->x[i]) && !isnan(s->y[i]);
        if (known)
            fprintf(c->out, "%c%.1f %.1f", joined ? 'L' : 'M', across(c, s->x[i]),
                    down(c, s->y[i]));
        joined = known;
    }
}

static void trace_band(const canvas *c, const plot_series *s)
{
    for (int start = 0; start < s->count; start++) {
        int end = start;
        for (; end < s->count && !isnan(s->x[end]) && !isnan(s->y[end]) && !isnan(s->other[end]);
             end++)
            fprintf(c->out, "%c%.1f %.1f", end > start ? 'L' : 'M', across(c, s->x[end]),
                    down(c, s->y[end]));
        for (int i = end - 1; i >= start; i--)
            fprintf(c->out, "L%.1f %.1f", across(c, s->x[i]), down(c, s->other[i]));
        start = end;
    }
}

static void trace_item(const canvas *c, const plot_series *s, int i)
{
    if ((s->x && isnan(s->x[i])) || (s->y && isnan(s->y[i])))
        return;
    double x = s->x ? across(c, s->x[i]) : 0;
    double y = s->y ? down(c, s->y[i]) : 0;
    if (s->kind == PLOT_BARS)
        fprintf(c->out, "M%.1f %.1fV%.1fH%.1fV%.1fZ", x, down(c, 0), y, across(c, s->other[i]),
                down(c, 0));
    else if (s->kind == PLOT_POINTS || s->kind == PLOT_DOTS)
        fprintf(c->out, "M%.1f %.1fh0", x, y);
    else if (s->kind == PLOT_MARKER)
        fprintf(c->out, "M%.1f 0V%d", x, AREA_HEIGHT);
    else
        fprintf(c->out, "M0 %.1fH%d", y, c->width);
}

/* Opens a path, up to its list of points. */
static void begin_path(FILE *out, const plot_series *s)
{
    const char *colour = colours[s->colour];
    if (s->kind == PLOT_BAND)
        fprintf(out, "<path fill=\"%s\" fill-opacity=\".2\"", colour);
    else if (s->kind == PLOT_BARS)
        fprintf(out, "<path fill=\"%s\" fill-opacity=\".45\" stroke=\"#fff\"", colour);
    else
        fprintf(out, "<path fill=\"none\" stroke=\"%s\" stroke-linejoin=\"round\" %s%s", colour,
                s->kind == PLOT_POINTS ? "stroke-width=\"5\" stroke-linecap=\"round\""
                : s->kind == PLOT_DOTS ? "stroke-width=\"9\" stroke-linecap=\"round\""
                : s->kind == PLOT_LINE ? "stroke-width=\"2\""
                                       : "stroke-width=\"1.3\"",
                s->dashed ? " stroke-dasharray=\"6 4\"" : "");
    fputs(" d=\"", out);
}

static void draw_series(const canvas *c, const plot_series *s)
{
    begin_path(c->out, s);
    if (s->kind == PLOT_LINE)
        trace_line(c, s);
    else if (s->kind == PLOT_BAND)
        trace_band(c, s);
    else
        for (int i = 0; i < s->count; i++)
            trace_item(c, s, i);
    fputs("\"/>\n", c->out);
}

static void draw_text(FILE *out, double x, double y, const char *attributes, const char *text)
{
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    html_escape(out, text ? text : "");
    fputs("</text>\n", out);
}

/* Lays the legend out below the title and returns where it ends. Draws it unless `out` is NULL. */
static int place_legend(FILE *out, const plot *p, int left, int right)
{
    int x = right;
    int y = TEXT_LINE;
    for (int i = 0; i < p->series_count; i++) {
        const plot_series *s = &p->series[i];
        if (!s->label)
            continue;
        int width = SWATCH + text_width(s->label);
        if (x + width > right) {
            x = left;
            y += TEXT_LINE;
        }
        if (out) {
            const char *shape = s->kind == PLOT_BAND || s->kind == PLOT_BARS ? "m0 -5h18v10h-18z"
                                : s->kind == PLOT_POINTS || s->kind == PLOT_DOTS ? "m12 0h0"
                                : s->kind == PLOT_MARKER                         ? "m12 -8v16"
                                                                                 : "h18";
            begin_path(out, s);
            fprintf(out, "M%d %d%s\"/>\n", x, y - 9, shape);
            draw_text(out, x + SWATCH, y - 5, "", s->label);
        }
        x += width + 22;
    }
    return y;
}

static int widest_label(const axis_tick *ticks, int count)
{
    int widest = 0;
    for (int i = 0; i < count; i++)
        widest = text_width(ticks[i].label) > widest ? text_width(ticks[i].label) : widest;
    return widest;
}

static void negate_label(axis_tick *tick)
{
    static const char minus[] = "\u2212";
    axis_tick old = *tick;
    if (old.value != 0)
        snprintf(tick->label, sizeof tick->label, "%s%.40s", old.value > 0 ? minus : "",
                 old.label + (old.value > 0 ? 0 : strlen(minus)));
}

static void draw_axes(const canvas *c, const axis_tick *y_ticks, int y_count)
{
    static const char grid[] = "stroke=\"#e3e7ec\"";
    static const char middle[] = "text-anchor=\"middle\"";
    axis_tick x_ticks[AXIS_MOST_TICKS];
    int wanted = c->width / 80;
    int x_count = axis_ticks(&c->x, wanted, x_ticks);
    while (wanted > 2 && x_count * (widest_label(x_ticks, x_count) + 2 * LETTER) > c->width)
        x_count = axis_ticks(&c->x, --wanted, x_ticks);
    for (int i = 0; i < x_count; i++) {
        double x = c->left + across(c, x_ticks[i].value);
        if (c->negated)
            negate_label(&x_ticks[i]);
        fprintf(c->out, "<path %s d=\"M%.1f %dv%d\"/>", grid, x, c->top, AREA_HEIGHT + 4);
        draw_text(c->out, x, c->top + AREA_HEIGHT + 18, middle, x_ticks[i].label);
    }
    for (int i = 0; i < y_count; i++) {
        double y = c->top + down(c, y_ticks[i].value);
        fprintf(c->out, "<path %s d=\"M%d %.1fh%d\"/>", grid, c->left - 4, y, c->width + 4);
        draw_text(c->out, c->left - 7, y + 4, "text-anchor=\"end\"", y_ticks[i].label);
    }
    fprintf(c->out, "<path fill=\"none\" stroke=\"#6b7480\" d=\"M%d %dv%dh%d\"/>\n", c->left,
            c->top, AREA_HEIGHT, c->width);
    draw_text(c->out, c->left + c->width / 2.0, c->top + AREA_HEIGHT + 39, middle, c->x.label);
    draw_text(c->out, -(c->top + AREA_HEIGHT / 2.0), 13,
              "text-anchor=\"middle\" transform=\"rotate(-90)\"", c->y.label);
}

void plot_write(FILE *out, const plot *p)
{
    plot_write_facing(out, p, false);
}

void plot_write_facing(FILE *out, const plot *p, bool negated)
{
    int width = p->half_width ? HALF_WIDTH : FULL_WIDTH;
    canvas c = {.out = out, .x = fitted(p, false), .y = fitted(p, true), .negated = negated};
    axis_tick y_ticks[AXIS_MOST_TICKS];
    int y_count = axis_ticks(&c.y, 6, y_ticks);
    c.left = (int)fmax(86, fmin(160, 36 + widest_label(y_ticks, y_count)));
    c.width = width - c.left - RIGHT_MARGIN;
    c.top = place_legend(NULL, p, c.left, width) + 8;
    fprintf(out, "<figure>\n<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"", width,
            c.top + AREA_HEIGHT + BOTTOM_MARGIN);
    html_escape(out, p->title);
    fputs("\">\n", out);
    draw_text(out, c.left, 14, "style=\"font-weight:600;font-size:14px\"", p->title);
    place_legend(out, p, c.left, width);
    draw_axes(&c, y_ticks, y_count);
    /* An inner svg clips without an id, which would have to be unique within the page. */
    fprintf(out, "<svg x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\">\n", c.left, c.top, c.width,
            AREA_HEIGHT);
    for (int i = 0; i < p->series_count; i++)
        draw_series(&c, &p->series[i]);
    fputs("</svg>\n</svg>\n", out);
    if (p->caption)
        html_element(out, "figcaption", "%s", p->caption);
    fputs("</figure>\n", out);
}
