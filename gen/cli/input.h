/* The problem that a command works on: read, calibrated if it has data, and with params set. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include "calibrate/calibrate.h"
#include "cli/request.h"

/* A problem with the data's numbers written into it. Unless params are fixed, the file's own keep
 * their indices, and those of the intervals follow. */
typedef struct {
    calibration calibration;
    problem problem;
} calibrated;

/* It must not move once it is open. */
typedef struct {
    const request *request;
    const char *path;
    problem as_written;
    sample sample;
    calibrated with_data;
    const problem *problem;         /* the one to work on */
    const calibration *calibration; /* NULL without data */
    expr_pool pool;
    const expr **settings; /* by param; NULL entries for the defaults */
} input;

/* Prints its own errors, and warnings. Close the input whatever the outcome. */
bool input_open(input *in, const request *r);
void input_close(input *in);

/* The step of that which takes numbers from the sample, once both it and the problem are read. */
bool input_calibrate(input *in);

/* Prints a failure that lies in the problem, and returns false. */
bool input_complain(const input *in, const failure *f);

/* Tells the user that the objective is not zero below the threshold. */
void input_note_tail_only(const input *in);

/* Names each function that forbids an atom at the threshold, in a concrete reduction. */
void input_note_threshold(const input *in, const reduction *r);

/* Calibrates at other settings. Clear the result whatever the outcome. */
bool calibrated_init(calibrated *c, const input *in, const expr *const *settings, failure *f);
void calibrated_clear(calibrated *c);

#endif
