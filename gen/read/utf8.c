#include "read/utf8.h"

static size_t encoded_length(uint32_t character)
{
    return character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
}

size_t utf8_decode(const char *bytes, size_t available, uint32_t *character)
{
    uint32_t code = (unsigned char)bytes[0];
    if (code < 0x80) {
        *character = code;
        return 1;
    }
    size_t length = code >= 0xF0 ? 4 : code >= 0xE0 ? 3 : 2;
    if (code < 0xC0 || code >= 0xF8 || length > available)
        return 0;
    code &= 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    if (encoded_length(code) != length || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
        return 0;
    *character = code;
    return length;
}

size_t utf8_encode(uint32_t character, char bytes[UTF8_LONGEST])
{
    static const unsigned char lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = encoded_length(character);
    for (size_t i = length - 1; i > 0; i--) {
        bytes[i] = (char)(0x80 | (character & 0x3F));
        character >>= 6;
    }
    bytes[0] = (char)(lead[length] | character);
    return length;
}
