/* What the fuzz targets share. Beyond surviving, each checks the promises of what it calls. */
#ifndef FUZZ_FUZZ_H
#define FUZZ_FUZZ_H

#include "base/failure.h"

#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static inline void require(bool holds, const char *promise)
{
    if (!holds) {
        fprintf(stderr, "broken promise: %s\n", promise);
        abort();
    }
}

/* Printing is exercised, but nobody reads it. */
static inline FILE *nowhere(void)
{
    static FILE *sink;
    if (!sink)
        sink = fopen("/dev/null", "w");
    require(sink != NULL, "/dev/null opens");
    return sink;
}

/* `text` is what the failure's place refers to, or NULL. */
static inline void check_refusal(const failure *f, const char *text)
{
    require(f->failed && f->message[0], "a refusal gives its cause");
    failure_print(nowhere(), f, "input", text);
}

#endif
