/* The README and the tutorial tell the truth, and the manual's links lead somewhere.
 *
 * In a ```console block, a line that starts with "$ " is run, and the lines under it are its
 * output, where "..." stands for any lines. A block whose fence names a file, as ```c price.c does,
 * is saved under that name, or must be the end of that file if it exists. */
#include "base/memory.h"
#include "support.h"

#include <criterion/criterion.h>
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A bound's last digits move with its safety margin, and a gap is all margin. */
static const double DIGITS_AGREE = 2e-8, LARGEST_GAP = 1e-8;

typedef struct {
    char **items;
    int count;
} lines;

static lines lines_of(const char *text)
{
    lines all = {0};
    while (*text) {
        int length = (int)strcspn(text, "\n");
        APPEND(all.items, all.count, memory_format("%.*s", length, text));
        text += length + (text[length] == '\n');
    }
    return all;
}

static void lines_clear(lines *all)
{
    for (int i = 0; i < all->count; i++)
        free(all->items[i]);
    free(all->items);
}

static lines lines_of_file(const char *folder, const char *name)
{
    char *text = scratch_read(folder, name);
    lines all = lines_of(text ? text : "");
    free(text);
    return all;
}

static lines lines_from(lines all, int first)
{
    return first ? (lines){all.items + first, all.count - first} : all;
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* The lines before the first that starts with `mark`. */
static lines lines_until(lines all, const char *mark)
{
    int count = 0;
    while (count < all.count && !starts_with(all.items[count], mark))
        count++;
    return (lines){all.items, count};
}

static bool numbers_agree(double shown, double real)
{
    double larger = fmax(shown, real);
    return fabs(shown - real) <= DIGITS_AGREE * larger || larger < LARGEST_GAP;
}

static bool line_agrees(const char *shown, const char *real)
{
    while (*shown && *real) {
        if (isdigit((unsigned char)*shown) && isdigit((unsigned char)*real)) {
            char *shown_end, *real_end;
            if (!numbers_agree(strtod(shown, &shown_end), strtod(real, &real_end)))
                return false;
            shown = shown_end;
            real = real_end;
        } else if (*shown == ' ' && *real == ' ') { /* a number's length moves the columns */
            shown += strspn(shown, " ");
            real += strspn(real, " ");
        } else if (*shown++ != *real++) {
            return false;
        }
    }
    return *shown == *real;
}

static bool output_agrees(lines shown, lines real)
{
    if (shown.count == 0)
        return real.count == 0;
    if (strcmp(shown.items[0], "...") == 0)
        return output_agrees(lines_from(shown, 1), real) ||
               (real.count > 0 && output_agrees(shown, lines_from(real, 1)));
    return real.count > 0 && line_agrees(shown.items[0], real.items[0]) &&
           output_agrees(lines_from(shown, 1), lines_from(real, 1));
}

/* A reader's shell, in a stand-in for a checkout. Its folder and PATH last between commands. */
typedef struct {
    char *checkout, *folder, *path;
    int commands_run;
} terminal;

/* The real `dev`, less the steps that install packages and build. */
static const char DEV[] = "#!/usr/bin/env bash\n"
                          "words=(\"$@\")\n"
                          "source '" SOURCE_DIR "/dev' help >/dev/null\n"
                          "root=$PWD\n"
                          "dev_build() { :; }\n"
                          "case ${words[0]} in\n"
                          "build | run) \"dev_${words[0]}\" \"${words[@]:1}\" ;;\n"
                          "*) declare -F \"dev_${words[0]}\" >/dev/null ;;\n"
                          "esac\n";

static terminal terminal_open(void)
{
    char *checkout = scratch_new();
    scratch_write(checkout, "dev", DEV);
    shell_result r = shell_run(checkout,
                               "chmod +x dev && mkdir build && ln -s %s build && "
                               "cp -R '%s/examples' .",
                               TAILGEN, SOURCE_DIR);
    cr_assert_eq(r.status, 0, "%s", r.err);
    shell_clear(&r);
    const char *path = getenv("PATH");
    return (terminal){checkout, memory_string(checkout), memory_string(path ? path : ""), 0};
}

static void terminal_close(terminal *t)
{
    scratch_remove(t->checkout);
    free(t->folder);
    free(t->path);
}

static void run_command(terminal *t, const char *command, lines shown)
{
    /* These would change the machine. `dev check-install` tries them under a scratch folder. */
    if (starts_with(command, "sudo ") || starts_with(command, "meson ")) {
        cr_expect_eq(shown.count, 0, "%s is not run, so its output cannot be checked", command);
        return;
    }
    shell_result r = shell_run(t->folder,
                               "set -e; PATH='%s'; unset MAKEFLAGS MAKELEVEL\n"
                               "{ %s\n} 2>&1\n"
                               "printf '%%s\\n' \"$PWD\" \"$PATH\" >&2",
                               t->path, command);
    lines real = lines_of(r.out), state = lines_of(r.err);
    cr_expect_eq(r.status, 0, "%s: exit %d\n%s%s", command, r.status, r.out, r.err);
    cr_expect(output_agrees(shown, real), "%s prints other than is shown:\n%s", command, r.out);
    if (r.status == 0 && state.count == 2) {
        free(t->folder);
        free(t->path);
        t->folder = memory_string(state.items[0]);
        t->path = memory_string(state.items[1]);
    }
    t->commands_run++;
    lines_clear(&real);
    lines_clear(&state);
    shell_clear(&r);
}

static void run_block(terminal *t, lines block)
{
    while (block.count > 0) {
        cr_assert(starts_with(block.items[0], "$ "), "no command before %s", block.items[0]);
        lines shown = lines_until(lines_from(block, 1), "$ ");
        run_command(t, block.items[0] + 2, shown);
        block = lines_from(block, 1 + shown.count);
    }
}

static void save_or_compare(const terminal *t, const char *name, lines block)
{
    builder b;
    FILE *out = builder_open(&b);
    for (int i = 0; i < block.count; i++)
        fprintf(out, "%s\n", block.items[i]);
    char *shown = builder_close(&b), *real = scratch_read(t->folder, name);
    if (real)
        cr_expect(strlen(real) >= strlen(shown) &&
                      strcmp(real + strlen(real) - strlen(shown), shown) == 0,
                  "%s is not as shown", name);
    else
        scratch_write(t->folder, name, shown);
    free(shown);
    free(real);
}

static void follow(const char *name)
{
    terminal t = terminal_open();
    lines page = lines_of_file(SOURCE_DIR, name);
    for (int i = 0; i < page.count; i++) {
        const char *fence = page.items[i], *file = strchr(fence, ' ');
        if (!starts_with(fence, "```"))
            continue;
        lines block = lines_until(lines_from(page, i + 1), "```");
        cr_expect(file || strcmp(fence, "```console") == 0, "%s:%d goes unchecked", name, i + 1);
        if (file)
            save_or_compare(&t, file + 1, block);
        else
            run_block(&t, block);
        i += block.count + 1;
    }
    cr_expect_gt(t.commands_run, 0, "%s shows no commands", name);
    lines_clear(&page);
    terminal_close(&t);
}

Test(manual, readme_runs_as_shown)
{
    follow("README.md");
}

Test(manual, tutorial_runs_as_shown)
{
    follow("docs/tutorial.md");
}

Test(manual, notices_other_output)
{
    static const struct {
        const char *shown, *real;
        bool agrees;
    } pairs[] = {
        {"bound 0.6160417747  (optimal)", "bound 0.616041775 (optimal)", true},
        {"gap 5.4e-11", "gap 7e-12", true},
        {"...\nb\n...", "a\nb", true},
        {"bound 0.6160417747", "bound 0.6160418747", false},
        {"mass -3.3863", "mass 3.3863", false},
        {"gap 5.4e-11", "gap 5.4e-6", false},
        {"upper bound", "lower bound", false},
        {"a", "a\nb", false},
        {"...\nb\na", "a\nb", false},
    };
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        lines shown = lines_of(pairs[i].shown), real = lines_of(pairs[i].real);
        cr_expect_eq(output_agrees(shown, real), pairs[i].agrees, "%s", pairs[i].real);
        lines_clear(&shown);
        lines_clear(&real);
    }
}

