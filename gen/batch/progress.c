#include "batch/progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

static const double REDRAW_SECONDS = 0.2;

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

progress progress_start(long total)
{
    return (progress){.enabled = isatty(STDERR_FILENO) && !isatty(STDOUT_FILENO),
                      .total = total,
                      .started = seconds_now()};
}

void progress_advance(progress *p, long rows)
{
    p->done += rows;
    double now = seconds_now();
    if (!p->enabled || (p->visible && now - p->drawn < REDRAW_SECONDS))
        return;
    fprintf(stderr, "\r%ld", p->done);
    if (p->total)
        fprintf(stderr, " of %ld", p->total);
    fprintf(stderr, " rows in %.0f s\033[K", now - p->started);
    p->drawn = now;
    p->visible = true;
}

void progress_hide(progress *p)
{
    if (p->visible)
        fputs("\r\033[K", stderr);
    p->visible = false;
}
