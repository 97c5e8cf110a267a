#include "cli/commands.h"

#include "base/memory.h"
#include "check/certificate.h"
#include "check/fields.h"
#include "cli/input.h"
#include "prove/proof.h"
#include "read/text.h"

#include <stdlib.h>
#include <string.h>

/* Where a problem file stands in the place of JSON, or a result in that of a certificate. */
static void advise_if_misplaced(const char *path, const char *text)
{
    bool is_object = text[strspn(text, " \t\n")] == '{';
    if (is_object ? strstr(text, "\"bound\"") && !strstr(text, "\"format\"")
                  : strstr(path, ".tail") != NULL)
        fputs("To check an emitted solver's answer, run 'tailgen verify FILE RESULT.json'.\n",
              stderr);
}

static void warn_of_numbers(const char *path, json_t *object)
{
    const char *key;
    json_t *member;
    json_object_foreach (object, key, member)
        if (json_is_string(member))
            warn_of_number(path, key, json_string_value(member));
}

/* A proof is about the text as it is read. Places count within the certificate's problem. */
static void warn_of_certificate(const char *path, const char *text)
{
    json_t *root = fields_load(text, strlen(text), 0, &(failure){0});
    const json_t *source = json_object_get(root, "problem");
    char *name = memory_format("%s#problem", shown_path(path));
    problem p;
    if (problem_parse(&p, json_string_value(source), json_string_length(source), NULL,
                      &(failure){0}))
        doubts_print(stderr, &p.doubts, name, p.text);
    warn_of_numbers(path, json_object_get(root, "params"));
    warn_of_numbers(path, json_object_get(root, "claim"));
    problem_clear(&p);
    free(name);
    json_decref(root);
}

static exit_status verify_certificate(const char *path, const char *text)
{
    failure f = {0};
    certificate_verdict verdict = certificate_verify(text, strlen(text), stdout, &f);
    if (verdict != CERTIFICATE_MALFORMED)
        warn_of_certificate(path, text);
    if (verdict == CERTIFICATE_HOLDS)
        return EXIT_DONE;
    if (verdict == CERTIFICATE_FAILS) {
        printf("The certificate does not hold: %s\n", f.message);
        return EXIT_NEGATIVE;
    }
    complain(&f, path, text);
    advise_if_misplaced(path, text);
    return EXIT_BAD_INPUT;
}

/* Checked first, so that any later failure with a place lies in the problem. */
static bool is_json(const char *path, const char *text)
{
    failure f = {0};
    json_decref(fields_load(text, strlen(text), JSON_DECODE_INT_AS_REAL, &f));
    return !f.failed || complain(&f, path, text);
}

static exit_status verify_result(const request *r, const char *path, const char *text)
{
    static const exit_status exits[] = {[RESULT_PROVED] = EXIT_DONE,
                                        [RESULT_REFUTED] = EXIT_NEGATIVE,
                                        [RESULT_UNDECIDED] = EXIT_UNDECIDED,
                                        [RESULT_MALFORMED] = EXIT_BAD_INPUT};
    if (!is_json(path, text)) {
        advise_if_misplaced(path, text);
        return EXIT_BAD_INPUT;
    }
    input in;
    failure f = {0};
    exit_status status = EXIT_BAD_INPUT;
    if (input_open(&in, r)) {
        status = exits[prove_result(in.problem, text, strlen(text), stdout, &f)];
        if (status == EXIT_BAD_INPUT)
            complain(&f, f.at.line > 0 ? in.path : path, in.problem->text);
    }
    input_close(&in);
    return status;
}

exit_status command_verify(const request *r)
{
    const char *path = r->files.items[r->files.count - 1];
    failure f = {0};
    char *text = text_load(path, LIMIT_CERTIFICATE_BYTES, &f);
    if (!text) {
        complain(&f, path, NULL);
        return EXIT_BAD_INPUT;
    }
    exit_status status =
        r->files.count == 1 ? verify_certificate(path, text) : verify_result(r, path, text);
    free(text);
    return status;
}