/* An anchor is its heading in lower case, with hyphens for spaces and no other punctuation. */
static bool is_heading_of(const char *line, const char *anchor)
{
    if (*line != '#')
        return false;
    for (line += strspn(line, "# "); *line; line++) {
        int c = *line == ' ' ? '-' : tolower((unsigned char)*line);
        if ((isalnum(c) || c == '-' || c == '_') && c != *anchor++)
            return false;
    }
    return !*anchor;
}

static bool link_resolves(const char *page, const char *target)
{
    int folder_length = (int)(strrchr(page, '/') - page), length = (int)strcspn(target, "#");
    char *path = length ? memory_format("%.*s/%.*s", folder_length, page, length, target)
                        : memory_string(page);
    char *text = scratch_read("", path);
    lines all = lines_of(text ? text : "");
    bool found = text && !target[length];
    for (int i = 0; target[length] && i < all.count; i++)
        found |= is_heading_of(all.items[i], target + length + 1);
    lines_clear(&all);
    free(text);
    free(path);
    return found;
}

/* Returns how many relative links there are. Code, as in `E[g](x)`, holds none. */
static int check_links(const char *page)
{
    lines all = lines_of_file("", page);
    int count = 0;
    bool in_block = false;
    for (int i = 0; i < all.count; i++) {
        bool in_code = false;
        in_block ^= starts_with(all.items[i], "```");
        for (const char *at = all.items[i]; !in_block && *at; at++) {
            in_code ^= *at == '`';
            if (in_code || !starts_with(at, "](") || starts_with(at, "](https://"))
                continue;
            char *target = memory_format("%.*s", (int)strcspn(at + 2, ")"), at + 2);
            cr_expect(link_resolves(page, target), "%s:%d: there is no %s", page, i + 1, target);
            free(target);
            count++;
        }
    }
    lines_clear(&all);
    return count;
}

Test(manual, links_resolve)
{
    shell_result found = shell_run("/", "ls '%s/README.md' '%s'/docs/*.md", SOURCE_DIR, SOURCE_DIR);
    lines pages = lines_of(found.out);
    int count = 0;
    for (int i = 0; i < pages.count; i++)
        count += check_links(pages.items[i]);
    cr_expect_gt(count, 0);
    lines_clear(&pages);
    shell_clear(&found);
}
