#include "measure.h"

#include "calibrate/sample.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

command_cost command_measure(const char *folder, const char *command, int runs)
{
    command_cost cost = {INFINITY, 0};
    for (int run = 0; run < runs; run++) {
        struct rusage usage;
        int status;
        double start = seconds_now();
        pid_t child = fork();
        if (child == 0) {
            if (chdir(folder) == 0)
                execl("/bin/sh", "sh", "-c", command, (char *)NULL);
            _exit(127);
        }
        cr_assert(child > 0 && wait4(child, &status, 0, &usage) == child, "cannot run %s", command);
        cost.seconds = fmin(cost.seconds, seconds_now() - start);
        cost.peak_megabytes = (double)usage.ru_maxrss / 1000;
        cr_assert_eq(status, 0, "failed in %s: %s", folder, command);
    }
    return cost;
}

double rank_value(double *values, int count, double share)
{
    cr_assert_gt(count, 0);
    sample_sort(values, (size_t)count);
    double rank = share * (count - 1);
    return (values[(int)floor(rank)] + values[(int)ceil(rank)]) / 2;
}

void print_heading(const char *title, const char *columns)
{
    setvbuf(stdout, NULL, _IOLBF, 0); /* rows come slowly, so show each at once */
    printf("\n### %s\n\n| %s |\n|---|", title, columns);
    for (const char *bar = strchr(columns, '|'); bar; bar = strchr(bar + 1, '|'))
        printf("---|");
    printf("\n");
}

const char *verdict(bool met)
{
    return met ? "met" : "**missed**";
}
