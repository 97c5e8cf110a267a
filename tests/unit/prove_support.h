/* What the tests of the prover share: making, changing and checking certificates. */
#ifndef TESTS_PROVE_SUPPORT_H
#define TESTS_PROVE_SUPPORT_H

#include "check/certificate.h"

#include <jansson.h>

#define CERTIFICATES SOURCE_DIR "/tests/certificates"

/* Each returns a certificate that the caller releases. */
json_t *certificate_kept(const char *name); /* CERTIFICATES/name.json */
json_t *certificate_solved(const char *problem_text);

/* `parts` is JSON with ' for ", and holds the claim and its witnesses. The rest is filled in. */
__attribute__((format(printf, 2, 3))) json_t *certificate_written(const char *problem_text,
                                                                  const char *parts, ...);

/* A path is keys and indices joined by '/'. Setting takes the value over; NULL removes it. */
json_t *member_at(json_t *root, const char *path);
void member_set(json_t *root, const char *path, json_t *value);

/* Expects this verdict, with `words` in the report or the error. The first releases the JSON. */
void expect_verdict(json_t *certificate, certificate_verdict expected, const char *words);
void expect_verdict_on_bytes(const char *bytes, size_t length, certificate_verdict expected,
                             const char *words);

#endif
