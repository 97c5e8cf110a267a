/* A plot as inline SVG, within a page that html_begin started. */
#ifndef PAGE_PLOT_H
#define PAGE_PLOT_H

#include "page/axis.h"

#include <stdio.h>

typedef enum {
    PLOT_LINE,   /* through (x, y), broken at a NaN */
    PLOT_BAND,   /* between y and other */
    PLOT_BARS,   /* from x to other, of height y */
    PLOT_POINTS, /* at (x, y) */
    PLOT_DOTS,   /* the same but larger, for a few that matter */
    PLOT_MARKER, /* a vertical line at each x */
    PLOT_LEVEL   /* a horizontal line at each y */
} plot_kind;

/* Colours that colour-blind readers can tell apart. */
typedef enum { PLOT_BLUE, PLOT_ORANGE, PLOT_GREEN, PLOT_PURPLE, PLOT_GREY } plot_colour;

typedef struct {
    const char *label; /* for the legend, or NULL */
    plot_kind kind;
    plot_colour colour;
    bool dashed;
    int count;
    const double *x, *y, *other; /* NULL where the kind has no use for one */
} plot_series;

typedef struct {
    const char *title;
    const char *caption; /* or NULL */
    axis x, y;
    const plot_series *series; /* drawn in this order */
    int series_count;
    bool half_width; /* for <div class="grid"> */
} plot;

/* Writes a <figure>. Values outside the axes are clipped, and all text is escaped. */
void plot_write(FILE *out, const plot *p);

/* The same, but if `negated` each x stands for its opposite, and is placed and labelled as that. */
void plot_write_facing(FILE *out, const plot *p, bool negated);

#endif
