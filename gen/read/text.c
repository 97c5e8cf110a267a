#include "read/text.h"

#include "base/memory.h"
#include "read/utf8.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK = 1 << 16, SAMPLE = 512, REPLACEMENT = 0xFFFD, DOS_END_OF_FILE = 0x1A };

struct text_stream {
    int descriptor; /* -1 for memory */
    bool owns_descriptor;
    bool drained; /* the source has nothing beyond `end` */
    int read_error;
    bool broken;
    const char *next, *end; /* the bytes not yet decoded */
    size_t unit;            /* bytes in a code unit; 0 until the encoding is known */
    bool big_endian;
    bool after_return;
    bool keeps_stray_bytes;
    const char *format; /* what the first bytes say that a binary file is, and what to do */
    place at;
    char pending[UTF8_LONGEST]; /* a character may straddle two of the caller's buffers */
    size_t pending_next, pending_end;
    char chunk[CHUNK];
};

static size_t available(const text_stream *s)
{
    return (size_t)(s->end - s->next);
}

/* Waits for no more than `wanted` bytes, so that a slow pipe is served as it fills. */
static bool have(text_stream *s, size_t wanted)
{
    while (available(s) < wanted && !s->drained) {
        size_t kept = available(s);
        memmove(s->chunk, s->next, kept);
        ssize_t count = read(s->descriptor, s->chunk + kept, CHUNK - kept);
        if (count < 0 && errno != EINTR)
            s->read_error = errno;
        s->drained = count == 0 || s->read_error;
        s->next = s->chunk;
        s->end = s->chunk + kept + (count > 0 ? count : 0);
    }
    return available(s) >= wanted;
}

static const char *recognize_format(const text_stream *s)
{
    static const char *const formats[][2] = {
        {"\x1F\x8B", "compressed with gzip; unpack it with gunzip, or pipe it from zcat and give - "
                     "as the file"},
        {"BZh", "compressed with bzip2; unpack it with bunzip2"},
        {"\xFD\x37zX", "compressed with xz; unpack it with unxz"},
        {"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it with unzstd"},
        {"PK\3\4", "an Excel workbook (xlsx) or another zip archive; save the sheet as CSV, or "
                   "unzip the archive"},
        {"\xD0\xCF\x11\xE0", "an old Excel workbook (xls) or the like; save the sheet as CSV"},
        {"PAR1", "in Parquet's format; export it as CSV"},
        {"\x89HDF", "in the format of HDF5 or netCDF; export it as CSV"},
        {"CDF\1", "in netCDF's format; export it as CSV"},
    };
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        size_t length = strlen(formats[i][0]);
        if (available(s) >= length && !memcmp(s->next, formats[i][0], length))
            return formats[i][1];
    }
    return NULL;
}

static void detect_encoding(text_stream *s)
{
    static const struct {
        const char *bytes;
        size_t length, unit;
        bool big_endian;
    } marks[] = {
        {"\xFF\xFE\0\0", 4, 4, false}, {"\0\0\xFE\xFF", 4, 4, true},  {"\xFF\xFE", 2, 2, false},
        {"\xFE\xFF", 2, 2, true},      {"\xEF\xBB\xBF", 3, 1, false},
    };
    have(s, 4);
    s->format = recognize_format(s);
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
        if (available(s) >= marks[i].length && !memcmp(s->next, marks[i].bytes, marks[i].length)) {
            s->next += marks[i].length;
            s->unit = marks[i].unit;
            s->big_endian = marks[i].big_endian;
            return;
        }
    }
    /* In UTF-16, each ASCII character has a zero byte, and always on the same side. */
    size_t sample = available(s) < SAMPLE ? available(s) : SAMPLE;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += s->next[i] == 0;
    s->big_endian = zeros[0] > zeros[1];
    size_t most = zeros[!s->big_endian], fewest = zeros[s->big_endian];
    s->unit = !s->format && most > sample / 8 && most > 4 * fewest ? 2 : 1;
}

static uint32_t peek_unit(const text_stream *s)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < s->unit; i++)
        unit = unit << 8 | (unsigned char)s->next[s->big_endian ? i : s->unit - 1 - i];
    return unit;
}

static uint32_t decode_wide(text_stream *s)
{
    if (!have(s, s->unit)) {
        s->next = s->end;
        return REPLACEMENT;
    }
    uint32_t first = peek_unit(s);
    s->next += s->unit;
    if (first >= 0xD800 && first < 0xDC00 && have(s, s->unit)) {
        uint32_t second = peek_unit(s);
        if (second >= 0xDC00 && second < 0xE000) {
            s->next += s->unit;
            return 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
        }
    }
    return first > 0x10FFFF || (first >= 0xD800 && first < 0xE000) ? REPLACEMENT : first;
}

static uint32_t from_windows(unsigned char byte)
{
    /* Windows-1252 differs from Latin-1, and so from Unicode, only in 0x80 to 0x9F. */
    static const uint16_t windows[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178,
    };
    return byte >= 0xA0 ? byte : windows[byte - 0x80];
}

