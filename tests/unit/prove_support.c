#include "prove_support.h"

#include "base/memory.h"
#include "check/certificate_format.h"
#include "prove/proof.h"

#include <criterion/criterion.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

json_t *certificate_kept(const char *name)
{
    char *path = memory_format(CERTIFICATES "/%s.json", name);
    json_t *certificate = json_load_file(path, 0, NULL);
    cr_assert_not_null(certificate, "cannot read %s", path);
    free(path);
    return certificate;
}

static void parse(problem *p, const char *text)
{
    failure f = {0};
    cr_assert(problem_parse(p, text, strlen(text), "test", &f), "%s\n%s", f.message, text);
}

json_t *certificate_solved(const char *problem_text)
{
    problem p;
    solution s = {0};
    proof found;
    failure f = {0};
    parse(&p, problem_text);
    cr_assert(solution_init(&s, &p, NULL, (solver_options){0}, &f), "%s", f.message);
    proof_init(&found, &s, true);
    cr_assert(found.proved, "%s\n%s", found.safe_side.message, problem_text);
    json_t *certificate = json_incref(found.certificate);
    proof_clear(&found);
    solution_clear(&s);
    problem_clear(&p);
    return certificate;
}

static json_t *limits_of(const char *problem_text)
{
    problem p;
    subject s;
    failure f = {0};
    parse(&p, problem_text);
    json_t *found = subject_init(&s, &p, NULL, NULL, false, &f) ? limits_json(&s) : json_object();
    subject_clear(&s);
    problem_clear(&p);
    return found;
}

json_t *certificate_written(const char *problem_text, const char *parts, ...)
{
    va_list arguments;
    va_start(arguments, parts);
    char *text = memory_vformat(parts, arguments);
    va_end(arguments);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    json_t *certificate = json_loads(text, 0, NULL);
    cr_assert_not_null(certificate, "not JSON: %s", text);
    free(text);
    member_set(certificate, "format", json_integer(CERTIFICATE_FORMAT));
    member_set(certificate, "problem", json_string(problem_text));
    member_set(certificate, "params", json_object());
    member_set(certificate, "limits", limits_of(problem_text));
    return certificate;
}

/* Follows all but the last step of the path, and leaves that one in *path. */
static json_t *parent_of(json_t *node, const char **path)
{
    for (const char *slash; (slash = strchr(*path, '/')); *path = slash + 1)
        node = json_is_array(node) ? json_array_get(node, strtoul(*path, NULL, 10))
                                   : json_object_getn(node, *path, (size_t)(slash - *path));
    return node;
}

json_t *member_at(json_t *root, const char *path)
{
    json_t *parent = parent_of(root, &path);
    json_t *member = json_is_array(parent) ? json_array_get(parent, strtoul(path, NULL, 10))
                                           : json_object_get(parent, path);
    cr_assert_not_null(member, "there is no \"%s\"", path);
    return member;
}

void member_set(json_t *root, const char *path, json_t *value)
{
    json_t *parent = parent_of(root, &path);
    int error = json_is_array(parent) ? json_array_set_new(parent, strtoul(path, NULL, 10), value)
                : value               ? json_object_set_new(parent, path, value)
                                      : json_object_del(parent, path);
    cr_assert_eq(error, 0, "cannot set \"%s\"", path);
}

void expect_verdict_on_bytes(const char *bytes, size_t length, certificate_verdict expected,
                             const char *words)
{
    builder b;
    failure f = {0};
    certificate_verdict verdict = certificate_verify(bytes, length, builder_open(&b), &f);
    char *report = builder_close(&b);
    const char *said = verdict == CERTIFICATE_HOLDS ? report : f.message;
    cr_expect(verdict == expected && *said && strstr(said, words),
              "verdict %d \"%s\", expected %d \"%s\", for %.*s", verdict, said, expected, words,
              length < 400 ? (int)length : 400, bytes);
    cr_expect(verdict == CERTIFICATE_HOLDS || !*report, "a refusal reported: %s", report);
    free(report);
}

void expect_verdict(json_t *certificate, certificate_verdict expected, const char *words)
{
    char *text = json_dumps(certificate, JSON_ENCODE_ANY);
    expect_verdict_on_bytes(text, strlen(text), expected, words);
    free(text);
    json_decref(certificate);
}
