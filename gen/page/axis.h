/* An axis of a plot: its range, where a value falls on it, and its ticks. */
#ifndef PAGE_AXIS_H
#define PAGE_AXIS_H

#include <stdbool.h>

typedef enum {
    AXIS_LINEAR,
    AXIS_LOG,
    AXIS_SIGNED_LOG /* logarithmic on both sides of zero, and linear within about `unit` of it */
} axis_scale;

typedef struct {
    const char *label;
    axis_scale scale;
    double low, high; /* equal, as when left out, to fit the data */
    double unit;
} axis;

enum { AXIS_MOST_TICKS = 24 };

typedef struct {
    double value;
    char label[48]; /* UTF-8 */
} axis_tick;

bool axis_accepts(const axis *a, double value); /* finite, and positive on a log axis */

/* Sets the range to hold [low, high] with a share `margin` to spare. Copes with low >= high. */
void axis_fit(axis *a, double low, double high, double margin);

/* 0 at the low end and 1 at the high end. On a log axis, what is not positive is -infinity. */
double axis_position(const axis *a, double value);
double axis_value(const axis *a, double position);

/* Chooses about `wanted` round values, and returns how many. */
int axis_ticks(const axis *a, int wanted, axis_tick ticks[AXIS_MOST_TICKS]);

#endif
