#include "emit/template.h"

#include "emit/embedded.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static void finish_last(fillings *set)
{
    if (set->count > 0 && !set->items[set->count - 1].text)
        set->items[set->count - 1].text = builder_close(&set->open);
}

FILE *fillings_add(fillings *set, const char *key)
{
    finish_last(set);
    APPEND(set->items, set->count, ((filling){key, NULL}));
    return builder_open(&set->open);
}

void fillings_clear(fillings *set)
{
    finish_last(set);
    for (int i = 0; i < set->count; i++)
        free(set->items[i].text);
    free(set->items);
    *set = (fillings){0};
}

static const filling *hole_at(const char *text, const fillings *set)
{
    for (int i = 0; text[0] == '@' && i < set->count; i++) {
        size_t length = strlen(set->items[i].key);
        if (!strncmp(text + 1, set->items[i].key, length) && text[length + 1] == '@')
            return &set->items[i];
    }
    return NULL;
}

static void fill(FILE *out, const char *text, const fillings *set)
{
    for (const char *at = text; *at;) {
        const filling *hole = hole_at(at, set);
        if (!hole) {
            fputc(*at++, out);
            continue;
        }
        bool starts_line = at == text || at[-1] == '\n';
        fputs(hole->text, out);
        at += strlen(hole->key) + 2;
        at += starts_line && *at == '\n';
    }
}

const char *embedded_text(const char *name)
{
    for (int i = 0; i < embedded_file_count; i++)
        if (!strcmp(embedded_files[i].name, name))
            return embedded_files[i].text;
    return "";
}

const char *fillings_text(fillings *set, const char *key)
{
    finish_last(set);
    for (int i = 0; i < set->count; i++)
        if (!strcmp(set->items[i].key, key))
            return set->items[i].text;
    return "";
}

char *template_fill(const char *name, fillings *set)
{
    builder b;
    FILE *out = builder_open(&b);
    finish_last(set);
    fill(out, embedded_text(name), set);
    return builder_close(&b);
}

/* FNV-1a, over the text and its closing zero. */
static uint64_t hash_text(uint64_t hash, const char *text)
{
    do
        hash = (hash ^ (unsigned char)*text) * 0x100000001B3U;
    while (*text++);
    return hash;
}

uint64_t template_hash(fillings *set)
{
    uint64_t hash = 0xCBF29CE484222325U;
    finish_last(set);
    for (int i = 0; i < set->count; i++)
        hash = hash_text(hash, set->items[i].text);
    for (int i = 0; i < embedded_file_count; i++)
        hash = hash_text(hash, embedded_files[i].text);
    return hash;
}