size_t text_mend(const char *bytes, size_t length, char *out)
{
    size_t count = 0;
    for (size_t i = 0; i < length;) {
        uint32_t character;
        size_t sound =
            (unsigned char)bytes[i] < 0x80 ? 1 : utf8_decode(bytes + i, length - i, &character);
        if (!sound)
            count += utf8_encode(from_windows((unsigned char)bytes[i++]), out + count);
        while (sound--)
            out[count++] = bytes[i++];
    }
    return count;
}

static uint32_t decode_narrow(text_stream *s, bool *is_stray)
{
    uint32_t character = (unsigned char)*s->next;
    size_t length = 1;
    if (character >= 0x80) {
        have(s, UTF8_LONGEST);
        length = utf8_decode(s->next, available(s), &character);
    }
    *is_stray = length == 0;
    s->next += length ? length : 1;
    return length ? character : from_windows((unsigned char)s->next[-1]);
}

static bool is_binary(uint32_t character)
{
    return character < ' ' && (character < '\t' || character > '\r');
}

static void advance(place *at, uint32_t character)
{
    if (character == '\n')
        *at = (place){at->line + (at->line < INT_MAX), 1};
    else
        at->column += at->column < INT_MAX;
}

/* Leaves the next character in `pending`, or nothing for the second half of a CRLF. */
static void decode(text_stream *s, failure *f)
{
    bool is_stray = false;
    uint32_t character = s->unit == 1 ? decode_narrow(s, &is_stray) : decode_wide(s);
    bool ends_crlf = s->after_return && character == '\n';
    s->after_return = character == '\r';
    if (ends_crlf)
        return;
    if (character == '\r' || character == DOS_END_OF_FILE)
        character = '\n';
    if (is_binary(character)) {
        s->broken = true;
        if (s->format)
            fail(f, NOWHERE, "this file is %s", s->format);
        fail(f, s->at, "this is binary data, with a %s byte (0x%02X); save the file as plain text",
             character ? "control" : "NUL", (unsigned)character);
        return;
    }
    advance(&s->at, character);
    s->pending_next = 0;
    s->pending_end = utf8_encode(character, s->pending);
    if (is_stray && s->keeps_stray_bytes) {
        s->pending[0] = s->next[-1];
        s->pending_end = 1;
    }
}

void text_keep_stray_bytes(text_stream *s)
{
    s->keeps_stray_bytes = true;
}

/* The fast path, for printable ASCII. Returns how many bytes it copied. */
static size_t copy_plain(text_stream *s, char *buffer, size_t capacity)
{
    if (s->unit != 1 || s->after_return)
        return 0;
    size_t count = 0;
    for (; count < capacity && s->next < s->end && *s->next >= ' ' && *s->next <= '~'; count++) {
        buffer[count] = *s->next++;
        advance(&s->at, ' ');
    }
    return count;
}

size_t text_read(text_stream *s, char *buffer, size_t capacity, failure *f)
{
    if (!s->unit)
        detect_encoding(s);
    size_t count = 0;
    while (count < capacity && !s->broken) {
        if (s->pending_next < s->pending_end) {
            buffer[count++] = s->pending[s->pending_next++];
            continue;
        }
        if (!available(s) && (count > 0 || !have(s, 1)))
            break;
        size_t copied = copy_plain(s, buffer + count, capacity - count);
        if (!copied)
            decode(s, f);
        count += copied;
    }
    if (s->read_error) {
        s->broken = true;
        fail(f, NOWHERE, "cannot read the file: %s", strerror(s->read_error));
    }
    return s->broken ? 0 : count;
}

text_stream *text_open_memory(const char *bytes, size_t length)
{
    text_stream *s = memory_zeroed(1, sizeof *s);
    s->descriptor = -1;
    s->drained = true;
    s->next = length ? bytes : s->chunk;
    s->end = s->next + length;
    s->at = (place){1, 1};
    return s;
}

text_stream *text_open(const char *path, failure *f)
{
    bool standard_input = !strcmp(path, "-");
    int descriptor = standard_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        fail(f, NOWHERE, "cannot open the file: %s", strerror(errno));
        return NULL;
    }
    text_stream *s = text_open_memory(NULL, 0);
    s->descriptor = descriptor;
    s->owns_descriptor = !standard_input;
    s->drained = false;
    struct stat status;
    if (!fstat(descriptor, &status) && S_ISDIR(status.st_mode)) {
        fail(f, NOWHERE, "this is a directory, not a file");
        text_close(s);
        return NULL;
    }
    return s;
}

void text_close(text_stream *s)
{
    if (s && s->owns_descriptor)
        close(s->descriptor);
    free(s);
}

char *text_read_all(text_stream *s, size_t limit, failure *f)
{
    char *text = NULL;
    size_t length = 0, capacity = 0, count;
    do {
        if (length == capacity) {
            capacity = 2 * capacity + CHUNK;
            text = memory_resized(text, capacity, 1);
        }
        count = text_read(s, text + length, capacity - length, f);
        length += count;
    } while (count > 0 && length <= limit);
    if (length > limit)
        fail(f, NOWHERE, "the file is too large: the limit is %zu bytes", limit);
    if (length > limit || s->broken) {
        free(text);
        return NULL;
    }
    text[length] = '\0';
    return text;
}

char *text_load(const char *path, size_t limit, failure *f)
{
    text_stream *s = text_open(path, f);
    char *text = s ? text_read_all(s, limit, f) : NULL;
    text_close(s);
    return text;
}
