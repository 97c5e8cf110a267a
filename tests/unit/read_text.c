#include "read/text.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define BYTES(literal) (literal), sizeof(literal) - 1

/* Reads a byte at a time, so that every character straddles the caller's buffer. */
static void expect_text(const char *bytes, size_t length, const char *expected)
{
    failure f = {0};
    char text[64] = {0};
    text_stream *s = text_open_memory(bytes, length);
    size_t count = 0;
    while (count + 1 < sizeof text && text_read(s, text + count, 1, &f))
        count++;
    text_close(s);
    cr_expect_not(f.failed, "%s", f.message);
    cr_expect_str_eq(text, expected);
}

Test(text, decodes_each_encoding)
{
    expect_text(NULL, 0, "");
    expect_text(BYTES("x≤é"), "x≤é");
    expect_text(BYTES("\xEF\xBB\xBFx"), "x");
    expect_text(BYTES("\xFF\xFEx\0\x64\x22"), "x≤");
    expect_text(BYTES("\xFE\xFF\0x\xD8\x3D\xDE\x00"), "x\U0001F600");
    expect_text(BYTES("x\0y\0\r\0\n\0"), "xy\n");
    expect_text(BYTES("\0x\0y\x22\x64"), "xy≤");
    expect_text(BYTES("\xFF\xFE\0\0x\0\0\0"), "x");
    expect_text(BYTES("\0\0\xFE\xFF\0\0\x22\x64"), "≤");
}

Test(text, takes_invalid_utf8_as_windows_1252)
{
    expect_text(BYTES("caf\xE9 \x80 \x96 ≤"), "café € \u2013 ≤");
    expect_text(BYTES("\xC0\xAF \xE2\x89"), "À¯ â‰");
}

Test(text, marks_broken_utf16)
{
    expect_text(BYTES("\xFF\xFE\x3D\xD8x\0y"), "\uFFFDx\uFFFD");
}

Test(text, unifies_line_ends)
{
    expect_text(BYTES("a\r\nb\rc\n\r\r\nd\x1A"), "a\nb\nc\n\n\nd\n");
}

Test(text, names_the_place_of_a_binary_byte)
{
    failure f = {0};
    text_stream *s = text_open_memory(BYTES("tail x >= 0\r\né \0"));
    cr_expect_null(text_read_all(s, 100, &f));
    text_close(s);
    cr_expect(strstr(f.message, "NUL"));
    cr_expect(f.at.line == 2 && f.at.column == 3);
}

static void expect_unreadable(const char *path, size_t limit, const char *cause)
{
    failure f = {0};
    cr_expect_null(text_load(path, limit, &f));
    cr_expect(strstr(f.message, cause), "%s: %s", path, f.message);
}

Test(text, refuses_what_is_not_a_text_file)
{
    expect_unreadable(SOURCE_DIR, 100, "directory");
    expect_unreadable(SOURCE_DIR "/no such file", 100, "cannot open");
    expect_unreadable(SOURCE_DIR "/LICENSE", 100, "limit is 100 bytes");
    expect_unreadable("/dev/zero", 100, "binary");
}

/* Makes standard input a pipe that a child fills with copies of `piece`. */
static pid_t feed_input(const char *piece, long copies)
{
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    pid_t child = fork();
    cr_assert_geq(child, 0);
    if (child == 0) {
        close(ends[0]);
        while (copies > 0 && write(ends[1], piece, strlen(piece)) > 0)
            copies--;
        _exit(0);
    }
    dup2(ends[0], STDIN_FILENO);
    close(ends[0]);
    close(ends[1]);
    return child;
}

Test(text, reads_a_pipe_across_chunks)
{
    enum { COPIES = 30000 };
    pid_t child = feed_input("≤a1\r\n", COPIES);
    failure f = {0};
    char *text = text_load("-", 6 * COPIES, &f);
    waitpid(child, NULL, 0);
    cr_assert_not_null(text, "%s", f.message);
    cr_assert_eq(strlen(text), 6 * COPIES);
    int wrong = 0;
    for (int i = 0; i < COPIES; i++)
        wrong += memcmp(text + 6 * i, "≤a1\n", 6) != 0;
    cr_expect_eq(wrong, 0);
    free(text);
}

Test(text, refuses_an_endless_pipe)
{
    pid_t child = feed_input("# and so on\n", 1L << 30);
    expect_unreadable("-", 100000, "too large");
    close(STDIN_FILENO);
    waitpid(child, NULL, 0);
}
