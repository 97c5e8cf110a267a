#include "check/fields.h"

#include "algebra/scalar.h"
#include "check/certificate.h"
#include "read/infinity.h"

#include <string.h>

enum { LONGEST_CONSTANT = 50000 };

json_t *fields_load(const char *bytes, size_t length, size_t flags, failure *f)
{
    if (length > LIMIT_CERTIFICATE_BYTES) {
        fail(f, NOWHERE, "the file is larger than the limit of %d bytes", LIMIT_CERTIFICATE_BYTES);
        return NULL;
    }
    json_error_t error;
    json_t *root = json_loadb(bytes, length, flags | JSON_REJECT_DUPLICATES, &error);
    if (!root)
        fail(f, (place){error.line, error.column}, "this is not valid JSON: %s", error.text);
    else if (!json_is_object(root))
        fail(f, NOWHERE, "the JSON must be an object");
    if (f->failed) {
        json_decref(root);
        return NULL;
    }
    return root;
}

json_t *field(const json_t *object, const char *key, json_type type, failure *f)
{
    static const char *const names[] = {[JSON_OBJECT] = "an object",
                                        [JSON_ARRAY] = "an array",
                                        [JSON_STRING] = "a string",
                                        [JSON_INTEGER] = "a whole number",
                                        [JSON_REAL] = "a number"};
    json_t *member = json_object_get(object, key);
    if (member && json_typeof(member) == type)
        return member;
    fail(f, NOWHERE, member ? "\"%s\" must be %s" : "\"%s\" is missing; it must be %s", key,
         names[type]);
    return NULL;
}

const expr *field_infinity(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    for (int sign = -1; text && sign <= 1; sign += 2)
        if (strcmp(text, infinity_text(infinity_of(sign))) == 0)
            return infinity_of(sign);
    return NULL;
}

const expr *field_constant(expr_pool *pool, const json_t *object, const char *key, bool rational,
                           failure *f)
{
    const char *text = json_string_value(field(object, key, JSON_STRING, f));
    if (!text)
        return NULL;
    failure why = {0};
    const expr *value = NULL;
    if (strlen(text) > LONGEST_CONSTANT)
        fail(&why, NOWHERE, "it is longer than %d characters", LONGEST_CONSTANT);
    else
        value = problem_parse_number(pool, text, &why);
    if (value && rational && value->kind != EXPR_NUMBER)
        fail(&why, NOWHERE, "it must be a decimal or a fraction");
    else if (value && !scalar_check(pool, value, NOWHERE))
        why = pool->failure;
    if (why.failed)
        fail(f, NOWHERE, "\"%s\" does not hold a number: %s", key, why.message);
    return why.failed ? NULL : value;
}
